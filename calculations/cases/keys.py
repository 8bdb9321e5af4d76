"""Reads a table's key columns as labels, whole numbers or the calendar's numbers.

A unit `GU_1` stays a label, a point `3` of a curve becomes 3, and a month `Feb 24` the calendar's number for it.
"""

import re
import unicodedata
from datetime import date, datetime, time, tzinfo
from typing import cast

import numpy as np

from calculations.cases import instants, periods
from calculations.cases.cells import times
from calculations.cases.cells.coded import Coded, Numerals, UnreadableCell, read_each
from calculations.cases.findings import Findings
from calculations.cases.formats.sheet import Cell, quoted, text_of
from calculations.cases.headers.units import unit_in
from calculations.cases.interface import ColumnVocabulary
from calculations.cases.table import CaseTable, Form, Key, Unusable
from calculations.code.calendar import CONTAINERS, PERIODS, Calendar, day_number
from calculations.code.keys import CASE, INSTANT, SPAN, TIME_KEYS
from calculations.engine.tables import BLANK

_SAMPLED = 1000
_READ_LAST = (*PERIODS, INSTANT, *SPAN)
_SERIAL_NUMBERS = re.compile(r"[1-9][0-9]{0,8}+(?: [1-9][0-9]{0,8}+)*+")
_TOTAL = re.compile(r"(grand |sub-?)?totals?:?", re.IGNORECASE)


def read_keys(table: CaseTable, vocabulary: ColumnVocabulary, zone: tzinfo, findings: Findings) -> bool:
    """Whether every one could be read."""
    usable = True
    # The times are last, because the other keys tell apart the series that pass through a clock change.
    for key in sorted(table.typed, key=lambda key: _READ_LAST.index(key) if key in _READ_LAST else -1):
        try:
            if key in PERIODS:
                periods.read_periods(table, vocabulary, zone, findings, key)
            elif key in SPAN or (key == INSTANT and vocabulary.profiles):
                instants.read_instants(table, vocabulary, zone, findings, key)
            else:
                table.keys[key] = _read_key(table, key, table.typed[key], vocabulary, findings)
            if key in (*TIME_KEYS, *_READ_LAST):
                _note_day_first(table, key, findings)
        except Unusable:
            usable = False
    table.typed = {}
    return usable and _spans_are_sound(table, findings)


def drop_blank_keys(table: CaseTable, findings: Findings) -> None:
    for key, cells in list(table.typed.items()):
        if not any(map(text_of, cells.values)):
            del table.typed[key]
            if table.variable is None and key not in SPAN:
                findings.note("Ignored, because it is empty.", table.place(key=key))
        elif key in SPAN and not any(re.search(r"\d", text_of(cell)) for cell in cells.values):
            del table.typed[key]
            findings.note("Ignored, because it holds no date or time.", table.place(key=key))


def _spans_are_sound(table: CaseTable, findings: Findings) -> bool:
    """Gives a table that has one of `from` and `to` the other too."""
    edges = [key for key in (*SPAN, INSTANT) if key in table.keys and table.keys[key].form is not Form.LABEL]
    if numbered := [key for key in edges if table.keys[key].form is not Form.DATED]:
        mend = "Write it as a date, or a date and time. If it is something else, leave it out when mapping the columns."
        findings.fault(f"{numbered[0]} holds whole numbers, which do not say when.", mend, table.place(key=numbered[0]))
        return False
    if not table.keys.keys() & set(SPAN):
        return True
    for key in SPAN:
        table.keys.setdefault(key, Key(Form.DATED, Coded(np.zeros(table.size, np.int32), [instants.OPEN[key]])))
    start, end = (np.array(coded.values)[coded.codes] for coded in (table.keys[key].coded for key in SPAN))
    if (empty := end <= start).any():
        mend = "Correct one of them. A time in to is the first instant outside."
        findings.fault("The row's to is not after its from.", mend, table.place(int(empty.argmax()), SPAN[1]))
    return not empty.any()


def _note_day_first(table: CaseTable, key: str, findings: Findings) -> None:
    """Unless a date such as 13/02/2024 shows it."""
    cells = table.typed[key].values[:_SAMPLED]
    if False in map(times.could_be_month_first, cells):
        return
    if doubtful := next(filter(times.could_be_month_first, cells), None):
        findings.note(f"Dates such as {quoted(doubtful)} were read day first.", table.place(key=key))


def _read_key(table: CaseTable, key: str, cells: Coded[Cell], vocabulary: ColumnVocabulary, findings: Findings) -> Key:
    if key == "day":
        return _days(table, cells, findings)
    if key in CONTAINERS:
        return _containers(table, key, cells, vocabulary, findings)
    if key != CASE and (serial := _serial_numbers(cells)):
        return Key(Form.WHOLE, serial)
    may_be_blank = _may_be_blank(table, key, vocabulary)
    if key in vocabulary.counted_keys:
        numbers = read_each(cells.values, times.read_whole)
        numbers = [BLANK if number is None and may_be_blank else number for number in numbers]
        return Key(Form.WHOLE, table.readable(key, Coded(cells.codes, numbers), findings))
    ends_in_total = _TOTAL.fullmatch(text_of(cells[table.size - 1])) and table.size > 2
    labels = read_each(cells.values, _label if key == CASE and not ends_in_total else _name)
    labels = ["" if label is None and may_be_blank else label for label in labels]
    return Key(Form.LABEL, table.readable(key, Coded(cells.codes, labels), findings))


