"""What a form gives as "Sections affected", and whether its drafting agrees."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from calculations.code.entries import Entry, Paragraph, Term
from calculations.code.text import glossary_of
from calculations.documents.values import NUMBER
from calculations.drafting import numbers
from calculations.drafting.numbers import DIVISION, DOCUMENT, GLOSSARY, PLACE, Number
from calculations.faults import some_of

_NAMED = re.compile(
    rf"(?P<document>{DOCUMENT})|(?<![A-Z])(?P<lettered>{NUMBER})|\b{DIVISION} (?P<chapter>[A-Z])\b(?!\.\d)"
    rf"|(?P<passed>(?i:table|figure|step|version|v|mod)[\s_.]*\d[\d._]*|\(\w{{1,4}}\))|(?<![\w.])(?P<place>{PLACE})(?!\w)"
    r"|(?P<glossary>(?i:definitions|list of variables))"
)
_OF_A_DOCUMENT = re.compile(rf"(?:[\d.,&–\s-]|and|to|\(\w+\))*(?:of|in) (?:the )?({DOCUMENT})")
_UP_TO = re.compile(r"\s*(?:to|through|[-–—])\s*")
_APPENDICES = re.compile(r"(?i:appendices) ((?:[A-Z]\b(?:, and |, | and | & )?)+)")


@dataclass(frozen=True)
class Affected:
    """A document, section or paragraph, or a run of them."""

    first: str
    last: str

    def holds(self, number: str) -> bool:
        if numbers.is_within(number, self.first) or numbers.is_within(number, self.last):
            return True
        return numbers.order(self.first) < numbers.order(number) < numbers.order(self.last)

    def __str__(self) -> str:
        return self.first if self.first == self.last else f"{self.first} to {self.last}"


def affected_in(sections: str, documents: str = "") -> list[Affected]:
    """From "3.1 to 3.4, Appendix E para 3". A number belongs to the document beside it, or else to `documents`."""
    candidates = {number.document for number, _ in _numbers_in(documents, None)} - {Number(), Number(glossary=True)}
    affected: list[Affected] = []
    for number, ends_a_run in _numbers_in(sections, candidates.pop() if len(candidates) == 1 else None):
        if ends_a_run and affected:
            affected[-1] = Affected(affected[-1].first, str(number))
        else:
            affected.append(Affected(str(number), str(number)))
    # "Appendix E" in "Appendix E paragraph 3" says where the paragraph is, and not that all of the Appendix changes.
    wider = {section for part in affected for section in numbers.lineage(part.first)[:-1]}
    narrowest = (part for part in affected if not (_is_a_document(part.first) and part.first in wider))
    return [part for part in dict.fromkeys(narrowest) if not numbers.is_a_part(part.first)]


def documents_in(text: str) -> list[str]:
    return list(dict.fromkeys(str(number.document) for number, _ in _numbers_in(text, None)))


def places_changed(changes: Iterable[tuple[Entry | None, Entry]]) -> list[list[str]]:
    """For `disagreements`, from entries before and after. A reading, or a parameter's value, is no part of the Code."""
    changed = []
    for before, after in changes:
        if isinstance(after, Paragraph):
            was = before if isinstance(before, Paragraph) else None
            if not was or (was.number, was.heading, was.text) != (after.number, after.heading, after.text):
                changed.append([(was or after).number, after.number])
        elif isinstance(after, Term) and not (
            isinstance(before, Term) and (before.name, before.text) == (after.name, after.text)
        ):
            changed.append([GLOSSARY, glossary_of(after.part)])
    return changed


def disagreements(
    sections: str, documents: str, changed: Sequence[Sequence[str]], shown: Sequence[Sequence[str]] = ()
) -> list[str]:
    """`changed` has, for each entry that the drafting changes, its numbers before and after, or its Glossary's.

    `shown` are likewise those that it may or may not change.
    """
    affected = affected_in(sections, documents)
    if not affected or not (changed or shown):
        return []
    glossaries = {document for document in documents_in(documents) if document.endswith(GLOSSARY)}
    unlisted = []
    for own_numbers in changed:
        is_listed = any(part.holds(number) for part in affected for number in own_numbers)
        if not is_listed and glossaries.isdisjoint(own_numbers):
            unlisted.append(own_numbers[-1])
    drafted = [number for own_numbers in (*changed, *shown) for number in own_numbers]
    # Where a paragraph holds a whole section's text, the form may name a place within it.
    undrafted = [
        str(part)
        for part in affected
        if not any(part.holds(number) or numbers.is_within(part.first, number) for number in drafted)
    ]
    unlisted = [number for number in unlisted if not any(numbers.is_within(part.first, number) for part in affected)]
    sentences = {
        'The drafting changes {}, which "Sections affected" does not name.': unlisted,
        '"Sections affected" names {}, which the drafting does not change.': undrafted,
    }
    return [sentence.format(_some(places)) for sentence, places in sentences.items() if places]


def _numbers_in(text: str, document: Number | None) -> Iterator[tuple[Number, bool]]:
    """Each with whether it ends a run that the one before began."""
    text = _APPENDICES.sub(lambda many: " ".join(f"Appendix {one}," for one in re.findall("[A-Z]", many[1])), text)
    # Cells get run together, as in F.18.7.2F.18.7.3.
    text = re.sub(r"(?<=\d)(?=[A-Z]\.\d)", " ", text)
    end = 0
    for match in _NAMED.finditer(text):
        number = None
        if match["document"]:
            number = numbers.parse(match[0])
            document = number if number and number != Number() and not number.glossary else document
        elif match["lettered"] or match["chapter"]:
            number = _lettered(match["lettered"] or match["chapter"], document)
        elif match["glossary"] and not (document and document.procedure):
            number = Number(glossary=True)
        elif match["place"]:
            after = _OF_A_DOCUMENT.match(text, match.end())
            own = (after and numbers.parse(after[1])) or document or ("." in match[0] and Number(part="A"))
            number = own.at(match[0]) if own and own != Number() else None
        if number:
            yield number, bool(end and number.places and _UP_TO.fullmatch(text, end, match.start()))
            end = match.end()


def _lettered(printed: str, document: Number | None) -> Number | None:
    if document and document.part == "A" and printed.startswith(f"{document.appendix}."):
        return document.at(printed.partition(".")[2])
    return numbers.parse(printed)


def _is_a_document(number: str) -> bool:
    parsed = numbers.parse(number)
    return parsed is not None and not parsed.places


def _some(places: Sequence[str]) -> str:
    named = ["the Glossary" if place == GLOSSARY else place for place in dict.fromkeys(places)]
    return some_of(named)
