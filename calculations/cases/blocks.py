"""A sheet's rows of cases, a block at a time and on every core, so that a large file is never in memory whole."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from calculations.cases import limits
from calculations.cases.cells import bulk_labels
from calculations.cases.cells.coded import Coded
from calculations.cases.footers import Footer, footer_at, marks_in
from calculations.cases.formats.files import damage_refused
from calculations.cases.formats.sheet import (
    Cell,
    Chunk,
    Columnar,
    DamagedRow,
    Header,
    Row,
    Sheet,
    Wanted,
    is_blank,
    text_of,
)
from calculations.cases.formats.texts import Positions, Texts
from calculations.cores import THREADS
from calculations.faults import Fault, Refusal, counted

T = TypeVar("T")
_REMARK = re.compile(r"#(?!\w)|\(?\d+ (rows|records)\b|(end of|generated|exported|printed|source:|notes?:) ", re.I)


@dataclass(frozen=True)
class Block:
    length: int
    """How many of the sheet's rows it covers."""
    rows: Positions
    """Those that its columns hold, counted from its start."""
    columns: Mapping[int, list[Cell] | Texts]
    misshapen: Sequence[tuple[int, str, str]] = ()
    """Rows that cannot be read, each with the cause and the mend."""
    remarks: Sequence[int] = ()
    footers: Sequence[Footer] = ()

    def coded(self, column: int) -> Coded[Cell]:
        cells = self.columns[column]
        return Coded.of(cells) if isinstance(cells, list) else bulk_labels.coded(cells)

    def filled(self, column: int) -> NDArray[np.bool_]:
        if isinstance(cells := self.columns[column], list):
            return np.array([bool(text_of(cell)) for cell in cells], bool)
        # Only a cell that starts with a space, or with a character beyond ASCII, can be blank without being empty.
        first, filled = cells.data.take(cells.starts), cells.lengths > 0
        doubtful = np.flatnonzero(filled & ((first <= ord(" ")) | (first > ord("~"))))
        filled[doubtful] = bulk_labels.coded(cells.take(doubtful)).where(text_of)
        return filled

    def take(self, at: Positions) -> "Block":
        return Block(self.length, self.rows[at], {column: _take(cells, at) for column, cells in self.columns.items()})


def wanted(sheet: Sheet, header: Header, columns: set[int]) -> Wanted:
    """Some programs end every row but the header with a delimiter, or the other way about."""
    widths = Counter(len(row) for row in sheet.head[header.below : header.below + 200] if len(row) >= len(header.names))
    width = widths.most_common(1)[0][0] if widths else len(header.names)
    unnamed = range(len(sheet.head[header.below - 1]), width)
    return Wanted(width, frozenset(columns), frozenset(unnamed), sheet.head[header.below - 1])


def each_block(
    sheet: Sheet, header: Header, shape: Wanted, work: Callable[[Block], T], *, head_only: bool = False
) -> Iterator[tuple[int, T, float]]:
    """The number of each block's first row, what `work` makes of it, and how much of the sheet is done."""
    first = sheet.first_row + header.below
    head = _block(sheet.head[header.below :], sheet, header, shape)
    yield first, work(head), 0
    first += head.length
    if head_only or not sheet.rest:
        return

    def run(chunk: Chunk) -> tuple[int, T, float]:
        block = _block(chunk.read(), sheet, header, shape)
        return block.length, work(block), chunk.progress

    try:
        for length, result, progress in _in_parallel(run, _chunks(sheet.file, sheet.rest(shape))):
            yield first, result, progress
            limits.enforce(first := first + length, limits.ROWS, "rows", sheet.place())
    except DamagedRow as damage:
        raise Refusal(Fault(damage.cause, damage.mend, sheet.place(first + damage.row))) from None


def _chunks(file: str, chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    with damage_refused(file):
        yield from chunks


def _in_parallel(run: Callable[[Chunk], T], chunks: Iterator[Chunk]) -> Iterator[T]:
    """In order, and reading no further ahead than keeps the workers busy."""
    with ThreadPoolExecutor(THREADS) as pool:
        waiting: deque[Future[T]] = deque()
        for chunk in chunks:
            waiting.append(pool.submit(run, chunk))
            if len(waiting) > THREADS + 1:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


def _block(content: Sequence[Row] | Columnar, sheet: Sheet, header: Header, shape: Wanted) -> Block:
    if isinstance(content, Columnar):
        return Block(content.size, np.arange(content.size), content.columns)
    kept, misshapen, remarks, footers = [], [], [], []
    marks = marks_in(content)
    # From the last row that has more than a first cell, any row may be a footer.
    last = next((at for at in reversed(range(len(content))) if not is_blank(content[at][1:])), len(content) - 1)
    needed, named = max(shape.columns) + 1, len(sheet.head[header.below - 1])
    for at, row in enumerate(content):
        if is_blank(row) or _repeats(row, shape.header):
            continue
        may_be_footer = at >= last or not marks.isdisjoint(row)
        if may_be_footer and (footer := footer_at(content, at, shape.keys, is_last=at >= last)):
            footers.append(footer)
        elif len(header.names) > 1 and _is_remark(row, after_gap=at > 0 and is_blank(content[at - 1])):
            remarks.append(at)
        elif sheet.delimiter and (problem := _misshapen(row, needed, named, shape.width)):
            misshapen.append((at, *problem))
        else:
            kept.append(at)
    rows = [content[at] for at in kept]
    columns = {column: [row[column] if column < len(row) else "" for row in rows] for column in shape.columns}
    return Block(len(content), np.array(kept, np.intp), columns, misshapen, remarks, footers)


def _repeats(row: Row, header: Row) -> bool:
    return len(row) == len(header) > 1 and row[1] == header[1] and [*map(text_of, row)] == [*map(text_of, header)]


def _is_remark(row: Row, after_gap: bool) -> bool:
    """A comment, a footer, or a heading between groups of cases: words in the first cell, and nothing else."""
    if not isinstance(row[0], str) or not is_blank(row[1:]):
        return False
    return bool(_REMARK.match(text_of(row[0])) or (after_gap and re.search(r"[^\W\d]{2}\W* [^\W\d]", row[0])))


def _misshapen(row: Row, needed: int, named: int, usual: int) -> tuple[str, str] | None:
    """With a cell too many or too few, there is no telling which of the others have moved."""
    if needed <= len(row) <= named:
        return None
    cause = f"The row has {counted(len(row), 'cell')}, but the header has {named}."
    if len(row) < needed:
        mend = "Give it a cell, empty if need be, for every column. If it is the last, the file may be cut short."
        return cause, mend
    # 1,250 without quotation marks falls into two cells.
    split = len(row) > usual and any(
        str(cell)[-1:].isdigit() and str(following)[:1].isdigit() for cell, following in pairwise(row)
    )
    if split or not is_blank(row[named:]):
        return cause, "Remove the extra cell. A number or text that holds the delimiter needs quotation marks round it."
    return None


def _take(cells: list[Cell] | Texts, at: Positions) -> list[Cell] | Texts:
    return [cells[row] for row in at.tolist()] if isinstance(cells, list) else cells.take(at)
