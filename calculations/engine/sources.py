"""The values of one input, and where each stands in the tester's files."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace

import numpy as np

from calculations.code.keys import SPAN
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame
from calculations.engine.vector import Gap, Integers, Vector
from calculations.faults import Fault, Place, Refusal


@dataclass(frozen=True)
class Clash:
    """Two rows that should have one value, and do not."""

    first: Place
    second: Place

    def refusal(self, why: str) -> Refusal:
        cause = f"This value differs from the one in {self.first}, but {why}."
        mend = "Give the value once, or the same on each of those rows, or tell the scenarios apart in a case column."
        return Refusal(Fault(cause, mend, self.second))


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    frame: Frame
    """No two rows have the same keys."""
    values: Vector
    place: Callable[[int], Place] | None = None
    """None for a parameter of the register."""
    _collapsed: dict[tuple[frozenset[str], bool], "Source | Clash"] = field(default_factory=dict, init=False)

    @property
    def keys(self) -> list[str]:
        return [key for key in self.frame.keys if key not in SPAN]

    @property
    def is_spanned(self) -> bool:
        return SPAN[0] in self.frame.keys

    def cell(self, row: int) -> Place:
        return self.place(row) if self.place else Place()

    def take(self, rows: Integers, frame: Frame | None = None) -> "Source":
        whole_place = self.place
        place = whole_place and (lambda row: whole_place(int(rows[row])))
        return Source(self.name, frame or self.frame.take(rows), self.values.take(rows), place)

    def collapsed(self, keys: Collection[str], *, blanks_agree: bool) -> "Source | Clash":
        """By these keys alone, for a value that is repeated over the others: a price given on every unit's row."""
        if (question := (frozenset(keys), blanks_agree)) not in self._collapsed:
            self._collapsed[question] = self._collapse([key for key in self.frame.keys if key in keys], blanks_agree)
        return self._collapsed[question]

    def by(self, keys: Collection[str], why: str) -> "Source":
        """`collapsed`, refusing rows that disagree. `why` says why they should not."""
        collapsed = self.collapsed(keys, blanks_agree=True)
        if isinstance(collapsed, Clash):
            raise collapsed.refusal(why)
        return collapsed

    def _collapse(self, keys: list[str], blanks_agree: bool) -> "Source | Clash":
        if self.frame.is_unique(keys):
            return replace(self, frame=self.frame.distinct(keys))
        index = self.frame.index(keys)
        blank = self.values.has(Gap.MISSING)
        chosen = index.first
        if blank.any():
            # Each group is set against its first row that has a value. Of several writes to one place the last stays.
            filled = np.flatnonzero(~blank)[::-1]
            chosen = chosen.copy()
            chosen[index.group[filled]] = filled
        agreeing = vectors.same(self.values, self.values.take(chosen[index.group]))
        if blanks_agree:
            agreeing |= blank
        if not agreeing.all():
            row = int(agreeing.argmin())
            return Clash(self.cell(int(chosen[index.group[row]])), self.cell(row))
        return self.take(chosen[np.argsort(index.first)], self.frame.distinct(keys))
