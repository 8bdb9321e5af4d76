"""Arithmetic on columns of fractions.

Every product and sum is bounded before it is made, and moves to Python's own integers if int64 could overflow.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from math import gcd, lcm
from typing import Any

import numpy as np

from calculations import arithmetic
from calculations.arithmetic import COMPARISONS, Inexact, Value
from calculations.engine import long_columns
from calculations.engine.vector import INT64_LIMIT, Gap, Integers, Mask, Vector, largest, repeated


def flags(holds: Mask, *sources: Vector) -> Vector:
    return Vector(holds.astype(np.int64), 1, gaps_of(*sources))


def signs(values: Vector) -> Integers:
    """-1, 0 or 1, whatever the gaps."""
    return np.sign(values.numerators).astype(np.int8)


def binary(sign: str, left: Vector, right: Vector) -> Vector:
    if left.inexact or right.inexact:
        return one_by_one(lambda a, b: arithmetic.binary(sign, a, b), left, right)
    if sign == "/":
        return _divide(left, right)
    if sign == "×":
        numerators = _times(left.numerators, right.numerators, max(left.largest, 1) * max(right.largest, 1))
        return _tidy(numerators, _times(left.denominators, right.denominators), gaps_of(left, right))
    return _tidy(*_combined(np.add if sign == "+" else np.subtract, left, right), gaps_of(left, right))


def unary(sign: str, operand: Vector) -> Vector:
    if sign == "sqrt":
        return one_by_one(lambda value: arithmetic.unary(sign, value), operand)
    numerators = long_columns.row_by_row(np.negative if sign == "-" else np.abs, operand.numerators)
    return Vector(numerators, operand.denominators, operand.gaps, operand.inexact)


def floor(values: Vector) -> Vector:
    return Vector(values.numerators // values.denominators, 1, values.gaps)


def holds(sign: str, left: Vector, right: Vector) -> Mask:
    """Whatever the gaps."""
    if left.inexact or right.inexact:
        return np.asarray(COMPARISONS[sign](binary("-", left, right).numerators, 0), bool)
    return np.asarray(_combined(COMPARISONS[sign], left, right)[0], bool)


def within(left: Vector, right: Vector, distance: Vector) -> Mask:
    """Whatever the gaps."""
    if left.inexact or right.inexact:
        return holds("≤", unary("abs", binary("-", left, right)), distance)
    if (most := constant(distance)) is not None and (shared := _shared_in_int64(left, right)):
        limit = most.numerator * shared // most.denominator
        return _combined(lambda one, other: np.abs(one - other) <= limit, left, right)[0]
    numerators, denominators = _combined(np.subtract, left, right)
    return holds("≤", Vector(np.abs(numerators), denominators), distance)


def extreme(function: str, operands: Sequence[Vector]) -> Vector:
    def of_two(left: Vector, right: Vector) -> Vector:
        values = _tidy(*_combined(np.maximum if function == "Max" else np.minimum, left, right), gaps_of(left, right))
        return replace(values, inexact=True) if left.inexact or right.inexact else values

    return reduce(of_two, operands)


def select(where: Mask, chosen: Vector, otherwise: Vector) -> Vector:
    if not where.any() or where.all():
        return chosen if where.any() else otherwise
    gaps = selected_gaps(where, chosen, otherwise)
    denominators: Integers | int
    if isinstance(chosen.denominators, int) and isinstance(otherwise.denominators, int):
        numerators, denominators = _combined(_where, chosen, otherwise, where)
    else:
        numerators = np.where(where, chosen.numerators, otherwise.numerators)
        denominators = np.where(where, _array(chosen.denominators), _array(otherwise.denominators))
    return Vector(numerators, denominators, gaps, chosen.inexact or otherwise.inexact)


def _where(chosen: Integers, otherwise: Integers, where: Mask) -> Integers:
    return np.where(where, chosen, otherwise)


def concatenate(parts: Sequence[Vector]) -> Vector:
    if len(parts) == 1:
        return parts[0]
    gaps = concatenated_gaps(parts)
    inexact = any(part.inexact for part in parts)
    scales = [part.denominators for part in parts if isinstance(part.denominators, int)]
    if len(scales) == len(parts):
        shared = lcm(*scales)
        numerators = [_times(part.numerators, shared // scale) for part, scale in zip(parts, scales, strict=True)]
        return Vector(np.concatenate(numerators), shared, gaps, inexact)
    denominators = np.concatenate([np.broadcast_to(_array(part.denominators), len(part)) for part in parts])
    return Vector(np.concatenate([part.numerators for part in parts]), denominators, gaps, inexact)


def by_group(function: str, terms: Vector, groups: Integers, size: int) -> Vector:
    """The sum, product, Max or Min of each group's terms. `groups` ascends. Max and Min of none are undefined."""
    starts = starts_of(groups)
    empty = Vector.filled(arithmetic.combine(function, []), size)
    if not len(starts):
        return empty
    if isinstance(terms.denominators, int) and not terms.inexact and function != "product":
        longest = int(np.diff(starts, append=len(terms)).max()) if function == "sum" else 1
        numerators = terms.numerators.astype(object) if terms.largest * longest > INT64_LIMIT else terms.numerators
        combine = {"sum": np.add, "Max": np.maximum, "Min": np.minimum}[function]
        gaps = None if terms.gaps is None else np.maximum.reduceat(terms.gaps, starts)
        folded = _tidy(combine.reduceat(numerators, starts), terms.denominators, gaps)
    else:
        folded = _in_pairs(function, terms, groups)
    if len(starts) == size:
        return folded
    position = np.full(size, -1)
    position[groups[starts]] = np.arange(len(starts))
    return select(position >= 0, folded.take(position), empty)


