"""Notes where a table looks damaged: empty rows inside it, blank cells, and rows whose cells may have slipped."""

from collections.abc import Mapping

import numpy as np

from calculations.cases.cells.numbers import looks_numeric
from calculations.cases.findings import SHOWN_IN_A_COLUMN, Findings, row_list
from calculations.cases.formats.sheet import Row, column_letters, is_blank, text_of
from calculations.cases.headers.meaning import Role
from calculations.cases.interface import ColumnVocabulary
from calculations.cases.layout import Layout
from calculations.cases.table import CaseTable, Form
from calculations.engine.vector import Gap

_SAMPLED_ROWS = 2000


def note_gaps(table: CaseTable, findings: Findings) -> None:
    numbers = table.numbers
    if table.variable is None and numbers[-1] - numbers[0] >= table.size:
        empty = np.delete(np.arange(numbers[0], numbers[-1] + 1), numbers - numbers[0])
        findings.note(f"There is no case in {row_list(empty)}.", table.place())
    for meaning, values in table.values.items():
        if meaning.role in (Role.INPUT, Role.SYSTEM) and (blank := values.has(Gap.MISSING)).any():
            findings.note(f"{table.headers[meaning]} is blank in {row_list(numbers[blank])}.", table.place())


def note_jumps(table: CaseTable, vocabulary: ColumnVocabulary, findings: Findings) -> None:
    """In a single series that otherwise runs from each period to the next."""
    if list(table.keys) != ["period"] or (periods := table.keys["period"]).form is not Form.DATED:
        return
    starts = np.array(periods.coded.values)[periods.coded.codes]
    jumps = np.flatnonzero(np.diff(starts) != vocabulary.period_minutes)
    if 20 * len(jumps) >= table.size:
        return
    for row in jumps[:SHOWN_IN_A_COLUMN].tolist():
        before, after = (vocabulary.calendar.label("period", int(start)) for start in starts[row : row + 2])
        findings.note(f"The periods jump from {before} to {after}.", table.place(row + 1, "period"))


def note_shape(layout: Layout, findings: Findings) -> None:
    sheet, first = layout.sheet, layout.header.below
    if not sheet.first_row:
        return
    numbered = enumerate(sheet.head[first : first + _SAMPLED_ROWS], sheet.first_row + first)
    rows = {number: row for number, row in numbered if not is_blank(row)}
    _note_unheaded_columns(rows, layout, findings)
    if sheet.delimiter:
        _note_short_rows(rows, layout, findings)
        _note_blank_ends(rows, layout, findings)


def _note_unheaded_columns(rows: Mapping[int, Row], layout: Layout, findings: Findings) -> None:
    sheet, names = layout.sheet, layout.header.names
    filled: set[int] = set()
    for row in rows.values():
        filled.update([column for column, cell in enumerate(row) if cell != "" and text_of(cell)])
    unheaded = sorted(column for column in filled if column >= len(names) or not names[column])
    for column in unheaded[:5]:
        letters = column_letters(sheet.first_column + column)
        findings.note(f"Ignored column {letters}, which has no header.", sheet.place())


def _note_short_rows(rows: Mapping[int, Row], layout: Layout, findings: Findings) -> None:
    """A row too short for a column that is read is refused, or is a remark."""
    sheet, needed = layout.sheet, max(field.column for field in layout.used) + 1
    if short := [number for number, row in rows.items() if max(needed, 2) <= len(row) < len(layout.header.names)]:
        text = f"There are fewer cells than headers in {row_list(np.array(short))}."
        findings.note(f"{text} Those missing were taken to be the last; check that none has moved.", sheet.place())


def _note_blank_ends(rows: Mapping[int, Row], layout: Layout, findings: Findings) -> None:
    sheet, names = layout.sheet, layout.header.names
    last = len(names) - 1
    ends = {at: [text_of(cell) for cell in row[last - 1 : last + 1]] for at, row in rows.items() if len(row) > last > 0}
    early = [at for at, (before, end) in ends.items() if not end and looks_numeric(before)]
    if early and sum(looks_numeric(end) for _, end in ends.values()) > 20 * len(early):
        text = f'In {row_list(np.array(early))} the last column, "{names[last]}", is blank, as it seldom is elsewhere.'
        findings.note(f'{text} Check that its value has not slipped into "{names[last - 1]}".', sheet.place())
