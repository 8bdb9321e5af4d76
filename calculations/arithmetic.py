"""Exact arithmetic on single values, any of which may be undefined or missing."""

import operator
from decimal import Decimal, localcontext
from enum import Enum
from fractions import Fraction
from math import isqrt

from calculations.faults import Fault, Refusal


class Gap(Enum):
    """Why there is no number. Where two meet, the higher one wins."""

    UNDEFINED = 1
    MISSING = 2


Value = Fraction | Gap
COMPARISONS = {
    "<": operator.lt,
    "≤": operator.le,
    "=": operator.eq,
    "≠": operator.ne,
    "≥": operator.ge,
    ">": operator.gt,
}
ZERO: Value = Fraction(0)
ONE: Value = Fraction(1)
MAX_BITS = 500_000
_DIGITS = 140
_PLAIN = {"+": operator.add, "-": operator.sub, "×": operator.mul, "/": operator.truediv}


class Inexact(Fraction):
    """An irrational root, or a value made from one, to 140 digits."""

    __slots__ = ()


def settle(value: Fraction) -> Fraction:
    """Takes a value within 10⁻¹⁰⁰ of a simple fraction to be that fraction, so that √2 × √2 is exactly 2."""
    simple = value.limit_denominator(10**40)
    return Fraction(simple) if abs(simple - value) < Fraction(1, 10**100) else Inexact(round(value, _DIGITS))


def worst(*values: Value) -> Gap | None:
    """The gap that a result of these values would have. None if all are numbers."""
    gaps = [value for value in values if isinstance(value, Gap)]
    return max(gaps, key=lambda gap: gap.value, default=None)


def binary(sign: str, left: Value, right: Value) -> Value:
    if isinstance(left, Gap) or isinstance(right, Gap):
        return worst(left, right) or Gap.UNDEFINED
    if sign == "/" and right == 0:
        return Gap.UNDEFINED
    result = _power(left, right) if sign == "^" else _PLAIN[sign](left, right)
    if isinstance(result, Gap):
        return result
    check_size(max(result.numerator.bit_length(), result.denominator.bit_length()))
    return settle(result) if isinstance(left, Inexact) or isinstance(right, Inexact) else result


def unary(sign: str, value: Value) -> Value:
    if isinstance(value, Gap):
        return value
    if sign == "sqrt":
        return binary("^", value, Fraction(1, 2))
    if sign == "not":
        return Fraction(value == 0)
    if sign == "abs" and value >= 0:
        return value
    # By subtraction, which keeps an Inexact one so.
    return binary("-", Fraction(0), value)


def compare(sign: str, left: Value, right: Value) -> Value:
    # By their difference, which `settle` takes for 0 where two roots agree to 100 places.
    difference = binary("-", left, right)
    return difference if isinstance(difference, Gap) else Fraction(COMPARISONS[sign](difference, 0))


def combine(function: str, values: list[Value]) -> Value:
    """Their sum, product, Max or Min."""
    if function in ("sum", "product"):
        sign, total = ("+", ZERO) if function == "sum" else ("×", ONE)
        for value in values:
            total = binary(sign, total, value)
        return total
    numbers = [value for value in values if not isinstance(value, Gap)]
    if not numbers or len(numbers) < len(values):
        return worst(*values) or Gap.UNDEFINED
    return max(numbers) if function == "Max" else min(numbers)


def logic(word: str, values: list[Value]) -> Value:
    """One false settles an `and`, and one true an `or`, whatever the others lack."""
    decisive = word == "or"
    if any(not isinstance(value, Gap) and bool(value) == decisive for value in values):
        return Fraction(decisive)
    return worst(*values) or Fraction(not decisive)


def check_size(bits: int) -> None:
    if bits > MAX_BITS:
        cause = "A value grows past 150,000 digits, which is too large to calculate exactly."
        raise Refusal(Fault(cause, "Look for a power or a repeated product that is not meant, or check fewer periods."))


def _power(base: Fraction, exponent: Fraction) -> Value:
    if base == 0:
        return Fraction(0) if exponent > 0 else Gap.UNDEFINED
    # Before it is calculated, since 9^(9^9) would never finish.
    bits_in_base = max(abs(base.numerator), base.denominator).bit_length() - 1
    check_size(int(abs(exponent) * bits_in_base))
    if exponent.denominator == 1:
        return Fraction(base) ** exponent.numerator
    # A negative number has a cube root, but no square root.
    if base < 0 and (exponent.denominator % 2 == 0 or isinstance(exponent, Inexact)):
        return Gap.UNDEFINED

    is_square_root = exponent == Fraction(1, 2)
    if is_square_root:
        exact_root = Fraction(isqrt(base.numerator), isqrt(base.denominator))
        if exact_root**2 == base:
            return exact_root
    with localcontext(prec=_DIGITS):
        size = Decimal(abs(base.numerator)) / base.denominator
        raised = size.sqrt() if is_square_root else size ** (Decimal(exponent.numerator) / exponent.denominator)
    is_negative = base < 0 and exponent.numerator % 2 == 1
    return settle(-Fraction(raised) if is_negative else Fraction(raised))
