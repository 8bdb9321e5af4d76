"""Excel workbooks.

Calamine reads the values. It gives an error, or a formula that was never calculated, as an empty cell, and it ends the
process if a stray cell makes a sheet too large for memory. So each sheet's XML is searched for those first.
"""

import posixpath
import re
from collections.abc import Iterator
from datetime import timedelta
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from calculations.cases import limits
from calculations.cases.formats import workbook
from calculations.cases.formats.sheet import Broken, Cell, Sheet, Source
from calculations.faults import Place

_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)""")
_COLUMNS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)""")
_ROWS = re.compile(rb"""\sr\s*=\s*["'][A-Za-z]*(\d+)""")
_CELL_START = rb"<(?:\w+:)?c[\s>]"
_CELL = rb"<(?:\w+:)?c\b([^<>]*)>\s*"
_FORMULA = rb"<(?:\w+:)?f\b[^<>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
_ERROR = re.compile(rb"""<(?:\w+:)?c\b(?=[^<>]*\st=["']e["'])([^<>]*)>\s*(?:%b)?(?:<(?:\w+:)?v>([^<]*))?""" % _FORMULA)
_UNSAVED = re.compile(rb"%b%b(<(?:\w+:)?v\s*(?:/>|></(?:\w+:)?v>)\s*)?</(?:\w+:)?c>" % (_CELL, _FORMULA))


def read(source: Source, archive: ZipFile) -> list[Sheet]:
    parts = _parts(archive)
    sheets = []
    cells = 0
    try:
        with source.open() as stream, CalamineWorkbook.from_filelike(stream) as book:
            for each in book.sheets_metadata:
                if each.typ == SheetTypeEnum.WorkSheet:
                    xml = archive.read(parts[each.name])
                    workbook.enforce_extent(cells := cells + _extent(xml), Place(source.name, each.name))
                    hidden = each.visible != SheetVisibleEnum.Visible
                    sheets.append(_sheet(source.name, book.get_sheet_by_name(each.name), xml, hidden))
    except BaseException as error:
        # A panic in Rust is not an Exception, and has no class that can be imported.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise ValueError(error) from error
        raise
    return sheets


def _parts(archive: ZipFile) -> dict[str, str]:
    """The member of the archive that holds each sheet."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    relations = ElementTree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    targets = {each.get("Id"): posixpath.join("/xl", each.get("Target", "")) for each in relations}
    return {
        sheet.get("name", ""): members.get(posixpath.normpath(targets[value]).lstrip("/").lower(), "")
        for sheet in ElementTree.fromstring(archive.read(members["xl/workbook.xml"])).iterfind(".//{*}sheet")
        for attribute, value in sheet.items()
        if attribute.endswith("}id")
    }


def _extent(xml: bytes) -> int:
    """The cells in the rectangle from A1 to the last one. The size that a sheet declares is often wrong."""
    # Formatting alone makes a cell or a row with no content, and whole sheets are often formatted.
    if _rectangle(xml) > limits.WORKBOOK_CELLS // 10:
        xml = re.sub(rb"<(?:\w+:)?(?:c\b[^<>]*/>|row\b[^<>]*/>)", b"", xml)
    return _rectangle(xml)


def _rectangle(xml: bytes) -> int:
    letters = _COLUMNS.findall(xml)
    columns = max(map(_column, set(letters)), default=0) + 1
    rows = max(map(int, set(_ROWS.findall(xml))), default=0)
    if len(re.findall(_CELL_START, xml)) > len(letters):
        # A cell or row that does not say where it is follows the one before.
        lines = re.split(rb"<(?:\w+:)?row\b", xml)
        columns += max(len(re.findall(_CELL_START, line)) for line in lines)
        rows += len(lines)
    return columns * rows


def _sheet(file: str, sheet: CalamineSheet, xml: bytes, hidden: bool) -> Sheet:
    rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    for row, column, broken in _broken_cells(xml):
        rows.extend([] for _ in range(row + 1 - len(rows)))
        workbook.put(rows[row], column, broken)
    merges = [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    return workbook.worksheet(file, sheet.name, rows, merges, hidden)


def _cell(value: Cell | timedelta) -> Cell:
    return str(value).upper() if isinstance(value, bool | timedelta) else value


def _broken_cells(xml: bytes) -> Iterator[tuple[int, int, Broken]]:
    if re.search(rb"[<:]f[\s>/]", xml):
        for attributes, empty_value in _UNSAVED.findall(xml):
            if not (empty_value and re.search(rb"""\st=["']str""", attributes)):
                row, column, reference = _position(attributes)
                yield row, column, Broken.unsaved(reference)
    if b'"e"' in xml or b"'e'" in xml:
        for attributes, shown in _ERROR.findall(xml):
            row, column, reference = _position(attributes)
            yield row, column, Broken.error(shown.decode(errors="replace") or "#VALUE!", reference)


def _position(attributes: bytes) -> tuple[int, int, str]:
    if not (match := _REFERENCE.search(attributes)) or not int(match[2]):
        raise ValueError("A cell holds an error, and does not say where it is.")
    return int(match[2]) - 1, _column(match[1]), (match[1] + match[2]).decode()


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(letters[:9].upper()[::-1])) - 1
