"""CSV and its kin. Python's parser reads the first rows and any that are irregular; `bulk` reads the rest."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from calculations.cases import limits
from calculations.cases.formats import text
from calculations.cases.formats.bulk import parse_regular
from calculations.cases.formats.sheet import ByteSource, Chunk, Columnar, DamagedRow, Row, Sheet, Wanted
from calculations.faults import Fault, Place, Refusal

DELIMITERS = ",;\t|"
_TAIL_BYTES = 2000
_SEARCHED_BYTES = 32 * limits.MB
"""A larger file is not searched for a second table."""
Recognise = Callable[[Row], int]
"""How many of a row's cells are known headers."""


def read(source: ByteSource, recognise: Recognise) -> Sheet:
    first = next(text.pieces(source))
    if b"\0" in first:
        cause = "The file has NUL bytes in it, so it is damaged, or is not a kind that holds cases."
        raise Refusal(Fault(cause, "Save it again as CSV or XLSX.", source.place))
    start = text.decode(first)
    if not start.strip():
        raise Refusal(Fault("The file is empty.", "Give it a header row, and a row for each case.", source.place))
    delimiter = _delimiter(start, recognise)
    try:
        head = _rows(start, delimiter)
    except DamagedRow as damage:
        raise Refusal(Fault(damage.cause, damage.mend, Place(source.name, row=damage.row + 1))) from None
    if start.startswith("sep="):
        head[0] = []
    notes = [] if text.is_utf8(first) else [f"{source.name} is not UTF-8, so it was read as Windows-1252."]
    rest = partial(_rest, source, delimiter) if source.size > text.FIRST_PIECE else None
    after_gaps = partial(_after_gaps, source, delimiter) if source.size <= _SEARCHED_BYTES else None
    return Sheet(source.name, "", head, rest, delimiter=delimiter, notes=notes, after_gaps=after_gaps)


def _delimiter(start: str, recognise: Recognise) -> str:
    if declared := re.match(r"sep=([,;\t|])", start):
        return declared[1]
    lines = [line for line in re.split(r"[\r\n]+", start, maxsplit=60)[:60] if line.strip()]

    def fitness(delimiter: str) -> tuple[int, int]:
        rows = [[cell.strip('" ') for cell in line.split(delimiter)] for line in lines]
        return max(map(recognise, rows)), sum(len(row) > 1 for row in rows)

    present = [mark for mark in DELIMITERS if mark in start] or [","]
    return present[0] if len(present) == 1 else max(present, key=fitness)


def _rows(piece: str, delimiter: str) -> list[Row]:
    if '"' in piece:
        piece = _unpadded(piece, delimiter)
    rows: list[Row] = []
    try:
        # Strictly, or one quotation mark left open would swallow the rows after it.
        rows.extend(csv.reader(io.StringIO(piece, newline=""), delimiter=delimiter, strict=True))
    except csv.Error:
        cause = "A quotation mark opens a cell here and does not close it, or the cell is too long to read."
        raise DamagedRow(len(rows), cause, "Close the quotation, and double any quotation mark inside it.") from None
    return rows


def _unpadded(piece: str, delimiter: str) -> str:
    """Without spaces outside a quoted cell's marks, or the = that stops Excel turning "007" into 7."""
    edge, padding = f"{re.escape(delimiter)}\\r\\n", " " if delimiter == "\t" else "[ \\t]"
    return re.sub(rf'(?<![^{edge}]){padding}*+=?("(?:[^"]++|"")*+"){padding}*+(?![^{edge}])', r"\1", piece)


def _rest(source: ByteSource, delimiter: str, wanted: Wanted) -> Iterator[Chunk]:
    done = text.FIRST_PIECE
    for piece in islice(text.pieces(source), 1, None):
        done += len(piece)
        # A footer is among the last lines, and must not cost the lines before it their speed.
        cut = _last_lines(piece) if len(piece) < text.PIECE or done >= source.size else len(piece)
        if cut:
            yield Chunk(partial(_parse, piece[:cut], delimiter, wanted), min(done / source.size, 1))
        if cut < len(piece):
            yield Chunk(partial(_rows, text.decode(piece[cut:]), delimiter), min(done / source.size, 1))


def _last_lines(piece: bytes) -> int:
    """Where the last few lines start, or the piece's end if a quoted cell runs across that place."""
    start = piece.rfind(b"\n", 0, max(len(piece) - _TAIL_BYTES, 0)) + 1
    return len(piece) if piece.count(b'"', start) % 2 else start


def _after_gaps(source: ByteSource, delimiter: str) -> Iterator[Row]:
    """The first few rows after each empty one, where a second table's header would be."""
    gap = re.compile(rb"\n[ %b]*\r?\n(?=((?:[^\n]*\n){1,4}))" % re.escape(delimiter.encode()))
    for piece in text.pieces(source):
        if not _may_have_a_gap(piece, delimiter):
            continue
        for lines in islice(gap.finditer(piece), 1000):
            for line in text.decode(lines[1]).splitlines():
                yield [cell.strip('" ') for cell in line.split(delimiter)]


def _may_have_a_gap(piece: bytes, delimiter: str) -> bool:
    """Whether any line is empty, or starts with a space or the delimiter. A regular expression is far slower."""
    data = np.frombuffer(piece, np.uint8)
    starts = data[1:][data[:-1] == ord("\n")]
    return bool(((starts <= ord(" ")) | (starts == ord(delimiter))).any())


def _has_totals(piece: bytes) -> bool:
    """Rows of totals are set aside one by one, which whole columns do not allow."""
    # One byte is sought many times faster than a word.
    words = (word for word in (b"otal", b"OTAL") if word[-1:] in piece and word[:1] in piece and word in piece)
    return any(re.search(word + rb"(?i:s?)\b", piece) for word in words)


def _parse(piece: bytes, delimiter: str, wanted: Wanted) -> Sequence[Row] | Columnar:
    regular = None if _has_totals(piece) else parse_regular(piece, delimiter, wanted)
    return regular or _rows(text.decode(piece), delimiter)
