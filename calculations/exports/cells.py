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
    def label(seconds: int) -> str:
        return datetime.fromtimestamp(seconds, UTC).astimezone(zone).isoformat(timespec="minutes")

    since_1970 = starts.cast(pa.timestamp("s", "UTC")).cast(pa.int64()).to_pylist()
    return [None if seconds is None else label(seconds) for seconds in since_1970]


def flags_of(summary: Summary) -> set[str]:
    return {result.variable for result in summary.variables if result.flag}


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
        value = record.get(name)
        if value is None:
            continue
        if isnan(value):
            word = UNDEFINED
        elif record["variable"] in flags:
            word = "yes" if value else "no"
        else:
            continue
        # Between words there is no difference to give.
        record[name] = word if name in VALUES else None
    return record


def _listed(column: pa.Array, zone: tzinfo) -> list[Any]:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    return period_labels(column, zone) if pa.types.is_timestamp(column.type) else column.to_pylist()
