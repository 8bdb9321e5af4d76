"""The register's entries with a document's wording in them, keeping all else that the register knows."""

from dataclasses import replace

from calculations.code.entries import Paragraph, Provision, Reading, Term
from calculations.documents.drafting import is_blank
from calculations.documents.matching import Item, Match, with_heading
from calculations.documents.wording import runs, same_formulas, same_wording

_FROM_THE_SUMMARY = "The imported wording cannot run as it stands. This is the algebra that the register held before."


def entry_before(match: Match, identity: str) -> Provision | None:
    """The document's "before", where the register has nothing or only a summary of the same formulas."""
    item, beneath = match.item, match.beneath
    if item.is_only_a_heading and item.old_label and item.old_heading and not beneath and not match.drafted:
        return Paragraph(identity, item.old_label, "", heading=item.old_heading)
    if not item.old_label or not item.before or match.before_breaks_off:
        return None
    if beneath is None:
        return None if match.drafted else _worded(_new(item, identity), item.old_label, item.before)
    if not beneath.summary or (
        runs(item.before) and not beneath.reading and not same_formulas(beneath.text, item.before)
    ):
        return None
    return restated(beneath, item.old_label, item.before)


def entry_after(match: Match, beneath: Provision | None, identity: str) -> Provision:
    """`beneath` is the entry that the modification changes, with the document's "before" already in it."""
    item = match.item
    entry = match.drafted or beneath or _new(item, identity)
    if isinstance(entry, Term):
        entry = _with_symbol_and_unit(entry, item)
    else:
        entry = with_heading(entry, item)
        if item.is_only_a_heading:
            return replace(entry, number=item.label, blank=not entry.heading and not entry.text)
        if item.heading and item.new_label and not item.after:
            return Paragraph(entry.identity, item.label, "", entry.title, entry.source, heading=entry.heading)
    if match.drafted:
        return restated(entry, item.label, item.after)
    entry = _worded(entry, item.label, item.after)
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
    """With no wording yet, and all else as it is before the change."""
    if not item.is_term:
        return Paragraph(identity, "", "", heading=item.old_heading)
    symbol = item.symbol if item.old_symbol is None else item.old_symbol
    unit = item.unit if item.old_unit is None else item.old_unit
    return Term(identity, "", symbol=symbol, unit=unit, part=item.part)


def _with_symbol_and_unit(term: Term, item: Item) -> Term:
    """Only where the document marks a change: one that gives a definition alone leaves both as they are."""
    if item.old_symbol is not None and item.symbol != term.symbol:
        term = replace(term, symbol=item.symbol, topic="", element="")
    return term if item.old_unit is None else replace(term, unit=item.unit)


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
