"""Decides whether a table's times mark the starts of its periods or their ends.

Read as starts, the times 00:30 to 24:00 would put each day's last period in the next day.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta, tzinfo

import numpy as np

from calculations.cases.cells import times
from calculations.cases.cells.coded import Coded
from calculations.cases.findings import Findings
from calculations.cases.formats.sheet import quoted, text_of
from calculations.cases.headers import clock_words
from calculations.cases.headers.meaning import Meaning, Role
from calculations.cases.table import CaseTable

_TWENTY_FOUR = re.compile(r"(?<![\d:.])24[:.]00")
_SAMPLED = 2000
_SHORTEST_DAY = timedelta(hours=23)


def evidence(
    table: CaseTable, key: str, moments: Coded[times.Moment], minutes: int, zones: tuple[tzinfo, tzinfo]
) -> str:
    """Why the times must be ends, in words that follow "because". Empty where they are starts.

    `zones` are the table's own and the market's, and the days may be whole in either.
    """
    header = table.headers.get(Meaning(Role.KEY, key))
    if header is None or clock_words.says_start(header):
        return ""
    if table.layout.sheet.statement:
        return "a statement's are taken to be"
    if clock_words.says_end(header):
        return f"they are headed {quoted(header)}"
    if table.layout.period_ending:
        return "that was asked for"
    period = timedelta(minutes=minutes)
    reason = ""
    dated = [times.as_date(moment) if isinstance(moment, int) else moment for moment in moments.values]
    as_written = [moment for moment in dated if isinstance(moment, datetime)]
    whole_days = any(_are_whole_days(by_one_clock, period) for by_one_clock in _ending_at_midnight(as_written, *zones))
    if whole_days or _clocks_run_to_midnight(moments, period):
        reason = f"each day runs from {datetime.min + period:%H:%M} to midnight"
    elif _has_24_but_not_0(table, key, moments):
        reason = "no period starts at 24:00"
    table.times_are_ends = bool(reason)
    return reason


def note_mixed(tables: Sequence[CaseTable], findings: Findings) -> None:
    """Two files from one system are likely to agree, though only one of them may hold whole days."""
    ending = next((table for table in tables if table.times_are_ends), None)
    for table in tables:
        if ending and table.times_are_ends is False:
            text = f"The times were read as starts, although those in {ending.place()} are ends."
            findings.note(f'{text} If these are ends too, head them "period ending".', table.place())


def _ending_at_midnight(moments: list[datetime], own: tzinfo, market: tzinfo) -> Iterator[list[datetime]]:
    """The times as written and by the market's clock. Most end otherwise, and a year of them is slow to convert."""
    zoned = [moment for moment in moments if moment.tzinfo]
    unzoned = [moment for moment in moments if not moment.tzinfo]
    latest = list(filter(None, [max(zoned, key=datetime.timestamp, default=None), max(unzoned, default=None)]))
    if any(moment.time() == time() for moment in latest):
        yield moments
    if any(moment.time() == time() for moment in _in_market_time(latest, own, market)):
        yield _in_market_time(moments, own, market)


def _in_market_time(moments: list[datetime], own: tzinfo, market: tzinfo) -> list[datetime]:
    """In summer, a report in UTC has a Settlement Day end at 23:00."""
    if own == market and not any(moment.tzinfo for moment in moments):
        return []
    return [moment.replace(tzinfo=moment.tzinfo or own).astimezone(market) for moment in moments]


def _are_whole_days(moments: list[datetime], period: timedelta) -> bool:
    """Every unbroken run of times begins one period after a midnight and stops at a later one."""
    ordered = sorted({moment.replace(tzinfo=None) for moment in moments})
    if not ordered or ordered[-1].time() != time():
        return False
    # A few periods may be missing, and the clocks skip an hour.
    longest_step = timedelta(hours=3)
    breaks = [at for at in range(1, len(ordered)) if ordered[at] - ordered[at - 1] > longest_step]
    for start, stop in zip([0, *breaks], [*breaks, len(ordered)], strict=True):
        first, last = ordered[start], ordered[stop - 1]
        if (first - period).time() != time() or last.time() != time() or last - first < _SHORTEST_DAY:
            return False
    return True


def _clocks_run_to_midnight(moments: Coded[times.Moment], period: timedelta) -> bool:
    """With the day in another column, 00:00 is an end only by coming last: 00:30, 01:00, … 23:30, 00:00."""
    if not all(isinstance(moment, time) for moment in moments.values):
        return False
    first, last = moments[0], moments[len(moments.codes) - 1]
    if first != (datetime.min + period).time() or last != time():
        return False
    before_midnight = np.flatnonzero(moments.where(time().__eq__)) - 1
    closing = (datetime.min + timedelta(days=1) - period).time()
    return bool(moments.where(lambda clock: clock in (closing, time()))[before_midnight].all())


def _has_24_but_not_0(table: CaseTable, key: str, moments: Coded[times.Moment]) -> bool:
    cells = table.typed[key].values[:_SAMPLED]
    midnights = [cell for cell, moment in zip(cells, moments.values, strict=False) if _is_midnight(moment)]
    return bool(midnights) and all(_TWENTY_FOUR.search(text_of(cell)) for cell in midnights)


def _is_midnight(moment: times.Moment) -> bool:
    return (moment.time() if isinstance(moment, datetime) else moment) in (time(), times.END_OF_DAY)
