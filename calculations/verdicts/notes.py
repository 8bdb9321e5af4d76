"""Everything that a check took for granted, said out loud."""

from collections.abc import Iterator

import numpy as np

from calculations.code.calendar import CONTAINERS
from calculations.code.keys import TIME_KEYS, key_of
from calculations.drafting.tree import Aggregate, LastIn, Symbol
from calculations.engine import times
from calculations.engine.frames import Frame
from calculations.engine.vector import Integers
from calculations.faults import counted, listed
from calculations.verdicts.judging import Judged
from calculations.verdicts.shortfalls import sets_needed
from calculations.verdicts.versions import bearing_on

_LONGER_THAN = {"day": 2, "billing_period": 8, "month": 32, "capacity_year": 367}
"""In days."""


def notes(judged: Judged) -> Iterator[str]:
    for source in (_readings, _undated_modifications, _unit_type, _assumptions, _short_sums, _unmatched):
        yield from source(judged)
    yield from judged.notes
    yield from judged.setting.cases.notes


def _readings(judged: Judged) -> Iterator[str]:
    unconfirmed = (each.label for each in judged.space.plan.provisions if each.reading and not each.reading.confirmed)
    if labels := list(dict.fromkeys(unconfirmed)):
        yield f"These verdicts rest on a reading of {listed(labels)}, which nobody has confirmed."


def _undated_modifications(judged: Judged) -> Iterator[str]:
    register, selector = judged.setting.register, judged.setting.request.selector
    if not (selector.by_row or selector.as_of):
        return
    for each in bearing_on(judged.space.plan, register.modifications):
        since = register.in_force_from.get(each.id)
        if not each.effective and since:
            yield (
                f"{each.id} has no effective date, so it is applied from {since.day} {since:%B %Y}, "
                "when a baseline with it is first known to be current."
            )
        elif not since:
            yield f"{each.id} has no effective date, so it is not applied. Choose the text after it to test it."


def _unit_type(judged: Judged) -> Iterator[str]:
    setting = judged.setting
    if setting.assumed_type:
        yield (
            f"There is no unit_type column, so every row is taken as {setting.assumed_type}, "
            f"to which {setting.subject.name} applies."
        )


def _assumptions(judged: Judged) -> Iterator[str]:
    space, tables = judged.space, judged.space.tables
    present = frozenset().union(*(each.frame.reach for each in space.sources.values()))
    for letter in sets_needed(space):
        if letter not in tables.sets:
            yield f'There is no "in {letter}" column, so {letter} is taken as all the rows of each case.'
    for node in space.plan.nodes():
        if isinstance(node, Symbol) and node.name not in tables.openings:
            for each in node.moved:
                if each.offset < 0 and key_of(each.letter) not in space.plan.solved_keys:
                    yield (
                        f'There is no "opening {node.name}" column, '
                        f"so {node.name} is taken as 0 before the first {key_of(each.letter)}."
                    )
        elif isinstance(node, Aggregate) and key_of(node.letter) not in present:
            yield f"There is no {key_of(node.letter)} column, so each sum over {node.letter} has one term."
        elif isinstance(node, LastIn) and key_of(node.within) not in present:
            yield (
                f"The rows have no dates and no {key_of(node.within)} column, "
                f"so none is taken as the last in its {key_of(node.within)}."
            )


def _short_sums(judged: Judged) -> Iterator[str]:
    """A sum over time covers the rows that are given, so a day with periods left out must not pass unremarked."""
    space, tables = judged.space, judged.space.tables
    for node in dict.fromkeys(node for node in space.plan.nodes() if isinstance(node, Aggregate)):
        key, container = key_of(node.letter), space.container(node)
        frames = [each.frame for each in space.inputs_beneath([node]) if key in each.frame.reach and each.frame.size]
        if not (frames and container in CONTAINERS and key in ("period", "day") and tables.is_dated(key)):
            continue
        if tables.is_dated(container) and len(
            short := _short(max(frames, key=lambda each: each.size), node, container)
        ):
            name, first = container.replace("_", " "), tables.label(container, int(short[0]))
            yield (
                f"Some {key}s have no row in {counted(len(short), name)} (the first is {first}). "
                f"A {name}'s sum covers only the rows given."
            )


def _short(frame: Frame, node: Aggregate, container: str) -> Integers:
    """The containers in which some series has fewer rows than the calendar has periods, or days."""
    key, calendar, step = key_of(node.letter), frame.tables.calendar, times.step(frame.tables, node.letter)
    series = set(frame.keys).difference(TIME_KEYS)
    terms = frame if key in frame.keys else frame.distinct({*series, key, container})
    index = terms.index({*series, container})
    found, first, position = np.unique(terms[container][index.first], return_index=True, return_inverse=True)
    longest = _LONGER_THAN[container] * (24 * 60 if key == "period" else 1) // step
    offsets = np.arange(-longest, longest) * step
    members = terms[key][index.first[first]]
    whole = [
        np.count_nonzero(times.containing(calendar, container, key, member + offsets) == each)
        for each, member in zip(found, members, strict=True)
    ]
    return found[np.unique(position[index.sizes < np.array(whole)[position]])]


def _unmatched(judged: Judged) -> Iterator[str]:
    for variable, results in judged.results.items():
        if count := results.claims.only_inputs:
            yield f"The system output has no row for {counted(count, 'result')} of {variable} that the inputs have."
        if count := results.claims.only_claimed:
            yield (
                f"The inputs have no row for {counted(count, 'result')} of {variable} that there is a value to check "
                "for."
            )
        if (over := results.claims.passed_over).size:
            first = judged.space.tables.describe(over.key_at(0))
            yield (
                f"{variable} is not checked for {counted(over.size, 'row')} with only some of its inputs "
                f"and no system output (the first is {first})."
            )
