"""The node that each rule of the grammar makes."""

import re
import unicodedata
from dataclasses import replace
from fractions import Fraction
from typing import Any

import lark

from calculations.drafting import tree
from calculations.drafting.errors import FormulaError
from calculations.drafting.ranges import Range, aggregate
from calculations.drafting.tokens import VULGAR
from calculations.drafting.tree import Node
from calculations.faults import counted
from calculations.operators import FUNCTIONS

MAX_DIGITS = 100


@lark.v_args(inline=True)
class Builder(lark.Transformer[lark.Token, Node]):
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
        """`a ≤ b < c` comes as a, ≤, b, <, c."""
        values, signs = parts[::2], parts[1::2]
        links = zip(signs, values, values[1:], strict=False)
        return tree.all_of(*(tree.Compare(sign.value, left, right) for sign, left, right in links))

    def binary(self, left: Node, sign: lark.Token, right: Node) -> Node:
        if sign == "/" and isinstance(right, tree.Aggregate) and not right.bracketed:
            _check_extent(right, sign.start_pos or 0)
        return tree.Binary(sign.value, left, right)

    def negative(self, _sign: lark.Token, operand: Node) -> Node:
        return tree.Unary("-", operand)

    def positive(self, _sign: lark.Token, operand: Node) -> Node:
        return operand

    def power(self, base: Node, exponent: Node) -> Node:
        return tree.Binary("^", base, exponent)

    def sum(self, sign: lark.Token, over: lark.Token, body: Node) -> Node:
        total = _aggregate("sum" if sign == "∑" else "product", over, body)
        if sign == "∏" and isinstance(total, tree.Aggregate):
            _check_extent(total, sign.start_pos or 0)
        return total

    def extreme_over(self, function: lark.Token, over: lark.Token, body: Node) -> Node:
        return _aggregate(function.value, over, body)

    def extreme_for_all(self, function: lark.Token, _open: lark.Token, body: Node, over: lark.Token) -> Node:
        return _aggregate(function.value, over, body)

    def count_over(self, over: lark.Token, body: Node | None) -> Node:
        return _aggregate("count", over, body or tree.Number(Fraction(1)))

    def count(self, _open: lark.Token, body: Node, over: lark.Token | None) -> Node:
        # With no range, `settling` finds the letter from the rest of the equation.
        return tree.Aggregate("count", "", None, body) if over is None else _aggregate("count", over, body)

    def count_members(self, _open: lark.Token, over: lark.Token) -> Node:
        return self.count_over(over, None)

    def integral(self, over: lark.Token, body: Node) -> Node:
        match over.value:
            case [Range(letter, within) as only] if only == Range(letter, within):
                if within is None:
                    return tree.Integral(letter, body)
                if letter == "t":  # `t ∈ γ` says the same as `γ`.
                    return tree.Integral(within, body)
        raise FormulaError("An integral runs over one period.", r"Write \int_{\gamma} … dt.", over.start_pos or 0)

    def call(self, name: lark.Token, _open: lark.Token, *operands: Node) -> Node:
        wanted = FUNCTIONS[name.value].operands
        if len(operands) != wanted:
            example = ", ".join("XYZ"[:wanted])
            cause = f"{name} takes {counted(wanted, 'value')}, and has {len(operands)}."
            raise FormulaError(cause, f"Write it as {name}({example}).", name.start_pos or 0)
        return tree.Call(name.value, operands)

    def number(self, typed: lark.Token) -> Node:
        # A leading zero is most likely the end of 1,000, cut off at its comma.
        if re.match(r"0\d", typed) or len(typed) > MAX_DIGITS:
            mend = f"Write a number with no thousands separator, in at most {MAX_DIGITS} digits."
            raise FormulaError(f'"{typed[:20]}" is not a number as it stands.', mend, typed.start_pos or 0)
        if typed[-1] in VULGAR or "⁄" in typed:
            return tree.Number(_vulgar_fraction(typed.value), typed.value)
        return tree.Number(Fraction(typed.rstrip("%")) / (100 if typed.endswith("%") else 1), typed.value)

    def flag(self, typed: lark.Token) -> Node:
        return tree.Number(Fraction(typed == "yes"), typed.value)

    def word(self, typed: lark.Token) -> Node:
        return tree.Word(typed.value)

    def symbol(
        self, name: lark.Token, below: lark.Token | None, above: lark.Token | None, of_time: lark.Token | None
    ) -> Node:
        """A superscript of letters joins the name here. `settling` makes it a power if it is a variable."""
        words, subscripts = ((), ()) if below is None else below.value
        whole_name = "_".join([name.value, *words]) + (f"^{above}" if above else "")
        return tree.Symbol(whole_name, subscripts, profile=of_time is not None)

    def symbol_with_word_first(
        self, name: lark.Token, above: lark.Token, below: lark.Token, of_time: lark.Token | None
    ) -> Node:
        return self.symbol(name, below, above, of_time)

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
        conditions = [condition for condition, _ in rows]
        if conditions == [None] or None in conditions[:-1]:
            raise FormulaError('"otherwise" must be the last of several cases.', "Give each other case a condition.")
        return tree.Cases.of(rows)


def _vulgar_fraction(typed: str) -> Fraction:
    """`1½`, or `1⁄3` with the fraction slash that Unicode spells such characters with."""
    whole = ""
    if typed[-1] in VULGAR:
        whole, typed = typed[:-1].strip(), unicodedata.normalize("NFKC", typed[-1])
    return int(whole or 0) + Fraction(typed.replace("⁄", "/"))


def _aggregate(function: str, over: lark.Token, body: Node) -> Node:
    if function != "Mean":
        return aggregate(function, over.value, body)
    # A count of a condition would be how often it holds, and not how many members there are.
    members = aggregate("count", over.value, tree.Number(Fraction(1)) if tree.is_condition(body) else body)
    return tree.Binary("/", aggregate("sum", over.value, body), members)


def _check_extent(total: tree.Aggregate, position: int) -> None:
    """In `A / Σ_u Q_u × 100` and `Π_i F_i × Q`, it matters whether the last factor is under the sign."""
    letters, term = {total.letter}, total.body
    while isinstance(term, tree.Aggregate) and not term.bracketed:
        letters, term = letters | {term.letter}, term.body
    if not isinstance(term, tree.Binary) or term.operator != "×" or term.bracketed:
        return
    mentioned: set[str] = set()
    for symbol in term.right.symbols():
        mentioned |= {symbol.name, *symbol.letters}
    if letters.isdisjoint(mentioned):
        cause = f"It is not clear whether the last factor is part of the {total.function} over {total.letter}."
        raise FormulaError(cause, "Put brackets round what is meant.", position)
