"""A text of the Code laid out as it is printed, clean or as a redline against another. Word and PDF both print this."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import chain

from calculations.code.contents import title_of
from calculations.code.entries import Entry, Paragraph, Provision, Term
from calculations.code.text import CodeText, glossary_of
from calculations.documents.glossary import MEANS, SET, SUBSCRIPT, VARIABLE, bare_symbol
from calculations.documents.unfinished import unread_in
from calculations.documents.word.document import WordDocument
from calculations.drafting import numbers
from calculations.drafting.grids import Cells
from calculations.drafting.numbers import Number
from calculations.faults import some_of

TITLE = "Trading and Settlement Code"
_DEFINITIONS, _SUBSCRIPTS, _VARIABLES = "Definitions", "List of Subscripts", "List of Variables and Parameters"
_LISTED = ("Topic", "Element", "Long Name", "Definition/Description", "Units")
_COLUMNS = {_DEFINITIONS: ("Term", "Definition"), _SUBSCRIPTS: _LISTED, _VARIABLES: _LISTED}


@dataclass(frozen=True)
class PrintedHeading:
    level: int
    before: str
    after: str


@dataclass(frozen=True)
class Clause:
    """With no numbers, it is the text that stands under a heading."""

    old_number: str
    before: str
    new_number: str
    after: str


@dataclass(frozen=True)
class GlossaryList:
    header: Cells
    rows: tuple[tuple[Cells, Cells], ...]
    """Each before and after. It is empty on the side that does not have it."""


Block = PrintedHeading | Clause | GlossaryList
_TermPair = tuple[Term | None, Term | None]
"""Before and after."""


@dataclass(frozen=True)
class _Wording:
    above: str = ""
    heading: str = ""
    number: str = ""
    text: str = ""


@dataclass(frozen=True)
class Edition:
    text: CodeText
    earlier: CodeText | None = None
    section: str = ""
    """Just this document or section."""

    @property
    def title(self) -> str:
        return f"{TITLE}: {self.section}" if self.section else TITLE

    @property
    def subtitle(self) -> str:
        changes = f", with the changes from {self.earlier.label} marked" if self.earlier else ""
        return f"As the register holds {self.text.label}{changes}"

    @cached_property
    def parts(self) -> list[Block]:
        parts: list[Block] = []
        for number, before, after in self._places:
            # Part B has no heading of its own, so its chapters are at the top level, beside the Appendices.
            level = max(len(numbers.lineage(number)) - numbers.is_within(number, numbers.PART_B), 1)
            parts += _parts(_printed(before), _printed(after), level)
            if number in self._glossaries:
                parts += _glossary(self._glossaries[number])
        return parts

    @property
    def left_to_do(self) -> list[str]:
        """What a reader must not take for the Code's own wording."""
        paragraphs: list[Paragraph] = []
        for _, before, after in self._places:
            paragraphs += filter(None, (before, after))
        terms: list[Term] = []
        for pair in chain.from_iterable(self._glossaries.values()):
            terms += filter(None, pair)
        summaries = list(dict.fromkeys(entry.number for entry in paragraphs if entry.summary and not entry.blank))
        summaries += dict.fromkeys(term.name for term in terms if term.summary)
        to_do = [f"Load the Code’s own wording of {some_of(summaries)}. These are summaries."] if summaries else []
        provisions: list[Provision] = [*paragraphs, *terms]
        for entry in provisions:
            to_do += unread_in(entry.text, entry.label)
        return list(dict.fromkeys(to_do))

    def as_word(self, author: str, when: datetime) -> bytes:
        document = WordDocument(author, when, footer=self.title)
        document.title(self.title)
        document.words(self.subtitle, "Subtitle")
        document.left_to_do(self.left_to_do)
        if not self.section:
            document.contents()
        for part in self.parts:
            match part:
                case PrintedHeading():
                    document.heading(part.after, part.level, part.before)
                case GlossaryList():
                    document.changed_table(part.header, part.rows)
                case Clause(old_number="", new_number=""):
                    document.text(part.after, part.before)
                case Clause():
                    document.paragraph(part.new_number, part.after, (part.old_number, part.before))
        return document.as_bytes()

    def _pairs(self) -> Iterator[tuple[Entry | None, Entry | None]]:
        earlier = (self.earlier or self.text).entries
        return (
            (earlier.get(identity), self.text.entries.get(identity)) for identity in {**self.text.entries, **earlier}
        )

    @cached_property
    def _glossaries(self) -> dict[str, list[_TermPair]]:
        """The terms of each Glossary that is asked for, by its number."""
        glossaries: dict[str, list[_TermPair]] = {}
        for pair in self._pairs():
            before, after = (entry if isinstance(entry, Term) and not entry.blank else None for entry in pair)
            if (term := after or before) and self.section in ("", glossary_of(term.part)):
                glossaries.setdefault(glossary_of(term.part), []).append((before, after))
        return glossaries

    @cached_property
    def _places(self) -> list[tuple[str, Paragraph | None, Paragraph | None]]:
        """Each paragraph and heading, before and after, under the number at which it is printed."""
        places = []
        for pair in self._pairs():
            before, after = (entry if isinstance(entry, Paragraph) else None for entry in pair)
            if (entry := after or before) and self._has(entry):
                places.append((numbers.standard(entry.number), before, after))
        # A number such as 3.1 means nothing without its document's heading, so one is made where the register has none.
        needed = {_outermost(number) for number, _, _ in places}
        needed |= set(self._glossaries)
        for number in needed - {number for number, _, _ in places}:
            made = Paragraph("", number, "", heading=number)
            places.append((number, made, made))
        return sorted(places, key=lambda place: (numbers.order(place[0]), place[2] is not None))

    def _has(self, entry: Paragraph) -> bool:
        is_above = entry.is_heading and numbers.is_within(self.section, entry.number)
        return not self.section or is_above or numbers.is_within(entry.number, self.section)


