"""Whether a piece of a Word document stands before the changes, after them, or in both."""

from calculations.documents.marks import Side
from calculations.documents.spans import by_hand
from calculations.documents.word.xml import Element, W, is_on, value

TRACKED = {
    f"{W}ins": Side.AFTER,
    f"{W}moveTo": Side.AFTER,
    f"{W}cellIns": Side.AFTER,
    f"{W}del": Side.BEFORE,
    f"{W}moveFrom": Side.BEFORE,
    f"{W}cellDel": Side.BEFORE,
}
_STRIKES = (f"{W}strike", f"{W}dstrike")


def tracked_in(properties: Element | None) -> Side:
    """The side of a paragraph mark, row, cell or equation structure, whose revision is among its properties."""
    side = Side.BOTH
    for each in () if properties is None else properties.iter(*TRACKED):
        side &= TRACKED[each.tag]
    return side


def paragraph_properties(paragraph: Element, side: Side) -> Element | None:
    earlier = paragraph.find(f"{W}pPr/{W}pPrChange/{W}pPr") if side == Side.BEFORE else None
    return paragraph.find(f"{W}pPr") if earlier is None else earlier


class HandMarks:
    """Changes shown with strike-through and underline.

    An author who tracks changes and strikes nothing out underlines for emphasis, so there it marks no insertion.
    """

    def __init__(self, body: Element) -> None:
        struck = any(is_on(each.get(f"{W}val", "")) for each in body.iter(*_STRIKES))
        self._underline_inserts = struck or next(body.iter(*TRACKED), None) is None
        self.seen = False

    def side(self, properties: Element | None, in_link: bool = False) -> Side:
        if properties is None:
            return Side.BOTH
        struck = any(is_on(value(properties, strike)) for strike in _STRIKES)
        underlined = self._underline_inserts and not in_link and is_on(value(properties, f"{W}u"))
        self.seen |= struck or underlined
        return by_hand(struck, underlined)
