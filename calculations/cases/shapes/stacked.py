"""Tables one below another on a sheet, each under its own header."""

from itertools import islice, pairwise

from calculations.cases.cells.numbers import looks_numeric
from calculations.cases.formats.sheet import Row, Sheet, is_blank
from calculations.cases.headers.finding import filled_cells, find_header, texts_of
from calculations.cases.headers.meaning import VARIABLE, Role
from calculations.cases.headers.names import Names
from calculations.cases.shapes.across import periods_in

_LOOKED_BENEATH = 4
"""A header may have a second row and a row of units, and its first value may be blank."""


def divide(sheet: Sheet, names: Names) -> list[Sheet]:
    cuts = _cuts(sheet, names)
    if not cuts:
        return [sheet]
    return [sheet.part(range(top, below)) for top, below in pairwise([0, *cuts, len(sheet.head)])]


def has_several(sheet: Sheet, names: Names) -> bool:
    """For a file that is too long to be held whole without cause."""
    if _cuts(sheet, names):
        return True
    header = find_header(sheet, names)
    if not header or not sheet.after_gaps:
        return False
    own = texts_of(sheet.head[header.below - 1])
    return any(_is_words(row) and texts_of(row) != own and names.count(row) > 1 for row in sheet.after_gaps())


def _cuts(sheet: Sheet, names: Names) -> list[int]:
    """The first row of each table after the first."""
    rows = sheet.head
    cuts: list[int] = []
    header_rows: list[list[str]] = []
    """Those of the table in hand, which may come again at the top of each page."""
    has_cases = False
    for at, row in enumerate(rows):
        # Most rows are figures beneath figures, and no table starts there.
        if (has_cases and _has_figure(row) and _has_figure(rows[at - 1])) or is_blank(row):
            continue
        if not _is_header(sheet, at, names):
            has_cases = has_cases or (bool(header_rows) and _is_case(row, header_rows[-1], names))
        elif not has_cases:
            header_rows.append(texts_of(row))
        elif periods_in(row) and (title := _title_above(sheet, at)):
            # Such tables have one header between them, and only their titles say what each holds.
            cuts.append(min(title, _top_of_titles(sheet, at)))
            header_rows, has_cases = [texts_of(row)], False
        elif texts_of(row) not in header_rows and _starts_a_table(sheet, at, header_rows[-1], names):
            cuts.append(_top_of_titles(sheet, at))
            header_rows, has_cases = [texts_of(row)], False
    return cuts


def _has_figure(row: Row) -> bool:
    return float in map(type, row)


def _is_header(sheet: Sheet, at: int, names: Names) -> bool:
    row = sheet.head[at]
    follows_gap = not at or filled_cells(sheet.head[at - 1]) < 2
    if follows_gap and periods_in(row):
        return True
    # Asking the names about every row of a table of words would be slow.
    if not _is_words(row) or (not follows_gap and at > _LOOKED_BENEATH and _is_words(sheet.head[at - 1])):
        return False
    return names.count(row) >= min(2, filled_cells(row))


def _is_words(row: Row) -> bool:
    return all(isinstance(cell, str) and not cell[:1].isdigit() for cell in row) and not any(map(looks_numeric, row))


def _is_case(row: Row, header: list[str], names: Names) -> bool:
    """Rather than a title or a row of units. Only a table of keys has cases that are all words."""
    meanings = [names.sense(name).meaning for name in header if name]
    links = len(meanings) > 1 and all(meaning and meaning.role in (Role.KEY, Role.INPUT) for meaning in meanings)
    return not _is_words(row) or (links and names.count(row) < 2)


def _starts_a_table(sheet: Sheet, at: int, header_above: list[str], names: Names) -> bool:
    row = sheet.head[at]
    if periods_in(row):
        return True
    meanings = [names.sense(text).meaning for text in texts_of(row)]
    beneath = list(islice(sheet.head, at + 1, at + 1 + _LOOKED_BENEATH))
    for column, meaning in enumerate(meanings):
        has_figures = any(column < len(case) and looks_numeric(case[column]) for case in beneath)
        if meaning and meaning.role is not Role.KEY and has_figures:
            return True
    # A row of a long table, such as `b, cmu, QM`, is all known words too.
    in_long_table = any(names.sense(name).meaning == VARIABLE for name in header_above)
    has_key = any(meaning and meaning.role is Role.KEY for meaning in meanings)
    return not in_long_table and has_key and names.count(row) > 1 and not all(map(is_blank, beneath))


def _title_above(sheet: Sheet, header_at: int) -> int | None:
    above = next(at for at in reversed(range(header_at)) if not is_blank(sheet.head[at]))
    row = sheet.head[above]
    return above if _is_words(row) and filled_cells(row) == 1 else None


def _top_of_titles(sheet: Sheet, header_at: int) -> int:
    """The titles above a header are its own, back to the empty row that ends the table before."""
    top = header_at
    for at in range(header_at - 1, 0, -1):
        row = sheet.head[at]
        if is_blank(row):
            continue
        is_title = _is_words(row) and filled_cells(row) <= 2
        if not is_title:
            break
        if is_blank(sheet.head[at - 1]):
            top = at
    return top
