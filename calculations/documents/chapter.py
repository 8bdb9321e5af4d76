"""The Code, or some of it, as a file has it: headings, paragraphs, glossary entries and what is none of those."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Literal

from calculations.code.reading import sketch_of
from calculations.documents.drafting import DraftingSection, Passage, drafting_of
from calculations.documents.formats import read_document
from calculations.documents.glossary import ListedTerm, as_listed
from calculations.documents.marks import has_changes
from calculations.documents.model import UNREAD, Document, LeftOut
from calculations.documents.published import PublishedReader
from calculations.drafting import numbers
from calculations.drafting.outline import is_title
from calculations.faults import Fault, Place, Refusal, refuse_any

State = Literal["runs", "needs_reading", "prose", "blank"]

_CALCULATES = re.compile(r"\bshall (?:be )?calculated?\b|\bis calculated\b|\bset (?:equal )?to\b")
_MOST_NAMED = 10


@dataclass(frozen=True)
class ChapterParagraph:
    number: str
    title: str
    """The nearest heading above it."""
    text: str
    state: State
    reason: str = ""
    heading: str = ""
    """The heading that stands directly above its text, if that has no number of its own."""


@dataclass(frozen=True)
class ChapterHeading:
    number: str
    heading: str


@dataclass(frozen=True)
class Chapter:
    paragraphs: tuple[ChapterParagraph, ...]
    notes: tuple[str, ...] = ()
    headings: tuple[ChapterHeading, ...] = ()
    terms: tuple[ListedTerm, ...] = ()
    left_out: tuple[LeftOut, ...] = ()


def read_chapter(name: str, data: bytes) -> Chapter:
    document = read_document(name, data)
    reader = PublishedReader(document)
    drafting = drafting_of(reader)
    passages = list(_with_headings([passage for passage in drafting.passages if passage.number]))
    terms = as_listed(term for term in drafting.terms if term.text or term.symbol)
    if not terms and not any(passage.text for passage in passages):
        mend = "Choose a part of the Code, whose paragraphs have numbers such as F.4.3.2, or its Glossary."
        raise Refusal(Fault("The file has no numbered paragraph.", mend, Place(name)))
    _refuse_repeated_numbers(name, passages)
    return Chapter(
        paragraphs=tuple(_paragraphs(passages)),
        notes=tuple(_notes(document, passages)),
        headings=tuple(ChapterHeading(passage.number, passage.heading) for passage in passages if not passage.text),
        terms=tuple(terms),
        left_out=(*reader.left_out, *_loose(drafting.passages), *_not_loaded(drafting, document)),
    )


def _notes(document: Document, passages: Sequence[Passage]) -> Iterator[str]:
    yield from map(str, document.doubts)
    if any(map(has_changes, chain.from_iterable(document.rows))):
        yield "The file has tracked changes, or struck-out or underlined text. It is read with every change accepted."
    if (unheaded := _first_of_part_a(passages)) is not None:
        yield (
            f"No heading names the document that has {unheaded}, so it is read as Part A. "
            'If it is another, put a heading such as "Agreed Procedure 12" above it.'
        )


def _not_loaded(drafting: DraftingSection, document: Document) -> Iterator[LeftOut]:
    for term in drafting.terms:
        if not term.text and not term.symbol:
            yield LeftOut(term.name, "It is a row of the Glossary with no definition.")
    yield from document.left_out
    yield from (LeftOut(text, "It is an answer in a proposal form.") for _, text in document.answers if text)


def _loose(passages: Sequence[Passage]) -> Iterator[LeftOut]:
    above = ""
    for passage in passages:
        if not passage.number:
            place = f"after {above}" if above else "before the first number"
            yield LeftOut(passage.after, f"It stands {place}, and has no number of its own.")
        above = passage.number or above


def _with_headings(passages: Sequence[Passage]) -> Iterator[Passage]:
    """A short line with no full stop is a heading after all, if the next number is within its own."""
    for passage, following in zip(passages, [*passages[1:], None], strict=False):
        has_parts = following is not None and passage.number in numbers.lineage(following.number)[:-1]
        if has_parts and is_title(passage.text):
            yield replace(passage, text="", heading=f"{passage.heading}\n{passage.text}".strip())
        else:
            yield passage


def _paragraphs(passages: Iterable[Passage]) -> Iterator[ChapterParagraph]:
    """Each is titled by its own heading, or else by the last that its section had."""
    titles: dict[str, str] = {}
    for passage in passages:
        nearest_heading = passage.heading.rpartition("\n")[2]
        section = numbers.section_of(passage.number)
        if passage.text:
            title = nearest_heading or titles.get(section, "")
            yield ChapterParagraph(passage.number, title, passage.after, *_state(passage), heading=passage.heading)
        if nearest_heading:
            titles[passage.number] = nearest_heading
        if nearest_heading and passage.text and not numbers.heads_itself(passage.number):
            titles[section] = nearest_heading


def _first_of_part_a(passages: Sequence[Passage]) -> str | None:
    in_part_a = (passage.number for passage in passages if numbers.is_within(passage.number, numbers.PART_A))
    first = next(in_part_a, numbers.PART_A)
    return None if first == numbers.PART_A else first


def _refuse_repeated_numbers(name: str, passages: Iterable[Passage]) -> None:
    repeated = [number for number, times in Counter(passage.number for passage in passages).items() if times > 1]
    refuse_any(
        Fault("More than one paragraph has this number.", "Mend the numbering in Word.", Place(name, paragraph=number))
        for number in repeated[:_MOST_NAMED]
    )


def _state(passage: Passage) -> tuple[State, str]:
    if passage.is_blank:
        return "blank", ""
    if unread := UNREAD.search(passage.after):
        return "needs_reading", f"It has {unread['what']}, which cannot be read."
    statement = sketch_of(passage.after)
    if faults := [fault for fault in statement.faults if statement.algebra or not fault.in_prose]:
        return "needs_reading", faults[0].message
    if statement.algebra:
        return "runs", ""
    if _CALCULATES.search(passage.after):
        return "needs_reading", "It describes a calculation in words."
    return "prose", ""
