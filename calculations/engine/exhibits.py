"""What a working shows besides its lines: a ranked list, and a profile with the area beneath it."""

from collections.abc import Iterator

import numpy as np

from calculations.drafting.latex import to_latex
from calculations.engine import profiles
from calculations.engine.figures import figure
from calculations.engine.frames import Frame, positions
from calculations.engine.plan import (
    Area,
    Coordinate,
    Expression,
    Fold,
    Listed,
    Lookup,
    Only,
    Ranking,
    Shifted,
    parts,
    walk,
)
from calculations.engine.reasons import Reasons
from calculations.engine.steps import Profile, RankedList

RANKS_SHOWN = 12
MOST_SEGMENTS = 200


def ranked_lists(reasons: Reasons, formula: Expression, at: Frame) -> Iterator[RankedList]:
    """Each ranking that the formula uses, for the group that this result is in."""
    for ranking in dict.fromkeys(_rankings(formula)):
        if not at.keys.keys() >= set(ranking.groups):
            continue
        table = reasons.calculation.ranked(ranking)
        group = Lookup(ranking, tuple((key, key) for key in ranking.groups))
        rows = positions(reasons.locator.pairs(group, at)[1], table.size)
        rows = reasons.calculation.rankings[ranking].order[rows]
        shown = ranking.rows.take(rows[:RANKS_SHOWN])
        orders = [
            (to_latex(by.drafted), reasons.calculation.value(by, shown)) for by, _ in ranking.orders if by.drafted
        ]
        lines = []
        for row in range(shown.size):
            members = (reasons.tables.label(key, int(shown[key][row])) for key in ranking.ranked)
            lines.append((str(row + 1), *members, *(figure(values[row]) for _, values in orders)))
        formulas = tuple(latex for latex, _ in orders)
        yield RankedList(ranking.label, ranking.ranked, formulas, tuple(lines), len(rows) - shown.size)


def profile(reasons: Reasons, node: Area, at: Frame) -> Profile | None:
    """None where part of it has no value, or it has too many pieces to draw."""
    segments = profiles.segments(reasons.calculation, reasons.locator, node, at)
    line = segments.lines[node.term]
    minutes = np.column_stack([segments.time.start.floats(), segments.time.end.floats()]).ravel()
    heights = np.column_stack([line.start.floats(), line.end.floats()]).ravel()
    if np.isnan(heights).any() or len(segments.rows) > MOST_SEGMENTS or not node.term.drafted:
        return None
    return Profile(to_latex(node.term.drafted), tuple(minutes.tolist()), tuple(heights.tolist()))


def _rankings(formula: Expression) -> Iterator[Ranking]:
    for node in walk(formula):
        lookups: list[Lookup] = []
        for coordinate in node.needs:
            lookups += _lookups(coordinate)
        if isinstance(node, Fold) and isinstance(node.range.members, Listed):
            lookups += node.range.members.lookups
        elif isinstance(node, Shifted):
            lookups += node.series.lookups
        yield from (lookup.table for lookup in lookups if isinstance(lookup.table, Ranking))


def _lookups(coordinate: Coordinate) -> Iterator[Lookup]:
    if isinstance(coordinate, Only):
        yield from coordinate.lookups
    for part in parts(coordinate):
        yield from _lookups(part)
