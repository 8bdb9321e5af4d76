"""Reads the Code as it is published. Whatever is no heading, paragraph or glossary entry is listed as left out."""

import re
from collections.abc import Iterator, Sequence

from calculations.documents.glossary import GlossaryReader, term_in, topic_of
from calculations.documents.marks import sides
from calculations.documents.model import BREAK, DELETED, EMPTY_CELL, IN_A_COMMENT, Document, LeftOut, Row, filled
from calculations.documents.reader import RowReader, Stretch
from calculations.documents.tables import with_tables_unfolded
from calculations.drafting import numbers
from calculations.drafting.numbers import Number
from calculations.drafting.outline import is_title

_NOT_ACCEPTED = {
    DELETED: re.compile(r"\{(?:--|~~)(.*?)(?:--\}|~>)", re.DOTALL),
    IN_A_COMMENT: re.compile(r"\{>>(.*?)<<\}", re.DOTALL),
}
_CONTENTS = re.compile(r"(?:table of )?contents", re.IGNORECASE)
_PAGE_NUMBER = re.compile(r"[\s.](?:\d{1,4}|[ivx]{1,5})$")
_LEADER = re.compile(r"(?:\. ?){5}\s*\d{1,4}$")
_CAPTION = re.compile(r"(?:Table|Figure|Diagram) \w")


