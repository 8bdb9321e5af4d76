"""References to sub-paragraphs that are not there.

F.4.3.2(c)        paragraphs F.4.3.2(a)(i) and (c)        sub-paragraph (c) of paragraph F.4.3.2
sub-paragraphs (a) to (c), which are those of the paragraph in hand
"""

import re
from collections.abc import Iterator, Mapping

from calculations.analysis.lint.draft import Draft
from calculations.analysis.lint.findings import Finding, LintRule
from calculations.code.entries import Paragraph, Provision
from calculations.drafting.pieces import blanked
from calculations.drafting.references import references

_LABEL = r"\(\w{1,4}\)"
_ITEM = rf"(?:{_LABEL})+"
_ITEMS = rf"{_ITEM}(?:(?:,| and| or| to|, and|, or) {_ITEM})*"
# After a space, "(MWh)" and "(see)" are no labels.
_SPACE_BEFORE_A_LABEL = r"(?: (?=\((?:[a-z]|[ivx]+)\)))?"
_ITEM_AFTER = re.compile(rf"{_SPACE_BEFORE_A_LABEL}({_ITEM})")
_ITEMS_AFTER = re.compile(rf"{_SPACE_BEFORE_A_LABEL}({_ITEMS})")
_ENDS_IN_A_PLURAL = re.compile(r"paragraphs $", re.IGNORECASE)
_NAMED_ITEMS = re.compile(rf"\b(?i:(?:sub-?)?paragraph)(?:s ({_ITEMS})| ({_ITEM}))")
_OF_ANOTHER = re.compile(rf"(?:(?:,| and| or| to) {_ITEM})* (?:of|in) (?!this paragraph)(?:paragraph )?")

Citation = tuple[Provision | None, int, int]
"""The paragraph that is meant, if the text holds it, and where the labels of its items are cited."""


def missing_items(draft: Draft, by_number: Mapping[str, Paragraph]) -> Iterator[Finding]:
    for provision, start, end in _citations(draft.provision, by_number):
        # A summary may leave items out.
        if not provision or not provision.text or provision.summary:
            continue
        for label in re.compile(_LABEL).finditer(draft.text, start, end):
            if not _has_item(provision, label[0]):
                cause = f"It refers to sub-paragraph {label[0]} of {provision.label}, but there is none."
                mend = "Correct the letter."
                yield draft.finding(LintRule.BROKEN_REFERENCE, cause, mend, label.start(), len(label[0]))


def _citations(citing: Provision, by_number: Mapping[str, Paragraph]) -> Iterator[Citation]:
    text = citing.text
    cited_at: dict[int, Paragraph | None] = {}
    for reference in references(text, citing.label):
        paragraph = None if reference.is_to_another_code else by_number.get(reference.number)
        cited_at[reference.start] = paragraph
        # In "follow paragraph F.1(b) and (c) stop", the (c) may be an item of the sentence itself.
        items_after = _ITEMS_AFTER if _ENDS_IN_A_PLURAL.search(text, 0, reference.start) else _ITEM_AFTER
        if items := items_after.match(text, reference.end):
            yield paragraph, *items.span(1)
    for items in _NAMED_ITEMS.finditer(text):
        span = items.span(1 if items[1] else 2)
        if another := _OF_ANOTHER.match(text, items.end()):
            yield cited_at.get(another.end()), *span
        elif isinstance(citing, Paragraph):
            yield citing, *span


def _has_item(provision: Provision, label: str) -> bool:
    """As "(c)", or as "c." at the start of a line. Where the paragraph itself cites a (c), that is no item."""
    text = blanked(provision.text, [(start, end) for _, start, end in _citations(provision, {})])
    return bool(re.search(rf"(?<!\w){re.escape(label)}|^\W*{label[1:-1]}[.)] ", text, re.MULTILINE))
