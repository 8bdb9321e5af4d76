"""Excel workbooks.

Calamine reads the values. It gives an error, or a formula that was never calculated, as an empty cell, and it ends the
process if a stray cell makes a sheet too large for memory. So each sheet's XML is searched for those first.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from calculations.cases import limits
from calculations.cases.formats import workbook
from calculations.cases.formats.sheet import Broken, ByteSource, Cell, Sheet
from calculations.faults import Place

_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)""")
_COLUMNS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)""")
_ROWS = re.compile(rb"""\sr\s*=\s*["'][A-Za-z]*(\d+)""")
_CELL_START = rb"<(?:\w+:)?c[\s>]"
_CELL = rb"<(?:\w+:)?c\b([^<>]*)>\s*"
_FORMULA = rb"<(?:\w+:)?f\b[^<>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
_ERROR = re.compile(rb"""<(?:\w+:)?c\b(?=[^<>]*\st=["']e["'])([^<>]*)>\s*(?:%b)?(?:<(?:\w+:)?v>([^<]*))?""" % _FORMULA)
_UNSAVED = re.compile(rb"%b%b(<(?:\w+:)?v\s*(?:/>|></(?:\w+:)?v>)\s*)?</(?:\w+:)?c>" % (_CELL, _FORMULA))
_SAVED = re.compile(rb"%b%b<(?:\w+:)?v>([^<]+)" % (_CELL, _FORMULA))
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\b[^<>]*\shidden=["'](?:1|true)[^<>]*>""")
_MIDNIGHT = (timedelta(days=1), date(1900, 1, 1), date(1904, 1, 2))


@dataclass
class SheetSurvey:
    """What calamine does not tell of a sheet."""

    extent: int = 0
    broken: list[tuple[int, int, Broken]] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    merges: list[workbook.Merge] = field(default_factory=list)
    """Those that calamine does not find."""


def read(source: ByteSource, archive: ZipFile) -> list[Sheet]:
    members = members_of(archive)
    targets = related(archive, "xl/_rels/workbook.xml.rels")
    book = ElementTree.fromstring(archive.read(members["xl/workbook.xml"]))
    parts = {}
    for sheet in book.iterfind(".//{*}sheet"):
        relation = next((value for attribute, value in sheet.items() if attribute.endswith("}id")), "")
        parts[sheet.get("name", "")] = targets.get(relation, "")
    calculated = _was_calculated(book, archive)

    def survey(name: str) -> SheetSurvey:
        xml = archive.read(parts[name])
        broken = list(_broken_cells(xml))
        if not calculated:
            broken += _stand_in_zeros(xml)
        return SheetSurvey(_extent(xml), broken, _hidden_rows(xml))

    return sheets(source, survey, from_1904=_is_set(book, "workbookPr", "date1904"))


def sheets(source: ByteSource, survey_of: Callable[[str], SheetSurvey], *, from_1904: bool) -> list[Sheet]:
    worksheets = []
    cells = 0
    try:
        with source.open() as stream, CalamineWorkbook.from_filelike(stream) as book:
            for listed in book.sheets_metadata:
                if listed.typ == SheetTypeEnum.WorkSheet:
                    survey = survey_of(listed.name)
                    cells += survey.extent
                    workbook.enforce_extent(cells, Place(source.name, listed.name))
                    hidden = listed.visible != SheetVisibleEnum.Visible
                    sheet = _sheet(source.name, book.get_sheet_by_name(listed.name), survey, hidden)
                    worksheets.append(replace(sheet, date_offset=workbook.DAYS_TO_1904 * from_1904))
    except BaseException as error:
        # A panic in Rust is not an Exception, and has no class that can be imported.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise ValueError(error) from error
        raise
    return worksheets


def members_of(archive: ZipFile) -> dict[str, str]:
    """By their names in lower case and with forward slashes, however the writer spelt them."""
    return {name.lower().replace("\\", "/"): name for name in archive.namelist()}


def related(archive: ZipFile, relations_part: str) -> dict[str, str]:
    """The member of the archive that each of the workbook's relations leads to."""
    members = members_of(archive)
    targets = {}
    for relation in ElementTree.fromstring(archive.read(members[relations_part])):
        path = posixpath.normpath(posixpath.join("/xl", relation.get("Target", "")))
        targets[relation.get("Id", "")] = members.get(path.lstrip("/").lower(), "")
    return targets


def _is_set(book: ElementTree.Element, element: str, attribute: str) -> bool:
    return any(setting.get(attribute) in ("1", "true") for setting in book.iterfind(f"{{*}}{element}"))


def _was_calculated(book: ElementTree.Element, archive: ZipFile) -> bool:
    """Excel leaves the order in which it calculated, and LibreOffice its name. A library leaves neither."""
    if _is_set(book, "calcPr", "fullCalcOnLoad"):
        return False
    members = members_of(archive)
    about = archive.read(members["docprops/app.xml"]) if "docprops/app.xml" in members else b""
    return "xl/calcchain.xml" in members or b"LibreOffice" in about


def _stand_in_zeros(xml: bytes) -> Iterator[tuple[int, int, Broken]]:
    """A library that cannot calculate a formula saves 0 as its value."""
    saved = _SAVED.findall(xml) if re.search(rb"[<:]f[\s>/]", xml) else []
    if all(re.fullmatch(rb"0(?:\.0*)?", value) for _, value in saved):
        for attributes, _ in saved:
            row, column, reference = _position(attributes)
            yield row, column, Broken.uncalculated(reference)


def _hidden_rows(xml: bytes) -> list[int]:
    rows = _HIDDEN_ROW.findall(xml) if b"hidden" in xml else []
    return [int(number[1]) for row in rows if (number := _ROWS.search(row))]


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


def _sheet(file: str, sheet: CalamineSheet, survey: SheetSurvey, hidden: bool) -> Sheet:
    rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    for row, column, broken in survey.broken:
        rows.extend([] for _ in range(row + 1 - len(rows)))
        workbook.put(rows[row], column, broken)
    merges = survey.merges or [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
    return workbook.worksheet(file, sheet.name, rows, merges, hidden=hidden, hidden_rows=survey.hidden_rows)


def _cell(value: Cell | timedelta) -> Cell:
    if isinstance(value, float | str):
        return value
    # Excel keeps 24:00 as the number 1, which is also a day's length and its calendar's first date.
    if value in _MIDNIGHT:
        return "24:00"
    return str(value).upper() if isinstance(value, bool | timedelta) else value


def _broken_cells(xml: bytes) -> Iterator[tuple[int, int, Broken]]:
    if re.search(rb"[<:]f[\s>/]", xml):
        for attributes, empty_value in _UNSAVED.findall(xml):
            gives_empty_text = empty_value and re.search(rb"""\st=["']str""", attributes)
            if not gives_empty_text:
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
    """0 for A, 26 for AA. Nine letters are already far past any sheet's limit."""
    number = 0
    for letter in letters[:9].upper():
        number = number * 26 + letter - ord("A") + 1
    return number - 1
