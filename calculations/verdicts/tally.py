"""What one partition's results come to, in a form that can be stored and added to the others'."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from calculations.cases.interface import Understood
from calculations.code.entries import Provision
from calculations.code.reading import sketch_of
from calculations.engine.vector import Gap, Integers, equal_to
from calculations.faults import listed
from calculations.verdicts.bindings import bindings, empty_sums, names_of
from calculations.verdicts.claims import unit_of
from calculations.verdicts.concessions import concessions
from calculations.verdicts.judging import VERDICTS, Judged, Results
from calculations.verdicts.notes import Lack, about_the_rows, assumptions, lacks
from calculations.verdicts.origins import Traced, links, traced
from calculations.verdicts.payments import Paid, paid
from calculations.verdicts.remarks import Remark, remark
from calculations.verdicts.second_opinion import second_opinions
from calculations.verdicts.summary import (
    Concession,
    Explanation,
    InputUsed,
    Link,
    ParameterUsed,
    ProvisionUsed,
    SecondOpinion,
    VariableSummary,
)


@dataclass(frozen=True)
class Tally:
    """A field that `Summary` also has means what it does there."""

    window: str
    subject: str
    text: str
    keys: tuple[str, ...]
    variables: tuple[VariableSummary, ...]
    explanations: tuple[Explanation, ...]
    provisions: tuple[ProvisionUsed, ...]
    parameters: tuple[ParameterUsed, ...]
    inputs: tuple[InputUsed, ...]
    second_opinions: tuple[SecondOpinion, ...]
    columns: tuple[Understood, ...]
    concessions: tuple[Concession, ...]
    assumptions: tuple[Remark, ...]
    empty_sums: Mapping[str, int]
    lacks: tuple[Lack, ...]
    notes: tuple[Remark, ...]
    bindings: tuple[Remark, ...]
    traced: tuple[Traced, ...]
    knock_on: int
    links: tuple[Link, ...]
    paid: Paid
    unsearched: bool = False
    """No slip was tried on its origins: see `partitions.scouting`."""

    @property
    def checks(self) -> int:
        return sum(sum(variable.verdicts.values()) for variable in self.variables)


def tally_of(judged: Judged, window: str = "") -> Tally:
    setting = judged.setting
    by_day = setting.request.selector.by_row and len(setting.eras) > 1 and not setting.subject.drafting
    provisions = tuple(_provisions(judged))
    # These may add notes of their own, so they come before the notes.
    opinions = tuple(second_opinions(judged))
    return Tally(
        window=window,
        subject=setting.subject.name,
        text="the text in force on each Settlement Day" if by_day else setting.subject.text.label,
        keys=judged.keys,
        variables=tuple(_variable(judged, results) for results in judged.results.values()),
        explanations=tuple(judged.explanations),
        provisions=provisions,
        parameters=tuple(dict.fromkeys(_parameters(judged))),
        inputs=tuple(dict.fromkeys(_inputs(judged))),
        second_opinions=opinions,
        columns=tuple(setting.cases.columns),
        assumptions=(*map(remark, _elsewhere(judged, provisions)), *assumptions(judged)),
        empty_sums=empty_sums(judged),
        lacks=tuple(lacks(judged)),
        notes=tuple(about_the_rows(judged)),
        bindings=tuple(bindings(judged)),
        concessions=tuple(concessions(judged)),
        traced=tuple(traced(judged)),
        knock_on=sum(map(len, judged.knock_ons.values())),
        links=tuple(links(judged)),
        paid=paid(judged),
    )


def _counts(verdicts: Integers) -> dict[str, int]:
    counts = {}
    for position, verdict in enumerate(VERDICTS):
        if count := int(np.count_nonzero(verdicts == position)):
            counts[verdict.value] = count
    return counts


def _variable(judged: Judged, results: Results) -> VariableSummary:
    text = judged.setting.subject.text
    term = text.glossary.get(results.symbol)
    _, differences = results.differences
    return VariableSummary(
        variable=results.variable,
        name=term.name if term else "",
        unit=unit_of(text, results.symbol),
        flag=bool(term and term.kind == "flag"),
        verdicts=_counts(results.verdicts),
        tolerance=results.claims.tolerance_in_words,
        has_system=results.claims.has_system,
        has_oracle=judged.setting.has_oracle and bool(results.target.expected),
        net=float(differences.sum()),
        gross=float(np.abs(differences).sum()),
        largest=float(np.abs(differences).max(initial=0)),
    )


def _provisions(judged: Judged) -> Iterator[ProvisionUsed]:
    outline = judged.outline
    verdicts: dict[Provision, Counter[str]] = {}
    with_system: Counter[Provision] = Counter()
    for results in judged.results.values():
        for position, rule in enumerate(outline.rules[results.target.variable]):
            if (applied := equal_to(results.rules, position)).any():
                verdicts.setdefault(rule.provision, Counter()).update(_counts(results.verdicts[applied]))
                with_system[rule.provision] += int(np.count_nonzero(applied & ~results.claims.system.has(Gap.MISSING)))
    used = {provision.identity for provision in outline.provisions}
    asked = []
    for provision in judged.setting.subject.provisions:
        # Where only another version of a paragraph ran, that one is listed in its place.
        if provision.identity not in used or provision in outline.provisions:
            asked.append(provision)
    with_formulas = [provision for provision in asked if sketch_of(provision.runnable_text).equations]
    for provision in dict.fromkeys([*with_formulas, *outline.provisions]):
        tested = provision in asked or provision in verdicts
        yield ProvisionUsed(provision, tested, dict(verdicts.get(provision, {})), with_system[provision])


def _elsewhere(judged: Judged, provisions: tuple[ProvisionUsed, ...]) -> Iterator[str]:
    subject = judged.setting.subject
    asked = {provision.identity for provision in subject.provisions}
    if others := [used.entry.label for used in provisions if used.verdicts and used.entry.identity not in asked]:
        yield (
            f"Some results come from {listed(dict.fromkeys(others))}, outside {subject.name}, "
            "and are judged by that text."
        )


def _parameters(judged: Judged) -> Iterator[ParameterUsed]:
    outline = judged.outline
    for name in outline.parameters:
        for era in outline.eras[1:] or outline.eras:
            if value := era.value_of(name):
                parameter = era.text.parameters[name]
                yield ParameterUsed(parameter.identity, parameter.name, parameter.symbols, value)


def _inputs(judged: Judged) -> Iterator[InputUsed]:
    outline = judged.outline
    parameters = list(dict.fromkeys(_parameters(judged)))
    names = names_of(outline)
    for variable in outline.leaves:
        if columns := outline.given.get(variable):
            files = (column.rows.place.sheet.file for column in columns if not column.everywhere)
            yield InputUsed(names[variable], "given", listed(dict.fromkeys(files)) or "set for every row")
        else:
            values = []
            for used in parameters:
                if variable.symbol in used.symbols:
                    position = used.symbols.index(variable.symbol)
                    values.append(", ".join(row[position] for row in used.value.rows))
            yield InputUsed(names[variable], "parameter", "; then ".join(values))
    for variable, rules in outline.rules.items():
        if variable not in outline.targets and rules:
            labels = dict.fromkeys(rule.provision.label for rule in rules)
            yield InputUsed(names[variable], "calculated", listed(labels))
