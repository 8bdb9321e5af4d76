"""Formulas in plain text, for messages."""

import re
from dataclasses import replace

from calculations.drafting.latex import to_latex
from calculations.drafting.spoken import spoken
from calculations.drafting.tree import Node, Symbol

LONGEST = 80
_NEEDLESS_BRACKETS = re.compile(r"(?<![\w\]√])\(([\w.]+)\)")


def said(node: Node) -> str:
    """`QCOB − qCMAMAXILF × DISP`. A subscript is kept only where it moves, and a long formula is cut short."""
    bare = node.rewrite(lambda part: Symbol(part.name, part.moved) if isinstance(part, Symbol) else part)
    words = spoken(to_latex(replace(bare, bracketed=False)))
    words = words.replace("-", "−").replace("( ", "(").replace(" )", ")")
    words = _NEEDLESS_BRACKETS.sub(r"\1", words).replace("^2", "²")
    return words if len(words) <= LONGEST else f"{words[: LONGEST - 1]}…"
