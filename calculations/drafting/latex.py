"""A tree back to LaTeX, in the one spelling that is typeset and that parses to the same tree."""

import re
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction

from calculations.drafting import tree
from calculations.drafting.tree import Equation, Node

_SIGNS = {"×": r"\times", "≤": r"\leq", "≥": r"\geq", "≠": r"\neq"}
_OR, _AND, _NOT, _COMPARE, _TOTAL, _SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(10)
_TALL = re.compile(r"\\(?:frac|sum|sqrt|begin)")


@dataclass(frozen=True)
class Shown(Node):
    """Stands in a tree for LaTeX that is ready to show, such as a symbol's value in a working."""

    latex: str


def to_latex(item: Node | Equation) -> str:
    if isinstance(item, Equation):
        return f"{_write(item.target)} = {_write(item.formula, _TOTAL)}"
    return _write(item)


def name_latex(name: str) -> str:
    escaped = name.replace("_", r"\_")
    return name if len(name) == 1 else rf"\text{{{escaped}}}" if "_" in name else rf"\mathit{{{name}}}"


def subscript_text(subscripts: tuple[tree.Subscript, ...]) -> str:
    """`Ω(γ-1)`."""

    def one(each: tree.Subscript) -> str:
        moved = f"{each.letter}{each.offset:+}" if each.at is None else f"{each.letter}={each.at}"
        return each.letter if not each.moves else moved if len(subscripts) == 1 else f"({moved})"

    return "".join(map(one, subscripts))


def _write(node: Node, at_least: int = _OR) -> str:
    latex, binds = _spell(node)
    return _bracket(latex) if node.bracketed or binds < at_least else latex


def _bracket(latex: str, opening: str = "(", closing: str = ")") -> str:
    # Only brackets that must grow are paired, which leaves a long flat formula free to wrap inside the others.
    return rf"\left{opening} {latex} \right{closing}" if _TALL.search(latex) else f"{opening}{latex}{closing}"


def _spell(node: Node) -> tuple[str, int]:
    """The LaTeX, and how tightly it binds."""
    match node:
        case Shown(latex):
            return latex, _TOTAL if latex.startswith("-") else _ATOM
        case tree.Number(value, text):
            return _number(value, text), _SIGNED if value < 0 else _ATOM
        case tree.Word(text):
            return rf'\text{{"{text}"}}', _ATOM
        case tree.Symbol(name, subscripts):
            return name_latex(name) + (f"_{{{subscript_text(subscripts)}}}" if subscripts else ""), _ATOM
        case tree.Position(letter, last):
            return "N" if last else letter, _ATOM
        case tree.Unary():
            return _unary(node)
        case tree.Binary():
            return _binary(node)
        case tree.Extreme(function, operands):
            return rf"\text{{{function}}}" + _bracket(", ".join(map(_write, operands))), _ATOM
        case tree.Compare(operator, left, right):
            return f"{_write(left, _TOTAL)} {_SIGNS.get(operator, operator)} {_write(right, _TOTAL)}", _COMPARE
        case tree.Logic():
            return _logic(node), _AND if node.operator == "and" else _OR
        case tree.Cases(conditions, values, otherwise):
            rows = [rf"{_write(v, _TOTAL)} & \text{{if }} {_write(c)}" for c, v in zip(conditions, values, strict=True)]
            rows += [rf"{_write(otherwise, _TOTAL)} & \text{{otherwise}}"] if otherwise else []
            return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}", _ATOM
        case tree.Aggregate():
            return _aggregate(node)
        case tree.Solve(letter, condition, body):
            return rf"{_write(body)} \text{{ at the }} {letter} \text{{ where }} {_write(condition)}", _TOTAL
        case tree.LastIn(letter, within):
            return rf"{letter} \text{{ is last in }} {within}", _COMPARE
    raise TypeError(node)


def _number(value: Fraction, text: str) -> str:
    if text:
        return rf"\text{{{text}}}" if not text[0].isdigit() and text[0] != "." else text.replace("%", r"\%")
    with localcontext(prec=60):
        decimal = Decimal(value.numerator) / value.denominator
    return f"{decimal:f}" if decimal == value else rf"\frac{{{value.numerator}}}{{{value.denominator}}}"


def _unary(node: tree.Unary) -> tuple[str, int]:
    match node.operator:
        case "abs":
            return _bracket(_write(node.operand, _TOTAL), "|", "|"), _ATOM
        case "sqrt":
            return rf"\sqrt{{{_write(node.operand)}}}", _ATOM
        case "not":
            return rf"\text{{not }} {_write(node.operand, _ATOM)}", _NOT
    return f"-{_write(node.operand, _POWER)}", _SIGNED


def _binary(node: tree.Binary) -> tuple[str, int]:
    match node.operator:
        case "/":
            return rf"\frac{{{_write(node.left)}}}{{{_write(node.right)}}}", _POWER
        case "^":
            return f"{_write(node.left, _ATOM)}^{{{_write(node.right)}}}", _POWER
        case "×":
            # A sum takes the product that follows it, so it needs brackets only where a factor comes after it.
            ends_in_sum = (
                _spell(node.right)[1] == _SUM and not node.right.bracketed and isinstance(node.right, tree.Aggregate)
            )
            right = _write(node.right, _SUM if ends_in_sum else _POWER)
            return rf"{_write(node.left, _PRODUCT)} \times {right}", _SUM if ends_in_sum else _PRODUCT
    negative = isinstance(node.right, tree.Unary) and node.right.operator == "-"
    return f"{_write(node.left, _TOTAL)} {node.operator} {_write(node.right, _ATOM if negative else _SUM)}", _TOTAL


def _logic(node: tree.Logic) -> str:
    latex = _write(node.operands[0], _NOT)
    for previous, operand in zip(node.operands, node.operands[1:], strict=False):
        if node.operator == "and" and isinstance(operand, tree.Compare) and _chains(previous, operand):
            latex += f" {_SIGNS.get(operand.operator, operand.operator)} {_write(operand.right, _TOTAL)}"
        else:
            latex += rf" \text{{ {node.operator} }} {_write(operand, _NOT)}"
    return latex


def _chains(previous: Node, following: tree.Compare) -> bool:
    apart = previous.bracketed or following.bracketed
    return isinstance(previous, tree.Compare) and previous.right == following.left and not apart


def _aggregate(node: tree.Aggregate) -> tuple[str, int]:
    over = node.letter + (rf" \text{{ in }} {node.within}" if node.within else "")
    if node.function == "sum":
        # Without the empty upper limit, ziamath draws brackets round a sum 2,000 pixels tall.
        return rf"\sum_{{{over}}}^{{}} {_write(node.body, _SUM)}", _SUM
    return rf"\text{{{node.function}}}{f'_{{{over}}}' if over else ''}{_bracket(_spell(node.body)[0])}", _SIGNED
