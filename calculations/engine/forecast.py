"""A quick, unchecked answer to a recurrence, which `recurrence.solve` then proves or throws away.

It covers running totals with caps and resets: sums, differences, Max, Min and cases of the carried values. Those keep
one scale, so a few NumPy calls step them as whole numbers in float64, with NaN for a missing value.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import reduce
from math import lcm
from typing import TYPE_CHECKING, Any

import numpy as np

from calculations.code.keys import key_of
from calculations.drafting import tree
from calculations.engine import moves, times
from calculations.engine.arithmetic import COMPARISONS
from calculations.engine.space import Keys, named_by
from calculations.engine.vector import Gap, Vector

if TYPE_CHECKING:
    from calculations.engine.columns import Batch, Columns

Step = Callable[[int], Any]
"""Gives a node's value for every series at one step."""
_WHOLE_IN_FLOAT = 2**53
_OPERATIONS: dict[str, Any] = {
    "+": np.add,
    "-": np.subtract,
    "Max": np.maximum,
    "Min": np.minimum,
    "and": np.logical_and,
    "or": np.logical_or,
    **COMPARISONS,
}
_UNARY: dict[str, Any] = {"-": np.negative, "abs": np.abs, "not": np.logical_not}


class _NotCovered(Exception):
    pass


def forecast(columns: Columns, group: Collection[str]) -> dict[str, Vector] | None:
    try:
        return _Program(columns, group).run()
    except _NotCovered:
        return None


