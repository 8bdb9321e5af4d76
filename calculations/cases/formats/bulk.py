"""Finds the cells in a piece of a large file without copying them, where that must agree with Python's parser.

Every delimiter and line end is found at once. If each line has as many as the others, they make a table of where each
cell ends.
"""

import re
from collections.abc import Iterator

import numpy as np

from calculations.cases.formats import text
from calculations.cases.formats.sheet import Columnar, Wanted, text_of
from calculations.cases.formats.texts import MARGIN, Bytes, Positions, Texts, with_margins

_QUOTE, _RETURN, _NEWLINE = b'"\r\n'
_LAST_IN_ASCII = 127
_STRETCH = 2**19


def parse_regular(piece: bytes, delimiter: str, wanted: Wanted) -> Columnar | None:
    """None unless every line is empty, or is one row of the usual width."""
    if np.frombuffer(piece, np.uint8).max(initial=0) > _LAST_IN_ASCII:
        piece = text.decode(piece).encode()
    piece = _without_header(piece, delimiter, wanted)
    return _split(piece, delimiter, wanted) or _split(_evened_out(piece, delimiter, wanted), delimiter, wanted)


def _without_header(piece: bytes, delimiter: str, wanted: Wanted) -> bytes:
    """An empty row stands in its place, so that the others keep their numbers."""
    names = [text_of(cell).encode() for cell in wanted.header]
    longest = max(names, key=len, default=b"")
    # One byte is sought many times faster than a word, and rows of figures lack most letters.
    if len(names) < 2 or not all(letter in piece for letter in longest) or longest not in piece:
        return piece
    line = re.escape(delimiter).encode().join(b' *"?%b"? *' % re.escape(name) for name in names)
    return re.sub(rb"(?m)^(?:\xef\xbb\xbf)?%b(?=\r?$)" % line, _empty_row(delimiter, wanted), piece)


def _evened_out(piece: bytes, delimiter: str, wanted: Wanted) -> bytes:
    """With every line ended alike, and a row of empty cells for each empty line."""
    lines = piece.splitlines()
    empty = _empty_row(delimiter, wanted)
    return b"\n".join([*(line or empty for line in lines), b""])


def _empty_row(delimiter: str, wanted: Wanted) -> bytes:
    return delimiter.encode() * (wanted.width - 1)


def _split(piece: bytes, delimiter: str, wanted: Wanted) -> Columnar | None:
    """For lines that all end in a newline, or all in a return and a newline."""
    data, read = with_margins(piece), wanted.columns | wanted.empty
    has_quotes, has_returns = b'"' in piece, b"\r" in piece
    if not piece.endswith(b"\n") or max(read, default=0) >= wanted.width:
        return None
    tables = []
    for start, stop in _stretches(piece):
        edges = _edges(data[start:stop], delimiter, wanted, has_quotes=has_quotes, has_returns=has_returns)
        if edges is None:
            return None
        edges += start
        tables.append(edges.T)
    ends = np.concatenate(
        tables, axis=1, out=np.empty((wanted.width, sum(table.shape[1] for table in tables)), np.intp)
    )
    line_starts = np.append(MARGIN, ends[-1, :-1] + 1)
    ends[-1] -= has_returns
    columns = {column: Texts(data, ends[column - 1] + 1 if column else line_starts, ends[column]) for column in read}
    if has_quotes:
        columns = {column: _unquoted(cells) for column, cells in columns.items()}
    if any(columns[column].lengths.any() for column in wanted.empty):
        return None
    return Columnar(len(line_starts), {column: columns[column] for column in wanted.columns})


def _stretches(piece: bytes) -> Iterator[tuple[int, int]]:
    """Some whole lines at a time, few enough to stay in the processor's cache. They are counted with the margin."""
    start = 0
    while start < len(piece):
        stop = piece.find(b"\n", start + _STRETCH) + 1 or len(piece)
        yield start + MARGIN, stop + MARGIN
        start = stop


def _edges(lines: Bytes, delimiter: str, wanted: Wanted, *, has_quotes: bool, has_returns: bool) -> Positions | None:
    """A row for each line, of where its delimiters and its newline are."""
    is_edge = lines == _NEWLINE
    count = int(np.count_nonzero(is_edge))
    is_edge |= lines == ord(delimiter)
    if has_quotes:
        # What follows an odd number of quotation marks is inside a cell.
        is_edge &= ~np.logical_xor.accumulate(lines == _QUOTE)
    edges = np.flatnonzero(is_edge)
    if len(edges) != count * wanted.width:
        return None
    line_ends = edges[wanted.width - 1 :: wanted.width]
    if (lines[line_ends] != _NEWLINE).any():
        return None
    if has_returns and (np.count_nonzero(lines == _RETURN) != count or (lines[line_ends - 1] != _RETURN).any()):
        return None
    if has_quotes and not _is_plainly_quoted(lines, edges, delimiter, wanted):
        return None
    return edges.reshape(count, wanted.width)


def _is_plainly_quoted(lines: Bytes, edges: Positions, delimiter: str, wanted: Wanted) -> bool:
    """Whether each quotation is a whole cell, and no cell that is to be read has a doubled mark within it."""
    marks = np.flatnonzero(lines == _QUOTE)
    opening, closing = marks[::2], marks[1::2]
    may_be_outside = np.zeros(256, bool)
    may_be_outside[list(f'{delimiter}\r\n"'.encode())] = True
    # Before the first line this looks at the last byte, which is a newline too.
    if not may_be_outside[lines[np.concatenate([opening - 1, closing + 1])]].all():
        return False
    doubled = opening[1:][opening[1:] == closing[:-1] + 1]
    return (wanted.columns | wanted.empty).isdisjoint((np.searchsorted(edges, doubled) % wanted.width).tolist())


def _unquoted(cells: Texts) -> Texts:
    is_quoted = cells.data.take(cells.starts) == _QUOTE
    return Texts(cells.data, cells.starts + is_quoted, cells.ends - is_quoted)
