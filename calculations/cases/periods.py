"""Reads a table's periods: start times in any zone, or a day with a time or a number, across the clock changes."""

from collections import Counter
from datetime import UTC, datetime, time, timedelta, tzinfo
from functools import partial

import numpy as np

from calculations.cases.cells import times
from calculations.cases.cells.coded import Coded, Unreadable, read_each
from calculations.cases.findings import Findings, row_list
from calculations.cases.headers.meaning import Meaning, Role
from calculations.cases.interface import Vocabulary
from calculations.cases.table import Form, Key, Table, Unusable
from calculations.code.calendar import day_of
from calculations.engine.vector import Integers

_EPOCH = datetime(1970, 1, 1)
_MINUTE = timedelta(minutes=1)
Readings = tuple[int, int]
"""A time's earlier and later meanings, which differ only in the hour that the clocks repeat."""


def read_periods(table: Table, vocabulary: Vocabulary, zone: tzinfo, findings: Findings) -> None:
    """A day that goes to make the period is dropped, since the engine derives it again."""
    cells = table.typed["period"]
    moments = table.readable("period", Coded(cells.codes, read_each(cells.values, times.read_moment)), findings)
    kinds = set(map(type, moments.values))
    day = table.keys.get("day")
    days = day.coded if day and day.form is Form.DATED else None
    if "day" in table.typed and not day:
        raise Unusable
    if kinds == {int} and not days:
        table.keys["period"] = Key(Form.WHOLE, moments)
        return
    if days and datetime not in kinds:
        del table.keys["day"]
        if kinds == {int}:
            starts = days.beside(moments).map(partial(_numbered, vocabulary))
            table.keys["period"] = Key(Form.DATED, table.readable("period", starts, findings))
            return
        moments = days.beside(moments).map(_on_day)
    _refuse_spans(table, moments, findings)
    dated = table.readable("period", moments.map(as_dated), findings)
    readings = table.readable("period", dated.map(partial(_readings, _zone(table, zone))), findings)
    table.keys["period"] = Key(Form.DATED, _told_apart(table, readings, findings))
    _note_misaligned(table, vocabulary.period_minutes, findings)
    if days and "day" in table.keys:
        _compare_days(table, days, vocabulary, findings)


def as_dated(moment: times.Moment) -> datetime | Unreadable:
    if isinstance(moment, datetime):
        return moment
    if isinstance(moment, time):
        return Unreadable(f"{moment:%H:%M} has no date.", 'Write the date before it, or add a column "day" of dates.')
    mend = "Write the whole column one way: as dates and times, or as whole numbers."
    return times.as_date(moment) or Unreadable(f"{moment} is a whole number, among dates or times.", mend)


def _zone(table: Table, default: tzinfo) -> tzinfo:
    period = Meaning(Role.KEY, "period")
    units = (each.sense.unit.upper() for each in table.layout.keys if each.meaning == period)
    return UTC if table.layout.sheet.utc or next(units, "") in ("UTC", "GMT") else default


def _on_day(pair: tuple[int, times.Moment]) -> times.Moment:
    day, moment = pair
    return datetime.combine(day_of(day), moment) if isinstance(moment, time) else moment


def _numbered(vocabulary: Vocabulary, pair: tuple[int, times.Moment]) -> int | Unreadable | None:
    (day, number), calendar = pair, vocabulary.calendar
    starts = range(calendar.first_period(day), calendar.first_period(day + 1), vocabulary.period_minutes)
    if isinstance(number, int) and 1 <= number <= len(starts):
        return starts[number - 1]
    cause = f"There is no period {number} on {day_of(day)}, which has {len(starts)}."
    return Unreadable(cause, f"Number that day's periods from 1 to {len(starts)}, or give their start times.")