def _in_pairs(function: str, terms: Vector, groups: Integers) -> Vector:
    """Combines neighbours until each group has one value, which keeps most of the fractions small."""
    while True:
        starts = starts_of(groups)
        if len(starts) == len(groups):
            return terms
        turn = np.arange(len(groups)) - np.repeat(starts, np.diff(starts, append=len(groups)))
        seconds, kept = np.flatnonzero(turn % 2), np.flatnonzero(turn % 2 == 0)
        left, right = terms.take(seconds - 1), terms.take(seconds)
        if function in ("Max", "Min"):
            combined = extreme(function, [left, right])
        else:
            combined = binary("+" if function == "sum" else "×", left, right)
        paired = np.append(turn[1:] % 2 == 1, False)[kept]
        terms, groups = select(paired, combined.take(np.cumsum(paired) - 1), terms.take(kept)), groups[kept]


def between(terms: Vector, starts: Integers, ends: Integers) -> Vector | None:
    """The sum of the terms from each start up to its end. None unless they share a denominator."""
    if not isinstance(terms.denominators, int) or terms.inexact:
        return None
    numerators = terms.numerators.astype(object) if terms.largest * len(terms) > INT64_LIMIT else terms.numerators
    totals = np.concatenate([np.zeros(1, numerators.dtype), np.cumsum(numerators)])
    sums = _tidy(totals[ends] - totals[starts], terms.denominators, None)
    for gap in Gap if terms.gaps is not None else ():
        seen = np.append(0, np.cumsum(terms.has(gap)))
        sums = sums.with_gap(gap, seen[ends] > seen[starts])
    return sums


