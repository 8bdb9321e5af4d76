"""Typeset maths that a browser and WeasyPrint, which has no MathML, draw alike: as text, or else as images."""

import re
import threading
from base64 import b64encode
from collections.abc import Iterator
from functools import lru_cache
from html import escape
from typing import Any
from xml.etree.ElementTree import tostring

from calculations.drafting.flat import flat_html
from calculations.drafting.spoken import spoken

SIZE = 17
LINE_WIDTH = 620
"""In pixels: the text column of an A4 page."""
_BREAK = re.compile(
    r"\\left\b|\\right\b|\\begin\b|\\end\b|[{}()]|(?<=,) | (?=[-+=<>] |\\(?:times|leq|geq|neq) |\\text\{ )"
)
_DEEPER = {"\\left": 1, "\\begin": 1, "{": 1, "\\right": -1, "\\end": -1, "}": -1}
_NEGATIVE = re.compile(r"(?<![^ ({])-(?=\S)")
_drawing = threading.Lock()


@lru_cache(maxsize=2048)
def formula_html(latex: str) -> str:
    """`latex` comes from `to_latex` or `formula_redline`, never straight from a user."""
    lines = flat_html(latex) or "".join(map(_image, _wrap(latex)))
    return f'<span class="formula" role="img" aria-label="{escape(spoken(latex))}">{lines}</span>'


def _image(latex: str) -> str:
    svg, width, height = _draw(latex)
    source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    return f'<img src="{source}" width="{width:.0f}" height="{height:.0f}" alt="{escape(spoken(latex))}">'


@lru_cache(maxsize=256)
def _draw(latex: str) -> tuple[str, float, float]:
    # Its font takes a third of a second to load, which a check with no PDF should not pay.
    from ziamath.config import config
    from ziamath.zmath import Latex

    with _drawing:  # Glyphs are read from one shared file position.
        config.svg2 = False
        config.precision = 2
        drawn = Latex(_spaced(latex), size=SIZE)
        _colour_underlines(drawn.node)
        root = drawn.svgxml()
    return tostring(root, encoding="unicode"), float(root.attrib["width"]), float(root.attrib["height"])


def _spaced(latex: str) -> str:
    """ziamath spaces every minus as a subtraction, crowds a times sign and a range, and crops a sum with no limit."""
    latex = (
        latex.replace(r"\times", r"\:\times\:")
        .replace(r"\sum", r"\;\sum")
        .replace("}^{}", r"\vphantom{g}}^{\vphantom{.}}")
    )
    return _NEGATIVE.sub(r"\\text{−}", latex).replace(r"\_", "_")


def _colour_underlines(node: Any) -> None:
    """ziamath leaves them black, like the bar of a fraction."""
    for child in getattr(node, "nodes", ()):
        if type(child).__name__ == "HLine":
            child.style = node.style
        _colour_underlines(child)


def _wrap(latex: str) -> Iterator[str]:
    """ziamath never wraps, so a long formula is cut at the least bracketed sign that leaves a full enough line."""
    while (width := _width(latex)) > LINE_WIDTH:
        cost_at = dict(_breaks(latex))
        if not cost_at:
            break
        room = len(latex) * LINE_WIDTH / width * 0.95  # In characters.
        fitting = [position for position in cost_at if room * 0.4 <= position <= room]
        if fitting:
            cut = min(fitting, key=lambda position: (cost_at[position], -position))
        else:
            cut = min(cost_at, key=lambda position: abs(position - room))
        yield latex[:cut]
        latex = latex[cut + 1 :]
    yield latex


def _width(latex: str) -> float:
    """Guessed for a formula that is sure to be cut, since drawing it is slow."""
    if len(latex) >= 600:
        return len(latex) * 6
    _, width, _ = _draw(latex)
    return width


def _breaks(latex: str) -> Iterator[tuple[int, int]]:
    """Each space at which both halves still typeset, with its cost: deep in brackets is bad, after a comma good."""
    structure = brackets = 0
    for match in _BREAK.finditer(latex):
        structure += _DEEPER.get(match[0], 0)
        brackets += (match[0] == "(") - (match[0] == ")")
        if match[0] == " " and not structure and match.start():
            follows_a_comma = latex[match.start() - 1] == ","
            yield match.start(), 2 * brackets - (3 if follows_a_comma else 0)
