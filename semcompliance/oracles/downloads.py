"""A run's results as files, for the browser and the API alike. No more than a part of them is held at a time."""

from collections.abc import Iterator
from tempfile import TemporaryFile
from typing import IO

import pyarrow as pa

from calculations.exports import junit
from calculations.exports.annotated import ROW_LIMIT, write_annotated
from calculations.exports.cells import IRISH_TIME
from calculations.exports.delimited import append_csv
from calculations.exports.results import write_results
from calculations.faults import Fault, Refusal
from calculations.verdicts.setting import Setting
from semcompliance.oracles import checking, replay
from semcompliance.oracles.models import Run
from semcompliance.oracles.results.columns import ROW
from semcompliance.oracles.results.query import FAILING_VERDICTS, Query


def results(run: Run, query: Query, format: str) -> tuple[IO[bytes], int]:
    """As `csv` or `xlsx`, with how many there are."""
    tables = (table.drop_columns(ROW) for table in replay.checked_results(run).matching(query))
    file = TemporaryFile()  # noqa: SIM115 (the response closes it once it is sent)
    first = next(tables) if format == "csv" else _for_a_workbook(tables)
    write_results(first, run.summary, file, format)
    count = len(first)
    for table in tables:
        append_csv(table, run.summary, file, IRISH_TIME)
        count += len(table)
    return file, count


def as_junit(run: Run) -> str:
    query = Query() if run.checks <= junit.LISTED else Query(verdicts=FAILING_VERDICTS)
    listed = _leading(replay.checked_results(run).matching(query), junit.LISTED)
    return junit.junit(run.summary, listed.drop_columns(ROW))


def annotated(run: Run) -> IO[bytes]:
    """The tester's own rows, with the verdicts added."""
    checking.refuse_if_too_large_to_make_whole(run, "Handing back your rows", "Download the results as CSV instead.")
    cases = Setting.read(*checking.pinned_request(run)).cases
    file = TemporaryFile()  # noqa: SIM115
    write_annotated(cases, replay.checked_results(run).table(), run.summary, file)
    return file


def _for_a_workbook(tables: Iterator[pa.Table]) -> pa.Table:
    rows = _leading(tables, ROW_LIMIT + 1)
    if len(rows) > ROW_LIMIT:
        raise Refusal(Fault(f"A workbook holds up to {ROW_LIMIT:,} results.", "Filter them, or download the CSV."))
    return rows


def _leading(tables: Iterator[pa.Table], count: int) -> pa.Table:
    """The first `count` rows. No more tables are read than have them."""
    read = []
    for table in tables:
        read.append(table)
        if sum(map(len, read)) >= count:
            break
    return pa.concat_tables(read).slice(0, count)
