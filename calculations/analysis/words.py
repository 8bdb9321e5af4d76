"""Formulas in plain text, for messages."""

import re
from dataclasses import replace

from calculations.drafting.latex import to_latex
from calculations.drafting.spoken import spoken
from calculations.drafting.tree import Node, Symbol

LONGEST = 80


def said(node: Node) -> str:
    """`QCOB − qCMAMAXILF × DISP`. A subscript is kept only where it moves, and a long formula is cut short."""
    bare = node.rewrite(lambda each: Symbol(each.name, each.moved) if isinstance(each, Symbol) else each)
    words = spoken(to_latex(replace(bare, bracketed=False))).replace("-", "−").replace("( ", "(").replace(" )", ")")
    words = re.sub(r"(?<![\w\]√])\(([\w.]+)\)", r"\1", words).replace("^2", "²")
    return words if len(words) <= LONGEST else f"{words[: LONGEST - 1]}…"
