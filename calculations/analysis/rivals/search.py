"""Finds the slip, the rounding or the wrong input that gives the system's values at their origins."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import chain

import numpy as np

from calculations.analysis.rivals import data, one_step, rounding
from calculations.analysis.rivals.altering import in_one_step
from calculations.analysis.rivals.rival import Rival, as_printed, slipped
from calculations.analysis.rivals.sample import SEEDS, around, earliest, spread
from calculations.analysis.rivals.suspects import Suspects
from calculations.binding.outline import Outline
from calculations.drafting.tree import Aggregate, Integral, Solve
from calculations.engine.index import distinct
from calculations.engine.vector import Vector
from calculations.faults import Refusal, counted
from calculations.verdicts.fed import feedable, first_beneath
from calculations.verdicts.fitting import Chosen, Fit, Trial, final_trials, fit_of, open_origins
from calculations.verdicts.judging import Judged

MOST_CAUSES = 4
MOST_TIES = 3
MOST_FINALISTS = 8
FEW_RESULTS = 300
"""With up to this many, every slip is stepped through a recurrence."""
MANY_DIVERGING = 50_000
"""With more, the first finalist that convinces is named, and those that might tie with it are not tried."""
LEAST_SHARE = 0.25
_FIRST_IN_A_RECURRENCE = 4


def explain_by_rivals(judged: Judged) -> None:
    for _ in range(MOST_CAUSES):
        origins = open_origins(judged)
        fits = _Search(judged, origins).best() if origins else []
        if not fits:
            return
        _record(judged, fits)
        # With prices an hour late, the first hour needs prices that the files lack. Another cause there would be luck.
        _, best_fit = fits[0]
        if (beyond := best_fit.unknown) and beyond == sum(map(len, open_origins(judged).values())):
            judged.notes.append(
                f"The cause could not be tried on {counted(beyond, 'result')}, for want of the values it reads."
            )
            return


def _record(judged: Judged, fits: list[tuple[Rival, Fit]]) -> None:
    """Cases often fit several causes, and the first is then no surer than the rest."""
    (rival, fit), ties = fits[0], [other for other, _ in fits[1:]]
    cause = rival.cause
    if wording := rival.wording:
        alike = [other.wording for other in ties if other.wording and other.wording.fault == wording.fault]
        cause = wording.among(alike)
        # The same fault in fewer places is no other cause.
        ties = [other for other in ties if not (other.wording and other.wording.is_like(wording))]
    if ties and rival.kind != "rounding":
        causes = "; ".join(list(dict.fromkeys(other.cause for other in ties))[:MOST_TIES])
        judged.notes.append(
            f"Other causes fit as many of these results, so more cases may be needed to say which: {causes}."
        )
    if rival.slips and fit.also:
        others = f"{counted(fit.also, 'result')} with another explanation"
        judged.notes.append(f'The slip "{rival.cause}" also gives {others}, so the two may be one fault.')
    judged.explain(rival.kind, cause, fit.explained, rival.slips[0][1].redline if rival.slips else "")


def _reads_no_other_row(outline: Outline, *, stepless: bool) -> bool:
    """In one step the running totals are the Code's own, whatever the rival, and so do not count."""
    stepped_to = {mention.variable for mention in outline.mentions_by(outline.rules) if mention.steps}
    has_a_range = any(isinstance(node, Aggregate | Integral | Solve) for node in outline.nodes())
    return not has_a_range and stepped_to <= set(outline.recurrences if stepless else ())


