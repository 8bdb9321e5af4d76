"""The outcome of a check that was cut, which holds no partition's values in memory."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pyarrow as pa

from calculations.cases.interface import Cases
from calculations.cases.spill import Spill
from calculations.engine.steps import Working
from calculations.progress import Progress, unheard
from calculations.verdicts.explaining import Explainer
from calculations.verdicts.judging import Judged
from calculations.verdicts.outcome import WORST_SHOWN, Outcome
from calculations.verdicts.partitions.checking import Checked, Schedule, check_all, conclude, following, working_in
from calculations.verdicts.partitions.partition import partition_of
from calculations.verdicts.results_table import results_of
from calculations.verdicts.setting import Setting
from calculations.verdicts.whole import judge_whole
from calculations.verdicts.worst import Result, worst, worst_of_all


@dataclass(frozen=True)
class _Kept:
    worst: list[Result]
    results: pa.Table | None


class CutOutcome(Outcome):
    def __init__(
        self, whole: Setting, schedule: Schedule, explainers: Sequence[Explainer], done: list[tuple[Checked, _Kept]]
    ) -> None:
        self._whole, self._schedule, self._explainers = whole, schedule, explainers
        self._checked = [checked for checked, _ in done]
        self._kept = [kept for _, kept in done]
        self.summary = conclude(self._checked)

    @cached_property
    def judged(self) -> Judged:
        """The same check made whole, with the memory that takes. Its results are in another order."""
        return judge_whole(self._whole, self._explainers, unheard)

    @property
    def cases(self) -> Cases:
        return self._whole.cases

    def results(self) -> pa.Table:
        if self._kept[0].results is None:
            again = _check_all(self._whole, self._schedule, self._explainers, unheard, with_results=True)
            self._kept = [kept for _, kept in again]
        return pa.concat_tables(kept.results for kept in self._kept).unify_dictionaries()

    def working(self, number: int) -> Working:
        position, number_within = partition_of(self.summary.partitions, number)
        before = self._checked[position - 1] if position else None
        return working_in(self._whole, following(self._schedule.cut.partition(position), before), number_within)

    def worst(self) -> list[Result]:
        return worst_of_all((kept.worst for kept in self._kept), WORST_SHOWN)


def check_in_partitions(
    whole: Setting, schedule: Schedule, explainers: Sequence[Explainer], progress: Progress, *, keep_results: bool
) -> Outcome:
    done = _check_all(whole, schedule, explainers, progress, with_results=keep_results)
    return CutOutcome(whole, schedule, explainers, done)


def _check_all(
    whole: Setting, schedule: Schedule, explainers: Sequence[Explainer], progress: Progress, *, with_results: bool
) -> list[tuple[Checked, _Kept]]:
    def keep(judged: Judged) -> _Kept:
        return _Kept(worst(judged, WORST_SHOWN), results_of(judged) if with_results else None)

    done = []
    for checked, kept in check_all(whole, schedule, explainers, keep, progress):
        results = None if kept.results is None else _spilled(kept.results, whole.cases.spill)
        done.append((checked, _Kept(kept.worst, results)))
    return done


def _spilled(results: pa.Table, spill: Spill) -> pa.Table:
    if not spill.to_disk:
        return results
    content = pa.BufferOutputStream()
    with pa.ipc.new_stream(content, results.schema) as writer:
        writer.write_table(results)
    return pa.ipc.open_stream(pa.py_buffer(spill.mapped(memoryview(content.getvalue())))).read_all()
