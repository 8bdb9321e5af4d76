"""A large run's rows, stored so that a filter by unit or by day reads only a small part of them.

Rows are put in spans of time, and within a span in order of their other keys. A tile is one row group of the file.
"""

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from semcompliance.oracles.results import columns
from semcompliance.oracles.results.columns import Rows

SIZE = 8_192
MOST_TEXTS = 64


@dataclass(frozen=True)
class Tile:
    times: tuple[float, float] | None
    """The first and last, in seconds."""
    texts: tuple[str, ...] | None
    """Every text in its keys, unless there are too many to be worth listing."""

    def may_hold(self, text: str, span: tuple[datetime, datetime] | None) -> bool:
        if span and self.times and (self.times[1] < span[0].timestamp() or self.times[0] >= span[1].timestamp()):
            return False
        # Arrow makes the real comparison, and may fold the case of other alphabets differently.
        if not text or self.texts is None or not (text.isascii() and self._all_texts.isascii()):
            return True
        return text.lower() in self._all_texts.lower()

    @cached_property
    def _all_texts(self) -> str:
        """As one, since a year has thousands of tiles to search."""
        return "\n".join(self.texts or ())


def arranged(results: pa.Table, partitions: int) -> Rows:
    """The rows' numbers, in the order in which to store them. A run's spans are shared among its partitions."""
    times, texts = columns.times_and_texts(results.schema)
    keys = [columns.coded(results[name])[0] for name in reversed(texts)]
    if times:
        moments = results[times[0]].cast(pa.int64()).fill_null(0).to_numpy()
        sample = moments[np.random.default_rng(0).integers(len(moments), size=10_000)]
        spans = math.isqrt(len(results) * partitions // SIZE) // partitions
        edges = np.quantile(sample, np.linspace(0, 1, spans + 1)[1:-1])
        keys.append(np.searchsorted(edges.astype(np.int64), moments))
    small = [key.astype(np.min_scalar_type(key.max())) for key in keys]
    return np.lexsort(small) if small else np.arange(len(results))


def tile_of(rows: pa.Table) -> Tile:
    _, keys = columns.times_and_texts(rows.schema)
    texts: set[str] = set()
    for key in keys:
        texts.update(text or "" for text in pc.unique(rows[key])[: MOST_TEXTS + 1].to_pylist())
    return Tile(times_of(rows), tuple(sorted(texts)) if len(texts) <= MOST_TEXTS else None)


def times_of(rows: pa.Table) -> tuple[float, float] | None:
    times, _ = columns.times_and_texts(rows.schema)
    span = pc.min_max(rows[times[0]]).as_py() if times else {}
    return (_seconds(span["min"]), _seconds(span["max"])) if span.get("min") else None


def _seconds(moment: datetime) -> float:
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
