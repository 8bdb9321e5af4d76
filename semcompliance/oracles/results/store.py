"""Reads the results that `layout` wrote, and no more of them than is asked for.

A part is one file of rows: all of a whole run's, or one partition's. Results are numbered through the parts in turn.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import accumulate, islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from calculations.verdicts.summary import Verdict
from semcompliance.oracles.results import columns, tiles
from semcompliance.oracles.results.columns import ATTENTION, FACETS, ROW, Rows
from semcompliance.oracles.results.layout import LEADING
from semcompliance.oracles.results.query import Query
from semcompliance.oracles.results.tiles import Tile

MOST_TILES_AT_ONCE = 600
"""About five million rows. To search more would keep a web process busy for seconds."""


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


class _Index:
    """The file of leading rows, with what it says of the rest."""

    def __init__(self, path: Path) -> None:
        schema = pq.read_schema(path)
        self._metadata = schema.metadata
        _, texts = columns.times_and_texts(schema)
        self.leading = pq.ParquetFile(path, read_dictionary=[*FACETS, *texts]).read().replace_schema_metadata()
        self.groups = tuple(Group(*fields) for fields in json.loads(self._metadata[b"groups"]))
        total = sum(group.checks for group in self.groups)
        self.sizes: list[int] = json.loads(self._metadata[b"sizes"]) if b"sizes" in self._metadata else [total]

    @cached_property
    def tiles(self) -> list[list[Tile]]:
        """Of each part."""
        laid = (Tile(*fields) for fields in json.loads(self._metadata[b"tiles"]))
        return [list(islice(laid, -(-size // tiles.SIZE))) for size in self.sizes]


class Results:
    def __init__(self, parts: Sequence[Callable[[], Path]], leading: Path) -> None:
        """A part's path is asked for only when it is read, as it may have to be fetched from shared storage."""
        self._paths = parts
        self._index = _read_index(leading)
        self._leading = self._index.leading
        self._firsts = [0, *accumulate(self._index.sizes)]
        self.parts = range(len(parts))
        self.groups = self._index.groups
        self.schema = self._leading.schema
        self.keys = columns.keys_of(self.schema)
        self.times, self.texts = columns.times_and_texts(self.schema)

    def __len__(self) -> int:
        return self._firsts[-1]

    def part(self, part: int, names: Sequence[str] | None = None) -> pa.Table:
        """In the results' own order, with each one's number as `row`."""
        table = self._open(part).read(names and [*names, ROW])
        return columns.renumbered(table.take(_inverse(table[ROW].to_numpy())), self._firsts[part])

    def parts_by_likelihood(self, times: tuple[float, float] | None) -> list[int]:
        """Every part, but first those that have results from this first time to this last, in seconds."""

        def is_elsewhere(part: int) -> bool:
            spans = (tile.times for tile in self._index.tiles[part] if tile.times)
            return not any(times and first <= times[1] and times[0] <= last for first, last in spans)

        return sorted(self.parts, key=is_elsewhere)

    def table(self) -> pa.Table:
        """All at once, where row n is result n. A year's would take several gigabytes."""
        return pa.concat_tables(map(self.part, self.parts)).drop_columns(ROW)

    def matching(self, query: Query) -> Iterator[pa.Table]:
        """The rows that the query's filters let by, in the results' own order, at most a part at a time.

        There is always a table, though it may be empty. Each row has its number as `row`.
        """
        wanted = {} if self._holds_all(query) else self._tiles_for(query)
        if not wanted:
            yield self._leading.filter(query.matching(self._leading))
        for part, its_tiles in wanted.items():
            table = self._read(part, its_tiles)
            yield table.filter(query.matching(table)).sort_by(ROW)

    def is_slow(self, query: Query, start: int, size: int) -> bool:
        """Whether this page is found only by a search that is too long for a request."""
        if len(self) <= MOST_TILES_AT_ONCE * tiles.SIZE or self._leads(query, start + size):
            return False
        return sum(map(len, self._tiles_for(query).values())) > MOST_TILES_AT_ONCE

    def page(self, query: Query, start: int, size: int) -> Found:
        stop = start + size
        if self._leads(query, stop):
            count, places = _search(self._leading, query, start, stop)
            return Found(count if query.is_by_key else self._count(query), self._leading.take(places).to_pylist())
        wanted = self._tiles_for(query)
        if not wanted:
            return Found(0, [])
        if sum(map(len, wanted.values())) > 2 * size:
            return self._search_then_fetch(wanted, query, start, stop)
        table = pa.concat_tables(self._read(part, its_tiles) for part, its_tiles in wanted.items())
        count, places = _search(table, query, start, stop)
        return Found(count, table.take(places).to_pylist())

    def take(self, numbers: Rows) -> list[dict[str, Any]]:
        is_leading = np.isin(self._leading[ROW].to_numpy(), numbers)
        by_number = {row[ROW]: row for row in self._leading.filter(is_leading).to_pylist()}
        others = np.setdiff1d(numbers, list(by_number)).astype(np.int64)
        for part, within in self._by_part(others):
            places = _inverse(self._open(part).read([ROW])[ROW].to_numpy())
            by_number |= {row[ROW]: row for row in self._at(part, places[within])}
        return [by_number[number] for number in numbers.tolist()]

    def _count(self, query: Query) -> int:
        """Of the results that have the query's facets, whatever their keys."""
        count = 0
        for group in self.groups:
            if all(getattr(group, facet) in values for facet, values in query.facets.items()):
                count += group.checks
        return count

    def _holds_all(self, query: Query) -> bool:
        """Whether every result with the query's facets is a leading row."""
        return self._count(query) == np.count_nonzero(replace(query, find="", day=None).matching(self._leading))

    def _leads(self, query: Query, stop: int) -> bool:
        """Whether the query's first `stop` results are all leading rows."""
        if query.is_by_key:
            return self._holds_all(query)
        if stop <= LEADING or self._holds_all(query):
            return True
        if query.sort != ATTENTION or query.descending:
            return False
        failing = replace(query, verdicts=tuple(set(query.verdicts or Verdict) - {Verdict.CONFORMS}))
        return bool(failing.verdicts) and stop <= self._count(failing) + LEADING and self._holds_all(failing)

    def _tiles_for(self, query: Query) -> dict[int, list[int]]:
        """By part, leaving out a part with none."""
        wanted, span = {}, query.span
        for part, laid in enumerate(self._index.tiles):
            if its_tiles := [number for number, tile in enumerate(laid) if tile.may_hold(query.find, span)]:
                wanted[part] = its_tiles
        return wanted

    def _search_then_fetch(self, wanted: dict[int, list[int]], query: Query, start: int, stop: int) -> Found:
        """With many tiles, it is quicker to search a few columns and then go back for the page's rows."""
        searched = [*(self.texts if query.find else ()), *(self.times if query.day else ())]
        names = list(dict.fromkeys([*query.facets, *searched, *columns.needed_to_sort(query.sort), ROW]))
        count, sort_keys, stored_at = 0, [], []
        for part, its_tiles in wanted.items():
            table = self._read(part, its_tiles, names)
            rows = _in_their_own_order(table, query)
            count += len(rows)
            sort_key = columns.sort_key(table.select(columns.needed_to_sort(query.sort)).take(rows), query.sort)
            if len(rows) > stop and len(wanted) > 1:
                in_reach = np.sort(columns.first(columns.ranked(sort_key), stop, query.descending))
                rows, sort_key = rows[in_reach], sort_key.take(in_reach)
            sort_keys += sort_key.chunks
            places = np.array(its_tiles)[rows // tiles.SIZE] * tiles.SIZE + rows % tiles.SIZE
            stored_at.append((self._firsts[part] + places).astype(np.min_scalar_type(len(self))))
        if start >= count:
            return Found(count, [])
        values = columns.ranked(pa.chunked_array(sort_keys))
        del sort_keys
        chosen = np.concatenate(stored_at)[columns.first(values, stop, query.descending, start)].astype(np.int64)
        by_place: dict[int, dict[str, Any]] = {}
        for part, places in self._by_part(chosen):
            by_place |= dict(zip((self._firsts[part] + places).tolist(), self._at(part, places), strict=True))
        return Found(count, [by_place[place] for place in chosen.tolist()])

    def _by_part(self, positions: Rows) -> Iterator[tuple[int, Rows]]:
        """Positions among all the results, as positions within each part that has any."""
        parts = np.searchsorted(self._firsts, positions, side="right") - 1
        for part in np.unique(parts).tolist():
            yield part, positions[parts == part] - self._firsts[part]

    def _at(self, part: int, places: Rows) -> list[dict[str, Any]]:
        """By where they are in the part's file."""
        by_place: dict[int, dict[str, Any]] = {}
        for tile in np.unique(places // tiles.SIZE).tolist():
            inside = places[places // tiles.SIZE == tile]
            rows = self._read(part, [tile]).take(inside % tiles.SIZE).to_pylist()
            by_place |= dict(zip(inside.tolist(), rows, strict=True))
        return [by_place[place] for place in places.tolist()]

    def _read(self, part: int, its_tiles: list[int], names: list[str] | None = None) -> pa.Table:
        table = self._open(part).read_row_groups(its_tiles, names, use_threads=len(its_tiles) > 1)
        return columns.renumbered(table, self._firsts[part])

    def _open(self, part: int) -> pq.ParquetFile:
        path, texts = self._paths[part](), [*FACETS, *self.texts]
        return pq.ParquetFile(path, metadata=_footer(path), read_dictionary=texts, memory_map=True)


def _in_their_own_order(table: pa.Table, query: Query) -> Rows:
    """The places of the rows that match."""
    rows = np.flatnonzero(query.matching(table))
    return rows[np.argsort(table[ROW].to_numpy()[rows], kind="stable")]


def _search(table: pa.Table, query: Query, start: int, stop: int) -> tuple[int, Rows]:
    """How many rows match, and the places of those on the page. Ties keep the results' own order."""
    rows = _in_their_own_order(table, query)
    if not len(rows):
        return 0, rows
    values = columns.sort_values(table.select(columns.needed_to_sort(query.sort)).take(rows), query.sort)
    return len(rows), rows[columns.first(values, stop, query.descending, start)]


def _inverse(order: Rows) -> Rows:
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return places


# Files are named by their content, so what was read from a path holds for good.
_read_index = lru_cache(maxsize=32)(_Index)


@lru_cache(maxsize=128)
def _footer(path: Path) -> pq.FileMetaData:
    return pq.read_metadata(path)
