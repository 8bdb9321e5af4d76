"""How a tester's columns will be understood, with the corrections that they have made before."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from django.utils import timezone

from calculations.cases.headers.meaning import LONG_VALUES, VARIABLE
from calculations.code.register import Register
from calculations.code.selection import Selector
from calculations.code.text import CodeText
from calculations.faults import Fault, Refusal
from calculations.verdicts.check import Preview, preview
from calculations.verdicts.request import Request
from semcompliance.accounts.models import User
from semcompliance.oracles import checking, suites
from semcompliance.oracles.suites import Contents

Choices = dict[str, list[tuple[str, str]]]
"""Under each heading, meanings with their labels."""

_LONG = tuple(map(str, (VARIABLE, *LONG_VALUES)))


@dataclass(frozen=True)
class Column:
    """A header, in every file that has it: a correction applies to them all."""

    header: str
    places: tuple[str, ...]
    samples: tuple[str, ...]
    meaning: str
    remembered: bool


@dataclass(frozen=True)
class Columns:
    columns: tuple[Column, ...]
    choices: Choices
    header_map: dict[str, str]
    faults: tuple[Fault, ...]

    @property
    def has_results(self) -> bool:
        return any(each.meaning.partition(" ")[0] in ("system", "expected") for each in self.columns)


def columns_of(
    contents: Contents, selector: Selector, register: Register, user: User, seen: Collection[str]
) -> Columns:
    """A header in `seen` has been shown already, so the tester's choice for it stands over what is remembered."""
    request, given = contents.request(selector, timezone.localdate()), dict(contents.options.header_map)
    try:
        found = preview(register, request)
        recalled = _recalled(found, user, {*seen, *given})
        # A correction for a file that has since been taken away would be refused, with nothing on the page to undo.
        present = {each.header for each in found.columns} or given.keys()
        header_map = {header: meaning for header, meaning in given.items() if header in present} | recalled
        if header_map != given:
            request = replace(request, options=replace(request.options, header_map=header_map))
            found = preview(register, request)
    except Refusal as refusal:
        return Columns((), {}, given, refusal.faults)
    columns = _by_header(found, header_map, recalled)
    meanings = [*found.meanings, *_LONG, *(each.meaning for each in columns)]
    faults = (*found.faults, *(_in_the_cells(register, request) if found.faults and contents.is_small else ()))
    return Columns(columns, _choices(meanings, selector.text(register, request.today)), header_map, faults)


def _recalled(found: Preview, user: User, settled: set[str]) -> dict[str, str]:
    meant = {each.header: each.meaning for each in found.columns}
    return {
        header: meaning
        for header, meaning in suites.remembered(user, meant.keys() - settled).items()
        if meaning != meant[header] and meaning in ("", *found.meanings, *_LONG)
    }


def _by_header(found: Preview, header_map: dict[str, str], recalled: Collection[str]) -> tuple[Column, ...]:
    columns: dict[str, Column] = {}
    for each in found.columns:
        place = f"{each.file}, {each.sheet}" if each.sheet else each.file
        meaning = each.meaning or header_map.get(each.header, "")
        held = columns.get(each.header) or Column(each.header, (), each.samples, meaning, each.header in recalled)
        columns[each.header] = replace(held, places=(*held.places, place), meaning=held.meaning or meaning)
    return tuple(columns.values())


def _in_the_cells(register: Register, request: Request) -> tuple[Fault, ...]:
    """A file that has to be mended anyway is better mended once."""
    try:
        checking.check(register, request)
    except Refusal as refusal:
        return refusal.faults
    return ()


def _choices(meanings: Iterable[str], text: CodeText) -> Choices:
    results = {"system": "What the system produced", "expected": "What you expect"}
    choices: Choices = {heading: [] for heading in (*results.values(), "Inputs", "Keys and others", "A long table’s")}
    for meaning in filter(None, dict.fromkeys(meanings)):
        role, _, symbol = meaning.rpartition(" ")
        term = text.glossary.get(symbol)
        other = "Inputs" if term or role or not meaning.islower() else "Keys and others"
        heading = "A long table’s" if meaning in _LONG else results.get(role, other)
        choices[heading].append((meaning, f"{meaning} ({term.name})" if term else meaning))
    return {heading: offered for heading, offered in choices.items() if offered}
