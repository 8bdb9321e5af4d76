"""What a change may touch, judged by the shape of the formulas alone."""

from calculations.analysis.definitions import Definitions, names_read, ranking_of
from calculations.analysis.proposed import Proposed
from calculations.binding.rules import Rule
from calculations.code.entries import Paragraph, Term


def drafted_variables(proposed: Proposed, before: Definitions, after: Definitions) -> list[str]:
    """Those that a drafted entry gives, starts or ranks, in either text."""
    names: list[str] = []
    for versions in proposed.versions():
        for definitions, entry in zip((before, after), versions, strict=True):
            if isinstance(entry, Paragraph | Term):
                names += [*definitions.given_by(entry), *definitions.started_or_ranked_by(entry)]
    return list(dict.fromkeys(names))


def changed_parameters(proposed: Proposed) -> list[str]:
    old = {symbol: parameter.values for symbol, parameter in proposed.before.parameters.items()}
    new = {symbol: parameter.values for symbol, parameter in proposed.after.parameters.items()}
    return [symbol for symbol in old | new if old.get(symbol) != new.get(symbol)]


def affected_rules(proposed: Proposed) -> list[Rule]:
    """On either side, those that are redrafted for some kind of unit, and those that rest on them or on a parameter."""
    before, after = Definitions(proposed.before), Definitions(proposed.after)
    drafted = drafted_variables(proposed, before, after)
    affected: list[Rule] = []
    for unit_type in proposed.after.unit_types or [""]:
        redrafted = [name for name in drafted if _algebra(before, name, unit_type) != _algebra(after, name, unit_type)]
        names = [*changed_parameters(proposed), *redrafted]
        for name in names:
            affected += [*after.applying(name, unit_type), *before.applying(name, unit_type)]
            for definitions in (before, after):
                names += [reader for reader in _readers(definitions, name, unit_type) if reader not in names]
    return list(dict.fromkeys(affected))


def _algebra(definitions: Definitions, variable: str, unit_type: str) -> list[object]:
    rules = definitions.applying(variable, unit_type)
    return [(rule.equation, ranking_of(rule, definitions.text), definitions.starts_for(rule)) for rule in rules]


def _readers(definitions: Definitions, symbol: str, unit_type: str) -> list[str]:
    """The variables that read a symbol in their rule for this kind of unit."""
    readers = []
    for reader in definitions.readers(symbol):
        for rule in definitions.applying(reader, unit_type):
            if symbol in names_read([rule]) | definitions.read_unseen({reader: rule}):
                readers.append(reader)
    return list(dict.fromkeys(readers))
