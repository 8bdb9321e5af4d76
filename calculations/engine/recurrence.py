"""Variables that rest on their own earlier values, stepped through in order with all series at once."""

from collections.abc import Mapping
from typing import Protocol

import numpy as np

from calculations.engine import long_columns, shifts
from calculations.engine.frames import Frame, alike, runs, stack
from calculations.engine.grid import Grid, NotCovered, Stepper, problem_of
from calculations.engine.index import Index
from calculations.engine.locating import Locator
from calculations.engine.memory import Later, Memory
from calculations.engine.plan import Series, Variable
from calculations.engine.solving import solve
from calculations.engine.vector import Integers, Vector


class Remembering(Stepper, Protocol):
    memory: dict[Variable, Memory]
    grids: dict[Series, tuple[Frame, Grid]]

    def calculate(self, variable: Variable, frame: Frame) -> Vector: ...


def step_up_to(calculation: Remembering, locator: Locator, variable: Variable, wanted: Frame) -> None:
    """Calculates the earlier values first, so that no value has to call for a long chain of those before it."""
    cycle = calculation.plan.recurrences[variable]
    if cycle.key not in wanted.keys:
        return
    by_series = wanted.index([key for key in wanted.keys if key != cycle.key])
    latest = wanted.take(by_series.first).with_keys({cycle.key: by_series.highest(wanted[cycle.key])})
    ends = shifts.ends(locator, cycle.series[variable], latest)
    if ends.whole:
        step = locator.tables.step(cycle.key)
        counts = np.maximum((np.minimum(latest[cycle.key], ends.last) - ends.first) // step + 1, 0)
        laid_out = _earlier_grid(calculation.grids.get(cycle.series[variable]), wanted, counts)
        domain, grid = laid_out or _grid(wanted, by_series, latest, cycle.key, ends.first, step, counts)
        if values := _on_a_grid(calculation, variable, domain, grid):
            for name, column in values.items():
                calculation.memory[name].add_later(domain, column)
                calculation.grids[cycle.series[name]] = domain, grid
            return
    else:
        owners, related = locator.related(cycle.key, cycle.series[variable].lookups, latest)
        members = related[cycle.key,]
        domain = latest.take(owners).with_keys({cycle.key: members}).where(members <= latest[cycle.key][owners])
        domain = stack([domain, wanted])
    moments = domain.index([cycle.key])
    for rows in np.split(moments.in_order, np.cumsum(moments.sizes)[:-1]):
        calculation.calculate(variable, domain.take(rows))


def _grid(
    wanted: Frame, by_series: Index, latest: Frame, key: str, firsts: Integers, step: int, counts: Integers
) -> tuple[Frame, Grid]:
    """Every row of each series, from its first up to the latest that is wanted."""
    shape = int(counts.max(initial=0)), len(counts)
    if counts.sum() == wanted.size:

        def steps_in(times: Integers, series: Integers) -> Integers:
            """-1 for a time that is not one of its series' steps."""
            distances = times - starts.take(series)
            steps = distances // np.int32(step)
            return np.where((steps * np.int32(step) == distances) & (steps < lengths.take(series)), steps, -1)

        starts, lengths = firsts.astype(np.int32), counts.astype(np.int32)
        steps = long_columns.row_by_row(steps_in, wanted[key], by_series.group)
        if steps.min(initial=0) >= 0:
            return wanted, Grid(by_series.group, steps, shape)
    owners, steps = runs(np.zeros(len(counts), int), counts)
    return latest.take(owners).with_keys({key: firsts[owners] + steps * step}), Grid(owners, steps, shape)


def _earlier_grid(earlier: tuple[Frame, Grid] | None, wanted: Frame, counts: Integers) -> tuple[Frame, Grid] | None:
    """Whatever needs much of the last grid takes it all, as its rows then need no looking up."""
    if not earlier or earlier[0].keys.keys() != wanted.keys.keys() or 4 * counts.sum() < earlier[0].size:
        return None
    rows = wanted.rows_in(earlier[0], alike(wanted.keys))
    return earlier if rows is None or (rows >= 0).all() else None


def _on_a_grid(
    calculation: Remembering, variable: Variable, domain: Frame, grid: Grid
) -> Mapping[Variable, Later] | None:
    try:
        return solve(problem_of(calculation, variable, domain, grid))
    except NotCovered:
        return None
