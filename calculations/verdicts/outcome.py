"""A finished check: its summary, a row for each result, and the working behind any of them.

Arrow and the working are imported where they are used, since a check that prints only its summary needs neither.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from calculations.cases.interface import Cases
from calculations.engine.frames import Frame
from calculations.verdicts.judging import Evaluation, Judged
from calculations.verdicts.setting import Setting, Target
from calculations.verdicts.summary import Summary
from calculations.verdicts.worst import Result, worst

WORST_SHOWN = 10

if TYPE_CHECKING:
    import pyarrow as pa

    from calculations.engine.steps import Working


class Outcome:
    def __init__(self, summary: Summary, judged: Judged) -> None:
        self.summary, self._judged = summary, judged

    @property
    def judged(self) -> Judged:
        return self._judged

    @property
    def cases(self) -> Cases:
        return self.judged.setting.cases

    def results(self) -> pa.Table:
        """Row n is result n. Values are floats, for showing and sorting: null is blank, and NaN is undefined."""
        from calculations.verdicts.results_table import results_of

        return results_of(self.judged)

    def working(self, number: int) -> Working:
        frames = ((results.target, results.frame) for results in self.judged.results.values())
        return working_among(self.judged.setting, self.judged.code, frames, number)

    def worst(self) -> list[Result]:
        return worst(self.judged, WORST_SHOWN)


def working_among(setting: Setting, code: Evaluation, frames: Iterable[tuple[Target, Frame]], number: int) -> Working:
    """The results are numbered through the frames, from 0."""
    from calculations.engine.working import working

    for target, frame in frames:
        if 0 <= number < frame.size:
            at = code.located(target.variable, frame.row(number))
            return working(code.calculation, setting.subject.text, target.variable, at)
        number -= frame.size
    raise IndexError(number)
