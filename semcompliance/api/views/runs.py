"""Runs, their results and their files."""

from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone
from rest_framework import serializers

from calculations.engine.steps import Working
from calculations.exports.junit import junit_of_no_results
from calculations.faults import listed
from calculations.verdicts.summary import Verdict
from semcompliance.accounts.access import Can
from semcompliance.api.bodies import body, optional
from semcompliance.api.errors import NotFinished
from semcompliance.api.filters import RunFilter
from semcompliance.api.operations import Call, operation
from semcompliance.api.shapes.common import XLSX, shape_of
from semcompliance.api.shapes.results import Matching, Moved, MovedSerializer, ResultSerializer, result
from semcompliance.api.shapes.testing import ListedRunSerializer, RunSerializer
from semcompliance.api.uploads import NewRunSerializer, upload_in
from semcompliance.oracles import downloads, live, replay, runs
from semcompliance.oracles.models import Run
from semcompliance.oracles.readers import Reader
from semcompliance.oracles.results.columns import ATTENTION, VALUES
from semcompliance.oracles.results.comparison import Movement
from semcompliance.oracles.results.query import FAILING_VERDICTS, Query
from semcompliance.web.downloads import download

FAILING = "failing"
Comparing = body("Comparing", movement=serializers.ChoiceField([each.value for each in Movement]))


class ResultChoice(serializers.Serializer):
    verdict = serializers.ChoiceField([FAILING, *(each.value for each in Verdict)], required=False)
    variable = optional(max_length=200)
    paragraph = optional(max_length=200)
    explained_by = optional(max_length=500)
    find = optional(max_length=200, help_text="Text that one of the keys contains.")
    day = serializers.DateField(required=False)


class ResultSearch(ResultChoice):
    sort = optional(max_length=60, help_text=f"A key, or {listed(VALUES, 'or')}, with - before it to go downwards.")


def finished(run_id: int) -> Run:
    run = get_object_or_404(Run, pk=run_id)
    if not run.done:
        mend = "Ask again once it has finished." if run.under_way else "Its faults say why."
        raise NotFinished(f"{run} has no results: its status is {run.status}. {mend}")
    return run


def _query(call: Call, run: Run) -> Query:
    asked = dict(call.asked)
    verdict, sort, day = asked.pop("verdict", ""), asked.pop("sort", ""), asked.pop("day", None)
    if sort and sort.removeprefix("-") not in (orders := (*run.summary.keys, *VALUES)):
        raise serializers.ValidationError({"sort": f"This run's results sort by {listed(orders, 'or')}."})
    if day and not (1900 <= day.year <= 2200 and replay.results(run).times):
        raise serializers.ValidationError({"day": "This run has no dated period in that year."})
    return Query(
        verdicts=FAILING_VERDICTS if verdict == FAILING else (verdict,) if verdict else (),
        day=day and (day, timezone.get_current_timezone()),
        sort=sort.removeprefix("-") or ATTENTION,
        descending=sort.startswith("-"),
        **asked,
    )


@operation(Can.READ, lists=ListedRunSerializer, filters=RunFilter)
def list_runs(call: Call) -> QuerySet[Run]:
    """List the runs, newest first."""
    return Run.objects.listed()


@operation(Can.TEST, body=NewRunSerializer, gives=RunSerializer, status=201, slow=True)
def start_run(call: Call) -> Run:
    """Start a run, of a suite or of new files.

    A file replaces the suite's file of the same name, or else joins them. Whatever is not given stays as it was in the
    suite's last run. Small files come back checked, or refused. Otherwise read the run until `under_way` is false.
    """
    sent = upload_in(call.given, call.user)
    return runs.start(sent.suite, sent.contents, sent.selector, call.user, sent.source)


@operation(Can.READ, gives=RunSerializer)
def get_run(call: Call, run_id: int) -> Run:
    """Read a run: its progress, and then its conclusion."""
    return get_object_or_404(Run.objects.select_related("version", "started_by", "release"), pk=run_id)


@operation(Can.TEST, gives=RunSerializer)
def cancel_run(call: Call, run_id: int) -> Run:
    """Cancel a run, unless it has already ended."""
    runs.cancel(get_object_or_404(Run, pk=run_id), call.user)
    return Run.objects.get(pk=run_id)


@operation(Can.READ, query=ResultSearch, lists=ResultSerializer)
def list_results(call: Call, run_id: int) -> Matching:
    """List a run's results.

    Those that do not conform come first, largest difference first. For all of a large run, download its CSV.
    """
    return Matching(run := finished(run_id), _query(call, run), Reader(call.user, stays=True))


@operation(Can.READ, gives=body("WorkedResult", result=ResultSerializer(), working=shape_of(Working)()))
def get_result(call: Call, run_id: int, number: int) -> dict[str, Any]:
    """Read one result, with its working."""
    if number >= (run := finished(run_id)).checks:
        raise Http404(f"The results of {run} are numbered from 0 to {run.checks - 1}.")
    (row,) = replay.results(run).take(np.array([number]))
    return {"result": result(row, run.summary), "working": Reader(call.user, stays=True).working(run, number)}


@operation(Can.READ, query=Comparing, lists=MovedSerializer)
def compare_runs(call: Call, run_id: int, other_id: int) -> Moved:
    """List the divergences that are new, fixed, still there or no longer checked, between two runs."""
    earlier, later = map(finished, sorted([run_id, other_id]))
    return Moved(earlier, later, Movement(call.asked["movement"]), Reader(call.user, stays=True))


@operation(Can.READ, file="application/xml")
def download_junit(call: Call, run_id: int) -> FileResponse:
    """Download a run as JUnit XML.

    A run that was refused, failed or was cancelled is one test in error, so that a build cannot pass on it.
    """
    run = get_object_or_404(Run, pk=run_id)
    if run.done or run.under_way:
        xml = downloads.as_junit(finished(run_id))
    else:
        xml = junit_of_no_results(run.subject, f"{run}: {run.status}", run.faults)
    return download(xml.encode(), f"run-{run.pk}-junit.xml")


@operation(Can.READ, query=ResultChoice, file="text/csv")
def download_results_csv(call: Call, run_id: int) -> FileResponse:
    """Download the results as CSV."""
    return _results(call, finished(run_id), "csv")


@operation(Can.READ, query=ResultChoice, file=XLSX)
def download_results_xlsx(call: Call, run_id: int) -> FileResponse:
    """Download the results as a workbook."""
    return _results(call, finished(run_id), "xlsx")


@operation(Can.READ, query=ResultSearch, file=XLSX)
def download_formulas(call: Call, run_id: int) -> FileResponse:
    """Download a workbook whose formulas work out the results.

    It holds the first 1,000 that the same query lists.
    """
    run = finished(run_id)
    return download(live.workbook(run, _query(call, run)), f"run-{run.pk}-formulas.xlsx")


@operation(Can.READ, file=XLSX)
def download_cases_with_verdicts(call: Call, run_id: int) -> FileResponse:
    """Download the uploaded rows, with the Code's value and the verdict beside each."""
    return download(downloads.annotated(finished(run_id)), f"run-{run_id}-cases-with-verdicts.xlsx")


def _results(call: Call, run: Run, format: str) -> FileResponse:
    file, _ = downloads.results(run, _query(call, run), format)
    return download(file, f"run-{run.pk}-results.{format}")
