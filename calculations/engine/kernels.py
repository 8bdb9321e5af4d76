"""Each operator of `calculations.operators`, on whole columns. One with no kernel here is worked out row by row."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from calculations import operators
from calculations.arithmetic import COMPARISONS
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.vector import Vector


def apply(operator: str, operands: Sequence[Vector]) -> Vector:
    kernel = _KERNELS.get(operator)
    result = kernel(*operands) if kernel else None
    if result is None:
        return vectors.one_by_one(lambda *values: operators.apply(operator, values), *operands)
    return result


def _ceiling(values: Vector) -> Vector:
    return vectors.unary("-", vectors.floor(vectors.unary("-", values)))


def _round(values: Vector, places: Vector) -> Vector | None:
    digits = vectors.constant(places)
    if digits is None or digits.denominator != 1 or abs(digits) > 100:
        return None
    scale, half = (Vector.filled(number, len(values)) for number in (Fraction(10) ** digits.numerator, Fraction(1, 2)))
    size = vectors.floor(vectors.binary("+", vectors.binary("×", vectors.unary("abs", values), scale), half))
    signed = replace(size, numerators=np.where(vectors.signs(values) < 0, -size.numerators, size.numerators))
    return vectors.binary("/", signed, scale)


def _mod(values: Vector, divisors: Vector) -> Vector:
    times = vectors.floor(vectors.binary("/", values, divisors))
    return vectors.binary("-", values, vectors.binary("×", divisors, times))


_KERNELS: dict[str, Callable[..., Vector | None]] = {
    **{sign: partial(vectors.binary, sign) for sign in ("+", "-", "×", "/", "^")},
    **{sign: partial(vectors.compare, sign) for sign in COMPARISONS},
    **{sign: partial(vectors.unary, sign) for sign in ("abs", "sqrt", "not")},
    "negative": partial(vectors.unary, "-"),
    "Max": lambda *operands: vectors.extreme("Max", operands),
    "Min": lambda *operands: vectors.extreme("Min", operands),
    "and": lambda *operands: vectors.logic("and", operands),
    "or": lambda *operands: vectors.logic("or", operands),
    "Floor": vectors.floor,
    "Ceiling": _ceiling,
    "Round": _round,
    "Mod": _mod,
}
