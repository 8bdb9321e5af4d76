"""The list of symbols that follows "where:", and the values that it gives.

where:
(a) $QM_u$ is the Metered Quantity;   lists QM_u
(b) $FA$ is equal to 0.35.            lists FA, and gives it a value in this paragraph alone
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from calculations.drafting.errors import FormulaError, Problem, Unreadable
from calculations.drafting.parser import parse
from calculations.drafting.parts import Amends, Clause, Defines, If, Satisfying, as_equation, names
from calculations.drafting.pieces import Piece, maths_in, without_scripts
from calculations.drafting.tree import Equation, Node, Number, Position, Symbol, is_condition
from calculations.drafting.values import BARE_SYMBOL, MATHS, NUMBER, value_of
from calculations.drafting.vocabulary import PLAIN, Vocabulary

_WHERE = re.compile(
    r"(?:^[ \t*_]*where[ \t*_]*$|\bwhere[ *_]*:[*_]*(?=\s*(?:\n|[-*] |\(\w+\))))", re.IGNORECASE | re.MULTILINE
)
_GOES_ON = r"(?:provided|except|save)\s+that\b|the result (?:is|shall)\b"
_ITEM = re.compile(
    rf"^[ \t]*(?:[-*][ \t]+(?:\(\w{{1,4}}\))?|\(\w{{1,4}}\)|(?=(?i:{_GOES_ON})))|\n[ \t]*\n", re.MULTILINE
)
_NO_ITEM = re.compile(
    rf"[\s*_]*(?:(?:if|else|otherwise)\b|{_GOES_ON}|{MATHS}\s+(?:shall|must)\s+(?:not|be rounded))|\s*\$\$"
    r"|[\s*_]*(?:when|where|for)\s+\$[^$]*(?:[<>=≤≥≠]|\\[lgn]e)[^$]*\$[\s,:]*(?:then\s*)?(?:\$|$)",
    re.I,
)
_VERB = re.compile(r"\b(?:is|are|means|denotes|equals|shall|has)\b")
_EQUALS = r"(?:equal\s+to|set\s+(?:equal\s+)?(?:to|at))"
_GIVES_A_VALUE = re.compile(
    rf"(?:^[ \t*_-]*(?:\(\w{{1,4}}\)\s*)?|\bwhere,?\s+|(?:[,;]|\band)\s+)(?P<symbol>{MATHS}|{BARE_SYMBOL})\s+"
    rf"(?:(?:is|shall\s+be)(?:\s+{_EQUALS})?|equals|=|has\s+(?:the|a)\s+value(?:\s+of)?"
    rf"|is\s+(?:the|an?)\s[^$\d,;.]+,\s+(?:(?:which|and)\s+is(?:\s+{_EQUALS})?|being|{_EQUALS}))"
    rf"\s+(?P<value>{NUMBER}|{MATHS})(?=[ \t]*(?:(?:[.;]|$)|,?\s+and\s+\$|,\s*(?:and\s*)?(?:\$|$)))",
    re.MULTILINE,
)
_MAY_COME_BEFORE = re.compile(r"[\s*_]*(?:where,?\s+)?(?:\$(?!.*\b(?:if|when|unless)\b).*)?", re.I | re.DOTALL)
_MAY_COME_AFTER = re.compile(r"[\s.,;]*(?:and\s*)?(?:$|\$)")
_WHERE_CLAUSE = re.compile(
    rf"\bwhere,?\s+(?=\$|{BARE_SYMBOL})(?:{MATHS}|[^$.;\n]|[.;](?=\d)|;(?=\s+(?:and\s+)?\$))+", re.I
)


@dataclass(frozen=True)
class Listed:
    """An item of the list that follows "where:"."""

    symbols: tuple[Symbol, ...]
    text: str
    position: int

    @property
    def end(self) -> int:
        return self.position + len(self.text)

    @property
    def calculates(self) -> bool:
        """It holds a formula of its own."""
        formulas = maths_in(self.text)
        return "$$" in self.text or (bool(formulas) and _has_equals(formulas[0].text))


def listed_in(text: str, vocabulary: Vocabulary) -> Iterator[Listed]:
    """Each item that begins by naming symbols. A sentence that goes on with the algebra ("Otherwise, …") is none."""
    where = _WHERE.search(text)
    if not where:
        return
    bounds = list(_ITEM.finditer(text, where.end()))
    starts = [where.end(), *(bound.end() for bound in bounds)]
    ends = [*(bound.start() for bound in bounds), len(text)]
    for start, end in zip(starts, ends, strict=True):
        item = text[start:end]
        follows_the_list = text.endswith("\n", 0, start) and re.match(rf"\s*{MATHS}\s+(?:shall|is then)\b", item)
        if not item.strip() or _NO_ITEM.match(item) or follows_the_list:
            continue
        symbols = (_symbol(latex, vocabulary) for latex in _named_before_the_verb(item))
        yield Listed(tuple(filter(None, symbols)), item, start)


def _named_before_the_verb(item: str) -> list[str]:
    """A and B in "$A, B$ are the prices", and QM in "QM is the quantity"."""
    verb = _VERB.search(item)
    subject = item[: verb.start()] if verb else item
    named: list[str] = []
    for maths in maths_in(subject):
        named += maths.text.strip("() ").split(", ")
    return named or re.findall(r"^[\s*_]*([A-Za-z]\w+?)[\s*_]*$", subject)


def constants_in(text: str) -> frozenset[str]:
    """The symbols to which the paragraph gives a number, so that `α(A + B)` can only be a product."""
    typed = [given["symbol"] for given in _GIVES_A_VALUE.finditer(text) if not given["value"].startswith("$")]
    typed += re.findall(r"\$([^$=]+)=\s*-?[\d.]+\s*\$", text)
    symbols = (_symbol(latex.strip("$"), PLAIN) for latex in typed)
    return frozenset(symbol.name for symbol in symbols if symbol and not symbol.subscripts)


def where_clauses(text: str) -> list[tuple[int, int]]:
    """Each "where $A$ is …" that follows a formula in running prose."""
    return [clause.span() for clause in _WHERE_CLAUSE.finditer(text) if "$" in text[: clause.start()]]


def values_in(text: str, start: int, end: int, vocabulary: Vocabulary) -> Iterator[Defines]:
    """As in "$FA$ is equal to 0.35", with nothing beside it that could make that conditional."""
    words = text[start:end]
    for given in _GIVES_A_VALUE.finditer(words):
        before, after = words[: given.start("symbol")], words[given.end() :]
        stands_alone = _MAY_COME_BEFORE.fullmatch(before) and _MAY_COME_AFTER.match(after)
        if not stands_alone or f"{given['symbol']} is" in before:
            continue
        symbol = _symbol(given["symbol"].strip("$"), vocabulary)
        try:
            value = value_of(Piece(given["value"], start + given.start("value"), vocabulary=vocabulary))
        except Unreadable:
            continue
        if symbol and not _has_equals(given["symbol"]) and not is_condition(value):
            yield Defines(Equation(symbol, value), start + given.start("symbol"), start + given.end())


def local_values(
    parts: Sequence[Clause], given: Sequence[Defines], stretches: Sequence[tuple[int, int]], listed: Sequence[Listed]
) -> tuple[list[Clause], list[Defines]]:
    """The clauses, and apart from them the values that hold in this paragraph alone.

    "$FA = 0.5$" is such a value, like "$FA$ is 0.5". "$Y_γ$ is equal to $2 Q_γ$" is a formula like any other if the
    paragraph needs Y at other subscripts, as at γ-1.
    """
    in_list = [part for part in parts if any(start <= part.position < end for start, end in stretches)]
    conditional = any(isinstance(part, If) for part in in_list)
    constants = [part for part in in_list if isinstance(part, Defines) and _is_constant(part) and not conditional]
    remaining = [part for part in parts if part not in constants]
    candidates = sorted([*given, *constants], key=lambda value: value.position)
    results = [part.equation.target for part in remaining if isinstance(part, Defines)]
    mentions: list[Symbol] = []
    for part in (*remaining, *candidates):
        mentions += _mentions(part)
    values: list[Defines] = []
    for value in candidates:
        target = value.equation.target
        uses = [symbol for symbol in mentions if symbol.name == target.name]
        repeated = sum(other.equation.target.name == target.name for other in candidates) > 1
        amended = any(isinstance(part, Amends) and 0 <= part.position - value.end < 3 for part in parts)
        is_a_result = not results or any(names(target, result) for result in results)
        if is_a_result or repeated or amended or target.moved:
            remaining.append(value)
        elif not uses and not any(item.position <= value.position < item.end for item in listed):
            cause = f"It is not clear whether this gives {target.name} a value, or is a condition."
            remaining.append(Problem(cause, 'For a condition, write "if".', value.position))
        elif _is_constant(value) or all(names(symbol, target) for symbol in uses):
            values.append(value)
        else:
            remaining.append(value)
    return sorted(remaining, key=lambda part: part.position), values


def _is_constant(value: Defines) -> bool:
    return not any(value.equation.formula.symbols())


def _mentions(part: Clause) -> Iterator[Symbol]:
    """The symbols that a clause uses. A sum's N counts, as the list may give it a value."""
    node: Node
    match part:
        case Defines(Equation(_, node)) | If(node) | Satisfying(_, node):
            pass
        case Amends(change):
            node = change(Number(Fraction(0)))  # Any value will do to bring out the symbols of a cap or a proviso.
        case _:
            return
    for inner in node.walk():
        if isinstance(inner, Symbol):
            # It is not yet known whether R^k is one name or a power, so both are allowed for.
            base, _, raised = inner.name.partition("^")
            yield from (inner, replace(inner, name=base), Symbol(raised))
        elif isinstance(inner, Position) and inner.last:
            yield Symbol("N")


def _has_equals(latex: str) -> bool:
    return "=" in without_scripts(latex)


def _symbol(latex: str, vocabulary: Vocabulary) -> Symbol | None:
    try:
        node = parse(latex, vocabulary)
    except FormulaError:
        return None
    if equation := as_equation(node):
        return equation.target
    return node if isinstance(node, Symbol) else None
