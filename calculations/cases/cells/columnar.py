"""Reads Arrow columns of text at array speed."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from calculations.cases.arrays import strings, to_arrow, to_numpy
from calculations.cases.cells.coded import Coded, Numerals
from calculations.cases.cells.numbers import Notation
from calculations.cases.cells.vectors import concatenate
from calculations.cases.formats.sheet import Cell
from calculations.engine.vector import Gap, Vector

Positions = NDArray[np.intp]
_SAFE_DIGITS = 15
"""No two decimals of this many digits share a float."""


class _Texts(Sequence[str]):
    """A block's distinct labels, left in Arrow: the next block mostly has the same ones, and so will discard them."""

    def __init__(self, array: pa.Array) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[str]:
        return iter(self._listed)

    def __getitem__(self, at: Any) -> Any:
        return self._listed[at]

    @cached_property
    def _listed(self) -> list[str]:
        return self.array.to_pylist()


def coded(column: pa.Array) -> Coded[Cell]:
    if not pa.types.is_dictionary(column.type):
        column = column.dictionary_encode()
    codes, values = to_numpy(column.indices, np.int32), _Texts(column.dictionary)
    if column.null_count:
        return Coded(np.where(_mask(column.is_null()), np.int32(len(values)), codes), [*values, ""])
    return Coded(codes, values)


def numerals(column: pa.Array) -> Coded[Cell] | None:
    """The column, if each cell is a whole number from 1 that is typed in the one plain way."""
    if column.null_count or not len(column) or not pa.types.is_string(column.type):
        return None
    offsets, data = _offsets_and_bytes(column)
    lengths, characters = np.diff(offsets), data[offsets[0] : offsets[-1]]
    if not 1 <= lengths.min() <= lengths.max() <= 9 or not ord("0") <= characters.min() <= characters.max() <= ord("9"):
        return None
    if (data[offsets[:-1]] == ord("0")).any():
        return None
    return Coded(np.arange(len(column), dtype=np.int32), Numerals(to_numpy(column.cast(pa.int32()), np.int32)))


def distinct(texts: Sequence[Sequence[Cell]]) -> Coded[Cell]:
    """The texts, end to end and coded."""
    arrays = [part.array if isinstance(part, _Texts) else strings(part) for part in texts]
    encoded = pa.concat_arrays([array.cast(pa.large_string()) for array in arrays]).dictionary_encode()
    # The blocks are done with, and Arrow would otherwise keep their memory from the engine.
    pa.default_memory_pool().release_unused()
    return Coded(to_numpy(encoded.indices, np.int32), encoded.dictionary.to_pylist())


def filled(column: pa.Array) -> NDArray[np.bool_]:
    return _mask(pc.match_substring_regex(column, r"[^\s\p{Z}]"))


def take(column: pa.Array, rows: Positions) -> pa.Array:
    taken = column.take(to_arrow(rows))
    # A dictionary would keep the values of rows that were left behind.
    return taken.dictionary_decode() if pa.types.is_dictionary(taken.type) else taken


def short_decimals(column: pa.Array, notation: Notation) -> Vector | None:
    """The column, if each cell is blank or a bare decimal of at most 15 characters.

    The cells are parsed as floats, and the result is still exact. Each candidate n/10^k has at most 15 digits, as its
    cell does, and is accepted only if it rounds to the same float; so it is the same number.
    """
    offsets, data = _offsets_and_bytes(column)
    lengths, characters = np.diff(offsets), data[offsets[0] : offsets[-1]]
    # Letters come after the digits, so this keeps out exponents, "nan" and "inf".
    if lengths.max(initial=0) > _SAFE_DIGITS or characters.max(initial=0) > ord("9"):
        return None
    if characters.min(initial=255) >= ord("0") and lengths.all():
        return Vector(to_numpy(column.cast(pa.int64()), np.int64))
    if notation.mark == ",":
        if (characters == ord(".")).any():
            return None
        pointed = pa.py_buffer(data + np.uint8(ord(".") - ord(",")) * (data == ord(",")))
        column = pa.Array.from_buffers(pa.string(), len(column), [*column.buffers()[:2], pointed], offset=column.offset)
    try:
        floats = to_numpy(column.cast(pa.float64()), np.float64)
    except pa.ArrowInvalid:
        return None
    if not column.null_count:
        return _scaled(floats)
    blank = _mask(column.is_null())
    vector = _scaled(np.where(blank, 0, floats))
    return None if vector is None else vector.with_gap(Gap.MISSING, blank)


def _scaled(floats: NDArray[np.float64]) -> Vector | None:
    size = max(floats.max(initial=0), -floats.min(initial=0))
    for places in range(_SAFE_DIGITS):
        scale = 10.0**places
        if size * scale >= 10**_SAFE_DIGITS - 1:
            break
        # The first few rule out most scales, without a pass over the column.
        if (np.rint(floats[:64] * scale) / scale == floats[:64]).all():
            whole = np.rint(floats * scale)
            if (whole / scale == floats).all():
                return Vector(whole.astype(np.int64), 10**places)
    return None


def regular_decimals(column: pa.Array, notation: Notation) -> tuple[Positions, Vector]:
    """The rows that hold a decimal of up to 18 digits, perhaps padded or in thousands, and their values."""
    mark, other = notation.mark, "," if notation.mark == "." else "."
    whole = rf"([0-9]+|[1-9][0-9]{{0,2}}([{other}][0-9]{{3}})+)" if notation.trusted else "[0-9]+"
    trimmed = pc.ascii_trim_whitespace(column)
    rows = np.flatnonzero(_mask(pc.match_substring_regex(trimmed, rf"^-?{whole}([{mark}][0-9]+)?$")))
    figures = pc.replace_substring(take(trimmed, rows), other, "")
    point, length = to_numpy(pc.find_substring(figures, mark), np.int32), to_numpy(pc.binary_length(figures), np.int32)
    places = np.where(point < 0, 0, length - point - 1)
    digits = pc.replace_substring(figures, mark, "")
    fits = to_numpy(pc.binary_length(pc.ascii_ltrim(digits, "-0")), np.int32) <= 18
    groups, parts = [], []
    for count in range(min(places.max(initial=0), 30) + 1):
        group = np.flatnonzero(fits & (places == count))
        groups.append(group)
        if len(group):
            parts.append(Vector(to_numpy(take(digits, group).cast(pa.int64()), np.int64), 10**count))
    return rows[np.concatenate(groups)], concatenate(parts or [Vector(np.empty(0, np.int64))])


def interleave(size: int, parts: Sequence[tuple[Positions, Vector]]) -> Vector:
    """One vector, from parts that between them hold each row once."""
    order = np.empty(size, np.intp)
    order[np.concatenate([rows for rows, _ in parts])] = np.arange(size)
    return concatenate([vector for _, vector in parts]).take(order)


def _offsets_and_bytes(column: pa.Array) -> tuple[NDArray[np.int32], NDArray[np.uint8]]:
    """Arrow keeps a column's text end to end. Cell n is the bytes from offset n to offset n + 1."""
    offsets = np.frombuffer(column.buffers()[1], np.int32, len(column) + 1, column.offset * 4)
    return offsets, np.frombuffer(column.buffers()[2] or b"", np.uint8)


def _mask(array: pa.BooleanArray) -> NDArray[np.bool_]:
    """A null is false."""
    true = pc.and_kleene(array, array.is_valid()) if array.null_count else array
    return to_numpy(true.cast(pa.uint8()), np.bool_)
