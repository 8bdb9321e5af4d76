"""A check's results as a file: a row for each."""

from datetime import tzinfo
from pathlib import Path
from typing import IO

import pyarrow as pa

from calculations.exports.cells import IRISH_TIME
from calculations.faults import Fault, Place, Refusal
from calculations.verdicts.summary import Summary


def write_results(
    results: pa.Table, summary: Summary, target: Path | IO[bytes], format: str, zone: tzinfo = IRISH_TIME
) -> None:
    """`format` is `csv` or `xlsx`."""
    if format == "csv":
        from calculations.exports.delimited import write_csv as write
    elif format == "xlsx":
        from calculations.exports.sheets import write_xlsx as write
    else:
        raise Refusal(Fault(f'Results cannot be written as "{format}".', "Choose CSV or XLSX."))
    if not isinstance(target, Path):
        write(results, summary, target, zone)
        return
    try:
        with target.open("wb") as stream:
            write(results, summary, stream, zone)
    except OSError as error:
        cause = f"The results cannot be written: {(error.strerror or 'no reason given').lower()}."
        raise Refusal(Fault(cause, "Close the file if it is open, or choose another.", Place(str(target)))) from None
