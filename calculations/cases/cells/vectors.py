"""Builds the engine's vectors from decimals, in int64 for as long as that is wide enough."""

from collections.abc import Sequence

import numpy as np

from calculations.cases.cells.numbers import Scaled
from calculations.engine.vector import INT64_LIMIT, Gap, Vector, integers


def vector_of(values: Sequence[Scaled | Gap]) -> Vector:
    places = max((value[1] for value in values if not isinstance(value, Gap)), default=0)
    numerators = [0 if isinstance(value, Gap) else value[0] * 10 ** (places - value[1]) for value in values]
    gaps = np.array([value.value if isinstance(value, Gap) else 0 for value in values], np.int8)
    return Vector(integers(numerators), 10**places, gaps if gaps.any() else None)


def concatenate(parts: Sequence[Vector]) -> Vector:
    """Each part's denominator is one power of ten. Its numerators may be of any integer type."""
    denominator = max(int(part.denominators) for part in parts)
    factors = [denominator // int(part.denominators) for part in parts]
    wide = any(
        part.numerators.dtype == object or (factor > 1 and max(part.largest, 1) * factor > INT64_LIMIT)
        for part, factor in zip(parts, factors, strict=True)
    )
    size = sum(map(len, parts))
    numerators = np.empty(size, object if wide else np.int64)
    gaps = np.zeros(size, np.int8) if any(part.gaps is not None for part in parts) else None
    start = 0
    for part, factor in zip(parts, factors, strict=True):
        rows = slice(start, start := start + len(part))
        numerators[rows] = part.numerators
        if factor > 1:
            numerators[rows] *= factor
        if gaps is not None and part.gaps is not None:
            gaps[rows] = part.gaps
    return Vector(numerators, denominator, gaps if gaps is not None and gaps.any() else None)
