"""Coordinates and lookups, for every row of a frame at once.

For a frame of units and periods, the coordinate "the day containing the period" gives a column of days, and a lookup in
the table of trades gives each row paired with every trade of its unit that covers its period.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Protocol, assert_never

import numpy as np

from calculations.code.calendar import PERIODS
from calculations.code.keys import FROM, SPAN, TO
from calculations.engine import times
from calculations.engine.frames import Frame, count_matches, matches, positions, runs
from calculations.engine.index import Index
from calculations.engine.plan import ERA, Containing, Coordinate, Expression, Lookup, Only, Plan, Ranking, Time
from calculations.engine.tables import BLANK, UNKNOWN
from calculations.engine.vector import Integers, Mask, Vector
from calculations.faults import Fault, Refusal


class Calculator(Protocol):
    """What the parts of an evaluation ask of the whole."""

    plan: Plan

    def value(self, node: Expression, frame: Frame) -> Vector: ...
    def ranked(self, ranking: Ranking) -> Frame: ...


class Locator:
    def __init__(self, plan: Plan, ranked: Callable[[Ranking], Frame]) -> None:
        self.plan, self.tables = plan, plan.tables
        self._ranked = ranked

    def members(self, coordinate: Coordinate, frame: Frame) -> Integers:
        """Afterwards, `frame[coordinate]` has them too."""
        if coordinate not in frame.keys and coordinate not in frame.remembered:
            match coordinate:
                case str():
                    raise KeyError(coordinate)
                case Containing():
                    self.members(coordinate.time.at, frame)
                    question = coordinate, self.plan.era_starts
                    work_out = partial(self._containing, coordinate, frame)
                    frame.remembered[coordinate] = frame.once(question, [coordinate.time.at], work_out)
                case Only():
                    frame.remembered[coordinate] = self._only(coordinate, frame)
                case _:
                    assert_never(coordinate)
        return frame[coordinate]

    def locate(self, coordinates: Iterable[Coordinate], frame: Frame) -> None:
        for coordinate in coordinates:
            self.members(coordinate, frame)

    def unknown(self, coordinates: Iterable[Coordinate], frame: Frame) -> Mask:
        """The rows where a relation gives no member."""
        unknown = np.zeros(frame.size, bool)
        for coordinate in coordinates:
            if not isinstance(coordinate, str):
                unknown |= self.members(coordinate, frame) == UNKNOWN
        return unknown

    def table(self, lookup: Lookup) -> Frame:
        return lookup.table if isinstance(lookup.table, Frame) else self._ranked(lookup.table)

    def span(self, when: Time, frame: Frame) -> tuple[Integers, Integers]:
        return times.span(self.tables.calendar, when.key, self.members(when.at, frame))

    def pairs(self, lookup: Lookup, frame: Frame, table: Frame | None = None) -> tuple[Integers, Integers]:
        """Every row of the frame with every row of the table that fits it, in the order of the frame."""
        table = table or self.table(lookup)
        self.locate(lookup.needs, frame)
        if not lookup.when or FROM not in table.keys:
            return matches(frame, table, lookup.given)
        # Pairing by keys first, and then sifting by time, is quickest unless it makes far more pairs than it keeps.
        if count_matches(frame, table, lookup.given).sum() > 4 * (frame.size + table.size):
            return self._pairs_by_time(lookup, lookup.when, frame, table)
        ours, theirs = matches(frame, table, lookup.given)
        start, end = self.span(lookup.when, frame)
        overlapping = (table[FROM][theirs] < end[ours]) & (table[TO][theirs] > start[ours])
        return ours[overlapping], theirs[overlapping]

    def related(self, key: str, lookups: Sequence[Lookup], frame: Frame) -> tuple[Integers, Frame]:
        """Each row's members, once each: the row that each belongs to, and a frame with them under `key`."""
        row_parts: list[Integers] = [np.zeros(0, int)]
        member_parts: list[Integers] = [np.zeros(0, np.int32)]
        for lookup in lookups:
            whole = self.table(lookup)
            columns = {key, *(column for column, _ in lookup.given)}
            spanned = lookup.when is not None and FROM in whole.keys
            repeats = spanned and not whole.is_unique(columns)
            if repeats:
                table = whole.distinct([*columns, *SPAN])
            elif spanned:
                table = whole.only([*columns, *SPAN])
            else:
                table = whole.distinct([*columns])
            ours, theirs = self.pairs(lookup, frame, table)
            if len(lookups) == 1 and not repeats:
                # The given columns come from the table too, which lets its values be read with no second join.
                names = {coordinate: column for column, coordinate in lookup.given}
                return ours, table.named({**names, (key,): key}).take(theirs)
            row_parts.append(ours)
            member_parts.append(table[key][theirs])
        ours, members = np.concatenate(row_parts), np.concatenate(member_parts)
        first = Index([ours, members], len(ours)).first
        return ours[first], Frame({(key,): members[first]}, len(first))

    def _pairs_by_time(self, lookup: Lookup, when: Time, frame: Frame, table: Frame) -> tuple[Integers, Integers]:
        """A unit has thousands of trades, so each is first spread over the few periods that it covers."""
        moments = np.sort(frame[when.at][frame.index([when.at]).first])
        starts, ends = times.span(self.tables.calendar, when.key, moments)
        first = np.searchsorted(ends, table[FROM], side="right")
        rows, covered = runs(first, np.maximum(np.searchsorted(starts, table[TO]) - first, 0))
        keys = {column: table[column][rows] for column, _ in lookup.given}
        spread = Frame({**keys, FROM: moments[covered]}, len(rows))
        ours, theirs = matches(frame, spread, [*lookup.given, (FROM, when.at)])
        return ours, rows[theirs]

    def _containing(self, coordinate: Containing, frame: Frame) -> Integers:
        calendar, time = self.tables.calendar, coordinate.time
        members = self.members(time.at, frame)
        if coordinate.key != ERA:
            return times.containing(calendar, coordinate.key, time.key, members)
        # A result that spans days takes the text of its last day.
        last_minute = members if time.key in PERIODS else self.span(time, frame)[1] - 1
        starts = [calendar.first_period(day) for day in self.plan.era_starts]
        return np.maximum(np.searchsorted(starts, last_minute, side="right"), 1).astype(np.int32)

    def _only(self, coordinate: Only, frame: Frame) -> Integers:
        needs = frozenset().union(*(lookup.needs for lookup in coordinate.lookups))
        self.locate(needs, frame)
        if len(coordinate.lookups) == 1 and not (lookup := coordinate.lookups[0]).when:
            table = self.table(lookup)
            if table.size and table.is_unique([column for column, _ in lookup.given]):
                rows = positions(frame.rows_in(table, lookup.given), frame.size)
                members = table[coordinate.key][rows]
                return np.where((rows < 0) | (members == BLANK), UNKNOWN, members)
        outer, group = frame.grouped(needs)
        ours, related = self.related(coordinate.key, coordinate.lookups, outer)
        members = related[coordinate.key,]
        not_blank = members != BLANK
        ours, members = ours[not_blank], members[not_blank]
        if len(repeats := np.flatnonzero(ours[1:] == ours[:-1])):
            two = members[repeats[0] : repeats[0] + 2].tolist()
            labels = " and ".join(self.tables.label(coordinate.key, member) for member in two)
            several = coordinate.several
            raise Refusal(Fault(several.cause.replace("{}", labels), several.mend, several.place))
        only = np.full(outer.size, UNKNOWN, np.result_type(members, np.int32))
        only[ours] = members
        return only if group is None else only[group]
