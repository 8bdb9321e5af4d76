"""How long the periods are in one of SEMO's reports, which gives each row a StartTime and an EndTime."""

from dataclasses import replace
from datetime import datetime
from itertools import islice

from calculations.cases.cells import times
from calculations.cases.cells.coded import read_each
from calculations.cases.formats.sheet import Sheet, text_of

_LENGTHS = (5, 30)
_SEARCHED_ROWS = 50
_SAMPLED_ROWS = 200


def with_period_length(sheet: Sheet) -> Sheet:
    for at, row in enumerate(islice(sheet.head, _SEARCHED_ROWS)):
        names = [text_of(cell).replace(" ", "").replace("_", "").lower() for cell in row]
        if "starttime" in names and "endtime" in names:
            lengths = _lengths(sheet, at + 1, names.index("starttime"), names.index("endtime"))
            agreed = lengths.pop() if len(lengths) == 1 else None
            return replace(sheet, period_minutes=agreed) if agreed in _LENGTHS else sheet
    return sheet


def _lengths(sheet: Sheet, first_row: int, start_column: int, end_column: int) -> set[int]:
    sample = sheet.head[first_row : first_row + _SAMPLED_ROWS]
    rows = [row for row in sample if len(row) > max(start_column, end_column)]
    starts = read_each([row[start_column] for row in rows], times.read_moment)
    ends = read_each([row[end_column] for row in rows], times.read_end)
    lengths = set()
    for start, end in zip(starts, ends, strict=True):
        if isinstance(start, datetime) and isinstance(end, datetime) and bool(start.tzinfo) == bool(end.tzinfo):
            # In local time, the period in which the clocks change seems an hour longer or shorter.
            lengths.add(int((end - start).total_seconds()) // 60 % 60)
    return lengths
