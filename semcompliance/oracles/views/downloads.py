from django.http import FileResponse

from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.jobs.waiting import prepared
from semcompliance.oracles import downloads, live, replay
from semcompliance.oracles.forms.results import ResultsFilter
from semcompliance.oracles.views.runs import PAGE, finished
from semcompliance.web.downloads import download
from semcompliance.web.listing import page_of


@allow(Can.READ)
@prepared("the file of results")
def results(request: SignedInRequest, run_id: int, format: str) -> FileResponse:
    """Those that the run's page shows with the same filter."""
    run = finished(run_id)
    file, count = downloads.results(run, ResultsFilter(replay.results(run), request.GET).query(), format)
    return download(file, f"run-{run.pk}-{'results' if count == run.checks else 'filtered-results'}.{format}")


@allow(Can.READ)
@prepared("the workbook")
def annotated(request: SignedInRequest, run_id: int) -> FileResponse:
    return download(downloads.annotated(finished(run_id)), f"run-{run_id}-cases-with-verdicts.xlsx")


@allow(Can.READ)
@prepared("the workbook")
def with_formulas(request: SignedInRequest, run_id: int) -> FileResponse:
    """The results on the page that the reader is at, with those round it."""
    run = finished(run_id)
    query = ResultsFilter(replay.results(run), request.GET).query()
    first_shown = page_of(request, range(run.checks), PAGE).start_index() - 1
    return download(live.workbook(run, query, first_shown), f"run-{run.pk}-formulas.xlsx")
