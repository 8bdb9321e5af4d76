"""How a tester's columns will be understood, with the corrections that they have made before."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from django.utils import timezone

from calculations.code.register import Register
from calculations.code.selection import Selector
from calculations.faults import Fault, Refusal
from calculations.verdicts.check import preview
from semcompliance.accounts.models import User
from semcompliance.oracles import suites
from semcompliance.oracles.suites import Contents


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
    meanings: tuple[str, ...]
    header_map: dict[str, str]
    faults: tuple[Fault, ...]


def columns_of(
    contents: Contents, selector: Selector, register: Register, user: User, seen: Collection[str]
) -> Columns:
    """A header in `seen` has been shown already, so the tester's choice for it stands over what is remembered."""
    request, header_map = contents.request(selector, timezone.localdate()), dict(contents.options.header_map)
    try:
        found = preview(register, request)
        meant = {each.header: each.meaning for each in found.columns}
        recalled = {
            header: meaning
            for header, meaning in suites.remembered(user, meant.keys() - {*seen, *header_map}).items()
            if meaning != meant[header] and (not meaning or meaning in found.meanings)
        }
        if recalled:
            header_map |= recalled
            found = preview(register, replace(request, options=replace(request.options, header_map=header_map)))
    except Refusal as refusal:
        return Columns((), (), header_map, refusal.faults)
    columns: dict[str, Column] = {}
    for each in found.columns:
        place = f"{each.file}, {each.sheet}" if each.sheet else each.file
        meaning = each.meaning or header_map.get(each.header, "")
        held = columns.get(each.header) or Column(each.header, (), each.samples, meaning, each.header in recalled)
        columns[each.header] = replace(held, places=(*held.places, place), meaning=held.meaning or meaning)
    return Columns(tuple(columns.values()), tuple(found.meanings), header_map, tuple(found.faults))
