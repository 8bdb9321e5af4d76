"""Which entries calculate a symbol, which take it in, and which mention an entry in their prose."""

from collections.abc import Collection
from dataclasses import dataclass

from calculations.code.entries import Entry, Paragraph, Parameter, Provision, Term
from calculations.code.reading import sketch_of
from calculations.code.text import CodeText, part_of
from calculations.drafting.references import references


@dataclass(frozen=True)
class Uses:
    sources: list[Entry]
    """The entries that give what it takes in or, for a glossary entry, its own symbol."""
    users: list[Provision]


def uses_of(entry: Entry, code: CodeText) -> Uses:
    if isinstance(entry, Parameter):
        gives, takes = set(entry.symbols), set()
    else:
        own = {entry.symbol} if isinstance(entry, Term) and entry.symbol else set()
        gives = _gives(entry) | own
        takes = (_takes(entry) | own) - _gives(entry)
    sources: list[Entry] = [each for each in _naming(takes, code, entry) if _gives(each) & takes]
    sources += dict.fromkeys(code.parameters[symbol] for symbol in sorted(takes) if symbol in code.parameters)
    return Uses(sources, [each for each in _naming(gives, code, entry) if each != entry and _takes(each) & gives])


def mentions_of(entry: Entry, code: CodeText) -> list[Provision]:
    """The others whose prose uses this defined term, or refers to this paragraph."""
    provisions: list[Provision] = [*code.paragraphs, *sorted(code.terms, key=lambda term: term.name)]
    return [other for other in provisions if other.identity != entry.identity and _mentions(other, entry, code)]


def _mentions(other: Provision, entry: Entry, code: CodeText) -> bool:
    # A search for a few letters comes first, which spares reading the whole Code.
    if isinstance(entry, Term) and entry.name.split(" ")[0][:-1] in other.text:
        return any(use.term == entry for use in code.defined_terms[part_of(other)].used_in(other.text))
    if isinstance(entry, Paragraph) and entry.number.split(" ")[-1] in other.text:
        cited = references(other.text, other.label)
        return any(reference.number == entry.number and not reference.is_to_another_code for reference in cited)
    return False


def _naming(symbols: Collection[str], code: CodeText, entry: Entry) -> list[Provision]:
    """Those that share a unit type with the entry. A search for the letters spares parsing the whole Code."""
    provisions: list[Provision] = [*code.paragraphs, *code.terms]
    named = (each for each in provisions if any(symbol in each.runnable_text for symbol in symbols))
    own = _unit_types(entry)
    return [each for each in named if not own or not _unit_types(each) or own & _unit_types(each)]


def _unit_types(entry: Entry) -> set[str]:
    return {name for scope in getattr(entry, "applies_to", ()) for name in scope.unit_types}


def _gives(entry: Provision) -> set[str]:
    return _real(entry, {equation.target.name for equation in sketch_of(entry.runnable_text).equations})


def _takes(entry: Provision) -> set[str]:
    equations = sketch_of(entry.runnable_text).equations
    return _real(entry, {symbol.name for equation in equations for symbol in equation.formula.symbols()})


def _real(entry: Provision, symbols: set[str]) -> set[str]:
    """Without those, such as XXXLF, that stand for any variable."""
    placeholder = getattr(entry, "placeholder", "")
    return {each for each in symbols if not placeholder or placeholder not in each}
