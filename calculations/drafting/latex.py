"""A tree back to LaTeX, in the one spelling that is typeset and that parses to the same tree.

Binary("×", Binary("+", A, B), QM_u)  →  `(A + B) \\times \\mathit{QM}_{u}`
"""

import re
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction

from calculations.drafting import tree
from calculations.drafting.tree import Equation, Node
from calculations.drafting.vocabulary import PLAIN
from calculations.operators import FUNCTIONS

_SIGNS = {"×": r"\times", "≤": r"\leq", "≥": r"\geq", "≠": r"\neq"}
_BIG_SIGNS = {"sum": r"\sum", "product": r"\prod"}
# How tightly each thing binds, loosest first. _TOTAL is + and −; _SUM is Σ, which takes the product that follows it.
_OR, _AND, _NOT, _COMPARE, _TOTAL, _SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(10)
_TALL = re.compile(r"\\(?:frac|sum|prod|int|sqrt|begin)")


@dataclass(frozen=True)
class Shown(Node):
    """Stands in a tree for LaTeX that is ready to show, such as a symbol's value in a working."""

    latex: str


def to_latex(item: Node | Equation) -> str:
    if isinstance(item, Equation):
        return f"{_write(item.target)} = {_write(item.formula, _TOTAL)}"
    return _write(item)


def name_latex(name: str, letters: str = "") -> str:
    """`QA_max^DA` with its words lowered and raised, and any `letters` of its subscript after the lowered ones."""
    lower, _, raised = name.partition("^")
    stem, *words = lower.split("_")
    stem_is_a_word = len(stem) > 1 and stem.islower()
    # Lowered, a word of one letter would be read back as a key.
    has_a_lone_letter = any(len(word) <= 1 and not word.isdigit() for word in words)
    if words and (stem_is_a_word or has_a_lone_letter):  # A name in plain words: demand_control.
        latex = r"\text{" + lower.replace("_", r"\_") + "}"
        words = []
    else:
        latex = stem if len(tree.unprimed(stem)) == 1 else rf"\mathit{{{stem}}}"
    below = [rf"\text{{{word}}}" for word in words]
    if letters:
        below.append(letters)
    above = [rf"\text{{{word}}}" if word.isalnum() else word for word in raised.split(",") if word]
    return latex + _scripts(",".join(below), ",".join(above))


def _scripts(below: str, above: str) -> str:
    return (f"_{{{below}}}" if below else "") + (f"^{{{above}}}" if above else "")


def subscript_text(subscripts: tuple[tree.Subscript, ...]) -> str:
    """`Ω(γ-1)`."""

    def written(subscript: tree.Subscript) -> str:
        if not subscript.moves:
            return subscript.letter
        move = f"{subscript.offset:+}" if subscript.at is None else f"={subscript.at}"
        return f"{subscript.letter}{move}" if len(subscripts) == 1 else f"({subscript.letter}{move})"

    parts = [written(subscript) for subscript in subscripts]
    # The keys m, i and n side by side would be read back as the word min.
    spells_a_word = any(word in "".join(parts).lower() for word in PLAIN.words)
    return ",".join(parts) if spells_a_word else "".join(parts)


def _write(node: Node, at_least: int = _OR) -> str:
    """In brackets, if it binds less tightly than its place requires."""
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
        case tree.Symbol(name, subscripts, profile):
            return name_latex(name, subscript_text(subscripts)) + ("(t)" if profile else ""), _ATOM
        case tree.Position(letter, last):
            return "N" if last else letter, _ATOM
        case tree.Unary():
            return _unary(node)
        case tree.Binary():
            return _binary(node)
        case tree.Extreme(function, operands):
            return rf"\text{{{function}}}" + _bracket(", ".join(map(_write, operands))), _ATOM
        case tree.Call():
            return _call(node), _ATOM
        case tree.Integral(letter, body):
            return rf"\int_{{{letter}}} {_write(body, _TOTAL)} \, dt", _POWER
        case tree.Compare(operator, left, right):
            return f"{_write(left, _TOTAL)} {_SIGNS.get(operator, operator)} {_write(right, _TOTAL)}", _COMPARE
        case tree.Logic():
            return _logic(node), _AND if node.operator == "and" else _OR
        case tree.Cases():
            return _cases(node), _ATOM
        case tree.Aggregate():
            return _aggregate(node)
        case tree.Solve(letter, condition, body):
            return rf"{_write(body)} \text{{ at the }} {letter} \text{{ where }} {_write(condition)}", _TOTAL
        case tree.LastIn(letter, within):
            return rf"{letter} \text{{ is last in }} {within}", _COMPARE
    raise TypeError(node)


