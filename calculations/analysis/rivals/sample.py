"""A few of a check's results, with just the rows of input that they rest on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from calculations.code.keys import TIME_KEYS, key_of
from calculations.drafting.tree import Aggregate, Solve, Symbol
from calculations.engine import times
from calculations.engine.columns import Columns
from calculations.engine.frames import Frame
from calculations.engine.sources import Catalogue
from calculations.engine.space import Space
from calculations.engine.tables import Column, Rows, Tables
from calculations.engine.vector import Integers
from calculations.verdicts.judging import Judged

Chosen = Mapping[str, Integers]
"""Rows of each variable's results."""
SEEDS = 32


@dataclass(frozen=True, eq=False)
class Bench:
    """Somewhere to try rivals: some results, and the Code's own calculation over the tables that they need."""

    judged: Judged
    code: Columns
    rows: Chosen
    held: Chosen = field(default_factory=dict)
    """All the results that those tables are enough for, unless they are the whole tables."""

    @classmethod
    def whole(cls, judged: Judged) -> "Bench":
        return cls(judged, judged.columns, {name: np.arange(each.frame.size) for name, each in judged.results.items()})

    @classmethod
    def around(cls, judged: Judged, seeds: Chosen, most: int) -> "Bench":
        """The seeds, and up to `most` other results of each variable that need no more input than they do."""
        kept = _Kept(judged, {name: rows for name, rows in seeds.items() if len(rows)})
        held = {name: kept.rows(each.frame, as_input=False) for name, each in judged.results.items()}
        rows = {}
        for name, found in held.items():
            others = spread(found, most) if kept.covers(judged.results[name].frame) else found[:0]
            if len(chosen := np.union1d(others, seeds.get(name, found[:0])).astype(int)):
                rows[name] = chosen
        return cls(judged, Columns(Space(judged.space.plan, Catalogue(kept.tables()))), rows, held)


def spread(rows: Integers, most: int) -> Integers:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(int)]


def earliest(frame: Frame, rows: Integers, most: int) -> Integers:
    """In order of time, where the results have any."""
    key = next((key for key in TIME_KEYS if key in frame.keys), None)
    if key is None:
        return rows[:most]
    when = frame[key][rows]
    first = np.argpartition(when, most)[:most] if len(rows) > most else np.arange(len(rows))
    return rows[first[np.lexsort((first, when[first]))]]


class _Kept:
    """The values that the seeds have, of each key along which results do not depend on one another."""

    def __init__(self, judged: Judged, seeds: Chosen) -> None:
        space, self._tables = judged.space, judged.space.tables
        frames = [judged.results[name].frame.take(rows) for name, rows in seeds.items()]
        nodes = list(space.plan.nodes())
        ranged = {key_of(node.letter) for node in nodes if isinstance(node, Aggregate | Solve)}
        held = {space.container(node) for node in nodes if isinstance(node, Aggregate)}
        moves = [each for node in nodes if isinstance(node, Symbol) for each in node.moved]
        shared = [key for key in frames[0].keys if all(key in frame.keys for frame in frames)] if frames else []
        time = next((key for key in TIME_KEYS if key in shared), None)
        free = [
            key for key in shared if key not in TIME_KEYS and (key not in space.ranged_keys or key in held - ranged)
        ]
        self._values = {key: np.unique(np.concatenate([frame[key] for frame in frames])) for key in free}
        self._margin, self._time, self._recurs = np.zeros(1, int), time, bool(space.plan.recurrences)
        if (
            time
            and not ranged.intersection(TIME_KEYS[TIME_KEYS.index(time) :])
            and all(each.at is None or key_of(each.letter) != time for each in moves)
        ):
            # Time goes first, as it leaves the fewest rows for the other keys to sift.
            self._values = {time: np.unique(np.concatenate([frame[time] for frame in frames])), **self._values}
            letters = (each.letter for node in nodes if isinstance(node, Symbol) for each in node.subscripts)
            step = max((times.step(self._tables, letter) for letter in letters if key_of(letter) == time), default=1)
            reach = 1 + sum(abs(each.offset) for each in set(moves))
            self._margin = np.arange(-reach, reach + 1) * step

    def covers(self, frame: Frame) -> bool:
        return frame.reach.issuperset(self._values)

    def rows(self, frame: Frame, *, as_input: bool) -> Integers:
        """Input is kept for the neighbouring periods too, and in a recurrence for all earlier ones."""
        rows: Integers | None = None
        for key in (each for each in self._values if each in frame.reach):
            values, column = self._values[key], frame[key] if rows is None else frame[key][rows]
            if key == self._time and as_input:
                values = np.add.outer(values, self._margin).ravel()
            found = np.flatnonzero(
                column <= values.max() if key == self._time and self._recurs else np.isin(column, values)
            )
            rows = found if rows is None else rows[found]
        return np.arange(frame.size) if rows is None else rows

    def tables(self) -> Tables:
        @cache
        def kept(rows: Rows) -> tuple[Rows, Integers]:
            chosen = self.rows(Frame(self._tables, rows.keys, rows.size), as_input=True)
            return Rows({key: values[chosen] for key, values in rows.keys.items()}, len(chosen)), chosen

        def narrowed(columns: Mapping[str, Column]) -> dict[str, Column]:
            return {
                name: Column(kept(c.rows)[0], c.values.take(kept(c.rows)[1]), c.header) for name, c in columns.items()
            }

        tables = self._tables
        return replace(tables, inputs=narrowed(tables.inputs), sets=narrowed(tables.sets))
