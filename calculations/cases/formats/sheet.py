"""What every format is read into."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from datetime import date, time
from decimal import Decimal
from typing import IO

from calculations.cases import limits
from calculations.cases.formats.provenance import Page, Statement
from calculations.cases.formats.texts import Texts
from calculations.faults import Fault, Place, Refusal


@dataclass(frozen=True)
class Broken:
    """A cell that holds no usable value. It is a fault only in a column that the check reads."""

    shown: str
    cause: str
    mend: str

    def __str__(self) -> str:
        return self.shown

    @classmethod
    def error(cls, shown: str, reference: str) -> "Broken":
        mend = "Mend its formula, or enter the value. Where the Code gives no value, enter undefined."
        return cls(shown, f"Cell {reference} holds the error {shown}.", mend)

    @classmethod
    def unsaved(cls, reference: str) -> "Broken":
        mend = "Open the workbook in a spreadsheet program and save it again, so that its formulas are calculated."
        return cls("=…", f"Cell {reference} holds a formula with no saved value.", mend)

    @classmethod
    def uncalculated(cls, reference: str) -> "Broken":
        cause = f"Cell {reference} holds a formula that was never calculated: every formula on the sheet shows 0."
        mend = "Open the workbook in Excel and save it again. In LibreOffice, press Ctrl+Shift+F9 before you save."
        return cls("=…", cause, mend)


Cell = str | int | float | Decimal | date | time | Broken
"""A blank cell is empty text. True and false are text too, because Python takes them for 1 and 0."""
Row = Sequence[Cell]


@dataclass(frozen=True)
class Columnar:
    """Rows held as columns of text, by position in the row."""

    size: int
    columns: Mapping[int, Texts]


@dataclass(frozen=True)
class Wanted:
    width: int
    """How many cells a row usually has."""
    columns: frozenset[int]
    empty: frozenset[int] = frozenset()
    """Those past the end of the header, in which a value shows that the row's cells have moved."""
    header: Row = ()
    """It comes again wherever one file was added to the end of another."""
    keys: Mapping[int, str] = field(default_factory=dict)
    """The key columns, in which a word such as Total marks a row that is not a case."""


@dataclass(frozen=True)
class Chunk:
    read: Callable[[], Sequence[Row] | Columnar]
    """May run on any thread."""
    progress: float
    """How much of the file lies before its end."""


class DamagedRow(Exception):
    """Nothing can be read past this row of a chunk, counted from 0."""

    def __init__(self, row: int, cause: str, mend: str) -> None:
        self.row, self.cause, self.mend = row, cause, mend


@dataclass(frozen=True, eq=False)
class Sheet:
    file: str
    name: str
    head: Sequence[Row]
    """The first rows, which in most files are all of them."""
    rest: Callable[[Wanted], Iterator[Chunk]] | None = None
    first_row: int = 1
    """The number of `head[0]`. It is 0 where that row is only the names of the fields, as in XML."""
    delimiter: str = ""
    decimal_point: bool = False
    """The format itself says that the decimal mark is a point."""
    utc: bool = False
    packed: bool = False
    """It came inside a workbook or a zip file, where it may well be notes rather than cases."""
    spans: Mapping[tuple[int, int], int] = field(default_factory=dict)
    """The last column of each merged range, by its first row and column."""
    notes: Sequence[str] = ()
    period_minutes: int | None = None
    """5 or 30, where its rows' start and end times show how long its periods are."""
    first_column: int = 0
    """Where it is one of several tables side by side, how many of the sheet's columns lie to its left."""
    date_offset: int = 0
    """What to add to a date's bare number to count it from 1900, as most workbooks do."""
    after_gaps: Callable[[], Iterator[Row]] | None = None
    """Of a file with a `rest`, the rows just below its empty ones, where another table may start."""
    turned: "Turned | None" = None
    page: Page | None = None
    statement: Statement | None = None

    def place(self, row: int | None = None, column: str = "") -> Place:
        return Place(self.file, self.name, row, column)

    @property
    def corner(self) -> str:
        """The first cell of its first row that has anything in it, such as D1."""
        top = next((at for at, row in enumerate(self.head) if not is_blank(row)), 0)
        return f"{column_letters(self.first_column)}{self.first_row + top}"

    def part(self, rows: range, columns: range | None = None) -> "Sheet":
        """Some of the head, as a sheet of its own."""
        head, left = self.head[rows.start : rows.stop], columns.start if columns else 0
        if columns:
            head = [row[left : columns.stop] for row in head]
        spans = {(row - rows.start, column - left): last - left for (row, column), last in self.spans.items()}
        first_row, first_column = self.first_row + rows.start, self.first_column + left
        return replace(self, head=head, rest=None, spans=spans, first_row=first_row, first_column=first_column)


@dataclass(frozen=True)
class Turned:
    """Where a sheet's rows came from, when it was made from one with its periods across the columns."""

    original: Sheet
    header: "Header"
    cells: Sequence[tuple[int, int]]
    """For each row, the number of the original row and the position of the period's column."""

    def place(self, row: int, column: str) -> Place:
        number, position = self.cells[row]
        letters = column_letters(self.original.first_column + position)
        return self.original.place(number, column if column in self.header.names else letters)


@dataclass(frozen=True)
class Header:
    names: Sequence[str]
    top: int
    """Its first row's position in the sheet's head."""
    below: int
    """The position of the first row of cases."""


@dataclass(frozen=True)
class ByteSource:
    """A file, on disk or inside a zip file."""

    name: str
    size: int
    open: Callable[[], AbstractContextManager[IO[bytes]]]

    @property
    def place(self) -> Place:
        return Place(self.name)


def later_rows(sheet: Sheet, width: int) -> Iterator[Row]:
    """Those after the head, where a row usually has `width` cells."""
    if not sheet.rest:
        return
    for chunk in sheet.rest(Wanted(width, frozenset(range(width)))):
        content = chunk.read()
        if isinstance(content, Columnar):
            yield from zip(*(content.columns[position] for position in range(width)), strict=True)
        else:
            yield from content


def held_whole(sheet: Sheet) -> Sheet:
    """With all of its rows in its head, so that it can be cut up or turned."""
    if not sheet.rest:
        return sheet
    rows, width = list(sheet.head), max(map(len, sheet.head))
    mend = "Save each table as a file of its own, with a row for each period."
    try:
        for row in later_rows(sheet, width):
            rows.append(row)
            if len(rows) * width > limits.WORKBOOK_CELLS:
                limits.enforce(len(rows) * width, limits.WORKBOOK_CELLS, "cells to rearrange", sheet.place(), mend)
    except DamagedRow as damage:
        raise Refusal(Fault(damage.cause, damage.mend, sheet.place(sheet.first_row + len(rows) + damage.row))) from None
    return replace(sheet, head=rows, rest=None)


def text_of(cell: Cell) -> str:
    """The cell as a person would type it."""
    if isinstance(cell, str):
        return cell.strip().strip("\u200b\ufeff\u200e\u200f").strip()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    return str(cell)


def quoted(cell: Cell) -> str:
    """The cell, short enough for a message and safe for a terminal."""
    text = "".join(character if character.isprintable() else " " for character in text_of(cell)[:61])
    return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'


def is_blank(row: Row) -> bool:
    return not any(map(text_of, row))


def column_letters(index: int) -> str:
    """A for 0, AA for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
