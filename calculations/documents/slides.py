"""The drafting in a presentation, which shows the current paragraph and then the proposed formula."""

import re
from dataclasses import replace

from calculations.documents.drafting import DraftingSection, Passage, read_rows
from calculations.documents.flattened import split_against, with_formulas
from calculations.documents.lines import numbered
from calculations.documents.model import rows_of
from calculations.documents.values import ID
from calculations.drafting.changes import accept
from calculations.drafting.pieces import pieces
from calculations.drafting.redline import redline

_NOUN = r"(?:formula|equation|change|drafting|text|wording|algebra|calculation)s?"
_CURRENT = re.compile(rf"^[-•\s]*(?:current|existing)(?: legal)? {_NOUN}:? *$", re.IGNORECASE | re.MULTILINE)
_PROPOSED = re.compile(rf"^[-•\s]*(?:proposed|new|corrected)(?: legal)? {_NOUN}:? *$", re.IGNORECASE | re.MULTILINE)
_CLOSING = re.compile(r"^[-•\s]*(?:(?:any )?questions|thank you|q ?& ?a)\W*$", re.IGNORECASE | re.MULTILINE)


def is_presentation(text: str) -> bool:
    """Of a document that is neither a form nor a report."""
    if _CLOSING.search(text) or (_CURRENT.search(text) and _PROPOSED.search(text)):
        return True
    if not ID.search(text[:300]):
        return False
    has_drafting = "=" in text or any(map(numbered, text.split("\n")))
    return not has_drafting


def read_slides(text: str) -> tuple[DraftingSection, DraftingSection]:
    """The drafting as changes to the current text, and as it is printed."""
    text = _CLOSING.split(text)[0]
    current, _, proposed = _PROPOSED.sub("\0", _CURRENT.split(text)[-1], count=1).partition("\0")
    old, new = (read_rows(rows_of(part), rejoin=False).paragraphs for part in (current, proposed))
    old = tuple(passage for passage in old if passage.number)
    formulas = []
    for passage in new:
        if not passage.number:
            formulas += [piece.source for piece in pieces(passage.text) if piece.display]
    loose = "\n\n".join(formulas)
    restated = {passage.number: passage for passage in new if passage.number}
    changed = [_changed(passage, restated.pop(passage.number, None), loose) for passage in old]
    added = (*restated.values(), *([Passage("", "", loose)] if loose and not old else []))
    return DraftingSection((*changed, *added)), DraftingSection((*old, *new))


def _changed(current: Passage, restated: Passage | None, formulas: str) -> Passage:
    proposed = accept(split_against(restated.text if restated else formulas, current.after))
    return replace(
        current, text=redline(current.after, proposed if restated else with_formulas(current.after, proposed))
    )
