"""The columns of `Outcome.results()`, as arrays to group and order by."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from calculations.verdicts.summary import Verdict

ROW = "row"
FACETS = ("variable", "paragraph", "verdict", "explained_by")
VALUES = ("code", "expected", "system", "difference")
TRACED = "traced"
"""Runs that were stored before results were traced have no such column."""
ATTENTION = "attention"
"""The usual order: results that do not conform, largest difference first, and then the rest."""

Floats = NDArray[np.float64]
Rows = NDArray[np.int64]


def keys_of(schema: pa.Schema) -> list[str]:
    return [name for name in schema.names if name not in (ROW, *FACETS, *VALUES, TRACED)]


def times_and_texts(schema: pa.Schema) -> tuple[list[str], list[str]]:
    """The keys of each kind."""
    times = [name for name in keys_of(schema) if pa.types.is_timestamp(schema.field(name).type)]
    return times, [name for name in keys_of(schema) if name not in times]


def floats(column: pa.ChunkedArray) -> Floats:
    """A blank is NaN, as an undefined value is."""
    return np.asarray(column.to_numpy(), dtype=np.float64)


def same_values(one: pa.Table, other: pa.Table, name: str) -> NDArray[np.bool_]:
    """Row by row, but for the last digits. A blank is the same as an undefined value.

    The Code's value may be shown from floats, whose error grows with the terms that were added, and a difference has
    that error however small it is itself. The tester's values are only read.
    """
    if name in ("code", "difference"):
        allowed = 1e-7 + 1e-12 * np.nan_to_num(np.abs(floats(one["code"])), nan=0.0, posinf=0.0)
    else:
        allowed = np.full(len(one), 1e-12)
    return np.isclose(floats(one[name]), floats(other[name]), rtol=1e-12, atol=allowed, equal_nan=True)


def coded(column: pa.ChunkedArray) -> tuple[NDArray[np.int32], pa.Array]:
    """Each row's place in a list of the column's distinct texts. A blank is the empty text."""
    encoded = column if pa.types.is_dictionary(column.type) else column.dictionary_encode()
    whole = encoded.combine_chunks()
    texts = pa.concat_arrays([whole.dictionary.cast(pa.string()).fill_null(""), pa.array([""])]).dictionary_encode()
    places = whole.indices.cast(pa.int32()).fill_null(len(whole.dictionary)).to_numpy()
    return texts.indices.to_numpy()[places], texts.dictionary


def equal_to(column: pa.ChunkedArray, *texts: str) -> NDArray[np.bool_]:
    codes, distinct = coded(column)
    return np.asarray(pc.is_in(distinct, pa.array(texts, pa.string())))[codes]


def grouped(table: pa.Table) -> list[tuple[tuple[str, ...], Rows]]:
    """The rows for each combination of the facets."""
    columns = [coded(table[name]) for name in FACETS]
    combined = np.zeros(len(table), np.int64)
    for codes, distinct in columns:
        combined = combined * len(distinct) + codes
    order = np.argsort(combined.astype(np.min_scalar_type(combined.max(initial=0))), kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(combined[order])) + 1) if len(order) else []
    return [(tuple(distinct[codes[rows[0]]].as_py() for codes, distinct in columns), rows) for rows in groups]


def needed_to_sort(by: str) -> tuple[str, ...]:
    return ("verdict", "difference") if by == ATTENTION else (by,)


def sort_values(table: pa.Table, by: str) -> Floats:
    """A number for each row that puts them in ascending order. NaN goes last in both directions."""
    return ranked(sort_key(table, by))


def sort_key(table: pa.Table, by: str) -> pa.ChunkedArray:
    """The one column that decides the order. Unlike ranks, those of several tables can be put end to end."""
    if by != ATTENTION:
        return table[by]
    size = np.nan_to_num(np.abs(floats(table["difference"])), nan=0.0)
    return pa.chunked_array([np.where(equal_to(table["verdict"], Verdict.CONFORMS), 1.0, -size)])


def ranked(column: pa.ChunkedArray) -> Floats:
    if pa.types.is_timestamp(column.type):
        return floats(column.cast(pa.int64()))
    if pa.types.is_floating(column.type):
        return floats(column)
    codes, distinct = coded(column)
    # Padding puts period 2 before period 10, and leaves other texts as they are.
    padded = pc.if_else(pc.utf8_is_digit(distinct), pc.utf8_lpad(distinct, 20, "0"), pc.utf8_lower(distinct))
    return np.asarray(pc.rank(padded, tiebreaker="dense"), dtype=np.float64)[codes]


def first(values: Floats, count: int, descending: bool = False, skipping: int = 0) -> Rows:
    """The places of the first `count` values in order, less the first `skipping` of them. It does not sort the rest.

    Ties keep the order given.
    """
    values = -values if descending else values.copy()
    values[np.isnan(values)] = np.inf
    chosen = _among_lowest(values, count)
    if skipping:
        chosen &= ~_among_lowest(values, skipping)
    places = np.flatnonzero(chosen)
    return places[np.argsort(values[places], kind="stable")]


def _among_lowest(values: Floats, count: int) -> NDArray[np.bool_]:
    if count >= len(values):
        return np.ones(len(values), bool)
    last = np.partition(values, count - 1)[count - 1]
    lowest: NDArray[np.bool_] = values < last
    lowest[np.flatnonzero(values == last)[: count - np.count_nonzero(lowest)]] = True
    return lowest


def renumbered(table: pa.Table, first_number: int) -> pa.Table:
    """A partition's rows, under their numbers in the whole run."""
    if not first_number:
        return table
    return table.set_column(table.column_names.index(ROW), ROW, pc.add(table[ROW], first_number))


def without_dictionaries(table: pa.Table) -> pa.Table:
    """A dictionary would carry along the texts of every row that was left out."""
    fields = [field.with_type(pa.string()) if pa.types.is_dictionary(field.type) else field for field in table.schema]
    return table.cast(pa.schema(fields))
