"""Code Objectives whose letters do not match their words."""

from collections.abc import Collection, Iterable, Iterator
from typing import Protocol

from calculations.analysis.lint.findings import Finding, Rule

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
    for each in {(each.printed, each.letter): each for each in cited}.values():
        letters = each.printed or (() if each.letter in chosen else tuple(chosen))
        if letters and letters != (each.letter,):
            printed = "".join(f"({letter})" for letter in letters)
            cause = f"The objective given as {printed} has the words of objective ({each.letter})."
            mend = f"Letter it ({each.letter}), or quote the objective that is meant."
            yield Finding(Rule.OBJECTIVE_MISMATCH, PLACE, cause, mend, excerpt=("", printed, f" {each.wording}"))
