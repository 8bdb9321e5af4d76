"""A date or a time as the value of an input, turned into a number that a formula can add to and compare."""

import re
from datetime import date, datetime, time, timedelta

from calculations.cases.cells.coded import UnreadableCell
from calculations.cases.cells.numbers import Scaled
from calculations.cases.cells.times import SERIALS, as_date, read_moment
from calculations.cases.formats.sheet import Cell, quoted, text_of
from calculations.code import working_days
from calculations.code.calendar import Calendar

KINDS = ("date", "workday", "worktime")
_EXCEL_DAY_ZERO = datetime(1899, 12, 30)
_SECONDS = re.compile(r"(\d:\d\d):(\d\d)(?:[.,]\d+)?")
_PLAIN_NUMBER = re.compile(r"-?\d{1,7}(?:[.,]\d+)?")
_END_OF_THE_DAY = 24_00_00


def read_dated(cell: Cell, kind: str, calendar: Calendar) -> Scaled | None:
    """A `date` is Excel's number for it, and a `workday` is its number among Working Days.

    A `worktime` adds the clock as decimals: 17:30 on Working Day 900 is 900.1730. A time on any other day is the end of
    the Working Day before, so the next Working Day is still the first one after it.
    """
    if kind == "date" and _PLAIN_NUMBER.fullmatch(text_of(cell)):
        return None
    moment = _moment(cell, calendar, needs_clock=kind == "worktime")
    if kind == "date":
        return (moment - _EXCEL_DAY_ZERO).days, 0
    try:
        number, is_working = working_days.count(moment.date(), calendar.holidays)
    except working_days.NotInTheCalendar as lack:
        raise UnreadableCell(str(lack), "Ask the Secretariat to mend the parameter Non-Working Days.") from None
    if kind == "workday":
        return number, 0
    return number * 10**6 + (int(f"{moment:%H%M%S}") if is_working else _END_OF_THE_DAY), 6


def _moment(cell: Cell, calendar: Calendar, needs_clock: bool) -> datetime:
    """In local time, with its seconds: a log has them, and one second after a deadline is late."""
    text = text_of(cell)
    moment: datetime | time | int
    if isinstance(cell, datetime):
        moment = (cell + timedelta(microseconds=500_000)).replace(microsecond=0)
    elif re.fullmatch(r"\d{5}\.\d+", text) and int(text[:5]) in SERIALS:
        moment = _EXCEL_DAY_ZERO + timedelta(seconds=round(float(text) * 86_400))
    elif seconds := _SECONDS.search(text):
        moment = read_moment(_SECONDS.sub(r"\1", text))
        moment = moment + timedelta(seconds=int(seconds[2])) if isinstance(moment, datetime) else moment
    else:
        moment = read_moment(cell)
    if isinstance(moment, time):
        raise UnreadableCell(f"{quoted(cell)} has no date.", "Write it as 2024-02-03 10:30.")
    moment = (as_date(moment) or moment) if isinstance(moment, int) else moment
    if isinstance(moment, int):
        raise UnreadableCell(f"{quoted(cell)} is not a date.", "Write it as 2024-02-03 10:30.")
    # A workbook cannot tell a bare date from midnight, and midnight would meet every deadline of that day.
    if needs_clock and moment.time() == time() and (isinstance(cell, date) or ":" not in text):
        raise UnreadableCell(f"{quoted(cell)} has no time of day.", "Write it as 2024-02-03 10:30.")
    return moment.astimezone(calendar.zone).replace(tzinfo=None) if moment.tzinfo else moment
