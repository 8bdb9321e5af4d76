"""The members of a range, and a term folded over them."""

from dataclasses import dataclass, replace
from functools import partial
from typing import assert_never

import numpy as np

from calculations.engine import exact
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame, runs
from calculations.engine.locating import Evaluator, Locator
from calculations.engine.plan import Apply, Between, Expression, Fold, Listed, Member, Range, Single
from calculations.engine.tables import BLANK
from calculations.engine.vector import Gap, Integers, Vector


@dataclass(frozen=True)
class Terms:
    frame: Frame
    """A row for each member, group by group."""
    groups: Integers
    """The row of the held frame that each is a member for."""
    gaps: Integers
    """For each group, a `Gap`'s value if its members are not all known."""


def terms(evaluator: Evaluator, locator: Locator, over: Range, held: Frame) -> Terms:
    found = candidates(evaluator, locator, over, held)
    frame, groups, gaps = found.frame, found.groups, found.gaps
    for condition in over.conditions:
        tested = evaluator.value(condition, frame)
        if tested.gaps is not None:
            np.maximum.at(gaps, groups, tested.gaps)
        holds = vectors.is_true(tested)
        frame, groups = frame.where(holds), groups[holds]
    return Terms(frame, groups, gaps)


def candidates(evaluator: Evaluator, locator: Locator, over: Range, held: Frame) -> Terms:
    """Before the range's conditions."""
    gaps = np.zeros(held.size, np.int8)
    match members := over.members:
        case Listed():
            # Each rival that is tried asks for the same members of the same few rows.
            listed = held.once((over.key, over.slot, members), list(held.keys), partial(_listed, locator, over, held))
            return replace(listed, gaps=listed.gaps.copy())
        case Between():
            first, last = (_whole(evaluator.value(limit, held), gaps) for limit in (members.first, members.last))
            step = locator.tables.step(over.key)
            groups, steps = runs(np.zeros(held.size, int), np.maximum((last - first) // step + 1, 0) * (gaps == 0))
            return Terms(held.take(groups).with_keys({over.slot: first[groups] + steps * step}), groups, gaps)
        case Single():
            present = np.full(held.size, not members.lookups)
            for lookup in members.lookups:
                present[locator.pairs(lookup, held)[0]] = True
            return Terms(held.where(present), np.flatnonzero(present), gaps)
        case _:
            assert_never(members)


def _listed(locator: Locator, over: Range, held: Frame) -> Terms:
    members = over.members
    assert isinstance(members, Listed)
    gaps = np.zeros(held.size, np.int8)
    groups, related = locator.related(over.key, members.lookups, held)
    if not members.none_is_zero:
        unnamed = np.bincount(groups, minlength=held.size) == 0
        for lookup in members.named_in if unnamed.any() else ():
            unnamed &= held.groups_in(locator.table(lookup), lookup.given) < 0
        gaps[unnamed] = Gap.MISSING.value
    names = {over.slot if name == (over.key,) else name: name for name in related.keys}
    frame = held.only(name for name in held.keys if name not in names).take(groups).beside(related.named(names))
    if locator.tables.may_be_blank(over.key):
        real = frame[over.slot] != BLANK
        frame, groups = frame.where(real), groups[real]
    return Terms(frame, groups, gaps)


def fold(evaluator: Evaluator, locator: Locator, node: Fold, frame: Frame) -> tuple[Vector, int]:
    """Its values, and how many of the distinct ones had no member."""
    locator.locate(node.needs, frame)
    if running := _running_total(evaluator, locator, node, frame):
        return running, 0
    held, group = frame.grouped(node.needs)
    members = terms(evaluator, locator, node.range, held)
    values = _folded(node, evaluator.value(node.term, members.frame), members.groups, held.size)
    values = values.with_gaps(members.gaps).with_gap(Gap.MISSING, locator.unknown(node.needs, held))
    empty = held.size - len(exact.starts_of(members.groups))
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


def _running_total(evaluator: Evaluator, locator: Locator, node: Fold, frame: Frame) -> Vector | None:
    """Σ over k' < k, as one cumulative sum for all k. Term by term, a week of periods would cost 168 times as much."""
    over = node.range
    limit = _upper_limit(over.conditions[-1], over.slot) if over.conditions else None
    if not limit or node.function != "sum" or not isinstance(over.members, Listed) or frame.size < 64:
        return None
    whole = Fold("sum", replace(over, conditions=over.conditions[:-1]), node.term)
    if limit[1] in whole.needs:
        return None
    locator.locate(whole.needs, frame)
    held, group = frame.grouped(whole.needs)
    members = terms(evaluator, locator, whole.range, held)
    if group is None or members.gaps.any() or not members.frame.size or locator.unknown(whole.needs, held).any():
        return None
    low = min(int(members.frame[over.slot].min()), int(frame[limit[1]].min()))
    width = max(int(members.frame[over.slot].max()), int(frame[limit[1]].max())) - low + 1
    places = members.groups.astype(np.int64) * width + (members.frame[over.slot].astype(np.int64) - low)
    order = np.argsort(places, kind="stable")
    starts = group.astype(np.int64) * width
    wanted = starts + (frame[limit[1]].astype(np.int64) - low)
    ends = np.searchsorted(places[order], wanted, side="right" if limit[0] == "≤" else "left")
    values = evaluator.value(node.term, members.frame).take(order)
    return exact.between(values, np.searchsorted(places[order], starts), ends)


def _upper_limit(condition: Expression, slot: str) -> tuple[str, str] | None:
    """The sign and the other slot, for k' < k."""
    match condition:
        case Apply("<" | "≤" as sign, (Member(str(member)), Member(str(limit)))) if member == slot != limit:
            return sign, limit
    return None
