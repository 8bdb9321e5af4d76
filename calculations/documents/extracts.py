"""Reads a proposal's drafting: extracts from the Code, with notes such as "Amend the following:" among them."""

import re
from collections.abc import Collection, Sequence

from calculations.documents.lines import is_instruction
from calculations.documents.reader import RowReader, words
from calculations.drafting import numbers
from calculations.drafting.numbers import DOCUMENT, Number

_PART = re.compile(r"\bpart ([ABC])\b", re.IGNORECASE)


class ExtractReader(RowReader):
    def __init__(self, rejoin: bool, headings: Collection[str] = (), affected: Sequence[str] = ()) -> None:
        """`affected` are the documents and sections that the form names."""
        super().__init__(rejoin, headings)
        named = list(filter(None, map(numbers.parse, affected)))
        # "Glossary" alone says nothing of its Part.
        parts = {number.part for number in named if str(number) != numbers.GLOSSARY}
        self._named_part = parts.pop() if len(parts) == 1 else "B"
        self._affected = [number for number in named if number.document != Number() and not number.glossary]
        self._is_named_by_the_form = False
        self.guessed: list[str] = []
        """Numbers taken to be Part A's only because nothing names their document."""

    def _number_of(self, printed: str, rest: str, is_set_as_heading: bool) -> Number | None:
        if self._outline.is_lettered or self._is_named_by_the_form:
            document = self._document_with(printed.rstrip("."))
            if document and document != self._outline.document:
                self._outline.reach(document)
                self._is_named_by_the_form = True
        is_a_guess = self._outline.is_lettered
        number = super()._number_of(printed, rest, is_set_as_heading)
        if number and is_a_guess:
            self.guessed.append(str(number))
        return number

    def _document_with(self, printed: str) -> Number | None:
        """Where the drafting has no heading, the form may show which document has this number."""
        having = [named for named in self._affected if numbers.is_within(str(named.at(printed)), str(named))]
        if "." not in printed and self._outline.document is not None:
            # After a paragraph, "1." is more likely to start a list than a document that is named only as a whole.
            having = [named for named in having if named.places]
        documents = {named.document for named in having or (self._affected if self._outline.document is None else ())}
        return documents.pop() if len(documents) == 1 else None

    @property
    def _part(self) -> str:
        """Extracts come in any order, so only the form, a heading or an instruction can say."""
        return self._named_part

    def _note_the_part(self, line: str) -> None:
        if part := _PART.search(words(line)):
            self._named_part = part[1].upper()

    def _keeps_headings(self, number: Number) -> bool:
        return number.document != Number()

    def _may_define_terms(self) -> bool:
        return True

    def _takes_heading(self, line: str) -> bool:
        if named := self._named(line):
            self._note_the_part(line)
            self._turn_to(named[0])
        return named is not None

    def _takes_aside(self, line: str) -> bool:
        if not is_instruction(line):
            return False
        self._open = None
        self._note_the_part(line)
        self._in_glossary |= re.search("glossary|definitions", line, re.IGNORECASE) is not None
        if names := re.findall(DOCUMENT, words(line)):
            self._turn_to(self._outline.placed(" ".join(names)))
        return True

    def _turn_to(self, number: Number) -> None:
        self._open = None
        self._in_glossary |= number.glossary
        # A report's "Appendix 1" is its own, and no part of the Code.
        if not number.glossary and (number.procedure or not number.appendix.isdigit()):
            # Many forms say "Part B" of an Agreed Procedure too, so that alone does not rule out what the form names.
            if number != Number() or self._outline.document is not None:
                self._outline.reach(number)
            self._is_named_by_the_form = False
