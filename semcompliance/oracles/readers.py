"""What a reader asks of a large run that takes too long for a request: a working, a far page, or a comparison.

A worker finds the answer. Each function returns it, or else the job that a page is to wait for. A finished run never
changes, so a page looks back simply by asking again.
"""

import io
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.http import HttpResponse, HttpResponseBase, JsonResponse
from django.utils import timezone

from calculations.engine.steps import Working
from calculations.plain import from_plain, to_plain
from semcompliance.accounts.models import User
from semcompliance.jobs import queue, waiting
from semcompliance.jobs.models import Job
from semcompliance.oracles import replay, workings
from semcompliance.oracles.models import Run
from semcompliance.oracles.results.columns import ROW
from semcompliance.oracles.results.comparison import Comparison, Movement, compare, refuse_other_keys
from semcompliance.oracles.results.query import Query
from semcompliance.oracles.results.store import Found

MOST_COMPARED_AT_ONCE = 1_000_000
NO_WORKER_FOR = timedelta(seconds=30)


class NotYet(Exception):
    """A worker has been asked. It is never raised for a reader who `stays`."""

    def __init__(self, job: Job) -> None:
        self.unattended = queue.is_unattended(job, NO_WORKER_FOR)


@dataclass(frozen=True)
class Reader:
    user: User
    stays: bool = False
    """A program cannot look back later, so it is kept until it has its answer."""

    def working(self, run: Run, number: int) -> Working:
        if working := workings.at_once(run, number):
            return working
        return from_plain(Working, json.loads(self._answer(_working, run.pk, number)))

    def page(self, run: Run, query: Query, start: int, size: int) -> Found:
        results = replay.results(run)
        if not results.is_slow(query, start, size):
            return results.page(query, start, size)
        day = query.day[0].isoformat() if query.day else ""
        filters = {**vars(query), "verdicts": list(query.verdicts), "day": day}
        count, numbers = json.loads(self._answer(_page, run.pk, filters, start, size))
        return Found(count, results.take(np.array(numbers, np.int64)))

    def comparison(self, earlier: Run, later: Run) -> Comparison:
        both = replay.results(earlier), replay.results(later)
        if earlier.checks + later.checks <= MOST_COMPARED_AT_ONCE:
            return compare(*both)
        refuse_other_keys(*both)
        arrays = np.load(io.BytesIO(self._answer(_comparison, earlier.pk, later.pk)), allow_pickle=False)
        return Comparison({movement: tuple(arrays[movement]) for movement in Movement})

    def _answer(self, function: Callable[..., HttpResponseBase], *arguments: Any) -> bytes:
        call = function, list(arguments), self.user
        job = queue.asked_before(*call) or queue.start(*call)
        if not self.stays and not queue.refreshed(job).done:
            raise NotYet(job)
        response = waiting.answer(job)
        assert isinstance(response, HttpResponse)
        return response.content


def _working(by: User, run_id: int, number: int) -> HttpResponse:
    return JsonResponse(to_plain(workings.replayed(Run.objects.get(pk=run_id), number)))


def _page(by: User, run_id: int, filters: dict[str, Any], start: int, size: int) -> HttpResponse:
    day = (date.fromisoformat(filters["day"]), timezone.get_current_timezone()) if filters["day"] else None
    query = replace(Query(**filters), verdicts=tuple(filters["verdicts"]), day=day)
    found = replay.results(Run.objects.get(pk=run_id)).page(query, start, size)
    return JsonResponse([found.count, [row[ROW] for row in found.rows]], safe=False)


def _comparison(by: User, earlier_id: int, later_id: int) -> HttpResponse:
    pairs = compare(*(replay.results(Run.objects.get(pk=run_id)) for run_id in (earlier_id, later_id))).pairs
    content = io.BytesIO()
    np.savez(content, allow_pickle=False, **{movement.value: np.array(pair) for movement, pair in pairs.items()})
    return HttpResponse(content.getvalue(), "application/octet-stream")
