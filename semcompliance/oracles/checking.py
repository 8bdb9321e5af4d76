"""The check as the site runs it."""

from collections.abc import Callable

from calculations.analysis.explainers import EXPLAINERS
from calculations.code.register import Register
from calculations.verdicts.check import Outcome, run_check
from calculations.verdicts.request import Request
from semcompliance.oracles import pinning, selections, suites
from semcompliance.oracles.models import Run

Progress = Callable[[str, float], None]


def check(register: Register, request: Request, progress: Progress | None = None) -> Outcome:
    return run_check(register, request, progress, EXPLAINERS)


def pinned_request(run: Run) -> tuple[Register, Request]:
    request = suites.contents_of(run.version, run.subject).request(selections.read(run.selection), run.today)
    return pinning.pinned(run.register_sha256), request
