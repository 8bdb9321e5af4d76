"""Tells the results where the system first goes wrong from those that are wrong only because they rest on them.

One wrong premium makes its unit's day wrong too. The day is a knock-on if its own formula gives the system's value from
the system's premiums, allowing for those having been printed in cents.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, cached_property, partial
from math import lcm

import numpy as np

from calculations.engine import vector_arithmetic as vectors
from calculations.engine.plan import Fold, walk
from calculations.engine.vector import Gap, Integers, Mask, Vector
from calculations.faults import Refusal
from calculations.verdicts.fed import fed, feedable, first_beneath
from calculations.verdicts.judging import Evaluation, Judged, Results, agree

_LOOKED_AT = 200
_MOST_PLACES = 9
_NUDGES = 5
"""Rounding errors may cancel when all go one way, as in X_γ − X_(γ-1). So they are also tried going different ways."""


def trace(judged: Judged) -> None:
    """Fills in `Judged.knock_ons`. A result that is not shown to be one stays an origin."""
    tracer = _Tracer(judged)
    for name, results in judged.results.items():
        if len(rows := tracer.candidates(results)):
            try:
                judged.knock_ons[name] = rows[tracer.follows(results, rows)]
            except Refusal as refusal:
                cause = refusal.faults[0].cause
                judged.notes.append(f"{name} could not be worked out from the system's earlier values. {cause}")


def as_printed(results: Results, rows: Integers | slice) -> Vector:
    return results.observed.take(rows)


class _Tracer:
    def __init__(self, judged: Judged) -> None:
        self.judged, self.checked = judged, feedable(judged)
        self.faulty = {variable: results for variable, results in self.checked.items() if results.diverging.any()}
        self._half_of_last_place = cache(_half_of_last_place)

    def candidates(self, results: Results) -> Integers:
        """The diverging rows that may rest on another."""
        if not self.faulty or not results.diverging.any():
            return np.zeros(0, int)
        variable, rows = results.target.variable, np.flatnonzero(results.diverging)
        beneath = self.faulty.keys() & set(self.judged.outline.beneath(variable))
        if beneath == {variable} and (key := self._stepping_key(results)):
            frame = results.frame.take(rows)
            series = frame.index([other for other in results.claims.keys if other != key])
            return rows[frame[key] > series.lowest(frame[key])[series.group]]
        return rows if beneath else rows[:0]

    def follows(self, results: Results, rows: Integers) -> Mask:
        observed, tolerance = results.observed.take(rows), results.claims.tolerance.take(rows)
        carried = results.under(self._with_faults, rows)
        follows = agree(carried, observed, tolerance)
        # Rounding excuses nothing in a result that no wrong value reaches.
        doubtful = np.flatnonzero(~follows)
        doubtful = doubtful[~vectors.same(carried.take(doubtful), results.code.take(rows[doubtful]))]
        if len(doubtful):
            follows[doubtful] = self._within_rounding(results, rows[doubtful])
        return follows

    def _within_rounding(self, results: Results, rows: Integers) -> Mask:
        """Whether the system's value is as near as rounding allows to what its own printed values give."""
        observed, tolerance = results.observed.take(rows), results.claims.tolerance.take(rows)
        printed = results.under(self._with_printed, rows)
        within = agree(printed, observed, tolerance)
        excess = np.abs(vectors.binary("-", observed, printed).floats()) - tolerance.floats()
        reach = np.zeros(len(rows))
        for nudge in range(_NUDGES):
            if not len(left := np.flatnonzero(~within & ~np.isnan(excess))):
                break
            moves = (
                np.abs(vectors.binary("-", results.under(nudged, rows[left]), printed.take(left)).floats())
                for nudged in self._nudged(results, nudge)
            )
            reach[left] = np.fmax(reach[left], sum(moves))
            within[left] = excess[left] <= reach[left] * (1 + 1e-9) + 1e-12
        return within

    def _nudged(self, results: Results, nudge: int) -> Iterator[Evaluation]:
        """Each earlier variable in turn, moved by as much as its rounding could hide."""
        for variable in first_beneath(self.judged, results.target.variable, self.checked):
            if (source := self.checked.get(variable)) and (half := self._half_of_last_place(source)):
                nudged = fed(self.judged, self.checked, partial(_moved, source, half, nudge))
                # It steps through the same rows, which need not be laid out again.
                nudged.calculation.grids |= self._with_printed.calculation.grids
                yield nudged

    @cached_property
    def _with_faults(self) -> Evaluation:
        return fed(self.judged, self.faulty, _where_diverging)

    @cached_property
    def _with_printed(self) -> Evaluation:
        return fed(self.judged, self.checked, as_printed)

    def _stepping_key(self, results: Results) -> str | None:
        """What its recurrence steps along, if each series keeps to itself. Its first wrong value is then an origin."""
        plan = self.judged.code.binding.plan
        cycle = plan.recurrences.get(results.target.variable)
        if not cycle or cycle.key not in results.frame.keys:
            return None
        for variable in cycle.series:
            for formula in plan.definitions[variable].formulas.values():
                if any(isinstance(node, Fold) for node in walk(formula)):
                    return None
        return cycle.key


def _where_diverging(results: Results, rows: Integers | slice) -> Vector:
    return results.observed.take(rows).with_gap(Gap.MISSING, ~results.diverging[rows])


def _moved(source: Results, half: Fraction, nudge: int, results: Results, rows: Integers | slice) -> Vector:
    """A zero stays, as does the sign of every value, so that no condition is tipped by the nudge alone."""
    values = results.observed.take(rows)
    if results is not source:
        return values
    rows = np.arange(len(values)) if isinstance(rows, slice) else rows
    ways = np.ones(len(rows), np.int64) if not nudge else _up_or_down(rows, nudge)
    most = vectors.extreme("Min", [Vector.filled(half, len(rows)), results.claims.tolerance.take(rows)])
    return vectors.binary("+", values, vectors.binary("×", most, Vector(ways * (values.numerators != 0))))


def _up_or_down(rows: Integers, nudge: int) -> Integers:
    """1 or -1 for each row, by a hash of its number, so that it goes the same way whichever rows it is read with."""
    hashed = rows.astype(np.int64) * 2_654_435_761
    ways: Integers = 1 - 2 * ((hashed >> 7 * nudge) & 1)
    return ways


def _half_of_last_place(results: Results) -> Fraction | None:
    """0.005 for values in cents. None for whole numbers, such as flags, which are taken as exact."""
    rows = np.flatnonzero(results.observed.is_number & (results.observed.numerators != 0))
    sample = (results.observed[row] for row in rows[:: len(rows) // _LOOKED_AT + 1].tolist())
    common = lcm(*(value.denominator for value in sample if isinstance(value, Fraction)))
    places = next((places for places in range(_MOST_PLACES + 1) if 10**places % common == 0), 0)
    return Fraction(1, 2 * 10**places) if places else None
