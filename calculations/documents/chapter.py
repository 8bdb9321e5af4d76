"""A chapter of the Code, and which of its paragraphs can run."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Literal

from calculations.documents.drafting import Passage, read_rows
from calculations.documents.formats import read_document
from calculations.documents.model import UNREAD
from calculations.drafting import statements
from calculations.faults import Fault, Place, Refusal, counted, refuse_any

State = Literal["runs", "needs_reading", "prose", "blank"]

_CALCULATES = re.compile(r"\bshall (?:be )?calculated?\b|\bis calculated\b|\bset (?:equal )?to\b")
_MOST_NAMED = 10


@dataclass(frozen=True)
class ChapterParagraph:
    number: str
    title: str
    """Its section's heading."""
    text: str
    state: State
    reason: str = ""


@dataclass(frozen=True)
class Chapter:
    paragraphs: tuple[ChapterParagraph, ...]
    notes: tuple[str, ...] = ()


def read_chapter(name: str, data: bytes) -> Chapter:
    document = read_document(name, data)
    drafting = read_rows(document.rows, rejoin=document.breaks_sentences, instructed=False)
    headings = {each.number: each.after for each in drafting.passages if each.is_heading}
    numbered = [each for each in drafting.paragraphs if each.new_number]
    _refuse_unless_numbered_once(name, numbered)
    paragraphs = (
        ChapterParagraph(each.number, headings.get(each.number.rpartition(".")[0], ""), each.after, *_state(each))
        for each in numbered
    )
    notes = [str(doubt) for doubt in document.doubts]
    if any(each.before != each.after for each in drafting.passages):
        notes.append(
            "The file has tracked changes, or struck-out or underlined text. It is read with every change accepted."
        )
    if loose := [each.after for each in drafting.passages if not each.number and each.after]:
        notes.append(f'Left out, for want of a number: {counted(len(loose), "passage")}, from "{loose[0][:60]}…".')
    if drafting.terms:
        notes.append(f"Left out, as no paragraph: {counted(len(drafting.terms), 'row')} of glossary tables.")
    return Chapter(tuple(paragraphs), tuple(notes))


def _refuse_unless_numbered_once(name: str, passages: list[Passage]) -> None:
    if not passages:
        mend = "Choose a chapter of the Code, whose paragraphs have numbers such as F.4.3.2."
        raise Refusal(Fault("The file has no numbered paragraph.", mend, Place(name)))
    repeated = [number for number, times in Counter(each.number for each in passages).items() if times > 1]
    refuse_any(
        Fault("More than one paragraph has this number.", "Mend the numbering in Word.", Place(name, paragraph=number))
        for number in repeated[:_MOST_NAMED]
    )


def _state(passage: Passage) -> tuple[State, str]:
    if passage.is_blank:
        return "blank", ""
    if unread := UNREAD.search(passage.after):
        return "needs_reading", f"It has {unread['what']}, which cannot be read."
    statement = statements.read(passage.after)
    if faults := [each for each in statement.faults if statement.equations or not each.in_prose]:
        return "needs_reading", faults[0].message
    if statement.equations:
        return "runs", ""
    if _CALCULATES.search(passage.after):
        return "needs_reading", "It describes a calculation in words."
    return "prose", ""
