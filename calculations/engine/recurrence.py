"""Variables that rest on their own earlier values, stepped through in order with all series at once."""

from collections.abc import Mapping
from typing import Protocol

import numpy as np

from calculations.engine import shifts
from calculations.engine.frames import Frame, runs, stack
from calculations.engine.grid import Grid, NotCovered, Stepper, problem_of
from calculations.engine.locating import Locator
from calculations.engine.memory import Later, Memory
from calculations.engine.plan import Variable
from calculations.engine.solving import solve
from calculations.engine.vector import Vector


class Remembering(Stepper, Protocol):
    memory: dict[Variable, Memory]

    def calculate(self, variable: Variable, frame: Frame) -> Vector: ...


def step_up_to(calculation: Remembering, locator: Locator, variable: Variable, wanted: Frame) -> None:
    """Calculates the earlier values first, so that no value has to call for a long chain of those before it."""
    cycle = calculation.plan.recurrences[variable]
    if cycle.key not in wanted.keys:
        return
    series = wanted.index([key for key in wanted.keys if key != cycle.key])
    latest = wanted.take(series.first).with_keys({cycle.key: series.highest(wanted[cycle.key])})
    ends = shifts.ends(locator, cycle.series[variable], latest)
    step = locator.tables.step(cycle.key)
    if ends.whole:
        counts = np.maximum((np.minimum(latest[cycle.key], ends.last) - ends.first) // step + 1, 0)
        steps, between = np.divmod(wanted[cycle.key] - ends.first.astype(np.int32)[series.group], np.int32(step))
        complete = (
            counts.sum() == wanted.size and not between.any() and ((steps >= 0) & (steps < counts[series.group])).all()
        )
        if complete:
            domain, owners = wanted, series.group
        else:
            owners, steps = runs(np.zeros(len(counts), int), counts)
            domain = latest.take(owners).with_keys({cycle.key: ends.first[owners] + steps * step})
        grid = Grid(owners, steps, (int(counts.max(initial=0)), len(counts)))
        if values := _on_a_grid(calculation, variable, domain, grid):
            for name, column in values.items():
                calculation.memory[name].add_later(domain, column)
            return
    else:
        owners, related = locator.related(cycle.key, cycle.series[variable].lookups, latest)
        members = related[cycle.key,]
        domain = latest.take(owners).with_keys({cycle.key: members}).where(members <= latest[cycle.key][owners])
        domain = stack([domain, wanted])
    moments = domain.index([cycle.key])
    for rows in np.split(moments.in_order, np.cumsum(moments.sizes)[:-1]):
        calculation.calculate(variable, domain.take(rows))


def _on_a_grid(
    calculation: Remembering, variable: Variable, domain: Frame, grid: Grid
) -> Mapping[Variable, Later] | None:
    try:
        return solve(problem_of(calculation, variable, domain, grid))
    except NotCovered:
        return None
