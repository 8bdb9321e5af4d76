"""The typed tables that the engine reads."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from calculations.code.calendar import Calendar
from calculations.code.keys import CONTAINED_IN
from calculations.engine.vector import Integers, Vector
from calculations.faults import Place

UNKNOWN = int(np.iinfo(np.int32).min)
"""In place of a key's value that no table supplies. It matches nothing."""


@dataclass(frozen=True)
class Axis:
    """How one key's values are held as integers, in every table of a check.

    A dated key holds the calendar's numbers. A key with `labels` holds positions in that list, which is in natural
    order (GU_2 before GU_10). Any other holds the whole numbers that were typed.
    """

    labels: Sequence[str] | None = None
    dated: bool = False


@dataclass(frozen=True, eq=False)
class Rows:
    """The keys of a table's rows, no two alike. Columns of one table share this object, and so need no join."""

    keys: Mapping[str, Integers]
    size: int
    place: Callable[[int], Place] = field(default=lambda row: Place())
    """Where a row stands in the tester's files."""


@dataclass(frozen=True, eq=False)
class Column:
    """A blank cell is `Gap.MISSING`; yes and no are 1 and 0; a choice or unit type is its position in its list."""

    rows: Rows
    values: Vector
    header: str = ""
    """As it was typed."""


@dataclass(frozen=True)
class Tables:
    calendar: Calendar
    axes: Mapping[str, Axis]
    inputs: Mapping[str, Column]
    """By symbol, with `unit_type` among them."""
    openings: Mapping[str, Column] = field(default_factory=dict)
    sets: Mapping[str, Column] = field(default_factory=dict)
    """`in H` is under `H`."""
    links: Sequence[Rows] = ()
    """Tables of nothing but keys, such as which participant each unit belongs to."""

    def is_dated(self, key: str) -> bool:
        """A time key that no table has is dated if it can be derived from one that is."""
        if key in self.axes:
            return self.axes[key].dated
        return any(axis.dated and key in CONTAINED_IN.get(other, ()) for other, axis in self.axes.items())

    def label(self, key: str, value: int) -> str:
        if value == UNKNOWN:
            return ""
        if self.is_dated(key):
            return self.calendar.label(key, value)
        labels = self.axes.get(key, Axis()).labels
        return str(value) if labels is None else labels[value]

    def describe(self, key: Mapping[str, int]) -> str:
        """`unit GU_1, period 3`."""
        return ", ".join(f"{name} {self.label(name, value)}" for name, value in key.items() if value != UNKNOWN)
