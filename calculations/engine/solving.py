"""Chooses the numbers that a recurrence is stepped in: int64 where that is exact, else floats, else long integers."""

from collections.abc import Mapping
from functools import partial
from math import lcm
from typing import Any

import numpy as np

from calculations.engine import exact, index
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.drift import MayGrow, addends_in, drift_of
from calculations.engine.estimate import ROUNDING, Estimate, Floats, estimated, strictly
from calculations.engine.grid import NotCovered, Problem
from calculations.engine.memory import Later
from calculations.engine.plan import Variable
from calculations.engine.stepping import Stepped, step_through
from calculations.engine.vector import INT64_LIMIT, Integers, Vector, largest

_LARGEST_SCALE = 2**20_000


def solve(problem: Problem) -> Mapping[Variable, Later]:
    is_long = len(problem.grid.series) >= vectors.LEAST_ESTIMATED
    if is_long and any(column.is_wide for column in problem.columns):
        try:
            return _in_floats(problem)
        except (MayGrow, ArithmeticError):
            pass
    return _exactly(problem)


def _exactly(problem: Problem, largest_scale: float = _LARGEST_SCALE) -> Mapping[Variable, Later]:
    """Sums, differences, Max and Min keep one denominator, so only the numerators need be stepped."""
    scale = 1
    for column in problem.columns:
        for denominator in exact.denominators_of(column):
            if (scale := lcm(scale, denominator)) > largest_scale:
                raise NotCovered
    stepped = _in_int64(problem, scale) or step_through(problem, partial(exact.over, scale), object)
    return {variable: partial(_gathered, stepped, variable, scale) for variable in problem.formulas}


def _in_int64(problem: Problem, scale: int) -> Stepped | None:
    """None if it was too small."""
    sizes = [0]

    def scaled(values: Vector) -> Integers:
        whole = exact.over(scale, values)
        if whole.dtype == object:
            raise OverflowError
        sizes.append(largest(whole) if values.is_wide else values.largest * (scale // int(values.denominators)))
        return whole

    try:
        stepped = step_through(problem, scaled, np.int64) if scale <= INT64_LIMIT else None
    except OverflowError:
        return None
    if stepped is None:
        return None
    # No value in a formula is further from zero than all its operands together. So before any overflow, there would
    # have been a value this large.
    sizes += [largest(numbers.ravel("K")) for numbers in stepped.numbers.values()]
    return stepped if max(sizes) * addends_in(problem) <= INT64_LIMIT else None


def _gathered(stepped: Stepped, variable: Variable, scale: int, rows: Integers | None) -> Vector:
    numbers, gaps = stepped.at(variable, rows)
    return Vector(numbers, scale, gaps)


def _in_floats(problem: Problem) -> Mapping[Variable, Later]:
    drift, grid = drift_of(problem), problem.grid
    sizes, slacks = np.zeros(grid.shape[1]), np.zeros(grid.shape[1])

    def near(values: Vector) -> Floats:
        estimate = estimated(values)
        for most, column in ((sizes, np.abs(estimate.near)), (slacks, estimate.slack)):
            # An opening or a constant counts against every series.
            is_by_row = len(column) == len(grid.series)
            np.maximum(most, grid.laid_out(column, np.float64).max(axis=0) if is_by_row else column.max(), out=most)
        return estimate.near

    with strictly():
        stepped = step_through(problem, near, np.float64)
        for numbers in stepped.numbers.values():
            sizes = np.maximum(sizes, np.abs(numbers).max(axis=0))
        # Each addend brings its own error, and each addition rounds a value no larger than all the addends together.
        in_a_step = drift.addends * (slacks + ROUNDING / 2 * (drift.addends - 1) * sizes)

    def values(variable: Variable, rows: Integers | None) -> Vector:
        wanted = np.arange(len(grid.series)) if rows is None else rows
        numbers, gaps = stepped.at(variable, rows)
        work_out = partial(_worked_out, problem, variable, wanted)
        slack = in_a_step.take(grid.series[wanted]) * (grid.steps[wanted] * drift.steepest + 1)
        return Estimate(numbers, slack, gaps, work_out, problem.columns)

    return {variable: partial(values, variable) for variable in problem.formulas}


def _worked_out(problem: Problem, variable: Variable, wanted: Integers, some: Integers) -> Vector:
    """Steps exactly through just the series that these rows are in."""
    rows: Any = wanted[some] % len(problem.grid.series)
    if not len(rows):
        return Vector(np.zeros(0, np.int64))
    smaller, its_rows = problem.only(index.distinct(problem.grid.series[rows]))
    return _exactly(smaller, largest_scale=float("inf"))[variable](np.searchsorted(its_rows, rows))
