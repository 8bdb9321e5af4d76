"""A modification's drafting as a Word file with tracked changes."""

from django.utils import timezone

from calculations.code.entries import Entry, Paragraph, Parameter
from calculations.documents.matching import Item
from calculations.documents.word.write import write_form
from calculations.faults import listed
from semcompliance.codebook.comparison import Change, in_order
from semcompliance.codebook.models import Option
from semcompliance.codebook.register import load_register
from semcompliance.modifications.models import Modification
from semcompliance.web.templatetags.formats import day


def as_word(modification: Modification) -> bytes:
    register = load_register()
    before = register.before(modification.reference).entries
    entries = sorted(register.modification(modification.reference).entries, key=in_order)
    answers = {
        name: getattr(modification, name) for name in ("proposer", "title", "documents_affected", "code_version")
    }
    answers |= {
        "id": modification.versioned_id,
        "received": day(modification.received) if modification.received else "",
        "type": modification.get_type_display(),
        "sections": " ".join(modification.sections.split()),
    }
    items = [_item(before.get(entry.identity), entry) for entry in entries if not isinstance(entry, Parameter)]
    note = _note(modification, [Change(before.get(entry.identity), entry) for entry in entries])
    return write_form(answers, items, modification.reference, timezone.now(), note)


def _item(before: Entry | None, after: Entry) -> Item:
    (old_label, old), (new_label, new) = _wording(before), _wording(after)
    symbol, unit = getattr(after, "symbol", ""), getattr(after, "unit", "")
    return Item(not isinstance(after, Paragraph), old_label, new_label, old, new, symbol, unit)


def _wording(entry: Entry | None) -> tuple[str, str]:
    if isinstance(entry, Paragraph):
        return entry.number, "Intentionally blank" if entry.blank else entry.text
    return ("", "") if entry is None or entry.blank or isinstance(entry, Parameter) else (entry.name, entry.text)


def _note(modification: Modification, changes: list[Change]) -> str:
    """What a reader must not take for the Code's wording, and what the file leaves out."""
    options = modification.options.exclude(state=Option.State.LEFT)
    entries = [change.entry for change in changes]
    groups = {
        "The prose of {} is a summary, not the Code's own wording.": [
            entry.label for entry in entries if getattr(entry, "summary", False)
        ],
        "The earlier text of {} is a summary, so more is marked than really changed.": [
            change.entry.label for change in changes if change.is_against_a_summary
        ],
        "A reading, which is not shown here, runs in place of {}.": [
            entry.label for entry in entries if getattr(entry, "reading", None)
        ],
        "It also changes the value of {}, which is not shown here.": [
            entry.label for entry in entries if isinstance(entry, Parameter)
        ],
        "The drafting is shown with {} taken.": [f'the option "{each}"' for each in options],
    }
    return "\n\n".join(sentence.format(listed(names)) for sentence, names in groups.items() if names)
