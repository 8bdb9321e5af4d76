"""Working Days: Monday to Friday, but for the holidays that the register lists year by year."""

from bisect import bisect_right
from datetime import date
from functools import lru_cache

from calculations.code.entries import Parameter

HOLIDAYS = "non_working_day"
"""The symbol of the parameter that lists them."""
_A_MONDAY = date(2018, 1, 1)


class NotInTheCalendar(Exception):
    """Its message is the cause."""


def count(day: date, holidays: Parameter | None) -> tuple[int, bool]:
    """The number of the last Working Day on or before this day, and whether that is the day itself.

    Only the difference between two numbers means anything. Friday and the Monday after it differ by 1.
    """
    if not (holidays and holidays.on(day)):
        raise NotInTheCalendar(f"The register does not list the non-Working Days of {day.year}.")
    days_off = _weekdays_in(holidays)
    weeks, weekday = divmod((day - _A_MONDAY).days, 7)
    weekdays_so_far = 5 * weeks + min(weekday + 1, 5)
    holidays_so_far = bisect_right(days_off, day)
    return weekdays_so_far - holidays_so_far, weekday < 5 and day not in days_off


@lru_cache(maxsize=8)
def _weekdays_in(holidays: Parameter) -> list[date]:
    days = set()
    for value in holidays.values:
        for typed, *_ in value.rows:
            try:
                day = date.fromisoformat(typed.strip())
            except ValueError:
                cause = f'The register\'s non-Working Day "{typed}" is not written as 2026-12-25.'
                raise NotInTheCalendar(cause) from None
            # A later list for the same year replaces this one.
            if day.weekday() < 5 and holidays.on(day) == value:
                days.add(day)
    return sorted(days)
