"""Results in Parquet, laid out so that a page of them opens as fast for millions of rows as for ten.

Beside the file of every row stands a small one of leading rows: for each combination of the facets, those that come
first and last in each order. The early pages of any choice of facets, in any order, are all in it.
"""

import json
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from semcompliance.oracles.results import columns
from semcompliance.oracles.results.columns import ATTENTION, FACETS, ROW, VALUES, Rows

LEADING = 250
ROW_GROUP = 16_384


@dataclass(frozen=True)
class Group:
    """The results that share a value of every facet."""

    variable: str
    paragraph: str
    verdict: str
    explained_by: str
    checks: int


@dataclass(frozen=True)
class Query:
    variable: str = ""
    paragraph: str = ""
    verdicts: tuple[str, ...] = ()
    explained_by: str = ""
    find: str = ""
    """Text that one of the keys contains."""
    day: tuple[date, tzinfo] | None = None
    sort: str = ATTENTION
    descending: bool = False

    @property
    def facets(self) -> dict[str, tuple[str, ...]]:
        single = {"variable": self.variable, "paragraph": self.paragraph, "explained_by": self.explained_by}
        chosen = {name: (value,) for name, value in single.items() if value}
        return {**chosen, "verdict": self.verdicts} if self.verdicts else dict(chosen)


@dataclass(frozen=True)
class Found:
    count: int
    rows: list[dict[str, Any]]
    """Each with its number among all the results, as `row`."""


def write(results: pa.Table, every: IO[bytes], leading: IO[bytes]) -> None:
    texts = [name for name in results.column_names if name not in VALUES]
    pq.write_table(
        results, every, row_group_size=ROW_GROUP, use_dictionary=texts, write_statistics=False, store_schema=False
    )
    groups = columns.grouped(results)
    chosen = _leading_rows(results, [rows for _, rows in groups])
    counts = json.dumps([[*facets, len(rows)] for facets, rows in groups])
    table = _plain(results.take(chosen)).append_column(ROW, pa.array(chosen))
    pq.write_table(table.replace_schema_metadata({"groups": counts}), leading)


def _leading_rows(results: pa.Table, groups: list[Rows]) -> Rows:
    chosen = np.zeros(len(results), bool)
    for rows in groups:
        chosen[rows[:LEADING]] = True
    large = [rows for rows in groups if len(rows) > LEADING]
    for by in (ATTENTION, *columns.keys_of(results.schema), *VALUES) if large else ():
        values = columns.sort_values(results, by)
        for rows in large:
            of_group = values[rows]
            chosen[rows[columns.first(of_group, LEADING)]] = True
            chosen[rows[columns.first(of_group, LEADING, descending=True)]] = True
    return np.flatnonzero(chosen)


def _plain(table: pa.Table) -> pa.Table:
    """Without dictionaries, which would carry the texts of every row that was left out."""
    fields = [each.with_type(pa.string()) if pa.types.is_dictionary(each.type) else each for each in table.schema]
    return table.cast(pa.schema(fields))


class Results:
    def __init__(self, every: Path, leading: Path) -> None:
        self._every = every
        self._leading = _read_leading(leading)
        self.groups = tuple(Group(*each) for each in json.loads(self._leading.schema.metadata[b"groups"]))
        self.keys = columns.keys_of(self._leading.schema)
        self.times = [name for name in self.keys if pa.types.is_timestamp(self._leading[name].type)]

    def __len__(self) -> int:
        return sum(group.checks for group in self.groups)

    def table(self, names: list[str] | None = None) -> pa.Table:
        return self._open().read(names)

    def page(self, query: Query, start: int, size: int) -> Found:
        stop = start + size
        whole = len(self._leading) == len(self)
        if whole or (stop <= LEADING and not query.find and not query.day):
            count, places = self._search(self._leading, query, start, stop)
            return Found(count if whole else self._count(query), self._leading.take(places).to_pylist())
        searched = [name for name in self.keys if (query.day and name in self.times) or query.find]
        names = dict.fromkeys([*query.facets, *searched, *columns.needed_to_sort(query.sort)])
        count, places = self._search(self.table(list(names)), query, start, stop)
        return Found(count, self.take(places))

    def _count(self, query: Query) -> int:
        chosen = query.facets.items()
        return sum(each.checks for each in self.groups if all(getattr(each, name) in some for name, some in chosen))

    def _search(self, table: pa.Table, query: Query, start: int, stop: int) -> tuple[int, Rows]:
        matching = self._matching(table, query)
        rows = np.flatnonzero(matching)
        if not len(rows):
            return 0, rows
        sortable = table.select(columns.needed_to_sort(query.sort))
        values = columns.sort_values(sortable if len(rows) == len(table) else sortable.filter(matching), query.sort)
        return len(rows), rows[columns.first(values, stop, query.descending)[start:]]

    def _matching(self, table: pa.Table, query: Query) -> NDArray[np.bool_]:
        matching = np.ones(len(table), bool)
        for name, texts in query.facets.items():
            matching &= columns.equal_to(table[name], *texts)
        if query.find:
            holding = (_containing(table[name], query.find) for name in self.keys if name not in self.times)
            matching &= np.logical_or.reduce([np.zeros(len(table), bool), *holding])
        if query.day and self.times:
            matching &= _on_day(table[self.times[0]], *query.day)
        return matching

    def take(self, rows: Rows) -> list[dict[str, Any]]:
        file, found = self._open(), {}
        for group in np.unique(rows // ROW_GROUP):
            inside = rows[rows // ROW_GROUP == group]
            taken = file.read_row_group(int(group), use_threads=False).take(inside % ROW_GROUP).to_pylist()
            found |= {int(number): {**row, ROW: int(number)} for number, row in zip(inside, taken, strict=True)}
        return [found[int(number)] for number in rows]

    def _open(self) -> pq.ParquetFile:
        texts = [*FACETS, *(name for name in self.keys if name not in self.times)]
        return pq.ParquetFile(self._every, metadata=_footer(self._every), read_dictionary=texts, memory_map=True)


def _containing(column: pa.ChunkedArray, text: str) -> NDArray[np.bool_]:
    codes, distinct = columns.coded(column)
    return np.asarray(pc.match_substring(distinct, text, ignore_case=True))[codes]


def _on_day(column: pa.ChunkedArray, day: date, zone: tzinfo) -> NDArray[np.bool_]:
    start, end = (datetime.combine(each, time(), zone) for each in (day, day + timedelta(days=1)))
    inside = pc.and_(
        pc.greater_equal(column, pa.scalar(start, column.type)), pc.less(column, pa.scalar(end, column.type))
    )
    return np.asarray(inside.fill_null(False))


# Files are named by their content, so what was read from a path holds for good.
@lru_cache(maxsize=32)
def _read_leading(path: Path) -> pa.Table:
    return pq.ParquetFile(path).read()


@lru_cache(maxsize=32)
def _footer(path: Path) -> pq.FileMetaData:
    return pq.read_metadata(path)
