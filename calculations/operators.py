"""The one table of operators: what each means, and how a named function is written.

A new function is one row of `FUNCTIONS`. The parser, typesetting, both evaluators, workings and the workbook read it
from here. "Adding an operator" in docs/architecture.md lists what else may need to know of it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from calculations import arithmetic
from calculations.arithmetic import Gap, Value


@dataclass(frozen=True)
class Function:
    name: str
    """As it is drafted, in any letter case: `Round(X, 2)`."""
    operands: int
    meaning: Callable[..., Value]
    """Of numbers alone: if an operand is undefined or missing, so is the result."""
    excel: str
    """The same calculation in a cell, with {0} and {1} for the operands."""
    brackets: tuple[str, str] | None = None
    """LaTeX that is typeset round the operand in place of the name."""
    keeps_unit: bool = True
    """The result has the unit of the first operand. Otherwise lint takes its unit to be unknown."""


def _round(value: Fraction, places: Fraction) -> Value:
    """Halves go away from zero, as they do in Excel and not in Python."""
    if places.denominator != 1 or abs(places) > 100:
        return Gap.UNDEFINED
    scale = Fraction(10) ** places.numerator
    size = math.floor(abs(value) * scale + Fraction(1, 2)) / scale
    return size if value >= 0 else -size


def _mod(value: Fraction, divisor: Fraction) -> Value:
    """The remainder has the sign of the divisor, as in Excel: Mod(-7, 3) is 2."""
    # Python's % would leave a trace of √8 over √2, where `arithmetic` settles their quotient as exactly 2.
    quotient = arithmetic.binary("/", value, divisor)
    if isinstance(quotient, Gap):
        return quotient
    multiple = arithmetic.binary("×", divisor, Fraction(math.floor(quotient)))
    return arithmetic.binary("-", value, multiple)


FUNCTIONS = {
    function.name: function
    for function in (
        Function("Round", 2, _round, "ROUND({0},{1})"),
        Function("Floor", 1, lambda value: Fraction(math.floor(value)), "INT({0})", (r"\lfloor", r"\rfloor")),
        Function("Ceiling", 1, lambda value: Fraction(math.ceil(value)), "(-INT(-({0})))", (r"\lceil", r"\rceil")),
        Function("Trunc", 1, lambda value: Fraction(math.trunc(value)), "TRUNC({0})"),
        Function("Sign", 1, lambda value: Fraction((value > 0) - (value < 0)), "SIGN({0})", keeps_unit=False),
        Function("Mod", 2, _mod, "MOD({0},{1})"),
    )
}

_SIGNS: dict[str, Callable[..., Value]] = {
    **{sign: partial(arithmetic.binary, sign) for sign in ("+", "-", "×", "/", "^")},
    **{sign: partial(arithmetic.compare, sign) for sign in arithmetic.COMPARISONS},
    **{sign: partial(arithmetic.unary, sign) for sign in ("abs", "sqrt", "not")},
    "negative": partial(arithmetic.unary, "-"),
    "Max": lambda *values: arithmetic.combine("Max", list(values)),
    "Min": lambda *values: arithmetic.combine("Min", list(values)),
    "and": lambda *values: arithmetic.logic("and", list(values)),
    "or": lambda *values: arithmetic.logic("or", list(values)),
}


def apply(operator: str, operands: Sequence[Value]) -> Value:
    """`apply("+", [1, 2])` is 3, and `apply("Round", [2.5, 0])` is 3."""
    if operator in _SIGNS:
        return _SIGNS[operator](*operands)
    return arithmetic.worst(*operands) or FUNCTIONS[operator].meaning(*operands)
