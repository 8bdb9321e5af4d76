"""What diverging results have in common: one unit, from one date, only when a value is negative.

Each statement is true of every one of the rows, and is made only if chance would seldom make it so.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain, product

import numpy as np

from calculations.code.keys import CASE, SPAN, in_display_order
from calculations.engine import index
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame
from calculations.engine.plan import Apply, Choice, Expression, Read, Use
from calculations.engine.tables import BLANK, UNKNOWN
from calculations.engine.vector import Integers
from calculations.faults import listed
from calculations.verdicts.judging import Judged, Results

FEWEST = 3
_MOST_MEMBERS = 3
_COMPARED_WITH = 2_000
_FEWEST_COMPARED_WITH = 200
_BY_CHANCE = 0.002
_COMMONPLACE = 0.9
_TIMESTAMP = re.compile(r"(?<=period )\d{4}-\d\d-\d\dT\d\d:\d\d[+-]\d\d:\d\d")


@dataclass(frozen=True)
class FewMembers:
    """The origins are confined to these members of a key."""

    labels: tuple[str, ...]
    usual: Mapping[str, float]
    """Each member's share of all the results."""


@dataclass(frozen=True)
class Moment:
    number: int
    spoken: str


@dataclass(frozen=True)
class Sign:
    """A value has this sign at every origin."""

    words: str
    usual: float
    """The share of all the results at which it has."""


@dataclass(frozen=True)
class Traits:
    """Of one variable's origins in one partition, beside a sample of all its results there."""

    usual_times: tuple[int, ...] = ()
    members: Mapping[str, FewMembers] = field(default_factory=dict)
    first: Moment | None = None
    last: Moment | None = None
    signs: tuple[Sign, ...] = ()


