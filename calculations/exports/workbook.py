"""The one way that workbooks are written: text is never a formula or a link, and numbers stay numbers.

with Workbook(target) as book:
    book.table("Findings", ["Paragraph", "Difference"], [["F.4.3.2", Toned(-1.5, Tone.BAD)]])
    book.notes("Notes", ["A title", "A line of text"])
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Context, Decimal
from enum import Enum
from fractions import Fraction
from itertools import chain, islice
from math import isfinite
from pathlib import Path
from typing import IO, Any, Self

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

SHEET_ROWS = 1_048_576
_NAME_LENGTH = 31
_CELL_LENGTH = 32_767
_EXCEL_DIGITS = 15
_FORMULA_WIDTH = 10
_DATE_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm"}


class Tone(Enum):
    """A fill, and ink that can be read on it. The cell's words must say the same, for those who cannot see it."""

    GOOD = ("#DFF0DF", "#14532D")
    BAD = ("#FBE0DD", "#8A1C12")
    WARNING = ("#FFF1C9", "#664500")
    PLAIN = ("#ECEEF0", "#2B3137")

    def __init__(self, fill: str, ink: str) -> None:
        self.fill, self.ink = fill, ink


Value = str | int | float | Decimal | Fraction | date | time | None


@dataclass(frozen=True)
class Toned:
    value: Value
    tone: Tone


@dataclass(frozen=True)
class Formula:
    """One that the program wrote. A user's text is never made into one."""

    text: str
    saved: Fraction | float | str
    """What a viewer that does not calculate will show."""


Row = Sequence[Value | Toned | Formula]


class Workbook:
    def __init__(self, target: Path | IO[bytes]) -> None:
        self._book = xlsxwriter.Workbook(target, {"constant_memory": True, "use_zip64": True})
        self._formats: dict[tuple[tuple[str, Any], ...], Format] = {}
        self._names: set[str] = {"history"}  # Excel keeps that name for itself.

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None

    def table(
        self,
        name: str,
        header: Sequence[str],
        rows: Iterable[Row],
        *,
        text_columns: Iterable[int] = (),
        sortable: bool = True,
    ) -> None:
        """Goes on to further sheets past Excel's last row. What is typed later into `text_columns` stays as typed."""
        kept_as_text = set(text_columns)
        remaining = iter(rows)
        read_ahead = list(islice(remaining, 100))
        widths = [_width(title, column, read_ahead) for column, title in enumerate(header)]
        while True:
            sheet = self._sheet(name)
            sheet.freeze_panes(1, 0)
            for column, (title, width) in enumerate(zip(header, widths, strict=True)):
                look = self._format(num_format="@") if column in kept_as_text else None
                sheet.set_column(column, column, width, look)
                _write_text(sheet, 0, column, title, self._format(bold=True, bottom=1, bg_color=Tone.PLAIN.fill))
            written = 0
            for written, row in enumerate(islice(chain(read_ahead, remaining), SHEET_ROWS - 1), 1):
                self._write_row(sheet, written, row)
            if sortable:
                sheet.autofilter(0, 0, written, max(len(header) - 1, 0))
            read_ahead = [*read_ahead[written:], *islice(remaining, 1)]
            if not read_ahead:
                return

    def notes(self, name: str, lines: Iterable[str | Sequence[str]]) -> None:
        """The first line is the title. A pair is a label and its text."""
        sheet = self._sheet(name)
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 28)
        sheet.set_column(1, 1, 100)
        label = self._format(bold=True, valign="top", text_wrap=True)
        wrapped = self._format(valign="top", text_wrap=True)
        for row, line in enumerate(lines):
            if not row and isinstance(line, str):
                _write_text(sheet, 0, 0, line, self._format(bold=True, font_size=14))
                continue
            *labels, text = ["", line] if isinstance(line, str) else line
            _write_text(sheet, row, 0, " ".join(labels), label)
            _write_text(sheet, row, 1, text, wrapped)

    def _sheet(self, name: str) -> Worksheet:
        """Named as nearly as Excel allows: short, without some signs, and unlike any other in any letter case."""
        stem = " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", name).split()) or "Sheet"
        free = stem[:_NAME_LENGTH]
        number = 1
        while free.lower() in self._names:
            number += 1
            suffix = f" {number}"
            free = stem[: _NAME_LENGTH - len(suffix)] + suffix
        self._names.add(free.lower())
        return self._book.add_worksheet(free)

    def _format(self, **properties: Any) -> Format:
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(properties)
        return self._formats[key]

    def _write_row(self, sheet: Worksheet, row: int, cells: Row) -> None:
        for column, cell in enumerate(cells):
            if isinstance(cell, Formula):
                saved = cell.saved if isinstance(cell.saved, str) else float(cell.saved)
                sheet.write_formula(row, column, cell.text, value=saved)
                continue
            value = _storable(cell.value if isinstance(cell, Toned) else cell)
            look = {"bg_color": cell.tone.fill, "font_color": cell.tone.ink} if isinstance(cell, Toned) else {}
            if isinstance(value, date | time):
                sheet.write_datetime(row, column, value, self._format(num_format=_DATE_FORMATS[type(value)], **look))
            elif isinstance(value, str):
                _write_text(sheet, row, column, value, self._format(**look) if look else None)
            else:
                sheet.write_number(row, column, value, self._format(**look) if look else None)


def _storable(value: Value) -> str | float | date | time:
    """Text, where a cell could not hold the value without changing it."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return value if isfinite(value) else str(value)
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime | time) and value.tzinfo:
        return value.isoformat(timespec="minutes")
    if isinstance(value, date | time):
        return value
    if isinstance(value, Fraction):
        if 10**60 % value.denominator:  # Such as 1/3, which text could not hold either.
            return float(value)
        value = Context(prec=200).divide(value.numerator, value.denominator)
    digits = "".join(map(str, Decimal(value).as_tuple().digits)).strip("0")
    return float(value) if len(digits) <= _EXCEL_DIGITS and isfinite(Decimal(value)) else f"{Decimal(value):f}"


def _write_text(sheet: Worksheet, row: int, column: int, text: str, look: Format | None) -> None:
    text = text[:_CELL_LENGTH]
    if not text:
        sheet.write_blank(row, column, None, look)
    elif text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such text for its own markup, and would copy it into the XML unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *([look] if look else []))
    else:
        sheet.write_string(row, column, text, look)


def _width(title: str, column: int, rows: Sequence[Row]) -> int:
    lengths = []
    for row in rows:
        cell = row[column] if column < len(row) else None
        value = cell.value if isinstance(cell, Toned) else cell
        if value is not None and not isinstance(value, Formula):
            lengths.append(min(len(str(value)), 60 if isinstance(value, str) else 16))
    # A filter's button covers the end of its header.
    return max(min(len(title), 60) + 4, max(lengths, default=_FORMULA_WIDTH) + 2)
