"""Sums that run over the wrong range."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, pairwise
from typing import NamedTuple

from calculations.analysis.definitions import Definitions
from calculations.analysis.lint.draft import Draft
from calculations.analysis.lint.findings import Finding, LintRule
from calculations.analysis.lint.subscripts import ranked_among
from calculations.code.keys import Keys
from calculations.drafting.parser import FormulaError, ranges_of
from calculations.drafting.pieces import pieces
from calculations.drafting.tokens import tokenize
from calculations.drafting.tree import Aggregate, Node, Number, Position, unprimed
from calculations.faults import listed

_SIGN_WITH_ITS_RANGE = re.compile(r"[^_]{0,16}_(?:\{(?:[^{}]|\{[^{}]*\})*\}|\S+)")


class _Over(NamedTuple):
    letter: str
    within: str | None

    def __str__(self) -> str:
        return f"{self.letter} in {self.within}" if self.within else f"every {self.letter}"


def undescribed(draft: Draft, keys: Keys) -> Iterator[Finding]:
    """A list that describes sums is the authority. Otherwise it is enough that the words name the letters."""
    if not draft.words.strip():
        return  # A proposal may quote a formula without its paragraph.
    used = dict.fromkeys(_Over(total.letter, total.within) for total in _sums(draft))
    described: list[_Over] = []
    for item in draft.statement.listed:
        described += [over for _, over in _ranges_in(item.text)]
    for over in used:
        rivals = [other for other in described if other.letter == over.letter or other not in used]
        if over not in described and (rivals or not _is_named(over, draft, keys)):
            cause = f"A sum runs over {over}, which the paragraph does not describe."
            mend = f"Make it run over {listed(map(str, rivals), 'or')}, or" if rivals else "Correct the range, or"
            yield _finding(over, draft, cause, f"{mend} say in the list what {over} covers.")


def idle(draft: Draft, keys: Keys) -> Iterator[Finding]:
    """Σ_o QM_γ adds up one value again and again."""
    for total in _sums(draft):
        if not _term_varies(total, draft, keys):
            cause = f"A sum runs over {total.letter}, but nothing under it has that subscript."
            mend = "Correct the letter under the sum, or the subscripts."
            yield _finding(_Over(total.letter, total.within), draft, cause, mend)


def mixed(draft: Draft, definitions: Definitions) -> Iterator[Finding]:
    """A mean or a variance is made of different sums of one sample. Like sums over two ranges are a comparison."""
    for equation in draft.equations:
        taken_over: dict[_Over, set[tuple[str, Node]]] = defaultdict(set)
        for total in _sums_and_counts(equation.formula, definitions):
            taken_over[_Over(total.letter, total.within)].add((total.function, total.body))
        for first, second in combinations(taken_over, 2):
            firsts, seconds = taken_over[first], taken_over[second]
            samples = sorted(_sampled(firsts, first.letter) & _sampled(seconds, first.letter))
            if first.letter == second.letter and samples and firsts - seconds and seconds - firsts:
                name = equation.target.name
                cause = f"{name} is one statistic of {samples[0]}, but takes it over both {first} and {second}."
                yield _finding(first, draft, cause, "Take every sum and count over the same range.")


def _sums(draft: Draft) -> Iterator[Aggregate]:
    for formula in draft.algebra:
        yield from (node for node in formula.walk() if isinstance(node, Aggregate) and node.letter)


def _sums_and_counts(formula: Node, definitions: Definitions) -> Iterator[Aggregate]:
    """Its own, then those behind a symbol that another paragraph defines as a count."""
    yield from (node for node in formula.walk() if isinstance(node, Aggregate) and node.function in ("sum", "count"))
    for symbol in formula.symbols():
        for rule in definitions.rules(symbol.name):
            definition = rule.equation.formula
            if isinstance(definition, Aggregate) and definition.function == "count":
                yield definition


def _sampled(totals: set[tuple[str, Node]], letter: str) -> set[str]:
    """The symbols in their terms that have this subscript."""
    names = set()
    for _, term in totals:
        for symbol in term.symbols():
            if any(subscript.letter == letter for subscript in symbol.subscripts):
                names.add(symbol.name)
    return names


def _term_varies(total: Aggregate, draft: Draft, keys: Keys) -> bool:
    letters: set[str] = set()
    for node in total.body.walk():
        letters.update(subscript.letter for subscript in getattr(node, "subscripts", ()))
        if isinstance(node, Position):
            letters.add(node.letter)
        elif isinstance(node, Aggregate):
            letters.update(filter(None, (node.within, node.covering)))
    # A plain number counts the members, and a bare symbol has whichever subscripts its definition has.
    if isinstance(total.body, Number) or not letters:
        return True
    key = keys.of(total.letter)
    moving = {key, *keys.containers(key), *map(keys.of, ranked_among({unprimed(total.letter)}, draft))}
    return not moving.isdisjoint(map(keys.of, letters))


def _is_named(over: _Over, draft: Draft, keys: Keys) -> bool:
    """The register's own letters need no introduction."""
    known = set(keys.letters)
    for symbol in (*draft.symbols_listed, *(equation.target for equation in draft.equations)):
        known |= {symbol.name, *(subscript.letter for subscript in symbol.subscripts)}
    letters = map(unprimed, filter(None, over))
    return all(letter in known or any(draft.mentions(letter)) for letter in letters)


def _ranges_in(text: str) -> Iterator[tuple[int, _Over]]:
    """The range under each sum, count, Max or Min in some text, and where its sign stands."""
    for piece in pieces(text):
        with suppress(FormulaError):
            for sign, under in pairwise(tokenize(piece.text) if piece.maths else ()):
                if sign.kind in ("SUM", "COUNT", "EXTREME") and under.kind == "RANGE":
                    for over in ranges_of(under):
                        yield piece.start + sign.position, _Over(over.letter, over.within)


def _finding(over: _Over, draft: Draft, cause: str, mend: str) -> Finding:
    position = next((position for position, other in _ranges_in(draft.text) if other == over), 0)
    sign = _SIGN_WITH_ITS_RANGE.match(draft.text, position)
    return draft.finding(LintRule.RANGE_MISMATCH, cause, mend, position, len(sign[0]) if sign else 1)