def _serial_numbers(cells: Coded[Cell]) -> Coded[int] | None:
    """A year has millions of trades, each with a number of its own: too many to look at one by one."""
    if isinstance(cells.values, Numerals):
        return Coded(cells.codes, cast(list[int], cells.values.numbers))
    if len(cells.values) <= _SAMPLED or set(map(type, cells.values)) != {str}:
        return None
    typed = " ".join(cast(list[str], cells.values))
    if not _SERIAL_NUMBERS.fullmatch(typed) or typed.count(" ") != len(cells.values) - 1:
        return None
    return Coded(cells.codes, cast(list[int], np.fromstring(typed, np.int64, sep=" ")))


def _may_be_blank(table: CaseTable, key: str, vocabulary: ColumnVocabulary) -> bool:
    """A blank means "none": a unit in no CMU, or a period with no acceptance.

    Binding refuses a value that this leaves with no owner.
    """
    kind, others = vocabulary.keys.kind, [other for other in table.typed if other != key]
    if kind(key) == "standing":
        owners = [cells for other, cells in table.typed.items() if kind(other) == "standing"]
        return len(owners) > 1 and bool(np.logical_or.reduce([cells.where(text_of) for cells in owners]).all())
    return key != CASE and bool(others)


def _label(cell: Cell) -> str:
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    text = text_of(cell)
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def _name(cell: Cell) -> str:
    """A label that a sum may run over, where a row of totals would be counted twice."""
    label = _label(cell)
    if _TOTAL.fullmatch(label):
        raise UnreadableCell(f"{quoted(cell)} marks a row of totals, which is not a case.", "Delete the row.")
    if re.match(r"[kMG]W|€", label) and unit_in(label):
        cause = f"{quoted(cell)} is a unit of measurement, but this column names the market's units."
        raise UnreadableCell(cause, 'Give the column another header, such as "measure".')
    return label


def _days(table: CaseTable, cells: Coded[Cell], findings: Findings) -> Key:
    days = table.readable("day", Coded(cells.codes, read_each(cells.values, _day)), findings)
    if all(isinstance(day, int) for day in days.values):
        if not all(times.as_date(day) for day in days.values if isinstance(day, int)):
            return Key(Form.WHOLE, days)
        findings.note(f"Read whole numbers such as {days[0]} as dates.", table.place(key="day"))
    dated = Coded(days.codes, [periods.as_dated(day) for day in days.values])
    return Key(Form.DATED, table.readable("day", dated, findings).map(lambda day: day_number(day.date())))


def _day(cell: Cell) -> datetime | int:
    moment = times.read_moment(cell)
    if isinstance(moment, time) or (isinstance(moment, datetime) and moment.time() != time()):
        raise UnreadableCell(
            f"{quoted(cell)} is a time, not a day.", 'If it is when a period starts, head it "period".'
        )
    return moment


def _containers(
    table: CaseTable, key: str, cells: Coded[Cell], vocabulary: ColumnVocabulary, findings: Findings
) -> Key:
    read = read_each(cells.values, lambda cell: _container(cell, key, vocabulary.calendar))
    containers = table.readable(key, Coded(cells.codes, read), findings)
    forms = {form for form, _ in containers.values}
    if Form.LABEL in forms and Form.DATED not in forms and key not in vocabulary.counted_keys:
        return Key(Form.LABEL, cells.map(_label))
    form = Form.DATED if Form.DATED in forms else Form.WHOLE
    mend = f"Write every {key} the same way: as a date, or as a whole number."
    alike: list[int | UnreadableCell] = []
    for cell, (its_form, value) in zip(cells.values, containers.values, strict=True):
        if its_form is form:
            alike.append(value)
        else:
            alike.append(UnreadableCell(f"{quoted(cell)} is not among this column's {form.value}.", mend))
    return Key(form, table.readable(key, Coded(cells.codes, alike), findings))


def _container(cell: Cell, key: str, calendar: Calendar) -> tuple[Form, int]:
    if key == "capacity_year" and (year := times.read_years(cell)):
        return Form.DATED, year
    try:
        moment = (key == "month" and times.read_month(cell)) or times.read_moment(cell)
    except UnreadableCell:
        if isinstance(cell, date) or re.match(r"\d+[-/.]\d+[-/.]\d+$", text_of(cell)):
            raise
        return Form.LABEL, 0
    if isinstance(moment, int):
        if not (day := times.as_date(moment)):
            return Form.WHOLE, moment
        moment = day
    if isinstance(moment, time):
        return Form.LABEL, 0
    if moment.time() == time():
        return Form.DATED, calendar.containing(key, "day", day_number(moment.date()))
    start = moment if moment.tzinfo else moment.replace(tzinfo=calendar.zone)
    return Form.DATED, calendar.containing(key, "period", int(start.timestamp()) // 60)
