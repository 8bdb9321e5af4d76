"""Arrow's CSV parser, for the pieces of a large file in which it must agree with Python's."""

import re

import numpy as np
import pyarrow as pa
from pyarrow import csv

from calculations.cases.formats import text
from calculations.cases.formats.sheet import Columnar, Wanted, text_of

_DICTIONARY = pa.dictionary(pa.int32(), pa.string())


def parse_regular(piece: bytes, delimiter: str, wanted: Wanted) -> Columnar | None:
    """None unless every line is one row of the usual width."""
    if not piece.isascii():
        piece = text.decode(piece).encode()
    piece = _without_header(piece, delimiter, wanted)
    quoted = b'"' in piece
    if quoted and not _quoted_plainly(np.frombuffer(piece, np.uint8), delimiter):
        return None
    read = wanted.columns | wanted.empty
    types = {str(column): _DICTIONARY if column in wanted.repetitive else pa.string() for column in read}
    try:
        table = csv.read_csv(
            pa.BufferReader(piece),
            csv.ReadOptions(
                use_threads=False,
                block_size=len(piece) + 1,
                column_names=[str(column) for column in range(wanted.width)],
            ),
            csv.ParseOptions(delimiter=delimiter, quote_char=quoted and '"', ignore_empty_lines=False),
            csv.ConvertOptions(
                check_utf8=False,
                column_types=types,
                include_columns=list(types),
                null_values=[""],
                strings_can_be_null=True,
            ),
        )
    except (pa.ArrowInvalid, pa.ArrowKeyError):
        return None
    if any(table[str(column)].null_count < table.num_rows for column in wanted.empty):
        return None
    return Columnar(table.num_rows, {column: _one_array(table[str(column)]) for column in wanted.columns})


def _without_header(piece: bytes, delimiter: str, wanted: Wanted) -> bytes:
    """An empty row stands in its place, so that the others keep their numbers."""
    names = [text_of(cell).encode() for cell in wanted.header]
    longest = max(names, key=len, default=b"")
    # One byte is sought many times faster than a word, and rows of figures lack most letters.
    if len(names) < 2 or not all(letter in piece for letter in longest) or longest not in piece:
        return piece
    line = re.escape(delimiter).encode().join(b' *"?%b"? *' % re.escape(name) for name in names)
    return re.sub(rb"(?m)^(?:\xef\xbb\xbf)?%b(?=\r?$)" % line, delimiter.encode() * (wanted.width - 1), piece)


def _one_array(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _quoted_plainly(data: np.ndarray, delimiter: str) -> bool:
    """Whether each quotation is a whole cell, on one line. Arrow lets the rest pass without a word."""
    marks = np.flatnonzero(data == ord('"'))
    if len(marks) % 2:
        return False
    opening, closing = marks[::2], marks[1::2]
    edge = np.zeros(256, bool)
    edge[list(f'{delimiter}\r\n"'.encode())] = True
    outside = np.concatenate([opening[opening > 0] - 1, closing[closing < len(data) - 1] + 1])
    line_ends = np.flatnonzero((data == ord("\n")) | (data == ord("\r")))
    return bool(edge[data[outside]].all()) and not (np.searchsorted(marks, line_ends) % 2).any()
