"""A check's formulas with every subscript resolved: what binding makes, and all that evaluation reads.

    CFEE_uγ = RATE_p × QM_uγ

becomes a `Definition` with the keys unit and period, and the formula

    Apply("×", Read(RATE, participant: Only(the participants of "unit")), Read(QM, unit: "unit", period: "period"))

No letter is left. A `Coordinate` says which member of a key is meant, and a `Lookup` which rows of which table.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal, assert_never

import numpy as np

from calculations.code.entries import Provision
from calculations.drafting import tree
from calculations.engine.frames import Frame
from calculations.engine.sources import Source
from calculations.engine.tables import ERA as ERA
from calculations.engine.tables import Tables
from calculations.faults import Fault

NO_RULE, SEVERAL_RULES, NO_UNIT_TYPE = -1, -2, -3


@dataclass(frozen=True)
class Variable:
    """A symbol with its subscripts. u and v are both the key `unit`, so QM_uγ and QM_vγ are one variable."""

    symbol: str
    keys: frozenset[str]
    letters: str = field(default="", compare=False)
    starting: bool = False
    """It is the value before the first: TRACK_u(k=0)."""

    def __str__(self) -> str:
        return f"{self.symbol}_{self.letters}" if self.letters else self.symbol


# ---- Which member is meant


@dataclass(frozen=True)
class Time:
    key: str
    at: Coordinate


@dataclass(frozen=True)
class Containing:
    """The member of `key` that the calendar puts `time` in. For `ERA`, the era of its last day."""

    key: str
    time: Time


@dataclass(frozen=True)
class Lookup:
    """The rows of a table that agree with `given`, and whose `from` and `to` overlap `when`."""

    table: Frame | Ranking
    given: tuple[tuple[str, Coordinate], ...]
    when: Time | None = None

    @property
    def needs(self) -> frozenset[Coordinate]:
        coordinates = [coordinate for _, coordinate in self.given]
        return frozenset([*coordinates, self.when.at] if self.when else coordinates)


@dataclass(frozen=True)
class Only:
    """The one member of `key` in those rows: the participant of a unit. With none it is unknown."""

    key: str
    lookups: tuple[Lookup, ...]
    several: Fault = field(compare=False)
    """What to say if more than one fits. Its cause has a place, `{}`, for two of them."""


Coordinate = str | Containing | Only
"""A string is a slot: one of a definition's own keys, or the member that a range has reached."""


def parts(coordinate: Coordinate) -> frozenset[Coordinate]:
    """What it is worked out from."""
    match coordinate:
        case str():
            return frozenset()
        case Containing():
            return frozenset([coordinate.time.at])
        case Only():
            return frozenset().union(*(lookup.needs for lookup in coordinate.lookups))
        case _:
            assert_never(coordinate)


def uses(coordinate: Coordinate, slot: str) -> bool:
    return coordinate == slot or any(uses(part, slot) for part in parts(coordinate))


def outside(slot: str, coordinates: frozenset[Coordinate]) -> frozenset[Coordinate]:
    """What must stay fixed while the slot runs through its members."""
    fixed: set[Coordinate] = set()
    for coordinate in coordinates:
        fixed |= outside(slot, parts(coordinate)) if uses(coordinate, slot) else {coordinate}
    return frozenset(fixed)


# ---- Which members a range has


@dataclass(frozen=True)
class Listed:
    """Those that tables name."""

    lookups: tuple[Lookup, ...]
    none_is_zero: bool
    """True of events. A range of time or standing members with no row at all is incomplete."""
    named_in: tuple[Lookup, ...] = ()
    """A participant that one of these names has no units, where it has no row at the time in hand."""


@dataclass(frozen=True, eq=False)
class Between:
    """Every time from one to another, whether or not a table names it."""

    first: Expression
    last: Expression


@dataclass(frozen=True)
class Single:
    """The key has no column, so there is one term. If there are `lookups`, only where one of them has a row."""

    lookups: tuple[Lookup, ...] = ()


@dataclass(frozen=True, eq=False)
class Range:
    key: str
    slot: str
    members: Listed | Between | Single
    conditions: tuple[Expression, ...] = ()

    @cached_property
    def needs(self) -> frozenset[Coordinate]:
        members = self.members
        limits = (members.first, members.last) if isinstance(members, Between) else members.lookups
        return frozenset().union(*(part.needs for part in (*limits, *self.conditions)))


@dataclass(frozen=True, eq=False)
class Ranking:
    """A table to be calculated: `rows`, with each one's `position` in its group."""

    rows: Frame
    groups: tuple[str, ...]
    ranked: tuple[str, ...]
    position: str
    orders: tuple[tuple[Expression, bool], ...]
    """Each with whether it decreases."""
    label: str


# ---- Formulas


@dataclass(frozen=True, eq=False)
class _Node:
    drafted: tree.Node | None = field(default=None, kw_only=True)
    """What it was bound from, for a working to show."""

    @property
    def operands(self) -> tuple[Expression, ...]:
        return ()

    @cached_property
    def needs(self) -> frozenset[Coordinate]:
        """All that its value varies by."""
        return self._needs()

    def _needs(self) -> frozenset[Coordinate]:
        return frozenset().union(*(operand.needs for operand in self.operands))


@dataclass(frozen=True, eq=False)
class Constant(_Node):
    value: Fraction | None
    """None is undefined."""


