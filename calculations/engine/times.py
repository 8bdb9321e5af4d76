"""The calendar, a column at a time."""

from collections.abc import Callable
from datetime import datetime

import numpy as np

from calculations.code.calendar import Calendar
from calculations.code.keys import PRICING_PERIOD, key_of
from calculations.engine.tables import UNKNOWN, Tables
from calculations.engine.vector import Integers, Mask

_MINUTES_IN_A_DAY = 1440


def step(tables: Tables, letter: str) -> int:
    """How far apart two neighbouring values of a subscript are."""
    key = key_of(letter)
    if not tables.is_dated(key):
        return 1
    if key == "period":
        return tables.calendar.pricing_minutes if letter == PRICING_PERIOD else tables.calendar.settlement_minutes
    return 7 if key == "billing_period" else 1


def containing(calendar: Calendar, container: str, key: str, values: Integers) -> Integers:
    known = values != UNKNOWN
    if not known.all():
        found = np.full(len(values), UNKNOWN)
        found[known] = containing(calendar, container, key, values[known])
        return found
    if not len(values):
        return values
    changes = _changes(calendar, key, values)
    containers = np.array([calendar.containing(container, key, int(value)) for value in changes])
    return _through_table(values, lambda each: containers[np.searchsorted(changes, each, side="right") - 1])


def ends_container(calendar: Calendar, container: str, key: str, values: Integers, step: int) -> Mask:
    def ends(each: Integers) -> Mask:
        following = np.where(each == UNKNOWN, UNKNOWN, each + step)
        differs: Mask = containing(calendar, container, key, each) != containing(calendar, container, key, following)
        return differs

    return _through_table(values, ends)


def _changes(calendar: Calendar, key: str, values: Integers) -> Integers:
    """Ascending values that include every one at which a container can begin, from before the lowest of `values`."""
    if key != "period":
        return np.unique(values)
    first, last = int(values.min()) // _MINUTES_IN_A_DAY, int(values.max()) // _MINUTES_IN_A_DAY
    days = range(first, last + 1) if last - first < 1000 else np.unique(values // _MINUTES_IN_A_DAY).tolist()
    starts = {calendar.first_period(day) for day in {each + shift for each in days for shift in (-1, 0, 1)}}
    for year in {calendar.local(start).year for start in starts}:
        begins: datetime = calendar.year_start.replace(year=year, tzinfo=calendar.zone)
        starts.add(int(begins.timestamp()) // 60)
    return np.array(sorted(starts))


def _through_table(values: Integers, function: Callable[[Integers], Integers]) -> Integers:
    """Many units share each period, so it is quicker to work out every period in the span once."""
    low, high = (int(values.min()), int(values.max())) if len(values) else (0, 0)
    if high - low >= len(values):
        return function(values)
    return function(np.arange(low, high + 1))[values - low]
