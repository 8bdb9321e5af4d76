"""The bytes of a text file, as UTF-8 in pieces that end where a row ends."""

import codecs
from collections.abc import Iterator
from io import BufferedReader
from typing import IO

from calculations.cases import limits
from calculations.cases.formats.sheet import ByteSource
from calculations.faults import Fault, Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
FIRST_PIECE = 2**16
PIECE = 2**23


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    undecoded = error.object[error.start : error.end]
    return "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in undecoded), error.end


codecs.register_error("windows-1252", _as_windows)


def decode(data: bytes) -> str:
    """UTF-8, with any byte that is not read as Windows-1252, so that a file pieced together from both reads too."""
    return data.decode("utf-8", "windows-1252")


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by the zero that goes with each Latin letter."""
    if marked := next((name for mark, name in _MARKS if start.startswith(mark)), None):
        return marked
    even, odd = start[0:400:2], start[1:400:2]
    for zeros, letters, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) <= len(letters) / 10:
            return name
    return None


def whole(source: ByteSource) -> str:
    return decode(b"".join(_utf8(source)))


def stream(source: ByteSource) -> Iterator[str]:
    """The text from its first mark on, in pieces that may end anywhere."""
    decoder = codecs.getincrementaldecoder("utf-8")("windows-1252")
    started = False
    for data in _utf8(source):
        for start in range(0, len(data), limits.MB):
            piece = decoder.decode(data[start : start + limits.MB])
            if not started:
                piece = piece.lstrip()
            if piece:
                started = True
                yield piece
    if last := decoder.decode(b"", final=True):
        yield last


def pieces(source: ByteSource) -> Iterator[bytes]:
    """The first is small, so that a header can be found without reading far."""
    reads = _utf8(source)
    unsent = next(reads, b"")
    for following in reads:
        end = _row_end(unsent)
        limits.enforce_size(len(unsent) - end, limits.LINE_BYTES, "One row", source.place, "Check that it is a table.")
        if end:
            yield unsent[:end]
        unsent = unsent[end:] + following
    yield unsent.rstrip(b"\x1a")


def _utf8(source: ByteSource) -> Iterator[bytes]:
    with source.open() as stream:
        first = stream.read(FIRST_PIECE)
        if not (encoding := wide_encoding(first)):
            yield first.removeprefix(codecs.BOM_UTF8)
            yield from _reads(stream)
            return
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            yield decoder.decode(first).encode()
            yield from (decoder.decode(data).encode() for data in _reads(stream))
            decoder.decode(b"", final=True)
        except UnicodeError:
            cause = f"The file starts as {encoding.upper()} text, but is damaged or cut short."
            raise Refusal(Fault(cause, 'Save it again as "CSV UTF-8".', source.place)) from None


def _reads(stream: IO[bytes]) -> Iterator[bytes]:
    """Reading on to the end of the line saves copying each piece to move a part of a row."""
    if not isinstance(stream, BufferedReader) or not stream.seekable():
        return iter(lambda: stream.read(PIECE) + stream.readline(FIRST_PIECE), b"")

    def in_one_read() -> bytes:
        start = stream.tell()
        stream.seek(start + PIECE)
        rest = len(stream.readline(FIRST_PIECE))
        stream.seek(start)
        return stream.read(PIECE + rest)

    return iter(in_one_read, b"")


def _row_end(data: bytes) -> int:
    """Just past the last line end that is outside quotation marks."""
    last = end = _line_end(data, len(data))
    if b'"' not in data:
        return last
    quotes = data.count(b'"', 0, end)
    for _ in range(1000):
        if quotes % 2 == 0:
            return end
        earlier = _line_end(data, end - 1)
        quotes -= data.count(b'"', earlier, end)
        if not (end := earlier):
            break
    # A mark with no partner is part of a cell (a 5" pipe), or else the parser will report it.
    return last


def _line_end(data: bytes, before: int) -> int:
    # A final carriage return may be half of a pair, so it is never taken.
    return data.rfind(b"\n", 0, before) + 1 or data.rfind(b"\r", 0, max(before - 1, 0)) + 1
