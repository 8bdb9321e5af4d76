"""The check as the site runs it."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from calculations.analysis.explainers import EXPLAINERS
from calculations.cases.interface import CaseFile
from calculations.code.register import Register
from calculations.faults import Fault, Refusal
from calculations.progress import unheard
from calculations.verdicts.check import Outcome, run_check
from calculations.verdicts.judging import Judged
from calculations.verdicts.partitions.checking import Schedule, check_all, conclude, schedule_for
from calculations.verdicts.partitions.partition import NotIndependent
from calculations.verdicts.partitions.worth import is_worth_cutting
from calculations.verdicts.request import Request
from calculations.verdicts.setting import Setting
from calculations.verdicts.summary import Summary
from calculations.verdicts.whole import check_whole
from semcompliance.oracles import pinning, selections, suites
from semcompliance.oracles.models import Run

T = TypeVar("T")
MOST_MADE_WHOLE = 4_000_000
"""A run that was cut is worked out again in one piece only up to this many results, for the memory that it takes."""


def check(register: Register, request: Request) -> Outcome:
    """For small files, which are checked while the tester waits."""
    return run_check(register, request, explainers=EXPLAINERS, whole=True)


def schedule_of(setting: Setting) -> tuple[Schedule | None, list[str]]:
    """None for a check that is to be made whole, with any note that says why."""
    try:
        return schedule_for(setting) if is_worth_cutting(setting) else None, []
    except NotIndependent as objection:
        return None, [objection.note]


def in_parts(register: Register, request: Request, keep: Callable[[Judged], T]) -> tuple[Summary, list[T]]:
    """A check in this process, with what `keep` takes from each partition before it is let go, or from the whole."""
    setting = Setting.read(register, request)
    schedule, notes = schedule_of(setting)
    try:
        if schedule:
            # One at a time, to leave the other workers their cores and memory. Nor may two threads use the solver.
            done = list(check_all(setting, replace(schedule, in_order=True), (), keep, unheard))
            return conclude([checked for checked, _ in done]), [kept for _, kept in done]
    except NotIndependent as objection:
        notes = [objection.note]
    outcome = check_whole(setting, (), unheard, notes)
    return outcome.summary, [keep(outcome.judged)]


def refuse_if_too_large_to_make_whole(run: Run, purpose: str, mend: str) -> None:
    if run.partitions and run.checks > MOST_MADE_WHOLE:
        cause = (
            f"{purpose} needs all of a run's results in memory at once. {run} has {run.checks:,}, "
            f"and the limit is {MOST_MADE_WHOLE:,}."
        )
        raise Refusal(Fault(cause, mend))


def pinned_request(run: Run) -> tuple[Register, Request]:
    return _pinned(run, suites.contents_of(run.version, run.subject))


def pinned_choices(run: Run) -> tuple[Register, Request]:
    """For a stored partition. The tester's files are named but cannot be opened, as none is fetched or hashed."""
    contents = suites.contents_of(run.version, run.subject)
    register, request = _pinned(run, replace(contents, files=[]))
    return register, replace(request, files=[CaseFile(file.name, Path()) for file in contents.files])


def _pinned(run: Run, contents: suites.Contents) -> tuple[Register, Request]:
    request = contents.request(selections.read(run.selection), run.today)
    return pinning.pinned(run.register_sha256), request
