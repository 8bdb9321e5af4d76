"""Queueing a job, and carrying it out.

A worker claims a job by raising its attempt number, and every write names that attempt, so a job finishes once
however many workers had it. Whoever is waiting for a job queues it again if its heartbeat stops.
"""

import logging
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from datetime import timedelta
from typing import Any
from uuid import uuid4

from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import DatabaseError, connection, transaction
from django.db.models import F, Q, QuerySet
from django.http import FileResponse, Http404, HttpResponseBase
from django.utils import timezone
from django.utils.module_loading import import_string
from django_tasks import task

from calculations.faults import Fault, Refusal
from calculations.plain import to_plain
from semcompliance.accounts.models import User
from semcompliance.jobs import FOLDER
from semcompliance.jobs.models import Job
from semcompliance.web import trouble

QUEUE = "documents"
BEAT = timedelta(seconds=2)
SILENCE = timedelta(seconds=30)
"""With no heartbeat for this long, the worker is taken to be dead."""
ATTEMPTS = 2
KEPT = timedelta(hours=1)
FAILURE_STANDS = timedelta(minutes=1)
ABANDONED = timedelta(days=1)
KEEPS_STOPPING = Fault(
    "The worker stopped twice while it was making this, which usually means that it ran out of memory.",
    "Ask for a smaller part, or ask an administrator to give the worker more memory.",
)
_KEPT_HEADERS = ("Content-Type", "Content-Disposition", "Cache-Control", "Location")

log = logging.getLogger(__name__)


def start(
    function: Callable[..., HttpResponseBase],
    arguments: list[Any],
    by: User,
    title: str = "",
    back: str = "",
    uploads: Sequence[File] = (),
) -> Job:
    """A worker calls `function(by, *arguments)`, with the uploads last if there are any. They are then deleted."""
    call = _call(function, arguments, by)
    # A second click joins the first, but only while that has not begun: later, what it reports may have changed.
    if not uploads and (waiting := Job.objects.filter(status=Job.Status.QUEUED, attempt=0, uploads=[], **call).first()):
        return waiting
    stored: list[list[str]] = []
    try:
        for upload in uploads:
            stored.append([upload.name or "file", _keep(upload)])
        with transaction.atomic():
            job = Job.objects.create(title=title, back=back, uploads=stored, **call)
            _enqueue(job)
    except Exception:
        _delete_files(name for _, name in stored)
        raise
    return job


def asked_before(function: Callable[..., HttpResponseBase], arguments: list[Any], by: User) -> Job | None:
    """For an answer that never changes, so that a page can wait for it by asking again.

    A failure stands only long enough to be read, as its cause may be mended.
    """
    failed_long_ago = Q(status_code__gte=400, heartbeat__lt=timezone.now() - FAILURE_STANDS)
    return Job.objects.filter(**_call(function, arguments, by)).exclude(failed_long_ago).order_by("pk").last()


def _call(function: Callable[..., HttpResponseBase], arguments: list[Any], by: User) -> dict[str, Any]:
    return {"by": by, "function": f"{function.__module__}.{function.__qualname__}", "arguments": arguments}


@task()
def execute(job_id: int) -> None:
    with transaction.atomic():
        queued = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED)
        if not queued.update(status=Job.Status.RUNNING, attempt=F("attempt") + 1, heartbeat=timezone.now()):
            return
        job = Job.objects.select_related("by").get(pk=job_id)
    with _heartbeat(job):
        outcome = _outcome(job)
    _finish(job, outcome)


def refreshed(job: Job) -> Job:
    """As it now stands. If a worker has dropped it, it is queued again or given up."""
    job.refresh_from_db()
    if job.status != Job.Status.RUNNING or not job.heartbeat or job.heartbeat > timezone.now() - SILENCE:
        return job
    if job.attempt >= ATTEMPTS:
        _finish(job, _failed(500, [KEEPS_STOPPING]))
    else:
        with transaction.atomic():
            if _this_attempt(job).update(status=Job.Status.QUEUED):
                _enqueue(job)
    job.refresh_from_db()
    return job


def is_unattended(job: Job, patience: timedelta) -> bool:
    """It has waited this long, in which time no worker has had any job in hand."""
    since = timezone.now() - patience
    waited = job.status == Job.Status.QUEUED and job.asked_at < since
    return waited and not Job.objects.filter(heartbeat__gt=since).exists()


def clear_out() -> None:
    now = timezone.now()
    for job in Job.objects.filter(
        Q(status=Job.Status.DONE, heartbeat__lt=now - KEPT) | Q(asked_at__lt=now - ABANDONED)
    ):
        _delete_files([job.body.name, *(name for _, name in job.uploads)])
        job.delete()


def _enqueue(job: Job) -> None:
    """Someone is waiting for it, so it goes before any run."""
    execute.using(queue_name=QUEUE, priority=50).enqueue(job.pk)


def _outcome(job: Job) -> dict[str, Any]:
    try:
        with ExitStack() as opened:
            uploads = [File(opened.enter_context(default_storage.open(stored)), name) for name, stored in job.uploads]
            response = import_string(job.function)(job.by, *job.arguments, *([uploads] if uploads else []))
            return _stored(response)
    except Refusal as refusal:
        return _failed(400, refusal.faults)
    except Http404:
        return {"status_code": 404}
    except Exception as error:
        log.exception("Job %s failed", job.pk)
        return _failed(507, [trouble.DISK_FULL]) if trouble.is_disk_full(error) else _failed(500, [trouble.LOGGED])


def _stored(response: Any) -> dict[str, Any]:
    is_file = isinstance(response, FileResponse)
    # Closing the response would announce the end of a request, and close the database's connection with it.
    with File(response.file_to_stream) if is_file else ContentFile(response.content) as content:
        body = _keep(content)
    headers = {name: response[name] for name in _KEPT_HEADERS if name in response}
    return {"status_code": response.status_code, "headers": headers, "body": body}


def _failed(status_code: int, faults: Sequence[Fault]) -> dict[str, Any]:
    return {"status_code": status_code, "stored_faults": [to_plain(fault) for fault in faults]}


def _finish(job: Job, outcome: dict[str, Any]) -> None:
    if _this_attempt(job).update(status=Job.Status.DONE, heartbeat=timezone.now(), **outcome):
        _delete_files(name for _, name in job.uploads)
    else:
        _delete_files([outcome.get("body")])


def _this_attempt(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(pk=job.pk, status=Job.Status.RUNNING, attempt=job.attempt)


def _keep(content: File) -> str:
    name = f"{FOLDER}{uuid4().hex}"
    try:
        return default_storage.save(name, content)
    except OSError:
        # A full disk would leave half of it.
        _delete_files([name])
        raise


def _delete_files(names: Iterable[str | None]) -> None:
    for name in filter(None, names):
        default_storage.delete(name)


@contextmanager
def _heartbeat(job: Job) -> Iterator[None]:
    over = threading.Event()

    def keep_beating() -> None:
        while not over.wait(BEAT.total_seconds()):
            with suppress(DatabaseError):
                _this_attempt(job).update(heartbeat=timezone.now())
        connection.close()

    beating = threading.Thread(target=keep_beating, daemon=True)
    beating.start()
    try:
        yield
    finally:
        over.set()
        beating.join()
