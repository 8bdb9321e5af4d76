"""Typeset maths as plain text, for a screen reader and for a terminal.

`\\frac{\\mathit{QM}_{u}}{2}`  →  (QM[u]) / (2)
"""

import re

from calculations.operators import FUNCTIONS

_GROUP = r"\{([^{}]*)\}"
_FENCED = {function.name: function.brackets for function in FUNCTIONS.values() if function.brackets}
_SIGNS = {
    r"\times": "×",
    r"\leq": "≤",
    r"\geq": "≥",
    r"\neq": "≠",
    r"\approx": "≈",
    r"\sum": "Σ",
    r"\prod": "Π",
    r"\int": "∫",
    r"\ni": "∋",
    r"\,": "",
    **{closing: ")" for _, closing in _FENCED.values()},
    **{opening: f"{name}(" for name, (opening, _) in _FENCED.items()},
    r"\ldots": "…",
    r"\left": "",
    r"\right": "",
    r"\begin{cases}": "(",
    r"\end{cases}": ")",
    "\\\\": ";",
    "&": "",
    r"\%": "%",
    r"\_": "_",
    "^{}": "",
    "{,}": ",",
}
_COMMANDS = [
    (re.compile(pattern), words)
    for pattern, words in (
        (rf"\\(?:text|mathit){_GROUP}", r"\1"),
        (rf"\\color{_GROUP}", ""),
        (rf"\\sout{_GROUP}", r" (deleted: \1) "),
        (rf"\\underline{_GROUP}", r" (inserted: \1) "),
        (rf"\\frac{_GROUP}{_GROUP}", r"(\1) / (\2)"),
        (rf"\\sqrt{_GROUP}", r"√(\1)"),
        (rf"_{_GROUP}", r"[\1]"),
        (rf"\^{_GROUP}", r"^(\1)"),
        (r"\{( \((?:deleted|inserted)[^{}]*)\}", r"\1"),
    )
]


def spoken(latex: str) -> str:
    for command, sign in _SIGNS.items():
        latex = latex.replace(command, sign)
    # A pattern matches only braces with none inside, so the groups are undone from the innermost out.
    before = None
    while latex != before:
        before = latex
        for pattern, words in _COMMANDS:
            latex = pattern.sub(words, latex)
    return " ".join(latex.replace("{", "").replace("}", "").split()).replace("'", "′")
