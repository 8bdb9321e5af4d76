"""How far a recurrence that is stepped in floats can stray from the exact one.

Bounds that were carried through each operation would double at every step of

    TOTAL_γ = TOTAL_(γ-1) + Max(CHARGE_γ, −LIMIT − TOTAL_(γ-1))

as they cannot see that the two TOTALs cancel. So the formulas are examined instead. On each straight piece of this one,
the slope against the earlier total is 1 or 0. An error is then never magnified, and each step adds only its own.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

from calculations.engine.grid import Problem
from calculations.engine.plan import Apply, Choice, Expression, Shifted, Use, Variable

Slopes = Mapping[Variable, tuple[int, int]]
"""The least and the greatest slope against each variable's earlier value."""


class MayGrow(Exception):
    """An error could be magnified, or could tip a condition."""


@dataclass(frozen=True)
class Drift:
    addends: int
    """The most values that are added together on any straight piece, with each variable written out."""
    steepest: int
    """How many times the earlier values' error any variable can have."""


def drift_of(problem: Problem) -> Drift:
    slopes = {variable: _of_variable(problem, variable) for variable in problem.formulas}
    carried = {node.term.variable for node in problem.openings if isinstance(node.term, Use)}
    if any(_steepness(slopes[variable]) > 1 for variable in carried):
        raise MayGrow
    return Drift(addends_in(problem), max(1, *map(_steepness, slopes.values())))


def addends_in(problem: Problem) -> int:
    return max(_addends(problem, formula) for formulas in problem.formulas.values() for formula in formulas)


def _addends(problem: Problem, node: Expression) -> int:
    """Max, Min and cases pass on one of their operands, and so add nothing to its size or its error."""
    if node in problem.known or isinstance(node, Shifted):
        return 1
    parts = problem.formulas[node.variable] if isinstance(node, Use) else node.operands
    counts = [_addends(problem, part) for part in parts]
    return sum(counts) if isinstance(node, Apply) and node.operator in ("+", "-") else max(counts)


def _steepness(slopes: Slopes) -> int:
    return sum(max(-least, greatest) for least, greatest in slopes.values())


def _of_variable(problem: Problem, variable: Variable) -> Slopes:
    return reduce(_either, (_slopes(problem, formula) for formula in problem.formulas[variable]))


def _slopes(problem: Problem, node: Expression) -> Slopes:
    if node in problem.known:
        return {}
    match node:
        case Shifted(term=Use(variable=variable)):
            return {variable: (1, 1)}
        case Use():
            return _of_variable(problem, node.variable)
        case Choice() if all(condition in problem.known for condition, _ in node.branches):
            values = [node.otherwise, *(value for _, value in node.branches)]
            return reduce(_either, (_slopes(problem, value) for value in values))
        case Apply():
            return _of_operator(node.operator, [_slopes(problem, operand) for operand in node.arguments])
    raise MayGrow


def _of_operator(operator: str, operands: list[Slopes]) -> Slopes:
    match operator:
        case "+":
            return reduce(_added, operands)
        case "-":
            return _added(operands[0], _negated(operands[1]))
        case "negative":
            return _negated(operands[0])
        case "abs":
            return _either(operands[0], _negated(operands[0]))
        case "Max" | "Min":
            return reduce(_either, operands)
    raise MayGrow


def _negated(slopes: Slopes) -> Slopes:
    return {variable: (-greatest, -least) for variable, (least, greatest) in slopes.items()}


def _added(one: Slopes, other: Slopes) -> Slopes:
    return {variable: (a[0] + b[0], a[1] + b[1]) for variable, a, b in _side_by_side(one, other)}


def _either(one: Slopes, other: Slopes) -> Slopes:
    return {variable: (min(a[0], b[0]), max(a[1], b[1])) for variable, a, b in _side_by_side(one, other)}


def _side_by_side(one: Slopes, other: Slopes) -> list[tuple[Variable, tuple[int, int], tuple[int, int]]]:
    return [(variable, one.get(variable, (0, 0)), other.get(variable, (0, 0))) for variable in {*one, *other}]
