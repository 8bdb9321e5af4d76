"""Reads a table's periods: their starts or ends in any zone, or a day with a time or a number.

`03/02/2024 10:30`, the day `03/02/2024` with period `22`, and `03/02/2024 11:00` under "Period ending" all become the
same number: the minutes from 1970 to the period's start, in UTC.
"""

from datetime import datetime, time, timedelta, tzinfo
from functools import partial

from calculations.cases import clocks, endings
from calculations.cases.cells import times
from calculations.cases.cells.coded import Coded, UnreadableCell
from calculations.cases.findings import Findings, row_list
from calculations.cases.headers import clock_words
from calculations.cases.headers.meaning import Meaning, Role
from calculations.cases.interface import ColumnVocabulary
from calculations.cases.table import CaseTable, Form, Key, Unusable
from calculations.code.calendar import Calendar, day_of

TRADING_DAY_START = time(23)
"""Local time, on the evening before the day that it is named for."""
_DAY = timedelta(days=1)


def read_periods(
    table: CaseTable, vocabulary: ColumnVocabulary, zone: tzinfo, findings: Findings, key: str = "period"
) -> None:
    """Reads `period` or `pricing_period` as starts. A day that goes to make them is dropped, and is derived again."""
    calendar = vocabulary.calendar
    minutes = vocabulary.period_minutes if key == "period" else calendar.pricing_minutes
    cells = table.typed[key]
    headed_end = clock_words.says_end(table.headers.get(Meaning(Role.KEY, key), ""))
    read = times.read_moments(cells.values, ends=headed_end or table.layout.period_ending)
    moments = table.readable(key, Coded(cells.codes, read), findings)
    kinds = set(map(type, moments.values))
    days = _dated_days(table)
    if kinds == {int} and not days:
        table.keys[key] = Key(Form.WHOLE, moments)
        return
    if kinds == {int} and days:
        del table.keys["day"]
        starts = days.beside(moments).map(partial(_numbered, calendar, minutes, _by_trading_day(table, findings)))
        table.keys[key] = Key(Form.DATED, table.readable(key, starts, findings))
        return
    minutes = table.layout.sheet.period_minutes or minutes
    zone = clocks.zone_of(table, key, zone)
    why_ends = endings.evidence(table, key, moments, minutes, zones=(zone, calendar.zone))
    if days and datetime not in kinds:
        del table.keys["day"]
        moments = _on_days(days, moments, trading=_by_trading_day(table, findings), ends=bool(why_ends))
    _refuse_spans(table, key, moments, findings)
    dated = table.readable(key, moments.map(as_dated), findings)
    in_zone = partial(clocks.end_instants_of if why_ends else clocks.instants_of, zone)
    candidates = table.readable(key, dated.map(in_zone), findings)
    instants = clocks.told_apart(table, candidates, [other.coded for other in table.keys.values()], findings)
    if why_ends:
        text = f"The times were read as the ends of {minutes}-minute periods, because {why_ends}."
        findings.note(f"{text} Results are named by their starts.", table.place())
        instants = instants.map(lambda end: end - minutes)
    table.keys[key] = Key(Form.DATED, instants)
    shortest = calendar.pricing_minutes if "pricing_period" in vocabulary.mentioned else minutes
    _note_misaligned(table, instants, shortest, findings)
    if days and "day" in table.keys:
        _compare_days(table, days, instants, calendar, findings)


def as_dated(moment: times.Moment) -> datetime | UnreadableCell:
    if isinstance(moment, datetime):
        return moment
    if isinstance(moment, time):
        clock = "24:00" if moment == times.END_OF_DAY else f"{moment:%H:%M}"
        return UnreadableCell(f"{clock} has no date.", 'Write the date before it, or add a column "day" of dates.')
    mend = "Write the whole column one way: as dates and times, or as whole numbers."
    return times.as_date(moment) or UnreadableCell(f"{moment} is a whole number, among dates or times.", mend)


