"""Shares the rows of a check's tables among its partitions.

A table with a period, day or Billing Period is cut, and so is a long one with `from` and `to`. Every partition has the
whole of the other tables, and knows every unit, so that a unit with no readings in one week is still missed there.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np

from calculations.cases.interface import Cases
from calculations.cases.spill import Spill
from calculations.code.calendar import NESTING
from calculations.code.keys import CASE, FROM, INSTANT, TO
from calculations.cores import in_threads
from calculations.engine import index, long_columns, times
from calculations.engine.frames import Frame, runs
from calculations.engine.tables import Column, Columns, Rows, grains
from calculations.engine.vector import Integers, Vector
from calculations.verdicts.partitions import partition
from calculations.verdicts.partitions.partition import NotIndependent, Partition, Window, times_within
from calculations.verdicts.setting import Setting

LEAST_SPANNED_ROWS = 20_000
"""A shorter table with `from` and `to`, such as who owns each unit, goes whole to every partition."""
_Part = Callable[[Rows, Integers], Integers]
"""Gives one partition's rows of a column of a table."""


@dataclass(frozen=True)
class _Share:
    """Which rows of one table go to which partition."""

    rows: Integers
    """Partition by partition. A row whose `from` and `to` cross an edge is in both."""
    starts: Integers


@dataclass(frozen=True)
class _Reach:
    """The first and the last Billing Period of each row of a table, counted from 0."""

    window_of: Integers
    first: Integers
    last: Integers

    def in_the_first(self) -> Integers:
        return np.flatnonzero(self.first < np.count_nonzero(self.window_of == 0))

    def share(self) -> _Share:
        windows = first = self.window_of[self.first]
        if self.last is self.first or np.array_equal(first, last := self.window_of[self.last]):
            ordered = np.argsort(windows, kind="stable")
        else:
            repeated, windows = runs(first.astype(np.int64), (last - first + 1).astype(np.int64))
            ordered = repeated[np.argsort(windows.astype(first.dtype), kind="stable")]
        return _Share(ordered, np.append(0, np.cumsum(_counted(windows, int(self.window_of[-1]) + 1))))


