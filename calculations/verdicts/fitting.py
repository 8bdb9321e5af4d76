"""The one test that every explanation must pass, whether it is another text, a slip, a rounding or a wrong input."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from calculations.engine.index import distinct
from calculations.engine.vector import Gap, Integers, Vector
from calculations.verdicts.judging import INCOMPLETE, Evaluation, Judged, Results, agree

Chosen = Mapping[str, Integers]
"""Rows of each variable's results."""
MOST_CONFORMING = 50_000
"""A rival is tried on every diverging result, and on up to this many of each variable's others."""


@dataclass
class Fit:
    explained: dict[str, Integers] = field(default_factory=dict)
    """The diverging rows that the rival gives, and that had no explanation."""
    origins: int = 0
    """How many of those are origins."""
    wrong: int = 0
    """Unexplained origins that it moves from the Code's value, but not to the system's."""
    also: int = 0
    """Results that it gives too, but that already have an explanation."""
    unknown: int = 0
    """Unexplained origins for which it lacks an input."""
    breaks: bool = False
    """It would have changed a result that conforms."""

    @property
    def count(self) -> int:
        return sum(map(len, self.explained.values()))

    @property
    def convincing(self) -> bool:
        """Among many rivals, one will match a result or two by luck. It is then wrong about most of the others."""
        return not self.breaks and self.origins > self.wrong


class Trial:
    """Some rows of one variable's results, with all that is needed to weigh one rival after another on them."""

    def __init__(self, judged: Judged, results: Results, rows: Integers) -> None:
        self.results, self.rows = results, rows
        self.frame = results.frame.take(rows)
        self.code, self.observed = results.code.take(rows), results.observed.take(rows)
        self.tolerance, self.diverging = results.claims.tolerance.take(rows), results.diverging[rows]
        self.complete = results.verdicts[rows] != INCOMPLETE
        self.unexplained = self.diverging & (results.explained_by[rows] < 0)
        self.open_origins = self.unexplained & ~np.isin(rows, judged.knock_ons.get(results.variable, rows[:0]))

    def under(self, rival: Evaluation) -> Vector:
        return self.results.at(rival, self.frame)

    def weigh(self, values: Vector, fit: Fit) -> None:
        """Adds to `fit` how a rival's values at these rows compare with the observed ones."""
        known = self.complete & ~values.has(Gap.MISSING)
        matches = agree(values, self.observed, self.tolerance)
        fit.explained[self.results.variable] = self.rows[self.unexplained & matches]
        fit.origins += int((self.open_origins & matches).sum())
        fit.also += int((self.diverging & ~self.unexplained & matches).sum())
        fit.unknown += int((self.open_origins & ~known).sum())
        if (missed := known & ~matches).any():
            fit.breaks |= bool((missed & ~self.diverging).any())
            fit.wrong += int((missed & self.open_origins & ~agree(values, self.code, self.tolerance)).sum())


def fit_of(trials: Collection[Trial], values_for: Callable[[Trial], Vector]) -> Fit:
    """Stops at the first variable in which the rival breaks a conforming result."""
    fit = Fit()
    for trial in trials:
        trial.weigh(values_for(trial), fit)
        if fit.breaks:
            break
    return fit


def open_origins(judged: Judged) -> Chosen:
    """The origins that have no explanation yet."""
    origins = {name: judged.origins(results) for name, results in judged.results.items()}
    unexplained = {name: rows[judged.results[name].explained_by[rows] < 0] for name, rows in origins.items()}
    return {name: rows for name, rows in unexplained.items() if len(rows)}


def final_trials(judged: Judged, strict: Collection[str]) -> Iterator[Trial]:
    """Every diverging result, and conforming ones of the `strict` variables.

    Further along the chain, a total may conform or not by how the system rounds its parts, which is no evidence.
    """
    for name, results in judged.results.items():
        rows = np.flatnonzero(results.diverging)
        if name in strict:
            rows = distinct(np.concatenate([rows, _to_compare(judged, results, rows)]))
        if len(rows):
            yield Trial(judged, results, rows)


def _to_compare(judged: Judged, results: Results, diverging: Integers) -> Integers:
    """Those around the first divergence, and a random few from everywhere."""
    size = results.frame.size
    if size <= MOST_CONFORMING:
        return np.arange(size)
    first = int(diverging[0]) if len(diverging) else 0
    start = max(0, min(first, size - MOST_CONFORMING) - MOST_CONFORMING // 4)
    nearby = np.arange(start, start + MOST_CONFORMING // 2)
    # One result of a recurrence needs all before it in its series, so a scattered few would cost as much as all.
    scattered = np.random.default_rng(0).integers(0, size, 0 if judged.outline.recurrences else MOST_CONFORMING // 2)
    return distinct(np.concatenate([nearby, scattered]))