class _Program:
    """Values are laid out in grids, a row for each step from the start of a series and a column for each series."""

    def __init__(self, columns: Columns, group: Collection[str]) -> None:
        self.columns, self.space, self.group = columns, columns.space, group
        self.carried = {symbol.name: symbol for symbol in self.space.plan.carried(group)}
        subscript = next(iter(self.carried.values())).moved[0]
        key = key_of(subscript.letter)
        self.domain = self.space.domain(min(self.carried))
        if (
            key not in self.domain.keys
            or not self.domain.size
            or any(self.space.domain(name) is not self.domain for name in self.carried)
        ):
            raise _NotCovered
        series = moves.series_keys(self.domain, [key])
        index = self.domain.index(series)
        steps = (self.domain[key] - self.domain.ends(series, key)[0][index.group]) // times.step(
            self.space.tables, subscript.letter
        )
        self.shape = (int(steps.max()) + 1, index.count)
        if self.shape[0] * self.shape[1] > 4 * self.domain.size + 1000:
            raise _NotCovered
        self.cells = steps * index.count + index.group
        self.firsts = self.domain.take(index.first)
        self.fixed: list[tuple[Callable[[Batch], Vector], Any]] = []
        """What does not rest on the carried values, to be worked out beforehand, and the grid to hold it."""
        self.states = {name: np.empty((self.shape[0] + 1, self.shape[1])) for name in self.carried}
        self.current: dict[str, Any] = {}
        self.order: dict[str, Step] = {}
        for name in self.carried:
            self.variable(name)

    def run(self) -> dict[str, Vector]:
        scale = self.fill()
        current, order = self.current, list(self.order.items())
        for step in range(self.shape[0]):
            for name, value in order:
                current[name] = value(step)
            for name, state in self.states.items():
                state[step + 1] = current[name]
        self.fixed.clear()
        self.order.clear()
        return {name: _exact(state[1:].ravel()[self.cells], scale) for name, state in self.states.items()}

    def fill(self) -> int:
        """Fills the grids with whole numbers of one small unit, and returns how many of it make 1."""
        openings = {name: moves.opening(self.space, symbol, self.firsts) for name, symbol in self.carried.items()}
        scale = lcm(*map(_scale, openings.values()))
        start = 0
        for batch in self.columns.batches(self.domain):
            values = [(work(batch), grid) for work, grid in self.fixed]
            finer = lcm(scale, *(_scale(value) for value, grid in values if grid.dtype == float))
            if start and finer != scale:
                for grid in (grid for _, grid in values if grid.dtype == float):
                    grid *= finer // scale
            scale, cells = finer, self.cells[start : start + batch.frame.size]
            for value, grid in values:
                grid.ravel()[cells] = _floats(value, scale) if grid.dtype == float else value.numerators
            start += batch.frame.size
        for name, state in self.states.items():
            state[0] = _floats(openings[name], scale)
        return scale

    def variable(self, name: str) -> Step:
        if name not in self.order:
            rules = [
                self.node(rule.equation.formula, named_by(rule.equation.target)) for rule in self.space.plan.rules[name]
            ]
            self.order[name] = rules[0] if len(rules) == 1 else self.by_rule(name, rules)
        current = self.current
        return lambda step: current[name]

    def by_rule(self, name: str, rules: list[Step]) -> Step:
        chosen = self.grid(
            lambda batch: Vector(np.broadcast_to(self.space.choose(name, batch.frame), batch.frame.size)), np.int8
        )
        return lambda step: np.select(
            [chosen(step) == each for each in range(len(rules))], [rule(step) for rule in rules], np.nan
        )

    def grid(self, work: Callable[[Batch], Vector], kind: type) -> Step:
        grid: Any = np.zeros(self.shape, kind)
        self.fixed.append((work, grid))
        step: Step = grid.__getitem__
        return step

    def node(self, node: tree.Node, named: Keys, kind: type = float) -> Step:
        if isinstance(node, tree.Number) and node.value == 0:
            return lambda step: 0.0
        if all(symbol.name not in self.group for symbol in node.symbols()):
            return self.grid(lambda batch: batch.value(node, named), kind)
        match node:
            case tree.Symbol(name) if not node.moved:
                return self.variable(name)
            case tree.Symbol(name) if [each.offset for each in node.moved] == [-1]:
                previous: Step = self.states[name].__getitem__
                return previous
            case tree.Unary(sign, operand) if sign in _UNARY:
                apply, inner = _UNARY[sign], self.node(operand, named, kind)
                return lambda step: apply(inner(step))
            case tree.Binary(sign) | tree.Compare(sign) | tree.Extreme(sign) | tree.Logic(sign) if sign in _OPERATIONS:
                operands = [
                    self.node(each, named, bool if isinstance(node, tree.Logic) else float) for each in node.children()
                ]
                return reduce(lambda left, right: _applied(_OPERATIONS[sign], left, right), operands)
            case tree.Cases(conditions, values, otherwise):
                result: Step = self.node(otherwise, named) if otherwise else lambda step: np.nan
                for condition, value in reversed(list(zip(conditions, values, strict=True))):
                    result = _either(self.node(condition, named, bool), self.node(value, named), result)
                return result
        raise _NotCovered


def _applied(operation: Any, left: Step, right: Step) -> Step:
    return lambda step: operation(left(step), right(step))


def _either(condition: Step, chosen: Step, otherwise: Step) -> Step:
    return lambda step: np.where(condition(step), chosen(step), otherwise(step))


def _scale(vector: Vector) -> int:
    if (
        not isinstance(vector.denominators, int)
        or vector.denominators > _WHOLE_IN_FLOAT
        or vector.largest > _WHOLE_IN_FLOAT
    ):
        raise _NotCovered
    return vector.denominators


def _floats(vector: Vector, scale: int) -> Any:
    values = vector.numerators.astype(float) * float(scale // _scale(vector))
    return values if vector.gaps is None else np.where(vector.gaps == 0, values, np.nan)


def _exact(values: Any, scale: int) -> Vector:
    missing = np.isnan(values)
    values[missing] = 0
    if np.abs(values).max() > _WHOLE_IN_FLOAT:
        raise _NotCovered
    return Vector(values.astype(np.int64), scale).with_gap(Gap.MISSING, missing)
