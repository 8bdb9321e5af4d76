"""Tables side by side on a sheet, with an empty column between them.

An empty column may as well be spacing inside one table. So it divides only where the two sides cannot be one: they
have their headers in different rows, they both have the same key or only times, or one stops short of the other.
"""

from dataclasses import dataclass

from calculations.cases.cells.numbers import looks_numeric
from calculations.cases.findings import Findings
from calculations.cases.footers import is_total
from calculations.cases.formats.sheet import Header, Row, Sheet, column_letters, text_of
from calculations.cases.headers.finding import find_header
from calculations.cases.headers.meaning import VARIABLE, Meaning, Role
from calculations.cases.headers.names import Names
from calculations.cases.layout import lay_out
from calculations.code.keys import TIME_KEYS

_MOST_STRIPS = 40


@dataclass(frozen=True)
class _Side:
    header: Header
    keys: frozenset[Meaning]
    """With a long table's `variable`, which tells its rows apart as a key does."""
    values: frozenset[Meaning]
    last_filled: int
    last_figures: int
    """The last row that is plainly a case, and not a remark or a total."""

    @property
    def is_one_row_of_inputs(self) -> bool:
        inputs = bool(self.values) and all(meaning.role is Role.INPUT for meaning in self.values)
        return inputs and not self.keys and self.last_filled == self.header.below

    @property
    def is_by_time_alone(self) -> bool:
        return bool(self.keys and self.values) and all(key.name in TIME_KEYS for key in self.keys)


def divide(sheet: Sheet, names: Names, findings: Findings) -> list[Sheet]:
    header = find_header(sheet, names)
    strips = _strips(sheet, header) if header else []
    if not header or not 1 < len(strips) <= _MOST_STRIPS:
        return [sheet]
    every_row = range(len(sheet.head))
    tables = [range(strips[0].stop)]
    for strip in strips[1:]:
        left, right = (_side(sheet.part(every_row, columns), names) for columns in (tables[-1], strip))
        if left and right and _are_separate(left, right, header):
            tables.append(strip)
            continue
        if left and right and left.keys and right.keys and left.values and right.values:
            gap = column_letters(sheet.first_column + strip.start - 1)
            text = f"Column {gap} is empty, but the columns on both sides were read as one table."
            findings.note(f"{text} If they are two, put one on a sheet of its own.", sheet.place())
        tables[-1] = range(tables[-1].start, strip.stop)
    return [sheet.part(every_row, columns) for columns in tables] if len(tables) > 1 else [sheet]


def _strips(sheet: Sheet, header: Header) -> list[range]:
    """The runs of columns that have anything in them, from the header down."""
    filled = {column for column, name in enumerate(header.names) if name}
    for row in sheet.head[header.top :]:
        if len(row) > len(filled):
            filled.update(column for column, cell in enumerate(row) if column not in filled and text_of(cell))
    starts = sorted(column for column in filled if column - 1 not in filled)
    stops = sorted(column + 1 for column in filled if column + 1 not in filled)
    return list(map(range, starts, stops))


def _side(part: Sheet, names: Names) -> _Side | None:
    header = find_header(part, names)
    if not header:
        return None
    used = lay_out(part, header, names).used
    meanings = {field.meaning for field in used}
    keys = frozenset(meaning for meaning in meanings if meaning.role is Role.KEY or meaning == VARIABLE)
    upward = range(len(part.head) - 1, header.below - 1, -1)
    # Notes or a total may go on beside the table or below it, but have no keys.
    columns = [field.column for field in used if field.meaning in (keys or meanings)]
    last_filled = next((at for at in upward if _has_case(part.head[at], columns)), 0)
    last_figures = next((at for at in upward if _is_figures(part.head[at])), 0)
    return _Side(header, keys, frozenset(meanings - keys), last_filled, last_figures)


def _has_case(row: Row, columns: list[int]) -> bool:
    return any(column < len(row) and text_of(row[column]) and not is_total(row[column]) for column in columns)


def _is_figures(row: Row) -> bool:
    return any(map(looks_numeric, row)) and not any(map(is_total, row))


def _are_separate(left: _Side, right: _Side, shared: Header) -> bool:
    for side, other in ((left, right), (right, left)):
        has_own_header = side.header.below <= shared.top or side.header.top >= shared.below
        if has_own_header and side.last_figures and side.values:
            return True
        stops_short = side.last_filled < other.last_figures
        if stops_short and side.keys and (side.values or len(side.keys) > 1):
            return True
        if side.is_one_row_of_inputs and other.values and other.last_figures > side.last_filled + 1:
            return True
    # Periods on one side and days on the other, say, each with its own values.
    return bool(left.keys & right.keys) or (left.is_by_time_alone and right.is_by_time_alone)
