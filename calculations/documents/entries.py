"""The register's entries with a document's wording in them, keeping all else that the register knows."""

from dataclasses import replace

from calculations.code.entries import Paragraph, Provision, Reading, Term
from calculations.documents.drafting import is_blank
from calculations.documents.matching import Item, Match
from calculations.documents.wording import runs, same_formulas, same_wording

_FROM_THE_SUMMARY = "The imported wording cannot run as it stands. This is the algebra that the register held before."


def entry_before(match: Match, identity: str) -> Provision | None:
    """The document's "before", where the register has nothing or only a summary of the same formulas."""
    item, held = match.item, match.held
    if not item.old_label or not item.before or match.before_breaks_off:
        return None
    if held is None:
        return None if match.drafted else _worded(_new(item, identity), item.old_label, item.before)
    if not held.summary or (runs(item.before) and not held.reading and not same_formulas(held.text, item.before)):
        return None
    return restated(held, item.old_label, item.before)


def entry_after(match: Match, beneath: Provision | None, identity: str) -> Provision:
    """`beneath` is the entry that the modification changes, with the document's "before" already in it."""
    item = match.item
    if match.drafted:
        return restated(match.drafted, item.label, item.after)
    entry = _worded(beneath or _new(item, identity), item.label, item.after)
    if item.heading and isinstance(entry, Paragraph):
        entry = replace(entry, heading=item.heading)
    # A reading runs in place of the text, so one written for the old formula would hide the new.
    return entry if beneath is None or same_formulas(beneath.text, item.after) else replace(entry, reading=None)


def restated(entry: Provision, label: str, text: str) -> Provision:
    """The same version of an entry, in its real wording. One that ran does not stop running."""
    worded = _worded(entry, label, text)
    if not entry.summary:
        return worded if same_formulas(entry.text, text) else replace(worded, reading=None)
    if not entry.reading and runs(entry.text) and not runs(text) and not worded.blank:
        return replace(worded, reading=Reading(entry.text, _FROM_THE_SUMMARY))
    return worded


def _new(item: Item, identity: str) -> Provision:
    if item.is_term:
        return Term(identity, "", symbol=item.symbol, unit=item.unit, part=item.part)
    return Paragraph(identity, "", "", heading=item.heading)


def _worded(entry: Provision, label: str, text: str) -> Provision:
    entry = replace(entry, name=label) if isinstance(entry, Term) else replace(entry, number=label)
    if is_blank(text):
        return entry if entry.blank else replace(entry, text="", blank=True, summary=False, reading=None)
    if same_wording(entry.text, text):
        return entry
    # A form that gives only a formula leaves the summary round it a summary.
    still_summary = entry.summary and same_wording(_prose(entry.text), _prose(text))
    return replace(entry, text=text, blank=False, summary=still_summary)


def _prose(text: str) -> str:
    return " ".join(text.split("$$")[::2])