class _Search:
    """Rivals are tried on a few origins, then on a sample around those, and only the best on every diverging result."""

    def __init__(self, judged: Judged, origins: Chosen) -> None:
        self.judged, self.origins, self.suspects = judged, origins, Suspects.of(judged, origins)
        variables = {judged.results[name].target.variable for name in origins}
        below = variables.union(*map(judged.outline.beneath, variables))
        self.recurs = not below.isdisjoint(judged.outline.recurrences)
        self.is_long = self.recurs and sum(results.frame.size for results in judged.results.values()) > FEW_RESULTS

    def best(self) -> list[tuple[Rival, Fit]]:
        """The rival that explains most, and then any that explain as much."""
        diverging = sum(int(results.diverging.sum()) for results in self.judged.results.values())
        fits = []
        for rival in self._finalists():
            fit = self._fit(rival, self._final_trials(rival))
            if fit.convincing and fit.origins >= rival.fewest:
                fits.append((rival, fit))
                if diverging > MANY_DIVERGING:
                    break
        most = max(((fit.origins, fit.count) for _, fit in fits), default=None)
        return [(rival, fit) for rival, fit in fits if (fit.origins, fit.count) == most]

    def _finalists(self) -> Iterator[Rival]:
        first_few = self._trials(self._seeds(_FIRST_IN_A_RECURRENCE if self.is_long else SEEDS))
        stepless = self.is_long and one_step.suits(self.judged.outline)
        # Where a result reads no other row, a confined fault gives it what the wider fault does, or the Code's value.
        row_by_row = _reads_no_other_row(self.judged.outline, stepless=stepless)
        in_vain: set[Rival] = set()
        scored: list[tuple[int, Rival]] = []
        for rival in self._rivals():
            if row_by_row and rival.narrows in in_vain:
                continue
            glance = self._fit(rival, first_few, stepless=stepless)
            if not glance.origins and not glance.unknown:
                in_vain.add(rival)
            may_yet_fit = glance.unknown and not glance.wrong
            if not glance.origins and not may_yet_fit:
                continue
            if (fit := self._fit(rival, self._sample)).convincing:
                scored.append((fit.origins, rival))
                all_origins = sum(int(trial.open_origins.sum()) for trial in self._sample)
                if sum(count == all_origins for count, _ in scored) == MOST_FINALISTS:
                    break
        yield from (rival for _, rival in sorted(scored, key=lambda score: -score[0])[:MOST_FINALISTS])

    def _rivals(self) -> Iterable[Rival]:
        """Of those that fit alike, the earliest here is named."""
        return chain(
            rounding.of_results(self.judged, self.origins),
            rounding.of_earlier_results(self.suspects),
            as_printed(self.judged.outline, self.suspects.rules),
            self._slips(),
            rounding.on_the_way(self.suspects) if self._is_close() else (),
            data.wrong_inputs(self.suspects),
        )

    def _fit(self, rival: Rival, trials: Collection[Trial], *, stepless: bool = False) -> Fit:
        outline = self.judged.outline
        try:
            evaluation = rival.evaluation(self.judged.code)
            if stepless:
                evaluation = in_one_step(evaluation, self.judged.code)

            def values_for(trial: Trial) -> Vector:
                return rival.finish(trial.code) if rival.finish else trial.under(evaluation)

            affected = [trial for trial in trials if rival.affects(trial.results.target.variable, outline)]
            if rival.origins_only:
                # A variable with a fault of its own says nothing against the rounding in the others.
                affected = [trial for trial in affected if not fit_of([trial], values_for).breaks]
            fit = fit_of(affected, values_for)
        except Refusal:
            return Fit(breaks=True)
        if rival.origins_only:
            fit.explained = {
                name: np.intersect1d(rows, self.origins.get(name, rows[:0]), assume_unique=True)
                for name, rows in fit.explained.items()
            }
        return fit

    def _trials(self, rows: Chosen) -> list[Trial]:
        return [Trial(self.judged, self.judged.results[name], some) for name, some in rows.items()]

    def _seeds(self, most: int) -> Chosen:
        """A recurrence is sampled where it first goes wrong, which keeps it short."""
        results = self.judged.results
        return {
            name: earliest(results[name].frame, rows, most) if self.recurs else spread(rows, most)
            for name, rows in self.origins.items()
        }

    @cached_property
    def _sample(self) -> list[Trial]:
        """The seeds, and other results of the same variables."""
        seeds = dict(self._seeds(2 * _FIRST_IN_A_RECURRENCE if self.is_long else SEEDS))
        for name in () if self.recurs else self.origins:
            anywhere = np.random.default_rng(0).integers(0, self.judged.results[name].frame.size, 2 * SEEDS)
            seeds[name] = distinct(np.concatenate([seeds[name], anywhere]))
        nearby = around(self.judged, seeds, 8 * SEEDS) if self.recurs else seeds
        return self._trials({name: rows for name, rows in nearby.items() if name in self.origins})

    def _final_trials(self, rival: Rival) -> list[Trial]:
        """With the conforming results of the origins' variables, and of those that share a suspect with them."""
        checked, strict = feedable(self.judged), set()
        for name, results in self.judged.results.items():
            beneath = first_beneath(self.judged, results.target.variable, checked)
            unchecked = {below.symbol for below in beneath if below not in checked}
            if name in self.origins or (not rival.origins_only and rival.changes & unchecked):
                strict.add(name)
        return list(final_trials(self.judged, strict))

    def _slips(self) -> Iterable[Rival]:
        """A slip in a running total that the cases do not show cannot be ruled out by one step, and must be stepped."""
        outline, slips = self.judged.outline, slipped(self.judged.outline, self.suspects.rules)
        if not self.is_long or not one_step.suits(outline):
            return slips
        step = one_step.OneStep(self.judged, self._seeds(SEEDS))
        carried = {mention.variable.symbol for mention in outline.mentions_by(outline.recurrences) if mention.earlier}
        unseen = carried - self.judged.results.keys() if step.share_within_reach_of_totals() >= LEAST_SHARE else set()
        return (rival for rival in slips if rival.changes & unseen or step.shows(rival))

    def _is_close(self) -> bool:
        """Rounding moves a value only a little, and is dear to try in a long recurrence."""
        if not self.is_long:
            return True
        for trial in self._trials(self._seeds(SEEDS)):
            code, observed = trial.code.floats(), trial.observed.floats()
            if np.mean(np.abs(observed - code) <= np.abs(code) / 20) > 1 / 2:
                return True
        return False
