"""A table of results as the cells that people read."""

from collections.abc import Iterator
from datetime import UTC, datetime, tzinfo
from math import isnan
from typing import Any
from zoneinfo import ZoneInfo

import pyarrow as pa

from calculations.verdicts.summary import Summary

IRISH_TIME = ZoneInfo("Europe/Dublin")
VALUES = ("code", "expected", "system")
UNDEFINED = "undefined"
_BATCH = 2**14


def period_labels(starts: pa.Array, zone: tzinfo) -> list[str | None]:
    seconds = starts.cast(pa.timestamp("s", "UTC")).cast(pa.int64()).to_pylist()
    moments = (None if each is None else datetime.fromtimestamp(each, UTC).astimezone(zone) for each in seconds)
    return [moment.isoformat(timespec="minutes") if moment else None for moment in moments]


def flags_of(summary: Summary) -> set[str]:
    return {each.variable for each in summary.variables if each.flag}


def records(results: pa.Table, summary: Summary, zone: tzinfo) -> Iterator[dict[str, Any]]:
    """A row at a time: periods in local time with their offset, `undefined`, and yes or no for a flag."""
    flags = flags_of(summary)
    for batch in results.to_batches(_BATCH):
        columns = [_listed(column, zone) for column in batch.columns]
        for cells in zip(*columns, strict=True):
            yield as_read(dict(zip(batch.schema.names, cells, strict=True)), flags)


def as_read(record: dict[str, Any], flags: set[str]) -> dict[str, Any]:
    """Puts words in place of the record's values that are not numbers."""
    for name in (*VALUES, "difference"):
        if (value := record.get(name)) is not None and isnan(value):
            record[name] = UNDEFINED if name in VALUES else None
        elif value is not None and record["variable"] in flags:
            record[name] = ("yes" if value else "no") if name in VALUES else None
    return record


def _listed(column: pa.Array, zone: tzinfo) -> list[Any]:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    return period_labels(column, zone) if pa.types.is_timestamp(column.type) else column.to_pylist()
