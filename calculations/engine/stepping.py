"""Steps through a recurrence with all its series at once, in a few NumPy calls a step.

A charge arises in few periods of a year. Once a step has left the totals as they were, the next must give the same
values again unless some input changes, so it is neither worked out nor stored.
"""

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
from calculations.engine.vector import Gap, Integers, Mask, Vector, equal_to

AtStep = Callable[[Any], Any]
"""Gives a value for every series at one step."""
_OF_SEVERAL: dict[str, Any] = {"+": np.add, "-": np.subtract, "Max": np.maximum, "Min": np.minimum}
_OF_ONE: dict[str, Any] = {"negative": np.negative, "abs": np.abs}
_LOGIC: dict[str, Any] = {"and": np.logical_and, "or": np.logical_or}


@dataclass(frozen=True)
class Stepped:
    grid: Grid
    states: Integers
    """For each step, its row in the arrays below. They have a column for each series."""
    numbers: Mapping[Variable, np.ndarray]
    gaps: Mapping[Variable, np.ndarray]
    """Empty if there are none."""

    def at(self, variable: Variable, rows: Integers | None) -> tuple[Any, Any]:
        """The numbers and gaps at some rows of the domain, or at them all."""
        gaps = self._column(self.gaps[variable], rows) if self.gaps else None
        return self._column(self.numbers[variable], rows), gaps

    def _column(self, cells: np.ndarray, rows: Integers | None) -> np.ndarray:
        if rows is None and self.grid.is_series_by_series:
            return np.ascontiguousarray(cells.T).take(self.states, axis=1).ravel()
        steps, series = self.grid.places(rows)
        column: np.ndarray = cells[self.states.take(steps), series]
        return column


@dataclass(slots=True)
class _Counter:
    """The terms share this and not their program, which would tie both in a circle and delay freeing their arrays."""

    count: int = 0


class _Term(NamedTuple):
    number: AtStep
    gap: AtStep


def step_through(problem: Problem, as_numbers: Callable[[Vector], np.ndarray], kind: Any) -> Stepped:
    """`as_numbers` turns a column into plain numbers of this `kind`."""
    program = _Program(problem, as_numbers, kind)
    for variable in problem.formulas:
        program.of_variable(variable)
    return program.as_a_running_total() or program.run()


