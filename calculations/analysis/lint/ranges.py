"""Sums that run over the wrong range."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

from calculations.analysis.definitions import Definitions
from calculations.analysis.lint.draft import Draft
from calculations.analysis.lint.findings import Finding, Rule
from calculations.code.keys import MADE_UP_KEYS, key_of
from calculations.drafting.parser import FormulaError, ranges_of
from calculations.drafting.pieces import pieces
from calculations.drafting.tokens import tokenize
from calculations.drafting.tree import Aggregate, Node, Number, Position, Symbol
from calculations.faults import listed

Range = tuple[str, str | None]


def undescribed(draft: Draft) -> Iterator[Finding]:
    sums = [node for formula in draft.algebra for node in formula.walk() if isinstance(node, Aggregate) and node.letter]
    used = dict.fromkeys((each.letter, each.within) for each in sums)
    described = [each for item in draft.statement.listed for _, each in _ranges_in(item.text, item.position)]
    for over in used if draft.words.strip() else ():  # A proposal may quote a formula without its paragraph.
        # A list that describes sums is the authority. Otherwise it is enough that the words name the letters.
        rivals = [each for each in described if each[0] == over[0] or each not in used]
        if over not in described and (rivals or not _named(over, draft)):
            mend = f"Make it run over {listed(map(_words, rivals), 'or')}, or" if rivals else "Correct the range, or"
            cause = f"A sum runs over {_words(over)}, which the paragraph does not describe."
            yield _at(over, draft, cause, f"{mend} say in the list what {_words(over)} covers.")
    for each in sums:
        if not _varies(each):
            cause = f"A sum runs over {each.letter}, but nothing under it has that subscript."
            yield _at((each.letter, each.within), draft, cause, "Correct the letter under the sum, or the subscripts.")


def mixed(draft: Draft, definitions: Definitions) -> Iterator[Finding]:
    """A mean or a variance is made of different sums of one sample. Like sums over two ranges are a comparison."""
    for equation in draft.equations:
        parts: dict[Range, set[tuple[str, Node]]] = defaultdict(set)
        for each in _sums_and_counts(equation.formula, definitions):
            parts[each.letter, each.within].add((each.function, each.body))
        for (one, mine), (other, theirs) in combinations(parts.items(), 2):
            shared = sorted(_sampled(mine, one[0]) & _sampled(theirs, one[0]))
            if one[0] == other[0] and shared and mine - theirs and theirs - mine:
                ranges = f"{_words(one)} and {_words(other)}"
                cause = f"{equation.target.name} is one statistic of {shared[0]}, but takes it over both {ranges}."
                yield _at(one, draft, cause, "Take every sum and count over the same range.")


def _sums_and_counts(formula: Node, definitions: Definitions) -> Iterator[Aggregate]:
    """Its own, then those behind a symbol that another paragraph defines as a count."""
    yield from (node for node in formula.walk() if isinstance(node, Aggregate) and node.function in ("sum", "count"))
    for symbol in formula.symbols():
        given = (rule.equation.formula for rule in definitions.rules(symbol.name))
        yield from (each for each in given if isinstance(each, Aggregate) and each.function == "count")


def _sampled(parts: set[tuple[str, Node]], letter: str) -> set[str]:
    symbols = (symbol for _, body in parts for symbol in body.symbols())
    return {symbol.name for symbol in symbols if any(each.letter == letter for each in symbol.subscripts)}


def _varies(aggregate: Aggregate) -> bool:
    symbols = list(aggregate.body.symbols())
    letters = {each.letter for symbol in symbols for each in symbol.subscripts}
    letters |= {node.letter for node in aggregate.body.walk() if isinstance(node, Position)}
    letters |= {node.within for node in aggregate.body.walk() if isinstance(node, Aggregate) and node.within}
    key = key_of(aggregate.letter)
    moving = {key, *MADE_UP_KEYS.containers(key)}
    return isinstance(aggregate.body, Number) or not letters or any(key_of(letter) in moving for letter in letters)


def _named(over: Range, draft: Draft) -> bool:
    shown: list[Symbol] = [symbol for item in draft.statement.listed for symbol in item.symbols]
    shown += [equation.target for equation in draft.equations]
    known = {each.letter for symbol in shown for each in symbol.subscripts} | {symbol.name for symbol in shown}

    def named(letter: str) -> bool:
        return letter in known or any(draft.mentions(letter))

    letter, within = over
    return (key_of(letter) != letter or named(letter)) and (not within or key_of(within) != within or named(within))


def _ranges_in(text: str, start: int) -> Iterator[tuple[int, Range]]:
    """The range under each sum, count, Max or Min in some text, and where its sign stands."""
    for piece in pieces(text)[1::2]:
        try:
            tokens = tokenize(piece.text)
            for sign, under in pairwise(tokens):
                if sign.kind in ("SUM", "COUNT", "EXTREME") and under.kind == "RANGE":
                    position = start + piece.start + sign.position
                    yield from ((position, (over.letter, over.within)) for over in ranges_of(under))
        except FormulaError:
            continue


def _at(over: Range, draft: Draft, cause: str, mend: str) -> Finding:
    position = next((position for position, each in _ranges_in(draft.text, 0) if each == over), 0)
    sign = re.match(r"[^_]{0,16}_(?:\{(?:[^{}]|\{[^{}]*\})*\}|\S+)", draft.text[position:])
    return draft.finding(Rule.RANGE_MISMATCH, cause, mend, position, len(sign[0]) if sign else 1)


def _words(over: Range) -> str:
    return f"{over[0]} in {over[1]}" if over[1] else f"every {over[0]}"
