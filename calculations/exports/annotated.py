"""A tester's own rows, handed back as a workbook with the Code's value and the verdict beside each."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from pathlib import Path, PurePosixPath
from typing import IO, Any

import pyarrow as pa

from calculations.cases.interface import Cases
from calculations.cases.source import SourceRows
from calculations.exports.cells import records
from calculations.exports.sheets import described, toned
from calculations.exports.workbook import Row, Toned, Value, Workbook
from calculations.faults import Fault, Refusal
from calculations.verdicts.summary import Summary, Verdict

ROW_LIMIT = 1_000_000
Record = Mapping[str, Any]
Marks = dict[int, list[Value | Toned]]
"""The cells to add to each row of a sheet, by the row's number."""


@dataclass(frozen=True)
class _Marked:
    source: SourceRows
    columns: Mapping[str, Marks]
    """By variable. A long table has one set of columns, under no name."""


def can_annotate(cases: Cases) -> bool:
    return 0 < sum(source.rows.size for source in cases.sources) <= ROW_LIMIT


def write_annotated(cases: Cases, results: pa.Table, summary: Summary, target: Path | IO[bytes]) -> None:
    if not can_annotate(cases):
        cause = f"Rows can be handed back as a workbook only from files that have up to {ROW_LIMIT:,} of them."
        raise Refusal(Fault(cause, "Download the results as CSV instead."))
    judged = _Judged(cases, results, summary, cases.tables.calendar.zone)
    by_sheet = defaultdict(list)
    for source in cases.sources:
        by_sheet[source.sheet].append(source)
    # Reports have a file each, often of one row, and are better read together.
    alike = defaultdict(list)
    for sheet, sources in by_sheet.items():
        marked = _marked(sources, judged)
        is_a_report = sheet.utc
        layout = (*sources[0].header.names, *marked.columns)
        alike[layout if is_a_report else sheet].append(marked)
    with Workbook(target) as book:
        for group in alike.values():
            first = group[0].source
            titles = list(first.titles)
            for variable in group[0].columns:
                titles += [f"code {variable}".strip(), f"verdict {variable}".strip()]
            book.table(first.sheet.name or PurePosixPath(first.sheet.file).stem, titles, _rows(group))
        book.notes("Notes", described(summary))


class _Judged:
    """The results, for looking up by the keys that a tester's row has."""

    def __init__(self, cases: Cases, results: pa.Table, summary: Summary, zone: tzinfo) -> None:
        self._label = cases.tables.label
        self._records: dict[str, list[Record]] = defaultdict(list)
        for record in records(results, summary, zone):
            self._records[record["variable"]].append(record)
        self.keys: dict[str, set[str]] = {}
        """Of the check's keys, those that each variable has."""
        for variable, own_records in self._records.items():
            self.keys[variable] = {key for key in summary.keys if any(record[key] for record in own_records)}
        self._indexes: dict[tuple[str, ...], dict[tuple[str, ...], list[Record]]] = {}

    def marks(self, source: SourceRows, variable: str) -> Marks:
        keys = sorted(self.keys.get(variable, set()).intersection(source.rows.keys))
        index = self._index(variable, keys)
        labels = []
        for key in keys:
            labels.append([self._label(key, member) for member in source.rows.keys[key].tolist()])
        # A row with its periods across the columns has its number once for each.
        by_row: dict[int, list[Record]] = defaultdict(list)
        for number, *members in zip(source.numbers.tolist(), *labels, strict=True):
            by_row[number] += index.get(tuple(members), ())
        return {number: _cells(results) for number, results in by_row.items() if results}

    def _index(self, variable: str, keys: Sequence[str]) -> dict[tuple[str, ...], list[Record]]:
        name = (variable, *keys)
        if name not in self._indexes:
            index = self._indexes[name] = defaultdict(list)
            for record in self._records.get(variable, ()):
                index[tuple(record[key] or "" for key in keys)].append(record)
        return self._indexes[name]


def _marked(sources: Sequence[SourceRows], judged: _Judged) -> _Marked:
    first = sources[0]
    if first.long:
        marks: Marks = {}
        for source in sources:
            for variable in source.results:
                marks |= judged.marks(source, variable)
        return _Marked(first, {"": marks})
    # A table of inputs alone is marked too, where its rows are the results' own.
    own = first.results or [variable for variable, keys in judged.keys.items() if keys and keys == set(first.rows.keys)]
    return _Marked(first, {variable: judged.marks(first, variable) for variable in own})


def _cells(results: Sequence[Record]) -> list[Value | Toned]:
    """A row that bears on several results conforms only if they all do."""
    failing = [result["verdict"] for result in results if result["verdict"] != Verdict.CONFORMS]
    verdict = failing[0] if failing else Verdict.CONFORMS.value
    code_value = results[0]["code"] if len(results) == 1 else None
    return [toned(code_value, verdict), toned(verdict, verdict)]


def _rows(group: Sequence[_Marked]) -> Iterator[Row]:
    for marked in group:
        for number, cells in marked.source.cells():
            row: list[Value | Toned] = [*cells]
            for marks in marked.columns.values():
                row += marks.get(number, (None, None))
            yield row