class _Program:
    """Turns each node of the formulas into functions of the step."""

    def __init__(self, problem: Problem, as_numbers: Callable[[Vector], np.ndarray], kind: Any) -> None:
        self.problem, self.as_numbers, self.kind, self.shape = problem, as_numbers, kind, problem.grid.shape
        # A row that is never written to costs no memory.
        self.numbers = {variable: np.empty(self.shape, kind) for variable in problem.formulas}
        self.gaps = {variable: np.empty(self.shape, np.int8) for variable in problem.formulas}
        self.in_order: dict[Variable, _Term] = {}
        """Each variable after those that it reads in the same step."""
        self._state = _Counter()
        """The row of `numbers` and `gaps` that is being written."""
        self._inputs: list[np.ndarray] = []
        """All that a step reads apart from the recurrence's own values."""
        self._carried: list[np.ndarray] = []
        """Those of `numbers` and `gaps` that a step reads from the one before."""
        self._known: dict[Expression, AtStep] = {}
        self._openings: dict[Expression, np.ndarray] = {}

    def run(self) -> Stepped:
        work = [(self.numbers[variable], term.number) for variable, term in self.in_order.items()]
        gaps = self.gaps if self.problem.has_gaps else {}
        work += [(gaps[variable], term.gap) for variable, term in self.in_order.items() if gaps]
        next_change, steps = self._next_changes(), self.shape[0]
        is_worked_out = np.zeros(steps, bool)
        step = row = 0
        while step < steps:
            for cells, at_step in work:
                cells[row] = at_step(step)
            is_worked_out[step] = True
            may_rest = row > 0 and next_change[step] > step + 1
            at_rest = may_rest and all((cells[row] == cells[row - 1]).all() for cells in self._carried)
            step = next_change[step] if at_rest else step + 1
            row = self._state.count = row + 1
        return Stepped(
            self.problem.grid,
            np.cumsum(is_worked_out) - 1,
            {variable: cells[:row] for variable, cells in self.numbers.items()},
            {variable: cells[:row] for variable, cells in gaps.items()},
        )

    def _next_changes(self) -> list[int]:
        """For each step, the next at which any input of any series is not what it is at this one."""
        changes = np.zeros(self.shape[0] - 1, bool)
        for cells in self._inputs:
            changes |= _by_step(np.not_equal, cells[1:], cells[:-1])
        steps = np.append(np.flatnonzero(changes) + 1, self.shape[0])
        following: list[int] = steps[np.searchsorted(steps, np.arange(self.shape[0]), side="right")].tolist()
        return following

    def of_variable(self, variable: Variable) -> _Term:
        if variable not in self.in_order:
            applying = self.problem.applying[variable]
            term = _Term(_always(0), _always(0))
            if self.problem.has_gaps:
                why_not = np.where(applying == NO_UNIT_TYPE, Gap.MISSING.value, Gap.UNDEFINED.value)
                term = _Term(_always(0), self._laid_out(why_not, np.int8))
            for position, formula in enumerate(self.problem.formulas[variable]):
                if (applies := equal_to(applying, position)).all():
                    term = self._number(formula)
                elif applies.any():
                    chosen, its = self._laid_out(applies, bool), self._number(formula)
                    term = _Term(_either(chosen, its.number, term.number), _either(chosen, its.gap, term.gap))
            self.in_order[variable] = term
        numbers, gaps, state = self.numbers[variable], self.gaps[variable], self._state
        return _Term(lambda _: numbers[state.count], lambda _: gaps[state.count])

    def as_a_running_total(self) -> Stepped | None:
        """X = X(γ-1) + A, perhaps set to 0 on a condition, is a cumulative sum and needs no stepping."""
        [(variable, formulas), *others] = self.problem.formulas.items()
        # Taking one total from another would add to the error of floats.
        if others or len(formulas) > 1 or self.problem.has_gaps or self.kind is np.float64:
            return None
        every_step = slice(None)
        match formulas[0]:
            case Choice(((reset, Constant(0)),), total) if reset in self._known:
                resets = self._known[reset](every_step)
            case total:
                resets = np.broadcast_to(False, self.shape)
        match total:
            case Apply("+", (Shifted() as earlier, added)) if earlier in self._openings and added in self._known:
                amounts = np.broadcast_to(self._known[added](every_step), self.shape)
                moves = _by_step(np.logical_or, amounts, resets)
                moves[0] = True
                # Overflow does no harm here unless a true total overflows, and the caller looks for that.
                totals = _running_totals(amounts[moves], resets[moves], self._openings[earlier])
                return Stepped(self.problem.grid, np.cumsum(moves) - 1, {variable: totals}, {})
        return None

    def _number(self, node: Expression) -> _Term:
        if node in self.problem.known:
            values = self.problem.known[node]
            if (fixed := self.problem.grid.for_each_series(values)) is not None:
                numbers = self.as_numbers(fixed).astype(self.kind)
                self._known[node] = np.broadcast_to(numbers, self.shape).__getitem__
                return _Term(_always(numbers), self._gap(node))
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
        numbers, gaps, state = self.numbers[variable], self.gaps[variable], self._state
        self._carried += [numbers, gaps] if self.problem.has_gaps else [numbers]
        return _Term(
            lambda step: numbers[state.count - 1] if step else opening_numbers,
            lambda step: gaps[state.count - 1] if step else opening_gaps,
        )

    def _gap(self, node: Expression) -> AtStep:
        gaps = self.problem.known[node].gaps
        return _always(np.int8(0)) if gaps is None or not self.problem.has_gaps else self._laid_out(gaps, np.int8)

    def _laid_out(self, column: Any, kind: Any) -> AtStep:
        self._inputs.append(cells := self.problem.grid.laid_out(column, kind))
        at_step: AtStep = cells.__getitem__
        return at_step


def _by_step(test: np.ufunc, left: np.ndarray, right: np.ndarray) -> Mask:
    """Whether any series passes the test at each step."""
    # What is the same for every series is stored once, and need be tested only once.
    if not left.strides[1] and not right.strides[1]:
        left, right = left[:, :1], right[:, :1]
    passes: Mask = test(left, right).any(axis=1)
    return passes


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
    holds = condition(slice(None))
    holds_for_any = _by_step(np.logical_or, holds, holds).tolist()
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
