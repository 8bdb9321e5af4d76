"""The tallies of a check's partitions, added up to a `Summary`. A check that was not cut has one."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import TypeVar

from calculations.code.keys import in_display_order
from calculations.faults import counted, listed
from calculations.verdicts.headline import headline
from calculations.verdicts.origins import chain, link_of, origin_of
from calculations.verdicts.payments import payments
from calculations.verdicts.remarks import added_up
from calculations.verdicts.summary import (
    Concession,
    Explanation,
    ProvisionUsed,
    SecondOpinion,
    Summary,
    VariableSummary,
    Verdict,
)
from calculations.verdicts.tally import Tally

T = TypeVar("T")
U = TypeVar("U")
_LACKS_SHOWN = 5


def summarise(tallies: Sequence[Tally]) -> Summary:
    first = tallies[0]
    variables = _combined((tally.variables for tally in tallies), lambda summary: summary.variable, _variable)
    verdicts = _verdicts(variable.verdicts for variable in variables)
    causes = _combined((tally.explanations for tally in tallies), lambda explanation: explanation.cause, _explanation)
    explanations = tuple(sorted(causes, key=lambda explanation: -explanation.checks))
    opinions = _combined((tally.second_opinions for tally in tallies), _whose_opinion, _opinion)
    origins = _combined((tally.traced for tally in tallies), lambda traced: traced.variable, origin_of)
    links = _combined((tally.links for tally in tallies), lambda link: link.variable, link_of)
    empty_sums = list(_empty_sums(tallies))
    notes = [
        *_disputes(opinions),
        *added_up(tally.assumptions for tally in tallies),
        *([f"A sum over no events is 0. This check had {listed(empty_sums)}."] if empty_sums else []),
        *_lacks(tallies),
        *added_up(tally.notes for tally in tallies),
        *_about_partitions(tallies, explanations),
    ]
    return Summary(
        subject=first.subject,
        text=first.text,
        headline=headline(verdicts, explanations, first.text, any(variable.has_system for variable in variables)),
        checks=sum(verdicts.values()),
        verdicts=verdicts,
        keys=in_display_order(set().union(*(tally.keys for tally in tallies))),
        variables=variables,
        explanations=explanations,
        provisions=_combined((tally.provisions for tally in tallies), lambda used: used.entry, _provision),
        parameters=first.parameters,
        inputs=first.inputs,
        second_opinions=opinions,
        columns=first.columns,
        notes=tuple(dict.fromkeys(notes)),
        bindings=(*added_up(tally.bindings for tally in tallies), *empty_sums),
        concessions=_combined((tally.concessions for tally in tallies), _what_is_conceded, _concession),
        origins=tuple(filter(None, origins)),
        knock_on=sum(tally.knock_on for tally in tallies),
        chain=tuple(chain(links)),
        payments=payments([tally.paid for tally in tallies]),
        partitions=tuple(tally.checks for tally in tallies) if len(tallies) > 1 else (),
    )


def _combined(
    partitions: Iterable[Iterable[T]], identity: Callable[[T], Hashable], combine: Callable[[list[T]], U]
) -> tuple[U, ...]:
    """One for each identity, in the order in which they first occur."""
    alike: dict[Hashable, list[T]] = {}
    for items in partitions:
        for item in items:
            alike.setdefault(identity(item), []).append(item)
    return tuple(map(combine, alike.values()))


def _verdicts(counts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    totals = sum(map(Counter, counts), Counter[str]())
    return {verdict.value: totals[verdict] for verdict in Verdict if totals[verdict]}


def _variable(everywhere: list[VariableSummary]) -> VariableSummary:
    return replace(
        everywhere[0],
        verdicts=_verdicts(partition.verdicts for partition in everywhere),
        net=_tidy(sum(partition.net for partition in everywhere)),
        gross=_tidy(sum(partition.gross for partition in everywhere)),
        largest=_tidy(max(partition.largest for partition in everywhere)),
    )


def _tidy(total: float) -> float:
    """Without the noise that adding floats leaves in the last digits."""
    return float(f"{total:.13g}")


def _explanation(everywhere: list[Explanation]) -> Explanation:
    return replace(everywhere[0], checks=sum(partition.checks for partition in everywhere))


def _provision(everywhere: list[ProvisionUsed]) -> ProvisionUsed:
    return ProvisionUsed(
        everywhere[0].entry,
        tested=any(partition.tested for partition in everywhere),
        verdicts=_verdicts(partition.verdicts for partition in everywhere),
        with_system=sum(partition.with_system for partition in everywhere),
    )


def _whose_opinion(opinion: SecondOpinion) -> Hashable:
    return opinion.paragraph, opinion.implementation


def _opinion(everywhere: list[SecondOpinion]) -> SecondOpinion:
    return replace(
        everywhere[0],
        sampled=sum(partition.sampled for partition in everywhere),
        of=sum(partition.of for partition in everywhere),
        disagreements=sum(partition.disagreements for partition in everywhere),
        example=next((partition.example for partition in everywhere if partition.example), ""),
    )


def _what_is_conceded(concession: Concession) -> Hashable:
    return concession.kind, concession.detail


def _concession(everywhere: list[Concession]) -> Concession:
    counts = [partition.passing for partition in everywhere if partition.passing is not None]
    return replace(everywhere[0], passing=sum(counts) if len(counts) == len(everywhere) else None)


def _disputes(opinions: Iterable[SecondOpinion]) -> Iterator[str]:
    for opinion in opinions:
        if opinion.disagreements:
            yield f"The Python implementation of {opinion.paragraph} disagrees with its text. {opinion.example}"


def _empty_sums(tallies: Sequence[Tally]) -> Iterator[str]:
    """`212 sums over no acceptance`."""
    counts = sum((Counter(tally.empty_sums) for tally in tallies), Counter[str]())
    return (f"{counted(count, 'sum')} over no {key}" for key, count in counts.items())


def _lacks(tallies: Sequence[Tally]) -> Iterator[str]:
    """One lost meter reading leaves many results incomplete, so each lack is given once."""
    by_reason: dict[str, list[str]] = {}
    for lacks in _combined((tally.lacks for tally in tallies), lambda lack: lack.variable, list):
        results = counted(sum(lack.results for lack in lacks), "result")
        by_reason.setdefault(lacks[0].reason, []).append(f"{results} of {lacks[0].variable}")
    for reason, counts in islice(by_reason.items(), _LACKS_SHOWN):
        yield f"An input is missing for {listed(counts)}. For the first: {reason}"


def _about_partitions(tallies: Sequence[Tally], explanations: Iterable[Explanation]) -> Iterator[str]:
    if len(tallies) == 1:
        return
    if unsearched := [tally.window for tally in tallies if tally.unsearched]:
        yield (
            f"Slips, roundings and wrong inputs were not tried as causes in {len(unsearched)} of {len(tallies)} "
            f"partitions (the first is {unsearched[0]}), because none had explained such results in the others. "
            "To have them tried, check those days alone."
        )
    for explanation in explanations:
        fitting = []
        for tally in tallies:
            if any(own.cause == explanation.cause for own in tally.explanations):
                fitting.append(tally.window)
        if len(fitting) < len(tallies):
            yield (
                f'Causes are sought in each partition apart. "{explanation.cause}" was found to fit in '
                f"{len(fitting)} of {len(tallies)} (the first is {fitting[0]}), and may not hold in the others."
            )
