"""Maths that fits on a line, set as text: it wraps, can be searched and copied, and costs nothing to draw.

`X_{u} \\times 2`  →  <var>X</var><sub><var>u</var></sub> × 2
"""

import re
from html import escape

_TOKEN = re.compile(
    r"\\(?P<style>text|mathit)\{(?P<name>[^{}]*)\}|\{\\color\{[^{}]*\}\\(?P<mark>sout|underline)\{"
    r"|[_^]\{|\\ldots ?|\\[A-Za-z]+|\\.|(?P<letter>[^\W\d_])|.",
    re.DOTALL,
)
_SIGNS = {r"\times": "×", r"\leq": "≤", r"\geq": "≥", r"\neq": "≠", r"\ldots": "…", r"\%": "%", "-": "−"}
_SIGNS |= {"'": "′", r"\ni": "∋"}
_TAGS = {"_{": "sub", "^{": "sup", "sout": "del", "underline": "ins"}


def flat_html(latex: str) -> str | None:
    """None for LaTeX with a fraction, a root, a sum or cases, which must be drawn."""
    html: list[str] = []
    # What to write at the "}" of each brace that is open. A struck or underlined stretch opens two.
    closing: list[str] = []
    for token in _TOKEN.finditer(latex):
        if tag := _TAGS.get(token["mark"] or token[0]):
            html.append(f"<{tag}>")
            closing += ["", f"</{tag}>"] if token["mark"] else [f"</{tag}>"]
        elif token[0] == "{":
            closing.append("")
        elif token[0] == "}":
            html.append(closing.pop())
        elif token["style"] == "text":
            html.append(escape(token["name"].replace(r"\_", "_")))
        elif name := token["name"] or token["letter"]:
            html.append(f"<var>{escape(name)}</var>")
        elif sign := _SIGNS.get(token[0].rstrip()):
            html.append(sign)
        elif token[0].startswith("\\"):
            return None
        else:
            html.append(escape(token[0]))
    return "".join(html).replace("</var><var>", "")
