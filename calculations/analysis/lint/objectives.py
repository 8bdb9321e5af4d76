"""Code Objectives whose letters do not match their words."""

from collections.abc import Collection, Iterable, Iterator
from typing import Protocol

from calculations.analysis.lint.findings import Finding, LintRule

PLACE = "Code Objectives"


class Cited(Protocol):
    @property
    def printed(self) -> tuple[str, ...]: ...
    @property
    def wording(self) -> str: ...
    @property
    def letter(self) -> str: ...


def mislettered(cited: Iterable[Cited], chosen: Collection[str] = ()) -> Iterator[Finding]:
    """`chosen` are the letters ticked on a form, which stand for wording that has no letter in front of it."""
    distinct = {(objective.printed, objective.letter): objective for objective in cited}
    for objective in distinct.values():
        letters = objective.printed or (() if objective.letter in chosen else tuple(chosen))
        if letters and letters != (objective.letter,):
            printed = "".join(f"({letter})" for letter in letters)
            cause = f"The objective given as {printed} has the words of objective ({objective.letter})."
            mend = f"Letter it ({objective.letter}), or quote the objective that is meant."
            yield Finding(
                LintRule.OBJECTIVE_MISMATCH, PLACE, cause, mend, excerpt=("", printed, f" {objective.wording}")
            )
