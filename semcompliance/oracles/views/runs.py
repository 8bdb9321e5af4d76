from typing import Any

import numpy as np
from django.contrib import messages
from django.db.models import Q, prefetch_related_objects
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django.views.decorators.vary import vary_on_headers
from django_htmx.http import HttpResponseClientRefresh

from calculations.exports.annotated import ROW_LIMIT
from calculations.exports.live.book import MOST_RESULTS
from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.codebook.register import load_register
from semcompliance.oracles import account, findings, replay, runs
from semcompliance.oracles.forms.records import RunsFilter
from semcompliance.oracles.forms.results import ResultsFilter
from semcompliance.oracles.freshness import Freshness
from semcompliance.oracles.models import Run
from semcompliance.oracles.models.runs import Status
from semcompliance.oracles.readers import NotYet, Reader
from semcompliance.oracles.results.comparison import Movement
from semcompliance.oracles.results.figures import shown
from semcompliance.web.listing import page_of

PAGE = 25
OUTCOMES = {
    "conforms": Q(conforms=True),
    "differs": Q(status=Status.DONE, conforms=False),
    "none": ~Q(status=Status.DONE),
}
WORKING_TEMPLATES = {"sheet-body": "oracles/parts/sheet.html", "awaited": "oracles/parts/awaited_working.html"}


def finished(run_id: int) -> Run:
    return get_object_or_404(Run.objects.select_related("version__suite"), pk=run_id, status=Status.DONE)


@allow(Can.READ)
def run_list(request: SignedInRequest) -> HttpResponse:
    form, found = RunsFilter(request.GET), Run.objects.listed()
    form.is_valid()
    given = form.cleaned_data
    if sought := given.get("q"):
        found = found.filter(Q(version__suite__name__icontains=sought) | Q(subject__istartswith=sought))
    if given.get("release"):
        found = found.filter(release=given["release"])
    page = page_of(request, found.filter(OUTCOMES.get(given.get("outcome", ""), Q())))
    stale = Freshness(load_register()).of_these(page)
    rows = [(run, stale.get(run.pk)) for run in page]
    return render(request, "oracles/runs.html", {"form": form, "page": page, "rows": rows})


@allow(Can.READ)
@vary_on_headers("HX-Target")
def run_detail(request: SignedInRequest, run_id: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.select_related("version__suite", "started_by", "release"), pk=run_id)
    if not run.done:
        return render(request, "oracles/unfinished.html", {"run": run})
    context: dict[str, Any] = {
        "run": run,
        "account": account.of_run(run),
        "summary": run.summary,
        **_results(request, run),
    }
    if request.htmx.target == "results":
        return render(request, context["results_template"], context)
    return render(request, "oracles/run.html", context | _surroundings(run))


def _results(request: SignedInRequest, run: Run) -> dict[str, object]:
    results = replay.results(run)
    form = ResultsFilter(results, request.GET)
    query, asked = form.query(), page_of(request, range(run.checks), PAGE)
    reader = Reader(request.user)
    try:
        found = reader.page(run, query, (asked.number - 1) * PAGE, PAGE)
        page = page_of(request, range(found.count), PAGE)
        if page.number != asked.number:
            found = reader.page(run, query, (page.number - 1) * PAGE, PAGE)
    except NotYet as waiting:
        return {"results_template": "oracles/parts/awaited_results.html", "waiting": waiting}
    rows = [shown(row, run.summary) for row in found.rows]
    limits = {"workbook_limit": ROW_LIMIT, "formulas_limit": MOST_RESULTS}
    return {"results_template": "oracles/parts/results.html", "form": form, "page": page, "rows": rows, **limits}


def _surroundings(run: Run) -> dict[str, object]:
    suite = run.version.suite
    prefetch_related_objects([run], "reliances")
    still_open = list(suite.findings.filter(closed_at=None).prefetch_related("run__reliances", "run__retests"))
    held = {finding.cause: finding for finding in (*run.findings.all(), *still_open)}
    others = Run.objects.listed().filter(status=Status.DONE).exclude(pk=run.pk)
    alike = others.filter(subject=run.subject).exclude(version__suite=suite)
    return {
        "digest": run.digest,
        "stale": Freshness(load_register()).of_these([run]).get(run.pk),
        "causes": [(each, held.get(each.cause)) for each in findings.divergences(run)],
        "closable": findings.answered_by(run, still_open),
        "others": [*others.filter(version__suite=suite)[:20], *alike[:10]],
    }


@allow(Can.READ)
def progress(request: SignedInRequest, run_id: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.listed(), pk=run_id)
    return (
        render(request, "oracles/parts/progress.html", {"run": run}) if run.under_way else HttpResponseClientRefresh()
    )


@allow(Can.TEST)
@require_POST
def cancel(request: SignedInRequest, run_id: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=run_id)
    if not runs.cancel(run, request.user):
        messages.info(request, "The run had already ended.")
    return redirect(run)


@allow(Can.READ)
@vary_on_headers("HX-Target")
def working(request: SignedInRequest, run_id: int, number: int) -> HttpResponse:
    run = finished(run_id)
    if number >= run.checks:
        raise Http404
    row = shown(replay.results(run).take(np.array([number]))[0], run.summary)
    template = WORKING_TEMPLATES.get(request.htmx.target or "", "oracles/working.html")
    try:
        return render(request, template, {"run": run, "row": row, "working": Reader(request.user).working(run, number)})
    except NotYet as waiting:
        return render(request, template, {"run": run, "row": row, "waiting": waiting})


@allow(Can.READ)
@vary_on_headers("HX-Target")
def comparison(request: SignedInRequest, run_id: int) -> HttpResponse:
    other = request.GET.get("with", "")
    if not other.isdecimal():
        raise Http404
    pair = sorted([finished(run_id), finished(int(other))], key=lambda run: run.pk)
    results = [replay.results(run) for run in pair]
    is_looking_back = request.htmx.target == "awaited"
    try:
        compared = Reader(request.user).comparison(*pair)
    except NotYet as waiting:
        template = "oracles/parts/awaited_comparison.html" if is_looking_back else "oracles/comparison_awaited.html"
        return render(request, template, {"earlier": pair[0], "later": pair[1], "waiting": waiting})
    if is_looking_back:
        return HttpResponseClientRefresh()
    counts = {movement: compared.count(movement) for movement in Movement}
    chosen = next((each for each in Movement if each == request.GET.get("show")), None)
    chosen = chosen or next((each for each in Movement if counts[each]), Movement.FIXED)
    page = page_of(request, range(counts[chosen]), PAGE)
    sides = []
    for run, stored, numbers in zip(pair, results, compared.pairs[chosen], strict=True):
        on_page = numbers[(page.number - 1) * PAGE :][:PAGE]
        rows = {row["row"]: shown(row, run.summary) for row in stored.take(on_page[on_page >= 0])}
        sides.append([rows.get(int(number)) for number in on_page])
    context = {
        "earlier": pair[0],
        "later": pair[1],
        "pair": pair,
        "comparison": compared,
        "counts": list(counts.items()),
        "chosen": chosen,
    }
    return render(request, "oracles/comparison.html", {**context, "page": page, "rows": list(zip(*sides, strict=True))})