def ratio(numerators: Integers, denominators: Integers) -> Vector:
    """In lowest terms, and over one denominator where a small one will do."""
    common = np.gcd(numerators, denominators)
    ratios = Vector(numerators // common, denominators // common)
    shared = 1
    for denominator in denominators_of(ratios):
        if (shared := lcm(shared, denominator)) > 2**24:
            return ratios
    return Vector(over(shared, ratios), shared)


def denominators_of(vector: Vector) -> list[int]:
    """The distinct ones that matter: a zero needs none."""
    if isinstance(vector.denominators, int):
        return [vector.denominators]
    return list(set(vector.denominators[np.asarray(vector.numerators != 0, bool) & vector.is_number].tolist()))


def over(denominator: int, vector: Vector) -> Integers:
    """The numerators over a multiple of `denominators_of` it."""
    if isinstance(vector.denominators, int):
        factor = denominator // vector.denominators
        return _narrow(_times(vector.numerators, factor, max(vector.largest, 1) * factor))
    if denominator <= INT64_LIMIT:
        return _narrow(_times(vector.numerators, denominator // vector.denominators))
    # Most charges are zero in most periods, and each of the rest costs a long division.
    rows, whole = np.flatnonzero(vector.numerators), np.zeros(len(vector), object)
    whole[rows] = _times(vector.numerators[rows], _array(denominator) // vector.denominators[rows])
    return whole


def one_by_one(function: Callable[..., Value], *operands: Vector) -> Vector:
    """Hands what columns cannot do, such as a root, to the simple arithmetic."""
    return _vector([function(*values) for values in zip(*map(_values, operands), strict=True)])


def _values(vector: Vector) -> list[Value]:
    values = vector.listed()
    return [Inexact(value) if vector.inexact and isinstance(value, Fraction) else value for value in values]


def _vector(values: list[Value]) -> Vector:
    return replace(Vector.of(values), inexact=any(isinstance(value, Inexact) for value in values))


def constant(vector: Vector) -> Fraction | None:
    """Its one value, if it was made by `Vector.filled`."""
    if vector.gaps is not None or not len(vector) or type(vector) is not Vector:
        return None
    value = vector[0] if vector.numerators.strides == (0,) and isinstance(vector.denominators, int) else None
    return value if isinstance(value, Fraction) else None


def _combined(
    function: Callable[..., np.ndarray], left: Vector, right: Vector, *others: np.ndarray
) -> tuple[Integers, Integers | int]:
    """A function of the numerators over one denominator, with that denominator. It adds, compares or chooses."""
    if shared := _shared_in_int64(left, right):
        left_factor, right_factor = shared // int(left.denominators), shared // int(right.denominators)

        def scaled(one: Integers, other: Integers, *rest: np.ndarray) -> np.ndarray:
            one = one * left_factor if left_factor > 1 else one
            return function(one, other * right_factor if right_factor > 1 else other, *rest)

        return long_columns.row_by_row(scaled, left.numerators, right.numerators, *others), shared
    one, other, denominators = _over_one_denominator(left, right)
    if function in (np.add, np.subtract) and largest(one) + largest(other) > INT64_LIMIT:
        one = one.astype(object)
    return function(one, other, *others), denominators


def _shared_in_int64(left: Vector, right: Vector) -> int | None:
    """One denominator for both, over which even their sum fits in int64. Typed decimals nearly always have one."""
    if left.is_wide or right.is_wide:
        return None
    one, other = int(left.denominators), int(right.denominators)
    shared = lcm(one, other)
    together = max(left.largest, 1) * (shared // one) + max(right.largest, 1) * (shared // other)
    return shared if together <= INT64_LIMIT else None


def _divide(left: Vector, right: Vector) -> Vector:
    if divisor := constant(right):
        return binary("×", left, Vector.filled(1 / divisor, len(left)))
    above, below = right.denominators, left.denominators
    if isinstance(above, int) and isinstance(below, int):
        above, below = above // gcd(above, below), below // gcd(above, below)
    zero = np.asarray(right.numerators == 0, bool)
    numerators = _times(np.where(right.numerators < 0, -left.numerators, left.numerators), above)
    denominators = _times(np.where(zero, 1, np.abs(right.numerators)), below)
    return _tidy(numerators, denominators, gaps_of(left, right)).with_gap(Gap.UNDEFINED, zero)


def _over_one_denominator(left: Vector, right: Vector) -> tuple[Integers, Integers, Integers | int]:
    one, other = left.denominators, right.denominators
    if isinstance(one, int) and isinstance(other, int):
        shared = lcm(one, other)
        return _times(left.numerators, shared // one), _times(right.numerators, shared // other), shared
    if one is other:
        return left.numerators, right.numerators, one
    return _times(left.numerators, other), _times(right.numerators, one), _times(one, other)


def _times(left: Any, right: Any, bound: int = 0) -> Any:
    """Each is an array or a plain integer. `bound` is on the product, if that is known."""
    if isinstance(right, int) and right == 1:
        return left
    bound = bound or max(largest(left), 1) * max(largest(right), 1)
    arithmetic.check_size(bound.bit_length())
    if isinstance(left, int):
        return left * right if isinstance(right, int) else _times(right, left)
    if isinstance(right, int) and len(left) and left.strides == (0,):
        return repeated(int(left[0]) * right, len(left))
    if bound > INT64_LIMIT:
        return left.astype(object) * right
    if isinstance(right, int):
        return long_columns.row_by_row(partial(np.multiply, right), left)
    return long_columns.row_by_row(np.multiply, left, right) if len(left) == len(right) else left * right


def _tidy(numerators: Integers, denominators: Integers | int, gaps: Any) -> Vector:
    """Cancels what has grown large, and returns to int64 where that is enough again."""
    # Cancelling Python's own integers costs more than carrying them, until they are very large.
    if (
        not isinstance(denominators, int)
        and (size := largest(denominators)) > 2**31
        and not INT64_LIMIT < size < 2**2048
    ):
        common = np.gcd(numerators, denominators)
        numerators, denominators = numerators // common, _narrow(denominators // common)
    return Vector(_narrow(numerators), denominators, gaps)


def _narrow(values: Integers) -> Integers:
    if values.dtype != object or largest(values[:64]) > INT64_LIMIT:
        return values
    return values.astype(np.int64) if largest(values) <= INT64_LIMIT else values


def _array(value: Integers | int) -> Integers:
    return np.array([value], np.int64 if abs(value) <= INT64_LIMIT else object) if isinstance(value, int) else value


def gaps_of(*vectors: Vector) -> Any:
    """The worst in each row, or None."""
    with_gaps = [vector.gaps for vector in vectors if vector.gaps is not None]
    return reduce(np.maximum, with_gaps) if with_gaps else None


def selected_gaps(where: Mask, chosen: Vector, otherwise: Vector) -> Any:
    if chosen.gaps is None and otherwise.gaps is None:
        return None
    return np.where(where, *(np.int8(0) if side.gaps is None else side.gaps for side in (chosen, otherwise)))


def concatenated_gaps(parts: Sequence[Vector]) -> Any:
    if all(part.gaps is None for part in parts):
        return None
    return np.concatenate([np.zeros(len(part), np.int8) if part.gaps is None else part.gaps for part in parts])


def starts_of(groups: Integers) -> Integers:
    """The first row of each group, where `groups` ascends."""
    is_start = np.ones(len(groups), bool)
    np.not_equal(groups[1:], groups[:-1], out=is_start[1:])
    return np.flatnonzero(is_start)
