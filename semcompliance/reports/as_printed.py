"""A formula that cannot run, set as its author printed it.

The site shows such a formula's LaTeX, so that someone can mend it. A document that is sent out must not.
"""

import re
from html import escape, unescape

from calculations.documents.word.layout import Box, Boxes, boxes_of

_UNREADABLE = re.compile(r'<code class="unreadable">(.*?)</code>', re.DOTALL)
_SPACED = {*"=+×<>≤≥≠"}


def with_formulas_as_printed(html: str) -> str:
    return _UNREADABLE.sub(lambda code: f'<span class="maths">{_line(boxes_of(unescape(code[1])))}</span>', html)


def _line(boxes: Boxes) -> str:
    return "".join(map(_box, boxes))


def _box(box: Box) -> str:
    inside = {name: _line(boxes) for name, boxes in box.arguments}
    match box.name:
        case "r" if box.text in _SPACED:
            return f" {escape(box.text)} "
        case "r":
            return {"-": " − ", ",": ", ", "&": " "}.get(box.text, escape(box.text))
        case "f":
            return f"({inside['num']}) / ({inside['den']})"
        case "rad":
            return f"<sup>{inside['deg']}</sup>√({inside['e']})"
        case "d":
            return f"{box.text[0]}{inside['e']}{box.text[1:]}"
        case "eqArr":
            return "; ".join(_line(row) for _, row in box.arguments)
    below, above = inside.get("sub") or inside.get("lim"), inside.get("sup")
    scripts = (f"<sub>{below}</sub>" if below else "") + (f"<sup>{above}</sup>" if above else "")
    return f"{box.text}{scripts} {inside['e']}" if box.name == "nary" else inside["e"] + scripts
