"""The Modification Proposal Form in Word. It reads back to the same answers, and the same before and after."""

from collections.abc import Mapping, Sequence

from calculations.code.entries import Parameter
from calculations.documents import own_tables, parameters
from calculations.documents.form import DEPENDS_ON, LABELS, OBJECTIVE_LETTERS
from calculations.documents.matching import Item
from calculations.documents.word.document import WordDocument
from calculations.drafting.numbers import in_full

_HEAD = (
    ("proposer", "received", "type", "id"),
    ("contact_name", "contact_telephone", "contact_email"),
    ("title",),
    ("documents_affected", "sections", "code_version"),
    ("explanation",),
)
_FOOT = (("justification",), ("objectives",), ("implication",), ("working_group", "impacts"))
_SHARING_A_BOX = {"objectives": (OBJECTIVE_LETTERS, "objectives"), "code_version": ("code_version", DEPENDS_ON)}
_LONG_LABELS = {"code_version": "Version number of T&SC or AP used in Drafting"}
_GLOSSARY = ("Long Name", "Element", "Definition/Description", "Units")


def add_form(
    document: WordDocument,
    answers: Mapping[str, str],
    items: Sequence[Item],
    note: str = "",
    parameter_changes: Sequence[tuple[Parameter | None, Parameter | None]] = (),
) -> None:
    """`answers` are by the names in `form.LABELS`. `note` stands below the form."""
    _add_answers(document, _HEAD, answers)
    document.words(LABELS["drafting"][0], "Label")
    if headings := [_heading_row(item) for item in items if item.shows_a_heading]:
        document.changed_table(own_tables.HEADINGS, headings)
    values: list[tuple[list[str], list[str]]] = []
    for before, after in parameter_changes:
        values += parameters.rows_for(before, after)
    if values:
        document.changed_table(parameters.HEADER, values)
    add_drafting(document, items)
    document.words("", "Gap")
    _add_answers(document, _FOOT, answers)
    if note:
        document.words(LABELS["end"][-1], "Label")
        document.words(note)


def _add_answers(document: WordDocument, rows: Sequence[Sequence[str]], answers: Mapping[str, str]) -> None:
    for names in rows:
        if "contact_name" in names:
            document.words(LABELS["contact"][0], "TableHeading")
        document.answers(*((_LONG_LABELS.get(name, LABELS[name][0]), _in_box(name, answers)) for name in names))


def _in_box(name: str, answers: Mapping[str, str]) -> dict[str, str]:
    sharing = _SHARING_A_BOX.get(name, (name,))
    return {part: answers.get(part, "") for part in sharing if part == name or answers.get(part)}


def add_drafting(document: WordDocument, items: Sequence[Item]) -> None:
    for item in items:
        if not item.is_term and not item.is_only_a_heading:
            document.paragraph(in_full(item.new_label), item.after, before=(in_full(item.old_label), item.before))
    for part in "BAC":
        if terms := [_glossary_row(item) for item in items if item.is_term and item.part == part]:
            document.words(f"Part {part} Glossary", "TableHeading")
            document.changed_table(_GLOSSARY, terms)


def _heading_row(item: Item) -> tuple[list[str], list[str]]:
    def cells(number: str, heading: str) -> list[str]:
        return [in_full(number), heading.replace("$", r"\$").replace("\n", "\n\n")] if number else []

    return cells(item.old_label, item.old_heading), cells(item.new_label, item.heading)


def _glossary_row(term: Item) -> tuple[list[str], list[str]]:
    old_symbol = term.symbol if term.old_symbol is None else term.old_symbol
    old_unit = term.unit if term.old_unit is None else term.old_unit
    old = [term.old_label, old_symbol, term.before, old_unit] if term.old_label else []
    new = [term.new_label, term.symbol, term.after, term.unit] if term.new_label else []
    return old, new
