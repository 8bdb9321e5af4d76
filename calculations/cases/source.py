"""Where a table's rows came from, so that they can be handed back with their verdicts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from itertools import chain

from calculations.cases.cells.coded import UnreadableCell
from calculations.cases.cells.numbers import Notation, read_number
from calculations.cases.formats.sheet import Broken, Cell, Header, Sheet, is_blank, later_rows, text_of
from calculations.engine.tables import Rows
from calculations.engine.vector import Integers

Plain = str | int | float | Decimal | date | time


@dataclass(frozen=True)
class SourceRows:
    sheet: Sheet
    header: Header
    long: bool
    """These are one variable's rows of a long table."""
    numbers: Integers
    rows: Rows
    results: tuple[str, ...]
    """The variables that the rows have expected or system values for."""
    labels: frozenset[int]
    """The columns in which 007 is not a number."""
    notation: Notation

    @property
    def titles(self) -> list[str]:
        """The header, as wide as the table."""
        sheet, header = self._as_typed
        names = header.names
        width = len(names)
        for row in sheet.head[header.below :]:
            for column in range(width, len(row)):
                if row[column]:
                    width = column + 1
        return [*names, *[""] * (width - len(names))]

    def cells(self) -> Iterator[tuple[int, list[Plain]]]:
        """Each row of the sheet under its header, read again, with its number."""
        width = len(self.titles)
        sheet, header = self._as_typed
        rows = chain(sheet.head[header.below :], later_rows(sheet, width))
        for number, row in enumerate(rows, sheet.first_row + header.below):
            if not is_blank(row):
                yield number, [self._plain(at, row[at]) if at < len(row) else "" for at in range(width)]

    @property
    def _as_typed(self) -> tuple[Sheet, Header]:
        turned = self.sheet.turned
        return (turned.original, turned.header) if turned else (self.sheet, self.header)

    def _plain(self, column: int, cell: Cell) -> Plain:
        if isinstance(cell, Broken):
            return cell.shown
        if not isinstance(cell, str):
            return cell
        text = text_of(cell)
        if self.sheet.utc and column in self.labels and re.fullmatch(r"[-\d]{10}T[:\d]{8}", text):
            return f"{text}Z"
        if (column in self.labels and not self.sheet.turned) or re.match(r"0\d", text):
            return text
        try:
            digits, places = read_number(text, self.notation)
        except UnreadableCell:
            return text
        return Decimal(f"{digits}e-{places}")
