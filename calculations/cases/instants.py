"""Reads the columns that hold instants rather than periods: a profile's `t`, and a row's `from` and `to`."""

import re
from datetime import date, datetime, time, tzinfo

from calculations.cases import clocks
from calculations.cases.cells import times
from calculations.cases.cells.coded import Coded, UnreadableCell
from calculations.cases.findings import Findings
from calculations.cases.formats.sheet import Cell, text_of
from calculations.cases.interface import ColumnVocabulary
from calculations.cases.periods import as_dated
from calculations.cases.table import CaseTable, Form, Key
from calculations.code.calendar import day_number
from calculations.engine import tables

INSTANTS = ("t", "from", "to")
OPEN = {"from": -tables.OPEN, "to": tables.OPEN}
"""What a blank stands for: before every time, or after it."""
_CLOCK = re.compile(r"\d:\d|\d ?[ap]m|\d{12}|\dt\d| \d\d?[.h]\d\d$", re.IGNORECASE)


def read_instants(table: CaseTable, vocabulary: ColumnVocabulary, zone: tzinfo, findings: Findings, key: str) -> None:
    """As minutes since 1970 in UTC, or as the whole numbers that were typed. Read `from` before `to`.

    A date in `from` or `to` covers its whole Settlement Day, so a dated `to` is always the first instant outside.
    """
    cells = table.typed[key]
    read = times.read_moments(cells.values, ends=key == "to")
    if all(_is_count(moment) for moment in read if moment is not None):
        counts = [OPEN.get(key) if moment is None else moment for moment in read]
        table.keys[key] = Key(Form.WHOLE, table.readable(key, Coded(cells.codes, counts), findings))
        return
    calendar, zone = vocabulary.calendar, clocks.zone_of(table, key, zone)
    timed = _has_times(table)

    def meanings(cell: Cell, moment: times.Moment | UnreadableCell | None) -> clocks.Instants | UnreadableCell | None:
        if moment is None:
            return clocks.Instants(OPEN[key], OPEN[key]) if key in OPEN else None
        dated = moment if isinstance(moment, UnreadableCell) else as_dated(moment)
        if isinstance(dated, UnreadableCell):
            return dated
        if key in OPEN and _is_whole_day(cell, dated, timed):
            instant = calendar.first_period(day_number(dated.date()) + (key == "to"))
            return clocks.Instants(instant, instant)
        return clocks.end_instants_of(zone, dated) if key == "to" else clocks.instants_of(zone, dated)

    instants = table.readable(key, Coded(cells.codes, list(map(meanings, cells.values, read))), findings)
    begins = table.keys.get("from")
    if key == "to" and begins and begins.form is Form.DATED:
        table.keys[key] = Key(Form.DATED, _first_after(begins.coded, instants))
    else:
        series = [other.coded for name, other in table.keys.items() if name not in INSTANTS]
        table.keys[key] = Key(Form.DATED, clocks.told_apart(table, instants, series, findings))


def _is_count(moment: times.Moment | UnreadableCell) -> bool:
    return isinstance(moment, int) and not times.as_date(moment)


def _has_times(table: CaseTable) -> bool:
    """Whether a workbook's `from` or `to` holds times. It keeps midnight as it keeps a date."""
    for key in OPEN.keys() & table.typed.keys():
        for cell in table.typed[key].values:
            if isinstance(cell, datetime) and cell.time() != time():
                return True
            if isinstance(cell, float) and not cell.is_integer():
                return True
    return False


def _is_whole_day(cell: Cell, moment: datetime, timed: bool) -> bool:
    if moment.time() != time() or moment.tzinfo:
        return False
    return not timed if isinstance(cell, date | float) else not _CLOCK.search(text_of(cell))


def _first_after(begins: Coded[int], ends: Coded[clocks.Instants]) -> Coded[int]:
    """In the hour that the clocks repeat, an end is the first such time after its row's beginning."""
    if all(end.early == end.late for end in ends.values):
        return ends.map(lambda end: end.early)

    def first_after(pair: tuple[int, clocks.Instants]) -> int:
        begin, end = pair
        return end.late if end.late_when_alone or end.early <= begin else end.early

    return begins.beside(ends).map(first_after)
