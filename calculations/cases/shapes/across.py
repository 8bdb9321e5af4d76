"""A table with its periods across the columns, turned so that each period has a row.

day,        variable, 1,  2,  … 48          day,        variable, period, value
2025-02-03, QM,       29, 42, … 7     →     2025-02-03, QM,       1,      29
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from itertools import chain, islice, pairwise
from pathlib import PurePosixPath

from calculations.cases.cells import times
from calculations.cases.cells.coded import read_each
from calculations.cases.cells.numbers import looks_numeric
from calculations.cases.formats.sheet import Cell, Header, Row, Sheet, Turned, held_whole, is_blank, text_of
from calculations.cases.formats.workbook import enforce_extent
from calculations.cases.headers import clock_words
from calculations.cases.headers.finding import SEARCHED_ROWS, filled_cells, find_header, texts_of
from calculations.cases.headers.meaning import VARIABLE, Meaning, Role
from calculations.cases.headers.names import Names
from calculations.code.calendar import Calendar, day_number
from calculations.faults import Fault, Refusal, counted

_PERIOD_WORD = re.compile(r"^(?:(?:settlement |trading )?period|[st]?p|isp|hh)[ _]?", re.IGNORECASE)
_SPAN = re.compile(r"(\d\d?:\d\d) ?(?:-|–|to) ?\d\d?:\d\d")
_USUAL_DAY = 48
_SHORT_DAY = 46
_FEWEST = 4
_STEPS = (timedelta(minutes=5), timedelta(minutes=30))
_DAY, _PERIOD = Meaning(Role.KEY, "day"), Meaning(Role.KEY, "period")


@dataclass(frozen=True)
class Periods:
    """The run of a header's cells that are periods."""

    columns: range
    labels: Sequence[Cell]
    numbered: bool


def periods_in(row: Row) -> Periods | None:
    if len(row) < _FEWEST:
        return None
    periods = _numbers_in(row) or _times_in(row)
    if not periods:
        return None
    # With a figure beside them, they are a case's values.
    others = (cell for column, cell in enumerate(row) if column not in periods.columns)
    return None if any(map(looks_numeric, others)) else periods


def turned(sheet: Sheet, names: Names) -> list[Sheet]:
    """Any values that are given once for the whole row make a second table."""
    located = _locate(sheet, names)
    if not located:
        return [sheet]
    at, periods = located
    sheet = held_whole(sheet)
    header = Header([text_of(cell) for cell in sheet.head[at]], at, at + 1)

    # Of the other columns, keys are carried to each period's row, and values are left for the second table.
    others = {column: name for column, name in enumerate(header.names) if column not in periods.columns}
    others = _with_variable_headed(sheet, header, others, names)
    whole_row = [column for column, name in others.items() if _holds_values(name, names)]
    carried = {column: name for column, name in others.items() if name and column not in whole_row}
    enforce_extent(len(sheet.head) * len(periods.columns) * (len(carried) + 2), sheet.place())

    has_variable = any(names.sense(name).meaning == VARIABLE for name in carried.values())
    value = "value" if has_variable else _variable_of(sheet, at, names)
    ends = any(map(clock_words.period_end, _texts_in(sheet.head[: at + 1])))
    rows: list[Row] = [[*carried.values(), "period ending" if ends else "period", value]]
    cells = [(sheet.first_row + at, 0)]
    day_column = next((column for column, name in carried.items() if _is_day(name, names)), None)
    for number, row in enumerate(islice(sheet.head, header.below, None), sheet.first_row + header.below):
        if is_blank(row) or texts_of(row) == texts_of(sheet.head[at]):
            continue
        length = _periods_on(_cell(row, day_column), sheet.date_offset, names.vocabulary.calendar)
        keys = [_cell(row, column) for column in carried]
        for column, label in _periods_of(sheet, number, row, header, periods, length):
            rows.append([*keys, label, _cell(row, column)])
            cells.append((number, column))

    by_period = replace(sheet, head=rows, first_row=0, spans={}, turned=Turned(sheet, header, cells))
    return [by_period, _without_periods(sheet, at, periods)] if whole_row else [by_period]