class Cut:
    def __init__(self, setting: Setting, container: str) -> None:
        """Raises `NotIndependent` where the tables alone show that they cannot be cut."""
        self._setting, self._container = setting, container
        self._cases, self._calendar = setting.cases, setting.cases.tables.calendar
        self._spill: Spill = self._cases.spill
        self._times = times_within(container)
        self._tables = [rows for rows in _every_table(self._cases) if self._is_cut(rows)]
        self._refuse_unsuitable_keys()
        self._members, self._reaches = self._windows()
        self._links = [link for rows in self._tables for link in self._standing_members(rows)]
        self._shares: dict[Rows, _Share] = {}
        self._ordered: dict[int, Integers] = {}

    def __len__(self) -> int:
        return len(self._members)

    @property
    def is_small(self) -> bool:
        """Too small to be worth judging one partition at a time."""
        return sum(rows.size for rows in self._tables) < partition.LEAST_ROWS_IN_ORDER

    def first(self) -> Partition:
        """Without the work of sharing out the rest, which is wasted if the plan does not allow the cut."""
        chosen = {rows: self._reaches[rows].in_the_first() for rows in self._tables}
        return self._partition(0, lambda rows, column: self._copied(column, chosen[rows]))

    def share_out(self) -> None:
        """The files may be in any order. On disk, each column is written again in the order of the partitions."""
        for rows in self._tables:
            share = self._reaches.pop(rows).share()
            if self._spill.to_disk:
                columns = list(_arrays_of(self._cases, rows))
                ordered = in_threads(partial(self._spilled, share.rows), columns)
                self._ordered.update(zip(map(id, columns), ordered, strict=True))
                share = replace(share, rows=share.rows[:0].copy())
            self._shares[rows] = share

    def partition(self, number: int) -> Partition:
        """After `share_out`, and on any thread."""

        def its_part(rows: Rows, column: Integers) -> Integers:
            share = self._shares[rows]
            part = slice(*share.starts[number : number + 2])
            return self._ordered[id(column)][part].copy() if self._spill.to_disk else column.take(share.rows[part])

        made = self._partition(number, its_part)
        self._spill.free_memory()
        return made

    # ---- Which tables, and where

    def _is_cut(self, rows: Rows) -> bool:
        if self._time_of(rows):
            return True
        return FROM in rows.keys and rows.size >= LEAST_SPANNED_ROWS and len(self._standing_keys(rows)) <= 1

    def _time_of(self, rows: Rows) -> str | None:
        return next(iter(self._setting.keys.finest_first(self._times.intersection(rows.keys))), None)

    def _standing_keys(self, rows: Rows) -> list[str]:
        keys = self._setting.keys
        return keys.finest_first([key for key in rows.keys if keys.kind(key) == "standing"])

    def _refuse_unsuitable_keys(self) -> None:
        tables, keys = self._cases.tables, self._setting.keys
        if CASE in tables.axes:
            raise NotIndependent("the files hold separate cases")
        for key, axis in tables.axes.items():
            if keys.kind(key) == "time" and (not axis.dated or axis.has_blanks):
                raise NotIndependent(f"not every {key} has a date")
        if not all(map(self._time_of, _claims(self._cases))):
            raise NotIndependent("some results are for a longer time")
        for rows in self._tables:
            if INSTANT in rows.keys:
                raise NotIndependent("a profile's points are filed by period")
            self._refuse_own_calendar(rows)

    def _refuse_own_calendar(self, rows: Rows) -> None:
        """A table that puts its periods in other days is believed over the calendar, so the edges are not known."""
        stated = [key for key in rows.keys if self._setting.keys.kind(key) == "time"]
        for inner, outer in combinations(self._setting.keys.finest_first(stated), 2):
            if inner not in self._times:
                continue
            agrees = outer in NESTING.get(inner, ()) and np.array_equal(
                times.containing(self._calendar, outer, inner, rows.keys[inner]), rows.keys[outer]
            )
            if not agrees:
                raise NotIndependent(f"a table says which {outer} each {inner} is in, and not as the calendar does")

    def _windows(self) -> tuple[list[list[int]], dict[Rows, _Reach]]:
        """The Billing Periods of each partition, and those of each row."""
        step = self._calendar.step(self._container)
        limits = []
        for rows in self._tables:
            if (time := self._time_of(rows)) and rows.size:
                ends = int(rows.keys[time].min()), int(rows.keys[time].max())
                limits += [self._container_of(time, member) for member in ends]
            self._spill.free_memory()
        members = list(range(min(limits, default=0), max(limits, default=0) + 1, step))
        edges = [self._calendar.start(self._container, member) for member in members[1:]]
        positions = {rows: self._positions(rows, edges) for rows in self._tables}
        sizes, claimed = np.zeros(len(members), int), np.zeros(len(members), bool)
        for rows in filter(self._time_of, self._tables):
            counts = _counted(positions[rows][0], len(members))
            sizes += counts
            claimed |= (counts > 0) & (rows in _claims(self._cases))
        windows = _put_together(members, sizes, claimed)
        window_of = np.repeat(np.arange(len(windows), dtype=np.uint16), [len(window) for window in windows])
        return windows, {rows: _Reach(window_of, *its) for rows, its in positions.items()}

    def _container_of(self, time: str, member: int) -> int:
        return member if time == self._container else self._calendar.containing(self._container, time, member)

    def _positions(self, rows: Rows, edges: list[int]) -> tuple[Integers, Integers]:
        """The first and the last Billing Period that each row is in. The two at the ends reach to the end of time."""
        if time := self._time_of(rows):
            if time != "pricing_period":
                edges = [self._calendar.containing(time, "period", edge) for edge in edges]
            first = last = _edges_passed(rows.keys[time], edges)
        else:
            first = _edges_passed(rows.keys[FROM], edges)
            last = _edges_passed(rows.keys[TO], [edge + 1 for edge in edges])
        self._spill.free_memory()
        return first, last

    def _standing_members(self, rows: Rows) -> Iterator[Rows]:
        """What a cut table says of who exists, and of what is in what, holds in the weeks where it has no row too."""
        if not (standing := self._standing_keys(rows)):
            return
        if len(standing) == 1:
            column = rows.keys[standing[0]]
            by_block = long_columns.in_blocks(lambda block: index.Numbering(column[block]).values, rows.size)
            members = index.distinct(np.concatenate(by_block)).astype(column.dtype)
            named = Frame({standing[0]: members}, len(members))
        else:
            named = Frame(rows.keys, rows.size).distinct(standing)
        self._spill.free_memory()
        for inner, outer in combinations(standing, 2):
            lasting = named.distinct([inner, outer]).is_unique([inner])
            if not lasting or outer not in self._setting.keys.containers(inner):
                raise NotIndependent(f"a table by time gives one {inner} more than one {outer}")
        yield Rows(named.keys, named.size)

    # ---- One partition

    def _copied(self, column: Integers, rows: Integers) -> Integers:
        copy = column.take(rows)
        self._spill.free_memory()
        return copy

    def _spilled(self, rows: Integers, column: Integers) -> Integers:
        return self._spill.array(self._copied(column, rows))

    def _partition(self, number: int, its_part: _Part) -> Partition:
        cases, tables = self._cases, self._cases.tables
        parts = {rows: _rows_part(rows, its_part) for rows in self._tables}

        def role_part(role: Columns) -> Columns:
            return {symbol: _column_part(column, parts, its_part) for symbol, column in role.items()}

        tables = replace(
            tables,
            inputs=role_part(tables.inputs),
            openings=role_part(tables.openings),
            sets=role_part(tables.sets),
            ends=role_part(tables.ends),
            links=[*(parts.get(rows, rows) for rows in tables.links), *self._links],
            follows_another=number > 0,
        )
        expected, system, tolerances = map(role_part, (cases.expected, cases.system, cases.tolerances))
        events = {key for rows in self._tables for key in rows.keys if self._setting.keys.kind(key) == "event"}
        return Partition(
            self._window(number),
            Cases(tables, expected, system, tolerances, cases.columns, cases.notes),
            self._setting.days,
            frozenset(self._cut_inputs()),
            frozenset(events - {FROM, TO}),
        )

    def _window(self, number: int) -> Window:
        members = self._members[number]
        labels = dict.fromkeys(self._calendar.label(self._container, member) for member in (members[0], members[-1]))
        return Window(self._container, number, len(self), " to ".join(labels))

    def _cut_inputs(self) -> Iterator[str]:
        """By the names that binding gives their sources."""
        tables = self._cases.tables
        roles = [("", tables.inputs), ("", tables.ends), ("opening ", tables.openings), ("in ", tables.sets)]
        for prefix, role in roles:
            for symbol in role:
                if any(column.rows in self._tables for column in grains(role, symbol)):
                    yield prefix + symbol


