"""Puts the rows of a ranking in order."""

from dataclasses import dataclass

import numpy as np

from calculations.engine.frames import Frame
from calculations.engine.locating import Calculator
from calculations.engine.plan import Ranking
from calculations.engine.tables import UNKNOWN
from calculations.engine.vector import Integers, Vector


@dataclass(frozen=True)
class Ranked:
    table: Frame
    """In order."""
    order: Integers
    """Each of its rows' row before it was ranked."""
    ties: int
    """How many rows were placed by their keys alone."""


def rank(calculator: Calculator, ranking: Ranking) -> Ranked:
    """Where one row of a group has no value to rank by, no row of that group has a known place."""
    rows = ranking.rows
    groups = rows.index(ranking.groups)
    doubtful = np.zeros(groups.count, bool)
    columns = [groups.group]
    for expression, decreasing in ranking.orders:
        values = calculator.value(expression, rows)
        doubtful[groups.group[~values.is_number]] = True
        columns.append(-_ordinals(values) if decreasing else _ordinals(values))
    order, tied = _in_order(columns, [rows[key] for key in ranking.ranked])
    starts = np.cumsum(groups.sizes) - groups.sizes
    keys = {ranking.position: (np.arange(1, rows.size + 1) - np.repeat(starts, groups.sizes)).astype(np.int32)}
    rows = rows.take(order)
    if doubtful.any():
        keys |= {key: np.where(doubtful[groups.group[order]], UNKNOWN, rows[key]) for key in ranking.ranked}
    return Ranked(rows.with_keys(keys), order, tied)


def _in_order(deciding: list[Integers], tie_breakers: list[Integers]) -> tuple[Integers, int]:
    """One sort of the columns packed into a number, where they fit in one, is five times as fast as `lexsort`."""
    columns = [*deciding, *tie_breakers]
    if not len(columns[0]):
        return np.zeros(0, int), 0
    packed, room = np.zeros(len(columns[0]), np.int64), 2**62
    for column in columns:
        width = int(column.max()) - int(column.min()) + 1
        if not (room := room // width):
            break
        packed = packed * width + (column - column.min())
    order = np.argsort(packed) if room else np.lexsort(columns[::-1])
    level = np.logical_and.reduce([np.diff(column[order]) == 0 for column in deciding])
    return order, int(np.count_nonzero(level))


def _ordinals(values: Vector) -> Integers:
    """Whole numbers in the same order as the values, and equal only where they are."""
    if isinstance(values.denominators, int) and values.numerators.dtype != object:
        return values.numerators
    numbers = Vector(values.numerators, values.denominators)
    exact = np.array([numbers[row] for row in range(len(values))], object)
    return np.unique(exact, return_inverse=True)[1]