def _texts_in(rows: Iterable[Row]) -> Iterator[str]:
    return chain.from_iterable(map(texts_of, rows))


def _locate(sheet: Sheet, names: Names) -> tuple[int, Periods] | None:
    """The position of the row that has periods for headers, and those periods."""
    searched = SEARCHED_ROWS if sheet.first_row else 1
    for at, row in enumerate(islice(sheet.head, searched)):
        if periods := periods_in(row):
            above = find_header(sheet.part(range(at)), names) if at else None
            # Under a header that names its columns, this is a case whose values happen to count up.
            is_case = above and filled_cells(above.names) > len(periods.columns)
            return None if is_case else (at, periods)
        _refuse_miscounted(sheet, at, names)
    return None


def _numbers_in(row: Row) -> Periods | None:
    numbers = {column: number for column, cell in enumerate(row) if (number := _period_number(cell))}
    # P1 to P4 might be a unit's prices, but Period 1 to Period 4 could be nothing else.
    spelt_out = all("period" in text_of(row[column]).lower() for column in numbers)
    if len(numbers) < (_FEWEST if spelt_out else _SHORT_DAY):
        return None
    columns = range(min(numbers), max(numbers) + 1)
    counting = list(range(1, len(numbers) + 1))
    if len(columns) > len(numbers) or list(numbers.values()) not in (counting, counting[::-1]):
        return None
    return Periods(columns, [str(number) for number in numbers.values()], numbered=True)


def _period_number(cell: Cell) -> int | None:
    (number,) = read_each([_PERIOD_WORD.sub("", text_of(cell))], times.read_whole)
    return number if isinstance(number, int) else None


def _refuse_miscounted(sheet: Sheet, at: int, names: Names) -> None:
    """A header that numbers nearly all of a day's periods, but not in order from 1."""
    row = sheet.head[at]
    numbers = set(map(_period_number, row)) if len(row) >= _SHORT_DAY else set()
    has_nearly_all = len(numbers.intersection(range(1, _USUAL_DAY))) >= _SHORT_DAY - 2
    if has_nearly_all and any(_is_day(name, names) for name in texts_of(row)):
        cause = "The periods seem to run across the columns, but their headers do not count from 1 without a break."
        raise Refusal(Fault(cause, "Head them 1, 2, 3 and so on.", sheet.place(sheet.first_row + at)))


def _times_in(row: Row) -> Periods | None:
    if sum(":" in str(cell) for cell in row) < _FEWEST:
        return None
    labels = [span[1] if (span := _SPAN.fullmatch(text_of(cell))) else cell for cell in row]
    moments = read_each(labels, times.read_moment)
    columns = [column for column, moment in enumerate(moments) if isinstance(moment, datetime | time)]
    if len(columns) < _FEWEST or columns[-1] - columns[0] >= len(columns):
        return None
    steps = [_step(moments[before], moments[after]) for before, after in pairwise(columns)]
    # Most must be a period apart. Not all are, at midnight and where the clocks change.
    if 2 * sum(step in _STEPS for step in steps) <= len(steps):
        return None
    labels = labels[columns[0] : columns[-1] + 1]
    # In a day of ends, from 00:30 to 00:00, the last is the midnight that closes it.
    if moments[columns[-1]] == time() and moments[columns[0]] in (time(0, 5), time(0, 30)):
        labels[-1] = "24:00"
    return Periods(range(columns[0], columns[-1] + 1), labels, numbered=False)


def _step(before: object, after: object) -> timedelta | None:
    if isinstance(before, time) and isinstance(after, time):
        return datetime.combine(datetime.min, after) - datetime.combine(datetime.min, before)
    if isinstance(before, datetime) and isinstance(after, datetime):
        return after.replace(tzinfo=None) - before.replace(tzinfo=None)
    return None


def _with_variable_headed(sheet: Sheet, header: Header, others: dict[int, str], names: Names) -> dict[int, str]:
    """The corner above a column of symbols or days is often empty, or names the periods to its right."""
    first_case = next((row for row in islice(sheet.head, header.below, None) if not is_blank(row)), ())
    headed = dict(others)
    for column, name in others.items():
        if name and names.sense(name).meaning != _PERIOD and not clock_words.period_end(name):
            continue
        cell = _cell(first_case, column)
        if names.sense(text_of(cell)).recognised:
            headed[column] = "variable"
        elif isinstance(read_each([cell], times.read_moment)[0], datetime):
            headed[column] = "day"
    return headed


