"""Word's content controls, which hold the answers of a form that we wrote.

Each is tagged with its field, so an answer comes back exactly, whatever it says. Found by its label's wording, an
explanation with the line "Impacts" in it would be cut short there.
"""

from calculations.documents.marks import Side
from calculations.documents.word.revisions import TRACKED, tracked_in
from calculations.documents.word.xml import Element, M, W, add, value

ASIDE = "aside"
"""The tag of what is there for the reader and is no part of the document, such as its list of contents."""

_PREFIX = "semcompliance:"
_CHARACTERS = {f"{W}br": "\n", f"{W}cr": "\n", f"{W}tab": "\t", f"{W}noBreakHyphen": "-"}
_NOT_PLAIN = (
    f"{M}oMath",
    *(f"{W}{name}" for name in ("tbl", "drawing", "pict", "object", "sym", "numPr", "footnoteReference")),
    *(f"{W}{name}" for name in ("strike", "dstrike", "vanish", "vertAlign")),
)


def add_control(parent: Element, name: str, title: str = "") -> Element:
    """Returns the element that takes its paragraphs."""
    control = add(parent, f"{W}sdt")
    properties = add(control, f"{W}sdtPr")
    if title:
        add(properties, f"{W}alias", title)
    add(properties, f"{W}tag", _PREFIX + name)
    return add(control, f"{W}sdtContent")


def take_controls(body: Element) -> list[tuple[str, Element]]:
    """Removes ours from the body, and returns each with its field's name."""
    taken = []
    for control in list(body.iter(f"{W}sdt")):
        tag, parent = value(control, f"{W}sdtPr/{W}tag") or "", control.getparent()
        if not tag.startswith(_PREFIX) or parent is None:
            continue
        is_deleted = any(TRACKED.get(ancestor.tag) == Side.BEFORE for ancestor in control.iterancestors())
        # Once a control is emptied, Word fills it with "Click or tap here to enter text."
        is_empty = is_deleted or control.find(f"{W}sdtPr/{W}showingPlcHdr") is not None
        parent.remove(control)
        if is_empty:
            control.clear()
        taken.append((tag.removeprefix(_PREFIX), control))
    return taken


def plain_text(control: Element) -> str | None:
    """With its tracked changes accepted. None where it holds more than characters, such as an equation."""
    if next(control.iter(*_NOT_PLAIN), None) is not None:
        return None
    text = ""
    for element in control.iter(f"{W}p", f"{W}r"):
        if element.tag == f"{W}p":
            previous = next(element.itersiblings(f"{W}p", preceding=True), None)
            runs_on = previous is not None and tracked_in(previous.find(f"{W}pPr/{W}rPr")) == Side.BEFORE
            text += "" if runs_on else "\n\n"
        elif not any(TRACKED.get(ancestor.tag) == Side.BEFORE for ancestor in element.iterancestors()):
            text += "".join(
                part.text or "" if part.tag == f"{W}t" else _CHARACTERS.get(part.tag, "") for part in element
            )
    return text.strip()
