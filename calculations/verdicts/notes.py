"""Everything that a check took for granted, said out loud."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from calculations.binding.survey import Survey
from calculations.code.keys import FROM
from calculations.code.reading import statement_of
from calculations.engine import times
from calculations.engine.frames import Frame
from calculations.engine.index import distinct
from calculations.engine.plan import Fold, Listed, Read, walk
from calculations.engine.sources import Clash
from calculations.engine.vector import Gap, Integers
from calculations.faults import listed
from calculations.verdicts.judging import Judged
from calculations.verdicts.remarks import Remark, first, remark, total
from calculations.verdicts.versions import bearing_on
from calculations.verdicts.worst import reason

_SAMPLED_ROWS = 50_000


@dataclass(frozen=True)
class Lack:
    """The results of one variable that are missing an input."""

    variable: str
    results: int
    reason: str
    """For the first."""


def assumptions(judged: Judged) -> Iterator[Remark]:
    for source in (_readings, _words, _undated_modifications, _last_days, _unit_type, _inputs, _timeless_sums):
        yield from map(remark, source(judged))
    yield from _ties(judged)
    yield from dict.fromkeys(_short_sums(judged))


def lacks(judged: Judged) -> Iterator[Lack]:
    for name, results in judged.results.items():
        if len(rows := np.flatnonzero(results.code.has(Gap.MISSING))):
            yield Lack(name, len(rows), reason(judged, results, int(rows[0])))


def about_the_rows(judged: Judged) -> Iterator[Remark]:
    yield from _unmatched(judged)
    yield from map(remark, (*judged.notes, *judged.setting.cases.notes))
    if judged.tables.carried:
        yield remark(
            "Values were carried from each partition into the next. A divergence that only follows from one in an "
            "earlier partition is counted as an origin."
        )


def _readings(judged: Judged) -> Iterator[str]:
    unconfirmed = (
        provision.label
        for provision in judged.outline.provisions
        if provision.reading and not provision.reading.confirmed
    )
    if labels := list(dict.fromkeys(unconfirmed)):
        yield f"These verdicts rest on an interpretation of {listed(labels)}, which nobody has confirmed."


def _words(judged: Judged) -> Iterator[str]:
    for provision in judged.outline.provisions:
        statement = statement_of(provision, judged.setting.subject.text)
        yield from (f'These words of {provision.label} were not run: "{words}"' for words in statement.not_run)
        yield from (f"{provision.label}: {note}" for note in statement.notes)


def _last_days(judged: Judged) -> Iterator[str]:
    if not judged.setting.request.selector.by_row or len(judged.setting.eras) < 2 or judged.setting.subject.drafting:
        return
    survey = judged.code.binding.survey
    for name, results in judged.results.items():
        time = survey.finest_time(filter(survey.tables.is_dated, results.frame.keys))
        if not time or "day" not in (time, *survey.keys.containers(time)):
            yield f"{name} spans days, so each result is judged by the text in force on its last day."


def _undated_modifications(judged: Judged) -> Iterator[str]:
    register, selector = judged.setting.register, judged.setting.request.selector
    if not (selector.by_row or selector.as_of):
        return
    for modification in bearing_on(judged.outline, register.modifications):
        since = register.in_force_from.get(modification.id)
        if not modification.effective and since:
            yield (
                f"{modification.id} has no effective date, so it is applied from {since.day} {since:%B %Y}, "
                "when a baseline with it is first known to be current."
            )
        elif not since:
            yield f"{modification.id} has no effective date, so it is not applied. Choose the text after it to test it."


def _unit_type(judged: Judged) -> Iterator[str]:
    setting = judged.setting
    if setting.assumed_type:
        yield (
            f"There is no unit_type column, so every row is taken as {setting.assumed_type}, "
            f"to which {setting.subject.name} applies."
        )


def _inputs(judged: Judged) -> Iterator[str]:
    binding = judged.code.binding
    yield from binding.context.notes
    for read in {(read.source, read.spare): read for read in binding.reads() if read.spare}.values():
        if _varies(read):
            yield f"{read.source.name} varies by {listed(read.spare)}, although it has no subscript for that."


def _ties(judged: Judged) -> Iterator[Remark]:
    for ranking, ranked in judged.code.calculation.rankings.items():
        if ranked.ties:
            ties = total(ranked.ties, "tie")
            yield remark(f"The ranking in {ranking.label} left ", ties, f", settled by {listed(ranking.ranked)}.")


def _timeless_sums(judged: Judged) -> Iterator[str]:
    """A unit that changes hands is in both participants' totals unless the formula says when."""
    for variable, definition in judged.code.binding.plan.definitions.items():
        for node in chain.from_iterable(map(walk, definition.formulas.values())):
            if not (isinstance(node, Fold) and isinstance(node.range.members, Listed)):
                continue
            for lookup in node.range.members.lookups:
                if isinstance(lookup.table, Frame) and FROM in lookup.table.keys and not lookup.when:
                    yield (
                        f"{variable.symbol} has no time among its subscripts, so its sum takes each {node.range.key} "
                        "whatever its from and to."
                    )


