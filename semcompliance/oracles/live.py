"""A run's results as a workbook whose formulas work them out."""

from tempfile import TemporaryFile
from typing import IO

from calculations.exports.live.book import MOST_RESULTS, write_live
from semcompliance.oracles import replay
from semcompliance.oracles.models import Run
from semcompliance.oracles.results.columns import ROW
from semcompliance.oracles.results.query import Query


def workbook(run: Run, query: Query, including: int = 0) -> IO[bytes]:
    """Of the query's results in its order, the thousand that include the one at that position."""
    start = including - including % MOST_RESULTS
    numbers = [row[ROW] for row in replay.checked_results(run).page(query, start, MOST_RESULTS).rows]
    file = TemporaryFile()  # noqa: SIM115 (the response closes it once it is sent)
    write_live(*replay.reproduced(run, numbers), file)
    return file
