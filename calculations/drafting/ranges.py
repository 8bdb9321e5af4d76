"""What a sum, product, count, Max or Min runs over.

`u ∈ p, QM_u > 0`  →  Range("u", within="p", condition=QM_u > 0)
`i=2` under the sign and `4` over it  →  Range("i", first=2, last=4)
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from calculations.drafting import tree
from calculations.drafting.errors import FormulaError
from calculations.drafting.habits import closing, outermost
from calculations.drafting.subscripts import LETTER
from calculations.drafting.tokens import Token
from calculations.drafting.tree import Aggregate, Compare, Logic, Node, Number, Position, Symbol, unprimed

Parse = Callable[[Sequence[Token]], Node]
_DIVIDES = {"COMMA", "COLON", "IF", "FOR_ALL"}
_EXAMPLES = r"Write it as in \sum_{o}, \sum_{\gamma \in d}, \sum_{i=1}^{4} or \sum_{u \in p, QM_u > 0}."


@dataclass(frozen=True)
class Range:
    """One letter's part of a range. The fields are those of `Aggregate`."""

    letter: str
    within: str | None = None
    covering: str | None = None
    first: Node | None = None
    last: Node | None = None
    condition: Node | None = None


def aggregate(function: Any, ranges: Sequence[Range], body: Node) -> Node:
    """`Σ_{o,i} X` is `Σ_o Σ_i X`."""
    over, *inner = ranges
    if not inner:
        return Aggregate(function, over.letter, over.within, body, over.covering, over.first, over.last, over.condition)
    if function in ("Max", "Min") and inner[-1].condition and not tree.is_condition(body):
        # An o with no i that meets the condition has no Max of its own, and must not make the whole undefined.
        over = replace(over, condition=Compare(">", aggregate("count", inner, body), Number(Fraction(0))))
    return aggregate("sum" if function == "count" else function, [over], aggregate(function, inner, body))


def read_ranges(token: Token, parse: Parse) -> list[Range]:
    """`γ' ∈ b, γ' ≤ γ` is one range, with a container and a condition. `o, i` is two."""
    ranges: dict[str, Range] = {}
    conditions: list[Node] = []
    for part in _parts(token.below):
        if _is_membership(part):
            _add_member(ranges, part, token)
        elif any(part[index].kind in ("IN", "COVERS") for index in outermost(part)):
            raise _unreadable(token)
        else:
            conditions.append(parse(part))
    if not all(map(tree.is_condition, conditions)):
        raise _unreadable(token)
    # Conditions and limits may mention any of the letters, so they go with the innermost.
    *outer, inner = ranges.values() or [Range(_letter_of(conditions, token))]
    above = parse(token.above) if token.above else None
    return [*outer, _limited(inner, conditions, above, token, named=bool(ranges))]


def with_ranges_after_terms(tokens: Sequence[Token]) -> list[Token]:
    """In `Max(P_k for all k where F_k = 1)` and `count(X_d : d in H)`, makes one token of the range."""
    done = list(tokens)
    for index in reversed(range(len(done) - 1)):
        if done[index].kind not in ("EXTREME", "COUNT") or done[index + 1].kind != "OPEN":
            continue
        end = closing(done, index + 1)
        if done[index + 2].kind == "OPEN" and closing(done, index + 2) == end - 1:  # A set: Max({…}).
            inside = done[index + 3 : end - 1]
        else:
            inside = done[index + 2 : end]
        start = _start_of_range(inside, done[index].kind)
        if start is not None:
            below = tuple(inside[start:])
            text = " ".join(token.text for token in below)
            done[index + 2 : end] = [*inside[:start], Token("RANGE", text, below[0].position, below=below)]
    return done


def _start_of_range(inside: Sequence[Token], function: str) -> int | None:
    """Where the term ends and its range begins, with any comma between them."""
    for index in outermost(inside):
        kind = inside[index].kind
        if kind == "IN" and index and inside[index - 1].kind == "NAME":
            start = index - 1
        # In Max and Min, a comma only parts the values.
        elif kind in _DIVIDES and (kind != "COMMA" or function == "COUNT"):
            start = index
        else:
            continue
        return start - 1 if start and inside[start - 1].kind == "COMMA" else start
    return None


def _parts(tokens: Sequence[Token]) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    outside_brackets = set(outermost(tokens))
    for index, token in enumerate(tokens):
        divides = token.kind in _DIVIDES or (token.kind == "AND" and _is_membership(parts[-1]))
        if divides and index in outside_brackets:
            parts.append([])
        else:
            parts[-1].append(token)
    return [part for part in parts if part]


