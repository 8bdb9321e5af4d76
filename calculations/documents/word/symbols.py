"""Characters set in the Symbol font, which draws γ for g."""

import re

from calculations.documents.word.xml import Element, W

_GREEK_AND_SIGNS = str.maketrans(
    "abgdezhqiklmnxprstufjcywGDQLXPSFYW£³´¹Îå¸·",
    "αβγδεζηθικλμνξπρστυφφχψωΓΔΘΛΞΠΣΦΨΩ≤≥×≠∈∑÷•",
)
_TICK_BOXES = {"A8": "☐", "6F": "☐", "FD": "☒", "78": "☒", "FE": "☑"}
"""In Wingdings."""


def shown(text: str, properties: Element | None) -> str:
    """What a run's characters look like in its font."""
    font = None if properties is None else properties.find(f"{W}rFonts")
    return _in_symbol_font(text) if font is not None and font.get(f"{W}ascii") == "Symbol" else text


def inserted_symbol(element: Element) -> str | None:
    """The character that Insert Symbol put here, or None where its font is not known."""
    code, font = (
        re.fullmatch(r"(?:F0|00)?([2-9A-F][0-9A-F])", element.get(f"{W}char", "").upper()),
        element.get(f"{W}font"),
    )
    if code and font == "Symbol":
        return _in_symbol_font(chr(int(code[1], 16)))
    return _TICK_BOXES.get(code[1]) if code and font == "Wingdings" else None


def _in_symbol_font(text: str) -> str:
    """Word stores each character at its own code, or at that code in the private area."""
    plain = (chr(ord(each) & 0xFF) if ord(each) >> 8 == 0xF0 else each for each in text)
    return "".join(plain).translate(_GREEK_AND_SIGNS)
