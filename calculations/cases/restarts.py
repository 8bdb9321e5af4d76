"""Periods that are numbered afresh each day.

Period 3 of one day is not period 3 of the next, so each gets its own number.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from calculations.cases.axes import Scale
from calculations.cases.cells.coded import Coded
from calculations.cases.table import CaseTable, Form, Key
from calculations.code.calendar import NESTING
from calculations.engine.frames import Frame, matches, stack
from calculations.engine.index import distinct
from calculations.engine.tables import RESTART, Axis
from calculations.engine.vector import Integers


def renumber(tables: Sequence[CaseTable], scales: dict[str, Scale]) -> None:
    for inner in reversed(NESTING):
        scale = scales.get(inner)
        if not scale or scale.axis != Axis() or scale.values.min() < 0 or scale.values.max() >= RESTART:
            continue
        having = [table for table in tables if inner in table.keys and scales.keys() >= table.keys.keys()]
        for outer in NESTING[inner]:
            if any(_restarts(table, outer, scales) for table in having):
                _renumber(having, inner, outer, scales)
                break


def _restarts(table: CaseTable, outer: str, scales: Mapping[str, Scale]) -> bool:
    """Whether it takes the day, say, to tell some of the table's rows apart."""
    if outer not in table.keys:
        return False
    frame = Frame({key: _ranks(table, key, scales) for key in table.keys}, table.size)
    coarser = {outer, *NESTING.get(outer, ())}
    return frame.index(set(frame.keys) - coarser).count < frame.index(set(frame.keys) - coarser | {outer}).count


def _renumber(tables: Sequence[CaseTable], inner: str, outer: str, scales: dict[str, Scale]) -> None:
    both = [table for table in tables if outer in table.keys]
    pairs = stack([Frame({key: _ranks(table, key, scales) for key in (inner, outer)}, table.size) for table in both])
    pairs = pairs.distinct([inner, outer])
    numbers = scales[inner].values
    for table in tables:
        own = _ranks(table, inner, scales)
        if table in both:
            containers = _ranks(table, outer, scales)
        else:
            # A table by period alone holds for that period of every day.
            rows, paired = matches(Frame({inner: own}, table.size), pairs, [(inner, inner)])
            own, containers = own[rows], pairs[outer][paired]
            _keep_rows(table, rows)
        renumbered, codes = np.unique((containers + 1) * RESTART + numbers[own], return_inverse=True)
        table.keys[inner] = Key(Form.WHOLE, Coded(codes.astype(np.int32), renumbered.tolist()))
    members = distinct(np.concatenate([table.keys[inner].coded.values for table in tables]))
    scales[inner] = Scale(Axis(restarts=True), members)


def _ranks(table: CaseTable, key: str, scales: Mapping[str, Scale]) -> Integers:
    return scales[key].ranks(table.keys[key]).take(table.keys[key].coded.codes)


def _keep_rows(table: CaseTable, rows: Integers) -> None:
    table.numbers = table.numbers[rows]
    table.values = {meaning: values.take(rows) for meaning, values in table.values.items()}
    table.keys = {name: replace(key, coded=key.coded.take(rows)) for name, key in table.keys.items()}
