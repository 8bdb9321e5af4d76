"""OpenDocument spreadsheets. Calamine would give their errors as empty cells, and does not see merged ones."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from functools import partial
from zipfile import ZipFile

from calculations.cases import limits
from calculations.cases.formats import workbook
from calculations.cases.formats.markup import Event, events
from calculations.cases.formats.sheet import Broken, ByteSource, Cell, Sheet, column_letters
from calculations.faults import Place

_CELLS = ("table:table-cell", "table:covered-table-cell")


def read(source: ByteSource, archive: ZipFile) -> list[Sheet]:
    with archive.open("content.xml") as stream:
        content = events(iter(partial(stream.read, limits.MB), b""), source.place)
        sheets, date_offset = [], 0
        for kind, name, attributes in content:
            if (kind, name) == ("start", "table:null-date"):
                day_zero = datetime.fromisoformat(attributes.get("table:date-value", "1899-12-30")[:10])
                date_offset = (day_zero - datetime(1899, 12, 30)).days
            elif (kind, name) == ("start", "table:table"):
                sheet = _sheet(source.name, attributes.get("table:name", ""), content)
                sheets.append(replace(sheet, date_offset=date_offset))
        return sheets


def _sheet(file: str, name: str, content: Iterator[Event]) -> Sheet:
    rows: list[list[Cell]] = []
    merges: list[workbook.Merge] = []
    hidden_rows: list[int] = []
    top = cells = 0
    for attributes in _children(content, ("table:table-row",), "table:table"):
        row = _row(content, top, merges, Place(file, name))
        repeats = _count(attributes, "table:number-rows-repeated")
        if row:
            # Checked before the rows are made, since one element can ask for a million of them.
            cells += repeats * len(row)
            workbook.enforce_extent(top + cells, Place(file, name))
            rows.extend([] for _ in range(top - len(rows)))
            rows.extend(list(row) for _ in range(repeats))
            if attributes.get("table:visibility", "visible") != "visible":
                hidden_rows += range(top + 1, top + repeats + 1)
        top += repeats
    return workbook.worksheet(file, name, rows, merges, hidden=False, hidden_rows=hidden_rows)


def _row(content: Iterator[Event], top: int, merges: list[workbook.Merge], place: Place) -> list[Cell]:
    row: list[Cell] = []
    left = 0
    for attributes in _children(content, _CELLS, "table:table-row"):
        cell = _cell(attributes, _shown(content), f"{column_letters(min(left, 2**20))}{top + 1}")
        repeats = _count(attributes, "table:number-columns-repeated")
        if cell != "":
            workbook.enforce_extent(left + repeats, place)
            row += [""] * (left - len(row)) + [cell] * repeats
        height = _count(attributes, "table:number-rows-spanned")
        width = _count(attributes, "table:number-columns-spanned")
        if height * width > 1:
            merges.append((top, left, top + height - 1, left + width - 1))
        left += repeats
    return row


def _children(content: Iterator[Event], names: tuple[str, ...], parent: str) -> Iterator[dict[str, str]]:
    for kind, name, attributes in content:
        if (kind, name) == ("end", parent):
            return
        if kind == "start" and name in names:
            yield attributes


def _shown(content: Iterator[Event]) -> str:
    """The text up to the end of the cell, without any comment on it. Even an empty paragraph leaves a space."""
    parts = []
    for kind, name, _ in content:
        if kind == "text":
            parts.append(name)
        elif kind == "end" and name in _CELLS:
            break
        elif kind == "start" and name == "office:annotation":
            next(_children(content, (), name), None)  # Asking for no children reads on to its end.
        elif kind == "start" and name in ("text:p", "text:s", "text:tab", "text:line-break"):
            parts.append(" ")
    return "".join(parts)


def _cell(attributes: dict[str, str], shown: str, reference: str) -> Cell:
    kind = attributes.get("office:value-type")
    shows_an_error = "table:formula" in attributes and shown.lstrip().startswith("#")
    if shows_an_error or attributes.get("calcext:value-type") == "error":
        return Broken.error(shown.strip(), reference)
    if kind in ("float", "percentage", "currency"):
        return float(attributes["office:value"])
    if kind == "date":
        return datetime.fromisoformat(attributes["office:date-value"])
    if kind == "time":
        return re.sub(r"PT(\d+)H(\d+)M([\d.]+)S", r"\1:\2:\3", attributes["office:time-value"])
    if kind == "boolean":
        return attributes["office:boolean-value"].upper()
    if kind is None and "table:formula" in attributes and not shown:
        return Broken.unsaved(reference)
    return shown.strip()


def _count(attributes: dict[str, str], name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)
