"""Between a stored `Version` and the library's entry."""

import hashlib
from typing import Any

from calculations.code.entries import Entry, Paragraph, Parameter, Reading, Term
from calculations.code.text import glossary_of
from calculations.plain import to_plain
from semcompliance.codebook.assembly import entry_of
from semcompliance.codebook.models import Version

__all__ = ["KINDS", "columns_of", "digest", "entry_of"]

KINDS = {Paragraph: Version.Kind.PARAGRAPH, Term: Version.Kind.TERM, Parameter: Version.Kind.PARAMETER}
_ONLY_IF_GIVEN = ("heading", "topic", "element")
"""Stored digests were made without these, and must still match."""


def columns_of(entry: Entry) -> dict[str, Any]:
    """Everything but where the version belongs, and who wrote and confirmed its reading."""
    columns = {"identity": entry.identity, "kind": KINDS[type(entry)], "blank": entry.blank}
    if isinstance(entry, Parameter):
        values = to_plain(entry.values)
        return {
            **columns,
            "name": entry.name,
            "symbol": " ".join(entry.symbols),
            "key": entry.key,
            "dated_values": values,
        }
    reading = entry.reading or Reading("", "")
    columns |= {"text": entry.text, "summary": entry.summary, "reading": reading.text, "reading_reason": reading.reason}
    if isinstance(entry, Paragraph):
        scopes = to_plain(entry.applies_to) or None
        return {
            **columns,
            "number": entry.number,
            "name": entry.title,
            "applies_to": scopes,
            "placeholder": entry.placeholder,
            "heading": entry.heading,
        }
    columns |= {"name": entry.name, "symbol": entry.symbol, "unit": entry.unit, "value_kind": entry.kind}
    columns |= {"topic": entry.topic, "element": entry.element}
    if entry.of_its_part:
        columns["number"] = glossary_of(entry.part)
    return {**columns, "choices": list(entry.choices) or None, "aliases": list(entry.aliases) or None}


def digest(entry: Entry | None, *, with_reading: bool = False) -> str:
    """Of what the entry says, whichever baseline or modification said it."""
    columns = columns_of(entry) if entry else {}
    columns = {name: value for name, value in columns.items() if value or name not in _ONLY_IF_GIVEN}
    kept = {name: value for name, value in columns.items() if with_reading or not name.startswith("reading")}
    return hashlib.sha256(repr(sorted(kept.items())).encode()).hexdigest()
