"""Tries a suite's own cases against each goal. Only results with a value to check count."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from calculations.analysis.rivals.rival import Rival
from calculations.analysis.rivals.sample import Chosen, around, earliest, spread
from calculations.analysis.strength.goals import Catch, Reach, Tell
from calculations.binding.results import domain
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame, alike, positions
from calculations.engine.plan import Rule, Variable
from calculations.engine.vector import Gap, Integers
from calculations.faults import Refusal
from calculations.verdicts.judging import INCOMPLETE, Evaluation, Judged, agree

FEW = 200
MOST = 50_000
"""Past this many results, slips are tried on a sample: an even spread, and a result for each place that is reached."""


class SuiteTrial:
    def __init__(self, judged: Judged) -> None:
        self.judged, self.outline = judged, judged.outline
        self.complete = {
            name: np.flatnonzero(results.verdicts != INCOMPLETE) for name, results in judged.results.items()
        }
        self.size = sum(map(len, self.complete.values()))
        self._reaching: list[Frame] = []
        """A key at which each place is reached."""

    def reaches(self, goal: Reach) -> bool | None:
        """None where the place cannot be looked for, as under an integral. Ask of every place before any slip."""
        code, tried = self.judged.code, True
        for variable, rule in self._as_run(goal.rule):
            frame = code.located(variable, self._frame(variable))
            position = list(self.outline.rules[variable]).index(rule)
            frame = frame.where(code.calculation.applying(variable, frame) == position)
            try:
                probe = code.binding.expression(variable, rule, goal.probe.condition)
                there = vectors.is_true(code.calculation.value(probe, frame))
            except Refusal:
                tried = False
                continue
            if there.any():
                self._reaching.append(frame.row(int(there.argmax())))
                return True
        return False if tried else None

    def catches(self, goal: Catch, thoroughly: bool) -> bool | None:
        """None if the first few results do not, and the rest were not to be tried."""
        slips = [(rule, goal.slip) for rule in dict.fromkeys(rule for _, rule in self._as_run(goal.rule))]
        if not slips:
            return False
        rival = Rival("slip", "", frozenset([goal.rule.variable]), slips)
        for sample in self._samples:
            if sample is not self._samples[0] and not thoroughly:
                return None
            with suppress(Refusal):
                if self._moved(sample, rival.evaluation(self.judged.code), rival):
                    return True
        return False

    def tells(self, goal: Tell) -> int:
        """How many results the other text gives another value. Refuses if the cases lack what that text needs."""
        setting, targets = self.judged.setting, [results.target for results in self.judged.results.values()]
        texts = {text: goal.change(text) for text in {era.text for era in setting.eras}}
        eras = [replace(era, text=texts[era.text]) for era in setting.eras]
        other_text = Evaluation.of(*setting.bind_under(eras, targets, self.judged.code.binding.survey))
        return self._moved(self.complete, other_text)

    @property
    def sampled(self) -> int:
        return sum(map(len, self._samples[-1].values()))

    def _as_run(self, rule: Rule) -> Iterator[tuple[Variable, Rule]]:
        """A row is judged by the text of its own day, in which the same formula may have another number."""
        for variable, rules in self.outline.rules.items():
            for version in rules:
                if (version.equation, version.provision.identity) == (rule.equation, rule.provision.identity):
                    yield variable, version

    def _frame(self, variable: Variable) -> Frame:
        for name, results in self.judged.results.items():
            if results.target.variable == variable:
                return results.frame.where(np.isin(np.arange(results.frame.size), self.complete[name]))
        frame = domain(self.judged.code.binding, self.judged.code.calculation, variable)
        return frame if self.size else frame.take(np.zeros(0, int))

    @cached_property
    def _samples(self) -> list[Chosen]:
        """Most slips show in a few results, so those are tried first."""
        if self.size <= MOST:
            few = [self._sample(FEW, early=True)] if self.size > 10 * FEW else []
            return [*few, self.complete]
        return [self._sample(FEW, early=True), self._sample(MOST // 10, early=False)]

    def _sample(self, most: int, early: bool) -> Chosen:
        """A result of a recurrence needs every earlier period, so few are chosen, and at first only early ones."""
        seeds = {}
        for name, rows in self.complete.items():
            frame = self.judged.results[name].frame
            keys = self.judged.results[name].claims.keys
            places = [place for place in self._reaching if place.keys.keys() >= set(keys)]
            rows_at_places = [positions(place.rows_in(frame, alike(keys)), 1)[0] for place in places]
            reaching = self._if_complete(name, np.array(rows_at_places, int))
            if not self.outline.recurrences:
                seeds[name] = np.union1d(spread(rows, most), reaching)
            else:
                seeds[name] = np.union1d(earliest(frame, reaching, len(reaching) * 3 // 4 if early else MOST), rows[:1])
        return {name: self._if_complete(name, rows) for name, rows in around(self.judged, seeds, 10 * most).items()}

    def _if_complete(self, variable: str, rows: Integers) -> Integers:
        rows = np.unique(rows[rows >= 0])
        return rows[self.judged.results[variable].verdicts[rows] != INCOMPLETE]

    def _moved(self, sample: Chosen, evaluation: Evaluation, rival: Rival | None = None) -> int:
        """How many of these results another calculation moves beyond their tolerance."""
        count = 0
        for name, rows in sample.items():
            if len(rows) and (rival is None or rival.affects(self.judged.results[name].target.variable, self.outline)):
                results = self.judged.results[name]
                values = results.under(evaluation, rows)
                same = agree(values, results.code.take(rows), results.claims.tolerance.take(rows))
                count += int((~same & ~values.has(Gap.MISSING)).sum())
        return count
