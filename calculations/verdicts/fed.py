"""The Code's formulas, reading the system's own earlier values in place of the Code's.

If the Code's premiums are 10 and 20 and the system's are 10 and 25, the Code's total is 30 and the fed total is 35. A
system that says 35 has therefore added up rightly, and its fault is in the premium.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import numpy as np

from calculations.engine import vector_arithmetic as vectors
from calculations.engine.calculation import Calculation
from calculations.engine.frames import Frame, alike, positions
from calculations.engine.plan import ERA, Expression, Plan, Recurrence, Use, Variable
from calculations.engine.vector import Gap, Integers, Vector
from calculations.verdicts.judging import Evaluation, Judged, Results

Supply = Callable[[Results, Integers | slice], Vector]
"""The values to read at these rows of some results. Where one is missing, it is calculated."""


def feedable(judged: Judged) -> dict[Variable, Results]:
    """Each variable that formulas calculate and read, and for which the system gives one value at each key."""
    binding, sources = judged.code.binding, {}
    for results in judged.results.values():
        for variable in filter(judged.outline.calculates, results.target.family):
            keys = set(binding.plan.definitions[variable].keys) - {ERA}
            if binding.survey.scenarios.intersection(results.claims.keys) <= keys <= set(results.frame.keys):
                sources[variable] = results
    return sources


def first_beneath(judged: Judged, variable: Variable, checked: Collection[Variable]) -> list[Variable]:
    """All that a variable reads, going down through those that are not checked and stopping at those that are."""
    outline = judged.outline
    reached = list(dict.fromkeys(mention.variable for mention in outline.mentions[variable]))
    for below in reached:
        if outline.calculates(below) and below not in checked:
            reached += dict.fromkeys(
                mention.variable for mention in outline.mentions[below] if mention.variable not in reached
            )
    return reached


def fed(judged: Judged, sources: Mapping[Variable, Results], supply: Supply) -> Evaluation:
    """Only the rows that are asked for are looked up, so this is cheap however many results there are."""
    calculation = _Fed(_with_cycles_cut(judged, sources), judged.code.calculation, sources, supply)
    calculation.borrow(judged.code.calculation, judged.outline.above(sources))
    return replace(judged.code, calculation=calculation)


class _Fed(Calculation):
    def __init__(self, plan: Plan, code: Calculation, sources: Mapping[Variable, Results], supply: Supply) -> None:
        super().__init__(plan)
        self._code, self._sources, self._supply = code, sources, supply
        self._whole: dict[Variable, Vector] = {}

    def value(self, node: Expression, frame: Frame) -> Vector:
        if not (isinstance(node, Use) and node.variable in self._sources and frame.size):
            return super().value(node, frame)
        results = self._sources[node.variable]
        self.locator.locate(node.needs, frame)
        there = frame.named(node.at)
        rows = there.rows_in(results.frame, alike(key for key in there.keys if key != ERA))
        if rows is None and node.variable in self._code.plan.recurrences:
            return self._for_every_row(node, frame, results)
        rows = positions(rows, frame.size)
        supplied = self._supply(results, np.maximum(rows, 0)).with_gap(Gap.MISSING, rows < 0)
        if not (lacking := supplied.has(Gap.MISSING)).any():
            return supplied
        # A recurrence that has been cut cannot be stepped through, so the Code's own value fills its gaps.
        calculate = self._code.value if node.variable in self._code.plan.recurrences else super().value
        calculated = calculate(node, frame.only(node.needs).where(lacking))
        return vectors.select(lacking, calculated.take(np.maximum(np.cumsum(lacking) - 1, 0)), supplied)

    def _for_every_row(self, node: Use, frame: Frame, results: Results) -> Vector:
        """Each of a charge's running totals reads all of it, and a year of it is slow to pick out row by row."""
        if node.variable not in self._whole:
            supplied = self._supply(results, slice(None))
            by_the_code = results.code if node.variable == results.target.variable else self._code.value(node, frame)
            self._whole[node.variable] = vectors.select(supplied.has(Gap.MISSING), by_the_code, supplied)
        return self._whole[node.variable]


def _with_cycles_cut(judged: Judged, sources: Collection[Variable]) -> Plan:
    """Once a charge is read from the system, only its running total still goes round."""
    plan, outline = judged.code.binding.plan, judged.outline
    remaining = replace(outline, given={**outline.given, **dict.fromkeys(sources, ())}).recurrences
    recurrences: dict[Variable, Recurrence] = {}
    for group in dict.fromkeys(remaining.values()):
        whole = plan.recurrences[next(iter(group))]
        series = {variable: its_series for variable, its_series in whole.series.items() if variable in group}
        recurrences |= dict.fromkeys(group, replace(whole, series=series))
    return replace(plan, recurrences=recurrences)
