"""Turns local times into minutes since 1970 in UTC, across the hours that the clocks skip and repeat."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple

import numpy as np

from calculations.cases.cells.coded import Coded, UnreadableCell
from calculations.cases.findings import Findings, row_list
from calculations.cases.headers.meaning import Meaning, Role
from calculations.cases.table import CaseTable
from calculations.engine.vector import Integers

_EPOCH = datetime(1970, 1, 1)
MINUTE = timedelta(minutes=1)


class Instants(NamedTuple):
    """A time's meanings, which differ only in the hour that the clocks repeat."""

    early: int
    late: int
    late_when_alone: bool = False
    """Only its coming twice could show that the early one is meant."""


def zone_of(table: CaseTable, key: str, default: tzinfo) -> tzinfo:
    """UTC where the format or the column's header says so."""
    units = (field.sense.unit.upper() for field in table.layout.keys if field.meaning == Meaning(Role.KEY, key))
    return UTC if table.layout.sheet.utc or next(units, "") in ("UTC", "GMT") else default


def instants_of(zone: tzinfo, moment: datetime) -> Instants | UnreadableCell | None:
    if moment.tzinfo:
        minute = int(moment.timestamp()) // 60
        return Instants(minute, minute)
    since = moment - _EPOCH
    early = (since - (zone.utcoffset(moment) or timedelta())) // MINUTE
    late = (since - (zone.utcoffset(moment.replace(fold=1)) or timedelta())) // MINUTE
    if late < early:
        cause = f"There was no {moment:%H:%M} on {moment.day} {moment:%B %Y} in {zone}: the clocks went forward."
        return UnreadableCell(cause, "Correct the time. If the file's times are in UTC, choose that time zone.")
    return Instants(early, late)


def end_instants_of(zone: tzinfo, moment: datetime) -> Instants | UnreadableCell | None:
    """What ends as the clocks change is written by the old clock (01:00 in March) as often as by the new (02:00)."""
    by_new_clock = instants_of(zone, moment)
    last_minute = instants_of(zone, moment - MINUTE)
    if not isinstance(last_minute, Instants):
        return by_new_clock
    by_old_clock = Instants(last_minute.early + 1, last_minute.late + 1)
    if not isinstance(by_new_clock, Instants):
        return by_old_clock
    if by_old_clock.early < by_new_clock.early:
        return by_old_clock._replace(late_when_alone=True)
    return by_new_clock


def told_apart(
    table: CaseTable, times: Coded[Instants], series: Sequence[Coded[object]], findings: Findings
) -> Coded[int]:
    """Within one series, a repeated time means summer time in its first row and winter time in its second."""
    early = times.map(lambda time: time.early)
    if all(time.early == time.late for time in times.values):
        return early
    rows = np.flatnonzero(times.where(lambda time: time.early != time.late))
    occasions = [(times[row], *(key[row] for key in series)) for row in rows.tolist()]
    totals = Counter(occasions)
    seen: Counter[object] = Counter()
    is_second = np.zeros(len(rows), bool)
    for at, occasion in enumerate(occasions):
        is_second[at] = seen[occasion] > 0
        seen[occasion] += 1
    alone = np.array([totals[occasion] == 1 for occasion in occasions])
    settled = alone & times.where(lambda time: time.late_when_alone)[rows]
    repeated_codes, which_repeated = np.unique(times.codes[rows], return_inverse=True)
    values = [*early.values, *(times.values[code].late for code in repeated_codes.tolist())]

    def choosing(late: np.ndarray) -> Coded[int]:
        codes = times.codes.copy()
        codes[rows[late]] = len(early.values) + which_repeated[late]
        # A time that every row takes late must not leave its early meaning among the values.
        return Coded(codes, values).take(np.arange(len(codes)))

    if (doubtful := alone & ~settled).any():
        text = f"The time in {row_list(table.numbers[rows[doubtful]])} came twice, when the clocks went back."
        findings.note(f"{text} It was read as the first; an offset such as +00:00 would settle it.", table.place())
    reverse = choosing((~is_second & ~alone) | settled)
    if _runs_backwards(reverse, series, int(rows[0])):
        findings.note("The rows run from latest to earliest, and the repeated hour was read that way.", table.place())
        return reverse
    return choosing(is_second | settled)


def _runs_backwards(periods: Coded[int], series: Sequence[Coded[object]], row: int) -> bool:
    same = np.ones(len(periods.codes), bool)
    for key in series:
        same &= key.where(key[row].__eq__)
    starts: Integers = np.array(periods.values)[periods.codes[same]]
    # More rows than the repeated hour alone would have, or any two would count as a run.
    return len(starts) > 2 and bool((np.diff(starts) < 0).all()) and int(starts[0] - starts[-1]) >= 120
