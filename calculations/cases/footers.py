"""The rows that sum up or close a table and are not cases: totals, and a file's trailer record."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import isclose

import numpy as np

from calculations.cases.findings import Findings, row_list
from calculations.cases.formats.sheet import Cell, Row, Sheet, text_of

_TOTAL = r"(?:(?:grand|daily|day) |sub[- ]?)?totals?"
_BARE_TOTAL = re.compile(rf"(?:{_TOTAL}|sum):?", re.IGNORECASE)
_NAMED_TOTAL = re.compile(rf".+ {_TOTAL}:?|{_TOTAL} (?:for|of) .+", re.IGNORECASE)
"""Excel heads its subtotals `GU_1 Total`."""
_TRAILER = re.compile(
    r"\W*(?:trailer(?: record)?|trlr?|footer|ftr|eof|end of (?:file|report|data)|(?:record|row) count"
    r"|total (?:records|rows))\W*",
    re.IGNORECASE,
)
_MAY_MARK = re.compile(r"total|sum|trailer|trl|footer|ftr|eof|end of|count", re.IGNORECASE)
_SHORT_TRAILER = re.compile(r"\W*(?:t|z|zpt|end|count)\W*", re.IGNORECASE)
"""These could as well be the name of a case."""


@dataclass(frozen=True)
class Footer:
    row: int
    trailer: bool = False
    count: int | None = None
    """The number of records that a trailer says there are."""


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_BARE_TOTAL.fullmatch(text_of(cell)) or _NAMED_TOTAL.fullmatch(text_of(cell)))


def marks_in(rows: Sequence[Row]) -> set[Cell]:
    """The cells that could mark a footer, so that most rows need not be looked at one by one."""
    return {cell for cell in set().union(*rows) if isinstance(cell, str) and _MAY_MARK.search(cell)}


def footer_at(rows: Sequence[Row], at: int, keys: Mapping[int, str], *, is_last: bool) -> Footer | None:
    """`keys` are the key columns, by position."""
    row = rows[at]
    label = next(filter(None, map(text_of, row)))
    given = {key: row[column] for column, key in keys.items() if column < len(row) and text_of(row[column])}
    marks = [label, *map(text_of, given.values())] if is_last else [label]
    if any(map(_TRAILER.fullmatch, marks)) or (is_last and _SHORT_TRAILER.fullmatch(label) and _stands_out(rows, at)):
        counts = [int(text) for text in map(text_of, row) if text.isascii() and text.isdigit() and len(text) < 10]
        return Footer(at, trailer=True, count=counts[0] if len(counts) == 1 else None)
    if any(is_total(cell) for key, cell in given.items() if key != "case"):
        return Footer(at)
    if keys and not given and (is_total(label) or (is_last and _adds_up(rows, at))):
        return Footer(at)
    # A case may be called "total", so there it takes the last row as well.
    if is_last and at > 1 and _BARE_TOTAL.fullmatch(label) and given.keys() <= {"case"}:
        return Footer(at)
    return None


def _adds_up(rows: Sequence[Row], at: int) -> bool:
    """Excel's AutoSum leaves a row of totals with no word to say so."""
    totals = {column: total for column, cell in enumerate(rows[at]) if (total := _figure(cell)) is not None}
    for column, total in totals.items():
        above = [_figure(row[column]) or 0 for row in rows[:at] if column < len(row)]
        if sum(map(bool, above)) < 2 or not isclose(sum(above), total, rel_tol=1e-9, abs_tol=1e-9):
            return False
    return bool(totals)


def _figure(cell: Cell) -> float | None:
    try:
        return float(text_of(cell))
    except ValueError:
        return None


def _stands_out(rows: Sequence[Row], at: int) -> bool:
    """The rows above all start with a date or number, or with one mark such as D for detail; or it counts them."""
    filled = [text for text in map(text_of, rows[at]) if text]
    if at > 1 and filled[1:] == [str(at)]:
        return True
    above = [text_of(row[0]) for row in rows[max(at - 5, 0) : at] if row and text_of(row[0])]
    one_mark = len(above) > 1 and len(set(above)) == 1 and above[0].upper() in ("D", "DATA", "DET", "DETAIL")
    return one_mark or (bool(above) and all(text[0].isdigit() for text in above))


def note_footers(footers: Sequence[Footer], cases: int, sheet: Sheet, findings: Findings) -> None:
    """Each footer's row is its number in the sheet."""
    if totals := [footer.row for footer in footers if not footer.trailer]:
        findings.note(f"Set aside the totals in {row_list(np.array(totals))}, which were not checked.", sheet.place())
    trailers = [footer for footer in footers if footer.trailer]
    if trailers:
        rows = row_list(np.array([trailer.row for trailer in trailers]))
        findings.note(f"Set aside the trailer record in {rows}.", sheet.place())
    # Some programs count the header and the trailer itself.
    if len(trailers) == 1 and not sheet.turned and (count := trailers[0].count) and not 0 <= count - cases <= 3:
        text = f"The trailer counts {count:,} records, but the table has {cases:,}. Check that the file is whole."
        findings.note(text, sheet.place())
