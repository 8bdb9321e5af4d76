"""The few results that most need looking at, in words and exact digits."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from calculations.engine import reasons
from calculations.engine.figures import figure, figure_at
from calculations.engine.vector import Gap
from calculations.verdicts.judging import VERDICTS, Judged, Results
from calculations.verdicts.summary import Verdict


@dataclass(frozen=True)
class Result:
    variable: str
    key: str
    verdict: Verdict
    code: str
    expected: str
    system: str
    reason: str
    """Why the Code gives no number."""
    size: float
    """Of the difference, or 0 where there is none to show."""


def worst(judged: Judged, most: int) -> list[Result]:
    """Of the results that do not conform, those with the largest differences, then those with no difference to show."""
    candidates: list[tuple[float, Results, int]] = []
    for results in judged.results.values():
        rows, differences = results.differences
        sizes = np.abs(differences)
        # Sorting a year's differences is slow, and a great many may tie, so only enough of the smallest kept are taken.
        least = np.partition(sizes, -most)[-most] if len(sizes) > most else 0
        chosen = [*np.flatnonzero(sizes > least), *np.flatnonzero(sizes == least)[:most]]
        candidates += [(float(sizes[at]), results, int(rows[at])) for at in chosen]
    candidates.sort(key=lambda candidate: -candidate[0])
    return [_result(judged, results, row, size) for size, results, row in candidates[:most]]


def worst_of_all(partitions: Iterable[Iterable[Result]], most: int) -> list[Result]:
    return sorted(chain.from_iterable(partitions), key=lambda result: -result.size)[:most]


def _result(judged: Judged, results: Results, row: int, size: float) -> Result:
    term = judged.setting.subject.text.glossary.get(results.symbol)
    expected, system = results.claims.expected[row], results.claims.system[row]
    return Result(
        results.variable,
        judged.describe(results, row),
        VERDICTS[results.verdicts[row]],
        figure_at(results.code, row, term),
        "" if expected is Gap.MISSING else figure(expected, term),
        figure(system, term) if results.claims.has_system else "",
        reason(judged, results, row) if not results.code.is_number[row] else "",
        size,
    )


def reason(judged: Judged, results: Results, row: int) -> str:
    """Why the Code gives no number."""
    variable, text = results.target.variable, judged.setting.subject.text
    at = judged.code.located(variable, results.frame.row(row))
    return reasons.Reasons(judged.code.calculation, text).of_variable(variable, at)
