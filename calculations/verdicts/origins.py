"""An account of where a check's divergences begin, and of the paragraphs that they pass through."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calculations.engine import index
from calculations.engine.plan import Variable
from calculations.faults import listed
from calculations.verdicts.bindings import names_of
from calculations.verdicts.judging import CONFORMS, Judged, Results
from calculations.verdicts.patterns import Traits, as_spoken, in_common, traits_of
from calculations.verdicts.summary import Link, Origin

MOST_LINKS = 36
"""A picture of more variables than this cannot be read."""


@dataclass(frozen=True)
class Traced:
    """The origins of one variable in one partition. There may be none."""

    variable: str
    checks: int
    origins: int
    paragraphs: tuple[str, ...]
    first: str
    causes: Mapping[str, int]
    traits: Traits


def traced(judged: Judged) -> Iterator[Traced]:
    """In the order in which they are calculated."""
    for results in _in_order(judged):
        rows = judged.origins(results)
        rules = list(judged.outline.rules[results.target.variable])
        positions = index.distinct(results.rules[rows])
        explained = Counter(results.explained_by[rows].tolist())
        yield Traced(
            variable=results.variable,
            checks=results.frame.size,
            origins=len(rows),
            paragraphs=tuple(rules[position].provision.label for position in positions if position >= 0),
            first=as_spoken(judged, results.frame.at(judged.earliest(results, rows))) if len(rows) else "",
            causes={judged.explanations[at].cause: count for at, count in explained.items() if at >= 0},
            traits=traits_of(judged, results, rows),
        )


def origin_of(everywhere: Sequence[Traced]) -> Origin | None:
    """From one variable's account in each partition, in order of time."""
    if not (with_origins := [partition for partition in everywhere if partition.origins]):
        return None
    count = sum(partition.origins for partition in with_origins)
    causes = sum((Counter(partition.causes) for partition in with_origins), Counter[str]())
    traits = [partition.traits for partition in with_origins]
    usual = [partition.traits for partition in everywhere]
    paragraphs: list[str] = []
    for partition in with_origins:
        paragraphs += partition.paragraphs
    are_all = count == sum(partition.checks for partition in everywhere)
    return Origin(
        variable=with_origins[0].variable,
        checks=count,
        paragraphs=listed(dict.fromkeys(paragraphs)),
        first=with_origins[0].first,
        in_common=() if are_all else tuple(in_common(traits, usual, count)),
        causes=tuple(cause for cause, _ in causes.most_common()),
    )


def links(judged: Judged) -> Iterator[Link]:
    """Every calculated variable, each after what it reads."""
    outline = judged.outline
    checked: dict[Variable, Results] = {}
    for its_results in judged.results.values():
        checked |= dict.fromkeys((its_results.target.variable, *its_results.target.family), its_results)
    names = names_of(outline)
    for target in judged.setting.targets:
        names |= dict.fromkeys((target.variable, *target.family), target.name)
    by_name: dict[str, list[Variable]] = {}
    for group in outline.in_order:
        for variable in group:
            if not variable.starting:
                by_name.setdefault(names[variable], []).append(variable)
    for name, namesakes in by_name.items():
        read = (mention.variable for mention in outline.mentions_by(namesakes))
        reads = dict.fromkeys(names[below] for below in read if outline.calculates(below))
        paragraphs: dict[str, None] = {}
        for variable in namesakes:
            paragraphs |= dict.fromkeys(rule.provision.label for rule in outline.rules[variable])
        results = checked.get(namesakes[0])
        yield Link(
            variable=name,
            paragraphs=tuple(paragraphs),
            reads=tuple(below for below in reads if below != name),
            checks=results.frame.size if results else 0,
            conforming=int(np.count_nonzero(results.verdicts == CONFORMS)) if results else 0,
            origins=len(judged.origins(results)) if results else 0,
            knock_on=len(judged.knock_ons.get(name, ())),
        )


def link_of(everywhere: Sequence[Link]) -> Link:
    return replace(
        everywhere[0],
        checks=sum(link.checks for link in everywhere),
        conforming=sum(link.conforming for link in everywhere),
        origins=sum(link.origins for link in everywhere),
        knock_on=sum(link.knock_on for link in everywhere),
    )


def chain(every_link: Sequence[Link]) -> list[Link]:
    """The variables that diverge, all that rest on them, and those that they read."""
    diverging = {link.variable for link in every_link if link.origins or link.knock_on}
    reached = set(diverging)
    # Those of a recurrence read one another, so one pass may not reach them all.
    while above := {link.variable for link in every_link if not reached.isdisjoint(link.reads)} - reached:
        reached |= above
    beside: set[str] = set()
    for link in every_link:
        if link.variable in reached:
            beside.update(link.reads)
    # The fullest picture that is small enough.
    for wanted in (reached | beside, reached, diverging):
        shown = [link for link in every_link if link.variable in wanted]
        if len(shown) <= MOST_LINKS:
            break
    shown = shown[:MOST_LINKS]
    names = {link.variable for link in shown}
    return [replace(link, reads=tuple(name for name in link.reads if name in names)) for link in shown]


def _in_order(judged: Judged) -> list[Results]:
    turns: dict[Variable, int] = {}
    for turn, group in enumerate(judged.outline.in_order):
        turns |= dict.fromkeys(group, turn)
    return sorted(judged.results.values(), key=lambda results: turns[results.target.variable])
