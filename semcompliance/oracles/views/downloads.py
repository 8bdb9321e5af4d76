from tempfile import TemporaryFile

from django.http import FileResponse

from calculations.exports.annotated import write_annotated
from calculations.exports.results import write_results
from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.oracles import replay
from semcompliance.oracles.views.runs import finished
from semcompliance.web.downloads import download


@allow(Can.READ)
def results(request: SignedInRequest, run_id: int, format: str) -> FileResponse:
    run = finished(run_id)
    file = TemporaryFile()  # noqa: SIM115 (the response closes it once it is sent)
    write_results(replay.results(run).table(), run.summary, file, format)
    file.seek(0)
    return download(file, f"run-{run.pk}-results.{format}")


@allow(Can.READ)
def annotated(request: SignedInRequest, run_id: int) -> FileResponse:
    run = finished(run_id)
    file = TemporaryFile()  # noqa: SIM115
    write_annotated(replay.outcome(run).cases, replay.results(run).table(), run.summary, file)
    file.seek(0)
    return download(file, f"run-{run.pk}-cases-with-verdicts.xlsx")
