"""Finds where the system first goes wrong, and then why. No verdict changes.

Given 4 wrong premiums and the wrong daily total that they add up to, it marks the total as a knock-on, and records a
rival calculation that gives all 4 premiums, if there is one.
"""

from collections.abc import Callable, Sequence

from calculations.progress import Progress
from calculations.verdicts.judging import Judged
from calculations.verdicts.tracing import trace
from calculations.verdicts.versions import explain_by_version

Explainer = Callable[[Judged], None]
"""Tries rival calculations on the results that are still unexplained, and calls `Judged.explain` for those that fit."""


def explain(judged: Judged, explainers: Sequence[Explainer], report: Progress) -> None:
    trace(judged)
    seek_causes(judged, [explain_by_version, *explainers], report)


def seek_causes(judged: Judged, explainers: Sequence[Explainer], report: Progress) -> None:
    for position, explainer in enumerate(explainers):
        if any(len(results.unexplained()) for results in judged.results.values()):
            report("Looking for explanations", position / len(explainers))
            explainer(judged)
