"""Writes runs and equations with real tracked changes."""

import re
from collections.abc import Sequence
from datetime import datetime
from difflib import SequenceMatcher
from itertools import count

from lxml import etree

from calculations.documents.marks import Side
from calculations.documents.word.layout import JOINING_WORDS, Box
from calculations.documents.word.parts import WORD_STYLE
from calculations.documents.word.xml import Element, M, W, add, set_text

_SPACING = {"\t": f"{W}tab", "\n": f"{W}br"}
_STRUCK = dict.fromkeys(("hideTop", "hideBot", "hideLeft", "hideRight", "strikeH"), "1")
_UPRIGHT = {"max", "min", "count", "round", "abs", "yes", "no", *JOINING_WORDS}


class Tracker:
    def __init__(self, author: str, when: datetime) -> None:
        self._stamp = {f"{W}author": author, f"{W}date": f"{when:%Y-%m-%dT%H:%M:%S}Z"}
        self._ids = count(1)

    def within(self, parent: Element, side: Side) -> Element:
        """A new insertion or deletion in the parent, or the parent itself for what is on both sides."""
        if side == Side.BOTH:
            return parent
        name = "del" if side == Side.BEFORE else "ins"
        return etree.SubElement(parent, f"{W}{name}", {f"{W}id": str(next(self._ids)), **self._stamp})

    def text(self, parent: Element, text: str, side: Side) -> None:
        if not text:
            return
        run = add(self.within(parent, side), f"{W}r")
        for part in filter(None, re.split("([\t\n])", text)):
            if part in _SPACING:
                add(run, _SPACING[part])
            else:
                set_text(add(run, f"{W}delText" if side == Side.BEFORE else f"{W}t"), part)

    def equation(self, parent: Element, before: Sequence[Box], after: Sequence[Box]) -> None:
        """Marks the least that it can, going inside any fraction, bracket or sum that is on both sides."""
        for kind, old_start, old_end, new_start, new_end in SequenceMatcher(
            None, before, after, autojunk=False
        ).get_opcodes():
            old, new = before[old_start:old_end], after[new_start:new_end]
            if kind == "equal" or (len(old) == len(new) and all(map(_same_shape, old, new))):
                for was, now in zip(old, new, strict=True):
                    self._box(parent, was, now, Side.BOTH)
                continue
            for side, boxes in ((Side.BEFORE, old), (Side.AFTER, new)):
                self._on_one_side(parent, boxes, side)

    def _on_one_side(self, parent: Element, boxes: Sequence[Box], side: Side) -> None:
        for box in boxes:
            self._box(parent, box, box, side)

    def _box(self, parent: Element, old: Box, new: Box, side: Side) -> None:
        element = add(parent, f"{M}{new.name}")
        if new.name == "r":
            self._characters(element, new, side)
            return
        properties = add(element, f"{M}{new.name}Pr")
        for name, stated in _properties(new).items():
            add(properties, f"{M}{name}", stated)
        add(self.within(add(properties, f"{M}ctrlPr"), side), f"{W}rPr")
        for (name, before), (_, after) in zip(old.arguments, new.arguments, strict=True):
            argument = add(element, f"{M}{name}")
            if side == Side.BOTH:
                self.equation(argument, before, after)
            else:
                self._on_one_side(argument, after, side)

    def _characters(self, run: Element, box: Box, side: Side) -> None:
        # Word nests the revision inside the run of an equation.
        holder = self.within(run, side)
        if box.is_word or box.text.strip().lower() in _UPRIGHT:
            add(add(holder, f"{M}rPr"), f"{M}nor")
        properties = add(holder, f"{W}rPr")
        if box.is_word:
            add(properties, f"{W}rStyle", WORD_STYLE)
        add(properties, f"{W}rFonts").attrib.update({f"{W}{script}": "Cambria Math" for script in ("ascii", "hAnsi")})
        set_text(add(holder, f"{M}t"), box.text)


class Drawer(Tracker):
    """Strikes out and underlines the changes to an equation, where `Tracker` would track them."""

    def _on_one_side(self, parent: Element, boxes: Sequence[Box], side: Side) -> None:
        if not boxes:
            return
        name, stated = ("borderBox", _STRUCK) if side == Side.BEFORE else ("bar", {"pos": "bot"})
        properties = add(structure := add(parent, f"{M}{name}"), f"{M}{name}Pr")
        for key, setting in stated.items():
            add(properties, f"{M}{key}", setting)
        self.equation(add(structure, f"{M}e"), boxes, boxes)


def _same_shape(old: Box, new: Box) -> bool:
    names = [[name for name, _ in box.arguments] for box in (old, new)]
    alike = (old.name, old.text, _properties(old)) == (new.name, new.text, _properties(new))
    return old == new or (alike and old.name != "r" and names[0] == names[1])


def _properties(box: Box) -> dict[str, str]:
    hidden = {f"{name}Hide": "1" for name, inside in box.arguments if not inside and name in ("sub", "sup", "deg")}
    if box.name == "nary":
        return {"chr": box.text, "limLoc": "subSup" if box.text == "∫" else "undOvr", **hidden}
    return {"begChr": box.text[0], "endChr": box.text[1:]} if box.name == "d" else hidden
