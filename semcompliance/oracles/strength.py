"""How good the cases behind a run are, and whether a modification's evidence could have shown a difference."""

from dataclasses import dataclass
from functools import partial

from django_tasks import task

from calculations.analysis.strength.assess import SECONDS, assess
from calculations.analysis.strength.result import MET, MISSED, Aim, Strength
from calculations.faults import listed
from calculations.progress import unheard
from calculations.verdicts.judging import evaluate, judge
from calculations.verdicts.setting import Setting
from semcompliance.assurance import background
from semcompliance.assurance.background import Pending
from semcompliance.oracles import checking
from semcompliance.oracles.models import Run
from semcompliance.oracles.verification.rule import Evidence, Requirement

WHILE_PRINTING = 20_000
"""A report works out the strength of a run with up to this many results. A larger one is left to a worker."""


@dataclass(frozen=True)
class Weighed:
    reference: str
    requirements: list[Requirement]
    rows: list[tuple[Run, Pending[Strength], Aim | None]]
    """Each run that the evidence rests on, with whether it tells this modification's text from the one before."""

    @property
    def waiting(self) -> bool:
        return any(pending.waiting for _, pending, _ in self.rows)

    @property
    def blind(self) -> str:
        """The entries whose runs would all pass on a system that had not been changed, in words."""
        states = {run: aim.state if aim else "" for run, pending, aim in self.rows if pending.result}
        found = {each.entry.label: {states.get(s.run) for s in each.covered.deciding} for each in self.requirements}
        return listed(label for label, its in found.items() if MISSED in its and its.isdisjoint({MET, None}))


def of_run(run: Run) -> Pending[Strength]:
    return background.ask(Strength, _key(run), _work_out, run.pk)


def of_evidence(evidence: Evidence, *, wait: bool = False) -> Weighed:
    reference = evidence.modification.reference
    found = {sighting.run for each in evidence.requirements for sighting in each.covered.deciding}
    runs = evidence.runs or sorted(found, key=lambda run: run.pk)
    for run in (each for each in runs if wait and each.checks <= WHILE_PRINTING):
        background.now(Strength, _key(run), partial(_assessed, run, SECONDS / 4))
    strengths = background.ask_all(Strength, {_key(run): (run.pk,) for run in runs}, _work_out)

    def told(strength: Strength | None) -> Aim | None:
        return next((aim for aim in strength.versions if aim.words == reference), None) if strength else None

    return Weighed(
        reference,
        evidence.requirements,
        [(run, each, told(each.result)) for run, each in zip(runs, strengths, strict=True)],
    )


@task()
def _work_out(key: str, run_id: int) -> None:
    background.now(Strength, key, lambda: _assessed(Run.objects.get(pk=run_id), SECONDS))


def _assessed(run: Run, seconds: float) -> Strength:
    checking.refuse_if_too_large_to_make_whole(run, "Judging a suite's strength", "Run a few weeks of the cases.")
    setting, binding = Setting.read(*checking.pinned_request(run)).bound()
    return assess(judge(setting, evaluate(setting, binding, unheard)), seconds)


def _key(run: Run) -> str:
    return background.key_of("strength", run.pk, run.register_sha256, run.rows_sha256)
