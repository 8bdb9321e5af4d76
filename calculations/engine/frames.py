"""Rows of keys, and the joins between them. A table's keys are a frame, and so are the points of an evaluation."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from calculations.code.calendar import CONTAINERS, PERIODS
from calculations.engine.index import Index, Numbering
from calculations.engine.vector import Integers, Mask
from calculations.faults import Fault, Refusal

T = TypeVar("T")
MAX_JOINED_ROWS = 100_000_000
Name = Any
"""Of a column: a key, or in an evaluation any `plan.Coordinate`."""
Pairing = Collection[tuple[str, Name]]
"""Columns of a table, each with the column of a frame that it must equal."""
_TIMES = frozenset({*PERIODS, *CONTAINERS})


class _Trail(NamedTuple):
    """A column is `whole[rows]`. Columns that were taken together from one table can find their way back to it."""

    whole: Integers
    rows: Integers | None = None


class _Shared:
    """What the views of one set of rows have worked out. Columns go by their ids, and so are kept with each answer."""

    def __init__(self) -> None:
        self.numberings: dict[int, tuple[Numbering, Integers]] = {}
        self.indexes: dict[tuple[int, ...], tuple[Index, Sequence[Integers]]] = {}
        self.answers: dict[Hashable, tuple[Any, Sequence[Integers]]] = {}


class Frame:
    def __init__(self, keys: Mapping[Name, Integers], size: int, *, unique: bool = False) -> None:
        """`unique` promises that no two rows are alike, which saves finding that out."""
        self.keys = dict(keys)
        self._unique_by = list(self.keys.values()) if unique else None
        self.size = size
        self._trails: dict[int, _Trail] = {}
        self._shared = _Shared()
        self.remembered: dict[Hashable, Any] = {}
        """Whatever was dear to work out for just these rows."""

    def __getitem__(self, name: Name) -> Integers:
        return self.keys[name] if name in self.keys else self.remembered[name]

    def at(self, row: int) -> dict[Name, int]:
        return {name: int(members[row]) for name, members in self.keys.items()}

    def row(self, row: int) -> "Frame":
        return self.take(np.array([row]))

    def take(self, rows: Integers) -> "Frame":
        taken = Frame({name: members.take(rows) for name, members in self.keys.items()}, len(rows))
        composed: dict[int, Integers] = {id(None): rows}
        for name, members in self.keys.items():
            whole, earlier = self._trail(members)
            if earlier is not None and id(earlier) not in composed:
                composed[id(earlier)] = earlier.take(rows)
            taken._trails[id(taken.keys[name])] = _Trail(whole, composed[id(earlier)])
        return taken

    def where(self, wanted: Mask) -> "Frame":
        return self if wanted.all() else self.take(np.flatnonzero(wanted))

    def named(self, names: Mapping[Name, Name]) -> "Frame":
        """Just some of the columns, each new name with its old one."""
        return self._sharing({new: self[old] for new, old in names.items()})

    def only(self, names: Iterable[Name]) -> "Frame":
        return self.named({name: name for name in names})

    def with_keys(self, keys: Mapping[Name, Integers]) -> "Frame":
        return self._sharing({**self.keys, **keys})

    def beside(self, other: "Frame") -> "Frame":
        wider = self.with_keys(other.keys)
        wider._trails |= {id(members): other._trail(members) for members in other.keys.values()}
        return wider

    def index(self, names: Collection[Name]) -> Index:
        return self._index([self[name] for name in sorted(names, key=_order)])

    def members(self, name: Name) -> Integers:
        """The distinct values of a column, in ascending order."""
        return self._numbering(self[name]).values

    def is_unique(self, names: Collection[Name]) -> bool:
        ids = {id(self[name]) for name in names}
        if self._unique_by is not None and ids.issuperset(map(id, self._unique_by)):
            return True
        known = any(
            index.count == self.size and ids.issuperset(columns) for columns, (index, _) in self._shared.indexes.items()
        )
        return self.size <= 1 or known or self.index(names).count == self.size

    def distinct(self, names: Collection[Name]) -> "Frame":
        """One row for each combination of these columns, in the order in which they first occur."""
        if (question := ("distinct", frozenset(names))) not in self.remembered:
            narrow = self.only(sorted(names, key=_order))
            self.remembered[question] = (
                narrow if self.is_unique(names) else narrow.take(np.sort(self.index(names).first))
            )
        distinct: Frame = self.remembered[question]
        return distinct

    def grouped(self, names: Collection[Name]) -> tuple["Frame", Integers | None]:
        """One row for each combination, and for each row of this frame its row there, or None if they are the same."""
        if self.is_unique(names):
            return self.only(names), None
        index = self.index(names)
        return self.once("grouped", names, lambda: self.only(names).take(index.first)), index.group

    def once(self, question: Hashable, names: Collection[Name], work_out: Callable[[], T]) -> T:
        """An answer that rests on just these columns, worked out once for all views of these rows."""
        columns = [self[name] for name in names]
        key = question, frozenset(zip(names, map(id, columns), strict=True))
        if key not in self._shared.answers:
            self._shared.answers[key] = work_out(), columns
        answer: T = self._shared.answers[key][0]
        return answer

    def rows_in(self, table: "Frame", pairing: Pairing) -> Integers | None:
        """Each row's row in a table that is unique by these columns, or -1. None if every row is its own."""
        pairs = sorted(pairing, key=lambda pair: _order(pair[0]))
        ours, theirs = [self[name] for _, name in pairs], [table[key] for key, _ in pairs]
        if pairs and all(one is other for one, other in zip(ours, theirs, strict=True)):
            return None
        trails = [self._trail(members) for members in ours]
        if pairs and all(
            t.whole is whole and t.rows is trails[0].rows for t, whole in zip(trails, theirs, strict=True)
        ):
            return trails[0].rows
        question = "rows in", table.size, *map(id, theirs)
        names = [name for _, name in pairs]
        # The answer is kept by the ids of the columns, so the table's must outlive it.
        return self.once((question, *names), names, lambda: (table._index(theirs).rows_of(ours, self.size), theirs))[0]

    def groups_in(self, table: "Frame", pairing: Pairing) -> Integers:
        """Each row's group in `table.index` of those columns, or -1."""
        pairs = sorted(pairing, key=lambda pair: _order(pair[0]))
        return table.index([key for key, _ in pairs]).groups_of([self[name] for _, name in pairs], self.size)

    def _trail(self, members: Integers) -> _Trail:
        return self._trails.get(id(members)) or _Trail(members)

    def _index(self, columns: Sequence[Integers]) -> Index:
        indexes = self._shared.indexes
        if (ids := tuple(map(id, columns))) not in indexes:
            indexes[ids] = Index(columns, self.size, map(self._numbering, columns)), columns
        return indexes[ids][0]

    def _numbering(self, column: Integers) -> Numbering:
        numberings = self._shared.numberings
        if id(column) not in numberings:
            numberings[id(column)] = Numbering(column), column
        return numberings[id(column)][0]

    def _sharing(self, keys: Mapping[Name, Integers]) -> "Frame":
        """Another view of the same rows."""
        view = Frame(keys, self.size)
        view._trails = {id(members): self._trail(members) for members in keys.values()}
        view._shared, view._unique_by = self._shared, self._unique_by
        return view


