"""Results in Parquet, laid out so that a page of them opens about as fast for millions of rows as for ten.

Beside the file of every row stands a small one of leading rows: for each combination of the facets, those that come
first and last in each order. The early pages of any choice of facets, in any order, are all in it. A filter on the keys
reads only the `tiles` that may match.
"""

import json
from dataclasses import astuple, dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from semcompliance.oracles.results import columns, tiles
from semcompliance.oracles.results.columns import ATTENTION, FACETS, ROW, VALUES, Rows
from semcompliance.oracles.results.query import Query
from semcompliance.oracles.results.tiles import Tile

LEADING = 250


@dataclass(frozen=True)
class Group:
    """The results that share a value of every facet."""

    variable: str
    paragraph: str
    verdict: str
    explained_by: str
    checks: int


@dataclass(frozen=True)
class Found:
    count: int
    rows: list[dict[str, Any]]
    """Each with its number among all the results, as `row`."""


def write(results: pa.Table, every: IO[bytes], leading: IO[bytes]) -> None:
    results = results.combine_chunks()
    laid = _write_tiles(results, every)
    groups = columns.grouped(results)
    chosen = _leading_rows(results, [rows for _, rows in groups])
    index = {"groups": [[*facets, len(rows)] for facets, rows in groups], "tiles": list(map(astuple, laid))}
    table = _numbered(results, chosen).replace_schema_metadata({name: json.dumps(each) for name, each in index.items()})
    pq.write_table(table, leading)


def _write_tiles(results: pa.Table, target: IO[bytes]) -> list[Tile]:
    order, laid = tiles.arranged(results), []
    texts = [name for name in results.column_names if name not in VALUES]
    options = {"use_dictionary": texts, "column_encoding": {ROW: "DELTA_BINARY_PACKED"}, "write_statistics": False}
    with pq.ParquetWriter(target, _numbered(results, order[:0]).schema, store_schema=False, **options) as writer:
        for start in range(0, len(order), tiles.SIZE):
            rows = _numbered(results, order[start : start + tiles.SIZE])
            writer.write_table(rows)
            laid.append(tiles.tile_of(rows))
    return laid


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


def _numbered(results: pa.Table, rows: Rows) -> pa.Table:
    """Those rows without dictionaries, which would carry the texts of every row that was left out."""
    fields = [each.with_type(pa.string()) if pa.types.is_dictionary(each.type) else each for each in results.schema]
    return results.take(rows).cast(pa.schema(fields)).append_column(ROW, pa.array(rows))


class Results:
    def __init__(self, every: Path, leading: Path) -> None:
        self._every = every
        self._leading = _read_leading(leading)
        self.groups = tuple(Group(*each) for each in json.loads(self._leading.schema.metadata[b"groups"]))
        self.keys = columns.keys_of(self._leading.schema)
        self.times, self.texts = columns.times_and_texts(self._leading.schema)

    def __len__(self) -> int:
        return sum(group.checks for group in self.groups)

    def table(self, names: list[str] | None = None) -> pa.Table:
        """Row n is result n."""
        table = self._open().read(names and [*names, ROW])
        return table.drop_columns(ROW).take(_inverse(table[ROW].to_numpy()))

    def matching(self, query: Query) -> pa.Table:
        """Every row that the query's filters let by, in the results' own order."""
        table = self._open().read_row_groups(self._tiles_for(query))
        return table.filter(query.matching(table)).sort_by(ROW).drop_columns(ROW)

    def page(self, query: Query, start: int, size: int) -> Found:
        stop, by_key = start + size, bool(query.find or query.day)
        held = self._count(query) == np.count_nonzero(replace(query, find="", day=None).matching(self._leading))
        if held or (stop <= LEADING and not by_key):
            count, places = _search(self._leading, query, start, stop)
            return Found(count if held else self._count(query), self._leading.take(places).to_pylist())
        wanted = self._tiles_for(query)
        if len(wanted) <= 2 * size:
            table = self._open().read_row_groups(wanted)
            count, places = _search(table, query, start, stop) if wanted else (0, np.zeros(0, np.int64))
            return Found(count, table.take(places).to_pylist())
        # With so many tiles, it is quicker to search a few columns and then go back for the page's rows.
        searched = [*(self.texts if query.find else ()), *(self.times if query.day else ())]
        names = dict.fromkeys([*query.facets, *searched, *columns.needed_to_sort(query.sort), ROW])
        count, places = _search(self._open().read_row_groups(wanted, list(names)), query, start, stop)
        return Found(count, self._at(np.array(wanted)[places // tiles.SIZE] * tiles.SIZE + places % tiles.SIZE))

    def take(self, numbers: Rows) -> list[dict[str, Any]]:
        return self._at(self._places[numbers]) if len(numbers) else []

    def _count(self, query: Query) -> int:
        chosen = query.facets.items()
        return sum(each.checks for each in self.groups if all(getattr(each, name) in some for name, some in chosen))

    def _tiles_for(self, query: Query) -> list[int]:
        laid, span = json.loads(self._leading.schema.metadata[b"tiles"]), query.span
        return [number for number, each in enumerate(laid) if Tile(*each).may_hold(query.find, span)]

    @cached_property
    def _places(self) -> Rows:
        """Where in the file each result is."""
        return _inverse(self._open().read([ROW])[ROW].to_numpy())

    def _at(self, places: Rows) -> list[dict[str, Any]]:
        file = self._open()
        found: dict[int, dict[str, Any]] = {}
        for tile in np.unique(places // tiles.SIZE):
            inside = places[places // tiles.SIZE == tile]
            rows = file.read_row_group(int(tile), use_threads=False).take(inside % tiles.SIZE).to_pylist()
            found |= dict(zip(inside.tolist(), rows, strict=True))
        return [found[place] for place in places.tolist()]

    def _open(self) -> pq.ParquetFile:
        texts = [*FACETS, *self.texts]
        return pq.ParquetFile(self._every, metadata=_footer(self._every), read_dictionary=texts, memory_map=True)


def _search(table: pa.Table, query: Query, start: int, stop: int) -> tuple[int, Rows]:
    """How many rows match, and the places of those on the page. Ties keep the results' own order."""
    rows = np.flatnonzero(query.matching(table))
    if not len(rows):
        return 0, rows
    rows = rows[np.argsort(table[ROW].to_numpy()[rows], kind="stable")]
    values = columns.sort_values(table.select(columns.needed_to_sort(query.sort)).take(rows), query.sort)
    return len(rows), rows[columns.first(values, stop, query.descending)[start:]]


def _inverse(order: Rows) -> Rows:
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return places


# Files are named by their content, so what was read from a path holds for good.
@lru_cache(maxsize=32)
def _read_leading(path: Path) -> pa.Table:
    return pq.ParquetFile(path).read()


@lru_cache(maxsize=32)
def _footer(path: Path) -> pq.FileMetaData:
    return pq.read_metadata(path)
