"""Sets of keys at which to evaluate, and the joins between them."""

from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from calculations.code.keys import CONTAINED_IN, TIME_KEYS, in_display_order
from calculations.engine import times
from calculations.engine.index import Index
from calculations.engine.tables import UNKNOWN, Tables
from calculations.engine.vector import Integers
from calculations.faults import Fault, Refusal, listed

MAX_JOINED_ROWS = 100_000_000
ERA = "(era)"
"""A key that no file can have: the position in `Plan.eras` that holds for a row."""


def reach(tables: Tables, keys: Iterable[str]) -> frozenset[str]:
    """These keys, and those that the calendar derives from them."""
    given = frozenset(keys)
    dated = (key for key in given if tables.is_dated(key))
    derived = {container for key in dated for container in CONTAINED_IN.get(key, ())}
    return given | {key for key in derived if tables.is_dated(key)}


class Frame:
    def __init__(self, tables: Tables, keys: Mapping[str, Integers], size: int) -> None:
        self.tables = tables
        self.keys = keys
        self.size = size
        self.reach = reach(tables, keys)
        self.part_of: tuple[Frame, Integers | slice] | None = None
        """The frame that these rows were taken from. Its columns can be read here with no join."""
        self._derived: dict[str, Integers] = {}
        self._indexes: dict[tuple[str, ...], Index] = {}
        self._ends: dict[tuple[frozenset[str], str], tuple[Integers, Integers]] = {}

    def __getitem__(self, key: str) -> Integers:
        if key in self.keys:
            return self.keys[key]
        if key not in self._derived:
            finest = next(each for each in TIME_KEYS if each in self.keys and key in reach(self.tables, [each]))
            self._derived[key] = times.containing(self.tables.calendar, key, finest, self.keys[finest])
        return self._derived[key]

    def key_at(self, row: int) -> dict[str, int]:
        return {key: int(self.keys[key][row]) for key in in_display_order(set(self.keys) - {ERA})}

    def take(self, rows: Integers | slice) -> "Frame":
        size = len(range(*rows.indices(self.size))) if isinstance(rows, slice) else len(rows)
        taken = Frame(self.tables, {key: values[rows] for key, values in self.keys.items()}, size)
        taken.part_of = self, rows
        return taken

    def with_keys(self, keys: Mapping[str, Integers]) -> "Frame":
        wider = Frame(self.tables, {**self.keys, **keys}, self.size)
        wider.part_of = self, slice(None)
        return wider

    def index(self, keys: Collection[str]) -> Index:
        names = tuple(sorted(keys))
        if names not in self._indexes:
            self._indexes[names] = Index([self[key] for key in names], self.size)
        return self._indexes[names]

    def ends(self, series: frozenset[str], key: str) -> tuple[Integers, Integers]:
        """The lowest and highest `key` in each group of `index(series)`."""
        if (series, key) not in self._ends:
            self._ends[series, key] = self.index(series).lowest(self[key]), self.index(series).highest(self[key])
        return self._ends[series, key]

    def groups_in(self, other: "Frame", keys: Collection[str]) -> Integers:
        return other.index(keys).groups_of([self[key] for key in sorted(keys)], self.size)

    def rows_in(self, other: "Frame", keys: Collection[str]) -> Integers | slice:
        """For each row, the row of `other` that has the same `keys`, or -1."""
        if (rows := self._place_in(other)) is not None:
            return rows
        if not self.reach.issuperset(keys):
            return np.full(self.size, -1)
        return other.index(keys).rows_of([self[key] for key in sorted(keys)], self.size)

    def distinct(self, keys: Collection[str]) -> "Frame":
        """One row for each combination of these keys, in the order in which they first occur."""
        if set(keys) == set(self.keys):
            return self
        first = np.sort(self.index(keys).first)
        return Frame(self.tables, {key: self[key][first] for key in keys}, len(first))

    def _place_in(self, other: "Frame") -> Integers | slice | None:
        if self is other:
            return slice(None)
        if self.part_of is None or (outer := self.part_of[0]._place_in(other)) is None:
            return None
        rows = self.part_of[1]
        if isinstance(rows, slice) and rows == slice(None):
            return outer
        return rows if isinstance(outer, slice) and outer == slice(None) else positions(outer, other.size)[rows]


def positions(rows: Integers | slice, size: int) -> Integers:
    return np.arange(*rows.indices(size)) if isinstance(rows, slice) else rows


def shared_keys(left: Frame, right: Frame) -> frozenset[str]:
    shared = (left.reach & set(right.keys)) | (right.reach & set(left.keys))
    both = set(left.keys) & set(right.keys)
    # A day that one table states beside its periods need not be the day that the calendar derives for the other.
    return frozenset(key for key in shared if key in both or key not in reach(left.tables, shared - {key}))


def matches(left: Frame, right: Frame) -> tuple[Integers, Integers]:
    """Every pair of rows that agree on the keys that the frames share, in the order of `left`."""
    keys = shared_keys(left, right)
    index = right.index(keys)
    groups = left.groups_in(right, keys)
    counts = np.append(index.sizes, 0)[groups]
    if (total := int(counts.sum())) > MAX_JOINED_ROWS:
        tables = f"a table by {listed(left.keys) or 'nothing'} to one by {listed(right.keys) or 'nothing'}"
        mend = "Give the tables the key columns that tie their rows together, or check fewer rows at a time."
        raise Refusal(Fault(f"Joining {tables} would make {total:,} rows.", mend))
    starts = np.append(np.cumsum(index.sizes) - index.sizes, 0)[groups]
    within = np.arange(total) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.repeat(np.arange(left.size), counts), index.in_order[np.repeat(starts, counts) + within]


def join(left: Frame, right: Frame, *, keep_left: bool = False, keep_right: bool = False) -> Frame:
    """A row that is kept with no match has `UNKNOWN` for the keys that only the other frame has."""
    if left is right:
        return left
    keys = shared_keys(left, right)
    if left.reach.issuperset(right.keys):
        parts = [left if keep_left else _only(left, left.groups_in(right, keys) >= 0)]
    else:
        mine, theirs = matches(left, right)
        added = {key: values[theirs] for key, values in right.keys.items() if key not in left.reach}
        parts = [left.take(mine).with_keys(added)]
        parts += [_only(left, left.groups_in(right, keys) < 0)] if keep_left else []
    return stack([*parts, _only(right, right.groups_in(left, keys) < 0)] if keep_right else parts)


def stack(parts: Sequence[Frame]) -> Frame:
    """The rows of all, with the keys of the first."""
    first = parts[0]
    if not any(part.size for part in parts[1:]):
        return first
    keys = {
        key: np.concatenate([part[key] if key in part.reach else np.full(part.size, UNKNOWN) for part in parts])
        for key in first.keys
    }
    return Frame(first.tables, keys, sum(part.size for part in parts))


def _only(frame: Frame, wanted: Integers) -> Frame:
    return frame if wanted.all() else frame.take(np.flatnonzero(wanted))
