"""Characters set in the Symbol font, which draws γ for g."""

import re

from calculations.documents.word.xml import Element, W

_GREEK_AND_SIGNS = str.maketrans(
    "abgdezhqiklmnxprstufjcywGDQLXPSFYW£³´¹Îå¸·ÕòÖ¥¢®ÙÚëûéù×",
    "αβγδεζηθικλμνξπρστυφφχψωΓΔΘΛΞΠΣΦΨΩ≤≥×≠∈∑÷•∏∫√∞′→∧∨⌊⌋⌈⌉⋅",
)
_TICK_BOXES = {"A8": "☐", "6F": "☐", "FD": "☒", "78": "☒", "FE": "☑"}
"""In Wingdings."""
_BULLETS = ("6C", "6E", "76", "A7", "D8", "FC")
"""In Wingdings too."""


def shown(text: str, properties: Element | None) -> str:
    """What a run's characters look like in its font."""
    font = None if properties is None else properties.find(f"{W}rFonts")
    if font is None:
        return text
    # The private area is drawn in the font for characters past ASCII.
    is_private = text[:1] >= "\uf000" and font.get(f"{W}hAnsi") == "Symbol"
    return _in_symbol_font(text) if is_private or font.get(f"{W}ascii") == "Symbol" else text


def inserted_symbol(element: Element) -> str | None:
    """The character that Insert Symbol put here, or None where its font is not known."""
    code, font = (
        re.fullmatch(r"(?:F0|00)?([2-9A-F][0-9A-F])", element.get(f"{W}char", "").upper()),
        element.get(f"{W}font"),
    )
    if code and font == "Symbol":
        return _in_symbol_font(chr(int(code[1], 16)))
    if code and font == "Wingdings":
        return "•" if code[1] in _BULLETS else _TICK_BOXES.get(code[1])
    return None


def _in_symbol_font(text: str) -> str:
    """Word stores each character at its own code, or at that code in the private area."""
    plain = (chr(ord(character) & 0xFF) if ord(character) >> 8 == 0xF0 else character for character in text)
    return "".join(plain).translate(_GREEK_AND_SIGNS)
