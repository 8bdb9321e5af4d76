"""Starting and cancelling runs."""

from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from calculations.code.selection import Selector
from calculations.faults import Fault, Refusal
from calculations.verdicts.subject import provisions_at
from semcompliance import __version__
from semcompliance.accounts.models import User
from semcompliance.codebook.register import load_register
from semcompliance.modifications.models import Release
from semcompliance.oracles import checking, pinning, recording, selections, suites, worker
from semcompliance.oracles.claims import Claim
from semcompliance.oracles.models import Run, Suite
from semcompliance.oracles.models.runs import UNDER_WAY, Status
from semcompliance.oracles.suites import Contents


@dataclass(frozen=True)
class Provenance:
    """Where the system's output came from."""

    release: Release | None = None
    settlement_run: str = ""


def start(suite: Suite, contents: Contents, selector: Selector, by: User, source: Provenance | None = None) -> Run:
    """Run `contents` as the suite's current version, saving the suite if it is new.

    Small files are checked before anything is saved: the run comes back finished, or a `Refusal` is raised. Larger
    ones come back queued, and a refusal is then recorded on the run.
    """
    if not contents.files:
        raise Refusal(Fault("There is no file to check.", "Add at least one file of cases."))
    register, today = load_register(), timezone.localdate()
    text = selector.text(register, today)
    if isinstance(contents.subject, str):
        provisions_at(text, contents.subject)
    small = contents.is_small
    record = recording.record(checking.check(register, contents.request(selector, today)), register) if small else None
    register_sha256, source = pinning.pin(register), source or Provenance()
    with transaction.atomic():
        if suite.pk is None:
            suite.created_by = by
            suite.save_as(by)
        run = Run.objects.create(
            version=suites.save_version(suite, contents, text, by),
            subject=contents.subject_name,
            selection=selections.written(selector, register),
            today=today,
            register_sha256=register_sha256,
            program_version=__version__,
            release=source.release,
            settlement_run=source.settlement_run,
            started_by=by,
            **({"status": Status.RUNNING, "attempt": 1} if small else {}),
        )
        if record:
            recording.finish(Claim(run), record, register)
        else:
            worker.enqueue(run.pk)
    return Run.objects.get(pk=run.pk)


def run_again(suite: Suite, selector: Selector, by: User, source: Provenance | None = None) -> Run:
    """The suite's current files against any text. Their output came from where it did before, unless `source` says."""
    version = suite.current
    subject = suites.subject_in(version, selector.text(load_register(), timezone.localdate()))
    last = version.runs.listed().first()
    source = source or (Provenance(last.release, last.settlement_run) if last else None)
    return start(suite, suites.contents_of(version, subject), selector, by, source)


@transaction.atomic
def cancel(run: Run, by: User) -> bool:
    """Whether it was still under way. Its workers stop at their next heartbeat, or at the end of their partitions."""
    stopped = {"status": Status.CANCELLED, "finished_at": timezone.now(), "stage": f"Cancelled by {by}"[:200]}
    if not Run.objects.filter(pk=run.pk, status__in=UNDER_WAY).update(**stopped):
        return False
    run.steps.all().delete()
    worker.tidy.enqueue(run.pk)
    return True
