"""Which of a run's results a reader wants, and in what order."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from calculations.verdicts.summary import Verdict
from semcompliance.oracles.results import columns
from semcompliance.oracles.results.columns import ATTENTION

Mask = NDArray[np.bool_]
FAILING_VERDICTS = tuple(verdict.value for verdict in Verdict if verdict != Verdict.CONFORMS)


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

    @property
    def is_by_key(self) -> bool:
        return bool(self.find or self.day)

    @property
    def span(self) -> tuple[datetime, datetime] | None:
        if not self.day:
            return None
        day, zone = self.day
        return datetime.combine(day, time(), zone), datetime.combine(day + timedelta(days=1), time(), zone)

    def matching(self, table: pa.Table) -> Mask:
        times, texts = columns.times_and_texts(table.schema)
        matching = np.ones(len(table), bool)
        for name, values in self.facets.items():
            matching &= columns.equal_to(table[name], *values)
        if self.find:
            holding = (_containing(table[name], self.find) for name in texts)
            matching &= np.logical_or.reduce([np.zeros(len(table), bool), *holding])
        if self.span and times:
            matching &= _within(table[times[0]], *self.span)
        return matching


def _containing(column: pa.ChunkedArray, text: str) -> Mask:
    codes, distinct = columns.coded(column)
    return np.asarray(pc.match_substring(distinct, text, ignore_case=True))[codes]


def _within(column: pa.ChunkedArray, start: datetime, end: datetime) -> Mask:
    begun, not_over = (
        pc.greater_equal(column, pa.scalar(start, column.type)),
        pc.less(column, pa.scalar(end, column.type)),
    )
    return np.asarray(pc.and_(begun, not_over).fill_null(False))
