"""What the workbook formats share."""

from collections.abc import Iterable

import numpy as np

from calculations.cases import limits
from calculations.cases.findings import row_list
from calculations.cases.formats.sheet import Cell, Sheet, is_blank
from calculations.faults import Place

Merge = tuple[int, int, int, int]
"""The first row, first column, last row and last column, counted from 0."""
DAYS_TO_1904 = 1462
"""From the day that most workbooks count from, to the one that those from old Macs do."""
SAVE_AS_CSV = "Delete any stray cells far from the table, or save the cases as CSV."


def enforce_extent(cells: int, place: Place) -> None:
    limits.enforce(cells, limits.WORKBOOK_CELLS, "cells, counting the empty ones between", place, SAVE_AS_CSV)


def worksheet(
    file: str, name: str, rows: list[list[Cell]], merges: Iterable[Merge], *, hidden: bool, hidden_rows: Iterable[int]
) -> Sheet:
    """A cell merged down several rows holds for each of them. One merged across is left to the header's reader."""
    spans = {}
    filled = 0
    for top, left, bottom, right in merges:
        spans[top, left] = right
        if 0 <= top < len(rows) and 0 <= left < len(rows[top]):
            filled += min(bottom, len(rows)) - top
            enforce_extent(filled, Place(file, name))
            for row in rows[top + 1 : bottom + 1]:
                put(row, left, rows[top][left])
    notes = [f'Sheet "{name}" of {file} is hidden, and was read like any other.'] if hidden else []
    unseen = [number for number in sorted(hidden_rows) if 0 < number <= len(rows) and not is_blank(rows[number - 1])]
    if unseen:
        text = f"Read {row_list(np.array(unseen))} like any other, though hidden or filtered out."
        notes.append(f"{Place(file, name)}: {text}")
    return Sheet(file, name, rows, packed=True, spans=spans, notes=notes)


def put(row: list[Cell], column: int, cell: Cell) -> None:
    row.extend([""] * (column + 1 - len(row)))
    row[column] = cell
