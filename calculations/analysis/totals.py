"""Two columns of values for one variable, added up side by side. Totals are floats: they are for showing."""

from dataclasses import dataclass, replace
from datetime import date
from math import ceil

import numpy as np

from calculations.binding.survey import Survey
from calculations.code.calendar import PERIODS, day_of
from calculations.code.keys import CASE
from calculations.code.text import CodeText
from calculations.engine import times
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame
from calculations.engine.tables import UNKNOWN, Tables
from calculations.engine.vector import Gap, Integers, Vector
from calculations.faults import counted
from calculations.verdicts.claims import unit_of

MOST_UNITS = 30
MOST_TIMES = 62
_UNIT_KEYS = ("unit", "cmu", "site", "interconnector", "participant", CASE)
_TIME_KEYS = ("pricing_period", "period", "day", "billing_period", "month", "capacity_year")


@dataclass(frozen=True)
class Line:
    label: str
    results: int
    changed: int
    before: float | None
    after: float | None
    """Each over the results that have a value on both sides."""

    @property
    def difference(self) -> float | None:
        return None if self.before is None or self.after is None else self.after - self.before


@dataclass(frozen=True)
class Breakdown:
    key: str
    lines: tuple[Line, ...]

    @property
    def heading(self) -> str:
        return "CMU" if self.key == "cmu" else self.key.replace("_", " ")


@dataclass(frozen=True)
class Totals:
    variable: str
    name: str
    unit: str
    measure: str
    """`Total`; `Mean` for a price or a running total, which it makes no sense to add; `Count of yes` for a flag."""
    overall: Line
    by_unit: Breakdown | None
    over_time: Breakdown | None
    gained: int
    """Results with no value before, and one after."""
    lost: int
    incomplete: int

    @property
    def remarks(self) -> list[str]:
        """On the results that the figures leave out."""
        left_out = (
            (self.gained, "with no value before and one after"),
            (self.lost, "with a value before and none after"),
            (self.incomplete, "for which an input is missing"),
        )
        return [f"The figures leave out {counted(count, 'result')} {which}." for count, which in left_out if count]

    @property
    def places(self) -> int:
        if self.measure.startswith("Count"):
            return 0
        return 2 if "€" in self.unit else 3


def totals_of(
    variable: str, survey: Survey, frame: Frame, before: Vector, after: Vector, text: CodeText, running: bool
) -> Totals:
    term, unit = text.glossary.get(variable), unit_of(text, variable)
    measure = "Mean" if running or "/" in unit else "Total"
    if term and term.kind == "flag":
        measure = "Count of yes"
    sums = _Sums(survey.tables, _with_times(survey, frame), before, after, mean=measure == "Mean")
    return Totals(
        variable,
        term.name if term else "",
        unit,
        measure,
        sums.lines(np.zeros(frame.size, np.int64), ["All"])[0],
        sums.by_unit(),
        sums.over_time(),
        gained=int((before.has(Gap.UNDEFINED) & after.is_number).sum()),
        lost=int((before.is_number & after.has(Gap.UNDEFINED)).sum()),
        incomplete=int((~sums.complete).sum()),
    )


def _with_times(survey: Survey, frame: Frame) -> Frame:
    """With the longer times that the calendar puts each row in."""
    time = survey.finest_time(frame.keys)
    longer = [key for key in _TIME_KEYS if time and key not in frame.keys and survey.by_calendar(time, key)]
    return frame.with_keys(
        {key: times.containing(survey.tables.calendar, key, time or "", frame[time]) for key in longer}
    )


class _Sums:
    def __init__(self, tables: Tables, frame: Frame, before: Vector, after: Vector, mean: bool) -> None:
        self.tables, self.frame, self.mean = tables, frame, mean
        self.complete = ~before.has(Gap.MISSING) & ~after.has(Gap.MISSING)
        self.both = before.is_number & after.is_number
        self.changed = self.complete & ~vectors.same(before, after)
        self.values = [np.where(self.both, side.floats(), 0) for side in (before, after)]

    def lines(self, groups: Integers, labels: list[str]) -> tuple[Line, ...]:
        columns = (self.complete, self.changed, self.both, *self.values)
        results, changed, both, before, after = (np.bincount(groups, column, len(labels)) for column in columns)

        lines = []
        for group, label in enumerate(labels):
            line = Line(label, int(results[group]), int(changed[group]), None, None)
            if both[group]:
                divisor = both[group] if self.mean else 1
                line = replace(line, before=float(before[group] / divisor), after=float(after[group] / divisor))
            lines.append(line)
        return tuple(lines)

    def by_unit(self) -> Breakdown | None:
        """Those that move most, and the rest on one line."""
        key = next((key for key in _UNIT_KEYS if key in self.frame.keys), None)
        if key is None:
            return None
        groups, labels = self._grouped(key)
        lines = self.lines(groups, labels)
        order = sorted(range(len(lines)), key=lambda at: (-abs(lines[at].difference or 0), -lines[at].changed))
        kept = order if len(order) <= MOST_UNITS + 1 else order[:MOST_UNITS]
        line_of_group = np.full(len(lines), len(kept))
        line_of_group[kept] = np.arange(len(kept))
        shown = [labels[group] for group in kept]
        if len(kept) < len(order):
            shown.append(f"The other {len(order) - len(kept):,}")
        return Breakdown(key, self.lines(line_of_group[groups], shown))

    def over_time(self) -> Breakdown | None:
        """By the finest time that makes a short table. Numbered periods, which have no coarser time, go in runs."""
        keys = [key for key in _TIME_KEYS if key in self.frame.keys]
        if not keys:
            return None
        key = next((key for key in keys if self.frame.index([key]).count <= MOST_TIMES), keys[-1])
        groups, labels = self._grouped(key)
        run_length = ceil(len(labels) / MOST_TIMES) or 1
        runs = [labels[start : start + run_length] for start in range(0, len(labels), run_length)]
        run_labels = [run[0] if run[0] == run[-1] else f"{run[0]} to {run[-1]}" for run in runs]
        return Breakdown(key, self.lines(groups // run_length, run_labels))

    def _grouped(self, key: str) -> tuple[Integers, list[str]]:
        values, groups = np.unique(self.frame[key], return_inverse=True)
        return groups, [_label(self.tables, key, value) for value in values.tolist()]


def _label(tables: Tables, key: str, value: int) -> str:
    if value == UNKNOWN or not tables.is_dated(key) or key == "capacity_year":
        return tables.label(key, value)
    if key == "month":
        return f"{date.fromisoformat(f'{tables.label(key, value)}-01'):%B %Y}"
    moment = tables.calendar.local(value) if key in PERIODS else day_of(value)
    return f"{moment.day} {moment:%B %Y}" + (f", {moment:%H:%M}" if key in PERIODS else "")
