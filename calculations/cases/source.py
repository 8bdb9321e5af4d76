"""Where a table's rows came from, so that they can be handed back with their verdicts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal

from calculations.cases.cells.coded import Unreadable
from calculations.cases.cells.numbers import Notation, read_number
from calculations.cases.formats.sheet import Broken, Cell, Columnar, Header, Row, Sheet, Wanted, is_blank, text_of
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
        names = self.header.names
        filled = (
            at + 1 for row in self.sheet.head[self.header.below :] for at in range(len(names), len(row)) if row[at]
        )
        return [*names, *[""] * (max(filled, default=0) - len(names))]

    def cells(self) -> Iterator[tuple[int, list[Plain]]]:
        """Each row of the sheet under its header, read again, with its number."""
        width = len(self.titles)
        for number, row in enumerate(self._rows(width), self.sheet.first_row + self.header.below):
            if not is_blank(row):
                yield number, [self._plain(at, row[at]) if at < len(row) else "" for at in range(width)]

    def _rows(self, width: int) -> Iterator[Row]:
        yield from self.sheet.head[self.header.below :]
        for chunk in self.sheet.rest(Wanted(width, frozenset(range(width)))) if self.sheet.rest else ():
            if isinstance(content := chunk.read(), Columnar):
                columns = ([cell or "" for cell in content.columns[at].to_pylist()] for at in range(width))
                yield from zip(*columns, strict=True)
            else:
                yield from content

    def _plain(self, column: int, cell: Cell) -> Plain:
        if isinstance(cell, Broken):
            return cell.shown
        if not isinstance(cell, str):
            return cell
        text = text_of(cell)
        if self.sheet.utc and column in self.labels and re.fullmatch(r"[-\d]{10}T[:\d]{8}", text):
            return f"{text}Z"
        if column in self.labels or re.match(r"0\d", text):
            return text
        try:
            digits, places = read_number(text, self.notation)
        except Unreadable:
            return text
        return Decimal(f"{digits}e-{places}")