def _glossary(terms: list[_TermPair]) -> Iterator[Block]:
    for listing, header in _COLUMNS.items():
        rows = []
        for before, after in sorted(terms, key=lambda pair: _place_in(listing, pair)):
            old_row, new_row = _rows(before).get(listing, ()), _rows(after).get(listing, ())
            if old_row or new_row:
                rows.append((old_row, new_row))
        if rows:
            yield PrintedHeading(2, listing, listing)
            yield GlossaryList(header, tuple(rows))


def _place_in(listing: str, pair: _TermPair) -> tuple[str, bool]:
    """Variables go by their symbols, and the rest by their names."""
    term = pair[1] or pair[0]
    assert term is not None
    name = (term.symbol or bare_symbol(term.element)) if listing == _VARIABLES else term.name
    return name.casefold(), not term.symbol


def _outermost(number: str) -> str:
    """Its chapter in Part B, and anywhere else its document."""
    lineage = numbers.lineage(number)
    if lineage[0] == numbers.PART_B:
        return lineage[:2][-1]
    return str((numbers.parse(number) or Number()).document)


def _parts(old: _Wording, new: _Wording, level: int) -> Iterator[Block]:
    if old.above or new.above:
        yield PrintedHeading(level, old.above, new.above)
    if old.heading or new.heading:
        yield PrintedHeading(level, old.heading, new.heading)
    if bool(old.number) != bool(new.number) and old.text and new.text:
        yield from (Clause(old.number, old.text, "", ""), Clause("", "", new.number, new.text))
    elif old.text or new.text:
        yield Clause(old.number, old.text, new.number, new.text)


def _printed(entry: Paragraph | None) -> _Wording:
    if entry is None:
        return _Wording()
    number = numbers.parse(entry.number) or Number((entry.number,))
    text = "Intentionally blank" if entry.blank else entry.text
    label = f"{number.printed}." if len(number.places) == 1 else number.printed
    has_own_heading = entry.is_heading or (entry.heading and numbers.heads_itself(entry.number))
    if not has_own_heading and number.places:
        return _Wording(entry.heading.replace("\n", ": "), "", label, text)
    above, title = entry.heading.rpartition("\n")[0].replace("\n", ": "), title_of(entry)
    if number.places:
        return _Wording(above, f"{label} {title}" if title else f"Chapter {number.printed}", "", text)
    name = re.sub(r"\bAP(?=\d)", "Agreed Procedure ", str(number))
    return _Wording(above, f"{name}: {title}" if title else name, "", text)


def _rows(term: Term | None) -> dict[str, Cells]:
    """By the list that has each. The register has one entry where the Code has a definition and also a variable."""
    if term is None:
        return {}
    if term.topic in (SUBSCRIPT, SET):
        return {_SUBSCRIPTS: (term.topic, term.element, "", term.text, term.unit)}
    if not term.symbol and not term.topic:
        return {_DEFINITIONS: (term.name, term.text)}
    definition, _, description = term.text.rpartition("\n\n")
    if not MEANS.match(definition):
        definition, description = "", term.text
    listed = (term.topic or VARIABLE, term.element or term.symbol, term.name, description, term.unit)
    return {_VARIABLES: listed} | ({_DEFINITIONS: (term.name, definition)} if definition else {})
