"""The values that a symbol's own words allow it.

"$FT$ is a marker, which is either 0 or 1"    gives    FT = 0 or FT = 1
"""

import re
from collections.abc import Iterator
from fractions import Fraction

from calculations.analysis.lint.draft import Draft
from calculations.analysis.probes import ONE, ZERO
from calculations.code.text import CodeText
from calculations.drafting.tree import Aggregate, Compare, Node, Number, Solve, Symbol, all_of, joined

_NUMBER = r"(?<![\w.])(?:-?\d+(?:\.\d+)?(?: ?%)?|zero|one)(?!\w|[.:]\d| ?%)"
_ONE_OF = re.compile(rf"{_NUMBER}(?:, {_NUMBER})*,? or {_NUMBER}|\{{ ?{_NUMBER}(?:, ?{_NUMBER})+ ?\}}|\((?:0/1|1/0)\)")
_A_CASE = re.compile(rf"({_NUMBER}),? (?:otherwise|if|when|where|for)\b|(?:otherwise|else),? ({_NUMBER})")
# "Metered between 7 and 23" says when, and not how much.
_BETWEEN = re.compile(
    rf"(?:(?<!ed )|(?<=bounded )|(?<=limited ))(?:between ({_NUMBER}) and|from ({_NUMBER}) to) ({_NUMBER})"
)
# It is a flag itself, and not "the quantity of a unit whose flag is set".
_FLAG = re.compile(r"(?:^|\bis )(?:(?!\b(?:of|whose|with|for|where|when|if)\b)[^.;])*?\b(?:flag|binary|boolean)\b")
_NOT_NEGATIVE = re.compile(
    r"non-?negative|(?:not|never|cannot be) (?:negative|less than (?:zero|0\b(?!\.\d)))"
    r"|(?:zero|\b0) or (?:more|greater|positive)"
)
_POSITIVE = re.compile(r"\b(?:is|always) (?:always )?(?:positive|greater than zero)\s*(?:[;.)]|$)")


def within_stated_ranges(condition: Node, draft: Draft, text: CodeText) -> Node:
    """The condition, with each of its symbols kept to any range that the list, or else the glossary, gives it."""
    ranges = []
    for symbol in dict.fromkeys(_outside_ranges(condition)):
        term = text.glossary.get(symbol.name)
        in_glossary = f"{term.name}. {term.text}" if term and term.kind == "number" else ""
        if allowed := _allowed(symbol, draft.description(symbol.name)) or _allowed(symbol, in_glossary):
            ranges.append(allowed)
    return all_of(*ranges, condition)


def _allowed(symbol: Symbol, description: str) -> Node | None:
    words = re.sub(r"[$\\]", "", description.lower()).replace("−", "-")
    if between := _BETWEEN.search(words):
        low, high = map(_number, filter(None, between.groups()))
        return all_of(Compare("≤", low, symbol), Compare("≤", symbol, high))
    if one_of := _ONE_OF.search(words):
        return _any_of(symbol, re.findall(_NUMBER, one_of[0]))
    if len(by_cases := ["".join(groups) for groups in _A_CASE.findall(words)]) > 1:
        return _any_of(symbol, by_cases)
    if _FLAG.search(words):
        return _any_of(symbol, ["0", "1"])
    if _NOT_NEGATIVE.search(words):
        return Compare("≥", symbol, ZERO)
    return Compare(">", symbol, ZERO) if _POSITIVE.search(words) else None


def _any_of(symbol: Symbol, values: list[str]) -> Node:
    return joined("or", [Compare("=", symbol, _number(value)) for value in values])


def _number(typed: str) -> Number:
    if typed.endswith("%"):
        return Number(Fraction(typed.rstrip("% ")) / 100)
    return {"zero": ZERO, "one": ONE}.get(typed) or Number(Fraction(typed))


def _outside_ranges(node: Node) -> Iterator[Symbol]:
    """Under a sum a symbol has a subscript that means nothing outside."""
    if isinstance(node, Symbol):
        yield node
    elif not isinstance(node, Aggregate | Solve):
        for child in node.children():
            yield from _outside_ranges(child)
