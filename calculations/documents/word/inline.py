"""The words and equations of one Word paragraph, with what changed between two versions of it."""

from collections.abc import Sequence

from lxml import etree

from calculations.documents.marks import Side
from calculations.documents.word.layout import Boxes, boxes_of
from calculations.documents.word.tracking import Drawer, Tracker
from calculations.documents.word.xml import MC, Element, M, add
from calculations.drafting.pieces import pieces
from calculations.drafting.redline import as_maths, runs, words


class InlineWriter:
    def __init__(self, tracker: Tracker, drawer: Drawer) -> None:
        self._tracker, self._drawer = tracker, drawer

    def write(self, paragraph: Element, before: str, after: str) -> None:
        if before == after:
            self._on_one_side(paragraph, after, Side.BOTH)
            return
        for old, new in runs(words(before), words(after)):
            self._change(paragraph, old, new)

    def _change(self, paragraph: Element, old: Sequence[str], new: Sequence[str]) -> None:
        old_formula, new_formula = as_maths(old), as_maths(new)
        if old_formula and new_formula:
            self._equation(paragraph, boxes_of(old_formula.text), boxes_of(new_formula.text), new_formula.display)
        elif old == new:
            self._on_one_side(paragraph, "".join(new), Side.BOTH)
        else:
            self._on_one_side(paragraph, "".join(old), Side.BEFORE)
            self._on_one_side(paragraph, "".join(new), Side.AFTER)

    def _on_one_side(self, paragraph: Element, text: str, side: Side) -> None:
        for piece in pieces(text):
            if piece.maths:
                boxes = boxes_of(piece.text)
                before, after = (boxes if side & version else () for version in (Side.BEFORE, Side.AFTER))
                self._equation(paragraph, before, after, piece.display)
            else:
                self._tracker.text(paragraph, piece.text.replace(r"\$", "$"), side)

    def _equation(self, paragraph: Element, before: Boxes, after: Boxes, display: bool) -> None:
        """LibreOffice drops whatever is tracked inside an equation, so it is offered a copy with the change drawn."""
        copies: list[tuple[Element, Tracker]] = [(paragraph, self._tracker)]
        if before != after:
            either = add(paragraph, f"{MC}AlternateContent")
            for_word = etree.SubElement(either, f"{MC}Choice", Requires="w15")
            copies = [(for_word, self._tracker), (add(either, f"{MC}Fallback"), self._drawer)]
        for parent, writer in copies:
            writer.equation(add(add(parent, f"{M}oMathPara") if display else parent, f"{M}oMath"), before, after)
