"""Showing the Code's entries on a page."""

import re
from collections.abc import Mapping
from typing import Any

from django import template
from django.utils import timezone
from django.utils.safestring import SafeString, mark_safe

from calculations.code.contents import Section, title_of
from calculations.code.entries import Entry, Paragraph, Parameter, Provision, Term
from calculations.code.reading import loose_vocabulary, statement_in, vocabulary_of
from calculations.code.text import CodeText
from calculations.drafting import numbers
from calculations.drafting.html import to_html, with_running_words
from calculations.drafting.statements import Statement, read
from semcompliance.codebook import comparison
from semcompliance.codebook.links import Linker
from semcompliance.codebook.register import load_register
from semcompliance.codebook.rows import KINDS
from semcompliance.codebook.wording import value_in_words

register = template.Library()


@register.simple_tag
def drafting(
    text: str, code: CodeText | None = None, before: str | None = None, runs: bool = False, linker: Linker | None = None
) -> SafeString:
    """Typeset, as a redline where `before` is given, with each symbol explained from `code` or the text's own list.

    Where the text is the one that `runs`, its words are marked as running or not.
    """
    both_sides = f"{before or ''} {text}"
    vocabulary = vocabulary_of(both_sides, code) if code else loose_vocabulary(both_sides)
    meanings = {symbol.name: item.text for item in read(text, vocabulary).listed for symbol in item.symbols}

    def explain(symbol: str) -> str | None:
        if code and (term := code.glossary.get(symbol)):
            return f"{term.name}{f' ({term.unit})' if term.unit else ''}. {_plain(term.text)}"
        return _plain(meanings.get(symbol, "")) or None

    links = linker.links_in if linker else None
    if runs and before is None:
        return mark_safe(with_running_words(text, explain, vocabulary, links))
    return mark_safe(to_html(text, before, explain, vocabulary, links))


@register.simple_tag
def linker_for(entry: Provision, code: CodeText, query: str) -> Linker:
    return Linker(entry, code, query)


@register.inclusion_tag("codebook/parts/change.html")
def redline(change: comparison.Change, code: CodeText | None = None) -> dict[str, Any]:
    old, new = (getattr(entry, "reading", None) for entry in (change.before, change.after))
    values = [getattr(entry, "values", ()) for entry in (change.before, change.after)]
    return {
        "change": change,
        "code": code,
        "facts": change.facts(code.unit_types if code else {}),
        "old_text": getattr(change.before, "text", ""),
        "new_text": getattr(change.after, "text", ""),
        "reading": new or old,
        "old_reading": old.text if old else "",
        "new_reading": new.text if new else "",
        "values": [
            *((value_in_words(value), "del") for value in values[0] if value not in values[1]),
            *((value_in_words(value), "ins") for value in values[1] if value not in values[0]),
        ],
    }


@register.filter
def facts(change: comparison.Change, unit_types: Mapping[str, str]) -> list[tuple[str, str, str]]:
    return change.facts(unit_types)


@register.filter
def kind(entry: Entry) -> str:
    return KINDS[type(entry)].value


@register.filter
def heading(entry: Entry) -> str:
    """F.4.3.2 Loss adjustment for units; Metered Quantity (QM)."""
    if isinstance(entry, Paragraph):
        return f"{entry.number} {entry.title or title_of(entry)}".strip()
    symbols = ", ".join(entry.symbols) if isinstance(entry, Parameter) else entry.symbol
    name = f"{entry.name} ({symbols})" if symbols else entry.name
    return name + entry.of_its_part if isinstance(entry, Term) else name


@register.filter
def terms_in(code: CodeText, number: str) -> tuple[Term, ...]:
    """Those of the Glossary that has this number. Any other document has none."""
    document = numbers.parse(number)
    return code.terms_of(document.part) if document and document.glossary and not document.places else ()


@register.filter
def opening(entry: Entry) -> str:
    """The first words of its prose."""
    return _plain(getattr(entry, "text", "").split("\n")[0])


@register.filter
def in_order(section: Section, with_paragraphs: bool) -> list[Section | Paragraph]:
    """Its sections and its own paragraphs. In an Agreed Procedure, section 3.2 may stand between 3.1 and 3.3."""
    parts: list[Section | Paragraph] = [*(section.paragraphs if with_paragraphs else ()), *section.sections]
    return sorted(parts, key=lambda part: numbers.order(part.number))


@register.filter
def heads_itself(paragraph: Paragraph) -> bool:
    return paragraph.is_heading or numbers.heads_itself(paragraph.number)


@register.filter
def as_section(number: str) -> str:
    """Section F.4, but Appendix E."""
    return number if " " in number or number.startswith("AP") else f"Section {number}"


@register.filter
def section(paragraph: Paragraph) -> str:
    return numbers.section_of(paragraph.number)


@register.simple_tag(takes_context=True)
def statement(context: template.Context, entry: Entry) -> Statement:
    """What runs of it, in the text of the Code that the page shows, or else in today's."""
    code = context.get("code")
    if not isinstance(code, CodeText):
        code = load_register().on(timezone.localdate())
    return statement_in("" if isinstance(entry, Parameter) else entry.runnable_text, code)


def _plain(text: str) -> str:
    """Prose with its symbols, but without their subscripts or marks."""
    return re.sub(r"\$+([A-Za-z0-9]*)[^$]*\$+", r"\1", text).strip()
