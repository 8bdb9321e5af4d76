"""Where a formula steps back a period across the edge of a partition.

A running total that the text sets to 0 at the end of each Billing Period needs nothing from the partition before, so
the partitions can be judged at once. Any other value is carried, and they are judged in order.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from calculations.binding.symbols import carried_name
from calculations.drafting import tree
from calculations.engine import shifts
from calculations.engine.calculation import Calculation
from calculations.engine.frames import Frame, stack
from calculations.engine.plan import Choice, Constant, Expression, Plan, Read, Shifted, Use, outside
from calculations.engine.tables import Column, Places, Rows
from calculations.engine.vector import Gap, Vector
from calculations.faults import Place
from calculations.verdicts.judging import Evaluation
from calculations.verdicts.partitions.partition import NotIndependent, Window

_CARRIED = Places((Place("carried from the partition before"),))


@dataclass(frozen=True)
class Seam:
    """How the series of one symbol begin and end in one partition. The lists have an item for each series."""

    name: str
    keys: tuple[str, ...]
    series: tuple[tuple[int, ...], ...]
    firsts: tuple[int, ...]
    nexts: tuple[int, ...]
    """The time just after the last."""
    is_recurrence: bool
    resets: tuple[bool, ...]
    """Whether the text gives its last value as the same constant that a partition opens with."""
    last_values: tuple[str, ...]
    """Exactly, as `7/3` or the name of a gap. Empty where every series resets."""


def all_reset(code: Evaluation, steps_back: Iterable[Shifted], window: Window) -> bool:
    return all(_resets(code, node, window) for node in steps_back)


def seams_of(code: Evaluation, steps_back: Sequence[Shifted], window: Window) -> tuple[Seam, ...]:
    carrying = not all_reset(code, steps_back, window)
    return tuple(_seam(code, node, window, carrying) for node in steps_back)


def carried_from(seams: Iterable[Seam]) -> dict[str, Column]:
    """For the next partition's `Tables.carried`."""
    carried = {}
    for seam in seams:
        if seam.last_values:
            keys = {key: np.array(members, np.int32) for key, *members in zip(seam.keys, *seam.series, strict=True)}
            values = [Gap[text] if text in Gap.__members__ else _fraction(text) for text in seam.last_values]
            carried[seam.name] = Column(Rows(keys, len(values), _CARRIED), Vector.of(values))
    return carried


def refuse_breaks(partitions: Sequence[Sequence[Seam]]) -> None:
    """A partition takes a series' first row for its beginning. That is right only if it is new, or ran up to there."""
    for along_time in zip(*partitions, strict=True):
        ended: set[tuple[int, ...]] = set()
        running: Mapping[tuple[int, ...], tuple[int, bool]] = {}
        for seam in along_time:
            firsts = dict(zip(seam.series, seam.firsts, strict=True))
            broken = not ended.isdisjoint(firsts)
            for series, (due, is_supplied) in running.items():
                if series in firsts:
                    broken |= firsts[series] != due or not is_supplied
                else:
                    # An input's last value can still be read from the period after it. A recurrence has ended.
                    broken |= not seam.is_recurrence
                    ended.add(series)
            if broken:
                raise NotIndependent(f"the rows of {seam.name.split()[0]} break off between two partitions")
            supplied = [resets or bool(seam.last_values) for resets in seam.resets]
            running = dict(zip(seam.series, zip(seam.nexts, supplied, strict=True), strict=True))


def _seam(code: Evaluation, node: Shifted, window: Window, carrying: bool) -> Seam:
    calculation, plan = code.calculation, code.binding.plan
    given = dict(node.series.lookups[0].given)
    series = _every_series(calculation, node)
    at_series = series.named({coordinate: key for key, coordinate in given.items()})
    ends = shifts.ends(calculation.locator, node.series, at_series)
    values = calculation.value(node.term, at_series.with_keys({node.slot: ends.last}))
    if values.inexact:
        raise NotIndependent("a root would be carried from one partition to the next")
    nexts = ends.last + plan.tables.step(node.series.key)
    resets = values.is_number & _resets(code, node, window)
    return Seam(
        name=carried_name(node.term, node.series),
        keys=tuple(given),
        series=tuple(tuple(series.at(row)[key] for key in given) for row in range(series.size)),
        firsts=tuple(ends.first.tolist()),
        nexts=tuple(nexts.tolist()),
        is_recurrence=isinstance(node.term, Use) and node.term.variable in plan.recurrences,
        resets=tuple(resets.tolist()),
        last_values=tuple(_text(values[row]) for row in range(len(values))) if carrying else (),
    )


def _every_series(calculation: Calculation, node: Shifted) -> Frame:
    lookups = node.series.lookups
    given = dict(lookups[0].given)
    alike = all(dict(lookup.given) == given and not lookup.when for lookup in lookups)
    keys = calculation.plan.tables.axes
    if not alike or not outside(node.slot, node.term.needs) <= set(given.values()) or not given.keys() <= keys.keys():
        raise NotIndependent("a step back in time is along rows that are not one series")
    return stack([calculation.locator.table(lookup).distinct(given) for lookup in lookups]).distinct(given)


def _resets(code: Evaluation, node: Shifted, window: Window) -> bool:
    """X_γ = 0 if γ is last in b, with X taken as 0 before the first period."""
    if not (isinstance(node.term, Use) and isinstance(node.opening, Constant)):
        return False
    plan: Plan = code.binding.plan
    formulas = plan.definitions[node.term.variable].formulas.values()
    return all(_value_when_last(code, formula, node, window) == node.opening.value is not None for formula in formulas)


def _value_when_last(code: Evaluation, formula: Expression, node: Shifted, window: Window) -> Fraction | None:
    match formula:
        case Choice(((Read(drafted=tree.LastIn() as last) as test, Constant(value)), *_)):
            key, keys = node.series.key, code.binding.survey.keys
            if test.at.get(key) == key and keys.of(last.within) in window.times:
                return value
    return None


def _text(value: Fraction | Gap) -> str:
    """In hexadecimal, as Python will not write a long whole number in decimal."""
    return value.name if isinstance(value, Gap) else f"{value.numerator:x}/{value.denominator:x}"


def _fraction(text: str) -> Fraction:
    numerator, denominator = text.split("/")
    return Fraction(int(numerator, 16), int(denominator, 16))