class PublishedReader(RowReader):
    def __init__(self, document: Document) -> None:
        super().__init__(document.breaks_sentences, [sides(heading)[1] for heading in document.headings])
        self._waiting: list[str] = []
        """Headings with no number, whose place depends on what follows them."""
        self._is_in_a_section = False
        """What is open began with a heading, and not with a paragraph's number."""
        rows = list(self._accepted(self._without_contents(document)))
        self._listed = self._lists_of_documents(rows)
        self.read(rows)
        self._leave_out_waiting()
        empty = (stretch for stretch in self.stretches if not stretch.lines and not stretch.heading)
        if bare := [stretch.number for stretch in empty if stretch.number]:
            self.left_out.append(LeftOut(", ".join(bare), "It is a number with no text."))

    def _without_contents(self, document: Document) -> Iterator[Row]:
        styled, entries, in_contents = set(document.contents), [], False
        for row in document.rows:
            line = " ".join(sides(" ".join(row))[1].split())
            in_contents = bool(_CONTENTS.fullmatch(line) or (in_contents and _PAGE_NUMBER.search(line)))
            if in_contents or row[0] in styled or _LEADER.search(line):
                entries.append(line)
                self.left_out += _not_accepted(row)
            else:
                yield row
        if entries:
            self.left_out.append(LeftOut("\n".join(entries), "It is a table of contents."))

    def _accepted(self, rows: Iterator[Row]) -> Iterator[Row]:
        for row in rows:
            self.left_out += _not_accepted(row)
            accepted = tuple(sides(cell)[1] or (cell and EMPTY_CELL) for cell in row)
            if filled(accepted):
                yield accepted

    def _lists_of_documents(self, rows: Sequence[Row]) -> set[str]:
        """Appendix D lists the Agreed Procedures, one to a line. None of those lines starts one."""
        named = [self._outline.document_named(row[0]) if len(row) == 1 else None for row in rows]
        listed = set()
        for index in range(1, len(rows)):
            above, below = named[index - 1], named[index]
            if above and below and not above[0].is_in_a_part and bool(above[0].procedure) == bool(below[0].procedure):
                listed |= {rows[index - 1][0], rows[index][0]}
        return listed

    def _keeps_headings(self, number: Number) -> bool:
        return True

    def _numbered(self, line: str) -> tuple[str, str, str] | None:
        start = super()._numbered(line)
        is_in_part_b = self._outline.document == Number()
        # Within Part B, a line that starts 1.1 is an item of its paragraph. Another document starts with a heading.
        if start and is_in_part_b and start[1][0].isdigit() and line not in self._headings and not line.isupper():
            return None
        return start

    def _start(self, old: str, new: str, rest: str, is_set_as_heading: bool) -> None:
        super()._start(old, new, rest, is_set_as_heading)
        self._is_in_a_section = bool(self._open and self._open.heading and not self._open.lines)

    def _heading_above(self) -> str:
        waiting, self._waiting = self._waiting, []
        return "\n".join(waiting) or super()._heading_above()

    def _takes_heading(self, line: str) -> bool:
        named = self._named(line)
        if not named or not self._reads_as_heading(line, named[0]):
            return False
        number, title = named
        if number == self._outline.document and self._open:
            if not title or title.casefold() == self._heading_of(number).casefold():
                self.left_out.append(LeftOut(line, "It repeats the heading of its document."))
                return True
            return False
        if above := self._heading_above():
            self.left_out.append(LeftOut(above, "It is a heading with no paragraph under it."))
        if numbers.is_a_part(str(number)) and self._heading_of(number):
            # The cover of each of a Part's documents may name the Part again.
            self.left_out.append(LeftOut(line, "It repeats the heading of its Part."))
            self._open = None
            self._outline.reach(number)
            return True
        self._begin(Stretch(str(number), str(number), heading=title or str(number)), number)
        self._is_in_a_section = True
        return True

    def _reads_as_heading(self, line: str, number: Number) -> bool:
        if line in self._headings or number.places:
            return True
        has_begun = any(stretch.lines and stretch.new_number for stretch in self.stretches)
        return line.isupper() or not (line in self._listed or (self._headings and has_begun))

    def _heading_of(self, number: Number) -> str:
        return next((stretch.heading for stretch in self.stretches if stretch.new_number == str(number)), "")

    def _takes_aside(self, line: str) -> bool:
        if (topic := topic_of(line)) is not None and (self._in_glossary or self._outline.document is None):
            self._leave_out_waiting()
            self._open, self._in_glossary, self._glossary = None, True, GlossaryReader(topic)
        elif self._is_the_title_of_what_is_open(line):
            self._opened().heading = line
        elif line in self._headings and is_title(line):
            self._waiting.append(line)
        elif self._in_glossary and (term := term_in(line)):
            self._term(term)
        elif self._in_glossary and self._open is None and self._has_terms and self._goes_on_defining(line):
            self._define_further(line)
        else:
            return False
        return True

    def _is_the_title_of_what_is_open(self, line: str) -> bool:
        """A cover gives "Agreed Procedure 12" and its title on two lines."""
        if not self._open or self._open.lines or self._waiting or not is_title(line) or self._in_glossary:
            return False
        return bool(self._open.heading) and numbers.same(self._open.heading, self._open.new_number)

    @property
    def _has_terms(self) -> bool:
        """The present Part's Glossary has begun to list them."""
        return bool(self.terms) and self.terms[-1].part == self._part

    def _goes_on_defining(self, line: str) -> bool:
        return not self._waiting and (line[0] in "(-$" or line[0].islower())

    def _opened(self) -> Stretch:
        # Before the first term it is the Glossary's preface. Among the terms it has no place.
        if self._open is None and self._in_glossary and not self._has_terms:
            number = str(self._outline.placed(numbers.GLOSSARY))
            self._open = next((stretch for stretch in self.stretches if stretch.new_number == number), None)
            self._is_in_a_section = True
        waiting, self._waiting = self._waiting, []
        # Text under a heading with no number must not be taken for the end of the paragraph above that heading.
        if waiting and not self._is_in_a_section and not _CAPTION.match(waiting[0]):
            self._open = None
        stretch = super()._opened()
        stretch.lines += [f"**{heading}**" for heading in waiting]
        return stretch

    def _leave_out_waiting(self) -> None:
        self.left_out += [LeftOut(heading, "It is a heading with no paragraph under it.") for heading in self._waiting]
        self._waiting = []


def _not_accepted(row: Row) -> Iterator[LeftOut]:
    """What the row loses when its changes are accepted."""
    for reason, pattern in _NOT_ACCEPTED.items():
        if words := " ".join(pattern.findall(" ".join(row))).strip():
            yield LeftOut(with_tables_unfolded(words.replace(BREAK, " ")), reason)
