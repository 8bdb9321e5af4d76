"""Results as a workbook, with each verdict coloured and a sheet that says what was checked."""

from collections.abc import Iterator
from datetime import tzinfo
from typing import IO, Any

import pyarrow as pa

from calculations.exports.cells import records
from calculations.exports.workbook import Row, Tone, Toned, Value, Workbook
from calculations.verdicts.cautions import cautions
from calculations.verdicts.summary import Summary, Verdict

_TONES = {
    Verdict.CONFORMS: Tone.GOOD,
    Verdict.INCOMPLETE: Tone.PLAIN,
    Verdict.CODE_UNDEFINED: Tone.WARNING,
    Verdict.ORACLE_DIVERGES: Tone.WARNING,
    Verdict.CODE_SUSPECT: Tone.WARNING,
}


def write_xlsx(results: pa.Table, summary: Summary, stream: IO[bytes], zone: tzinfo) -> None:
    rows = map(_row, records(results, summary, zone))
    with Workbook(stream) as book:
        book.table("Results", results.column_names, rows)
        book.notes("Notes", described(summary))


def _row(record: dict[str, Any]) -> Row:
    return [toned(value, value) if name == "verdict" else value for name, value in record.items()]


def toned(value: Value, verdict: str) -> Toned:
    return Toned(value, _TONES.get(Verdict(verdict), Tone.BAD))


def described(summary: Summary) -> Iterator[str | tuple[str, str]]:
    yield f"Check of {summary.subject}"
    yield "Conclusion", summary.headline
    for caution in cautions(summary):
        yield "Caution", caution
    yield "Judged by", summary.text
    yield "Results", f"{summary.checks:,} in all"
    for verdict in Verdict:
        if count := summary.verdicts.get(verdict, 0):
            yield verdict.value, f"{count:,} of them. {verdict.meaning}"
    for result in summary.variables:
        yield f"Tolerance for {result.variable}", f"Within {result.tolerance} {result.unit}".strip()
    for note in summary.notes:
        yield "Note", note
