"""Writes results to Parquet, laid out so that a page of them opens about as fast for millions of rows as for ten.

Beside the file of every row stands a small one of leading rows: for each combination of the facets, those that come
first and last in each order. The early pages of any choice of facets, in any order, are all in it. A filter on the keys
reads only the `tiles` that may match.

A run that was cut has a file of rows for each partition, numbered from 0 in each, and one of leading rows for them all.
"""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import astuple
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from calculations.verdicts.summary import Verdict
from semcompliance.oracles.results import columns, tiles
from semcompliance.oracles.results.columns import ATTENTION, ROW, VALUES, Rows
from semcompliance.oracles.results.tiles import Tile

LEADING = 250
MOST_FAILING_HELD = 50_000
"""Up to this many, all of a cut run's results that do not conform are leading rows, since they are what people read."""


def write(results: pa.Table, every: IO[bytes], leading: IO[bytes], partitions: int = 1) -> None:
    """`results` are those of a whole run, or of one of its `partitions`."""
    results = results.combine_chunks()
    laid = _write_tiles(results, every, partitions)
    groups = columns.grouped(results)
    chosen = _leading_rows(results, [rows for _, rows in groups], with_failing=partitions > 1)
    counts = [[*facets, len(rows)] for facets, rows in groups]
    _write_leading(_numbered(results, chosen), leading, groups=counts, tiles=list(map(astuple, laid)))


def join(of_partitions: Iterable[IO[bytes]], leading: IO[bytes]) -> None:
    """A row that leads the whole run also leads its own partition, so only their leading rows need be read."""
    counts: Counter[tuple[str, ...]] = Counter()
    laid: list[Any] = []
    sizes: list[int] = []
    candidates: list[pa.Table] = []
    for file in of_partitions:
        table = pq.ParquetFile(file).read()
        groups = {tuple(facets): count for *facets, count in json.loads(table.schema.metadata[b"groups"])}
        counts.update(groups)
        laid += json.loads(table.schema.metadata[b"tiles"])
        joined = pa.concat_tables([*candidates, columns.renumbered(table, sum(sizes))]).combine_chunks()
        chosen = _leading_rows(joined, [rows for _, rows in columns.grouped(joined)], with_failing=True)
        candidates = [joined.take(chosen)]
        sizes.append(sum(groups.values()))
    all_groups = [[*facets, count] for facets, count in counts.items()]
    _write_leading(candidates[0], leading, groups=all_groups, tiles=laid, sizes=sizes)


def _write_leading(rows: pa.Table, target: IO[bytes], **index: Any) -> None:
    pq.write_table(rows.replace_schema_metadata({name: json.dumps(value) for name, value in index.items()}), target)


def _write_tiles(results: pa.Table, target: IO[bytes], partitions: int) -> list[Tile]:
    order, laid = tiles.arranged(results, partitions), []
    texts = [name for name in results.column_names if name not in VALUES]
    options = {"use_dictionary": texts, "column_encoding": {ROW: "DELTA_BINARY_PACKED"}, "write_statistics": False}
    with pq.ParquetWriter(target, _numbered(results, order[:0]).schema, store_schema=False, **options) as writer:
        for start in range(0, len(order), tiles.SIZE):
            rows = _numbered(results, order[start : start + tiles.SIZE])
            writer.write_table(rows)
            laid.append(tiles.tile_of(rows))
    return laid


def _leading_rows(results: pa.Table, groups: list[Rows], *, with_failing: bool) -> Rows:
    chosen = np.zeros(len(results), bool)
    if with_failing:
        failing = ~columns.equal_to(results["verdict"], Verdict.CONFORMS)
        chosen |= failing & (np.count_nonzero(failing) <= MOST_FAILING_HELD)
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
    return columns.without_dictionaries(results.take(rows)).append_column(ROW, pa.array(rows))
