"""Tries a suite's own cases against each goal. Only results with a value to check count."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from calculations.analysis.rivals.rival import Rival
from calculations.analysis.rivals.sample import Bench, earliest, spread
from calculations.analysis.strength.goals import Catch, Reach, Tell
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.columns import Columns
from calculations.engine.frames import Frame, positions
from calculations.engine.rules import Rule
from calculations.engine.space import named_by
from calculations.engine.vector import Gap, Integers
from calculations.faults import Refusal
from calculations.verdicts.judging import INCOMPLETE, Judged, agree

FEW = 200
MOST = 50_000
"""Past this many results, slips are tried on a sample: an even spread, and a result for each place that is reached."""


class Trial:
    def __init__(self, judged: Judged) -> None:
        self.judged, self.plan = judged, judged.space.plan
        self.complete = {name: np.flatnonzero(each.verdicts != INCOMPLETE) for name, each in judged.results.items()}
        self.size = sum(map(len, self.complete.values()))
        self._reaching: list[Frame] = []
        """A key at which each place is reached."""

    def reaches(self, goal: Reach) -> bool:
        """Ask this of every place before asking about slips."""
        for rule in self._in_plan(goal.rule):
            frame = self._frame(rule.variable)
            for batch in self.judged.columns.batches(frame) if frame else ():
                applies = self.judged.space.choose(rule.variable, batch.frame) == self._position(rule)
                there = vectors.is_true(batch.value(goal.probe.condition, named_by(rule.equation.target))) & applies
                if there.any():
                    self._reaching.append(batch.frame.take(np.array([there.argmax()])))
                    return True
        return False

    def catches(self, goal: Catch, thoroughly: bool) -> bool | None:
        """None if the first few results do not, and the rest were not to be tried."""
        slips = [(rule, goal.slip) for rule in self._in_plan(goal.rule)]
        rival = Rival("slip", "", frozenset([goal.rule.variable]), slips)
        for bench in self._benches if slips else ():
            if bench is not self._benches[0] and not thoroughly:
                return None
            with suppress(Refusal):
                if self._moved(bench, rival.columns(bench.code), rival):
                    return True
        return False

    def tells(self, goal: Tell) -> int:
        """How many results the other text gives another value. Refuses if the cases lack what that text needs."""
        setting, whole = self.judged.setting, Bench(self.judged, self.judged.columns, self.complete)
        texts = {text: goal.change(text) for text in {era.text for era in setting.eras}}
        eras = [replace(era, text=texts[era.text]) for era in setting.eras]
        return self._moved(whole, Columns(setting.space(self.judged.results, eras)))

    @property
    def sampled(self) -> int:
        return sum(map(len, self._benches[-1].rows.values()))

    def _in_plan(self, rule: Rule) -> Iterator[Rule]:
        """A row is judged by the text of its own day, in which the same formula may have another number."""
        alike = (each for each in self.plan.rules.get(rule.variable, ()) if each.equation == rule.equation)
        return (each for each in alike if each.provision.identity == rule.provision.identity)

    def _position(self, rule: Rule) -> int:
        return list(self.plan.rules[rule.variable]).index(rule)

    def _frame(self, variable: str) -> Frame | None:
        if variable not in self.complete:
            return self.judged.space.domain(variable) if self.size else None
        rows, frame = self.complete[variable], self.judged.results[variable].frame
        return frame if len(rows) == frame.size else frame.take(rows) if len(rows) else None

    @cached_property
    def _benches(self) -> list[Bench]:
        """Most slips show in a few results, so those are tried first."""
        if self.size <= MOST:
            few = [self._sample(FEW, early=True)] if self.size > 10 * FEW else []
            return [*few, Bench(self.judged, self.judged.columns, self.complete)]
        return [self._sample(FEW, early=True), self._sample(MOST // 10, early=False)]

    def _sample(self, most: int, early: bool) -> Bench:
        """A result of a recurrence needs every earlier period, so few are chosen, and at first only early ones."""
        seeds = {}
        for name, rows in self.complete.items():
            frame = self.judged.results[name].frame
            found = [positions(each.rows_in(frame, frame.keys), frame.size)[0] for each in self._reaching]
            reaching = self._if_complete(name, np.array(found, int))
            if not self.plan.recurrences:
                seeds[name] = np.union1d(spread(rows, most), reaching)
            else:
                seeds[name] = np.union1d(earliest(frame, reaching, len(reaching) * 3 // 4 if early else MOST), rows[:1])
        bench = Bench.around(self.judged, seeds, 10 * most)
        return replace(bench, rows={name: self._if_complete(name, rows) for name, rows in bench.rows.items()})

    def _if_complete(self, variable: str, rows: Integers) -> Integers:
        rows = np.unique(rows[rows >= 0])
        return rows[self.judged.results[variable].verdicts[rows] != INCOMPLETE]

    def _moved(self, bench: Bench, columns: Columns, rival: Rival | None = None) -> int:
        count = 0
        for name, rows in bench.rows.items():
            if len(rows) and (rival is None or rival.affects(name, self.plan)):
                results = self.judged.results[name]
                values = columns.calculate(name, results.frame.take(rows))
                same = agree(values, results.code.take(rows), results.claims.tolerance.take(rows))
                count += int((~same & ~values.has(Gap.MISSING)).sum())
        return count
