"""The calendar, a column at a time."""

from collections.abc import Callable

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
    days_and_neighbours = distinct(np.concatenate([days - 1, days, days + 1]))
    starts = {calendar.first_period(day) for day in days_and_neighbours.tolist()}
    years = {calendar.local(start).year for start in starts}
    changes = sorted(starts | {calendar.start("capacity_year", year) for year in years})
    containers = np.array([calendar.containing(container, "period", change) for change in changes], np.int32)
    return containers[np.searchsorted(changes, periods, side="right") - 1]
