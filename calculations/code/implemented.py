"""Which Python implementations stand beside a version of a paragraph or definition."""

from calculations.code.entries import Entry, Paragraph, Provision, Term
from calculations.code.register import Register
from calculations.code.text import CodeText
from calculations.drafting.statements import read
from calculations.faults import Refusal
from calculations.implementations.declare import Implementation, declared


def implementations_of(register: Register, entry: Entry) -> tuple[Implementation, ...]:
    """Those declared for this version or, failing that, for another version of it that has the same algebra.

    So an implementation survives renumbering, a change of prose, and the import of the authoritative wording.
    """
    if not isinstance(entry, Paragraph | Term) or not (equations := read(entry.runnable_text).equations):
        return ()
    selections = {(each.before, each.after) for each in declared()}
    versions = {selection: _version(register, entry.identity, *selection) for selection in selections}
    named = [
        (each, version)
        for each in declared()
        if (version := versions[each.before, each.after]) and _reference(version) == each.reference
    ]
    found = [each for each, version in named if version.source == entry.source] or [
        each for each, version in named if read(version.runnable_text).equations == equations
    ]
    given = [equation.target.name for equation in equations]
    return tuple(sorted((each for each in found if each.gives in given), key=lambda each: given.index(each.gives)))


def _version(register: Register, identity: str, before: str, after: str) -> Provision | None:
    try:
        text: CodeText = register.before(before) if before else register.after(after)
    except Refusal:
        return None  # A package may implement a modification that this register does not hold.
    version = text.entries.get(identity)
    return version if isinstance(version, Paragraph | Term) else None


def _reference(version: Provision) -> str:
    return version.number if isinstance(version, Paragraph) else version.symbol
