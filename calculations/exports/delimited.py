"""Results as CSV that a spreadsheet opens safely."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import tzinfo
from functools import partial
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from calculations.exports.cells import UNDEFINED, VALUES, flags_of, period_labels, records
from calculations.verdicts.summary import Summary

_FORMULA = r"^[ \t\r\n]*[-=+@＝＋－＠]|^[\t\r]"
_NUMBER = r"^[-+]?[0-9]+(\.[0-9]+)?$"
_FEW = 5000
"""Up to this many rows, Python is done before Arrow's conversions have loaded pandas."""
_BATCH = 2**17


def inert(text: str) -> str:
    """With an apostrophe before text that a spreadsheet would run as a formula. A negative number needs none."""
    return f"'{text}" if re.match(_FORMULA, text) and not re.fullmatch(_NUMBER, text) else text


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """Any rows as UTF-8, with the mark that Excel needs to read it so."""
    lines = io.StringIO()
    csv.writer(lines).writerows(map(_field, row) for row in rows)
    return codecs.BOM_UTF8 + lines.getvalue().encode()


def write_csv(results: pa.Table, summary: Summary, stream: IO[bytes], zone: tzinfo) -> None:
    stream.write(csv_bytes([results.column_names]))
    append_csv(results, summary, stream, zone)


def append_csv(results: pa.Table, summary: Summary, stream: IO[bytes], zone: tzinfo) -> None:
    """More rows under the same header, for results that are too many to hold at once."""
    if results.num_rows <= _FEW:
        rows = [list(record.values()) for record in records(results, summary, zone)]
        stream.write(csv_bytes(rows).removeprefix(codecs.BOM_UTF8))
        return
    table = pa.table([_labelled(column, zone) for column in results.columns], results.column_names)
    batches = table.to_batches(_BATCH)
    with ThreadPoolExecutor(2) as pool:
        # A few at a time, or the threads would run ahead of the stream and hold the whole file.
        for start in range(0, len(batches), 4):
            for lines in pool.map(partial(_lines, sorted(flags_of(summary))), batches[start : start + 4]):
                stream.write(lines)


def _field(cell: object) -> object:
    if isinstance(cell, float):
        return repr(cell + 0.0).removesuffix(".0")  # Adding zero turns -0 into 0.
    return inert(cell) if isinstance(cell, str) else cell


def _labelled(column: pa.ChunkedArray, zone: tzinfo) -> pa.ChunkedArray | pa.Array:
    """Text and times as a dictionary of finished fields, so that each distinct one is worked on once."""
    if pa.types.is_floating(column.type):
        return column
    coded = (column if pa.types.is_dictionary(column.type) else column.dictionary_encode()).combine_chunks()
    distinct = coded.dictionary
    if pa.types.is_timestamp(distinct.type):
        distinct = pa.array(period_labels(distinct, zone), pa.string())
    return pa.DictionaryArray.from_arrays(coded.indices, _quoted(distinct.cast(pa.string())))


def _quoted(text: pa.Array) -> pa.Array:
    """What `inert` and the csv module do to one field, for a column of them."""
    risky = pc.and_not(pc.match_substring_regex(text, _FORMULA), pc.match_substring_regex(text, _NUMBER))
    text = pc.if_else(risky, pc.binary_join_element_wise("'", text, ""), text)
    enclosed = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(text, r'[",\r\n]'), enclosed, text)


def _lines(flags: Sequence[str], batch: pa.RecordBatch) -> memoryview:
    is_flag = pc.is_in(batch["variable"].dictionary_decode(), pa.array(flags, pa.string())) if flags else None
    fields = []
    for name, column in zip(batch.schema.names, batch.columns, strict=True):
        is_numeric = pa.types.is_floating(column.type)
        fields.append(_numbers(column, name in VALUES, is_flag) if is_numeric else column.dictionary_decode())
    fields[-1] = pc.binary_join_element_wise(fields[-1], "\r\n", "", null_handling="replace")
    lines = pc.binary_join_element_wise(*fields, ",", null_handling="replace")
    # Arrow keeps a column's strings end to end, which is already the file's text.
    _, offsets, characters = lines.buffers()
    length = np.frombuffer(offsets, np.int32)[len(lines)]
    return memoryview(characters)[:length]


def _numbers(column: pa.Array, is_value: bool, is_flag: pa.Array | None) -> pa.Array:
    """As `cells.as_read` has them. A difference is not `is_value`, and is left empty where a value would be a word."""
    text = pc.add(column, 0.0).cast(pa.string())
    if is_flag is not None:
        text = pc.if_else(is_flag, pc.if_else(pc.equal(column, 0), "no", "yes") if is_value else None, text)
    undefined = pc.is_nan(column)
    return pc.if_else(undefined, UNDEFINED if is_value else None, text) if undefined.true_count else text
