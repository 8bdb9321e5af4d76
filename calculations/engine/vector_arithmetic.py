"""`arithmetic`, a column at a time.

Each operation is `exact` while that is cheap, which is while the numbers are decimals that fit in int64. Past that, a
long column is an `Estimate`. Either way, every comparison gives what exact fractions would.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import TypeVar

import numpy as np

from calculations import arithmetic
from calculations.arithmetic import COMPARISONS
from calculations.engine import estimating, exact
from calculations.engine.estimate import Estimate, estimated, strictly
from calculations.engine.exact import constant as constant
from calculations.engine.exact import flags as flags
from calculations.engine.exact import one_by_one as one_by_one
from calculations.engine.vector import INT64_LIMIT, Gap, Integers, Mask, Vector

T = TypeVar("T")
LEAST_ESTIMATED = 200
"""Fewer rows than this are quick enough as fractions."""
_LARGEST_PLAIN_POWER = 8


def is_true(condition: Vector) -> Mask:
    holds: Mask = (signs(condition) if isinstance(condition, Estimate) else condition.numerators) != 0
    return holds if condition.gaps is None else holds & (condition.gaps == 0)


def signs(values: Vector) -> Integers:
    """-1, 0 or 1. Under a gap, any of them."""
    return estimating.signs(values) if isinstance(values, Estimate) else exact.signs(values)


def binary(sign: str, left: Vector, right: Vector) -> Vector:
    if sign == "^":
        return _power(left, right)
    if sign == "/" and (divisor := constant(right)):
        return binary("×", left, Vector.filled(1 / divisor, len(left)))
    dear = sign == "/" or (sign == "×" and _overflows(left, right))
    return _either(partial(exact.binary, sign), partial(estimating.binary, sign), [left, right], dear=dear)


def unary(sign: str, operand: Vector) -> Vector:
    if sign == "not":
        return flags(signs(operand) == 0, operand)
    if isinstance(operand, Estimate) and sign != "sqrt":
        return estimating.unary(sign, operand)
    return exact.unary(sign, operand.exact)


def floor(values: Vector) -> Vector:
    return _either(exact.floor, estimating.floor, [values])


def compare(sign: str, left: Vector, right: Vector) -> Vector:
    return flags(holds(sign, left, right), left, right)


def holds(sign: str, left: Vector, right: Vector) -> Mask:
    """Under a gap, either answer."""

    def by_estimate(one: Estimate, other: Estimate) -> Mask:
        return np.asarray(COMPARISONS[sign](estimating.signs(estimating.binary("-", one, other)), 0))

    return _either(partial(exact.holds, sign), by_estimate, [left, right])


def within(left: Vector, right: Vector, distance: Vector) -> Mask:
    """Under a gap, either answer."""

    def by_estimate(one: Estimate, other: Estimate, most: Estimate) -> Mask:
        apart = estimating.unary("abs", estimating.binary("-", one, other))
        return np.asarray(estimating.signs(estimating.binary("-", apart, most)) <= 0)

    return _either(exact.within, by_estimate, [left, right, distance])


def same(left: Vector, right: Vector) -> Mask:
    """Equal numbers, or the same gap."""
    equal = holds("=", left, right)
    if left.gaps is None and right.gaps is None:
        return equal
    return (equal & left.is_number & right.is_number) | np.logical_or(*(left.has(gap) & right.has(gap) for gap in Gap))


def extreme(function: str, operands: Sequence[Vector]) -> Vector:
    def exactly(left: Vector, right: Vector) -> Vector:
        return exact.extreme(function, [left, right])

    return reduce(lambda *pair: _either(exactly, partial(estimating.extreme, function), pair), operands)


def logic(word: str, operands: Sequence[Vector]) -> Vector:
    """One false settles an `and`, and one true an `or`, whatever the others lack."""
    decisive = word == "or"
    settled = np.logical_or.reduce([operand.is_number & (is_true(operand) == decisive) for operand in operands])
    gaps = exact.gaps_of(*operands)
    return Vector((settled == decisive).astype(np.int64), 1, None if gaps is None else gaps * ~settled)


def select(where: Mask, chosen: Vector, otherwise: Vector) -> Vector:
    if not where.any() or where.all():
        return chosen if where.any() else otherwise
    return _either(partial(exact.select, where), partial(estimating.select, where), [chosen, otherwise])


def with_gaps_of(source: Vector, vector: Vector) -> Vector:
    """`vector`, but with the gap that `source` has wherever it has one."""
    return vector if source.gaps is None else select(source.gaps != 0, source, vector)


def concatenate(parts: Sequence[Vector]) -> Vector:
    if len(parts) == 1:
        return parts[0]
    if not any(isinstance(part, Estimate) for part in parts):
        return exact.concatenate(parts)
    return _either(lambda *its: exact.concatenate(its), lambda *its: estimating.concatenate(its), parts)


def by_group(function: str, terms: Vector, groups: Integers, size: int) -> Vector:
    """The sum, product, Max or Min of each group's terms. `groups` ascends. Max and Min of none are undefined."""

    def exactly(its: Vector) -> Vector:
        return exact.by_group(function, its, groups, size)

    def by_estimate(its: Estimate) -> Vector:
        starts = exact.starts_of(groups)
        folded = estimating.by_group(function, its, starts)
        if len(starts) == size:
            return folded
        position = np.full(size, -1)
        position[groups[starts]] = np.arange(len(starts))
        return select(position >= 0, folded.take(position), Vector.filled(arithmetic.combine(function, []), size))

    return exactly(terms.exact) if function == "product" or not len(terms) else _either(exactly, by_estimate, [terms])


def _either(
    exactly: Callable[..., T], by_estimate: Callable[..., T], operands: Sequence[Vector], *, dear: bool = False
) -> T:
    """`dear` says that the exact result would be wide, even if no operand is."""
    if _suits_estimates(operands, dear):
        try:
            with strictly():
                return by_estimate(*map(estimated, operands))
        except ArithmeticError:
            pass
    return exactly(*(operand.exact for operand in operands))


def _suits_estimates(operands: Sequence[Vector], dear: bool) -> bool:
    has_estimate = False
    for operand in operands:
        # A root is held to 140 digits and then settled by rules of its own, which a bound cannot follow.
        if operand.inexact:
            return False
        has_estimate = has_estimate or isinstance(operand, Estimate)
    if has_estimate or len(operands[0]) < LEAST_ESTIMATED:
        return has_estimate
    return dear or any(operand.is_wide for operand in operands)


def _overflows(left: Vector, right: Vector) -> bool:
    if len(left) < LEAST_ESTIMATED or left.is_wide or right.is_wide:
        return False
    return left.largest * right.largest > INT64_LIMIT


def _power(base: Vector, exponent: Vector) -> Vector:
    times = constant(exponent)
    if times is None or times.denominator != 1 or not 1 <= times <= _LARGEST_PLAIN_POWER:
        return one_by_one(partial(arithmetic.binary, "^"), base, exponent)
    return reduce(partial(binary, "×"), [base] * times.numerator)
