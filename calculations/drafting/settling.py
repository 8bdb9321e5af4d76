"""What only a whole equation shows: which letters are positions, which superscripts are powers, what a count counts."""

from collections.abc import Container, Sequence
from dataclasses import replace
from typing import cast

from calculations.drafting.errors import FormulaError
from calculations.drafting.parts import is_too_large, variable_of
from calculations.drafting.tree import (
    Aggregate,
    Binary,
    Equation,
    Node,
    Position,
    Solve,
    Symbol,
    subscript_letters,
    unprimed,
)
from calculations.drafting.vocabulary import Vocabulary
from calculations.drafting.where import Listed


def settled(
    equation: Equation, variables: Container[str], keys: Container[str], values: Sequence[Equation]
) -> Equation:
    """In `X_k = R^k × P^DA`, with no variable DA, the k is a position and a power, and the DA is part of a name."""
    target, formula = equation.target, equation.formula
    if any(subscript.offset or subscript.at == "N" for subscript in target.subscripts) or len(target.moved) > 1:
        cause = f"The formula gives {target.name} at another period or position than its own."
        raise FormulaError(cause, "Rewrite it so that the symbol on the left has plain subscripts.")
    letters = _letters(equation)
    _check_raised_keys(equation)
    solved = {node.letter for node in formula.walk() if isinstance(node, Solve)}

    def with_power(node: Node) -> Node:
        if not isinstance(node, Symbol) or node.name in variables:
            return node
        name, _, raised = node.name.partition("^")
        if raised not in variables and raised not in letters:
            return node
        return Binary("^", replace(node, name=name, bracketed=False), Symbol(raised), bracketed=node.bracketed)

    def with_position(node: Node) -> Node:
        if isinstance(node, Symbol) and not node.subscripts:
            if unprimed(node.name) in letters:
                return Position(node.name)
            if node.name == "N" and len(solved) == 1:
                return Position(min(solved), last=True)
        return _with_range(node, equation) if isinstance(node, Aggregate) and not node.letter else node

    formula = formula.rewrite(with_power)
    values = [replace(value, formula=value.formula.rewrite(with_power)) for value in values]
    formula = _with_values(formula, values)
    equation = Equation(target, formula.rewrite(with_position))
    return Equation(target, equation.formula.rewrite(lambda node: _with_prime(node, equation, keys)))


def variables_in(equations: Sequence[Equation], listed: Sequence[Listed], vocabulary: Vocabulary) -> set[str]:
    """Every name that is known to be a variable's, in the paragraph or outside it."""
    variables = set(vocabulary.variables)
    for item in listed:
        variables |= {symbol.name for symbol in item.symbols}
    for equation in equations:
        variables.add(equation.target.name)
        variables |= {symbol.name for symbol in equation.formula.symbols() if "^" not in symbol.name}
    return variables


def _with_values(formula: Node, values: Sequence[Equation]) -> Node:
    """Puts the where-list's values into the formula. One may be given in terms of another, in either order."""

    def given(node: Node) -> Node:
        for value in values:
            if isinstance(node, Position) and node.last and value.target == Symbol("N"):
                return value.formula
            if isinstance(node, Symbol) and node.name == value.target.name and _stands_for(value.target, node):
                return value.formula
        return node

    if not values:
        return formula
    # Each round settles at least one value, so a formula that still changes after these has a circle.
    for _ in range(len(values) + 1):
        before, formula = formula, formula.rewrite(given)
        if is_too_large(formula):
            break
        if formula == before:
            return formula
    raise FormulaError("The values in the where-list rest on one another.", "Give each a formula of its own.")


def _stands_for(target: Symbol, symbol: Symbol) -> bool:
    """A value for FA_γ is one for FA_{γ-1} and for a bare FA, but not for FA_d."""
    own = set(map(unprimed, target.letters))
    other = set(map(unprimed, symbol.letters))
    return own == other or not own or not other


def _check_raised_keys(equation: Equation) -> None:
    """Some codes raise a key, as in `Σ_n CO^n_ij`, where it would pass for a power or for part of a name."""
    lowered = equation.target.letters | subscript_letters(equation.formula)
    for total in equation.formula.walk():
        if not isinstance(total, Aggregate) or total.letter in lowered or not total.letter:
            continue
        for symbol in total.body.symbols():
            raised = symbol.name.partition("^")[2]
            if symbol.subscripts and total.letter in raised and raised.islower():
                cause = f"It is not clear whether the raised {total.letter} of {symbol.name} is a key or a power."
                raise FormulaError(cause, "Write a key as a subscript. For a power, put the symbol in brackets.")


def _with_prime(total: Node, equation: Equation, keys: Container[str]) -> Node:
    """In `Σ_{j<i} Q_j`, j is a second i: it is measured against i, and nothing under the sum has both.

    A letter with a meaning of its own is taken so only where it stands in the other's place, as in `Q_i + Σ_{k<i} Q_k`.
    """
    if not isinstance(total, Aggregate) or "'" in total.letter:
        return total
    measured_against: set[str] = set()
    for bound in filter(None, (total.first, total.last, total.condition)):
        measured_against |= {node.letter for node in bound.walk() if isinstance(node, Position)}
    measured_against.discard(total.letter)
    if len(measured_against) != 1:
        return total
    other = measured_against.pop()
    summed = [symbol for symbol in total.symbols() if total.letter in symbol.letters]
    if not summed or any({other, f"{other}'"} & symbol.letters for symbol in summed):
        return total
    symbols = {variable_of(symbol) for symbol in (equation.target, *equation.formula.symbols())}
    in_its_place = (variable_of(cast(Symbol, _renamed(symbol, total.letter, other))) for symbol in summed)
    if total.letter in keys and symbols.isdisjoint(in_its_place):
        return total
    return total.rewrite(lambda node: _renamed(node, total.letter, f"{other}'"))


def _renamed(node: Node, old: str, new: str) -> Node:
    if isinstance(node, Symbol):
        subscripts = (
            replace(subscript, letter=new) if subscript.letter == old else subscript for subscript in node.subscripts
        )
        return replace(node, subscripts=tuple(subscripts))
    if isinstance(node, Aggregate) and node.within == old:
        return replace(node, within=new)
    return replace(node, letter=new) if isinstance(node, Aggregate | Position) and node.letter == old else node


def _letters(equation: Equation) -> set[str]:
    letters = {node.letter for node in equation.formula.walk() if isinstance(node, Aggregate) and node.letter}
    letters |= equation.target.letters | subscript_letters(equation.formula)
    return set(map(unprimed, letters))


def _with_range(count: Aggregate, equation: Equation) -> Aggregate:
    """`count(X_d)` runs over the subscript that the result lacks, as the equation's sums over that letter do."""
    letters = subscript_letters(count.body) - equation.target.letters
    ranges = {node.within for node in equation.formula.walk() if isinstance(node, Aggregate) and node.letter in letters}
    if len(letters) != 1 or len(ranges) > 1:
        raise FormulaError(
            "It is not clear what count runs over.", r"Give a range: \text{count}_{d \text{ in } H}(X_d)."
        )
    return replace(count, letter=letters.pop(), within=ranges.pop() if ranges else None)
