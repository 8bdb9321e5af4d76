"""Finds rows by several integer keys at once, without sorting or hashing where the keys are dense, as most are."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from calculations.engine.vector import Integers


class _Numbering:
    """Numbers the distinct values of an array from 0, in ascending order."""

    def __init__(self, values: Integers) -> None:
        self.low, self.high = (int(values.min()), int(values.max())) if len(values) else (0, 0)
        self.dense = self.high - self.low <= 4 * len(values) + 1000
        if self.dense:
            present = np.zeros(self.high - self.low + 1, bool)
            present[values - self.low] = True
            self.count = int(present.sum())
            self.table = np.where(present, np.cumsum(present, dtype=np.int32) - 1, -1)
        else:
            self.table = np.unique(values)
            self.count = len(self.table)

    def of(self, values: Integers) -> Integers:
        """-1 for a value that the array does not have."""
        if not self.dense:
            found = np.minimum(np.searchsorted(self.table, values), self.count - 1)
            return np.where(self.table[found] == values, found, -1)
        if not len(values) or self.low <= values.min() <= values.max() <= self.high:
            return self.table[values - self.low]
        inside = (values >= self.low) & (values <= self.high)
        return np.where(inside, self.table[np.where(inside, values, self.low) - self.low], -1)


class Index:
    """Rows with the same keys make a group. Groups are numbered in the order of their keys."""

    def __init__(self, keys: Sequence[Integers], size: int) -> None:
        self._steps: list[tuple[_Numbering, _Numbering | None]] = []
        self.group: Integers = np.broadcast_to(np.int32(0), size)
        self.count = min(size, 1)
        for values in keys:
            own = _Numbering(values)
            if self._steps:
                combined = self.group * np.int64(own.count) + own.of(values)
                together = _Numbering(combined)
                self.group, self.count = together.of(combined), together.count
                self._steps.append((own, together))
            else:
                self.group, self.count = own.of(values), own.count
                self._steps.append((own, None))

    def groups_of(self, keys: Sequence[Integers], size: int) -> Integers:
        """The group with each of these keys, or -1."""
        found: Integers = np.broadcast_to(np.int32(0 if self.count else -1), size)
        for (own, together), values in zip(self._steps, keys, strict=True):
            number = own.of(values)
            found = together.of(np.where(number < 0, -1, found * np.int64(own.count) + number)) if together else number
        return found

    def rows_of(self, keys: Sequence[Integers], size: int) -> Integers:
        """The first row with each of these keys, or -1."""
        return self._first_or_none[self.groups_of(keys, size)]

    @property
    def first(self) -> Integers:
        """The first row of each group."""
        return self._first_or_none[:-1]

    @cached_property
    def _first_or_none(self) -> Integers:
        first = np.full(self.count + 1, -1, np.int32)
        first[self.group[::-1]] = np.arange(len(self.group) - 1, -1, -1, dtype=np.int32)
        return first

    @cached_property
    def sizes(self) -> Integers:
        return np.bincount(self.group, minlength=self.count)

    @cached_property
    def in_order(self) -> Integers:
        """All the rows, group by group."""
        return np.argsort(self.group, kind="stable")

    def lowest(self, values: Integers) -> Integers:
        lowest = values[self.first]
        np.minimum.at(lowest, self.group, values)
        return lowest

    def highest(self, values: Integers) -> Integers:
        return -self.lowest(-values)
