"""Finds rows by several integer keys at once, without sorting or hashing where the keys are dense, as most are."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial

import numpy as np

from calculations.engine import long_columns
from calculations.engine.vector import Integers, Mask

_Pairing = Callable[[Integers, Integers], Integers]
"""Given groups, and the numbers of one more key, it gives the smaller groups. A -1 in either gives -1."""


def distinct(values: Integers) -> Integers:
    """In ascending order. `np.unique` hashes whole numbers, which takes several times as long as sorting them."""
    ordered = np.sort(values)
    return ordered[np.append(True, ordered[1:] != ordered[:-1])] if len(ordered) else ordered


def strictly_ascending(values: Integers) -> bool:
    """A few values from all along it rule out most columns, without a pass over them."""
    return all((some[1:] > some[:-1]).all() for some in (values[:: len(values) // 64 + 1], values))


def _occurring(values: Integers, low: int, high: int) -> Mask:
    """For each number from the lowest to the highest, whether it is among the values."""
    occurs = np.zeros(high - low + 1, bool)

    def mark(block: slice) -> None:
        occurs[np.subtract(values[block], low, dtype=np.intp)] = True

    long_columns.in_blocks(mark, len(values))
    return occurs


class Numbering:
    """Numbers the distinct values of an array from 0, in ascending order: [30, 90, 30] has the numbers [0, 1, 0]."""

    def __init__(self, values: Integers, bounds: tuple[int, int] | None = None) -> None:
        """`bounds` are the lowest and the highest that there could be, if that is known."""
        self.low, self.high = bounds or ((int(values.min()), int(values.max())) if len(values) else (0, 0))
        self._table: Integers | None = None
        self.numbers: Integers
        if strictly_ascending(values):
            self.values, self.numbers = values, np.arange(len(values), dtype=np.int32)
        elif self._is_dense_for(values):
            self.values = np.flatnonzero(_occurring(values, self.low, self.high)) + self.low
            # Labels, such as units, come numbered in just this way.
            is_numbered = self.low == 0 and self.count == self.high + 1 and values.dtype == np.int32
            self.numbers = values if is_numbered else self._from_the_table(values)
        else:
            order = np.argsort(values, kind="stable")
            ordered = values[order]
            starts = np.append(True, ordered[1:] != ordered[:-1])
            self.values, self.numbers = ordered[starts], np.empty(len(values), np.int32)
            self.numbers[order] = np.cumsum(starts, dtype=np.int32) - 1

    @property
    def count(self) -> int:
        return len(self.values)

    @property
    def table(self) -> Integers:
        """The number of every value from the lowest to the highest, or -1. A -1 at each end serves all beyond."""
        if self._table is None:
            self._table = np.full(self.high - self.low + 3, -1, np.int32)
            self._table[self._offsets(self.values)] = np.arange(self.count, dtype=np.int32)
        return self._table

    def of(self, values: Integers) -> Integers:
        """-1 for a value that the array does not have."""
        if self._table is not None or self._is_dense_for(values):
            return self._from_the_table(values)
        if not self.count:
            return np.full(len(values), -1)
        nearest = np.minimum(np.searchsorted(self.values, values), self.count - 1)
        return np.where(self.values[nearest] == values, nearest, -1)

    def _from_the_table(self, values: Integers) -> Integers:
        table = self.table
        return long_columns.row_by_row(lambda some: table.take(self._offsets(some), mode="clip"), values)

    def _offsets(self, values: Integers) -> Integers:
        offsets: Integers = np.subtract(values, self.low - 1, dtype=np.intp)
        return offsets

    def _is_dense_for(self, values: Integers) -> bool:
        return self.high - self.low <= 8 * len(values) + 1000


class Index:
    """Rows with the same keys make a group. Groups are numbered in the order of their keys."""

    def __init__(self, keys: Sequence[Integers], size: int, numberings: Iterable[Numbering] | None = None) -> None:
        """`numberings` are those of the keys, for a caller that keeps them. Only those needed are asked for."""
        self._steps: list[tuple[Numbering, _Pairing | None]] = []
        """For each key its own numbering, and how its numbers split the groups so far."""
        self.group: Integers = np.broadcast_to(np.int32(0), size)
        self.count = min(size, 1)
        for own in map(Numbering, keys) if numberings is None else numberings:
            pairing = None
            if self._steps:
                self.group, self.count, pairing = _split(self.group, self.count, own)
            else:
                self.group, self.count = own.numbers, own.count
            self._steps.append((own, pairing))
            # Once each row is a group of its own, as each trade is, the other keys can only be checked.
            if self.count == size:
                break
        self._checked = keys[len(self._steps) :]

    def groups_of(self, keys: Sequence[Integers], size: int) -> Integers:
        """The group with each of these keys, or -1."""
        if not self._steps:
            return np.broadcast_to(np.int32(0 if self.count else -1), size)
        groups = self._steps[0][0].of(keys[0])
        for (own, pairing), values in zip(self._steps[1:], keys[1:], strict=False):
            assert pairing
            groups = pairing(groups, own.of(values))
        for ours, theirs in zip(self._checked, keys[len(self._steps) :], strict=True) if self.count else ():
            groups = np.where(ours.take(self._first_or_none.take(groups)) == theirs, groups, -1)
        return groups

    def rows_of(self, keys: Sequence[Integers], size: int) -> Integers:
        """The first row with each of these keys, or -1."""
        groups = self.groups_of(keys, size)
        return groups if self.is_in_order else self._first_or_none.take(groups)

    @cached_property
    def is_in_order(self) -> bool:
        """Whether row n is group n, as in a sorted table with no two rows alike."""
        return self.count == len(self.group) and self._ascends

    @property
    def first(self) -> Integers:
        """The first row of each group."""
        return self._first_or_none[:-1]

    @cached_property
    def sizes(self) -> Integers:
        if self._ascends:
            return np.diff(self.first, append=len(self.group))
        return np.bincount(self.group, minlength=self.count)

    @cached_property
    def starts_and_sizes(self) -> tuple[Integers, Integers]:
        """Of each group within `in_order`, with a last entry for the rows that have no group."""
        return np.append(np.cumsum(self.sizes) - self.sizes, 0), np.append(self.sizes, 0)

    @cached_property
    def in_order(self) -> Integers:
        """All the rows, group by group."""
        if self._ascends:
            return np.arange(len(self.group))
        # NumPy sorts numbers of two bytes by counting them, which is several times as fast.
        return np.argsort(self.group.astype(np.uint16) if self.count <= 2**16 else self.group, kind="stable")

    def lowest(self, values: Integers) -> Integers:
        return self._extreme(np.minimum, values)

    def highest(self, values: Integers) -> Integers:
        return self._extreme(np.maximum, values)

    def _extreme(self, function: np.ufunc, values: Integers) -> Integers:
        if self._ascends and self.count:
            extremes: Integers = function.reduceat(values, self.first)
        else:
            function.at(extremes := values[self.first], self.group, values)
        return extremes

    @cached_property
    def _ascends(self) -> bool:
        return bool((self.group[1:] >= self.group[:-1]).all())

    @cached_property
    def _first_or_none(self) -> Integers:
        first = np.full(self.count + 1, -1, np.intp)
        if self._ascends and self.count:
            first[0], first[1:-1] = 0, np.flatnonzero(self.group[1:] != self.group[:-1]) + 1
            return first
        # Where every unit has every period, the first unit's rows hold all the periods.
        for rows in (min(2 * self.count, len(self.group)), len(self.group)):
            first[self.group[:rows][::-1]] = np.arange(rows - 1, -1, -1)
            if first[:-1].min(initial=0) >= 0:
                break
        return first


def _split(groups: Integers, count: int, key: Numbering) -> tuple[Integers, int, _Pairing]:
    """By one more key: each row's smaller group, how many of those there are, and how to find them again."""
    every_pair = count * key.count
    # Where every unit has every period, a pair's number can be worked out, and need not be looked up.
    if 0 < every_pair <= len(groups) < 2**31:
        pairs = long_columns.row_by_row(partial(paired, key.count, np.int32), groups, key.numbers)
        if strictly_ascending(pairs) or _occurring(pairs, 0, every_pair - 1).all():
            return pairs, every_pair, partial(long_columns.row_by_row, partial(_paired_or_none, key.count))
    # Each group has a spare place, so that a pair with a -1 is like no real pair.
    with_a_spare = partial(long_columns.row_by_row, partial(paired, key.count + 1, np.int64))
    numbering = Numbering(with_a_spare(groups, key.numbers), (0, count * (key.count + 1)))
    numbers = numbering.numbers
    del numbering.numbers
    return numbers, numbering.count, lambda *pair: numbering.of(with_a_spare(*pair))


def paired(width: int, kind: type, groups: Integers, numbers: Integers) -> Integers:
    """One number of this `kind` for each pair, where the `numbers` are less than `width`."""
    pairs: Integers = np.multiply(groups, width, dtype=kind, casting="unsafe")
    pairs += numbers
    return pairs


def _paired_or_none(width: int, groups: Integers, numbers: Integers) -> Integers:
    return np.where((groups | numbers) < 0, -1, paired(width, np.int32, groups, numbers))
