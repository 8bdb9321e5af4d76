"""The calendar, a column at a time."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from calculations.code.calendar import PERIODS, Calendar
from calculations.engine.index import Index, distinct
from calculations.engine.tables import UNKNOWN
from calculations.engine.vector import Integers

_MINUTES_IN_A_DAY = 1440


def containing(calendar: Calendar, container: str, key: str, members: Integers) -> Integers:
    """The day of each period, say."""
    if container == "period":
        return np.where(members == UNKNOWN, UNKNOWN, members - members % calendar.settlement_minutes)
    if key in PERIODS:
        return _by_distinct(members, lambda periods: _of_periods(calendar, container, periods))
    return _by_distinct(members, lambda times: [calendar.containing(container, key, time) for time in times.tolist()])


def span(calendar: Calendar, key: str, members: Integers) -> tuple[Integers, Integers]:
    """The first minute inside each member, and the first outside."""
    if key in PERIODS:
        return members, members + calendar.step(key)

    def starts(later: int) -> Integers:
        return _by_distinct(members, lambda times: [calendar.start(key, time + later) for time in times.tolist()])

    return starts(0), starts(calendar.step(key))


def _by_distinct(members: Integers, work: Callable[[Integers], Integers | list[int]]) -> Integers:
    """Many units share each time, so the calendar is asked about each time once."""
    index = Index([members], len(members))
    times = members[index.first]
    known = times != UNKNOWN
    answers = np.full(len(times), UNKNOWN, np.int32)
    if known.any():
        answers[known] = work(times[known])
    return answers[index.group]


def _of_periods(calendar: Calendar, container: str, periods: Integers) -> Integers:
    """A container can begin only with a day or with a Capacity Year, so the calendar is asked about just those."""
    days = distinct(periods // _MINUTES_IN_A_DAY)
    changes, containers = _changes(calendar, container, tuple(days.tolist()))
    return containers[np.searchsorted(changes, periods, side="right") - 1]


@lru_cache(maxsize=16)
def _changes(calendar: Calendar, container: str, days: tuple[int, ...]) -> tuple[Integers, Integers]:
    """The minutes around these days at which a container could begin, and the one that each is in."""
    starts = {calendar.first_period(day) for day in {day + offset for day in days for offset in (-1, 0, 1)}}
    years = {calendar.local(start).year for start in starts}
    changes = sorted(starts | {calendar.start("capacity_year", year) for year in years})
    containers = [calendar.containing(container, "period", change) for change in changes]
    return np.array(changes), np.array(containers, np.int32)
