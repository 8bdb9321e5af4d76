"""Reads a long column of decimals that are padded or in thousands, with Arrow. `numbers.py` defines what they mean."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from calculations.cases.arrays import from_texts, to_arrow, to_numpy
from calculations.cases.cells.numbers import Notation
from calculations.cases.cells.vectors import concatenate
from calculations.cases.formats.texts import Positions, Texts
from calculations.engine.vector import Vector


def regular_decimals(cells: Texts, notation: Notation) -> tuple[Positions, Vector]:
    """The rows that hold a decimal of up to 18 digits, perhaps padded or in thousands, and their values."""
    mark, other = notation.mark, "," if notation.mark == "." else "."
    whole = rf"([0-9]+|[1-9][0-9]{{0,2}}([{other}][0-9]{{3}})+)" if notation.trusted else "[0-9]+"
    trimmed = pc.ascii_trim_whitespace(from_texts(cells))
    rows = np.flatnonzero(_mask(pc.match_substring_regex(trimmed, rf"^-?{whole}([{mark}][0-9]+)?$")))
    figures = pc.replace_substring(trimmed.take(to_arrow(rows)), other, "")
    point, length = to_numpy(pc.find_substring(figures, mark), np.int32), to_numpy(pc.binary_length(figures), np.int32)
    places = np.where(point < 0, 0, length - point - 1)
    digits = pc.replace_substring(figures, mark, "")
    fits = to_numpy(pc.binary_length(pc.ascii_ltrim(digits, "-0")), np.int32) <= 18
    groups, parts = [], []
    for count in range(min(places.max(initial=0), 30) + 1):
        group = np.flatnonzero(fits & (places == count))
        groups.append(group)
        if len(group):
            parts.append(Vector(to_numpy(digits.take(to_arrow(group)).cast(pa.int64()), np.int64), 10**count))
    return rows[np.concatenate(groups)], concatenate(parts or [Vector(np.empty(0, np.int64))])


def _mask(array: pa.BooleanArray) -> NDArray[np.bool_]:
    return to_numpy(array.cast(pa.uint8()), np.bool_)
