"""A quick way through a recurrence of running totals with caps and resets: sums, differences, Max, Min and cases.

The values are laid out with a row for each step and a column for each series. Whatever does not rest on the recurrence
is worked out beforehand for all steps at once, and `stepping` does the rest. A recurrence with any other operation is
`NotCovered`, and is left to the ordinary evaluator, a step at a time.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from calculations.engine.exact import constant
from calculations.engine.frames import Frame
from calculations.engine.locating import Calculator
from calculations.engine.plan import Apply, Choice, Expression, Read, Shifted, Use, Variable, walk
from calculations.engine.vector import Integers, Mask, Vector, equal_to


class NotCovered(Exception):
    pass


class Stepper(Calculator, Protocol):
    def applying(self, variable: Variable, frame: Frame) -> Integers: ...


@dataclass(frozen=True, eq=False)
class Grid:
    """Where each row of a domain lies: in which series, and how many steps from its start."""

    series: Integers
    steps: Integers
    shape: tuple[int, int]

    def laid_out(self, column: np.ndarray, kind: Any) -> np.ndarray:
        """The column has a value for each row, or just one for each step."""
        if len(column) < len(self.series):
            return np.broadcast_to(column.astype(kind, copy=False)[:, None], self.shape)
        if self.is_series_by_series:
            return column.astype(kind, copy=False).reshape(self.shape[::-1]).T
        cells = np.zeros(self.shape, kind)
        cells.ravel()[self._cells] = column
        return cells

    def for_each_series(self, values: Vector) -> Vector | None:
        """The one value that each series keeps throughout, as a year's stop-loss limit does. None if any changes."""
        if constant(values) is not None:
            return values.take(np.zeros(self.shape[1], np.intp))
        if values.is_wide or len(values) < len(self.series) or not self.is_series_by_series:
            return None
        by_series = values.numerators.reshape(self.shape[::-1])
        # The first series rules out most columns, without a pass over them.
        if all((some == some[:, :1]).all() for some in (by_series[:1], by_series)):
            return values.take(self.starts)
        return None

    def places(self, rows: Integers | None) -> tuple[Integers, Integers]:
        """The steps and the series of some rows of the domain, or of them all."""
        return (self.steps, self.series) if rows is None else (self.steps.take(rows), self.series.take(rows))

    @cached_property
    def _cells(self) -> Integers:
        return self.steps.astype(np.intp) * self.shape[1] + self.series

    @cached_property
    def is_series_by_series(self) -> bool:
        """Most files have every period of one unit and then of the next, and are a grid as they stand."""
        steps, series = self.shape
        if len(self.series) != steps * series:
            return False
        in_order = (self.series.reshape(series, steps) == np.arange(series, dtype=np.int32)[:, None]).all()
        return bool(in_order and (self.steps.reshape(series, steps) == np.arange(steps, dtype=np.int32)).all())

    @cached_property
    def starts(self) -> Integers:
        """The first row of each series."""
        return np.flatnonzero(self.steps == 0)


@dataclass(frozen=True, eq=False)
class Problem:
    """A recurrence with nothing left to look up."""

    grid: Grid
    formulas: Mapping[Variable, list[Expression]]
    applying: Mapping[Variable, Integers]
    """For each row, a position in `formulas`."""
    known: Mapping[Expression, Vector]
    """The parts of the formulas that do not rest on the recurrence, at each row or else at each step."""
    openings: Mapping[Shifted, Vector]
    """At each of `grid.starts`."""

    @property
    def columns(self) -> list[Vector]:
        return [*self.known.values(), *self.openings.values()]

    @cached_property
    def has_gaps(self) -> bool:
        lacking = any(column.gaps is not None and column.gaps.any() for column in self.columns)
        return lacking or any(_least(applying) < 0 for applying in self.applying.values())

    def only(self, series: Integers) -> tuple["Problem", Integers]:
        """Just these series, which ascend, in exact numbers. With the rows that they have."""
        is_wanted = np.isin(self.grid.series, series)
        rows, starts = np.flatnonzero(is_wanted), np.flatnonzero(is_wanted[self.grid.starts])
        steps, shape = self.grid.steps[rows], (self.grid.shape[0], len(series))
        smaller = replace(
            self,
            grid=Grid(np.searchsorted(series, self.grid.series[rows]), steps, shape),
            applying={variable: applying[rows] for variable, applying in self.applying.items()},
            known={
                node: values.exactly(rows if len(values) == len(is_wanted) else steps)
                for node, values in self.known.items()
            },
            openings={node: values.exactly(starts) for node, values in self.openings.items()},
        )
        return smaller, rows


