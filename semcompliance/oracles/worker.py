"""Runs in the background: the tasks that workers take, and what is done when one of them fails or its worker dies."""

import gc
import logging
from collections.abc import Callable, Iterable, Sequence
from datetime import timedelta
from functools import partial

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django_tasks import TaskResultStatus, task
from django_tasks_db.models import DBTaskResult

from calculations.analysis.explainers import EXPLAINERS
from calculations.faults import Fault, Refusal
from calculations.plain import to_plain
from calculations.verdicts.partitions.partition import NotIndependent
from calculations.verdicts.setting import Setting
from calculations.verdicts.whole import check_whole
from semcompliance.oracles import checking, claims, evidence, pinning, recording
from semcompliance.oracles.claims import Claim, Heartbeat, Superseded
from semcompliance.oracles.models import Run, Step
from semcompliance.oracles.models.runs import UNDER_WAY, Status
from semcompliance.oracles.partitions import steps, work
from semcompliance.web import trouble

SILENCE = timedelta(seconds=30)
"""With no heartbeat for this long, the worker is taken to be dead."""
ATTEMPTS = 3
"""For reading a run's files, and again for each of its steps."""
_BEFORE_OTHER_RUNS = 10

KEEPS_STOPPING = Fault(
    f"The worker stopped {ATTEMPTS} times during this run, which usually means that it ran out of memory.",
    "Split the files, or ask an administrator to give the worker more memory.",
)
UNEXPECTED = Fault(
    "The run stopped on a fault in this program, not in your files.",
    "Tell an administrator the run's number. The details are in the log.",
)

log = logging.getLogger(__name__)


def enqueue(run_id: int) -> None:
    """Call it in the transaction that queues the run: the task is a row in the same database."""
    execute.enqueue(run_id)


@task()
def execute(run_id: int) -> None:
    if claim := claims.of_run(run_id):
        carry_out(claim)


@task()
def take_step(step_id: int) -> None:
    if claim := claims.of_step(step_id):
        carry_out(claim)


@task()
def tidy(run_id: int) -> None:
    """Once a run has ended, deletes the files in its own folder that it does not rest on."""
    if run := Run.objects.exclude(status__in=UNDER_WAY).filter(pk=run_id).first():
        evidence.clear(run.own_folder, keeping={file.sha256 for file in run.kept_files()} if run.partitions else ())


def carry_out(claim: Claim) -> None:
    run = claim.run
    try:
        _do(claim)
    except Superseded:
        log.info("%s was cancelled or taken over", run)
    except Refusal as refusal:
        _stop(claim, Status.REFUSED, refusal.faults)
    except Exception as error:
        # A run that another worker has ended loses its files, which is no fault of this one's.
        if _stop(claim, Status.FAILED, [trouble.DISK_FULL if trouble.is_disk_full(error) else UNEXPECTED]):
            log.exception("%s failed", run)
    tidy.call(run.pk)
    # A check's arrays hang from objects that refer to one another, and the next task needs the memory.
    gc.collect()


def _do(claim: Claim) -> None:
    step = claim.step
    try:
        if step is None:
            _begin(claim)
        elif step.kind == Step.Kind.PARTITION:
            with Heartbeat(claim):
                findings = work.judge(step)
            _go_on(partial(steps.after_partition, claim, step, findings))
        elif step.kind == Step.Kind.JOIN:
            _join(claim)
        else:
            with Heartbeat(claim) as heartbeat:
                _finish_whole(claim, _read(claim, heartbeat), heartbeat, [step.note])
    except NotIndependent as objection:
        _go_on(partial(steps.start_again_whole, claim, objection.note))


def _begin(claim: Claim) -> None:
    with Heartbeat(claim) as heartbeat:
        setting = _read(claim, heartbeat)
        schedule, notes = checking.schedule_of(setting)
        if not schedule:
            _finish_whole(claim, setting, heartbeat, notes)
            return
        cases = work.cut(claim.run, schedule, heartbeat.progress)
    _go_on(partial(steps.hand_out, claim, cases, in_order=schedule.in_order))


def _read(claim: Claim, heartbeat: Heartbeat) -> Setting:
    return Setting.read(*checking.pinned_request(claim.run), lambda stage, done: heartbeat.progress(stage, 0.8 * done))