def _columns(*roles: Mapping[str, Column]) -> list[Column]:
    return [column for role in roles for symbol in role for column in grains(role, symbol)]


def _claims(cases: Cases) -> list[Rows]:
    return [column.rows for column in _columns(cases.expected, cases.system)]


def _every_column(cases: Cases) -> list[Column]:
    return [*cases.tables.columns(), *_columns(cases.expected, cases.system, cases.tolerances)]


def _every_table(cases: Cases) -> list[Rows]:
    return list(dict.fromkeys([*(column.rows for column in _every_column(cases)), *cases.tables.links]))


def _arrays_of(cases: Cases, rows: Rows) -> Iterator[Integers]:
    arrays = [*rows.keys.values(), rows.place.numbers, rows.place.sheet_of_row]
    for column in _every_column(cases):
        if column.rows is rows:
            arrays += [column.values.numerators, column.values.gaps]
    return (array for array in arrays if array is not None)


def _rows_part(rows: Rows, its_part: _Part) -> Rows:
    keys = {key: its_part(rows, members) for key, members in rows.keys.items()}
    place = rows.place.changed(lambda column: its_part(rows, column))
    return Rows(keys, len(next(iter(keys.values()))), place)


def _column_part(column: Column, parts: Mapping[Rows, Rows], its_part: _Part) -> Column:
    column = replace(column, others=tuple(_column_part(other, parts, its_part) for other in column.others))
    if column.rows not in parts:
        return column
    values = column.values
    gaps = None if values.gaps is None else its_part(column.rows, values.gaps)
    part = Vector(its_part(column.rows, values.numerators), values.denominators, gaps)
    return replace(column, rows=parts[column.rows], values=part)


def _edges_passed(members: Integers, edges: Sequence[int]) -> Integers:
    """For each member, how many of the edges are at or before it."""
    ordered = np.array(edges, members.dtype)

    def passed(some: Integers) -> Integers:
        return np.searchsorted(ordered, some, side="right").astype(np.uint16)

    return long_columns.row_by_row(passed, members)


def _counted(positions: Integers, count: int) -> Integers:
    by_block = long_columns.in_blocks(lambda block: np.bincount(positions[block], minlength=count), len(positions))
    counts: Integers = np.sum(by_block, axis=0)
    return counts


def _put_together(members: list[int], sizes: Integers, claimed: Integers) -> list[list[int]]:
    """Neighbours are joined until each window has enough rows, and something to check."""
    windows: list[list[int]] = [[]]
    rows, has_claims = 0, False
    for member, size, is_claimed in zip(members, sizes.tolist(), claimed.tolist(), strict=True):
        windows[-1].append(member)
        rows, has_claims = rows + size, has_claims or is_claimed
        if rows >= partition.LEAST_ROWS and has_claims:
            windows.append([])
            rows, has_claims = 0, False
    if len(windows) > 1:
        left_over = windows.pop()
        windows[-1] += left_over
    return windows