def _cases(node: tree.Cases) -> str:
    rows = []
    for condition, value in zip(node.conditions, node.values, strict=True):
        rows.append(rf"{_write(value, _TOTAL)} & \text{{if }} {_write(condition)}")
    if node.otherwise:
        rows.append(rf"{_write(node.otherwise, _TOTAL)} & \text{{otherwise}}")
    return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"


def _number(value: Fraction, drafted: str) -> str:
    if drafted:
        is_in_figures = (drafted[0].isdigit() or drafted[0] == ".") and "⁄" not in drafted
        return drafted.replace("%", r"\%") if is_in_figures else rf"\text{{{drafted}}}"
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
            return _power(node.left, node.right), _POWER
        case "×":
            # A sum takes the product that follows it, so it needs brackets only where a factor comes after it.
            is_a_big_sign = isinstance(node.right, tree.Aggregate) and node.right.function in _BIG_SIGNS
            ends_in_sum = is_a_big_sign and not node.right.bracketed
            right = _write(node.right, _SUM if ends_in_sum else _POWER)
            return rf"{_write(node.left, _PRODUCT)} \times {right}", _SUM if ends_in_sum else _PRODUCT
    negative = isinstance(node.right, tree.Unary) and node.right.operator == "-"
    return f"{_write(node.left, _TOTAL)} {node.operator} {_write(node.right, _ATOM if negative else _SUM)}", _TOTAL


def _power(base: Node, exponent: Node) -> str:
    below, above = _write(base, _ATOM), _write(exponent)
    if isinstance(base, tree.Symbol) and "^" in base.name and not base.bracketed:
        below = f"({below})"
    elif isinstance(base, tree.Symbol | tree.Position) and re.fullmatch(r"[A-Za-z]|\\text\{\w+\}", above):
        above = rf"\mathit{{{above}}}"  # Upright or bare, it would be read back as part of the name.
    return f"{below}^{{{above}}}"


def _call(node: tree.Call) -> str:
    operands = ", ".join(_write(operand, _TOTAL) for operand in node.operands)
    if brackets := FUNCTIONS[node.function].brackets:
        # Unpaired, ziamath would stretch them to the tallest thing on the line.
        return rf"\left{brackets[0]} {operands} \right{brackets[1]}"
    return rf"\text{{{node.function}}}{_bracket(operands)}"


def _logic(node: tree.Logic) -> str:
    latex = _write(node.operands[0], _NOT)
    for previous, operand in zip(node.operands, node.operands[1:], strict=False):
        if node.operator == "and" and isinstance(operand, tree.Compare) and _chains(previous, operand):
            latex += f" {_SIGNS.get(operand.operator, operand.operator)} {_write(operand.right, _TOTAL)}"
        else:
            latex += rf" \text{{ {node.operator} }} {_write(operand, _NOT)}"
    return latex


def _chains(previous: Node, following: tree.Compare) -> bool:
    """Whether `a ≤ b` and `b ≤ c` can be written as `a ≤ b ≤ c`."""
    apart = previous.bracketed or following.bracketed
    return isinstance(previous, tree.Compare) and previous.right == following.left and not apart


def _aggregate(node: tree.Aggregate) -> tuple[str, int]:
    over, last = _range(node), _write(node.last) if node.last else ""
    if node.function in _BIG_SIGNS:
        # Without an upper limit, even an empty one, ziamath draws brackets round a sum 2,000 pixels tall.
        term = _write(node.body, _SUM if node.function == "sum" else _POWER)
        return rf"{_BIG_SIGNS[node.function]}_{{{over}}}^{{{last}}} {term}", _SUM
    body, _ = _spell(node.body)
    return rf"\text{{{node.function}}}{_scripts(over, last)}{_bracket(body)}", _SIGNED


def _range(node: tree.Aggregate) -> str:
    parts: list[str] = []
    if node.within:
        parts.append(rf"{node.letter} \text{{ in }} {node.within}")
    if node.covering:
        parts.append(rf"{node.letter} \ni {node.covering}")
    if node.first:
        parts.append(f"{node.letter}={_write(node.first, _TOTAL)}")
    if not parts and not _names_its_letter(node):
        parts.append(node.letter)
    if node.condition:
        parts.append(_write(node.condition))
    return ", ".join(parts)


def _names_its_letter(node: tree.Aggregate) -> bool:
    """`k' < k` needs no `k',` before it."""
    match node.condition:
        case tree.Compare(operator, tree.Position(node.letter, False), tree.Position(other) | tree.Symbol(other)):
            return operator != "=" and other.count("'") <= node.letter.count("'")
    return False
