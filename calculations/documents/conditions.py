"""In drafting, "If", "then" and "else" are prose and each condition is one formula. Authors mix them in every way."""

import re

from calculations.documents import notation
from calculations.drafting.pieces import pieces

_IN_EQUATION = re.compile(
    r"(?:\\text\{ (?P<word>(?:else )?if) \} (?P<condition>.+?),? \\text\{ then \}"
    r"|\\text\{ (?P<other>else|otherwise) \})"
    r"[,:]? ?(?P<formula>(?:(?!\\text\{ (?:else|otherwise)).)*)"
)
_IN_PROSE = re.compile(
    r"(?P<word>(?:- \(\w+\) )?(?:else,? )?if )(?P<condition>.+?)(?P<end>,? then[,:]?|[,:])", re.IGNORECASE
)
_COMPARISON = re.compile("[<>=≤≥≠]")
_WORD = re.compile(r"\b(?!(?:and|or|not)\b)[A-Za-z]?[a-z]{2,}\b")


def out_of_equation(latex: str, fence: str) -> list[str]:
    """The lines of drafting that one of Word's equations stands for."""
    if not _IN_EQUATION.match(latex) or r"\begin" in latex:
        return [f"{fence}{latex}{fence}"] if latex else []
    lines, position = [], 0
    while match := _IN_EQUATION.match(latex, position):
        lines.append(match["other"] or f"{match['word'].capitalize()} ${match['condition']}$, then")
        lines += [f"$${formula}$$"] if (formula := match["formula"].strip(" ,;")) else []
        position = match.end()
    return [*lines, f"$${latex[position:]}$$"] if latex[position:] else lines


def with_one_formula(line: str) -> str:
    """`If $QM_{u}$ ≥ 0 then`, as a condition typed in ordinary text arrives, becomes `If $QM_{u} \\geq 0$ then`."""
    if not (match := _IN_PROSE.fullmatch(line)):
        return line
    prose = " ".join(piece.text for piece in pieces(match["condition"]) if not piece.maths)
    if not _COMPARISON.search(prose) or _WORD.search(prose):
        return line
    return f"{match['word']}${notation.from_typed(match['condition'])}${match['end']}"
