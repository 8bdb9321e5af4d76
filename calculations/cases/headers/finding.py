"""Finds a sheet's header: below any titles, and perhaps spread over a row of groups and a row of units."""

import re
from collections.abc import Iterator
from itertools import islice, zip_longest

from calculations.cases import limits
from calculations.cases.cells.numbers import looks_numeric
from calculations.cases.formats.sheet import Header, Row, Sheet, is_blank, text_of
from calculations.cases.headers.meaning import Role
from calculations.cases.headers.names import ROLES, Names
from calculations.cases.headers.units import unit_in

SEARCHED_ROWS = 50
_NO_UNIT = re.compile(r"[-–—=]+|units?:?|factor|ratio|yes/no", re.IGNORECASE)
_NOTES = re.compile(r"note|read ?me|about|instruction|cover|content|guide|help", re.IGNORECASE)


def find_header(sheet: Sheet, names: Names) -> Header | None:
    """The first row that is plainly a header or, failing that, the one that names most."""
    if not sheet.first_row:  # A format of records, whose first row is always the names of its fields.
        header = Header(texts_of(sheet.head[0]), 0, 1)
        return header if names.count(header.names) else None
    fallback, most_known = None, 0
    for header in _candidates(sheet, names):
        known = names.count(header.names)
        beneath = _row_beneath(sheet, header)
        if known > 1 and any(map(looks_numeric, beneath)) and not _is_label_and_value(header, names):
            return header
        if known > most_known and _is_believable(sheet, header, known, names):
            filled = filled_cells(header.names)
            is_mostly_known = filled > 1 and 2 * known > filled
            if is_mostly_known and names.count(beneath) < known:
                return header
            fallback, most_known = header, known
    return fallback


def first_filled_row(sheet: Sheet) -> Header:
    """What would be the header if its names were known, so that they can be offered for mapping."""
    if not sheet.head:
        return Header([], 0, 1)
    filled = [filled_cells(row) for row in sheet.head[:SEARCHED_ROWS]]
    fullest = filled.index(max(filled))
    return Header(texts_of(sheet.head[fullest]), fullest, fullest + 1)


def _candidates(sheet: Sheet, names: Names) -> Iterator[Header]:
    filled = (at for at, row in enumerate(sheet.head) if not is_blank(row))
    for at in islice(filled, SEARCHED_ROWS):
        cells = texts_of(sheet.head[at])
        limits.enforce(len(cells), limits.COLUMNS, "columns", sheet.place(sheet.first_row + at))
        grouped = _grouped(sheet, at, cells, names)
        yield _with_units(sheet, Header(grouped, at, at + 2) if grouped else Header(cells, at, at + 1))


def _is_label_and_value(header: Header, names: Names) -> bool:
    """A line of a title block, such as `Unit, GU_1, Day, 3`."""
    values = [text for text in header.names if text][1::2]
    return not any(names.sense(value).recognised for value in values) and any(map(looks_numeric, values))


def _is_believable(sheet: Sheet, header: Header, count: int, names: Names) -> bool:
    """A sheet of notes names a column here and there, with words beneath it."""
    pairs = zip(header.names, _row_beneath(sheet, header), strict=False)
    if not sheet.packed or any(names.sense(name).meaning and looks_numeric(cell) for name, cell in pairs):
        return True
    is_a_lone_case = count == filled_cells(header.names) and len(sheet.head) == header.below + 1
    return (count > 1 or is_a_lone_case) and not _NOTES.search(sheet.name or sheet.file.rpartition("/")[2])


def _row_beneath(sheet: Sheet, header: Header) -> Row:
    return next((row for row in islice(sheet.head, header.below, None) if not is_blank(row)), ())


def _grouped(sheet: Sheet, at: int, upper: list[str], names: Names) -> list[str] | None:
    """The headers of two rows, where "Expected" stands over its variables or a variable over "expected"."""
    lower = texts_of(sheet.head[at + 1]) if at + 1 < len(sheet.head) else []
    if upper == lower:  # Every cell was merged down both rows.
        return upper
    if any(map(looks_numeric, lower)) or (len(upper) == 1 and (at, 0) not in sheet.spans):
        return None
    # In a long table, the row beneath the header has symbols in it, and is no second header.
    if any(names.sense(text).meaning == names.sense("variable").meaning for text in upper):
        return None
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    groups = _spread(sheet, at, pairs)
    joined = [_joined(group, below, names) for group, (_, below) in zip(groups, pairs, strict=True)]
    if not any(joined) and not _completes(pairs, names):
        return None
    return [both or below or above for both, (above, below) in zip(joined, pairs, strict=True)]


def _completes(pairs: list[tuple[str, str]], names: Names) -> bool:
    """A key that was merged down both rows is saved in the upper one alone."""
    under_names = [below for above, below in pairs if names.sense(above).meaning]
    return bool(under_names) and not any(under_names) and names.count([below for _, below in pairs]) > 0


def _spread(sheet: Sheet, at: int, pairs: list[tuple[str, str]]) -> Iterator[str]:
    """The group over each column. Saved as CSV a merged cell fills only its first column, so it runs to the next."""
    merged = any((at, column) in sheet.spans for column in range(len(pairs)))
    group, last = "", 0
    for column, (above, _) in enumerate(pairs):
        if above:
            group = above
            last = sheet.spans.get((at, column), column) if merged else len(pairs)
        yield group if column <= last else ""


def _joined(group: str, below: str, names: Names) -> str:
    """`expected QMLF` from its two cells, whichever is on top. Empty if they do not make one header."""
    role, name = _role_word(group), below
    if not role:
        role, name = _role_word(below), group
    if not role or not name or _role_word(name):
        return ""
    joined = f"{role} {name}"
    sense = names.sense(joined)
    own = names.sense(name).meaning
    if own and own.role is not Role.INPUT:
        return ""
    # An input to the right of a group is outside it; a misspelt result under it is not.
    return joined if sense.meaning or (not own and (sense.near or sense.known)) else ""


def _role_word(text: str) -> str:
    word = re.sub(r"\s+(values?|results?|outputs?)$", "", text.lower())
    return word if word in ROLES else ""


def _with_units(sheet: Sheet, header: Header) -> Header:
    """Takes in the row beneath, if that has only units: `QM` over `MWh` is `QM (MWh)`."""
    cells = texts_of(sheet.head[header.below]) if header.below < len(sheet.head) else []
    pairs = []
    for name, cell in zip_longest(header.names, cells, fillvalue=""):
        is_merged_down = cell == name
        pairs.append((name, "" if is_merged_down else cell.strip("()[]")))
    units = {cell for _, cell in pairs if (unit_in(cell) and not looks_numeric(cell)) or cell == "UTC"}
    others = {cell for _, cell in pairs if cell} - units
    if not (units or others) or not all(map(_NO_UNIT.fullmatch, others)):
        return header
    named = [f"{name} ({cell})" if name and cell in units else name for name, cell in pairs]
    return Header(named, header.top, header.below + 1)


def texts_of(row: Row) -> list[str]:
    """As far as its last filled cell."""
    texts = [" ".join(text_of(cell).split()) for cell in row]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def filled_cells(row: Row) -> int:
    return sum(1 for text in texts_of(row) if text)
