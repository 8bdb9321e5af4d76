"""Whether a piece of a Word document stands before the changes, after them, or in both."""

from calculations.documents.marks import Side
from calculations.documents.spans import by_hand
from calculations.documents.word.styles import Styles
from calculations.documents.word.xml import Element, M, W, is_on, value

TRACKED = {
    f"{W}ins": Side.AFTER,
    f"{W}moveTo": Side.AFTER,
    f"{W}cellIns": Side.AFTER,
    f"{W}del": Side.BEFORE,
    f"{W}moveFrom": Side.BEFORE,
    f"{W}cellDel": Side.BEFORE,
}
_HAND_MARKS = (f"{W}strike", f"{W}dstrike", f"{W}u", f"{W}rStyle", f"{M}borderBox", f"{M}bar")


def tracked_in(properties: Element | None) -> Side:
    """The side of a paragraph mark, row, cell or equation structure, whose revision is among its properties."""
    side = Side.BOTH
    for revision in () if properties is None else properties.iter(*TRACKED):
        side &= TRACKED[revision.tag]
    return side


def may_change(equation: Element) -> bool:
    """Most equations have no mark of any kind, and need be read only once."""
    return next(equation.iter(*TRACKED, *_HAND_MARKS), None) is not None


def paragraph_properties(paragraph: Element, side: Side) -> Element | None:
    earlier = paragraph.find(f"{W}pPr/{W}pPrChange/{W}pPr") if side == Side.BEFORE else None
    return paragraph.find(f"{W}pPr") if earlier is None else earlier


class HandMarks:
    """Changes shown with strike-through and underline.

    An author who tracks changes and strikes nothing out underlines for emphasis, so there it marks no insertion.
    """

    def __init__(self, body: Element, styles: Styles) -> None:
        self._styles = styles
        struck = any(self.is_struck(mark.getparent()) for mark in body.iter(f"{W}strike", f"{W}dstrike", f"{W}rStyle"))
        self._underline_inserts = struck or next(body.iter(*TRACKED), None) is None
        self.seen = False

    def is_struck(self, properties: Element | None) -> bool:
        return any(is_on(self._styles.of_run(properties, name)) for name in ("strike", "dstrike"))

    def drawn_on(self, structure: Element) -> Side:
        """In an equation the strokes can also be structures: a box with a line through it, or a bar beneath."""
        struck = is_on(value(structure, f"{M}borderBoxPr/{M}strikeH"))
        underlined = structure.tag == f"{M}bar" and value(structure, f"{M}barPr/{M}pos") != "top"
        self.seen |= struck or underlined
        return by_hand(struck, underlined)

    def side(self, properties: Element | None, in_link: bool = False) -> Side:
        if properties is None or not len(properties):
            return Side.BOTH
        struck = self.is_struck(properties)
        underlined = self._underline_inserts and not in_link and is_on(value(properties, f"{W}u"))
        self.seen |= struck or underlined
        return by_hand(struck, underlined)
