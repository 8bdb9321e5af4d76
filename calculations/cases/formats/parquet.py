"""Parquet. Each column is turned to text, a float to its shortest decimal, and then read as a CSV file's would be."""

from collections.abc import Iterator
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow.parquet import ParquetFile

from calculations.cases import limits
from calculations.cases.arrays import to_texts
from calculations.cases.formats.sheet import ByteSource, Chunk, Columnar, DamagedRow, Row, Sheet, Wanted

_HEAD = 200
_BATCH = 2**16


def read(source: ByteSource) -> Sheet:
    try:
        with source.open() as stream:
            file = ParquetFile(stream)
            limits.enforce(file.metadata.num_rows, limits.ROWS, "rows", source.place)
            limits.enforce(len(file.schema_arrow), limits.COLUMNS, "columns", source.place)
            groups = (file.metadata.row_group(number) for number in range(file.num_row_groups))
            unpacked = sum(group.total_byte_size for group in groups)
            limits.enforce_size(unpacked, limits.UNZIPPED_BYTES, "Unpacked, the file", source.place)
            first = next(file.iter_batches(_HEAD), None)
            columns = []
            for column in first.columns if first else ():
                columns.append([cell or "" for cell in _text(column).to_pylist()])
    except pa.ArrowException as error:
        raise ValueError(error) from error
    head: list[Row] = [file.schema_arrow.names, *zip(*columns, strict=True)]
    rest = partial(_rest, source, len(head) - 1) if file.metadata.num_rows >= len(head) else None
    return Sheet(source.name, "", head, rest, first_row=0, decimal_point=True)


def _rest(source: ByteSource, skipped: int, wanted: Wanted) -> Iterator[Chunk]:
    done = 0
    with source.open() as stream:
        file = ParquetFile(stream)
        try:
            for batch in file.iter_batches(_BATCH):
                unread = batch.slice(min(max(skipped - done, 0), len(batch)))
                done += len(batch)
                if len(unread):
                    yield Chunk(partial(_columnar, unread, wanted), done / max(file.metadata.num_rows, done))
        except pa.ArrowException as error:
            raise ValueError(error) from error


def _columnar(batch: pa.RecordBatch, wanted: Wanted) -> Columnar:
    try:
        columns = {position: to_texts(_text(batch.column(position))) for position in wanted.columns}
        return Columnar(len(batch), columns)
    except pa.ArrowException:
        raise DamagedRow(0, "The file is damaged at or after this row.", "Save it again.") from None


def _text(column: pa.Array) -> pa.Array:
    if pa.types.is_nested(column.type) or isinstance(column.type, pa.BaseExtensionType):
        return pa.repeat("[…]", len(column))
    if pa.types.is_floating(column.type):
        # pandas keeps a blank as NaN.
        column = pc.if_else(pc.is_nan(column), None, column)
    if pa.types.is_timestamp(column.type):
        distinct = column.dictionary_encode()
        return distinct.dictionary.cast(pa.string()).take(distinct.indices)
    text = column.cast(pa.string())
    text.validate(full=True)
    return text
