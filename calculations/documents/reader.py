"""Goes down a document's rows, and gives each to the paragraph, table or glossary entry that it belongs to.

What a proposal's drafting and a published Code do differently is in `extracts` and `published`.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from calculations.documents import tables
from calculations.documents.continuation import as_continuation
from calculations.documents.glossary import DraftedTerm, GlossaryReader, term_in
from calculations.documents.lines import (
    as_drafting,
    at_paragraph_starts,
    indented,
    is_broken_off,
    joined_formula,
    numbered,
    placed,
    with_symbols,
    without_equation_number,
)
from calculations.documents.model import BREAK, EMPTY_CELL, LeftOut, Row, filled, paragraphs_of
from calculations.drafting import numbers
from calculations.drafting.changes import accept, reject
from calculations.drafting.numbers import Number
from calculations.drafting.outline import DocumentOutline, is_in_title_case, is_title

_ONLY_A_LETTER = re.compile(r" *- \(\w{1,4}\)")
_BULLET = re.compile(r"[-•·]|\(\w+\)")
_STATES_SOMETHING = re.compile(r"=|\b(?:shall|may|must|will|is|are|has|have)\b")
"""Then it is a sentence that lacks its full stop, and no heading."""
_IN_A_CHAPTER = re.compile(r"([A-Z])\.\d")


@dataclass
class Stretch:
    """What stands between one number and the next."""

    old_number: str = ""
    new_number: str = ""
    lines: list[str] = field(default_factory=list)
    heading: str = ""
    part: str = "B"
    """Whose Glossary has any definitions that it turns out to hold."""

    @property
    def number(self) -> str:
        return self.new_number or self.old_number


class RowReader:
    def __init__(self, rejoin: bool, headings: Collection[str] = ()) -> None:
        """`rejoin` mends broken sentences. `headings` are the rows that the file sets as headings."""
        self.stretches: list[Stretch] = []
        self.terms: list[DraftedTerm] = []
        self.left_out: list[LeftOut] = []
        self._rejoin, self._headings = rejoin, set(headings)
        self._outline, self._glossary = DocumentOutline(), GlossaryReader()
        self._chapters_ahead: set[str] = set()
        self._in_glossary = False
        self._is_laid_out_in_tables = rejoin
        self._open: Stretch | None = None
        self._table: list[Row] = []

    def read(self, rows: Sequence[Row]) -> None:
        starts = (_IN_A_CHAPTER.match(words(row[0])) for row in rows)
        self._chapters_ahead = {start[1] for start in starts if start}
        for row in rows:
            self._row(row)
        self._end_table()

    def _row(self, row: Row) -> None:
        cells = filled(row)
        if self._table and self._continues_the_table(row):
            self._table.append(row)
        elif len(cells) > 1 and (_BULLET.fullmatch(accept(cells[0])) or self._starts_with_only_a_number(cells)):
            self._end_table()
            self._is_laid_out_in_tables = True
            self._lines(" ".join(cells))
        elif len(row) > 1 and self._takes_glossary_row(row):
            self._end_table()
        elif len(cells) > 1:
            self._table.append(row)
        else:
            self._end_table()
            self._lines(" ".join(cells))

    def _continues_the_table(self, row: Row) -> bool:
        """A step numbered 3.1, or a row that cites F.4.3.2, starts no paragraph."""
        cells = filled(row)
        if len(cells) == 1:
            return EMPTY_CELL in row and not numbered(cells[0])
        if self._is_laid_out_in_tables and (numbered(cells[0]) or _BULLET.fullmatch(accept(cells[0]))):
            return False
        return not (self._rejoin and self._outline.is_lettered)

    def _starts_with_only_a_number(self, cells: list[str]) -> bool:
        """Some authors set each paragraph in a row, with its number in a cell of its own."""
        start = numbered(cells[0])
        if not start and not self._outline.is_lettered and len(cells) == 2 and words(cells[1]).endswith((".", ":")):
            start = placed(cells[0])
        return start is not None and not start[2]

    def _takes_glossary_row(self, row: Row) -> bool:
        is_in_a_paragraph = bool(self._open and self._open.number) and not self._in_glossary
        if is_in_a_paragraph and not self._may_define_terms():
            return False
        if self._glossary.is_header(row, must_be_sure=is_in_a_paragraph):
            self._end_table()
            self._open = None
            for heading in self._glossary.other_headings:
                self._leave_out(heading, "It heads a column of the Glossary, whose cells are added to the definitions")
            return True
        if term := self._glossary.term(row, self._in_glossary, must_be_sure=is_in_a_paragraph):
            self._end_table()
            self._term(term)
        return term is not None

    def _may_define_terms(self) -> bool:
        """An Appendix or an Agreed Procedure keeps a table of its own definitions as a table."""
        return (self._outline.document or Number()).is_in_a_part

    def _end_table(self) -> None:
        rows, self._table = self._table, []
        if rows and tables.is_only_layout(rows, self._last_line):
            for row in rows:
                self._add(tables.as_one_line(row))
        elif rows:
            self._opened().lines.append(tables.pipe_table(rows))

    def _term(self, term: DraftedTerm) -> None:
        self._open = None
        term = replace(term, text=with_symbols(term.text), part=self._part)
        last = self.terms[-1] if self.terms and self.terms[-1].part == term.part else None
        runs_on = not term.name and not term.symbol
        if last and (runs_on or (term.name in ("", last.name) and term.symbol == last.symbol)):
            self._define_further(term.text)
            self._define_further(term.unit if term.unit != last.unit else "")
        else:
            self.terms.append(term)

    def _define_further(self, text: str) -> None:
        last = self.terms[-1]
        self.terms[-1] = replace(last, text=f"{last.text}\n\n{with_symbols(text)}".strip())

    def _lines(self, cell: str) -> None:
        for paragraph in paragraphs_of(cell):
            for line in at_paragraph_starts(paragraph) if self._rejoin else [paragraph]:
                self._line(line.replace(BREAK, "\n\n"))

    def _line(self, line: str) -> None:
        if self._rejoin and self._open and self._open.lines and _is_cut_from(self._last_line, line):
            self._open.lines[-1] += f" {with_symbols(line)}"
        elif start := self._numbered(line):
            self._start(*start, is_set_as_heading=line in self._headings)
        elif self._takes_heading(line) or self._takes_aside(line):
            return
        elif self._rejoin and self._open is None and self.terms and _runs_on(self.terms[-1].text, line):
            self.terms[-1] = replace(self.terms[-1], text=f"{self.terms[-1].text} {with_symbols(line)}".strip())
        else:
            self._add(line)

    def _numbered(self, line: str) -> tuple[str, str, str] | None:
        """The number in full that the line starts with, before and after, and the rest of it."""
        if start := numbered(line):
            return self._in_its_appendix(start[0]), self._in_its_appendix(start[1]), start[2]
        if not (start := placed(line)):
            return None
        old, new, rest = start
        number = self._number_of(new or old, words(rest), line in self._headings)
        if number is None:
            return None
        return old and str(number.at(old.rstrip("."))), new and str(number), rest

    def _number_of(self, printed: str, rest: str, is_set_as_heading: bool) -> Number | None:
        return self._outline.number_of(printed, rest, words(self._last_line), is_set_as_heading)

    def _in_its_appendix(self, printed: str) -> str:
        """Part A numbers the paragraphs of its Appendix E as E.1, E.2."""
        document = self._outline.document
        if document and re.fullmatch(rf"{document.appendix}\.\d+[A-Z]?", printed):
            return str(document.at(printed.partition(".")[2]))
        return printed and numbers.standard(printed)

    def _start(self, old: str, new: str, rest: str, is_set_as_heading: bool) -> None:
        number = numbers.parse(new or old) or Number()
        has_headings = self._keeps_headings(number)
        above = self._heading_above() if has_headings else ""
        self._begin(Stretch(old, new, heading=above), number)
        may_be_heading = has_headings and (number.document != Number() or numbers.heads_itself(str(number)))
        if may_be_heading and is_title(words(rest)) and (is_set_as_heading or is_in_title_case(words(rest))):
            self._opened().heading = f"{above}\n{rest}".strip()
        elif rest:
            self._add(rest)

    def _begin(self, stretch: Stretch, number: Number) -> None:
        self._open, self._in_glossary, self._glossary = stretch, number.glossary, GlossaryReader()
        self.stretches.append(stretch)
        self._outline.reach(number)
        self._chapters_ahead -= set(number.places[:1])

    def _heading_above(self) -> str:
        """Takes back a line with no number that turns out to head the next paragraph, not to end the last."""
        if not self._open or not self._open.lines:
            return ""
        *earlier, last = map(words, self._open.lines[-2:])
        is_whole_without_it = earlier[0].endswith((".", "|")) if earlier else self._is_open_under_a_heading()
        if is_whole_without_it and is_title(last) and last[0].isupper() and not _STATES_SOMETHING.search(last):
            return self._open.lines.pop()
        return ""

    def _is_open_under_a_heading(self) -> bool:
        return self._open is not None and (bool(self._open.heading) or not self._open.number)

    def _named(self, line: str) -> tuple[Number, str] | None:
        """The document or chapter whose heading the line is, and its title."""
        if document := self._outline.document_named(words(line)):
            return document
        chapter = self._outline.chapter_named(words(line), line in self._headings)
        # "A. Generator Units" is an item of a list, unless paragraphs numbered A.1 and so on follow.
        return chapter if chapter and chapter[0].printed in self._chapters_ahead else None

    @property
    def _part(self) -> str:
        """The Part of the Code that has been reached."""
        return (self._outline.document or Number()).part

    def _keeps_headings(self, number: Number) -> bool:
        raise NotImplementedError

    def _takes_heading(self, line: str) -> bool:
        raise NotImplementedError

    def _takes_aside(self, line: str) -> bool:
        """Whether the line is no part of the paragraph above, and has been dealt with."""
        raise NotImplementedError

    def _leave_out(self, text: str, reason: str) -> None:
        """`reason` is a sentence that may go on to say which paragraph the text was in."""
        place = f" in {self._open.number}" if self._open and self._open.number else ""
        self.left_out.append(LeftOut(text, f"{reason}{place}."))

    @property
    def _last_line(self) -> str:
        return self._open.lines[-1] if self._open and self._open.lines else ""

    def _opened(self) -> Stretch:
        if self._open is None:
            self._open = Stretch(part=self._part)
            self.stretches.append(self._open)
        return self._open

    def _add(self, line: str) -> None:
        lines = self._opened().lines
        line, equation_number = without_equation_number(line)
        if equation_number:
            self._leave_out(equation_number, "It is the number of a formula")
        text = as_drafting(line)
        if lines and (whole := joined_formula(lines[-1], as_continuation(lines[-1], line) or text)):
            lines[-1] = whole
        elif text:
            lines.append(indented(text, lines[-1]) if lines else text)


def words(line: str) -> str:
    """As it will read or, if it is deleted, as it did."""
    return accept(line).strip() or reject(line).strip()


def _is_cut_from(previous: str, line: str) -> bool:
    return not previous.endswith("|") and bool(_ONLY_A_LETTER.fullmatch(previous) or is_broken_off(previous, line))


def _runs_on(definition: str, line: str) -> bool:
    """The rest of a glossary row that a page break cut, which has nothing beside it in the first column."""
    return not accept(definition).endswith((".", ";")) and not term_in(line)
