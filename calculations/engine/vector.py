"""A column of exact numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calculations.arithmetic import Gap as Gap
from calculations.engine import long_columns

Integers = NDArray[Any]
"""Of int64, or of Python's own integers (dtype object) where int64 is too small."""
Mask = NDArray[np.bool_]
INT64_LIMIT = 2**63 - 1


@dataclass(frozen=True, eq=False)
class Vector:
    """Row `i` is `numerators[i] / denominators[i]`, unless `gaps[i]` is a `Gap`'s value.

    Typed decimals share one denominator, a power of ten, which keeps their arithmetic in plain integers.
    Denominators are always positive, and the numerator under a gap is any number.
    """

    numerators: Integers
    denominators: Integers | int = 1
    gaps: NDArray[np.int8] | None = None
    inexact: bool = False
    """A root went into it; see `arithmetic.Inexact`."""

    @classmethod
    def of(cls, values: Sequence[Fraction | Gap]) -> "Vector":
        numbers = [Fraction(0) if isinstance(value, Gap) else value for value in values]
        gaps = np.array([value.value if isinstance(value, Gap) else 0 for value in values], np.int8)
        shared = 1
        for denominator in {number.denominator for number in numbers}:
            if (shared := lcm(shared, denominator)) > 10**30:
                numerators = integers([number.numerator for number in numbers])
                return cls(numerators, integers([number.denominator for number in numbers]), gaps)
        numerators = integers([number.numerator * (shared // number.denominator) for number in numbers])
        return cls(numerators, shared, gaps if gaps.any() else None)

    @classmethod
    def filled(cls, value: Fraction | Gap, size: int) -> "Vector":
        if isinstance(value, Gap):
            return cls(repeated(0, size), 1, repeated(value.value, size, np.int8))
        return cls(repeated(value.numerator, size), value.denominator)

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, row: int) -> Fraction | Gap:
        if self.gaps is not None and self.gaps[row]:
            return Gap(int(self.gaps[row]))
        denominator = self.denominators if isinstance(self.denominators, int) else self.denominators[row]
        return Fraction(int(self.numerators[row]), int(denominator))

    def listed(self) -> list[Fraction | Gap]:
        """Every row, which is far quicker than asking for each."""
        values = self.exact
        denominators = np.broadcast_to(np.array(values.denominators, object), len(self)).tolist()
        gaps = [0] * len(self) if values.gaps is None else values.gaps.tolist()
        rows = list(zip(values.numerators.tolist(), denominators, gaps, strict=True))
        distinct = {(top, bottom, gap): Gap(gap) if gap else Fraction(top, bottom) for top, bottom, gap in set(rows)}
        return [distinct[row] for row in rows]

    @cached_property
    def largest(self) -> int:
        """No numerator is further from zero than this."""
        return largest(self.numerators)

    @property
    def exact(self) -> "Vector":
        """Itself, unless it is an `Estimate`."""
        return self

    @property
    def is_wide(self) -> bool:
        """Whether exact arithmetic on it is slow: it needs Python's own integers, or each row has its denominator."""
        denominators = self.denominators
        return not isinstance(denominators, int) or denominators > INT64_LIMIT or self.numerators.dtype == object

    def exactly(self, rows: Integers) -> "Vector":
        """`take`, as fractions even from an `Estimate`."""
        return self.take(rows)

    def has(self, gap: Gap) -> Mask:
        return np.zeros(len(self), bool) if self.gaps is None else equal_to(self.gaps, gap.value)

    @property
    def is_number(self) -> Mask:
        return np.ones(len(self), bool) if self.gaps is None else equal_to(self.gaps, 0)

    def take(self, rows: Integers | slice) -> "Vector":
        denominators = self.denominators if isinstance(self.denominators, int) else _taken(self.denominators, rows)
        gaps = None if self.gaps is None else _taken(self.gaps, rows)
        return Vector(_taken(self.numerators, rows), denominators, gaps, self.inexact)

    def look_up(self, rows: Integers) -> "Vector":
        """Like `take`, where a row of -1 is missing."""
        if not len(self):
            return Vector.filled(Gap.MISSING, len(rows))
        return self.take(rows).with_gap(Gap.MISSING, rows < 0)

    def with_gap(self, gap: Gap, where: Mask) -> "Vector":
        if not where.any():
            return self
        return self.with_gaps(where * np.int8(gap.value))

    def with_gaps(self, gaps: NDArray[np.int8]) -> "Vector":
        if not gaps.any():
            return self
        return self.with_these_gaps(gaps if self.gaps is None else np.maximum(self.gaps, gaps))

    def with_these_gaps(self, gaps: NDArray[np.int8]) -> "Vector":
        return Vector(self.numerators, self.denominators, gaps, self.inexact)

    def floats(self) -> NDArray[np.float64]:
        """For display and totals, never for a verdict. A gap is NaN."""
        try:
            values = np.asarray(self.numerators / self.denominators, np.float64)
        except OverflowError:
            values = np.array([_float(self[row]) for row in range(len(self))], np.float64)
        return values if self.gaps is None else np.where(self.gaps == 0, values, np.nan)


def integers(values: Sequence[int]) -> Integers:
    return np.array(values, np.int64 if max(map(abs, values), default=0) <= INT64_LIMIT else object)


def repeated(value: int, size: int, kind: type = np.int64) -> Integers:
    """One value in memory, however long."""
    if abs(value) > INT64_LIMIT:
        return np.broadcast_to(np.array([value], object), size)
    return np.ndarray(size, kind, kind(value).tobytes(), strides=(0,))


def equal_to(values: Integers, value: int) -> Mask:
    """NumPy would compare what is `repeated` row by row, and more slowly than a real column."""
    return np.full(len(values), values[0] == value) if values.strides == (0,) and len(values) else values == value


def largest(values: Integers | int) -> int:
    if isinstance(values, int):
        return abs(values)
    if not len(values):
        return 0
    if values.strides == (0,):
        return abs(int(values[0]))
    # For a few values, NumPy's own overhead is most of the work.
    if values.ndim == 1 and len(values) <= 40:
        return int(max(map(abs, values.tolist())))
    return max(long_columns.in_blocks(lambda block: _furthest(values[block]), len(values)))


def _furthest(values: Integers) -> int:
    return max(int(values.max()), -int(values.min()))


def _taken(values: Integers, rows: Integers | slice) -> Integers:
    if isinstance(rows, slice):
        return values[rows]
    # What is `repeated` stays so. NumPy's `take` would first write it all out.
    if values.strides == (0,) and len(values):
        return np.broadcast_to(values[:1], len(rows))
    return long_columns.take(values, rows)


def _float(value: Fraction | Gap) -> float:
    if isinstance(value, Gap):
        return np.nan
    return float(value) if abs(value) < 10**308 else np.inf if value > 0 else -np.inf
