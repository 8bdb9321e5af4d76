"""What a chart shows: one variable's results, gathered into no more slots than can be told apart."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from django.utils import timezone

from calculations.faults import listed
from calculations.verdicts.summary import Summary, VariableSummary, Verdict
from semcompliance.oracles.results import columns
from semcompliance.oracles.results.columns import Floats, Rows

SLOTS = 60
CHARTS = 3


@dataclass(frozen=True)
class Slot:
    label: str
    code: float | None
    """Like `given`, a mean where the slot holds several results."""
    given: float | None
    above: float
    """The largest difference above the Code's value among results that do not conform, or zero."""
    below: float
    failing: int


@dataclass(frozen=True)
class Series:
    variable: str
    unit: str
    flag: bool
    compared: str
    """`System` or `Expected`."""
    checks: int
    axis: str
    slots: tuple[Slot, ...]


def series_of(parts: Iterable[pa.Table], summary: Summary) -> tuple[Series, ...]:
    """For the variables with the most results that do not conform. `parts` are all the results, in order."""
    ranked = sorted(summary.variables, key=lambda variable: (-_failing(variable), -variable.gross))
    charted = [variable for variable in ranked if _failing(variable)] or ranked[:1]
    gatherers = [_Gatherer(variable, summary.keys) for variable in charted[:CHARTS]]
    for part in parts:
        for gatherer in gatherers:
            gatherer.add(part)
    return tuple(gatherer.series() for gatherer in gatherers)


def _failing(variable: VariableSummary) -> int:
    return sum(count for verdict, count in variable.verdicts.items() if verdict != Verdict.CONFORMS)


class _Totals(NamedTuple):
    """Each has a number for each point along a chart: at first a result, then a period, and at last a slot."""

    code: Floats
    with_code: Floats
    given: Floats
    with_given: Floats
    failing: Floats
    above: Floats
    below: Floats

    def gathered(self, point_of: Rows, points: int) -> "_Totals":
        sums = (self.code, self.with_code, self.given, self.with_given, self.failing)
        above, below = np.zeros(points), np.zeros(points)
        failing = np.flatnonzero(self.failing)
        np.maximum.at(above, point_of[failing], self.above[failing])
        np.minimum.at(below, point_of[failing], self.below[failing])
        return _Totals._make([*(np.bincount(point_of, values, points) for values in sums), above, below])


class _Gatherer:
    """Keeps only a few numbers for each period of a part, so that a year's results are never held at once."""

    def __init__(self, variable: VariableSummary, keys: tuple[str, ...]) -> None:
        self._variable, self._keys = variable, keys
        self._compared = "system" if variable.has_system else "expected"
        self._checks, self._seen = sum(variable.verdicts.values()), 0
        self._time_key = ""
        self._few_rows: list[pa.Table] = []
        self._points: list[Rows] = []
        self._totals: list[_Totals] = []

    def add(self, part: pa.Table) -> None:
        of_variable = columns.equal_to(part["variable"], self._variable.variable)
        if not of_variable.any():
            return
        table = part if of_variable.all() else part.filter(of_variable)
        if not self._seen:
            self._time_key = self._key_along_time(table)
        if self._checks <= SLOTS:
            self._few_rows.append(table)
            along = self._seen + np.arange(len(table))
        elif self._time_key:
            along = table[self._time_key].cast(pa.timestamp("s", "UTC")).cast(pa.int64()).to_numpy()
        else:
            along = (self._seen + np.arange(len(table))) * SLOTS // self._checks
        points = np.unique(along)
        self._points.append(points)
        self._totals.append(self._totals_of(table).gathered(np.searchsorted(points, along), len(points)))
        self._seen += len(table)

    def series(self) -> Series:
        slot_of, labels, axis = self._slots(np.concatenate(self._points))
        totals = _Totals._make(map(np.concatenate, zip(*self._totals, strict=True))).gathered(slot_of, len(labels))
        code, given = _means(totals.code, totals.with_code), _means(totals.given, totals.with_given)
        failing = totals.failing.astype(int).tolist()
        slots = tuple(map(Slot, labels, code, given, totals.above.tolist(), totals.below.tolist(), failing))
        variable = self._variable
        return Series(
            variable.variable, variable.unit, variable.flag, self._compared.title(), self._checks, axis, slots
        )

    def _key_along_time(self, first_rows: pa.Table) -> str:
        for key in self._keys:
            column = first_rows[key]
            if pa.types.is_timestamp(column.type) and not column.null_count:
                # Any rows still to come are of a later partition, and so of other times.
                return key if len(first_rows) < self._checks or len(column.unique()) > 1 else ""
        return ""

    def _totals_of(self, table: pa.Table) -> _Totals:
        failing = ~columns.equal_to(table["verdict"], Verdict.CONFORMS)
        differences = np.nan_to_num(columns.floats(table["difference"]), nan=0.0, posinf=0.0, neginf=0.0)
        sums_and_counts = []
        for name in ("code", self._compared):
            values = columns.floats(table[name])
            known = np.isfinite(values)
            sums_and_counts += [np.where(known, values, 0), known]
        return _Totals._make([*sums_and_counts, failing, differences, differences])

    def _slots(self, points: Rows) -> tuple[Rows, list[str], str]:
        """Each point's slot, the slots' labels, and what lies along the axis."""
        if self._few_rows:
            return _one_each(pa.concat_tables(self._few_rows), self._keys)
        if not self._time_key:
            firsts = (-(-slot * self._checks // SLOTS) for slot in range(SLOTS))
            return points, [f"{number + 1:,}" for number in firsts], "Result number"
        times = np.unique(points)
        starts = np.array([share[0] for share in np.array_split(times, min(SLOTS, len(times)))])
        clock = np.diff(starts).min() < 23 * 3_600
        labels = [_time_label(datetime.fromtimestamp(start, UTC), clock) for start in starts.tolist()]
        return np.searchsorted(starts, points, side="right") - 1, labels, "Time (Irish)"


def _means(totals: Floats, counts: Floats) -> list[float | None]:
    pairs = zip(totals, counts, strict=True)
    return [float(total / count) if count and np.isfinite(total) else None for total, count in pairs]


def _one_each(table: pa.Table, keys: tuple[str, ...]) -> tuple[Rows, list[str], str]:
    varying = [key for key in keys if len(set(table[key].to_pylist())) > 1] or list(keys[:1])
    order = np.lexsort([np.arange(len(table)), *(columns.sort_values(table, key) for key in reversed(varying))])
    cells = [table[key].take(order).to_pylist() for key in varying]
    labels = [
        " ".join(_time_label(each, True) if isinstance(each, datetime) else each or "" for each in row)
        for row in zip(*cells, strict=True)
    ]
    axis = listed(varying).replace("_", " ").capitalize() or "Result"
    return np.argsort(order), labels or [str(each + 1) for each in order], axis


def _time_label(moment: datetime, clock: bool) -> str:
    local = timezone.localtime(moment)
    return f"{local.day} {local:%b %H:%M}" if clock else f"{local.day} {local:%b %Y}"
