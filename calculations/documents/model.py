"""What every file format is read into: rows of cells.

A cell is drafting: text with LaTeX formulas and CriticMarkup. A paragraph outside a table is a row of one cell.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

CELL = "\t"
BREAK = "\v"
"""Between the paragraphs of one cell."""
EMPTY_CELL = "\N{EN SPACE}"
"""In a table of data, so that a row with one cell filled stays a row. To a search for words it is only a space."""
TABLE_LINE = "\N{SYMBOL FOR NEWLINE}"
"""Ends each line of a table that stands inside a cell, where a real line end would end the row."""

Row = tuple[str, ...]

_WHOLE_CHANGE = re.compile(r"(?<![^\v])(\{--|\{\+\+)((?:(?!--\}|\+\+\}).)*)(--\}|\+\+\})(?![^\v])")
_PARAGRAPH = re.compile(r"(?:\{--.*?--\}|\{\+\+.*?\+\+\}|[^\v])+")
UNREAD = re.compile(r"\[Not read: (?P<what>[^\]]*)\]")


@dataclass(frozen=True)
class Doubt:
    """Something that a person must confirm."""

    field: str
    reason: str
    paragraph: str = ""

    def __str__(self) -> str:
        return f"{self.paragraph}: {self.reason}" if self.paragraph else self.reason


@dataclass(frozen=True)
class LeftOut:
    """Words of a file that are no part of any paragraph, heading or term."""

    text: str
    reason: str


DELETED = "It is deleted or struck out."
HIDDEN = "It is hidden text."
IN_A_COMMENT = "It is a comment."
IN_A_MARGIN = "It is a page header or footer."
OF_A_PICTURE = "It is the description of a picture."


@dataclass(frozen=True)
class Document:
    rows: tuple[Row, ...]
    format: str
    doubts: tuple[Doubt, ...] = ()
    marked_by_hand: tuple[str, ...] = ()
    """The text whose changes were read from strike-through or underline, which can also be mere formatting."""
    answers: tuple[tuple[str, str], ...] = ()
    """Of a form that we wrote, each with its field's name. They are not among the rows."""
    headings: tuple[str, ...] = ()
    """The paragraphs that the file sets as headings."""
    contents: tuple[str, ...] = ()
    """Those that it sets as the lines of a table of contents."""
    left_out: tuple[LeftOut, ...] = ()
    """The file's words that are in none of the rows."""

    @property
    def breaks_sentences(self) -> bool:
        """At the end of a line or a page, as Word and HTML do not."""
        return self.format in ("text", "PDF")

    @property
    def text(self) -> str:
        """A line for each row. Wording is searched in this, because no two files divide a form's cells alike."""
        return "\n".join(CELL.join(row) for row in self.rows)


def changed_cells(rows: Iterable[Row]) -> tuple[str, ...]:
    return tuple(cell for cell in chain.from_iterable(rows) if "{--" in cell or "{++" in cell)


def rows_of(text: str) -> list[Row]:
    """The rows of a part of `Document.text`."""
    rows = []
    for line in text.split("\n"):
        rows += table_row([cell.strip(BREAK)] for cell in line.split(CELL))
    return rows


def table_row(cells: Iterable[Iterable[str]]) -> list[Row]:
    """A row from the paragraphs of each cell. A cell alone in its row is only a box round its paragraphs."""
    joined = [BREAK.join(text for text in cell if text.strip() or text == EMPTY_CELL) for cell in cells]
    texts = filled(joined)
    if len(texts) > 1 or (texts and EMPTY_CELL in joined):
        return [tuple(joined)]
    return [(paragraph,) for paragraph in paragraphs_of(texts[0])] if texts else []


def filled(cells: Iterable[str]) -> list[str]:
    return [cell for cell in cells if cell.strip()]


def paragraphs_of(cell: str) -> list[str]:
    """A break that is itself inserted or deleted stays inside its change, unless the text beside it goes with it."""
    cell = _WHOLE_CHANGE.sub(lambda change: _split_change(change[1], change[2], change[3]), cell)
    return [paragraph.strip() for paragraph in _PARAGRAPH.findall(cell) if paragraph.strip()]


def _split_change(opening: str, text: str, closing: str) -> str:
    return BREAK.join(f"{opening}{paragraph}{closing}" for paragraph in text.split(BREAK) if paragraph.strip())


def unread(what: str) -> str:
    """Holds the place of a formula that cannot be read. It never parses, so its paragraph cannot run by mistake."""
    words = " ".join(re.sub(r"[][{}$%#&_^~\\]", " ", what).split())
    return f"[Not read: {words}]"
