"""A modification as its proposal form in Word, with tracked changes, and what keeps that form from being sent."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.utils import timezone

from calculations.code.entries import Entry, Paragraph, Parameter, Term
from calculations.code.register import Register
from calculations.documents.form import DEPENDS_ON, LABELS, OBJECTIVE_LETTERS
from calculations.documents.matching import Item
from calculations.documents.unfinished import unread_in
from calculations.documents.word.document import WordDocument
from calculations.documents.word.write import add_form
from calculations.faults import listed
from semcompliance.codebook.comparison import Change, in_order
from semcompliance.codebook.models import Option
from semcompliance.codebook.register import load_register
from semcompliance.imports.review import FIELDS, ON_THE_FORM
from semcompliance.modifications.models import Modification
from semcompliance.web.templatetags.formats import day

_MANDATORY = ("proposer", "received", "explanation", "justification", "objectives", "implication")


def as_word(modification: Modification) -> bytes:
    changes = changes_of(modification, load_register())
    document = WordDocument(modification.reference, timezone.now(), footer=modification.versioned_id)
    document.title(LABELS["form"][0])
    document.left_to_do(left_to_do(modification, changes))
    add_proposal(document, modification, changes)
    return document.as_bytes()


def changes_of(modification: Modification, register: Register) -> list[Change]:
    """With the options taken that the Committee has not left."""
    before = register.before(modification.reference).entries
    entries = sorted(register.modification(modification.reference).entries, key=in_order)
    return [Change(before.get(entry.identity), entry) for entry in entries]


def add_proposal(document: WordDocument, modification: Modification, changes: Sequence[Change]) -> None:
    items, parameters = [], []
    for change in changes:
        if isinstance(change.after, Parameter):
            parameters.append((change.before if isinstance(change.before, Parameter) else None, change.after))
        else:
            items.append(_item(change))
    options = [f"the option “{option}”" for option in modification.options.exclude(state=Option.State.LEFT)]
    note = f"The drafting is shown with {listed(options)} taken." if options else ""
    add_form(document, _answers(modification), items, note, parameters)


def left_to_do(modification: Modification, changes: Sequence[Change]) -> Iterator[str]:
    """Whatever in the form is ours and not the proposer's or the Code's, and whatever the form must have and lacks."""
    if modification.summary:
        yield "Replace the summary of the proposal with the proposer’s own words, by importing its form or editing it."
    if missing := [_label(name) for name in _MANDATORY if not getattr(modification, name)]:
        yield f"Fill in {listed(missing)}."
    if not changes and modification.type != Modification.Type.PROVISIONAL:
        yield "Add the legal drafting."
    if summaries := [change.entry.label for change in changes if _is_summary(change.after)]:
        yield f"Replace the summary of {listed(summaries)} with the Code’s own wording."
    if beneath := [change.entry.label for change in changes if _is_summary(change.before) > _is_summary(change.after)]:
        yield f"Load the earlier wording of {listed(beneath)}. Against its summary, more is marked than has changed."
    for name in FIELDS:
        yield from unread_in(str(getattr(modification, name)), _label(name))
    for change in changes:
        before, after = (getattr(entry, "text", "") for entry in (change.before, change.after))
        yield from unread_in(after, change.entry.label)
        yield from unread_in(before, f"the earlier text of {change.entry.label}")


def _is_summary(entry: Entry | None) -> bool:
    return entry is not None and not isinstance(entry, Parameter) and entry.summary and not entry.blank


def _label(field: str) -> str:
    return f"“{LABELS[ON_THE_FORM.get(field, field)][0]}”"


def _answers(modification: Modification) -> dict[str, str]:
    answers = {ON_THE_FORM.get(name, name): getattr(modification, name) for name in FIELDS if name != "objectives"}
    unnamed = [reference for reference in modification.depends_on if reference not in modification.code_version]
    return answers | {
        "id": modification.versioned_id,
        "received": day(modification.received) if modification.received else "",
        "type": modification.get_type_display(),
        OBJECTIVE_LETTERS: "\n".join(modification.objectives_in_words),
        DEPENDS_ON: f"Depends on {listed(unnamed)}" if unnamed else "",
    }


def _item(change: Change) -> Item:
    before, after = change.before, change.after
    (old_label, old_text), (new_label, new_text) = _wording(before), _wording(after)
    item = Item(isinstance(after, Term), old_label, new_label, old_text, new_text)
    if isinstance(after, Term):
        item = replace(item, symbol=after.symbol, unit=after.unit, part=after.part)
        if isinstance(before, Term):
            item = replace(item, old_symbol=before.symbol, old_unit=before.unit)
    elif isinstance(after, Paragraph):
        old_heading = before.heading if isinstance(before, Paragraph) else ""
        if after.is_heading or after.heading != old_heading:
            item = replace(item, heading=after.heading, old_heading=old_heading)
    return item


def _wording(entry: Entry | None) -> tuple[str, str]:
    """Its number or name, and its text."""
    if isinstance(entry, Paragraph):
        return entry.number, "Intentionally blank" if entry.blank else entry.text
    return (entry.name, entry.text) if isinstance(entry, Term) and not entry.blank else ("", "")
