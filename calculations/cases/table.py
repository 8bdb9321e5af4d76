"""One table on its way from cells to the engine's columns."""

from dataclasses import dataclass, field
from enum import Enum
from types import NoneType
from typing import Any, TypeVar, cast

from calculations.cases.cells.coded import Coded, UnreadableCell
from calculations.cases.cells.numbers import Notation
from calculations.cases.findings import Findings
from calculations.cases.formats.sheet import Cell
from calculations.cases.headers.meaning import Meaning, Role
from calculations.cases.layout import Layout
from calculations.engine.vector import Integers, Vector
from calculations.faults import Place

T = TypeVar("T")


class Form(Enum):
    DATED = "dates or times"
    WHOLE = "whole numbers"
    LABEL = "labels"


@dataclass(frozen=True)
class Key:
    form: Form
    coded: Coded[Any]
    """Of text for labels, else of integers. Two spellings may have left the same value twice."""


class Unusable(Exception):
    """A key cannot be read, for reasons already among the findings."""


@dataclass(eq=False)
class CaseTable:
    layout: Layout
    variable: str | None
    """Of a long table, the variable whose rows these are."""
    numbers: Integers
    """Each row's number in the sheet."""
    typed: dict[str, Coded[Cell]]
    """The key columns, until they are read into `keys`."""
    values: dict[Meaning, Vector]
    headers: dict[Meaning, str]
    notation: Notation = field(default_factory=Notation)
    keys: dict[str, Key] = field(default_factory=dict)
    times_are_ends: bool | None = None
    """What its periods' times were taken for, where nothing but the times themselves could tell."""

    @property
    def size(self) -> int:
        return len(self.numbers)

    def place(self, row: int | None = None, key: str = "") -> Place:
        number = None if row is None else int(self.numbers[row])
        return self.layout.sheet.place(number, self.headers.get(Meaning(Role.KEY, key), key))

    def readable(self, key: str, read: Coded[T | UnreadableCell | None], findings: Findings) -> Coded[T]:
        """Raises `Unusable` if any cell of the key is blank or could not be read."""
        if {NoneType, UnreadableCell}.isdisjoint(map(type, read.values)):
            return cast(Coded[T], read)
        blank = UnreadableCell(f"The row has no {key}.", "Enter it on every row, or delete the row.")
        values = Coded(read.codes, [blank if value is None else value for value in read.values])
        first, count = values.unreadable()
        for row, problem in first:
            findings.fault(problem.cause, problem.mend, self.place(row, key))
        findings.more(count - len(first), self.place(key=key))
        if count:
            raise Unusable
        return Coded(read.codes, [value for value in values.values if not isinstance(value, UnreadableCell)])
