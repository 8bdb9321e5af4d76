"""The rows of a table inside a paragraph, to the Markdown pipe table that its text holds."""

import re
from collections.abc import Sequence
from itertools import chain, groupby, zip_longest

from calculations.documents.lines import with_symbols
from calculations.documents.marks import Side, marked, side_of, sides, swapped
from calculations.documents.model import BREAK, EMPTY_CELL, TABLE_LINE, Row, filled, table_row
from calculations.drafting.changes import accept, reject
from calculations.drafting.pieces import pieces

_MEANS = re.compile(r"(?:is|are|means|=)\s")
_EQUATION_NUMBER = re.compile(r"\(\d{1,2}\)")


def nested_row(cells: list[list[Row]], is_data: bool = False, has_other_rows: bool = False) -> list[Row]:
    """Like `table_row`, for cells that may hold tables of their own.

    In a table of data, such a table stays in its cell. Any other table is only a frame, and gives way to it.
    """
    keeps_its_columns = is_data and len(cells) > 1
    if _holds_a_table(cells) and not (keeps_its_columns and has_other_rows):
        return list(chain.from_iterable(cells))
    empty = [EMPTY_CELL] if keeps_its_columns else []
    return table_row(_paragraphs_and_tables(cell) or empty for cell in cells)


def with_tables_unfolded(text: str) -> str:
    """For a cell that has become a paragraph or a definition, in which a table has real lines."""
    return re.sub(rf"\s*{TABLE_LINE}{{2}}\s*", "\n\n", text).replace(TABLE_LINE, "\n").strip("\n")


def _holds_a_table(cells: list[list[Row]]) -> bool:
    return any(len(row) > 1 for row in chain.from_iterable(cells))


def _paragraphs_and_tables(cell: list[Row]) -> list[str]:
    blocks = []
    for is_table, group in groupby(cell, lambda row: len(row) > 1):
        rows = list(group)
        if not is_table:
            blocks += [row[0] for row in rows]
        elif len(rows) == 1:
            blocks.append(as_one_line(rows[0]))
        else:
            blocks.append(f"\n\n{pipe_table(rows)}\n\n".replace("\n", TABLE_LINE))
    return blocks


def as_one_line(row: Row) -> str:
    return " | ".join(cell.replace(BREAK, " ") for cell in filled(row))


def is_only_layout(rows: Sequence[Row], previous: str) -> bool:
    """Authors also use a table to set a number beside a formula, or a symbol beside its meaning in a where-list."""
    pairs = [[accept(cell) or reject(cell) for cell in filled(row)] for row in rows]
    if len(rows) == 1 or all(len(pair) == 2 and _EQUATION_NUMBER.fullmatch(pair[1]) for pair in pairs):
        return True
    follows_where = accept(previous).lower().rstrip(": ").endswith("where")
    return follows_where and all(len(pair) > 1 and _MEANS.match(pair[1]) for pair in pairs)


def pipe_table(rows: Sequence[Row]) -> str:
    """With its tracked changes. A row that is inserted or deleted is marked whole, with its line end."""
    columns = [column for column in zip_longest(*rows, fillvalue="") if filled(column)]
    grid = [[_cell(cell) for cell in row] for row in zip(*columns, strict=True)]
    # Marks cannot insert or delete a header or a column, so then the whole table is replaced.
    if _side(grid[0]) != Side.BOTH or any(_side(column) != Side.BOTH for column in zip(*grid, strict=True)):
        return swapped(*(_one_side(grid, index) for index in (0, 1)))
    lines = [_line(grid[0]), f"\n{_rule(grid[0])}"]
    for row in grid[1:]:
        side = _side(row)
        cells = row if side == Side.BOTH else ["".join(sides(cell)) for cell in row]
        lines.append(marked(f"\n{_line(cells)}", side))
    return "".join(lines)


def _one_side(grid: list[list[str]], index: int) -> str:
    rows = [row for row in ([sides(cell)[index] for cell in row] for row in grid) if any(row)]
    if not rows:
        return ""
    header, *body = zip(*(column for column in zip(*rows, strict=True) if any(column)), strict=True)
    return "\n".join([_line(header), _rule(header), *map(_line, body)])


def _side(cells: Sequence[str]) -> Side:
    return side_of(*sides(" ".join(cells)))


def _line(cells: Sequence[str]) -> str:
    return "|" + "".join(f" {cell} |" if cell else " |" for cell in cells)


def _rule(header: Sequence[str]) -> str:
    return "|" + "---|" * len(header)


def _cell(text: str) -> str:
    """Word displays an equation that is alone in its cell, but a cell's formula must stay on the row's line."""
    parts = pieces(with_symbols(text.strip()))
    inline = (f"${part.text.strip()}$" if part.maths else part.text.replace("|", r"\|") for part in parts)
    lines = "".join(inline).strip(TABLE_LINE)
    return re.sub(f"[{BREAK}{TABLE_LINE}]+", "<br>", lines)
