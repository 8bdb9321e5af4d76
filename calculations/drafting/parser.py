"""One formula, from LaTeX to a tree."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import lark

from calculations.drafting import tree
from calculations.drafting.errors import FormulaError
from calculations.drafting.subscripts import read_range, read_subscripts
from calculations.drafting.tokens import Token, tokenize
from calculations.drafting.tree import Node

__all__ = ["FormulaError", "parse"]

MAX_TREE_DEPTH = 100
MAX_DIGITS = 100
_KEPT = {"NUMBER", "FLAG", "WORD", "NAME", "SUB", "OPEN", "PLUS", "MINUS", "TIMES", "OVER", "COMPARE", "EXTREME"}
_STARTS_A_FACTOR = {"NAME", "OPEN", "BAR_OPEN", "ABS", "FRAC", "SQRT", "EXTREME", "COUNT", "SUM", "BEGIN"}


@lru_cache(maxsize=4096)
def parse(latex: str) -> Node:
    """An equation comes back as a comparison with `=`; `statements.read` tells the two apart."""
    parser = _grammar().parse_interactive()
    tokens = tokenize(latex)
    for previous, token in zip([None, *tokens], tokens, strict=False):
        for fed in _with_implied_times(parser.parser_state, previous, token):
            try:
                parser.feed_token(fed)
            except lark.UnexpectedToken:
                mend = "Look for a missing value, sign or bracket just before it."
                raise FormulaError(f'"{token.text}" is not expected here.', mend, token.position) from None
    try:
        node: Node = parser.feed_eof()
    except lark.UnexpectedToken:
        raise FormulaError("The formula ends too soon.", "Add what should follow.", len(latex)) from None
    if _depth(node) > MAX_TREE_DEPTH:
        raise FormulaError(f"The formula is more than {MAX_TREE_DEPTH} operations deep.", "Split it into named parts.")
    return node


def _with_implied_times(state: Any, previous: Token | None, token: Token) -> Iterator[lark.Token]:
    """Two factors side by side are a product, wherever the grammar has no other use for the second."""
    kind = "INDEX" if token.text == "[" and previous and previous.kind == "SQRT" else token.kind
    terminal = kind if kind in _KEPT else f"_{kind}"
    if previous and kind in _STARTS_A_FACTOR and not _can_follow(state, terminal) and _can_follow(state, "TIMES"):
        if previous.kind == "NAME" and (token.text == "(" or kind == "NAME"):
            cause = f'"{previous.text} {token.text}" is neither a function that we know nor a clear product.'
            raise FormulaError(cause, "Put × between them if they are multiplied.", previous.position)
        yield lark.Token("TIMES", "×", token.position)
    yield lark.Token(terminal, token.text, token.position)


def _can_follow(state: Any, terminal: str) -> bool:
    """Follows the parse table's reductions on a copy of the stack, to see whether the terminal would be shifted."""
    table, stack = state.parse_conf.states, list(state.state_stack)
    while action := table[stack[-1]].get(terminal):
        kind, rule = action
        if kind is lark.parsers.lalr_analysis.Shift:
            return True
        del stack[len(stack) - len(rule.expansion) :]
        stack.append(table[stack[-1]][rule.origin.name][1])
    return False


def _depth(node: Node) -> int:
    depth, level = 0, [node]
    while level:
        depth, level = depth + 1, list({id(child): child for each in level for child in each.children()}.values())
    return depth


@cache
def _grammar() -> lark.Lark:
    source = files("calculations.drafting").joinpath("grammar.lark").read_text(encoding="utf-8")
    # The table takes a tenth of a second to build. It is kept with the compiled code, which is trusted already.
    table = Path(__file__).with_name("__pycache__") / "grammar.table"
    return lark.Lark(source, parser="lalr", lexer="basic", transformer=_Builder(), cache=str(table))