def _dated_days(table: CaseTable) -> Coded[int] | None:
    day = table.keys.get("day")
    if "day" in table.typed and not day:
        raise Unusable
    return day.coded if day and day.form is Form.DATED else None


def _by_trading_day(table: CaseTable, findings: Findings) -> bool:
    trading = clock_words.is_trading_day(table.headers.get(Meaning(Role.KEY, "day"), ""))
    if trading:
        text = f"Each Trading Day was taken to start at {TRADING_DAY_START:%H:%M} on the evening before its date."
        findings.note(text, table.place())
    return trading


def _on_days(days: Coded[int], moments: Coded[times.Moment], *, trading: bool, ends: bool) -> Coded[times.Moment]:
    pairs = days.beside(moments)
    last_day = max(days.values)
    # Timestamps that were split into a date and a time leave the last midnight alone on the day after.
    split = len(days.values) > 1 and all(clock == time() for day, clock in pairs.values if day == last_day)

    def on_day(pair: tuple[int, times.Moment]) -> times.Moment:
        day, clock = pair
        if not isinstance(clock, time):
            return clock
        if clock == times.END_OF_DAY:
            return datetime.combine(day_of(day if trading else day + 1), time())
        moment = datetime.combine(day_of(day), clock)
        if trading:
            on_the_eve = clock > TRADING_DAY_START or (clock == TRADING_DAY_START and not ends)
            return moment - _DAY if on_the_eve else moment
        return moment + _DAY if ends and clock == time() and not split else moment

    return pairs.map(on_day)


def _numbered(
    calendar: Calendar, minutes: int, trading: bool, pair: tuple[int, times.Moment]
) -> int | UnreadableCell | None:
    day, number = pair
    first_period = partial(_trading_day_start, calendar) if trading else calendar.first_period
    starts = range(first_period(day), first_period(day + 1), minutes)
    if isinstance(number, int) and 1 <= number <= len(starts):
        return starts[number - 1]
    cause = f"There is no period {number} on {day_of(day)}, which has {len(starts)}."
    return UnreadableCell(cause, f"Number that day's periods from 1 to {len(starts)}, or give their start times.")


def _trading_day_start(calendar: Calendar, day: int) -> int:
    return int(datetime.combine(day_of(day - 1), TRADING_DAY_START, calendar.zone).timestamp()) // 60


def _refuse_spans(table: CaseTable, key: str, moments: Coded[times.Moment], findings: Findings) -> None:
    """10:00-10:30 is also how ISO writes ten o'clock, ten and a half hours behind UTC."""

    def is_span(moment: times.Moment) -> bool:
        if not isinstance(moment, datetime) or (offset := moment.utcoffset()) is None or offset > timedelta():
            return False
        return (-offset // clocks.MINUTE - moment.hour * 60 - moment.minute) % 1440 in (5, 30)

    def has_offset(moment: times.Moment) -> bool:
        return isinstance(moment, datetime) and bool(moment.utcoffset())

    if all(map(is_span, moments.values)) and any(map(has_offset, moments.values)):
        cause = "The period seems to be written with its end as well as its start."
        findings.fault(cause, "Give only the time at which it starts.", table.place(0, key))
        raise Unusable


def _note_misaligned(table: CaseTable, starts: Coded[int], minutes: int, findings: Findings) -> None:
    if any(start % minutes for start in starts.values):
        rows = row_list(table.numbers[starts.where(lambda start: start % minutes)])
        findings.note(f"The time in {rows} is not the start of a {minutes}-minute period.", table.place())


def _compare_days(
    table: CaseTable, days: Coded[int], starts: Coded[int], calendar: Calendar, findings: Findings
) -> None:
    differing = days.beside(starts).where(lambda pair: calendar.containing("day", "period", pair[1]) != pair[0])
    if differing.any():
        text = f"In {row_list(table.numbers[differing])} the day is not the period's Settlement Day."
        findings.note(f"{text} The day was used as it is given.", table.place())
    else:
        del table.keys["day"]
