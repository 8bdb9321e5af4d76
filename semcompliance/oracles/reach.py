"""The entries whose values a modification changes: those that it redrafts, and the paragraphs that they feed."""

from collections.abc import Iterable, Iterator, Sequence

from calculations.binding.rules import filling
from calculations.code.entries import Entry, Paragraph, Parameter, Provision
from calculations.code.reading import sketch_of
from calculations.code.register import Register
from calculations.code.text import number_order
from calculations.drafting.tree import Equation, unprimed
from semcompliance.codebook.comparison import in_order
from semcompliance.oracles.coverage import calculates
from semcompliance.oracles.fingerprints import fingerprint

Source = tuple[Entry, str]
"""An entry, and a symbol that it now gives another value."""


def reach(register: Register, reference: str) -> list[Entry]:
    """In the text after the modification, its own entries first."""
    entries = sorted(register.modification(reference).entries, key=in_order)
    before = register.before(reference).entries if entries else {}
    own = [each for each in entries if changes_values(before.get(each.identity), each)]
    sources = [source for each in entries for source in _altered(before.get(each.identity), each)]
    after = {**before, **{each.identity: each for each in entries}} if sources or own else {}
    provisions = [each for each in after.values() if not isinstance(each, Parameter)]
    reranked = [source for entry in own for source in _in_ranked_order(entry, provisions)]
    fed = _fed_by([*sources, *reranked], provisions) | {reader for reader, _ in reranked}
    return [*own, *sorted((each for each in fed if isinstance(each, Paragraph) and each not in own), key=in_order)]


def changes_values(before: Entry | None, after: Entry) -> bool:
    """New wording or a new number alone does not. Any other algebra is taken to, even where it is equivalent."""
    if isinstance(after, Parameter):
        return before is None or fingerprint(before) != fingerprint(after)
    if after.blank:
        # There is nothing left in it to test. What it used to feed is still followed.
        return False
    return (calculates(before) or calculates(after)) and (before is None or _algebra(before) != _algebra(after))


def _algebra(entry: Entry) -> object:
    if isinstance(entry, Parameter):
        return entry
    statement = sketch_of(entry.runnable_text)
    scope = (entry.applies_to, entry.placeholder) if isinstance(entry, Paragraph) else ()
    return entry.runnable_text if statement.faults else statement.algebra, scope


def _altered(before: Entry | None, after: Entry) -> list[Source]:
    if isinstance(after, Parameter):
        return [(after, symbol) for symbol in after.symbols if changes_values(before, after)]
    old, new = equations_in(before), equations_in(after)
    gone = [(before, each.target.name) for each in old if before and after.blank]
    return [*gone, *((after, each.target.name) for each in new if each not in old)]


def _in_ranked_order(entry: Entry, provisions: Sequence[Provision]) -> Iterator[tuple[Paragraph, str]]:
    """The formulas in its section that use the position that its ranking gives."""
    if not isinstance(entry, Paragraph) or not (rankings := sketch_of(entry.runnable_text).rankings):
        return
    positions = {ranking.position for ranking in rankings}
    section = number_order(entry.number)[:2]
    for reader in provisions:
        if not isinstance(reader, Paragraph) or number_order(reader.number)[:2] != section:
            continue
        for equation in equations_in(reader):
            symbols = [equation.target, *equation.formula.symbols()]
            if any(unprimed(subscript.letter) in positions for symbol in symbols for subscript in symbol.subscripts):
                yield reader, equation.target.name


def equations_in(entry: Entry | None) -> Sequence[Equation]:
    if entry is None or isinstance(entry, Parameter):
        return ()
    statement = sketch_of(entry.runnable_text)
    return (*statement.equations, *statement.starts)


def _fed_by(sources: Iterable[Source], provisions: Sequence[Provision]) -> set[Provision]:
    fed, waiting = set(), list(sources)
    for giver, symbol in waiting:
        # Only the few texts that mention the symbol are parsed.
        letters = max(symbol.split(getattr(giver, "placeholder", "") or " "), key=len)
        for reader in (each for each in provisions if letters in each.runnable_text and _share_units(giver, each)):
            for equation in equations_in(reader):
                if any(gives(giver, symbol, each.name) for each in equation.formula.symbols()):
                    fed.add(reader)
                    if (source := (reader, equation.target.name)) not in waiting:
                        waiting.append(source)
    return fed


def gives(giver: Entry, symbol: str, read_as: str) -> bool:
    return symbol == read_as if isinstance(giver, Parameter) else filling(giver, symbol, read_as) is not None


def _share_units(*pair: Entry) -> bool:
    first, second = ({kind for scope in getattr(each, "applies_to", ()) for kind in scope.unit_types} for each in pair)
    return not first or not second or bool(first & second)
