"""The rows of a document's drafting, to numbered paragraphs and glossary entries in the form that runs."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from calculations.documents.extracts import ExtractReader
from calculations.documents.glossary import DraftedTerm, term_in
from calculations.documents.lines import STARTS_A_PARAGRAPH
from calculations.documents.marks import has_changes, sides, swapped
from calculations.documents.model import Row, unread
from calculations.documents.parameters import DraftedParameter
from calculations.documents.reader import RowReader
from calculations.documents.tables import with_tables_unfolded
from calculations.drafting import numbers
from calculations.drafting.redline import redline

_CHANGED_BREAK = re.compile(r"\{(?:--|\+\+)(?:(?!--\}|\+\+\}).)*\n")
_BETWEEN_LIKE_CHANGES = re.compile(r"\+\+\}\{\+\+|--\}\{--")
_NEXT_NUMBER = re.compile(rf"\n\n({STARTS_A_PARAGRAPH}) ")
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
    heading: str = ""
    """After its number or above it, where that is known to be a heading."""
    heading_is_sure: bool = False
    """The document says that it is a heading. Otherwise it only looks like one."""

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
        if self.heading or not re.fullmatch(numbers.LETTERED, self.number):
            return bool(self.heading) and not self.text
        # Part B numbers its headings as it does its paragraphs, so only the wording and the depth tell them apart.
        words = self.after or self.before
        is_title = re.fullmatch(r"[^\n$]{1,150}(?<![.:;,])", words) and "intentionally" not in words.lower()
        return bool(is_title) and 0 < self.number.count(".") < 3

    @property
    def is_only_context(self) -> bool:
        return self.is_heading and not self.heading_is_sure and not has_changes(self.markdown)

    @property
    def markdown(self) -> str:
        old, new = numbers.in_full(self.old_number), numbers.in_full(self.new_number)
        text = "\n\n".join(filter(None, (self.heading, self.text)))
        # A table starts on a line of its own.
        gap = "\n\n" if (self.after or self.before).startswith("|") and not self.heading else " "
        if old and new:
            return f"{swapped(old, new)}{gap}{text}"
        # A number that is inserted or deleted is part of the same change as its text.
        number = swapped(old + gap if old else "", new + gap if new else "")
        return _BETWEEN_LIKE_CHANGES.sub("", number + text)


@dataclass(frozen=True)
class DraftingSection:
    passages: tuple[Passage, ...] = ()
    terms: tuple[DraftedTerm, ...] = ()
    guessed: tuple[str, ...] = ()
    """Numbers taken to be Part A's only because nothing names their document."""
    parameters: tuple[DraftedParameter, ...] = ()

    @property
    def paragraphs(self) -> tuple[Passage, ...]:
        return tuple(passage for passage in self.passages if not passage.is_heading)

    @property
    def without_context(self) -> tuple[Passage, ...]:
        """Without the headings that are there only to show the reader where a paragraph stands."""
        return tuple(passage for passage in self.passages if not passage.is_only_context)

    @property
    def markdown(self) -> str:
        """Glossary entries come first, where they cannot be taken for the end of a paragraph."""
        entries = (" ".join(filter(None, (f"**{term.name}**", term.symbol, term.text))) for term in self.terms)
        return "\n\n".join([*entries, *(passage.markdown for passage in self.passages)])

    def with_text(self, change: Callable[[str], str]) -> "DraftingSection":
        passages = tuple(replace(passage, text=change(passage.text)) for passage in self.passages)
        terms = tuple(replace(term, name=change(term.name), text=change(term.text)) for term in self.terms)
        return replace(self, passages=passages, terms=terms)


def read_rows(
    rows: Iterable[Row], rejoin: bool, headings: Collection[str] = (), affected: Sequence[str] = ()
) -> DraftingSection:
    """A proposal's drafting. `rejoin` mends broken sentences.

    `headings` are the rows that the file sets as headings, and `affected` is what the form says that it changes.
    """
    reader = ExtractReader(rejoin, headings, affected)
    reader.read(list(rows))
    return replace(drafting_of(reader), guessed=tuple(reader.guessed))


def drafting_of(reader: RowReader) -> DraftingSection:
    passages = []
    terms = [replace(term, text=with_tables_unfolded(term.text)) for term in reader.terms]
    for stretch in reader.stretches:
        lines = stretch.lines
        if not stretch.old_number and not stretch.new_number:
            terms += [replace(term, part=stretch.part) for term in map(term_in, lines) if term]
            lines = [line for line in lines if not term_in(line)]
        # Authors set up Word's numbering with a stack of empty headings: A, B, … F, F.1, F.2.
        if lines or stretch.heading:
            text = _with_lost_formulas(with_tables_unfolded("\n\n".join(lines)))
            passages += _parts(Passage(stretch.old_number, stretch.new_number, text, stretch.heading))
    return DraftingSection(tuple(passages), tuple(terms))


def _parts(passage: Passage) -> list[Passage]:
    """A change can split a paragraph in two, or join two. The second is then a paragraph on one side only."""
    if not _CHANGED_BREAK.search(passage.text):
        return [passage]
    # Each list has a number, then its text, for every further paragraph.
    before, *gone = _NEXT_NUMBER.split(passage.before)
    after, *added = _NEXT_NUMBER.split(passage.after)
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
