"""The rows of a document's drafting, to numbered paragraphs and glossary entries in the form that runs."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from calculations.documents.glossary import DraftedTerm, GlossaryReader, term_in
from calculations.documents.lines import (
    as_drafting,
    at_paragraph_starts,
    indented,
    is_broken_off,
    is_instruction,
    joined_formula,
    numbered,
    with_symbols,
)
from calculations.documents.marks import sides, swapped
from calculations.documents.model import BREAK, Row, paragraphs_of, unread
from calculations.documents.values import NUMBER
from calculations.drafting.changes import accept
from calculations.drafting.redline import redline

_CHANGED_BREAK = re.compile(r"\{(?:--|\+\+)(?:(?!--\}|\+\+\}).)*\n")
_ONLY_A_LETTER = re.compile(r" *- \(\w{1,4}\)")
_NEXT_NUMBER = re.compile(rf"\n\n({NUMBER}) ")
_LOST_FORMULA = re.compile(r"((?:calculation|follows|formula|equation)s?:)(?=\n\nwhere:|$)")
_LOST_SYMBOL = re.compile(r"^( *- \(\w+\) )(?=is the )", re.MULTILINE)


def is_blank(text: str) -> bool:
    return text.lower().strip("[](). ") in ("", "intentionally blank", "intentionally left blank", "not used")


@dataclass(frozen=True)
class Passage:
    """A paragraph of the Code, or the heading of a section."""

    old_number: str
    new_number: str
    text: str
    """With its tracked changes, and without its number."""

    @cached_property
    def before(self) -> str:
        return sides(self.text)[0]

    @cached_property
    def after(self) -> str:
        return sides(self.text)[1]

    @property
    def number(self) -> str:
        return self.new_number or self.old_number

    @property
    def is_blank(self) -> bool:
        return is_blank(self.after)

    @property
    def is_heading(self) -> bool:
        words = self.after or self.before
        is_title = re.fullmatch(r"[^\n$]{1,150}(?<![.:;,])", words) and "intentionally" not in words.lower()
        return bool(is_title) and 0 < self.number.count(".") < 3

    @property
    def markdown(self) -> str:
        if self.old_number and self.new_number:
            return f"{swapped(self.old_number, self.new_number)} {self.text}"
        number = swapped(self.old_number and f"{self.old_number} ", self.new_number and f"{self.new_number} ")
        return re.sub(r"\+\+\}\{\+\+|--\}\{--", "", number + self.text)


@dataclass(frozen=True)
class Drafting:
    passages: tuple[Passage, ...] = ()
    terms: tuple[DraftedTerm, ...] = ()

    @property
    def paragraphs(self) -> tuple[Passage, ...]:
        return tuple(passage for passage in self.passages if not passage.is_heading)

    @property
    def markdown(self) -> str:
        """Glossary entries come first, where they cannot be taken for the end of a paragraph."""
        entries = (" ".join(filter(None, (f"**{term.name}**", term.symbol, term.text))) for term in self.terms)
        return "\n\n".join([*entries, *(passage.markdown for passage in self.passages)])

    def with_text(self, change: Callable[[str], str]) -> "Drafting":
        return Drafting(
            tuple(replace(passage, text=change(passage.text)) for passage in self.passages),
            tuple(replace(term, name=change(term.name), text=change(term.text)) for term in self.terms),
        )


def read_rows(rows: Iterable[Row], rejoin: bool, instructed: bool = True) -> Drafting:
    """`rejoin` mends broken sentences. `instructed` drafting has notes such as "Amend the following:" among it."""
    reader = _Reader(rejoin, instructed)
    for row in rows:
        reader.take(row)
    for lines in (lines for old, new, lines in reader.passages if not old and not new):
        reader.terms += filter(None, map(term_in, lines))
        lines[:] = [line for line in lines if not term_in(line)]
    passages = (Passage(old, new, _with_lost_formulas("\n\n".join(lines))) for old, new, lines in reader.passages)
    # Authors set up Word's numbering with a stack of empty headings: A, B, … F, F.1, F.2.
    return Drafting(
        tuple(part for passage in passages if passage.text for part in _parts(passage)), tuple(reader.terms)
    )


def _parts(passage: Passage) -> list[Passage]:
    """A change can split a paragraph in two, or join two. The second is then a paragraph on one side only."""
    if not _CHANGED_BREAK.search(passage.text):
        return [passage]
    (before, *gone), (after, *added) = (_NEXT_NUMBER.split(side) for side in (passage.before, passage.after))
    if not gone and not added:
        return [passage]
    return [
        replace(passage, text=redline(before, after)),
        *(Passage(number, "", swapped(text, "")) for number, text in zip(gone[::2], gone[1::2], strict=True)),
        *(Passage("", number, swapped("", text)) for number, text in zip(added[::2], added[1::2], strict=True)),
    ]


def _with_lost_formulas(text: str) -> str:
    text = _LOST_FORMULA.sub(rf"\1\n\n$${unread('a formula that was lost before this file was made')}$$", text)
    return _LOST_SYMBOL.sub(rf"\1${unread('a symbol that was lost before this file was made')}$ ", text)


class _Reader:
    def __init__(self, rejoin: bool, instructed: bool) -> None:
        self.passages: list[tuple[str, str, list[str]]] = []
        self.terms: list[DraftedTerm] = []
        self._rejoin, self._instructed = rejoin, instructed
        self._glossary = GlossaryReader()
        self._in_glossary = False
        self._open: list[str] | None = None

    def take(self, row: Row) -> None:
        filled = [cell for cell in row if cell]
        if len(filled) == 1 or re.fullmatch(r"[-•·]|\(\w+\)", accept(filled[0])) or _is_only_a_number(filled[0]):
            for line in paragraphs_of(" ".join(filled)):
                for each in at_paragraph_starts(line) if self._rejoin else [line]:
                    self._line(each.replace(BREAK, "\n\n"))
        elif self._glossary.is_header(row):
            self._open = None
        elif term := self._glossary.term(row, self._in_glossary):
            self._term(term)
        else:
            self._add(" | ".join(cell.replace(BREAK, " ") for cell in filled))

    def _term(self, term: DraftedTerm) -> None:
        self._open, term = None, replace(term, text=with_symbols(term.text))
        if self.terms and term.name in ("", self.terms[-1].name) and term.symbol in ("", self.terms[-1].symbol):
            self.terms[-1] = replace(self.terms[-1], text=f"{self.terms[-1].text}\n\n{term.text}")
        else:
            self.terms.append(term)

    def _line(self, line: str) -> None:
        if (self._rejoin and self._open and _ONLY_A_LETTER.fullmatch(self._open[-1])) or (
            self._rejoin and self._open and is_broken_off(self._open[-1], line)
        ):
            self._open[-1] += f" {with_symbols(line)}"
        elif start := numbered(line):
            old, new, rest = start
            self._open, self._in_glossary = [], False
            self.passages.append((old, new, self._open))
            if rest:
                self._add(rest)
        elif self._instructed and is_instruction(line):
            self._open = None
            self._in_glossary |= re.search("glossary|definitions", line, re.IGNORECASE) is not None
        elif self._rejoin and self._open is None and self.terms and _runs_on(self.terms[-1].text, line):
            self.terms[-1] = replace(self.terms[-1], text=f"{self.terms[-1].text} {with_symbols(line)}".strip())
        else:
            self._add(line)

    def _add(self, line: str) -> None:
        if self._open is None:
            self._open = []
            self.passages.append(("", "", self._open))
        text = as_drafting(line)
        if self._open and (whole := joined_formula(self._open[-1], text)):
            self._open[-1] = whole
        elif text:
            self._open.append(indented(text, self._open[-1]) if self._open else text)


def _runs_on(definition: str, line: str) -> bool:
    """The rest of a glossary row that a page break cut, which has nothing beside it in the first column."""
    return not accept(definition).endswith((".", ";")) and not term_in(line)


def _is_only_a_number(cell: str) -> bool:
    return (start := numbered(cell)) is not None and not start[2]
