"""Arithmetic, conditions and cases as Z3 terms. This mirrors the engine, and property tests hold the two together."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from operator import add, mul, sub
from typing import Any, NamedTuple

import z3

from calculations.arithmetic import COMPARISONS
from calculations.code.text import CodeText
from calculations.drafting import tree

LARGEST_POWER = 12
_ARITHMETIC = {"+": add, "-": sub, "×": mul}


class Undecided(Exception):
    """The question could not be put, or not answered in time. The message says which, for a user."""


class Symbolic(NamedTuple):
    """The value of part of a formula, in terms of the unknowns."""

    value: Any
    """A real, or for a condition a Boolean. It means nothing unless `defined`."""
    defined: Any

    @property
    def number(self) -> Any:
        return z3.If(self.value, z3.RealVal(1, self.value.ctx), 0) if z3.is_bool(self.value) else self.value

    @property
    def truth(self) -> Any:
        return self.value if z3.is_bool(self.value) else self.value != 0

    @property
    def holds(self) -> Any:
        return z3.And(self.defined, self.truth)


class Reals:
    """Some unknown numbers, and what must be true of them. Each has a Z3 context, as threads need."""

    def __init__(self, text: CodeText) -> None:
        self.text = text
        self.context = z3.Context()
        self.true = z3.BoolVal(True, self.context)
        self.undefined = Symbolic(self.real(0), z3.Not(self.true))
        self.facts: list[Any] = []
        self._roots: dict[tuple[int, int], tuple[Any, Any]] = {}

    def real(self, value: Fraction | int) -> Any:
        return z3.RealVal(str(value), self.context)

    def all(self, conditions: Sequence[Any]) -> Any:
        needed = [condition for condition in conditions if not z3.is_true(condition)]
        if len(needed) > 1:
            return z3.And(needed)
        return needed[0] if needed else self.true

    def value_of(self, symbol: str, label: str) -> Any:
        """A new unknown, which for a flag or a choice is one of the values that the glossary allows."""
        unknown, term = z3.Real(label, self.context), self.text.glossary.get(symbol)
        if term and term.kind in ("flag", "choice"):
            self.facts.append(z3.Or([unknown == choice for choice in range(len(term.choices) or 2)]))
        return unknown

    def root(self, number: Any, degree: int) -> Symbolic:
        """Roots of the same polynomial are one unknown, so that most proofs need not reason about roots at all."""
        number = z3.simplify(number, som=True, sort_sums=True)
        defined = self.true if degree % 2 else number >= 0
        if (number.get_id(), degree) not in self._roots:
            root = z3.FreshReal("root", self.context)
            self._roots[number.get_id(), degree] = root, number  # An id is used again once its term is let go.
            is_the_root = z3.And(z3.Product([root] * degree) == number, (root >= 0) == (number >= 0))
            self.facts.append(z3.Implies(defined, is_the_root))
        return Symbolic(self._roots[number.get_id(), degree][0], defined)


def combined(reals: Reals, node: tree.Node, parts: list[Symbolic]) -> Symbolic:
    """The term of a node that has no subscripts of its own, from those of its children."""
    if isinstance(node, tree.Cases):
        return _cases(reals, parts, len(node.conditions))
    defined = reals.all([part.defined for part in parts])
    if isinstance(node, tree.Logic):
        # One false settles an "and", and one true an "or", even if the others have no value.
        decisive = [z3.And(part.defined, part.truth == (node.operator == "or")) for part in parts]
        value = z3.Or(decisive) if node.operator == "or" else z3.Not(z3.Or(decisive))
        return Symbolic(value, defined if z3.is_true(defined) else z3.Or(defined, *decisive))
    result = _operation(reals, node, parts)
    return Symbolic(result.value, reals.all([result.defined, defined]))


def _operation(reals: Reals, node: tree.Node, parts: list[Symbolic]) -> Symbolic:
    true, numbers = reals.true, [part.number for part in parts]
    match node, numbers:
        case tree.Unary("not"), _:
            return Symbolic(z3.Not(parts[0].truth), true)
        case tree.Unary("sqrt"), [number]:
            return reals.root(number, 2)
        case tree.Unary(sign), [number]:
            return Symbolic(-number if sign == "-" else z3.If(number < 0, -number, number), true)
        case tree.Binary("/"), [left, right]:
            return Symbolic(left / right, z3.simplify(right != 0))
        case tree.Binary("^"), [left, right]:
            return _power(reals, left, z3.simplify(right))
        case tree.Binary(sign), [left, right]:
            return Symbolic(_ARITHMETIC[sign](left, right), true)
        case tree.Compare(sign), [left, right]:
            return Symbolic(COMPARISONS[sign](left, right), true)
        case tree.Extreme(function), _:
            return Symbolic(reduce(lambda one, other: extreme(function, one, other), numbers), true)
        case tree.Call("Mod"), [number, divisor]:
            return Symbolic(number - divisor * _floor(number / divisor), z3.simplify(divisor != 0))
        case tree.Call(), _:
            return Symbolic(_rounded(reals, node, numbers[0]), true)
    raise Undecided("The prover does not follow all that the formula uses.")


def _floor(number: Any) -> Any:
    return z3.ToReal(z3.ToInt(number))


def _rounded(reals: Reals, call: tree.Call, number: Any) -> Any:
    match call.function, call.operands:
        case "Floor", _:
            return _floor(number)
        case "Ceiling", _:
            return -_floor(-number)
        case "Round", (_, tree.Number(places)) if places.denominator == 1 and abs(places) <= LARGEST_POWER:
            scale, half = reals.real(Fraction(10) ** places.numerator), reals.real(Fraction(1, 2))
            return z3.If(number >= 0, _floor(number * scale + half), -_floor(half - number * scale)) / scale
    raise Undecided(f"The prover does not follow this use of {call.function}.")


def _power(reals: Reals, base: Any, exponent: Any) -> Symbolic:
    power = exponent.as_fraction() if z3.is_rational_value(exponent) else None
    if power is None or max(abs(power.numerator), power.denominator) > LARGEST_POWER:
        # Z3 knows only that the same power of the same base is the same. The engine's replay judges any example.
        real = z3.RealSort(reals.context)
        exists = z3.Function("has power", real, real, z3.BoolSort(reals.context))
        return Symbolic(z3.Function("power", real, real, real)(base, exponent), z3.Or(base > 0, exists(base, exponent)))
    root = reals.root(base, power.denominator) if power.denominator > 1 else Symbolic(base, reals.true)
    raised = z3.Product([root.value] * abs(power.numerator) or [reals.real(1)])
    if power > 0:
        return Symbolic(raised, root.defined)
    return Symbolic(1 / raised, z3.And(root.defined, base != 0))


def _cases(reals: Reals, parts: list[Symbolic], count: int) -> Symbolic:
    result = parts[-1] if len(parts) > 2 * count else reals.undefined
    for condition, value in reversed(list(zip(parts[:count], parts[count : 2 * count], strict=True))):
        defined = z3.simplify(z3.If(condition.truth, value.defined, result.defined))
        result = Symbolic(z3.If(condition.truth, value.number, result.number), reals.all([condition.defined, defined]))
    return result


def differ(one: Symbolic, other: Symbolic, by: Fraction = Fraction(0)) -> Any:
    """One has a value and the other none, or they are more than `by` apart."""
    gap, least = one.number - other.number, z3.RealVal(str(by), one.value.ctx)
    apart = z3.Or(gap > least, gap < -least) if by else one.number != other.number
    return z3.Or(one.defined != other.defined, z3.And(one.defined, apart))


def extreme(function: str, one: Any, other: Any) -> Any:
    return z3.If(one >= other if function == "Max" else one <= other, one, other)