def problem_of(calculation: Stepper, variable: Variable, domain: Frame, grid: Grid) -> Problem:
    definitions, group = calculation.plan.definitions, calculation.plan.recurrences[variable].series
    alike = all(set(definitions[name].keys) == set(domain.keys) for name in group)
    sparse = grid.shape[0] * grid.shape[1] > 4 * domain.size + 1000
    if not alike or sparse or not domain.size:
        raise NotCovered
    formulas = {name: list(definitions[name].formulas.values()) for name in group}
    applying = {name: calculation.applying(name, domain) for name in group}
    gatherer = _Gatherer(calculation, variable, domain, grid)
    for name in group:
        for position, formula in enumerate(formulas[name]):
            gatherer.gather(formula, equal_to(applying[name], position))
    problem = Problem(grid, formulas, applying, gatherer.known, gatherer.openings)
    if any(column.inexact for column in problem.columns):
        raise NotCovered
    return problem


class _Gatherer:
    def __init__(self, calculation: Stepper, variable: Variable, domain: Frame, grid: Grid) -> None:
        self.calculation, self.domain, self.grid = calculation, domain, grid
        self.cycle = calculation.plan.recurrences[variable]
        self.known: dict[Expression, Vector] = {}
        self.openings: dict[Shifted, Vector] = {}

    def gather(self, node: Expression, applies: Mask) -> None:
        """A formula's parts are worked out only where it applies, as elsewhere they may be refused."""
        key = self.cycle.key
        recurs = any(isinstance(part, Use) and part.variable in self.cycle.series for part in walk(node))
        if not recurs and not _is_a_negated_input(node):
            self.known[node] = self._value(node, applies)
        elif isinstance(node, Shifted) and isinstance(node.term, Use):
            if (node.origin, node.offset) != (key, -1) or not _in_place(node.term, node.slot, key):
                raise NotCovered
            opens = applies[self.grid.starts]
            at_starts = self.domain.take(self.grid.starts[opens])
            self.openings[node] = _spread(self.calculation.value(node.opening, at_starts), opens)
        elif isinstance(node, Apply | Choice):
            for operand in node.operands:
                self.gather(operand, applies)
        elif not (isinstance(node, Use) and _in_place(node, key, key)):
            raise NotCovered

    def _value(self, node: Expression, applies: Mask) -> Vector:
        key, (steps, _) = self.cycle.key, self.grid.shape
        starts = self.domain[key][self.grid.starts]
        # "γ is last in b" is the same for every unit, where they all run through the same periods.
        if node.needs == {key} and self.grid.is_series_by_series and (starts == starts[0]).all() and applies.all():
            return self.calculation.value(node, self.domain.take(np.arange(steps)))
        return _spread(self.calculation.value(node, self.domain.where(applies)), applies)


def _is_a_negated_input(node: Expression) -> bool:
    """Such as −CSLLB. To change its sign at each step costs less than a copy of the whole column."""
    return isinstance(node, Apply) and node.operator == "negative" and isinstance(node.arguments[0], Read)


def _least(values: Integers) -> int:
    return int(values[0] if values.strides == (0,) else values.min())


def _in_place(use: Use, slot: str, key: str) -> bool:
    """It reads its own series."""
    return all(at == (slot if name == key else name) for name, at in use.at.items())


def _spread(values: Vector, applies: Mask) -> Vector:
    if len(values) == len(applies):
        return values
    return values.take(np.cumsum(applies) - 1) if len(values) else Vector(np.zeros(len(applies), np.int64))