def _finish_whole(claim: Claim, setting: Setting, heartbeat: Heartbeat, notes: Sequence[str]) -> None:
    outcome = check_whole(setting, EXPLAINERS, lambda stage, done: heartbeat.progress(stage, 0.8 * done), notes)
    heartbeat.progress("Storing the results", 0.8)
    recording.finish(claim, recording.record(outcome, setting.register), setting.register)


def _join(claim: Claim) -> None:
    run = claim.run
    partitions = list(run.steps.filter(kind=Step.Kind.PARTITION))
    if not partitions:
        raise Superseded
    with Heartbeat(claim) as heartbeat:
        heartbeat.progress(f"All {len(partitions)} partitions done, and being joined", 1)
        recording.finish(claim, work.join(run, partitions), pinning.pinned(run.register_sha256))


@transaction.atomic
def _go_on(next_steps: Callable[[], Iterable[Step]]) -> None:
    for step in next_steps():
        _enqueue_step(step)


def _enqueue_step(step: Step) -> None:
    """A join, or a partition that is tried again, is what its run is waiting for."""
    is_awaited = step.kind == Step.Kind.JOIN or step.attempt > 0
    take_step.using(priority=_BEFORE_OTHER_RUNS if is_awaited else 0).enqueue(step.pk)


@transaction.atomic
def _stop(claim: Claim, status: Status, faults: Iterable[Fault]) -> bool:
    """Whether the claim still held."""
    if not claim.lock():
        return False
    # The files go first, as on a full disk the database may need their room.
    evidence.clear(claim.run.own_folder)
    stored = [to_plain(fault) for fault in faults]
    claim.held_run().update(status=status, finished_at=timezone.now(), stage="", stored_faults=stored)
    claim.run.steps.all().delete()
    return True


def recover() -> None:
    """Queue again each run, and each step of one, that a worker has dropped."""
    _recover_runs()
    _recover_steps()


@task()
def tidy_recent() -> None:
    """A worker that is killed just as its run ends may leave a file, so the one that takes its place looks."""
    recent = Run.objects.filter(finished_at__gt=timezone.now() - timedelta(hours=1), attempt__gt=0)
    for run_id in recent.values_list("pk", flat=True):
        tidy.call(run_id)


def _recover_runs() -> None:
    now = timezone.now()
    # Once a run is cut, no one worker has it.
    quiet = Run.objects.filter(heartbeat__lt=now - SILENCE).exclude(pk__in=Step.objects.values("run"))
    silent = quiet.filter(status=Status.RUNNING)
    for run in silent.filter(attempt__gte=ATTEMPTS):
        _stop(Claim(run), Status.FAILED, [KEEPS_STOPPING])
    dropped = silent | quiet.filter(status=Status.QUEUED).exclude(pk__in=_awaited(execute.module_path))
    for run_id in list(dropped.values_list("pk", flat=True)):
        with transaction.atomic():
            claims.lock(run_id)
            if dropped.filter(pk=run_id).update(status=Status.QUEUED, heartbeat=now, stage="", fraction=0):
                enqueue(run_id)


def _recover_steps() -> None:
    now = timezone.now()
    quiet: QuerySet[Step] = Step.objects.filter(heartbeat__lt=now - SILENCE)
    silent = quiet.filter(state=Step.State.RUNNING)
    for step in silent.filter(attempt__gte=ATTEMPTS).select_related("run"):
        _stop(Claim(step.run, step), Status.FAILED, [KEEPS_STOPPING])
    dropped = silent | quiet.filter(state=Step.State.QUEUED).exclude(pk__in=_awaited(take_step.module_path))
    for step in list(dropped):
        with transaction.atomic():
            claims.lock(step.run_id)
            if dropped.filter(pk=step.pk).update(state=Step.State.QUEUED, heartbeat=now):
                _enqueue_step(step)


def _awaited(task_path: str) -> list[int]:
    """Whose task is still in the queue. A worker can die between taking a task and its claim, and a backup has none."""
    ready = DBTaskResult.objects.filter(status=TaskResultStatus.READY, task_path=task_path)
    return [call["args"][0] for call in ready.values_list("args_kwargs", flat=True)]