def _varies(read: Read) -> bool:
    """Whether its spare keys make a difference to its value. Of a large table only a sample is looked at."""
    source = read.source
    if source.frame.size > _SAMPLED_ROWS:
        source = source.take(_sample(source.frame.size))
    others = set(source.frame.keys) - set(read.spare)
    # A monthly price that is given on each period's row is meant to change with the month.
    return set(read.at) <= set(source.keys) and isinstance(source.collapsed(others, blanks_agree=True), Clash)


def _sample(size: int) -> Integers:
    return distinct(np.random.default_rng(0).integers(0, size, _SAMPLED_ROWS))


def _short_sums(judged: Judged) -> Iterator[Remark]:
    """A sum over time covers the times that the tables name, so a day with periods left out is remarked on."""
    survey = judged.code.binding.survey
    for key, table, container in dict.fromkeys(_sums_over_time(judged)):
        if len(short := _short(survey, table, key, container)):
            name, example = container.replace("_", " "), survey.tables.label(container, int(short[0]))
            yield remark(
                f"Some {key}s have no row in ",
                total(len(short), name),
                first(f" (the first is {example}). "),
                f"A {name}'s sum covers only the rows given.",
            )


def _sums_over_time(judged: Judged) -> Iterator[tuple[str, Frame, str]]:
    """For Σ_{γ∈d}: `period`, the table of each period's day, and `day`."""
    survey = judged.code.binding.survey
    for node in judged.code.binding.nodes():
        if not (isinstance(node, Fold) and isinstance(node.range.members, Listed)):
            continue
        key = node.range.key
        if not survey.tables.is_dated(key):
            continue
        for lookup in node.range.members.lookups:
            containers = [column for column, _ in lookup.given if column in survey.keys.containers(key)]
            if containers and survey.tables.is_dated(containers[0]) and isinstance(lookup.table, Frame):
                yield key, lookup.table, containers[0]


def _short(survey: Survey, pairs: Frame, key: str, container: str) -> Integers:
    """The containers in which some case has fewer members than the calendar has."""
    calendar = survey.tables.calendar
    index = pairs.index(set(pairs.keys) - {key})
    containers, earliest, latest = pairs[container][index.first], index.lowest(pairs[key]), index.highest(pairs[key])
    step = calendar.step(key)
    starts_late = times.containing(calendar, container, key, earliest - step) == containers
    ends_early = times.containing(calendar, container, key, latest + step) == containers
    has_holes = index.sizes < (latest - earliest) // step + 1
    return distinct(containers[starts_late | ends_early | has_holes])


def _unmatched(judged: Judged) -> Iterator[Remark]:
    for variable, results in judged.results.items():
        if count := results.claims.only_inputs:
            yield remark(
                "The system output has no row for ", total(count, "result"), f" of {variable} that the inputs have."
            )
        if (passed_over := results.claims.passed_over).size:
            yield remark(
                f"{variable} is not checked for ",
                total(passed_over.size, "row"),
                " with only some of its inputs and no system output ",
                first(f"(the first is {judged.tables.describe(passed_over.at(0))})."),
            )
