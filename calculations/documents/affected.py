"""What a form gives as "Sections affected", and whether its drafting agrees."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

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

    def holds_any(self, places: Iterable[str]) -> bool:
        return any(map(self.holds, places))

    def lies_within(self, number: str) -> bool:
        """Where a paragraph holds a whole section's text, the form may name a place within it."""
        return numbers.is_within(self.first, number)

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
    wider: set[str] = set()
    for part in affected:
        wider.update(numbers.lineage(part.first)[:-1])
    narrowest = (part for part in affected if not (_is_a_document(part.first) and part.first in wider))
    return [part for part in dict.fromkeys(narrowest) if not numbers.is_a_part(part.first)]


def documents_in(text: str) -> list[str]:
    return list(dict.fromkeys(str(number.document) for number, _ in _numbers_in(text, None)))


def places_changed(changes: Iterable[tuple[Entry | None, Entry]]) -> list[list[str]]:
    """For `disagreements`, from entries before and after. A reading, or a parameter's value, is no part of the Code."""
    changed = []
    for before, after in changes:
        if _as_printed(before) == _as_printed(after):
            continue
        if isinstance(after, Paragraph):
            changed.append([(before or after).label, after.number])
        elif isinstance(after, Term):
            changed.append([GLOSSARY, glossary_of(after.part)])
    return changed


def _as_printed(entry: Entry | None) -> tuple[str, ...]:
    if isinstance(entry, Paragraph):
        return entry.number, entry.heading, entry.text
    return (entry.name, entry.text) if isinstance(entry, Term) else ()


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
        is_listed = any(part.holds_any(own_numbers) for part in affected) or not glossaries.isdisjoint(own_numbers)
        if not is_listed and not any(part.lies_within(own_numbers[-1]) for part in affected):
            unlisted.append(own_numbers[-1])
    drafted = list(chain(*changed, *shown))
    undrafted = [
        str(part) for part in affected if not part.holds_any(drafted) and not any(map(part.lies_within, drafted))
    ]
    sentences = []
    if unlisted:
        sentences.append(f'The drafting changes {_some(unlisted)}, which "Sections affected" does not name.')
    if undrafted:
        sentences.append(f'"Sections affected" names {_some(undrafted)}, which the drafting does not change.')
    return sentences


def _numbers_in(text: str, document: Number | None) -> Iterator[tuple[Number, bool]]:
    """Each with whether it ends a run that the one before began."""
    text = _APPENDICES.sub(_one_by_one, text)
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
            number = _unlettered(match, document)
        if number:
            yield number, bool(end and number.places and _UP_TO.fullmatch(text, end, match.start()))
            end = match.end()


def _one_by_one(appendices: re.Match[str]) -> str:
    """From "Appendices E and K"."""
    return " ".join(f"Appendix {letter}," for letter in re.findall("[A-Z]", appendices[1]))


def _unlettered(place: re.Match[str], document: Number | None) -> Number | None:
    """3.1 is in the document named after it, or else in the one named before. Failing both, it is Part A's."""
    if named_after := _OF_A_DOCUMENT.match(place.string, place.end()):
        document = numbers.parse(named_after[1]) or document
    if document is None and "." in place[0]:
        document = Number(part="A")
    return document.at(place[0]) if document and document != Number() else None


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
