"""Arithmetic on estimates. Each result's bound is its operands' bounds carried through, and its own rounding."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from calculations.engine import exact
from calculations.engine.estimate import MARGIN, ROUNDING, Estimate, Floats, estimated, rounding_of
from calculations.engine.frames import runs
from calculations.engine.index import distinct
from calculations.engine.vector import Gap, Integers, Mask, Vector

_LARGEST_WHOLE = 2.0**52


def binary(sign: str, left: Estimate, right: Estimate) -> Estimate:
    gaps = exact.gaps_of(left, right)
    if sign == "/":
        near, slack, zero = _quotient(left, right)
        gaps = Vector(zero, 1, gaps).with_gap(Gap.UNDEFINED, zero).gaps
    elif sign == "×":
        near = left.near * right.near
        slack = (np.abs(left.near) + left.slack) * right.slack + np.abs(right.near) * left.slack
    else:
        near = left.near + right.near if sign == "+" else left.near - right.near
        slack = left.slack + right.slack
    slack += rounding_of(near)

    def work_out(rows: Integers) -> Vector:
        return exact.binary(sign, left.exactly(rows), right.exactly(rows))

    return Estimate(near, slack, gaps, work_out, [left, right])


def unary(sign: str, operand: Estimate) -> Estimate:
    near = -operand.near if sign == "-" else np.abs(operand.near)
    return Estimate(near, operand.slack, operand.gaps, lambda rows: exact.unary(sign, operand.exactly(rows)), [operand])


def signs(values: Estimate) -> Integers:
    settled = np.sign(values.near).astype(np.int8)
    if len(doubtful := np.flatnonzero(values.in_doubt())):
        settled[doubtful] = exact.signs(values.exactly(doubtful))
    return settled


def floor(values: Estimate) -> Vector:
    room = MARGIN * values.slack
    lowest = np.floor(values.near - room)
    is_doubtful = (lowest != np.floor(values.near + room)) | (np.abs(values.near) > _LARGEST_WHOLE)
    settled = Vector(np.where(is_doubtful, 0, lowest).astype(np.int64), 1, values.gaps)
    if not len(doubtful := np.flatnonzero(is_doubtful & values.is_number)):
        return settled
    worked_out = exact.floor(values.exactly(doubtful))
    places = np.arange(len(values))
    places[doubtful] = len(values) + np.arange(len(doubtful))
    return exact.concatenate([settled, worked_out]).take(places)


def extreme(function: str, left: Estimate, right: Estimate) -> Estimate:
    lead = left.near - right.near if function == "Max" else right.near - left.near
    room = MARGIN * (left.slack + right.slack)
    # The bound is the winner's alone, so that Max(x, 0) is exactly 0 where x is plainly negative.
    slack = np.maximum(left.slack * (lead >= -room), right.slack * (lead <= room))
    near = (np.maximum if function == "Max" else np.minimum)(left.near, right.near)

    def work_out(rows: Integers) -> Vector:
        return exact.extreme(function, [left.exactly(rows), right.exactly(rows)])

    return Estimate(near, slack, exact.gaps_of(left, right), work_out, [left, right])


def select(where: Mask, chosen: Estimate, otherwise: Estimate) -> Estimate:
    def work_out(rows: Integers) -> Vector:
        return _from_parts([chosen, otherwise], np.where(where[rows], 0, 1), rows)

    near, slack = np.where(where, chosen.near, otherwise.near), np.where(where, chosen.slack, otherwise.slack)
    return Estimate(near, slack, exact.selected_gaps(where, chosen, otherwise), work_out, [chosen, otherwise])


def concatenate(parts: Sequence[Estimate]) -> Estimate:
    starts = np.cumsum([0, *map(len, parts)])

    def work_out(rows: Integers) -> Vector:
        which = np.searchsorted(starts, rows, side="right") - 1
        return _from_parts(parts, which, rows - starts[which])

    near, slack = np.concatenate([part.near for part in parts]), np.concatenate([part.slack for part in parts])
    return Estimate(near, slack, exact.concatenated_gaps(parts), work_out, parts)


def by_group(function: str, terms: Estimate, starts: Integers) -> Estimate:
    """The sum, Max or Min of the terms from each start up to the next."""
    counts = np.diff(starts, append=len(terms))
    if function == "sum":
        near = np.add.reduceat(terms.near, starts)
        # No partial sum is larger than the sum of the terms' sizes, and each addition rounds one.
        sizes = np.add.reduceat(np.abs(terms.near), starts)
        slack = np.add.reduceat(terms.slack, starts) + sizes * counts * ROUNDING
    else:
        near = (np.maximum if function == "Max" else np.minimum).reduceat(terms.near, starts)
        slack = np.maximum.reduceat(terms.slack, starts)

    def work_out(rows: Integers) -> Vector:
        groups, members = runs(starts[rows], counts[rows])
        return exact.by_group(function, terms.exactly(members), groups, len(rows))

    gaps = None if terms.gaps is None else np.maximum.reduceat(terms.gaps, starts)
    return Estimate(near, slack, gaps, work_out, [terms])


def _quotient(left: Estimate, right: Estimate) -> tuple[Floats, Floats, Mask]:
    """With the rows where the divisor is zero."""
    divisor, divisor_slack = right.near, right.slack
    # The bound below needs a divisor that is well clear of zero, so one that is not is worked out first.
    is_vague = np.abs(divisor) < 2 * MARGIN * divisor_slack
    if is_vague.any():
        divisor, divisor_slack = np.where(is_vague, 1, divisor), np.where(is_vague, 0, divisor_slack)
        vague = np.flatnonzero(is_vague & right.is_number)
        sharper = estimated(right.exactly(vague))
        divisor[vague], divisor_slack[vague] = sharper.near, sharper.slack
    zero: Any = divisor == 0
    if zero.any():
        divisor = np.where(zero, 1, divisor)
    near = left.near / divisor
    return near, (left.slack + np.abs(near) * divisor_slack) / (np.abs(divisor) - divisor_slack), zero


def _from_parts(parts: Sequence[Estimate], which: Integers, rows: Integers) -> Vector:
    """Item `i` is `parts[which[i]]` at `rows[i]`."""
    order = np.argsort(which, kind="stable")
    used = distinct(which).tolist() or [0]
    values = exact.concatenate([parts[part].exactly(rows[which == part]) for part in used])
    return values.take(np.argsort(order))