@dataclass(frozen=True, eq=False)
class Read(_Node):
    """An input."""

    source: Source
    at: Mapping[str, Coordinate]
    when: Time | None = None
    repeated: Callable[[], Source | None] | None = None
    """For a member with no row: the source without its spare keys, if its values are merely repeated over them."""
    spare: tuple[str, ...] = ()
    """The keys that it is looked up by, although it has no subscript for them."""

    @property
    def lookup(self) -> Lookup:
        return Lookup(self.source.frame, tuple((key, self.at[key]) for key in self.source.keys), self.when)

    def _needs(self) -> frozenset[Coordinate]:
        return self.lookup.needs.union(self.at.values())


@dataclass(frozen=True, eq=False)
class Use(_Node):
    """A variable that has a definition."""

    variable: Variable
    at: Mapping[str, Coordinate]

    def _needs(self) -> frozenset[Coordinate]:
        return frozenset(self.at.values())


@dataclass(frozen=True, eq=False)
class Member(_Node):
    """A member as a number, to compare or to count with."""

    at: Coordinate

    def _needs(self) -> frozenset[Coordinate]:
        return frozenset([self.at])


@dataclass(frozen=True, eq=False)
class Apply(_Node):
    operator: str
    """Of `calculations.operators`."""
    arguments: tuple[Expression, ...]

    @property
    def operands(self) -> tuple[Expression, ...]:
        return self.arguments


@dataclass(frozen=True, eq=False)
class Choice(_Node):
    """The value beside the first condition that holds."""

    branches: tuple[tuple[Expression, Expression], ...]
    otherwise: Expression

    @property
    def operands(self) -> tuple[Expression, ...]:
        return (*(part for branch in self.branches for part in branch), self.otherwise)


@dataclass(frozen=True, eq=False)
class Fold(_Node):
    """The term over a range. `the` is "the value that satisfies": what all the members agree on."""

    function: Literal["sum", "product", "count", "Max", "Min", "the"]
    range: Range
    term: Expression

    @property
    def operands(self) -> tuple[Expression, ...]:
        members = self.range.members
        limits = (members.first, members.last) if isinstance(members, Between) else ()
        return (self.term, *self.range.conditions, *limits)

    def _needs(self) -> frozenset[Coordinate]:
        return outside(self.range.slot, self.term.needs | self.range.needs)


@dataclass(frozen=True, eq=False)
class Series:
    """The members that one series has along a key: a unit's periods, a curve's points."""

    key: str
    lookups: tuple[Lookup, ...]
    unbroken: bool
    """A step into a hole in these rows is refused. Otherwise the value there is merely missing."""


@dataclass(frozen=True, eq=False)
class Shifted(_Node):
    """The term with `slot` moved along a series: X(γ-1) has an origin and an offset, and X(k=N) a position."""

    term: Expression
    slot: str
    series: Series
    origin: Coordinate | None
    offset: int
    position: int | Literal["N"] | None
    opening: Expression
    """The value before the first."""
    absent: Expression | None
    """The value where the series has no such position. None is missing."""

    @property
    def operands(self) -> tuple[Expression, ...]:
        return (self.term, self.opening, self.absent) if self.absent else (self.term, self.opening)

    def _needs(self) -> frozenset[Coordinate]:
        inside = super()._needs().union(*(lookup.needs for lookup in self.series.lookups))
        return outside(self.slot, inside) | (frozenset([self.origin]) if self.origin else frozenset())


@dataclass(frozen=True, eq=False)
class Area(_Node):
    """Under a profile during one time, in hours. Each of `profiles` is a `Read` of straight pieces within `term`."""

    during: Time
    term: Expression
    profiles: Mapping[Read, Source]
    """With the value at the end of each piece."""

    @property
    def operands(self) -> tuple[Expression, ...]:
        return (self.term,)

    def _needs(self) -> frozenset[Coordinate]:
        return self.term.needs | {self.during.at}


Expression = Constant | Read | Use | Member | Apply | Choice | Fold | Shifted | Area


def walk(node: Expression) -> Iterator[Expression]:
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(node.operands)


# ---- Variables


@dataclass(frozen=True)
class Rule:
    """One provision's formula for one variable, as it is drafted."""

    provision: Provision
    equation: tree.Equation
    unit_types: frozenset[str] | None = None
    """None: it applies whatever the unit."""
    stands_for: str = ""
    """The symbol that has taken the place of the paragraph's placeholder."""

    def __hash__(self) -> int:
        # A whole formula is slow to hash, and rules are looked up often.
        return hash((self.provision.identity, self.equation.target.name))

    @property
    def variable(self) -> str:
        return self.equation.target.name


@dataclass(frozen=True, eq=False)
class Definition:
    keys: tuple[str, ...]
    """Its own subscripts that have a column, and whatever else its inputs vary by: the case, the era."""
    formulas: Mapping[Rule, Expression]
    applying: np.ndarray
    """For each era, and each unit type with none as the last: a position in `formulas`, or why there is none."""
    era: Coordinate | None = None
    unit_type: Expression | None = None


@dataclass(frozen=True, eq=False)
class Recurrence:
    """Variables that rest on their own earlier values."""

    key: str
    series: Mapping[Variable, Series]


@dataclass(frozen=True, eq=False)
class Plan:
    tables: Tables
    definitions: Mapping[Variable, Definition]
    recurrences: Mapping[Variable, Recurrence]
    era_starts: tuple[int, ...]
    """The first day of each era after era 0, which is for undated rows."""
