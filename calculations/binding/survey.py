"""What a check's tables say of their keys: which separate scenarios, what members each has, and what contains what.

From a table of units with their sites, and one of sites with their participants, `members("unit")` is every unit that
either names, and `relation("unit", "participant")` pairs each unit with its site's participant.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from calculations.code.calendar import NESTING
from calculations.code.keys import CASE, FROM, INSTANT, SPAN, TO, Keys
from calculations.engine import times
from calculations.engine.frames import Frame, alike, join, matches, runs, stack
from calculations.engine.tables import BLANK, Rows, Tables

T = TypeVar("T")
Relation = Sequence[Frame]
"""Tables of pairs. Each may also have scenario keys, and a time or a `from` and `to` for which its rows hold."""


class Survey:
    def __init__(self, tables: Tables, keys: Keys, claims: Collection[Rows], mentioned: Collection[str]) -> None:
        """`claims` are the tables of expected and system values. `mentioned` are the keys that formulas use."""
        self.tables, self.keys, self.mentioned = tables, keys, mentioned
        self._frames: dict[Rows, Frame] = {}
        self.inputs = list(dict.fromkeys(self.frame(column.rows) for column in tables.columns()))
        self.claims = list(dict.fromkeys(map(self.frame, claims)))
        self.frames = list(dict.fromkeys([*self.inputs, *map(self.frame, tables.links), *self.claims]))
        self._members: dict[str, Relation] = {}
        self._relations: dict[tuple[str, str], Relation] = {}
        self._answers: dict[Hashable, Any] = {}
        self.scenarios = self._scenarios()

    def once(self, question: Hashable, work_out: Callable[[], T]) -> T:
        """An answer that rests on the tables alone. It is kept, so that rival plans need not work it out again."""
        if question not in self._answers:
            self._answers[question] = work_out()
        answer: T = self._answers[question]
        return answer

    def frame(self, rows: Rows) -> Frame:
        if rows not in self._frames:
            self._frames[rows] = Frame(rows.keys, rows.size, unique=True)
        return self._frames[rows]

    def has(self, key: str) -> bool:
        """A key that no table has, and that the calendar cannot derive, has a single member and needs no binding."""
        return key in self.tables.axes or self.tables.is_dated(key)

    def members(self, key: str) -> Relation:
        """Every one that any table names, and the times that contain those."""
        if key not in self._members:
            named = [self._narrowed(frame, [key]) for frame in self.frames if key in frame.keys]
            for inner in self.tables.axes:
                if self.by_calendar(inner, key):
                    named += [self._with_container(frame, inner, key) for frame in self.members(inner)]
            self._members[key] = _merged(self._narrowed(frame, [key]) for frame in named)
        return self._members[key]

    def has_several(self, key: str) -> bool:
        """Whether any scenario has more than one member of it."""
        return not all(members.is_unique(set(members.keys) - {key}) for members in self.members(key))

    def by_calendar(self, inner: str, outer: str) -> bool:
        """Whether the calendar alone says which `outer` each `inner` is in. A table that states it comes first."""
        if outer not in NESTING.get(inner, ()) or not (self.tables.is_dated(inner) and self.tables.is_dated(outer)):
            return False
        between = [key for key in (inner, *NESTING[inner]) if key == outer or outer in NESTING.get(key, ())]
        return not any(len(set(between) & frame.keys.keys()) > 1 for frame in self.frames)

    def relation(self, inner: str, outer: str) -> Relation:
        """Empty if nothing relates them. Where no table does directly, relations chain from member to container."""
        if (inner, outer) not in self._relations:
            self._relations[inner, outer] = self._direct_or_chained(inner, outer)
        return self._relations[inner, outer]

    def containers_named(self, inner: str, outer: str) -> Relation:
        """Every `outer` in the tables that relate the two, whether or not it has an `inner` at any one time."""
        if stated := self._direct(inner, outer):
            return [self._narrowed(table, [outer]) for table in stated]
        named: list[Frame] = []
        for middle in self.keys.containers(inner):
            if outer in self.keys.containers(middle) and self._direct(inner, middle):
                named += self.containers_named(middle, outer)
        return named

    def with_key(self, frame: Frame, key: str) -> Frame:
        """Each row with every member of another key that it can have: its container, or else any member."""
        inner = next((own for own in self.keys.finest_first(frame.keys) if self.contains(key, own)), None)
        tables = self.relation(inner, key) if inner else self.members(key)
        keys = [*frame.keys, key]
        if not tables:
            return Frame(dict.fromkeys(keys, np.zeros(0, int)), 0)
        wider = [self.joined(frame, table).only(keys) for table in tables]
        return self.without_blanks(stack(wider).distinct(keys), [key])

    def widened(self, frame: Frame, key: str) -> Frame:
        """`with_key`, worked out once."""
        if ("widened", key) not in frame.remembered:
            frame.remembered["widened", key] = self.with_key(frame, key)
        wider: Frame = frame.remembered["widened", key]
        return wider

    def spans(self, key: str) -> Relation:
        """The members of a dated time, each with its `from` and `to`."""
        calendar = self.tables.calendar
        tables = []
        for members in self.members(key):
            start, end = times.span(calendar, key, members[key])
            tables.append(members.with_keys({FROM: start, TO: end}))
        return tables

    def contains(self, outer: str, inner: str) -> bool:
        return outer in self.keys.containers(inner) and bool(self.relation(inner, outer))

    def joined(self, left: Frame, right: Frame) -> Frame:
        """On their shared keys, and where `right` has a `from` and `to`, at the times for which its rows hold."""
        if FROM not in right.keys:
            return join(left, right)
        shared = [key for key in right.keys if key in left.keys and key not in SPAN]
        ours, theirs = matches(left, right, alike(shared))
        pairs = left.take(ours).beside(right.take(theirs))
        if FROM in left.keys:
            start, end = left[FROM][ours], left[TO][ours]
            pairs = pairs.with_keys({FROM: np.maximum(start, pairs[FROM]), TO: np.minimum(end, pairs[TO])})
            return pairs.where(pairs[FROM] < pairs[TO])
        if time := self.finest_time(key for key in left.keys if self.tables.is_dated(key)):
            start, end = times.span(self.tables.calendar, time, pairs[time])
            overlapping = pairs.where((pairs[FROM] < end) & (pairs[TO] > start))
            return overlapping.only(key for key in pairs.keys if key not in SPAN)
        return pairs

    def finest_time(self, keys: Iterable[str]) -> str | None:
        time_keys = [key for key in keys if self.keys.kind(key) == "time"]
        return next(iter(self.keys.finest_first(time_keys)), None)

    def without_blanks(self, frame: Frame, keys: Iterable[str]) -> Frame:
        for key in keys:
            if self.tables.may_be_blank(key) and key in frame.keys:
                frame = frame.where(frame[key] != BLANK)
        return frame

    def _narrowed(self, frame: Frame, keys: Collection[str]) -> Frame:
        """Its distinct rows by these keys, with the scenarios kept apart."""
        return frame.distinct({*keys, *(key for key in self.scenarios if key in frame.keys)})

    def _with_container(self, frame: Frame, inner: str, outer: str) -> Frame:
        return frame.with_keys({outer: times.containing(self.tables.calendar, outer, inner, frame[inner])})

    def _direct_or_chained(self, inner: str, outer: str) -> Relation:
        """Cases are independent: one may give each unit's participant, and another only each site's."""
        direct = _merged(self._direct(inner, outer))
        if not direct:
            return self._chained(inner, outer)
        if self.keys.kind(inner) != "standing" or not all(CASE in table.keys for table in direct):
            return direct
        settled = np.concatenate([table[CASE] for table in direct])
        chained = (table for table in self._chained(inner, outer) if CASE in table.keys)
        others = (table.where(~np.isin(table[CASE], settled)) for table in chained)
        return _merged([*direct, *(table for table in others if table.size)])

    def _direct(self, inner: str, outer: str) -> list[Frame]:
        stated = [frame for frame in self.frames if inner in frame.keys and outer in frame.keys]
        if self.keys.kind(inner) == "time" and outer not in self.keys.containers(inner):
            # Rows by day that name their week and their month do not put a week in a month.
            stated = [frame for frame in stated if self.finest_time(frame.keys) in (inner, outer)]
        pairs: list[Frame] = []
        for frame in stated:
            pairs += self._pairs(frame, inner, outer)
        dated = outer in NESTING.get(inner, ()) and self.tables.is_dated(inner) and self.tables.is_dated(outer)
        if not dated or not (stated or self.by_calendar(inner, outer) or outer == NESTING[inner][0]):
            return pairs
        # The calendar places the times that no table does.
        every_member = self._every_pricing_period() if inner == "pricing_period" else self.members(inner)
        for unplaced in every_member:
            for table in pairs:
                unplaced = not_in(unplaced, table)
            pairs.append(self._with_container(unplaced, inner, outer))
        return pairs

    def _every_pricing_period(self) -> Relation:
        """A period needs all six, whether or not a table names them."""
        calendar, tables = self.tables.calendar, []
        for periods in self.members("period"):
            each_has = np.full(periods.size, calendar.settlement_minutes // calendar.pricing_minutes)
            owners, turns = runs(np.zeros(periods.size, int), each_has)
            starts = periods["period"][owners] + turns * calendar.pricing_minutes
            scenarios = periods.only(key for key in periods.keys if key != "period").take(owners)
            tables.append(scenarios.with_keys({"pricing_period": starts}))
        return tables

    def _pairs(self, frame: Frame, inner: str, outer: str) -> list[Frame]:
        pairs = self._narrowed(frame, [inner, outer, *(key for key in SPAN if key in frame.keys)])
        time = self.finest_time(frame.keys)
        lasting = [key for key in pairs.keys if key != outer]
        if not time or time in pairs.keys or self.keys.kind(inner) != "standing" or pairs.is_unique(lasting):
            return [pairs]
        # The meter rows themselves say when a unit changed hands. At a time for which it has no row, it may
        # be either's.
        timed = self._narrowed(frame, [*pairs.keys, time])
        at_all_times = []
        for members in self.members(time):
            if set(members.keys) <= set(timed.keys):
                at_all_times.append(join(pairs, members).only(timed.keys))
        always = stack(at_all_times)
        has_no_row = always.groups_in(timed, alike([*lasting, time])) < 0
        return [timed, always.where(has_no_row)]

    def _chained(self, inner: str, outer: str) -> Relation:
        """By way of a key between them: from unit to site, and from site to participant."""
        is_event = self.keys.kind(inner) == "event"
        middles = self.keys.finest_first(self.keys.columns) if is_event else self.keys.containers(inner)
        for middle in middles:
            if outer not in self.keys.containers(middle):
                continue
            below = _merged(self._direct(inner, middle))
            if below and (above := self.relation(middle, outer)):
                return _merged(self._through(middle, outer, below, above))
        return []

    def _through(self, middle: str, outer: str, below: Relation, above: Relation) -> Iterable[Frame]:
        for lower in below:
            for upper in above:
                pairs = self.joined(lower, upper)
                yield pairs.distinct([key for key in pairs.keys if key != middle])
            # A unit that is on no site is in no participant by that road. It is not one that the tables forgot.
            if (nowhere := lower.where(lower[middle] == BLANK)).size:
                none = np.full(nowhere.size, BLANK)
                yield nowhere.only(key for key in nowhere.keys if key != middle).with_keys({outer: none})

    def _scenarios(self) -> frozenset[str]:
        """`case`, and each key that no formula mentions but that a table of inputs needs to tell its rows apart."""
        self.scenarios = frozenset({CASE} & self.tables.axes.keys())
        unmentioned = [key for key in self.tables.axes if key not in (*self.mentioned, CASE, INSTANT, *SPAN)]
        needed = set()
        for frame in self.inputs:
            kept = set(frame.keys)
            for key in reversed(self.keys.finest_first([key for key in unmentioned if key in frame.keys])):
                if frame.is_unique(kept - {key}) and not self._is_for_one_of_several(frame, key, kept):
                    kept.remove(key)
                elif not self._follows_from_a_subscript(key):
                    needed.add(key)
        # Formulas with no time subscript can read a table with `from` and `to` only at each time in turn.
        has_spans = any(FROM in frame.keys for frame in self.inputs)
        if has_spans and not self.finest_time(self.mentioned) and (time := self.finest_time(unmentioned)):
            needed.add(time)
        # These were worked out before all the scenario keys were known.
        self._members, self._relations = {}, {}
        return self.scenarios | needed

    def _is_for_one_of_several(self, frame: Frame, key: str, kept: set[str]) -> bool:
        """A table of one unit's factors says nothing of another unit that other inputs name."""
        alone = frame.index([key]).count == 1 and not any(key in self.keys.containers(other) for other in kept)
        others = (other for other in self.inputs if key in other.keys and other.size)
        return alone and any((other[key] != frame[key][0]).any() for other in others)

    def _follows_from_a_subscript(self, key: str) -> bool:
        """Prices by month need no scenarios where the formulas' periods say which month is meant."""
        for inner in self.mentioned:
            if self.has(inner) and self.contains(key, inner):
                return all(table.is_unique(set(table.keys) - {key}) for table in self.relation(inner, key))
        return False

    @cached_property
    def latest_times(self) -> list[tuple[str, Frame]]:
        """Each table's finest dated time, with the members of it that each scenario has."""
        dated = []
        for frame in self.frames:
            if time := self.finest_time(filter(self.tables.is_dated, frame.keys)):
                dated.append((time, self._narrowed(frame, [time])))
        # A table of limits by Capacity Year does not date a case that has days.
        finest = self.finest_time(time for time, _ in dated)
        return [(time, members) for time, members in dated if time == finest]


def not_in(frame: Frame, table: Frame) -> Frame:
    """The rows of the frame that match no row of the table, on the keys that they share."""
    shared = table.keys.keys() & frame.keys.keys()
    return frame.where(frame.groups_in(table, alike(shared)) < 0)


def _merged(frames: Iterable[Frame]) -> list[Frame]:
    """One table for each set of columns."""
    by_keys: dict[frozenset[str], list[Frame]] = defaultdict(list)
    for frame in frames:
        by_keys[frozenset(frame.keys)].append(frame)
    return [parts[0] if len(parts) == 1 else stack(parts).distinct(keys) for keys, parts in by_keys.items()]