def _is_membership(part: Sequence[Token]) -> bool:
    kinds = [token.kind for token in part]
    return kinds in (["NAME"], ["NAME", "IN", "NAME"], ["NAME", "COVERS", "NAME"])


def _add_member(ranges: dict[str, Range], part: Sequence[Token], token: Token) -> None:
    letter, other = part[0].text, part[-1].text
    if not re.fullmatch(LETTER, letter):
        raise _unreadable(token)
    if not re.fullmatch(LETTER, other):
        cause = (
            f'The range "{token.text}" names more than one set, as a tracked change does once it has been flattened.'
        )
        raise FormulaError(cause, "Keep the one letter that is meant.", token.position)
    over = ranges.setdefault(letter, Range(letter))
    if len(part) == 1:
        return
    already_given = over.within if part[1].kind == "IN" else over.covering
    if already_given:
        raise _unreadable(token)
    if part[1].kind == "COVERS":
        ranges[letter] = replace(over, covering=other)
        return
    ranges[letter] = replace(over, within=other)
    # In `o, i ∈ H`, both are in H.
    letters = list(ranges)
    for earlier in reversed(letters[: letters.index(letter)]):
        if ranges[earlier] != Range(earlier):
            break
        ranges[earlier] = Range(earlier, other)


def _letter_of(conditions: Sequence[Node], token: Token) -> str:
    """The letter of a range that is all condition: k' in `k' < k` and in `k > k'`."""
    symbols = conditions[0].symbols() if conditions else ()
    letters = [symbol.name for symbol in symbols if not symbol.subscripts and re.fullmatch(LETTER, symbol.name)]
    if not letters:
        raise _unreadable(token)
    if between := _between(conditions[0]):
        return between.letter
    return max(letters, key=lambda letter: letter.count("'"))


class _Between(NamedTuple):
    """`2 ≤ i ≤ 4`."""

    first: Node
    letter: str
    last: Node


def _between(condition: Node) -> _Between | None:
    match condition:
        case Logic("and", (Compare("≤", first, Symbol(letter, ()) as middle), Compare("≤", again, last))):
            if middle == again and re.fullmatch(LETTER, letter):
                return _Between(first, letter, last)
    return None


def _value_given(letter: str, node: Node | None) -> Node | None:
    """The 2 of `i=2`."""
    if isinstance(node, Compare) and node.operator == "=" and node.left == Symbol(letter):
        return node.right
    return None


def _limited(over: Range, conditions: list[Node], last: Node | None, token: Token, named: bool) -> Range:
    """Takes the limits from among the conditions: `i=2` under a sign that has 4 over it, or `2 ≤ i ≤ 4`."""
    first = None
    others: list[Node] = []
    for condition in conditions:
        start = _value_given(over.letter, condition)
        between = _between(condition)
        # In `i ∈ H, i=2`, with nothing over the sign, `i=2` picks one member and is no limit.
        if start and not first and (last or not named):
            first = start
        elif between and between.letter == over.letter and not first and not last:
            first, last = between.first, between.last
        else:
            others.append(condition)
    last = _value_given(over.letter, last) or last
    if (first, last) in ((None, None), (Number(Fraction(1)), None), (None, Symbol("N"))):  # Each of these is "all".
        first = last = None
    elif not first or not last:
        mend = r"Give both, as in \sum_{i=2}^{N}, or a condition, as in \sum_{i \geq 2}."
        raise FormulaError(f'The range "{token.text}" has only one of its limits.', mend, token.position)
    elif Symbol(over.letter) in [*first.symbols(), *last.symbols()]:
        mend = f"Give the letter that is summed over a prime: {over.letter}'."
        raise FormulaError(f"{over.letter} is both summed over and a limit of that sum.", mend, token.position)

    def position(node: Node) -> Node:
        """In a range, the letter itself and N are positions and not variables."""
        if not isinstance(node, Symbol) or node.subscripts:
            return node
        if node.name == "N":
            return Position(over.letter, last=True, bracketed=node.bracketed)
        same_key = unprimed(node.name) == unprimed(over.letter)
        return Position(node.name, bracketed=node.bracketed) if same_key else node

    return replace(
        over,
        first=first and first.rewrite(position),
        last=last and last.rewrite(position),
        condition=tree.all_of(*others).rewrite(position) if others else None,
    )


def _unreadable(token: Token) -> FormulaError:
    return FormulaError(f'The range "{token.text}" cannot be read.', _EXAMPLES, token.position)
