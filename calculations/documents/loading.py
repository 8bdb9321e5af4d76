"""What loading a file would add to a text of the Code, change in it and remove from it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, get_args

from calculations.code.entries import Paragraph, Provision, Term
from calculations.code.text import CodeText, glossary_of
from calculations.documents.chapter import Chapter
from calculations.documents.entries import restated
from calculations.documents.glossary import SUBSCRIPT, ListedTerm
from calculations.drafting import numbers
from calculations.faults import listed

Effect = Literal["removed", "changed", "added", "unchanged"]
EFFECTS: tuple[Effect, ...] = get_args(Effect)
"""Those that most need a person's attention first."""


@dataclass(frozen=True)
class LoadStep:
    stored: Provision | None
    """As the text has it now."""
    loaded: Provision | None
    """As it would be. None for what the file lacks."""

    @property
    def effect(self) -> Effect:
        if self.stored is None or self.loaded is None:
            return "added" if self.loaded else "removed"
        return "unchanged" if self.stored == self.loaded else "changed"

    @property
    def entry(self) -> Provision:
        entry = self.loaded or self.stored
        assert entry is not None
        return entry

    @property
    def name(self) -> str:
        """Its number or, in the Glossary, its name."""
        entry = self.entry
        return entry.number if isinstance(entry, Paragraph) else entry.name + entry.of_its_part

    @property
    def loses_its_reading(self) -> bool:
        return bool(self.stored and self.stored.reading and self.loaded and not self.loaded.reading)


def steps_of(chapter: Chapter, text: CodeText, new_identity: Callable[[], str]) -> list[LoadStep]:
    """One for each thing in the file, and one for each that the text has and the file would have had."""
    steps = list(_paragraph_steps(chapter, text, new_identity))
    for part in "BAC":
        steps += _term_steps(chapter, text, part, new_identity)
    return steps


def removed(entry: Provision) -> Provision:
    """The version that takes an entry out of the Code. Earlier texts keep it."""
    if isinstance(entry, Term):
        return replace(entry, text="", blank=True, summary=False, reading=None)
    return Paragraph(entry.identity, "", "", f"Formerly {entry.number}", blank=True)


def unknown_subscripts(chapter: Chapter, text: CodeText) -> list[str]:
    """A note on those that the Glossary lists and the register lacks. It does not say what kind each is."""
    known = {subscript.letter for subscript in text.subscripts}
    letters = (term.name.removeprefix(f"{SUBSCRIPT} ") for term in chapter.terms if term.topic == SUBSCRIPT)
    if not (unknown := [letter for letter in letters if letter not in known]):
        return []
    return [
        f"The Glossary lists {listed(unknown)}, which the register's subscripts lack. Formulas take such a letter for "
        "an event, so a sum over none of it is 0. If that is wrong, add it under The Code, Subscripts."
    ]


def _paragraph_steps(chapter: Chapter, text: CodeText, new_identity: Callable[[], str]) -> Iterator[LoadStep]:
    drafted = [Paragraph("", read.number, read.text, read.title, heading=read.heading) for read in chapter.paragraphs]
    drafted += [Paragraph("", read.number, "", heading=read.heading) for read in chapter.headings]
    drafted.sort(key=lambda paragraph: numbers.order(paragraph.number))
    at_stake = _at_stake(drafted, text)
    counterparts = _counterparts(drafted, at_stake)
    for paragraph in drafted:
        stored = counterparts.get(paragraph.number)
        earlier = stored or replace(paragraph, identity=new_identity(), text="")
        yield LoadStep(stored, _as_loaded(paragraph, earlier))
    kept = {stored.identity for stored in counterparts.values()}
    yield from (LoadStep(stored, None) for stored in at_stake if stored.identity not in kept)


