"""What a chart shows: one variable's results, gathered into no more slots than can be told apart."""

from dataclasses import dataclass
from datetime import UTC, datetime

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


def series_of(results: pa.Table, summary: Summary) -> tuple[Series, ...]:
    """For the variables with the most results that do not conform."""
    ranked = sorted(summary.variables, key=lambda each: (-_failing(each), -each.gross))
    charted = [each for each in ranked if _failing(each)] or ranked[:1]
    return tuple(_series(results, each, summary.keys) for each in charted[:CHARTS])


def _failing(variable: VariableSummary) -> int:
    return sum(count for verdict, count in variable.verdicts.items() if verdict != Verdict.CONFORMS)


def _series(results: pa.Table, variable: VariableSummary, keys: tuple[str, ...]) -> Series:
    of_variable = columns.equal_to(results["variable"], variable.variable)
    table = results if of_variable.all() else results.filter(of_variable)
    slot_of, labels, axis = _slots(table, keys)
    failing = ~columns.equal_to(table["verdict"], Verdict.CONFORMS)
    differences = np.nan_to_num(columns.floats(table["difference"])[failing], nan=0.0, posinf=0.0, neginf=0.0)
    above, below = np.zeros(len(labels)), np.zeros(len(labels))
    np.maximum.at(above, slot_of[failing], differences)
    np.minimum.at(below, slot_of[failing], differences)
    compared = "system" if variable.has_system else "expected"
    code, given = (_means(columns.floats(table[name]), slot_of, len(labels)) for name in ("code", compared))
    counts = np.bincount(slot_of[failing], minlength=len(labels))
    slots = map(Slot, labels, code, given, above.tolist(), below.tolist(), counts.tolist())
    return Series(variable.variable, variable.unit, variable.flag, compared.title(), len(table), axis, tuple(slots))


def _means(values: Floats, slot_of: Rows, slots: int) -> list[float | None]:
    known = np.isfinite(values)
    totals = np.bincount(slot_of, np.where(known, values, 0), slots)
    counts = np.bincount(slot_of, known, slots)
    return [
        float(each / count) if count and np.isfinite(each) else None for each, count in zip(totals, counts, strict=True)
    ]


def _slots(table: pa.Table, keys: tuple[str, ...]) -> tuple[Rows, list[str], str]:
    """Each row's slot, the slots' labels, and what lies along the axis."""
    if len(table) <= SLOTS:
        return _one_each(table, keys)
    timed = next((key for key in keys if pa.types.is_timestamp(table[key].type) and not table[key].null_count), "")
    if timed:
        seconds = table[timed].cast(pa.timestamp("s", "UTC")).cast(pa.int64()).to_numpy()
        if (times := np.unique(seconds)).size > 1:
            starts = np.array([part[0] for part in np.array_split(times, min(SLOTS, len(times)))])
            clock = np.diff(starts).min() < 23 * 3_600
            labels = [_time_label(datetime.fromtimestamp(each, UTC), clock) for each in starts.tolist()]
            return np.searchsorted(starts, seconds, side="right") - 1, labels, "Time (Irish)"
    slot_of = np.arange(len(table)) * SLOTS // len(table)
    return slot_of, [f"{each + 1:,}" for each in np.searchsorted(slot_of, np.arange(SLOTS))], "Result number"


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
