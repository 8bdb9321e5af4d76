"""A column as its distinct cells and a code for each row, so that each distinct cell is read only once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from calculations.cases.findings import SHOWN_IN_A_COLUMN
from calculations.cases.formats.sheet import Broken, Cell, text_of
from calculations.engine.vector import Integers, Mask

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)
U = TypeVar("U")
Codes = NDArray[np.int32]


class UnreadableCell(Exception):
    def __init__(self, cause: str, mend: str) -> None:
        self.cause, self.mend = cause, mend


@dataclass(frozen=True, eq=False)
class Coded(Generic[T_co]):
    """GU_1, GU_2, GU_1 is the codes [0, 1, 0] of the values ["GU_1", "GU_2"]."""

    codes: Codes
    values: Sequence[T_co]

    @staticmethod
    def of(cells: Sequence[T]) -> "Coded[T]":
        distinct: dict[T, int] = {}
        codes = [distinct.setdefault(cell, len(distinct)) for cell in cells]
        return Coded(np.array(codes, np.int32), list(distinct))

    @staticmethod
    def joined(parts: Sequence["Coded[T]"], distinct: "Coded[T]") -> "Coded[T]":
        """`distinct` is the parts' values, end to end and themselves coded."""
        codes = np.empty(sum(len(part.codes) for part in parts), np.int32)
        row = value = 0
        for part in parts:
            distinct.codes[value:].take(part.codes, out=codes[row : row + len(part.codes)], mode="clip")
            row, value = row + len(part.codes), value + len(part.values)
        return Coded(codes, distinct.values)

    def __getitem__(self, row: int) -> T_co:
        return self.values[self.codes[row]]

    def map(self, change: Callable[[T_co], U]) -> "Coded[U]":
        return Coded(self.codes, [change(value) for value in self.values])

    def where(self, test: Callable[[T_co], object]) -> Mask:
        passing = np.array([bool(test(value)) for value in self.values], bool)
        return passing[self.codes] if passing.any() else np.zeros(len(self.codes), bool)

    def unreadable(self) -> tuple[list[tuple[int, UnreadableCell]], int]:
        """The first few rows whose value could not be read, and how many there are."""
        if UnreadableCell not in map(type, self.values):
            return [], 0
        rows = np.flatnonzero(self.where(lambda value: isinstance(value, UnreadableCell)))
        first = ((row, self[row]) for row in rows[:SHOWN_IN_A_COLUMN].tolist())
        return [(row, value) for row, value in first if isinstance(value, UnreadableCell)], len(rows)

    def take(self, rows: NDArray[np.intp]) -> "Coded[T_co]":
        """With only the values that those rows have."""
        codes, used = compact(self.codes[rows], len(self.values))
        return Coded(codes, [self.values[code] for code in used.tolist()])

    def beside(self, other: "Coded[U]") -> "Coded[tuple[T_co, U]]":
        """The pairs that occur."""
        width = len(other.values)
        codes, used = compact(self.codes * np.int64(width) + other.codes, len(self.values) * width)
        return Coded(codes, [(self.values[pair // width], other.values[pair % width]) for pair in used.tolist()])


class Numerals(Sequence[str]):
    """Whole numbers as they were typed. A year has millions of trades, each with its own: too many to hold as text."""

    def __init__(self, numbers: Integers) -> None:
        self.numbers = numbers

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, at: Any) -> Any:
        return Numerals(self.numbers[at]) if isinstance(at, slice) else str(self.numbers[at])


def is_dense(span: int, size: int) -> bool:
    """Whether a table with a place for every possible number is cheaper than sorting those that occur."""
    return span <= 8 * size + 2**16


def compact(numbers: Integers, span: int) -> tuple[Codes, Integers]:
    """Each number's rank, and the distinct numbers in order. They lie from 0 up to `span`."""
    if not is_dense(span, len(numbers)):
        distinct, ranks = np.unique(numbers, return_inverse=True)
        return ranks.astype(np.int32), distinct
    used = np.zeros(span, bool)
    used[numbers] = True
    return (np.cumsum(used, dtype=np.int32) - 1)[numbers], np.flatnonzero(used)


def read_each(cells: Sequence[Cell], read: Callable[[Cell], T]) -> list[T | UnreadableCell | None]:
    """None for a blank."""
    return [_attempt(cell, read) for cell in cells]


def _attempt(cell: Cell, read: Callable[[Cell], T]) -> T | UnreadableCell | None:
    if isinstance(cell, Broken):
        return UnreadableCell(cell.cause, cell.mend)
    if isinstance(cell, str) and not (cell := text_of(cell)):
        return None
    try:
        return read(cell)
    except UnreadableCell as problem:
        return problem.with_traceback(None)
