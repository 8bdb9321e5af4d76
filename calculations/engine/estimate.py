"""A column of numbers held as floats, each with a bound on its error and a way to work it out exactly.

A day's sum of 48 quotients has a denominator of a thousand digits, yet a float is nearly always enough to say whether
it is within half a cent of the system's value. So a comparison is made in floats, and exactly only in the rows where
the bound leaves it in doubt. No verdict can differ from the exact one.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calculations.engine import index
from calculations.engine.exact import constant
from calculations.engine.vector import Gap, Integers, Mask, Vector

Floats = NDArray[np.float64]
Exactly = Callable[[Integers], Vector]
"""Works out some rows, which ascend."""
ROUNDING = 2.0**-51
"""Four times the most that one operation on floats can be out by, as a share of its result."""
MARGIN = 2
"""The bounds are themselves worked out in floats, so a decision asks for twice the room that they give."""
DEEPEST = 120
"""An estimate keeps those that it was made from. A longer chain, as in a recurrence, is worked out and let go."""
_SHOWN_WITHIN = 1e-4
_NOISE = 1e-9


class Estimate(Vector):
    """Row `i` is within `slack[i]` of `near[i]`. Asking for `numerators` works out every row."""

    def __init__(self, near: Floats, slack: Floats, gaps: Any, work_out: Exactly, sources: Sequence[Vector]) -> None:
        self.__dict__["gaps"] = gaps
        self.near, self.slack = near, slack
        self._work_out = work_out
        self._last_worked_out: tuple[Integers, Vector] | None = None
        self.depth: int = 1 + max((source.depth for source in sources if isinstance(source, Estimate)), default=0)
        if self.depth > DEEPEST:
            self._settle()

    @property
    def numerators(self) -> Integers:
        return self.exact.numerators

    @property
    def denominators(self) -> Integers | int:
        return self.exact.denominators

    @property
    def is_wide(self) -> bool:
        return True

    def __len__(self) -> int:
        return len(self.near)

    def __getitem__(self, row: int) -> Fraction | Gap:
        return self.exactly(np.array([row]))[0]

    def exactly(self, rows: Integers) -> Vector:
        rows = np.where(rows < 0, rows + len(self), rows)
        wanted = index.distinct(rows)
        # A value that two formulas read is asked for twice, and in a long chain that would double at every step.
        known = self._last_worked_out
        if known is None or not np.isin(wanted, known[0], assume_unique=True).all():
            known = self._last_worked_out = wanted, self._work_out(wanted)
        values = known[1].take(np.searchsorted(known[0], rows))
        return Vector(values.numerators, values.denominators, None if self.gaps is None else self.gaps[rows])

    def take(self, rows: Integers | slice) -> "Estimate":
        chosen = np.arange(len(self))[rows] if isinstance(rows, slice) else rows
        gaps = None if self.gaps is None else self.gaps.take(chosen)
        near, slack = self.near.take(chosen), self.slack.take(chosen)
        return Estimate(near, slack, gaps, lambda some: self.exactly(chosen[some]), [self])

    def with_these_gaps(self, gaps: NDArray[np.int8]) -> "Estimate":
        return Estimate(self.near, self.slack, gaps, self.exactly, [self])

    def floats(self) -> Floats:
        """Where the bound is too wide for a figure to be shown, it is worked out."""
        size = np.abs(self.near)
        values = np.where((size < _NOISE) & (size <= self.slack), 0, self.near)
        if len(vague := np.flatnonzero((self.slack > _SHOWN_WITHIN * np.maximum(size, 1)) & self.is_number)):
            values[vague] = self.exactly(vague).floats()
        return values if self.gaps is None else np.where(self.gaps == 0, values, np.nan)

    def in_doubt(self) -> Mask:
        """The rows whose sign the bound does not settle. With no slack, a zero is exact."""
        doubtful: Mask = np.abs(self.near) < MARGIN * self.slack
        return doubtful if self.gaps is None else doubtful & (self.gaps == 0)

    @cached_property
    def exact(self) -> Vector:
        return self.exactly(np.arange(len(self)))

    def _settle(self) -> None:
        self._work_out, self.depth = self.exact.take, 0


def estimated(values: Vector) -> Estimate:
    """Raises `ArithmeticError` for a number that is too large or too small for a float."""
    if isinstance(values, Estimate):
        return values
    if constant(values) is not None and len(values) > 1:
        one = estimated(values.take(slice(1)))
        near, slack = (np.broadcast_to(column, len(values)) for column in (one.near, one.slack))
        return Estimate(near, slack, None, values.take, [])
    near = np.asarray(values.numerators / _as_a_divisor(values), np.float64)
    # Python's own division gives 0 for a tiny quotient without a word.
    if values.is_wide and (np.asarray(values.numerators != 0, bool) & (np.abs(near) < 1e-290)).any():
        raise FloatingPointError
    return Estimate(near, rounding_of(near), values.gaps, values.take, [])


def rounding_of(near: Floats) -> Floats:
    slack = np.abs(near)
    slack *= ROUNDING
    return slack


def strictly() -> np.errstate:
    """Outside the range of floats the bounds do not hold, so NumPy must raise `FloatingPointError` there."""
    return np.errstate(all="raise")


def _as_a_divisor(values: Vector) -> Any:
    denominators = values.denominators
    return float(denominators) if isinstance(denominators, int) and values.numerators.dtype != object else denominators
