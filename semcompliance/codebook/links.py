"""Links from a text's defined terms to their definitions, and from its cross-references to their paragraphs."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import reverse

from calculations.code.entries import Entry, Provision
from calculations.code.text import CodeText, part_of
from calculations.drafting.html import Hyperlink
from calculations.drafting.references import references


@dataclass(frozen=True)
class Linker:
    entry: Provision
    code: CodeText
    query: str
    """Keeps the reader in the same text of the Code."""

    def links_in(self, words: str) -> Iterator[Hyperlink]:
        for use in self.code.defined_terms[part_of(self.entry)].used_in(words):
            if use.term.identity != self.entry.identity:
                yield Hyperlink(use.start, use.end, self._address(use.term), "term")
        for reference in references(words, self.entry.label):
            if not reference.is_to_another_code and (paragraph := self.code.numbered(reference.number)):
                yield Hyperlink(reference.start, reference.end, self._address(paragraph), "reference")

    def _address(self, entry: Entry) -> str:
        return reverse("codebook:entry", args=[entry.identity]) + self.query
