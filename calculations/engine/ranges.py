"""The members of a range, and a term folded over them.

For `Σ_{γ∈d} QM_uγ`, the `outer` frame has a row for each unit and day: the subscripts that stay fixed while γ runs. Its
`Members` have a row for each period of each of those. QM is read at them all at once, and added up group by group.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import assert_never

import numpy as np

from calculations.engine import exact
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame, runs
from calculations.engine.locating import Calculator, Locator
from calculations.engine.plan import Apply, Between, Expression, Fold, Listed, Member, Range, Single
from calculations.engine.tables import BLANK
from calculations.engine.vector import Gap, Integers, Vector

_FEW_ROWS = 64


@dataclass(frozen=True)
class Members:
    frame: Frame
    """A row for each member, group by group."""
    groups: Integers
    """The row of the outer frame that each is a member for."""
    gaps: Integers
    """For each group, a `Gap`'s value if its members are not all known."""


def terms(calculator: Calculator, locator: Locator, over: Range, outer: Frame) -> Members:
    """The members that meet the range's conditions."""
    untested = candidates(calculator, locator, over, outer)
    frame, groups, gaps = untested.frame, untested.groups, untested.gaps
    for condition in over.conditions:
        tested = calculator.value(condition, frame)
        if tested.gaps is not None:
            np.maximum.at(gaps, groups, tested.gaps)
        holds = vectors.is_true(tested)
        frame, groups = frame.where(holds), groups[holds]
    return Members(frame, groups, gaps)


def candidates(calculator: Calculator, locator: Locator, over: Range, outer: Frame) -> Members:
    """Before the range's conditions."""
    gaps = np.zeros(outer.size, np.int8)
    match members := over.members:
        case Listed():
            # Each rival that is tried asks for the same members of the same few rows.
            listed = outer.once(
                (over.key, over.slot, members), list(outer.keys), partial(_listed, locator, over, outer)
            )
            return replace(listed, gaps=listed.gaps.copy())
        case Between():
            first, last = (_whole(calculator.value(limit, outer), gaps) for limit in (members.first, members.last))
            step = locator.tables.step(over.key)
            counts = np.maximum((last - first) // step + 1, 0) * (gaps == 0)
            groups, steps = runs(np.zeros(outer.size, int), counts)
            return Members(outer.take(groups).with_keys({over.slot: first[groups] + steps * step}), groups, gaps)
        case Single():
            present = np.full(outer.size, not members.lookups)
            for lookup in members.lookups:
                present[locator.pairs(lookup, outer)[0]] = True
            return Members(outer.where(present), np.flatnonzero(present), gaps)
        case _:
            assert_never(members)


def _listed(locator: Locator, over: Range, outer: Frame) -> Members:
    members = over.members
    assert isinstance(members, Listed)
    gaps = np.zeros(outer.size, np.int8)
    groups, related = locator.related(over.key, members.lookups, outer)
    if not members.none_is_zero:
        # A participant with no unit has a sum of 0 only if a table names it. Otherwise its units may be left out.
        unnamed = np.bincount(groups, minlength=outer.size) == 0
        for lookup in members.named_in if unnamed.any() else ():
            unnamed &= outer.groups_in(locator.table(lookup), lookup.given) < 0
        gaps[unnamed] = Gap.MISSING.value
    names = {over.slot if name == (over.key,) else name: name for name in related.keys}
    other_keys = outer.only(name for name in outer.keys if name not in names)
    frame = other_keys.take(groups).beside(related.named(names))
    if locator.tables.may_be_blank(over.key):
        not_blank = frame[over.slot] != BLANK
        frame, groups = frame.where(not_blank), groups[not_blank]
    return Members(frame, groups, gaps)


def fold(calculator: Calculator, locator: Locator, node: Fold, frame: Frame) -> tuple[Vector, int]:
    """Its values, and how many of the distinct ones had no member."""
    locator.locate(node.needs, frame)
    if running := _running_total(calculator, locator, node, frame):
        return running, 0
    outer, group = frame.grouped(node.needs)
    members = terms(calculator, locator, node.range, outer)
    values = _folded(node, calculator.value(node.term, members.frame), members.groups, outer.size)
    values = values.with_gaps(members.gaps).with_gap(Gap.MISSING, locator.unknown(node.needs, outer))
    empty = outer.size - len(exact.starts_of(members.groups))
    return values if group is None else values.take(group), int(empty)


def _folded(node: Fold, values: Vector, groups: Integers, size: int) -> Vector:
    match node.function:
        case "sum" | "product" | "Max" | "Min":
            return vectors.by_group(node.function, values, groups, size)
        case "count":
            return vectors.by_group("sum", vectors.flags(np.ones(len(values), bool), values), groups, size)
        case "the":
            highest, lowest = (vectors.by_group(function, values, groups, size) for function in ("Max", "Min"))
            return highest.with_gap(Gap.UNDEFINED, ~vectors.same(highest, lowest))
        case _:
            assert_never(node.function)


def _whole(limit: Vector, gaps: Integers) -> Integers:
    """A limit that is no whole number makes the range undefined."""
    whole = limit.numerators // limit.denominators
    limit = limit.with_gap(Gap.UNDEFINED, np.asarray(whole * limit.denominators != limit.numerators, bool))
    if limit.gaps is not None:
        np.maximum(gaps, limit.gaps, out=gaps)
    return np.clip(np.where(limit.is_number, whole, 0), -(2**40), 2**40).astype(np.int64)


def _running_total(calculator: Calculator, locator: Locator, node: Fold, frame: Frame) -> Vector | None:
    """Σ over k' < k, as one cumulative sum for all k. Term by term, a week of periods would cost 168 times as much."""
    over = node.range
    limit = _upper_limit(over.conditions[-1], over.slot) if over.conditions else None
    if not limit or node.function != "sum" or not isinstance(over.members, Listed) or frame.size < _FEW_ROWS:
        return None
    sign, limit_slot = limit
    whole = Fold("sum", replace(over, conditions=over.conditions[:-1]), node.term)
    if limit_slot in whole.needs:
        return None
    locator.locate(whole.needs, frame)
    outer, group = frame.grouped(whole.needs)
    members = terms(calculator, locator, whole.range, outer)
    if group is None or members.gaps.any() or not members.frame.size or locator.unknown(whole.needs, outer).any():
        return None
    slots, limits = members.frame[over.slot], frame[limit_slot]
    low = min(int(slots.min()), int(limits.min()))
    width = max(int(slots.max()), int(limits.max())) - low + 1
    # One number orders the terms by group and then by member, so a search finds where each row's sum starts and ends.
    places = members.groups.astype(np.int64) * width + (slots.astype(np.int64) - low)
    order = np.argsort(places, kind="stable")
    starts = group.astype(np.int64) * width
    wanted = starts + (limits.astype(np.int64) - low)
    ends = np.searchsorted(places[order], wanted, side="right" if sign == "≤" else "left")
    values = calculator.value(node.term, members.frame).take(order)
    return exact.between(values, np.searchsorted(places[order], starts), ends)


def _upper_limit(condition: Expression, slot: str) -> tuple[str, str] | None:
    """The sign and the other slot, for k' < k."""
    match condition:
        case Apply("<" | "≤" as sign, (Member(str(member)), Member(str(limit)))) if member == slot != limit:
            return sign, limit
    return None
