"""The slips that a programmer is likely to make with a formula, each as the formula that would result.

Max(QM − QEX, 0)    gives    Max(QM + QEX, 0), "+ for − before QEX"
                    and      QM − QEX, "the limit 0 not applied"
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import count

from calculations.analysis.words import said
from calculations.code.keys import key_of
from calculations.drafting.latex import Shown, to_latex
from calculations.drafting.redline import formula_redline
from calculations.drafting.tree import (
    Aggregate,
    Binary,
    Cases,
    Compare,
    Equation,
    Extreme,
    Logic,
    Node,
    Number,
    Subscript,
    Symbol,
    Unary,
    is_condition,
    joined,
)

ONE = Number(Fraction(1))
_SWAPPED = {"+": "-", "-": "+", "×": "/", "/": "×", "Max": "Min", "Min": "Max", "and": "or", "or": "and"}
_MISTAKEN = {"≥": ">≤", ">": "≥<", "≤": "<≥", "<": "≤>", "=": "≠", "≠": "="}
_PRINTED = {"-": "−", "/": "÷"}

Replacement = tuple[str, Node]
"""What went wrong, in words, and what stands in place of a node."""


@dataclass(frozen=True)
class Slip:
    words: str
    equation: Equation
    formula: Node
    neighbour: str = ""
    """The symbol that it reads from a neighbouring period, if that is the slip."""

    @property
    def redline(self) -> str:
        """Where one case changes, the others are left unmarked."""
        old, new = self.equation.formula, self.formula
        if isinstance(old, Cases) and isinstance(new, Cases) and old.conditions == new.conditions:
            pairs = zip(old.children(), new.children(), strict=True)
            parts = (was if was == now else Shown(formula_redline(to_latex(was), to_latex(now))) for was, now in pairs)
            return to_latex(replace(self.equation, formula=old.with_children(lambda _: next(parts))))
        return formula_redline(to_latex(self.equation), to_latex(replace(self.equation, formula=new)))


@lru_cache(maxsize=256)
def slips_in(
    equation: Equation, counts: frozenset[str] = frozenset(), stepped: Collection[str] = ()
) -> tuple[Slip, ...]:
    """Smallest first, and no two alike. `counts` are the symbols that count something. `stepped` are those in a
    recurrence with this equation's own, which cannot be read from another period without going round in a circle.
    """
    formula = equation.formula
    slips = [Slip(words, equation, changed) for words, changed in _anywhere(formula, counts)]
    slips += [Slip(words, equation, changed) for words, changed in _everywhere(formula)]
    slips += [Slip(words, equation, changed, name) for words, changed, name in _neighbours(formula, stepped)]
    if not _is_flag(formula):
        slips.append(Slip("the sign of the result reversed", equation, _negated(formula)))
    distinct: dict[Node, Slip] = {}
    for slip in slips:
        if slip.formula != formula:
            distinct.setdefault(slip.formula, slip)
    return tuple(distinct.values())


def _anywhere(node: Node, counts: frozenset[str]) -> Iterator[Replacement]:
    """One change at one place, deepest first."""
    for index, child in enumerate(node.children()):
        for words, changed in _anywhere(child, counts):
            yield words, _with_child(node, index, changed)
    for words, changed in _at(node, counts):
        yield words, replace(changed, bracketed=node.bracketed) if type(changed) is type(node) else changed


def _with_child(node: Node, index: int, child: Node) -> Node:
    places = count()
    return node.with_children(lambda old: child if next(places) == index else old)


def _at(node: Node, counts: frozenset[str]) -> Iterator[Replacement]:
    match node:
        case Binary("^", base, _):
            yield f"the power left out of {said(node)}", base
        case Binary():
            yield from _arithmetic(node, counts)
        case Unary(operator, operand):
            what = {"-": "minus sign", "abs": "absolute value", "sqrt": "root", "not": '"not"'}[operator]
            yield f"the {what} left off {said(operand)}", operand
        case Extreme(function, operands):
            yield f"{_SWAPPED[function]} for {function} in {said(node)}", _swapped(node, "function")
            for index, limit in enumerate(operands):
                rest = _without(operands, index)
                yield f"the limit {said(limit)} not applied", Extreme(function, rest) if len(rest) > 1 else rest[0]
        case Aggregate("Max" | "Min" as function):
            yield f"{_SWAPPED[function]} for {function} over {node.letter}", _swapped(node, "function")
        case Compare(operator):
            for other in _MISTAKEN[operator]:
                yield f"{other} for {operator} in {said(node)}", replace(node, operator=other)  # type: ignore[arg-type]
        case Logic(operator, operands):
            yield f'"{_SWAPPED[operator]}" for "{operator}" in {said(node)}', _swapped(node, "operator")
            for index, condition in enumerate(operands):
                yield f"the condition {said(condition)} left out", joined(operator, _without(operands, index))
        case Cases():
            yield from _cases(node)


def _arithmetic(node: Binary, counts: frozenset[str]) -> Iterator[Replacement]:
    sign, left, right = node.operator, node.left, node.right
    if sign == "-" and right == ONE and _counts(left, counts):
        yield f"{said(left)} for {said(node)}", left
    if sign == "/" and _counts(right, counts):
        yield f"{said(right)} − 1 for {said(right)}", replace(node, right=Binary("-", right, ONE))
    meant, mistaken = (_PRINTED.get(operator, operator) for operator in (sign, _SWAPPED[sign]))
    yield f"{mistaken} for {meant} before {said(right)}", _swapped(node, "operator")
    part = {"×": "factor", "/": "divisor"}.get(sign, "term")
    yield f"the {part} {said(right)} left out", left
    if sign != "/":
        yield f"the {part} {said(left)} left out", _negated(right) if sign == "-" else right
    if sign in "-/":
        yield f"{said(node)} taken the wrong way round", replace(node, left=right, right=left)


def _cases(node: Cases) -> Iterator[Replacement]:
    conditions, values, otherwise = node.conditions, node.values, node.otherwise
    for index, condition in enumerate(conditions):
        kept = Cases(conditions[:index], values[:index], values[index]) if index else values[0]
        yield f"{said(condition)} taken always to hold", kept
        others = _without(conditions, index)
        if remaining := Cases(others, _without(values, index), otherwise) if others else otherwise:
            yield f"{said(condition)} taken never to hold", remaining
    if len(values) == 1 and otherwise:
        yield f"the two cases of {said(conditions[0])} swapped", Cases(conditions, (otherwise,), values[0])
    if _is_flag(node):
        return
    for index, value in enumerate([*values, *filter(None, [otherwise])]):
        if not isinstance(value, Number) or value.value:
            yield f"the sign of {said(value)} reversed", _with_child(node, len(conditions) + index, _negated(value))


def _everywhere(formula: Node) -> Iterator[Replacement]:
    """One misunderstanding that shows at each place where a symbol is used."""
    for symbol in dict.fromkeys(formula.symbols()):
        yield f"the factor {said(symbol)} left out", formula.rewrite(_without_factor(symbol))
    sums = [node for node in formula.walk() if isinstance(node, Aggregate) and node.within]
    for total in sums:
        for within in dict.fromkeys(other.within for other in sums if other.letter == total.letter):
            moved = formula.rewrite(_swapping(total, replace(total, within=within)))
            yield f"{within} for {total.within} as the range of {said(total)}", moved


def _neighbours(formula: Node, stepped: Collection[str]) -> Iterator[tuple[str, Node, str]]:
    """Each symbol read from the period or day before or after, with its name."""
    summed = {node.letter for node in formula.walk() if isinstance(node, Aggregate)}
    for symbol in dict.fromkeys(formula.symbols()):
        time = next(filter(_is_a_period_or_day, symbol.subscripts), None)
        if not time or symbol.name in stepped or time.letter in summed:
            continue
        for step, side in ((-1, "before"), (1, "after")):
            moved = replace(time, offset=time.offset + step)
            subscripts = tuple(moved if subscript is time else subscript for subscript in symbol.subscripts)
            changed = formula.rewrite(_swapping(symbol, replace(symbol, subscripts=subscripts)))
            yield f"{said(symbol)} taken from the {key_of(time.letter)} {side}", changed, symbol.name


def _is_a_period_or_day(subscript: Subscript) -> bool:
    return key_of(subscript.letter) in ("period", "day") and subscript.at is None


def _without(nodes: tuple[Node, ...], index: int) -> tuple[Node, ...]:
    return nodes[:index] + nodes[index + 1 :]


def _swapping(old: Node, new: Node) -> Callable[[Node], Node]:
    return lambda node: new if node == old else node


def _without_factor(symbol: Symbol) -> Callable[[Node], Node]:
    def change(node: Node) -> Node:
        if isinstance(node, Binary) and node.operator in "×/" and node.right == symbol:
            return node.left
        return node.right if isinstance(node, Binary) and node.operator == "×" and node.left == symbol else node

    return change


def _swapped(node: Node, field: str) -> Node:
    return replace(node, **{field: _SWAPPED[getattr(node, field)]})  # type: ignore[arg-type]


def _negated(node: Node) -> Node:
    return node.operand if isinstance(node, Unary) and node.operator == "-" else Unary("-", node)


def _counts(node: Node, counts: frozenset[str]) -> bool:
    if isinstance(node, Symbol):
        return node.name in counts
    return isinstance(node, Aggregate) and node.function == "count"


def _is_flag(node: Node) -> bool:
    if isinstance(node, Cases):
        return all(map(_is_flag, node.values))
    return is_condition(node) or (isinstance(node, Number) and node.text in ("yes", "no"))
