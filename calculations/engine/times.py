"""The calendar, a column at a time."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from calculations.code.calendar import Calendar
from calculations.code.keys import PRICING_PERIOD, key_of
from calculations.engine.tables import UNKNOWN, Tables
from calculations.engine.vector import Integers, Mask

_MINUTES_IN_A_DAY = 1440
_TABLE_STEP = 16 * _MINUTES_IN_A_DAY
_LONGEST_TABLE = 1200


def step(tables: Tables, letter: str) -> int:
    """How far apart two neighbouring values of a subscript are."""
    key = key_of(letter)
    if not tables.is_dated(key):
        return 1
    if key == "period":
        return tables.calendar.pricing_minutes if letter == PRICING_PERIOD else tables.calendar.settlement_minutes
    return 7 if key == "billing_period" else 1


def containing(calendar: Calendar, container: str, key: str, values: Integers) -> Integers:
    if not len(values):
        return values
    low, high = int(values.min()), int(values.max())
    if low == UNKNOWN:
        found = np.full(len(values), UNKNOWN)
        found[values != UNKNOWN] = containing(calendar, container, key, values[values != UNKNOWN])
        return found
    if key == "period" and high - low < _LONGEST_TABLE * _MINUTES_IN_A_DAY:
        return _by_minute(calendar, container, low // _TABLE_STEP, high // _TABLE_STEP)[
            values - low + low % _TABLE_STEP
        ]
    distinct, position = np.unique(values, return_inverse=True)
    if key != "period":
        return np.array([calendar.containing(container, key, value) for value in distinct.tolist()])[position]
    return _of_periods(calendar, container, distinct, np.unique(distinct // _MINUTES_IN_A_DAY).tolist())[position]


def ends_container(calendar: Calendar, container: str, key: str, values: Integers, step: int) -> Mask:
    following = np.where(values == UNKNOWN, UNKNOWN, values + step)
    ends: Mask = containing(calendar, container, key, values) != containing(calendar, container, key, following)
    return ends


@lru_cache(maxsize=8)
def _by_minute(calendar: Calendar, container: str, first: int, last: int) -> Integers:
    """For every minute of these stretches of time. Many units share each period, and many batches each stretch."""
    start, end = first * _TABLE_STEP, (last + 1) * _TABLE_STEP
    days = range(start // _MINUTES_IN_A_DAY, end // _MINUTES_IN_A_DAY)
    return _of_periods(calendar, container, np.arange(start, end), days)


def _of_periods(calendar: Calendar, container: str, periods: Integers, days: Iterable[int]) -> Integers:
    """A container can begin only with a day or with a Capacity Year, so the calendar is asked about just those."""
    starts = {calendar.first_period(day) for day in {each + shift for each in days for shift in (-1, 0, 1)}}
    for year in {calendar.local(start).year for start in starts}:
        starts.add(int(calendar.year_start.replace(year=year, tzinfo=calendar.zone).timestamp()) // 60)
    changes = sorted(starts)
    containers = np.array([calendar.containing(container, "period", each) for each in changes], np.int32)
    return containers[np.searchsorted(changes, periods, side="right") - 1]
