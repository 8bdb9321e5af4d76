"""Which entries calculate a symbol, and which take it in."""

from collections.abc import Collection
from dataclasses import dataclass

from calculations.code.entries import Entry, Parameter, Provision, Term
from calculations.code.text import CodeText
from calculations.drafting.statements import read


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


def _naming(symbols: Collection[str], code: CodeText, entry: Entry) -> list[Provision]:
    """Those that share a unit type with the entry. A search for the letters spares parsing the whole Code."""
    provisions: list[Provision] = [*code.paragraphs, *code.terms]
    named = (each for each in provisions if any(symbol in each.runnable_text for symbol in symbols))
    own = _unit_types(entry)
    return [each for each in named if not own or not _unit_types(each) or own & _unit_types(each)]


def _unit_types(entry: Entry) -> set[str]:
    return {name for scope in getattr(entry, "applies_to", ()) for name in scope.unit_types}


def _gives(entry: Provision) -> set[str]:
    return _real(entry, {equation.target.name for equation in read(entry.runnable_text).equations})


def _takes(entry: Provision) -> set[str]:
    equations = read(entry.runnable_text).equations
    return _real(entry, {symbol.name for equation in equations for symbol in equation.formula.symbols()})


def _real(entry: Provision, symbols: set[str]) -> set[str]:
    """Without those, such as XXXLF, that stand for any variable."""
    placeholder = getattr(entry, "placeholder", "")
    return {each for each in symbols if not placeholder or placeholder not in each}
