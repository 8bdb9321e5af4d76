"""Which Python implementations stand beside a version of a paragraph or definition."""

from functools import cache, partial

from calculations.code.entries import Entry, Paragraph, Provision, Term
from calculations.code.reading import sketch_of
from calculations.code.register import Register
from calculations.code.text import CodeText
from calculations.faults import Refusal
from calculations.implementations.declare import Implementation, declared


def implementations_of(register: Register, entry: Entry) -> tuple[Implementation, ...]:
    """Those declared for this version or, failing that, for another version of it that has the same algebra.

    So an implementation survives renumbering, a change of prose, and the import of the authoritative wording.
    """
    if not isinstance(entry, Paragraph | Term):
        return ()
    equations = sketch_of(entry.runnable_text).equations
    results = [equation.target.name for equation in equations]
    if not any(implementation.gives in results for implementation in declared()):
        return ()

    written_for = _declared_for(register, entry.identity)
    fitting = [implementation for implementation, version in written_for if version.source == entry.source]
    if not fitting:
        for implementation, version in written_for:
            if sketch_of(version.runnable_text).equations == equations:
                fitting.append(implementation)
    fitting = [implementation for implementation in fitting if implementation.gives in results]
    return tuple(sorted(fitting, key=lambda implementation: results.index(implementation.gives)))


def _declared_for(register: Register, identity: str) -> list[tuple[Implementation, Provision]]:
    """Each implementation of any version of this entry, with that version."""
    # Making a text of the Code is slow, and many implementations name the same one.
    version_in = cache(partial(_version, register, identity))
    pairs = []
    for implementation in declared():
        version = version_in(implementation.before, implementation.after)
        if version and _reference(version) == implementation.reference:
            pairs.append((implementation, version))
    return pairs


def _version(register: Register, identity: str, before: str, after: str) -> Provision | None:
    try:
        text: CodeText = register.before(before) if before else register.after(after)
    except Refusal:
        return None  # A package may implement a modification that this register does not hold.
    version = text.entries.get(identity)
    return version if isinstance(version, Paragraph | Term) else None


def _reference(version: Provision) -> str:
    return version.number if isinstance(version, Paragraph) else version.symbol
