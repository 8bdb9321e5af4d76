"""Inputs that are out of date: last period's parameter still in use.

For a price of 10, 12 and 15 in three months, the rivals read 10, 10, 10 and 10, 12, 12 (stuck since one change), and
10, 10, 12 (always one change behind).
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np

from calculations.analysis.rivals.altering import Alterable, Alteration, Evaluate
from calculations.binding.inputs import parameter_source
from calculations.binding.variables import Era
from calculations.code.calendar import PERIODS
from calculations.code.keys import FROM, SPAN
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.figures import figure
from calculations.engine.frames import Frame
from calculations.engine.index import distinct, paired
from calculations.engine.plan import ERA, Expression, Read
from calculations.engine.sources import Source
from calculations.engine.vector import Integers, Vector
from calculations.verdicts.judging import Judged

_MOST_ROWS = 1_000_000
_MOST_CHANGES = 24


def faults(judged: Judged, value: Alterable) -> Iterator[tuple[str, Alteration]]:
    sources = list(dict.fromkeys(node.source for node in value.nodes if isinstance(node, Read)))
    if value.is_result or {source.name for source in sources} != {value.name}:
        return
    if value.name in judged.outline.parameters:
        yield from _earlier_in_the_register(judged, value.name)
    histories = [_History(judged, source, key) for source in sources if (key := _time_of(judged, source))]
    if not histories:
        return
    first = histories[0]
    moments = distinct(first.when[first.changes]).tolist()
    if len(moments) <= _MOST_CHANGES:
        for moment in moments:
            when = "" if first.key == ERA else f" of {judged.tables.label(first.key, moment)}"
            stuck = {history.source: history.stuck_before(moment) for history in histories if history.key == first.key}
            yield f"still at the value from before its change{when}", partial(_from_rows, stuck)
    # A value that changes in every period is no parameter.
    if len(moments) > 1 and (len(moments) <= _MOST_CHANGES or first.key not in PERIODS):
        yield (
            "always one change behind",
            partial(_from_rows, {history.source: history.behind() for history in histories}),
        )


class _History:
    """A source's rows, series by series in order of time."""

    def __init__(self, judged: Judged, source: Source, key: str) -> None:
        self.source, self.key = source, key
        keys, frame = judged.code.binding.survey.keys, source.frame
        timeless = [own for own in frame.keys if own not in (*SPAN, ERA) and keys.kind(own) != "time"]
        series = frame.index(timeless).group
        moments = frame.index([key])
        # One number sorts several times as fast as two, and faster still where the rows are in order already.
        self.order = np.argsort(paired(moments.count, np.int64, series, moments.group), kind="stable")
        self.when, values = frame[key][self.order], source.values.take(self.order)
        self.places = np.arange(frame.size)
        self.starts = np.diff(series[self.order], prepend=-1) != 0
        self.changes = ~self.starts & ~vectors.same(values, values.take(np.maximum(self.places - 1, 0)))

    def stuck_before(self, moment: int) -> Integers:
        """For each row, the row that it would take its value from had nothing changed from this moment on."""
        return self._by_row(self._latest(self.starts | (self.when < moment)))

    def behind(self) -> Integers:
        """For each row, the last row of its series before the latest change."""
        began = self._latest(self.starts | self.changes)
        return self._by_row(began - self.changes[began])

    def _latest(self, marked: Integers) -> Integers:
        return np.maximum.accumulate(np.where(marked, self.places, 0))

    def _by_row(self, places: Integers) -> Integers:
        rows = np.empty_like(self.order)
        rows[self.order] = self.order[places]
        return rows


def _time_of(judged: Judged, source: Source) -> str | None:
    if not 1 < source.frame.size <= _MOST_ROWS:
        return None
    dating = (key for key in (FROM, ERA) if key in source.frame.keys)
    return judged.code.binding.survey.finest_time(source.keys) or next(dating, None)


def _from_rows(rows: Mapping[Source, Integers], evaluate: Evaluate, node: Expression, frame: Frame) -> Vector:
    if isinstance(node, Read) and node.source in rows:
        node = replace(node, source=replace(node.source, values=node.source.values.take(rows[node.source])))
    return evaluate(node, frame)


def _earlier_in_the_register(judged: Judged, symbol: str) -> Iterator[tuple[str, Alteration]]:
    latest = judged.outline.eras[-1]
    parameter = latest.text.parameters.get(symbol)
    if not parameter or parameter.key:
        return
    for dated in parameter.values:
        start = dated.start or date.min
        earlier = start < latest.start and dated != latest.value_of(symbol)
        if earlier and (source := parameter_source([Era(start, latest.text)], symbol)):
            yield f"still at its earlier value, {figure(source.values[0])}", partial(_fixed, source)


def _fixed(source: Source, _: Evaluate, __: Expression, frame: Frame) -> Vector:
    return Vector.filled(source.values[0], frame.size)
