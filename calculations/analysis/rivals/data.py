"""The everyday faults of a settlement system: the right formula on the wrong input.

For each value that the suspects read, the rivals have it scaled ("100 times too large"), moved ("taken from the period
before"), swapped between two units, or out of date. A scaling may be confined to the units or times of the origins.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from fractions import Fraction
from functools import partial
from itertools import chain, combinations, product

import numpy as np

from calculations.analysis.rivals import stale
from calculations.analysis.rivals.altering import (
    Alterable,
    Alteration,
    Evaluate,
    altered,
    coordinates,
    result_of,
    values_in,
)
from calculations.analysis.rivals.rival import Rival, Wording
from calculations.analysis.rivals.suspects import Suspects
from calculations.code.calendar import PERIODS, Calendar
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame
from calculations.engine.index import distinct
from calculations.engine.plan import Expression
from calculations.engine.tables import BLANK
from calculations.engine.vector import Integers, Mask, Vector
from calculations.faults import listed
from calculations.verdicts.claims import unit_of

FEWEST = 3
"""With so many ways for an input to be wrong, one of them could give a result or two by luck."""
_MOST_MEMBERS = 4
_FACTORS = {
    Fraction(-1): "with the sign reversed",
    **{Fraction(power): f"{power:,} times too large" for power in (10, 100, 1000)},
    **{Fraction(1, power): f"{power:,} times too small" for power in (10, 100, 1000)},
}
Mishap = tuple[str, Alteration]
"""What is wrong with a value, in words that follow its name, and how to make it so."""


@dataclass(frozen=True)
class Confinement:
    """The part of the market that a fault is confined to."""

    words: str
    key: str
    covers: Callable[[Integers], Mask]


def wrong_inputs(everything: Suspects) -> Iterator[Rival]:
    for suspects in everything.together_and_apart():
        if sum(map(len, suspects.origins.values())) < FEWEST:
            continue
        members = _few_members(suspects)
        confinements = list(_confinements(suspects, members))
        for value in _values(suspects):
            keys = set.intersection(*(set(coordinates(node)) for node in value.nodes))
            yield from _scalings(suspects, value, [part for part in confinements if part.key in keys])
            mishaps = [
                *_shifts(suspects, keys),
                *_swaps(suspects, {key: its_members for key, its_members in members.items() if key in keys}),
                *stale.faults(suspects.judged, value),
            ]
            yield from (_rival(suspects, value, words, alteration) for words, alteration in mishaps)


def _rival(suspects: Suspects, value: Alterable, words: str, alteration: Alteration) -> Rival:
    wording = Wording(suspects.paragraphs_of(value), value.name, words)
    changes = frozenset(owner.symbol for owner in value.owners)
    evaluate = partial(altered, value=value, alteration=alteration)
    return Rival("data", wording.among([]), changes, evaluate=evaluate, wording=wording, fewest=FEWEST)


def _values(suspects: Suspects) -> Iterator[Alterable]:
    """Each input, all the quantities at once, and the result."""
    judged = suspects.judged
    inputs = list(values_in(judged.code, suspects.variables))
    yield from inputs
    quantities = [value for value in inputs if _is_a_quantity(suspects, value)]
    if len(quantities) > 1:
        nodes = tuple(chain.from_iterable(value.nodes for value in quantities))
        owners = frozenset().union(*(value.owners for value in quantities))
        # A quantity that is calculated from another would be altered twice.
        if {owner.symbol for owner in owners}.isdisjoint(value.name for value in quantities):
            yield Alterable(listed(value.name for value in quantities), nodes, owners)
    results = [result_of(judged.code, judged.results[name].target.variable) for name in suspects.origins]
    if len(results) == 1 and results[0].owners.isdisjoint(judged.outline.recurrences):
        yield results[0]


def _is_a_quantity(suspects: Suspects, value: Alterable) -> bool:
    # The name of all the quantities at once lists them: "QM, QD and QEX".
    first_symbol = value.name.partition(" ")[0].rstrip(",")
    return unit_of(suspects.judged.setting.subject.text, first_symbol) in ("MW", "MWh")


def _few_members(suspects: Suspects) -> dict[str, list[int]]:
    """For each key such as `unit`, the members that some variable's origins are confined to."""
    keys, members = suspects.judged.code.binding.survey.keys, {}
    for name, rows in suspects.origins.items():
        frame = suspects.judged.results[name].frame
        standing = [key for key in frame.keys if keys.kind(key) == "standing"]
        for key in standing:
            if len(at_origins := distinct(frame[key][rows])) <= _MOST_MEMBERS:
                members[key] = [member for member in at_origins.tolist() if member > BLANK]
    return members


