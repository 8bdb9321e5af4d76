"""The words of a Word file that are no part of its text: hidden text, comments, page headers and the like.

Nothing here knows what the reader passes over. It lists whatever characters the reader did not say that it took.
"""

from collections.abc import Collection, Iterator

from lxml import etree

from calculations.documents.model import DELETED, HIDDEN, IN_A_COMMENT, IN_A_MARGIN, OF_A_PICTURE, LeftOut
from calculations.documents.word.package import Package
from calculations.documents.word.xml import MC, Element, M, W, local

_IN_A_DRAWING = "It is inside a diagram or a chart."
_OTHER_PARTS = {
    "header": IN_A_MARGIN,
    "footer": IN_A_MARGIN,
    "comments": IN_A_COMMENT,
    "diagramData": _IN_A_DRAWING,
    "chart": _IN_A_DRAWING,
}
"""By the kind of reference that the main part has to each."""
_DRAWING_ML = "{http://schemas.openxmlformats.org/drawingml/2006/main}"
_CHART_VALUE = "{http://schemas.openxmlformats.org/drawingml/2006/chart}v"
_CHARACTERS = (f"{W}t", f"{W}delText", f"{M}t", f"{_DRAWING_ML}t", _CHART_VALUE)
_PARAGRAPHS = (f"{W}p", f"{_DRAWING_ML}p")
_GAPS = (f"{W}tab", f"{W}ptab", f"{W}br", f"{W}cr", f"{_DRAWING_ML}br")
_NO_SUCH_NOTE = "It is a footnote or an endnote to which nothing in the text refers."


def left_out_of_text(body: Element, notes: Collection[Element], taken: Collection[Element]) -> Iterator[LeftOut]:
    """`taken` are the elements whose characters were read."""
    for holder in (body, *notes):
        is_referred_to = holder is body or any(characters in taken for characters in holder.iter(*_CHARACTERS))
        for text, first in _passages(holder, taken):
            yield LeftOut(text, _why_passed_over(first) if is_referred_to else _NO_SUCH_NOTE)
        yield from _in_attributes(holder, _IN_A_DRAWING)


def left_out_of_other_parts(package: Package) -> Iterator[LeftOut]:
    for kind, reason in _OTHER_PARTS.items():
        for path in dict.fromkeys(package.related(package.main, kind).values()):
            if (part := package.part(path)) is not None:
                yield from left_out_whole(part, reason)


def left_out_whole(holder: Element, reason: str) -> Iterator[LeftOut]:
    etree.strip_elements(holder, f"{MC}Fallback")
    if passages := [text for text, _ in _passages(holder, taken=())]:
        yield LeftOut("\n".join(passages), reason)
    yield from _in_attributes(holder, reason)


def _passages(holder: Element, taken: Collection[Element]) -> Iterator[tuple[str, Element]]:
    """Each unbroken stretch of a paragraph that was not taken, with the element that holds its first characters."""
    text, first, paragraph = "", holder, None
    for element in holder.iter(*_CHARACTERS, *_GAPS):
        if element.tag in _GAPS:
            text += " " if text else ""
            continue
        own_paragraph = None if element in taken else next(element.iterancestors(*_PARAGRAPHS), element)
        if own_paragraph is not paragraph:
            if text.strip():
                yield " ".join(text.split()), first
            text, first, paragraph = "", element, own_paragraph
        if own_paragraph is not None:
            text += element.text or ""
    if text.strip():
        yield " ".join(text.split()), first


def _why_passed_over(characters: Element) -> str:
    if str(characters.tag).startswith(_DRAWING_ML):
        return _IN_A_DRAWING
    if any(local(ancestor) in ("del", "moveFrom") for ancestor in characters.iterancestors()):
        return DELETED
    return HIDDEN


def _in_attributes(holder: Element, reason_for_word_art: str) -> Iterator[LeftOut]:
    """WordArt, such as a watermark, and a picture's alternative text."""
    for element in holder.iter("{*}textpath", "{*}docPr", "{*}shape"):
        if word_art := element.get("string", "").strip():
            yield LeftOut(word_art, reason_for_word_art)
        if description := " ".join(element.get(name, "") for name in ("title", "descr", "alt")).strip():
            yield LeftOut(description, OF_A_PICTURE)