def _refuse_spans(table: Table, moments: Coded[times.Moment], findings: Findings) -> None:
    """10:00-10:30 is also how ISO writes ten o'clock, ten and a half hours behind UTC."""

    def is_span(moment: times.Moment) -> bool:
        if not isinstance(moment, datetime) or (offset := moment.utcoffset()) is None or offset > timedelta():
            return False
        return (-offset // _MINUTE - moment.hour * 60 - moment.minute) % 1440 in (5, 30)

    if all(map(is_span, moments.values)) and any(
        isinstance(each, datetime) and each.utcoffset() for each in moments.values
    ):
        cause = "The period seems to be written with its end as well as its start."
        findings.fault(cause, "Give only the time at which it starts.", table.place(0, "period"))
        raise Unusable


def _readings(zone: tzinfo, moment: datetime) -> Readings | Unreadable | None:
    if moment.tzinfo:
        minute = int(moment.timestamp()) // 60
        return minute, minute
    since = moment - _EPOCH
    early = (since - (zone.utcoffset(moment) or timedelta())) // _MINUTE
    late = (since - (zone.utcoffset(moment.replace(fold=1)) or timedelta())) // _MINUTE
    if late < early:
        cause = f"There was no {moment:%H:%M} on {moment.day} {moment:%B %Y} in {zone}: the clocks went forward."
        return Unreadable(cause, "Correct the time. If the file's times are in UTC, choose that time zone.")
    return early, late


def _told_apart(table: Table, readings: Coded[Readings], findings: Findings) -> Coded[int]:
    """Within one series, a repeated time means summer time in its first row and winter time in its second."""
    early = readings.map(lambda each: each[0])
    if all(first == second for first, second in readings.values):
        return early
    rows = np.flatnonzero(readings.where(lambda each: each[0] != each[1]))
    series = [key.coded for key in table.keys.values()]
    marks = [(readings[row], *(key[row] for key in series)) for row in rows.tolist()]
    totals = Counter(marks)
    seen: Counter[object] = Counter()
    second = np.zeros(len(rows), bool)
    for at, mark in enumerate(marks):
        second[at] = seen[mark] > 0
        seen[mark] += 1
    alone = np.array([totals[mark] == 1 for mark in marks])
    used, distinct = np.unique(readings.codes[rows], return_inverse=True)
    values = [*early.values, *(readings.values[code][1] for code in used.tolist())]

    def choosing(late: np.ndarray) -> Coded[int]:
        codes = readings.codes.copy()
        codes[rows[late]] = len(early.values) + distinct[late]
        return Coded(codes, values)

    if alone.any():
        text = f"The time in {row_list(table.numbers[rows[alone]])} came twice, when the clocks went back."
        findings.note(f"{text} It was read as the first; an offset such as +00:00 would settle it.", table.place())
    if _runs_backwards(reverse := choosing(~second & ~alone), series, int(rows[0])):
        findings.note("The rows run from latest to earliest, and the repeated hour was read that way.", table.place())
        return reverse
    return choosing(second)


def _runs_backwards(periods: Coded[int], series: list[Coded[object]], row: int) -> bool:
    same = np.ones(len(periods.codes), bool)
    for key in series:
        same &= key.where(key[row].__eq__)
    starts: Integers = np.array(periods.values)[periods.codes[same]]
    # More rows than the repeated hour alone would have, or any two would count as a run.
    return len(starts) > 2 and bool((np.diff(starts) < 0).all()) and int(starts[0] - starts[-1]) >= 120


def _note_misaligned(table: Table, minutes: int, findings: Findings) -> None:
    starts = table.keys["period"].coded
    if any(start % minutes for start in starts.values):
        rows = row_list(table.numbers[starts.where(lambda start: start % minutes)])
        findings.note(f"The time in {rows} is not the start of a {minutes}-minute period.", table.place())


def _compare_days(table: Table, days: Coded[int], vocabulary: Vocabulary, findings: Findings) -> None:
    pairs = days.beside(table.keys["period"].coded)
    differing = pairs.where(lambda pair: vocabulary.calendar.containing("day", "period", pair[1]) != pair[0])
    if differing.any():
        text = f"In {row_list(table.numbers[differing])} the day is not the period's Settlement Day."
        findings.note(f"{text} The day was used as it is given.", table.place())
    else:
        del table.keys["day"]