def _confinements(suspects: Suspects, members: dict[str, list[int]]) -> Iterator[Confinement]:
    judged = suspects.judged
    for key, its_members in members.items():
        together = [its_members] if its_members else []
        singly = [[member] for member in its_members] if len(its_members) > 1 else []
        for some in (*together, *singly):
            labels = listed(judged.tables.label(key, member) for member in some)
            yield Confinement(f"for {key} {labels}", key, partial(np.isin, test_elements=some))
    name, rows = next(iter(suspects.origins.items()))
    frame = judged.results[name].frame
    if time := judged.code.binding.survey.finest_time(frame.keys):
        first = int(frame[time][rows].min())
        if first > frame[time].min():
            yield Confinement(f"from {judged.tables.describe({time: first})} on", time, partial(np.less_equal, first))


def _scalings(suspects: Suspects, value: Alterable, confinements: list[Confinement]) -> Iterator[Rival]:
    factors = dict(_FACTORS)
    if value.is_result or _is_a_quantity(suspects, value):
        an_hour = Fraction(60, suspects.judged.tables.calendar.settlement_minutes)
        factors[an_hour] = f"multiplied by {an_hour}, as if MW were taken for MWh"
        factors[1 / an_hour] = f"divided by {an_hour}, as if MWh were taken for MW"
    everywhere = {
        factor: _rival(suspects, value, words, partial(_scaled, factor, None)) for factor, words in factors.items()
    }
    yield from everywhere.values()
    for confinement, (factor, words) in product(confinements, factors.items()):
        confined = _rival(suspects, value, f"{words}, {confinement.words}", partial(_scaled, factor, confinement))
        yield replace(confined, narrows=everywhere[factor])


def _scaled(
    factor: Fraction, confinement: Confinement | None, evaluate: Evaluate, node: Expression, frame: Frame
) -> Vector:
    values = evaluate(node, frame)
    scaled = vectors.binary("×", values, Vector.filled(factor, frame.size))
    return (
        vectors.select(confinement.covers(frame[coordinates(node)[confinement.key]]), scaled, values)
        if confinement
        else scaled
    )


def _shifts(suspects: Suspects, keys: set[str]) -> Iterator[Mishap]:
    tables = suspects.judged.tables
    if not (key := next((key for key in PERIODS if key in keys), None)):
        return
    minutes = tables.calendar.pricing_minutes if key == PERIODS[0] else tables.calendar.settlement_minutes
    hour = 60 // minutes * tables.step(key)
    for way, side in ((-1, "before"), (1, "after")):
        if tables.is_dated(key):
            words = f"taken from an hour {side} in summer time, as if UTC and local time were mixed up"
            yield words, partial(_moved, key, partial(_by_summer_time, tables.calendar, way))
        yield f"taken from an hour {side}", partial(_moved, key, partial(np.add, way * hour))
        one_period = way * tables.step(key)
        yield f"taken from the {key.replace('_', ' ')} {side}", partial(_moved, key, partial(np.add, one_period))


def _by_summer_time(calendar: Calendar, way: int, periods: Integers) -> Integers:
    # Irish law makes summer the standard time, so the zone's own daylight saving is negative in winter.
    hours, positions = np.unique(np.where(periods > BLANK, periods, 0) // 60, return_inverse=True)
    offsets = [
        (calendar.local(hour * 60).utcoffset() or timedelta()) // timedelta(minutes=1) for hour in hours.tolist()
    ]
    return periods + way * np.array(offsets, periods.dtype)[positions]


def _swaps(suspects: Suspects, members: dict[str, list[int]]) -> Iterator[Mishap]:
    for key, its_members in members.items():
        for first, second in combinations(its_members, 2):
            labels = listed(suspects.judged.tables.label(key, member) for member in (first, second))
            yield f"swapped between {key} {labels}", partial(_moved, key, partial(_swapped, first, second))


def _swapped(first: int, second: int, members: Integers) -> Integers:
    return np.where(members == first, second, np.where(members == second, first, members))


def _moved(
    key: str, move: Callable[[Integers], Integers], evaluate: Evaluate, node: Expression, frame: Frame
) -> Vector:
    at = coordinates(node)[key]
    return evaluate(node, frame.with_keys({at: np.where(frame[at] > BLANK, move(frame[at]), frame[at])}))
