"""Which steps of a cut run may be taken next.

Each function is for the holder of a `Claim`, and does nothing if that has lapsed. It returns the steps that now need a
task. Call it in the transaction that queues those.
"""

from collections.abc import Mapping, Sequence

from django.db.models import Min, QuerySet
from django.utils import timezone

from calculations.verdicts.partitions.checking import progress_in_words
from calculations.verdicts.partitions.scouting import scouts_among
from semcompliance.oracles.claims import Claim
from semcompliance.oracles.models import Run, Step


def hand_out(claim: Claim, cases: Sequence[str], *, in_order: bool) -> list[Step]:
    """`cases` are the SHA-256 of each partition's."""
    if not claim.lock():
        return []
    first = [0] if in_order else scouts_among(len(cases), in_order=False)
    later = Step.State.HELD if in_order else Step.State.WAITING
    for number, sha256 in enumerate(cases):
        state = Step.State.QUEUED if number in first else later
        Step.objects.create(run=claim.run, number=number, cases_sha256=sha256, state=state)
    _show(claim.run, progress_in_words(0, len(cases), 0), 0)
    return list(claim.run.steps.filter(state=Step.State.QUEUED))


def after_partition(claim: Claim, step: Step, findings: Mapping[str, str]) -> list[Step]:
    # With the run locked, two workers that finish together count in turn, so one of them sees that it was the last.
    if not claim.lock():
        return []
    steps = claim.run.steps
    steps.filter(pk=step.pk).update(state=Step.State.DONE, **findings)
    done, count = steps.filter(state=Step.State.DONE).count(), steps.count()
    so_far = timezone.now() - steps.aggregate(first=Min("started_at"))["first"]
    _show(claim.run, progress_in_words(done, count, so_far.total_seconds()), done / count)
    if done == count:
        return [Step.objects.create(run=claim.run, number=count, kind=Step.Kind.JOIN)]
    if steps.filter(state__in=[Step.State.QUEUED, Step.State.RUNNING]).exists():
        return []
    following = steps.filter(number=step.number + 1, state=Step.State.HELD)
    following.update(before_sha256=findings["checked_sha256"])
    return _release(following | steps.filter(state=Step.State.WAITING))


def _release(steps: QuerySet[Step]) -> list[Step]:
    released = list(steps)
    steps.update(state=Step.State.QUEUED, heartbeat=timezone.now())
    return released


def start_again_whole(claim: Claim, note: str) -> list[Step]:
    """For a run whose partitions turn out not to be independent. Every other worker's claim on it lapses."""
    if not claim.lock():
        return []
    claim.run.steps.all().delete()
    _show(claim.run, "Waiting for a worker to make the check whole, as its partitions depend on one another", 0)
    return [Step.objects.create(run=claim.run, number=0, kind=Step.Kind.WHOLE, note=note)]


def _show(run: Run, stage: str, fraction: float) -> None:
    Run.objects.filter(pk=run.pk).update(stage=stage, fraction=fraction, heartbeat=timezone.now())
