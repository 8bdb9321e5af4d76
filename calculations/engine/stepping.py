"""Steps through a recurrence with all its series at once, in a few NumPy calls a step."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from calculations.arithmetic import COMPARISONS
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.grid import Grid, NotCovered, Problem
from calculations.engine.index import distinct
from calculations.engine.plan import NO_UNIT_TYPE, Apply, Choice, Constant, Expression, Shifted, Use, Variable
from calculations.engine.vector import Gap, Integers, Vector

AtStep = Callable[[Any], Any]
"""Gives a value for every series at one step."""
_OF_SEVERAL: dict[str, Any] = {"+": np.add, "-": np.subtract, "Max": np.maximum, "Min": np.minimum}
_OF_ONE: dict[str, Any] = {"negative": np.negative, "abs": np.abs}
_LOGIC: dict[str, Any] = {"and": np.logical_and, "or": np.logical_or}


@dataclass(frozen=True)
class Stepped:
    grid: Grid
    numbers: Mapping[Variable, np.ndarray]
    gaps: Mapping[Variable, np.ndarray]
    """Empty if there are none."""

    def at(self, variable: Variable, rows: Integers | None) -> tuple[Any, Any]:
        """The numbers and gaps at some rows of the domain, or at them all."""
        gaps = self.grid.column_of(self.gaps[variable], rows) if self.gaps else None
        return self.grid.column_of(self.numbers[variable], rows), gaps


class _Term(NamedTuple):
    number: AtStep
    gap: AtStep


def step_through(problem: Problem, as_numbers: Callable[[Vector], np.ndarray], kind: Any) -> Stepped:
    """`as_numbers` turns a column into plain numbers of this `kind`."""
    program = _Program(problem, as_numbers, kind)
    for variable in problem.formulas:
        program.of_variable(variable)
    if not program.solved_as_a_running_total():
        work = [(program.numbers[variable], term.number) for variable, term in program.in_order.items()]
        if problem.has_gaps:
            work += [(program.gaps[variable], term.gap) for variable, term in program.in_order.items()]
        for step in range(problem.grid.shape[0]):
            for state, at_step in work:
                state[step] = at_step(step)
    return Stepped(problem.grid, program.numbers, program.gaps if problem.has_gaps else {})


class _Program:
    """Turns each node of the formulas into functions of the step."""

    def __init__(self, problem: Problem, as_numbers: Callable[[Vector], np.ndarray], kind: Any) -> None:
        self.problem, self.as_numbers, self.kind, self.shape = problem, as_numbers, kind, problem.grid.shape
        self.numbers = {variable: problem.grid.empty(kind) for variable in problem.formulas}
        self.gaps = {variable: problem.grid.empty(np.int8) for variable in problem.formulas}
        self.in_order: dict[Variable, _Term] = {}
        """Each variable after those that it reads in the same step."""
        self._known: dict[Expression, AtStep] = {}
        self._openings: dict[Expression, np.ndarray] = {}

    def of_variable(self, variable: Variable) -> _Term:
        if variable not in self.in_order:
            applying = self.problem.applying[variable]
            term = _Term(_always(0), _always(0))
            if self.problem.has_gaps:
                why_not = np.where(applying == NO_UNIT_TYPE, Gap.MISSING.value, Gap.UNDEFINED.value)
                term = _Term(_always(0), self._laid_out(why_not, np.int8))
            for position, formula in enumerate(self.problem.formulas[variable]):
                if (applies := applying == position).all():
                    term = self._number(formula)
                elif applies.any():
                    chosen, its = self._laid_out(applies, bool), self._number(formula)
                    term = _Term(_either(chosen, its.number, term.number), _either(chosen, its.gap, term.gap))
            self.in_order[variable] = term
        return _Term(self.numbers[variable].__getitem__, self.gaps[variable].__getitem__)

    def solved_as_a_running_total(self) -> bool:
        """X = X(γ-1) + A, perhaps set to 0 on a condition, is a cumulative sum and needs no stepping."""
        [(variable, formulas), *others] = self.problem.formulas.items()
        # Taking one total from another would add to the error of floats.
        if others or len(formulas) > 1 or self.problem.has_gaps or self.kind is np.float64:
            return False
        every_step = slice(None)
        match formulas[0]:
            case Choice(((reset, Constant(0)),), total) if reset in self._known:
                resets = self._known[reset](every_step)
            case total:
                resets = np.zeros(self.shape, bool)
        match total:
            case Apply("+", (Shifted() as earlier, added)) if earlier in self._openings and added in self._known:
                amounts = np.broadcast_to(self._known[added](every_step), self.shape)
                # Overflow does no harm here unless a true total overflows, and the caller looks for that.
                self.numbers[variable] = _running_totals(amounts, resets, self._openings[earlier])
                return True
        return False

    def _number(self, node: Expression) -> _Term:
        if node in self.problem.known:
            values = self.problem.known[node]
            if isinstance(node, Constant):
                [number] = self.as_numbers(values.take(slice(1)))
                return _Term(_always(np.full(self.shape[1], number, self.kind)), self._gap(node))
            self._known[node] = self._laid_out(self.as_numbers(values), self.kind)
            return _Term(self._known[node], self._gap(node))
        match node:
            case Use():
                return self.of_variable(node.variable)
            case Shifted(term=Use(variable=variable)):
                return self._earlier(node, variable)
            case Apply(operator, (operand,)) if operator in _OF_ONE:
                function, (number, gap) = _OF_ONE[operator], self._number(operand)
                return _Term(lambda step: function(number(step)), gap)
            case Apply(operator, operands) if operator in _OF_SEVERAL:
                return _combined(_OF_SEVERAL[operator], [self._number(operand) for operand in operands])
            case Choice():
                term = self._number(node.otherwise)
                for condition, value in reversed(node.branches):
                    (holds, unsure), its = self._condition(condition), self._number(value)
                    gap = _either(unsure, unsure, _either(holds, its.gap, term.gap))
                    either = _either_by_known if condition in self._known else _either
                    term = _Term(either(holds, its.number, term.number), gap)
                return term
        raise NotCovered

    def _condition(self, node: Expression) -> _Term:
        if node in self.problem.known:
            self._known[node] = self._laid_out(vectors.is_true(self.problem.known[node]), bool)
            return _Term(self._known[node], self._gap(node))
        match node:
            case Apply(operator, operands) if operator in COMPARISONS:
                return _combined(COMPARISONS[operator], [self._number(operand) for operand in operands])
            case Apply(operator, operands) if operator in _LOGIC and not self.problem.has_gaps:
                return _combined(_LOGIC[operator], [self._condition(operand) for operand in operands])
        raise NotCovered

    def _earlier(self, node: Shifted, variable: Variable) -> _Term:
        grid, opening = self.problem.grid, self.problem.openings[node]
        opening_numbers, opening_gaps = np.zeros(self.shape[1], self.kind), np.zeros(self.shape[1], np.int8)
        opening_numbers[grid.series[grid.starts]] = self.as_numbers(opening)
        opening_gaps[grid.series[grid.starts]] = 0 if opening.gaps is None else opening.gaps
        self._openings[node] = opening_numbers
        numbers, gaps = self.numbers[variable], self.gaps[variable]
        return _Term(
            lambda step: numbers[step - 1] if step else opening_numbers,
            lambda step: gaps[step - 1] if step else opening_gaps,
        )

    def _gap(self, node: Expression) -> AtStep:
        gaps = self.problem.known[node].gaps
        return _always(np.int8(0)) if gaps is None or not self.problem.has_gaps else self._laid_out(gaps, np.int8)

    def _laid_out(self, column: Any, kind: Any) -> AtStep:
        at_step: AtStep = self.problem.grid.laid_out(column, kind).__getitem__
        return at_step


def _running_totals(amounts: np.ndarray, resets: np.ndarray, openings: np.ndarray) -> np.ndarray:
    """One cumulative sum through all the series. Where a total starts afresh, the one before is first taken away."""
    steps = amounts.shape[0]
    totals, is_reset = amounts.T.flatten(), resets.T.ravel()
    restarts = distinct(np.concatenate([np.flatnonzero(is_reset), np.arange(0, len(totals), steps)]))
    totals[restarts] = np.where(is_reset[restarts], 0, totals[restarts] + openings[restarts // steps])
    totals[restarts[1:]] -= np.add.reduceat(totals, restarts)[:-1]
    return np.cumsum(totals, out=totals).reshape(amounts.shape[::-1]).T


def _always(value: Any) -> AtStep:
    return lambda step: value


def _either(condition: AtStep, chosen: AtStep, otherwise: AtStep) -> AtStep:
    return lambda step: np.where(condition(step), chosen(step), otherwise(step))


def _either_by_known(condition: AtStep, chosen: AtStep, otherwise: AtStep) -> AtStep:
    """A condition such as "γ is last in b" fails for every series at nearly every step."""
    holds_for_any = condition(slice(None)).any(axis=1).tolist()
    return lambda step: (
        np.where(condition(step), chosen(step), otherwise(step)) if holds_for_any[step] else otherwise(step)
    )


def _combined(function: Any, operands: list[_Term]) -> _Term:
    def of_two(left: _Term, right: _Term) -> _Term:
        (left_number, left_gap), (right_number, right_gap) = left, right
        return _Term(
            lambda step: function(left_number(step), right_number(step)),
            lambda step: np.maximum(left_gap(step), right_gap(step)),
        )

    return reduce(of_two, operands)
