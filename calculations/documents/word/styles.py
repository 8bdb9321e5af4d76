"""Word's styles, as far as they bear on numbering, on headings and on the meaning of a run."""

import re
from collections.abc import Iterator
from typing import Literal

from calculations.documents.word.xml import Element, W, is_on, value, whole

Role = Literal["heading", "contents", ""]
_BODY_TEXT = 9
"""The outline level of a paragraph that is no heading."""


class Styles:
    def __init__(self, part: Element | None) -> None:
        self._by_id = {
            style.get(f"{W}styleId", ""): style for style in ([] if part is None else part.iter(f"{W}style"))
        }
        self._values: dict[tuple[str, str], str | None] = {}
        self._some_hide = part is not None and part.find(f".//{W}vanish") is not None

    def lineage(self, style: str | None) -> Iterator[str]:
        """A style, then each that it is based on."""
        seen = set()
        while style and style not in seen:
            seen.add(style)
            yield style
            style = value(self._by_id.get(style), f"{W}basedOn")

    def value(self, style: str | None, path: str) -> str | None:
        if style is None:
            return None
        if (style, path) not in self._values:
            stated = (value(self._by_id.get(ancestor), path) for ancestor in self.lineage(style))
            self._values[style, path] = next((setting for setting in stated if setting is not None), None)
        return self._values[style, path]

    def role(self, paragraph: Element) -> Role:
        """A style's ID is in its author's language, but the names of Word's own styles are always in English."""
        style = value(paragraph, f"{W}pPr/{W}pStyle")
        name = (self.value(style, f"{W}name") or style or "").lower()
        if re.fullmatch(r"toc ?\d|table of figures", name):
            return "contents"
        level = value(paragraph, f"{W}pPr/{W}outlineLvl") or self.value(style, f"{W}pPr/{W}outlineLvl")
        return "heading" if whole(level, _BODY_TEXT) < _BODY_TEXT or re.fullmatch(r"heading ?\d", name) else ""

    def hides(self, run: Element) -> bool:
        """Text is hidden by its own property, by its character style, or by its paragraph's style."""
        hidden = self.of_run(run.find(f"{W}rPr"), "vanish")
        if hidden is None and self._some_hide:
            paragraph = next(run.iterancestors(f"{W}p"), None)
            hidden = self.value(value(paragraph, f"{W}pPr/{W}pStyle"), f"{W}rPr/{W}vanish")
        return is_on(hidden)

    def of_run(self, properties: Element | None, name: str) -> str | None:
        """A run's own property, or else its character style's."""
        if properties is None or not len(properties):
            return None
        own = value(properties, f"{W}{name}")
        return self.value(value(properties, f"{W}rStyle"), f"{W}rPr/{W}{name}") if own is None else own