def _order(name: Name) -> tuple[bool, str]:
    """Times come last. Most files have each unit's periods together, and an index in their order is the quickest."""
    key = name if isinstance(name, str) else f"~{name.key}"
    return key.strip("~").partition("#")[0] in _TIMES, key


def alike(keys: Iterable[str]) -> list[tuple[str, str]]:
    """Pairs columns by name."""
    return [(key, key) for key in keys]


def positions(rows: Integers | None, size: int) -> Integers:
    return np.arange(size) if rows is None else rows


def runs(starts: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """For starts [5, 9] and counts [2, 1]: which run each number is in, [0, 0, 1], and the numbers, [5, 6, 9]."""
    if (total := int(counts.sum())) > MAX_JOINED_ROWS:
        mend = "Give the tables the key columns that tie their rows together, or check fewer rows at a time."
        raise Refusal(Fault(f"Joining the tables as the formulas ask would make {total:,} rows.", mend))
    run = np.repeat(np.arange(len(counts)), counts)
    numbers = (starts - (np.cumsum(counts) - counts)).take(run)
    numbers += np.arange(total)
    return run, numbers


def count_matches(frame: Frame, table: Frame, pairing: Pairing) -> Integers:
    _, sizes = table.index([key for key, _ in pairing]).starts_and_sizes
    return sizes.take(frame.groups_in(table, pairing))


def matches(frame: Frame, table: Frame, pairing: Pairing) -> tuple[Integers, Integers]:
    """Every pair of a frame's row and a table's row that agree, in the order of the frame."""
    index = table.index([key for key, _ in pairing])
    groups = frame.groups_in(table, pairing)
    starts, sizes = index.starts_and_sizes
    ours, theirs = runs(starts.take(groups), sizes.take(groups))
    return ours, index.in_order.take(theirs)


def join(left: Frame, right: Frame) -> Frame:
    """On the columns that they share."""
    shared = alike(key for key in right.keys if key in left.keys)
    ours, theirs = matches(left, right, shared)
    return left.take(ours).beside(right.only(key for key in right.keys if key not in left.keys).take(theirs))


def stack(parts: Sequence[Frame]) -> Frame:
    """The rows of all, with the columns of the first."""
    filled = [part for part in parts if part.size] or parts[:1]
    if len(filled) == 1:
        return filled[0] if filled[0].keys.keys() == parts[0].keys.keys() else filled[0].only(parts[0].keys)
    keys = {name: np.concatenate([part[name] for part in filled]) for name in parts[0].keys}
    return Frame(keys, sum(part.size for part in filled))