def _holds_values(name: str, names: Names) -> bool:
    meaning = names.sense(name).meaning
    return bool(meaning and meaning.name and meaning.role is not Role.KEY)


def _is_day(name: str, names: Names) -> bool:
    return names.sense(name).meaning == _DAY or clock_words.is_trading_day(name)


def _variable_of(sheet: Sheet, at: int, names: Names) -> str:
    """With no column for it, the variable is named by the mapping, a title, the sheet or the file."""
    if names.mapping_of("value") is not None:
        return "value"
    titles = _texts_in(reversed(sheet.head[:at]))
    for name in (*titles, sheet.name, PurePosixPath(sheet.file).stem):
        meaning = names.sense(name).recognised
        if meaning and meaning.name and meaning.role is not Role.KEY:
            return name
    cause = "The periods run across the columns, but nothing says which variable they hold."
    mend = 'Add a column "variable", put the symbol in a title above, or map "value" to it.'
    raise Refusal(Fault(cause, mend, sheet.place(sheet.first_row + at)))


def _periods_on(cell: Cell, date_offset: int, calendar: Calendar) -> int | None:
    """How many periods this day has. None if the cell is no date."""
    moment = read_each([times.from_1900(cell, date_offset)], times.read_moment)[0]
    moment = times.as_date(moment) if isinstance(moment, int) else moment
    if not isinstance(moment, datetime):
        return None
    day = day_number(moment.date())
    return (calendar.first_period(day + 1) - calendar.first_period(day)) // calendar.settlement_minutes


def _periods_of(
    sheet: Sheet, number: int, row: Row, header: Header, periods: Periods, length: int | None
) -> list[tuple[int, Cell]]:
    """The row's periods, each with its column. A blank is a missing value only where the day has that period."""
    labelled = list(zip(periods.columns, periods.labels, strict=True))
    width = len(texts_of(row))
    runs_to_the_end = periods.columns.stop >= len(texts_of(header.names))
    is_cut_short = sheet.delimiter and periods.columns.start + 1 < len(row) < len(header.names)
    if periods.numbered and runs_to_the_end and periods.labels[0] == "1":
        # The day on which the clocks go back outgrows a header of 48.
        labelled += [(column, str(column - periods.columns.start + 1)) for column in range(periods.columns.stop, width)]
    elif width > len(header.names) or is_cut_short:
        cause = f"The row has {counted(max(width, len(row)), 'cell')}, but the header has {len(header.names)}."
        mend = "Give it a cell, empty if need be, for every column, and give every period a header."
        raise Refusal(Fault(cause, mend, sheet.place(number)))
    if length and sheet.delimiter and len(row) < min(periods.columns.start + length, periods.columns.stop):
        cause = f"The row has {counted(max(len(row) - periods.columns.start, 0), 'period')}, but its day has {length}."
        raise Refusal(Fault(cause, "Give it a cell, empty if need be, for every period.", sheet.place(number)))

    kept = []
    for position, (column, label) in enumerate(labelled):
        if periods.numbered:
            is_due = int(str(label)) <= (length or 0)
        else:  # A time that is headed twice is the repeated hour, which a usual day does not have.
            is_due = length == _USUAL_DAY and label not in periods.labels[:position]
        if is_due or text_of(_cell(row, column)):
            kept.append((column, label))
    return kept


def _without_periods(sheet: Sheet, at: int, periods: Periods) -> Sheet:
    start, stop = periods.columns.start, periods.columns.stop
    width = len(sheet.head[at])
    rows = [[*row[:start], *[""] * len(periods.columns), *row[stop:width]] for row in sheet.head[at:]]
    return replace(sheet, head=rows, first_row=sheet.first_row + at, spans={})


def _cell(row: Row, column: int | None) -> Cell:
    return row[column] if column is not None and column < len(row) else ""
