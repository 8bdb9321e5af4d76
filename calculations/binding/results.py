"""Binds the top of a check: which result each row of stated values is, and which results the system owes.

A system's table by unit and period is `located` by adding the other keys that the result varies by, such as the era.
If the meter table has a row for a unit and period that the system's table lacks, that result is `owed`.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import reduce

import numpy as np

from calculations.binding import footprints, kinds
from calculations.binding.binder import Binding
from calculations.binding.footprints import Footprint
from calculations.binding.scope import Bound, FormulaScope
from calculations.code.keys import SPAN
from calculations.engine.calculation import Calculation
from calculations.engine.frames import Frame, alike, join, positions
from calculations.engine.plan import ERA, Containing, Time, Variable
from calculations.engine.tables import UNKNOWN
from calculations.engine.vector import Gap, Integers, Vector
from calculations.faults import Fault, Place


@dataclass(frozen=True)
class Owed:
    frame: Frame
    passed_over: Frame
    """Keys that only some of the finest inputs have, as when prices cover more days than the cases."""


def scope_of(binding: Binding, variable: Variable, frame: Frame, place: Place) -> FormulaScope:
    """With just the frame's own columns bound."""
    bound = tuple(Bound("", key, key) for key in frame.keys if key not in SPAN)
    return FormulaScope(binding.survey, place, bound, carried=None, ranking=binding.context.shape(variable).ranking)


def located(
    binding: Binding,
    calculation: Calculation,
    variable: Variable,
    frame: Frame,
    also: Collection[str] = (),
    place: Place | None = None,
) -> Frame:
    """The frame with a column for each of the variable's keys. Refuses where a row could be more than one result."""
    shape = binding.context.shape(variable)
    for key in dict.fromkeys([*shape.own, *also, *shape.carried]):
        if key in frame.keys:
            continue
        if key == ERA:
            frame = with_eras(binding, calculation, frame)
            continue
        scope = scope_of(binding, variable, frame, place or Place())
        cause = (
            f"{variable.symbol} has a result for more than one {key} ({{}}), "
            "and this table does not say which is meant."
        )
        several = shape.carried.get(key) or Fault(cause, f"Add a column headed {key}.", scope.place)
        rows = shape.table_by(key)
        coordinate = scope.of_key(key) or scope.only(key, several, rows)
        frame = frame.with_keys({key: calculation.locator.members(coordinate, frame)})
    return frame


def values_at(binding: Binding, calculation: Calculation, variable: Variable, frame: Frame) -> Vector:
    frame = located(binding, calculation, variable, frame)
    values = calculation.calculate(variable, frame)
    for key in binding.plan.definitions[variable].keys:
        if frame.size and frame[key].min() == UNKNOWN:
            values = values.with_gap(Gap.MISSING, frame[key] == UNKNOWN)
    return values


def with_eras(binding: Binding, calculation: Calculation, frame: Frame) -> Frame:
    """By each row's own time. A result with none takes the last day of its case, and an undated case era 0."""
    survey, eras = binding.survey, np.zeros(frame.size, np.int32)
    if not binding.plan.era_starts:
        return frame.with_keys({ERA: eras})

    def era_of(key: str, members: Integers) -> Integers:
        there = Frame({key: members}, len(members))
        return np.where(members == UNKNOWN, 0, calculation.locator.members(Containing(ERA, Time(key, key)), there))

    if time := survey.finest_time(key for key in frame.keys if survey.tables.is_dated(key)):
        eras = era_of(time, frame[time])
    else:
        for key, latest in survey.latest_times:
            shared = [name for name in latest.keys if name != key and name in frame.keys]
            highest = np.append(latest.index(shared).highest(latest[key]), UNKNOWN)
            eras = np.maximum(eras, era_of(key, highest[frame.groups_in(latest, alike(shared))]))
    return frame.with_keys({ERA: eras})


def owed(binding: Binding, calculation: Calculation, variable: Variable) -> Owed:
    """Wherever the result's finest inputs have a row. Where those are events, for every member."""
    frame, passed_over, covered = _domain(binding, calculation, variable)
    if not covered and not any(footprint.of_events for footprint in binding.context.shape(variable).footprints):
        frame = frame.take(np.zeros(0, int))
    return Owed(_own_kind(binding, variable, frame), passed_over)


def domain(binding: Binding, calculation: Calculation, variable: Variable) -> Frame:
    """Where its finest inputs have a row, at every member of the keys that those lack."""
    return _domain(binding, calculation, variable)[0]


def _domain(binding: Binding, calculation: Calculation, variable: Variable) -> tuple[Frame, Frame, bool]:
    """With the rows that were passed over, and whether the inputs had every key."""
    survey, shape = binding.survey, binding.context.shape(variable)
    keys = [key for key in shape.keys if key != ERA]
    tables = _finest_tables(binding, shape.footprints, keys)
    common_rows = [reduce(_in_both, with_same_keys) for with_same_keys in tables]
    frame = reduce(join, common_rows) if common_rows else Frame({}, 1)
    passed_over = frame.take(np.zeros(0, int))
    if len(tables) == 1 and len(tables[0]) > 1:
        widest = max(tables[0], key=lambda table: table.size)
        passed_over = widest.where(positions(widest.rows_in(frame, alike(widest.keys)), widest.size) < 0)
    if shape.ranking:
        frame = join(frame, calculation.ranked(shape.ranking).only([*shape.ranking.groups, shape.ranking.position]))
    lacking = [key for key in keys if key not in frame.keys]
    for key in lacking:
        frame = survey.with_key(frame, key)
    return frame, passed_over, not lacking


def _finest_tables(binding: Binding, beneath: Collection[Footprint], keys: list[str]) -> list[list[Frame]]:
    """Those with the same keys are together."""
    covered = {}
    for footprint in beneath:
        covered[footprint] = frozenset(key for key, at in footprint.columns if key == at and key in keys)
    survey = binding.survey
    by_keys: dict[frozenset[str], dict[tuple[int, ...], Frame]] = defaultdict(dict)
    for footprint, own in covered.items():
        if own and not footprint.of_events and not any(own < other for other in covered.values()):
            spanned_event = SPAN[0] in footprint.table.keys and any(survey.keys.kind(key) == "event" for key in own)
            wanted = [key for key in keys if key in own or (spanned_event and survey.tables.is_dated(key))]
            rows = footprints.rows(survey, footprint, wanted, 1)
            by_keys[frozenset(wanted)][tuple(id(rows[key]) for key in wanted)] = rows
    return [list(tables.values()) for tables in by_keys.values()]


def _in_both(frame: Frame, other: Frame) -> Frame:
    return frame.where(positions(frame.rows_in(other, alike(frame.keys)), frame.size) >= 0)


def _own_kind(binding: Binding, variable: Variable, frame: Frame) -> Frame:
    """A paragraph in u alone gives a Supplier Unit's result if it is asked for, but the system does not owe it."""
    survey, all_types = binding.survey, binding.context.unit_types
    rules = binding.outline.rules[variable]
    rule_kinds = {None if rule.unit_types else kinds.kind_of(rule, survey.keys, all_types) for rule in rules}
    key = next((key for key in frame.keys if survey.keys.twins(key)), None)
    if len(rule_kinds) != 1 or not key:
        return frame
    return kinds.of_types(frame, kinds.types_of_members(survey, key, all_types), rule_kinds.pop(), all_types)
