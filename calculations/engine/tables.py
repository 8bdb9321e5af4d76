"""The typed tables that a check reads."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from calculations.code.calendar import NESTING, Calendar
from calculations.code.keys import INSTANT, SPAN, in_display_order
from calculations.engine.vector import Integers, Vector
from calculations.faults import Place

ERA = "(era)"
"""A key that no file can have: which text of the Code, and which values of its parameters, hold."""
UNKNOWN = int(np.iinfo(np.int32).min)
"""In place of a member that no table supplies. It matches nothing."""
BLANK = UNKNOWN + 1
"""An empty cell in a key's column, which means "none": a unit that is in no CMU."""
OPEN = int(np.iinfo(np.int32).max) - 2
"""A blank `to`, and with a minus sign a blank `from`."""
RESTART = 10_000
"""Where periods are numbered afresh each day, period 3 of the second day is held as 2 × RESTART + 3."""


@dataclass(frozen=True)
class Axis:
    """How one key's members are held as integers, in every table of a check.

    A dated key holds the calendar's numbers. A key with `labels` holds positions in that list, which is in natural
    order (GU_2 before GU_10). Any other holds the whole numbers that were typed.
    """

    labels: Sequence[str] | None = None
    dated: bool = False
    has_blanks: bool = False
    restarts: bool = False

    @property
    def is_ordered(self) -> bool:
        """Times are in time order and numbers in numerical order, even 007. Names have none."""
        return self.labels is None or all(label.isascii() and label.isdigit() for label in self.labels)


@dataclass(frozen=True, eq=False)
class Places:
    """Where each row of a table stands in the tester's files."""

    sheets: Sequence[Place] = (Place(),)
    numbers: Integers | None = None
    sheet_of_row: Integers | None = None
    """None where there is one sheet."""

    @property
    def sheet(self) -> Place:
        return self.sheets[0]

    def __call__(self, row: int) -> Place:
        sheet = self.sheet if self.sheet_of_row is None else self.sheets[self.sheet_of_row[row]]
        return sheet if self.numbers is None else Place(sheet.file, sheet.sheet, int(self.numbers[row]))

    def changed(self, change: Callable[[Integers], Integers]) -> "Places":
        """With the same thing done to each of its columns, such as taking some rows."""
        columns = (None if column is None else change(column) for column in (self.numbers, self.sheet_of_row))
        return Places(self.sheets, *columns)


@dataclass(frozen=True, eq=False)
class Rows:
    """The keys of a table's rows, no two alike. Columns of one table share this object, and so need no join.

    `from` and `to` are the first minute inside and the first outside.
    """

    keys: Mapping[str, Integers]
    size: int
    place: Places = field(default_factory=Places)


@dataclass(frozen=True, eq=False)
class Column:
    """A blank cell is `Gap.MISSING`; yes and no are 1 and 0; a choice or unit type is its position in its list."""

    rows: Rows
    values: Vector
    header: str = ""
    """As it was typed."""
    letters: str = ""
    """The subscripts in its header, where they matter: `pγ` for `QM_pγ`."""
    everywhere: bool = False
    """It is one value that was set for every row."""
    others: tuple["Column", ...] = ()
    """The same symbol in tables with other keys."""


Columns = Mapping[str, Column]
"""By symbol."""


def grains(columns: Columns, symbol: str) -> list[Column]:
    """A column for each set of keys that the symbol is given by."""
    return [columns[symbol], *columns[symbol].others] if symbol in columns else []


@dataclass(frozen=True)
class Tables:
    calendar: Calendar
    axes: Mapping[str, Axis]
    inputs: Columns
    """With `unit_type` among them."""
    openings: Columns = field(default_factory=dict)
    sets: Columns = field(default_factory=dict)
    """`in H` is under `H`."""
    links: Sequence[Rows] = ()
    """Tables of nothing but keys, such as which participant each unit belongs to."""
    ends: Columns = field(default_factory=dict)
    """Where each row is a straight piece of a profile, the value at its `to`."""
    period_is_pricing: bool = False
    """The key `period` is φ, and the calendar's periods are five minutes long."""
    headed: Mapping[str, Integers] = field(default_factory=dict)
    """The members that stood under a header such as `v`, by that letter."""
    follows_another: bool = False
    """These are the rows of a partition, and not of the first."""
    carried: Columns = field(default_factory=dict)
    """The last values of the partition before, for formulas that step back a period."""

    def columns(self) -> Iterator[Column]:
        for role in (self.inputs, self.openings, self.sets, self.ends):
            for symbol in role:
                yield from grains(role, symbol)

    def is_dated(self, key: str) -> bool:
        """A time key that no table has is dated if it can be derived from one that is."""
        if key in self.axes:
            return self.axes[key].dated
        return any(axis.dated and key in NESTING.get(other, ()) for other, axis in self.axes.items())

    def may_be_blank(self, key: str) -> bool:
        return self.axes.get(key, Axis()).has_blanks

    def step(self, key: str) -> int:
        """How far apart two neighbouring members are."""
        return self.calendar.step(key) if self.is_dated(key) else 1

    def label(self, key: str, value: int) -> str:
        axis = self.axes.get(key, Axis())
        if value in (UNKNOWN, BLANK) or (key in SPAN and abs(value) == OPEN):
            return ""
        if self.is_dated(key):
            return self.calendar.label("period" if key in (*SPAN, INSTANT) else key, value)
        if axis.labels is not None:
            return axis.labels[value]
        return str(value % RESTART if axis.restarts else value)

    def describe(self, members: Mapping[str, int]) -> str:
        """`unit GU_1, period 3`."""
        labels = {key: self.label(key, members[key]) for key in in_display_order(members) if key != ERA}
        return ", ".join(f"{key} {label}" for key, label in labels.items() if label)
