"""The pipe tables in a text, and which row and cell of one version becomes which of the next."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest

from calculations.drafting.tables import Table, tables_in
from calculations.drafting.vocabulary import PLAIN

Cells = tuple[str, ...]
Grid = tuple[Cells, ...]
"""A table's rows. The first is its header."""

_HALF = 0.5


def divided(text: str) -> tuple[list[str], list[Grid]]:
    """The tables, and the prose before, between and after them."""
    prose, grids, position = [], [], 0
    for table in tables_in(text, PLAIN):
        prose.append(text[position : table.position])
        grids.append(_grid(table))
        position = table.end
    return [*prose, text[position:]], grids


def paired_places(before: Sequence[object], after: Sequence[object]) -> Iterator[tuple[int | None, int | None]]:
    """Where each item was and is. Those that differ are paired in order, and any left over has no partner."""
    for _, old_start, old_end, new_start, new_end in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        yield from zip_longest(range(old_start, old_end), range(new_start, new_end))


def with_same_columns(before: Grid, after: Grid) -> tuple[Grid, Grid]:
    """Where a column is inserted or deleted, the other side has an empty one, so that no cell moves."""
    if not before or not after or len(before[0]) == len(after[0]):
        return before, after
    old_columns, new_columns = zip(*paired_places(before[0], after[0]), strict=True)
    return _in_columns(before, old_columns), _in_columns(after, new_columns)


def _in_columns(grid: Grid, columns: Sequence[int | None]) -> Grid:
    def widened(row: Cells) -> Cells:
        return tuple("" if column is None else row[column] for column in columns)

    return tuple(map(widened, grid))


def paired_rows(before: Grid, after: Grid) -> Iterator[tuple[Cells, Cells]]:
    """Each row as it was and as it is. One that is deleted or inserted whole is paired with no cells."""
    if before and after:
        yield before[0], after[0]
        before, after = before[1:], after[1:]
    stretches = SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
    for _, old_start, old_end, new_start, new_end in stretches:
        old_rows, new_rows = before[old_start:old_end], after[new_start:new_end]
        if len(old_rows) == len(new_rows):
            yield from zip(old_rows, new_rows, strict=True)
        else:
            yield from _paired_by_likeness(old_rows, new_rows)


def _paired_by_likeness(old_rows: Grid, new_rows: Grid) -> Iterator[tuple[Cells, Cells]]:
    """A row that keeps half of its cells is the same row, changed."""
    waiting = list(new_rows)
    for old in old_rows:
        place = next((place for place, new in enumerate(waiting) if _share_kept(old, new) >= _HALF), None)
        if place is None:
            yield old, ()
            continue
        for inserted in waiting[:place]:
            yield (), inserted
        yield old, waiting[place]
        del waiting[: place + 1]
    for inserted in waiting:
        yield (), inserted


def _share_kept(old: Cells, new: Cells) -> float:
    return sum(was == now for was, now in zip_longest(old, new)) / len(new)


def _unescaped(cell: str) -> str:
    """A `<br>` parts two paragraphs, or two rows of a table inside the cell."""
    return cell.replace(r"\|", "|").replace("|<br>|", "|\n|").replace("<br>", "\n\n")


def _grid(table: Table) -> Grid:
    width = max(map(len, table.rows))
    rows = []
    for row in table.rows:
        cells = [_unescaped(cell.text) for cell in row]
        padding = [""] * (width - len(cells))
        rows.append((*cells, *padding))
    return tuple(rows)