@lark.v_args(inline=True)
class _Builder(lark.Transformer[lark.Token, Node]):
    """A method for each rule in grammar.lark."""

    def any_of(self, *conditions: Node) -> Node:
        return tree.joined("or", conditions)

    def all_of(self, *conditions: Node) -> Node:
        return tree.joined("and", conditions)

    def negated(self, condition: Node) -> Node:
        return tree.Unary("not", condition)

    def last_in(self, letter: lark.Token, within: lark.Token) -> Node:
        return tree.LastIn(letter.value, within.value)

    def comparison(self, *parts: Any) -> Node:
        pairs = zip(parts[::2], parts[1::2], parts[2::2], strict=False)
        return tree.all_of(*(tree.Compare(sign.value, left, right) for left, sign, right in pairs))

    def binary(self, left: Node, sign: lark.Token, right: Node) -> Node:
        return tree.Binary(sign.value, left, right)

    def negative(self, _sign: lark.Token, operand: Node) -> Node:
        return tree.Unary("-", operand)

    def positive(self, _sign: lark.Token, operand: Node) -> Node:
        return operand

    def power(self, base: Node, exponent: Node) -> Node:
        return tree.Binary("^", base, exponent)

    def sum(self, over: lark.Token, _upper_limit: None, body: Node) -> Node:
        return _aggregate("sum", over, body)

    def upper_limit(self, *parts: lark.Token | None) -> None:
        if limit := next((part for part in parts if part and part.type == "NAME" and part != "N"), None):
            mend = "Leave the limit out or write N: a sum runs over every row that the cases give."
            raise FormulaError(f'A sum cannot stop at "{limit}".', mend, limit.start_pos or 0)

    def extreme_over(self, function: lark.Token, over: lark.Token, body: Node) -> Node:
        return _aggregate(function.value, over, body)

    def count_over(self, over: lark.Token, body: Node | None) -> Node:
        return _aggregate("count", over, body or tree.Number(Fraction(1)))

    def count(self, _open: lark.Token, body: Node, over: tuple[str, str | None] | None) -> Node:
        # With no range, `statements` finds the letter from the rest of the equation.
        return tree.Aggregate("count", *(over or ("", None)), body)

    def count_members(self, _open: lark.Token, letter: lark.Token, within: lark.Token) -> Node:
        return tree.Aggregate("count", letter.value, within.value, tree.Number(Fraction(1)))

    def range(self, letter: lark.Token, within: lark.Token | None) -> tuple[str, str | None]:
        return letter.value, within.value if within else None

    def number(self, typed: lark.Token) -> Node:
        if re.match(r"0\d", typed) or len(typed) > MAX_DIGITS:
            mend = f"Write a number with no thousands separator, in at most {MAX_DIGITS} digits."
            raise FormulaError(f'"{typed[:20]}" is not a number as it stands.', mend, typed.start_pos or 0)
        return tree.Number(Fraction(typed.rstrip("%")) / (100 if typed.endswith("%") else 1), typed.value)

    def flag(self, typed: lark.Token) -> Node:
        return tree.Number(Fraction(typed == "yes"), typed.value)

    def word(self, typed: lark.Token) -> Node:
        return tree.Word(typed.value)

    def symbol(self, name: lark.Token, subscripts: lark.Token | None) -> Node:
        return tree.Symbol(name.value, read_subscripts(subscripts, subscripts.start_pos or 0) if subscripts else ())

    def group(self, bracket: lark.Token, inside: Node) -> Node:
        return inside if bracket == "{" else replace(inside, bracketed=True)

    def absolute(self, operand: Node) -> Node:
        return tree.Unary("abs", replace(operand, bracketed=False))

    def fraction(self, numerator: Node, denominator: Node) -> Node:
        return tree.Binary("/", numerator, denominator)

    def root(self, operand: Node) -> Node:
        return tree.Unary("sqrt", replace(operand, bracketed=False))

    def higher_root(self, index: Node, operand: Node) -> Node:
        return tree.Binary("^", operand, tree.Binary("/", tree.Number(Fraction(1)), index))

    def extreme(self, function: lark.Token, _open: lark.Token, *operands: Node) -> Node:
        if len(operands) < 2:
            mend = rf"Give it two values or more, or a range as in \{function.lower()}_{{\gamma \in d}}."
            raise FormulaError(f"{function} has only one value to choose from.", mend, function.start_pos or 0)
        return tree.Extreme(function.value, operands)

    def case(self, value: Node, condition: Node | None = None) -> tuple[Node | None, Node]:
        return condition, value

    def cases(self, *rows: tuple[Node | None, Node]) -> Node:
        otherwise = rows[-1][1] if rows[-1][0] is None else None
        tested = [(condition, value) for condition, value in rows if condition is not None]
        if not tested or len(tested) + (otherwise is not None) < len(rows):
            raise FormulaError('"otherwise" must be the last of several cases.', "Give each other case a condition.")
        return tree.Cases(tuple(each[0] for each in tested), tuple(each[1] for each in tested), otherwise)


def _aggregate(function: Any, over: lark.Token, body: Node) -> Node:
    letters, within = read_range(over, over.start_pos or 0)
    for letter in reversed(letters):
        body = tree.Aggregate(function, letter, within, body)
        function = "sum" if function == "count" else function
    return body
