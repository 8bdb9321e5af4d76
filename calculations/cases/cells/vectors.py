"""Builds the engine's vectors from decimals, in int64 for as long as that is wide enough."""

from collections.abc import Sequence

import numpy as np

from calculations.cases.cells.numbers import Scaled
from calculations.engine.vector import INT64_LIMIT, Gap, Integers, Vector, integers, largest


def vector_of(values: Sequence[Scaled | Gap]) -> Vector:
    places = max((value[1] for value in values if not isinstance(value, Gap)), default=0)
    numerators = [0 if isinstance(value, Gap) else value[0] * 10 ** (places - value[1]) for value in values]
    gaps = np.array([value.value if isinstance(value, Gap) else 0 for value in values], np.int8)
    return Vector(integers(numerators), 10**places, gaps if gaps.any() else None)


def concatenate(parts: Sequence[Vector]) -> Vector:
    whole, size = Growing(), sum(map(len, parts))
    for part in parts:
        whole.append(part, size)
    return whole.vector


def interleave(size: int, parts: Sequence[tuple[Integers, Vector]]) -> Vector:
    """One vector, from parts that between them hold each row once."""
    order = np.empty(size, np.intp)
    order[np.concatenate([rows for rows, _ in parts])] = np.arange(size)
    return concatenate([vector for _, vector in parts]).take(order)


class Growing:
    """A column that pieces are copied into as they are read, so that it is never in memory twice."""

    def __init__(self) -> None:
        self._numerators: Integers = np.empty(0, np.int64)
        self._gaps = np.zeros(0, np.int8)
        self._size = 0
        self._denominator = 1
        self._gapped = False

    def append(self, part: Vector, expected: int) -> None:
        """The part's denominator is one power of ten. `expected` is a guess at the column's final length."""
        rows = slice(self._size, self._size + len(part))
        if rows.stop > len(self._numerators):
            self._reserve(max(expected, rows.stop, len(self._numerators) * 5 // 4))
        denominator = max(self._denominator, int(part.denominators))
        self._scale(slice(0, self._size), denominator // self._denominator)
        if part.numerators.dtype == object:
            self._widen()
        self._numerators[rows] = part.numerators
        self._size, self._denominator = rows.stop, denominator
        self._scale(rows, denominator // int(part.denominators))
        if part.gaps is not None and part.gaps.any():
            self._gaps[rows], self._gapped = part.gaps, True

    @property
    def vector(self) -> Vector:
        gaps = self._gaps[: self._size] if self._gapped else None
        return Vector(self._numerators[: self._size], self._denominator, gaps)

    def _reserve(self, capacity: int) -> None:
        """Room that is never written to costs no memory."""
        numerators, gaps = np.empty(capacity, self._numerators.dtype), np.zeros(capacity, np.int8)
        numerators[: self._size], gaps[: self._size] = self._numerators[: self._size], self._gaps[: self._size]
        self._numerators, self._gaps = numerators, gaps

    def _scale(self, rows: slice, factor: int) -> None:
        if factor > 1:
            if max(largest(self._numerators[rows]), 1) * factor > INT64_LIMIT:
                self._widen()
            self._numerators[rows] *= factor

    def _widen(self) -> None:
        if self._numerators.dtype != object:
            narrow, self._numerators = self._numerators, np.empty(len(self._numerators), object)
            self._numerators[: self._size] = narrow[: self._size]
