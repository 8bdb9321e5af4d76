"""A worker's hold on a run, or on one step of a run that was cut.

A worker claims either by raising its attempt number, and writes a heartbeat while it works. Every write names the
attempt, so the work counts once however many workers had it.
"""

import logging
import threading
from dataclasses import dataclass
from datetime import timedelta
from types import TracebackType
from typing import Any

from django.db import DatabaseError, connection, transaction
from django.db.models import Exists, F, QuerySet
from django.utils import timezone

from semcompliance.oracles.models import Run, Step
from semcompliance.oracles.models.runs import RunQuerySet, Status

BEAT = timedelta(seconds=1)

log = logging.getLogger(__name__)


class Superseded(Exception):
    """The run was cancelled or has ended, or the work was given to another worker."""


@dataclass(frozen=True)
class Claim:
    run: Run
    step: Step | None = None

    def held_run(self) -> RunQuerySet:
        """The run, unless this claim has lapsed."""
        running = Run.objects.filter(pk=self.run.pk, attempt=self.run.attempt, status=Status.RUNNING)
        return running.filter(Exists(self._held_step(self.step))) if self.step else running

    def lock(self) -> bool:
        """Whether it still holds. Nobody else then changes the run or hands on its steps until the transaction ends."""
        # Two statements, as PostgreSQL would judge the step by how it stood before the wait for the lock.
        lock(self.run.pk)
        return self.held_run().exists()

    def beat(self, reached: dict[str, Any]) -> bool:
        """Whether it still holds."""
        if self.step and not self._held_step(self.step).update(heartbeat=timezone.now()):
            return False
        if self.step and not reached:
            return True
        return bool(self.held_run().update(heartbeat=timezone.now(), **reached))

    @staticmethod
    def _held_step(step: Step) -> QuerySet[Step]:
        return Step.objects.filter(pk=step.pk, attempt=step.attempt, state=Step.State.RUNNING)


def lock(run_id: int) -> None:
    list(Run.objects.select_for_update().filter(pk=run_id).values_list("pk"))


@transaction.atomic
def of_run(run_id: int) -> Claim | None:
    waiting = Run.objects.filter(pk=run_id, status=Status.QUEUED)
    if not waiting.update(status=Status.RUNNING, attempt=F("attempt") + 1, heartbeat=timezone.now(), stage="Starting"):
        return None
    return Claim(Run.objects.get(pk=run_id))


@transaction.atomic
def of_step(step_id: int) -> Claim | None:
    waiting, now = Step.objects.filter(pk=step_id, state=Step.State.QUEUED), timezone.now()
    if not waiting.update(state=Step.State.RUNNING, attempt=F("attempt") + 1, heartbeat=now, started_at=now):
        return None
    step = Step.objects.select_related("run").get(pk=step_id)
    return Claim(step.run, step)


class Heartbeat:
    """Beats from a thread of its own, as a single stage of a check can outlast the silence that is taken for death."""

    def __init__(self, claim: Claim) -> None:
        self._claim = claim
        self._reached: dict[str, Any] = {}
        self._superseded = False
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._keep_beating, daemon=True)

    def __enter__(self) -> "Heartbeat":
        self._thread.start()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self._over.set()
        self._thread.join()

    def progress(self, stage: str, fraction: float) -> None:
        if self._superseded:
            raise Superseded
        self._reached = {"stage": stage[:200], "fraction": fraction}

    def beat(self) -> None:
        try:
            self._superseded = not self._claim.beat(self._reached)
        except DatabaseError as error:
            log.warning("%s missed a heartbeat: %s", self._claim.run, error)

    def _keep_beating(self) -> None:
        while not self._over.wait(BEAT.total_seconds()):
            self.beat()
        connection.close()