def traits_of(judged: Judged, results: Results, origins: Integers) -> Traits:
    size, partitions = results.frame.size, judged.setting.partitions
    if partitions == 1 and not FEWEST <= len(origins) < size:
        return Traits()
    # A fixed seed, as the same request must always have the same outcome. An even step could fall on one unit.
    most = max(_COMPARED_WITH // partitions, _FEWEST_COMPARED_WITH)
    sample = np.random.default_rng(0).choice(size, min(size, most), replace=False)
    at_origins, usual = results.frame.take(origins), results.frame.take(sample)
    time = judged.code.binding.survey.finest_time(at_origins.keys)
    usual_times = tuple(usual[time].tolist()) if time else ()
    if not len(origins):
        return Traits(usual_times)
    members = {}
    for key in in_display_order(at_origins.keys):
        if key not in (time, CASE, *SPAN) and (few := _few_members(judged, key, at_origins[key], usual[key])):
            members[key] = few
    first = last = None
    if time and at_origins[time].min() > BLANK:
        ends = int(at_origins[time].min()), int(at_origins[time].max())
        first, last = (Moment(member, as_spoken(judged, {time: member})) for member in ends)
    return Traits(usual_times, members, first, last, tuple(_signs(judged, results, origins, sample)))


def in_common(with_origins: Sequence[Traits], everywhere: Sequence[Traits], origins: int) -> Iterator[str]:
    """Each completes "All are …". The traits are those of the partitions that have origins, and of them all."""
    if origins < FEWEST:
        return
    yield from _shared_members(with_origins, origins)
    yield from _shared_times(with_origins, everywhere, origins)
    for sign in with_origins[0].signs:
        shares = []
        for traits in with_origins:
            shares += [other.usual for other in traits.signs if other.words == sign.words]
        if len(shares) == len(with_origins) and _is_telling(float(np.mean(shares)), origins):
            yield sign.words


def as_spoken(judged: Judged, members: Mapping[str, int]) -> str:
    """`unit GU_1, period 2025-02-09 16:00 GMT`. The zone tells apart the two hours when the clocks go back."""

    def spoken(stamp: re.Match[str]) -> str:
        return f"{datetime.fromisoformat(stamp[0]).astimezone(judged.tables.calendar.zone):%Y-%m-%d %H:%M %Z}"

    words = judged.tables.describe(members).replace("billing_period", "Billing Period")
    return _TIMESTAMP.sub(spoken, words)


def _is_telling(usual_share: float, count: int) -> bool:
    """Whether so many results, picked at random, would seldom all have a trait that this share of results has."""
    return usual_share < _COMMONPLACE and usual_share**count < _BY_CHANCE


def _shared_members(with_origins: Sequence[Traits], origins: int) -> Iterator[str]:
    for key in with_origins[0].members:
        if not all(key in traits.members for traits in with_origins):
            continue
        confined = [traits.members[key] for traits in with_origins]
        labels = list(dict.fromkeys(chain.from_iterable(few.labels for few in confined)))
        usual_share = sum(few.usual.get(label, 0) for few, label in product(confined, labels)) / len(confined)
        # The first origin in each member only tells us which members to name, so it is no evidence.
        if len(labels) <= _MOST_MEMBERS and _is_telling(usual_share, origins - len(labels)):
            yield f"for {key.replace('_', ' ')} {listed(labels, 'or')}"


def _shared_times(with_origins: Sequence[Traits], everywhere: Sequence[Traits], origins: int) -> Iterator[str]:
    first, last = with_origins[0].first, with_origins[-1].last
    if not first or not last:
        return
    usual = np.concatenate([traits.usual_times for traits in everywhere])
    late = _is_telling((usual >= first.number).mean(), origins - 1)
    early = _is_telling((usual <= last.number).mean(), origins - 1)
    if first == last and (late or early):
        yield f"in {first.spoken}"
    elif late and early:
        yield f"from {first.spoken} to {last.spoken}"
    elif late or early:
        yield f"from {first.spoken} on" if late else f"up to {last.spoken}"


def _few_members(judged: Judged, key: str, at_origins: Integers, usual: Integers) -> FewMembers | None:
    members = index.distinct(at_origins)
    if len(members) > _MOST_MEMBERS or np.isin(members, (BLANK, UNKNOWN)).any():
        return None
    shares = {judged.tables.label(key, member): count / len(usual) for member, count in Counter(usual.tolist()).items()}
    return FewMembers(tuple(judged.tables.label(key, member) for member in members.tolist()), shares)


def _signs(judged: Judged, results: Results, origins: Integers, sample: Integers) -> Iterator[Sign]:
    """Of the values that the formula reads for the result itself, rather than under a sum."""
    position = int(results.rules[origins[0]])
    sample = sample[results.rules[sample] == position]
    if position < 0 or (results.rules[origins] != position).any() or not len(sample):
        return
    code, variable = judged.code, results.target.variable
    formula = list(code.binding.plan.definitions[variable].formulas.values())[position]

    def at(rows: Integers) -> Frame:
        return code.located(variable, results.frame.take(rows))

    def has_sign(node: Expression, frame: Frame, sign: int) -> Integers:
        values = code.calculation.value(node, frame)
        return (vectors.signs(values) == sign) & values.is_number

    some_origins, usual = at(origins[:_COMPARED_WITH]), at(sample)
    for name, node in dict(_read_directly(formula)).items():
        sign = int(vectors.signs(code.calculation.value(node, some_origins))[0])
        if not has_sign(node, some_origins, sign).all():
            continue
        usual_share = float(has_sign(node, usual, sign).mean())
        if usual_share < _COMMONPLACE and (
            len(origins) == some_origins.size or has_sign(node, at(origins), sign).all()
        ):
            yield Sign(f"where {name} is {('zero', 'positive', 'negative')[sign]}", usual_share)


def _read_directly(node: Expression) -> Iterator[tuple[str, Expression]]:
    if isinstance(node, Read):
        yield node.source.name, node
    elif isinstance(node, Use):
        yield node.variable.symbol, node
    elif isinstance(node, Apply | Choice):
        for operand in node.operands:
            yield from _read_directly(operand)