def _at_stake(drafted: Sequence[Paragraph], text: CodeText) -> list[Paragraph]:
    """The text's paragraphs that the file has, or would have if they were still in the Code."""
    # A file holds the whole of whatever it has the heading of. But the cover of any chapter may say "Part B".
    headed = (paragraph.number for paragraph in drafted if paragraph.heading)
    whole_sections = {number for number in headed if numbers.heads_itself(number) and not numbers.is_a_part(number)}
    given = {paragraph.number for paragraph in drafted}
    return [
        stored
        for stored in text.outline
        if numbers.standard(stored.number) in given or not whole_sections.isdisjoint(numbers.lineage(stored.number))
    ]


def _counterparts(drafted: Sequence[Paragraph], at_stake: Sequence[Paragraph]) -> dict[str, Paragraph]:
    """The register's paragraph for each of the file's numbers. One that has moved is known by its wording."""
    numbers_by_wording = defaultdict(list)
    for paragraph in drafted:
        numbers_by_wording[_wording(paragraph)].append(paragraph.number)
    counterparts: dict[str, Paragraph] = {}
    # Where two say the same, the one that has not moved is first to claim its number.
    for stored in sorted(at_stake, key=lambda stored: stored.number not in numbers_by_wording[_wording(stored)]):
        twins = [number for number in numbers_by_wording[_wording(stored)] if number not in counterparts]
        if not stored.blank and (stored.number in twins or len(twins) == 1):
            counterparts[stored.number if stored.number in twins else twins[0]] = stored
    claimed = {stored.identity for stored in counterparts.values()}
    by_number = {numbers.standard(stored.number): stored for stored in at_stake if stored.identity not in claimed}
    reworded = {paragraph.number: by_number[paragraph.number] for paragraph in drafted if paragraph.number in by_number}
    return reworded | counterparts


def _wording(paragraph: Paragraph) -> tuple[str, str]:
    """With its document: two Agreed Procedures may well have a sentence in common."""
    return numbers.lineage(paragraph.number)[0], paragraph.text or paragraph.heading


def _as_loaded(drafted: Paragraph, stored: Paragraph) -> Paragraph:
    if drafted.is_heading:
        return Paragraph(stored.identity, drafted.number, "", source=stored.source, heading=drafted.heading)
    worded = restated(stored, drafted.number, drafted.text)
    assert isinstance(worded, Paragraph)
    return replace(worded, heading=drafted.heading, title=stored.title or drafted.title)


def _term_steps(chapter: Chapter, text: CodeText, part: str, new_identity: Callable[[], str]) -> Iterator[LoadStep]:
    """For the Glossary of one Part."""
    in_the_file = [term for term in chapter.terms if term.part == part]
    symbols = {term.symbol for term in in_the_file if term.symbol}
    by_symbol = {term.symbol: term for term in text.terms_of(part) if term.symbol in symbols}
    unclaimed = {term.identity: term for term in text.terms_of(part) if term.symbol not in symbols}
    by_name = {term.name.casefold(): term for term in unclaimed.values()}
    for term in in_the_file:
        stored = by_symbol.get(term.symbol)
        namesake = by_name.get(term.name.casefold())
        # An entry that the file gives another symbol is another variable, which formulas do not use.
        if not stored and namesake and not (term.symbol and namesake.symbol):
            stored = unclaimed.pop(namesake.identity, None)
        yield LoadStep(stored, _as_listed(term, stored or Term(new_identity(), "", part=part)))

    given = [heading.number for heading in chapter.headings] + [paragraph.number for paragraph in chapter.paragraphs]
    if glossary_of(part) not in given:
        return
    lists_given = {term.topic for term in in_the_file}
    for stored in unclaimed.values():
        # What a person has added for the sake of a formula, and our own summaries, were never in these lists.
        was_listed = not stored.summary and (stored.topic or not stored.symbol)
        if was_listed and stored.topic in lists_given:
            yield LoadStep(stored, None)


def _as_listed(term: ListedTerm, stored: Term) -> Term:
    worded = restated(stored, term.name, term.text)
    assert isinstance(worded, Term)
    return replace(
        worded,
        symbol=term.symbol or stored.symbol,
        unit=term.unit or stored.unit,
        topic=term.topic or stored.topic,
        element=term.element or stored.element,
    )
