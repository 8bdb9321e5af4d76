"""A PDF's pages, each divided into its ruled tables and the text between them."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pdfplumber
from pdfminer.pdfdocument import PDFEncryptionError
from pdfplumber.page import Page
from pdfplumber.table import Table

from calculations.documents.model import IN_A_COMMENT, IN_A_MARGIN, UNREAD, Document, Doubt, LeftOut, Row, changed_cells
from calculations.documents.pdf.blocks import Region, rows_in
from calculations.documents.pdf.lines import Glyph, Stroke
from calculations.documents.tables import nested_row
from calculations.faults import Fault, Place, Refusal

MOST_PAGES = 300
Box = tuple[float, float, float, float]
"""Left, top, right and bottom."""

_THICKEST_STROKE = 2.0
_PAGE_NUMBER = re.compile(r"(?:page )?\d+(?: of \d+)?", re.IGNORECASE)
_MARKUP_HEIGHTS = {"StrikeOut": 0.52, "Underline": 0.88}
"""How far down its box a reviewer's stroke runs."""

# pdfminer warns of every oddity in a file that it reads perfectly well.
logging.getLogger("pdfminer").setLevel(logging.ERROR)


@dataclass(frozen=True)
class _RuledTable:
    outline: Box
    rows: list[list[Box]]

    @property
    def top(self) -> float:
        return self.outline[1]


def read_pdf(name: str, data: bytes) -> Document:
    pages, left_out = [], []
    for page in _pages(name, data):
        pages.append(page.rows())
        left_out += page.left_out
    rows, margins = _apart_from_margins(pages)
    if margins:
        left_out.append(LeftOut("\n".join(dict.fromkeys(" ".join(row) for row in margins)), IN_A_MARGIN))
    if all(UNREAD.search(row[0]) for row in rows):
        mend = "Import the Word original, or run text recognition (OCR) on the scan first."
        raise Refusal(Fault("The PDF has no text in it, only pictures of its pages.", mend, Place(name)))
    formulas = Doubt("drafting", "A PDF holds only the look of a formula. Compare each with the page.")
    doubts = (formulas,) if any("=" in "".join(row) for row in rows) else ()
    return Document(rows, "PDF", doubts, marked_by_hand=changed_cells(rows), left_out=tuple(dict.fromkeys(left_out)))


def _pages(name: str, data: bytes) -> Iterator["_PageReader"]:
    try:
        with pdfplumber.open(io.BytesIO(data)) as pdf:
            if len(pdf.pages) <= MOST_PAGES:
                yield from map(_PageReader, pdf.pages)
                return
    # On a damaged file the libraries raise whatever their parsing trips over, such as TypeError.
    except Exception as error:
        raise _unopened(name, error) from None
    mend = "Import the Word file that it was made from, or just the pages that you need."
    raise Refusal(Fault(f"The file has more than {MOST_PAGES} pages.", mend, Place(name)))


def _unopened(name: str, error: Exception) -> Refusal:
    if any(isinstance(cause, PDFEncryptionError) for cause in error.args):
        return Refusal(Fault("The file is encrypted with a password.", "Import a copy without one.", Place(name)))
    return Refusal(
        Fault("The file is damaged, so it cannot be read.", "Save a new copy, and import that.", Place(name))
    )


def _apart_from_margins(pages: list[list[Row]]) -> tuple[tuple[Row, ...], list[Row]]:
    """The text, and the page numbers and running heads and feet. The first head may be the title, so it is text."""
    pages_ending_with: Counter[str] = Counter()
    for page in pages:
        pages_ending_with.update(map(_unnumbered, {*page[:1], *page[-1:]}))
    text, margins = [], []
    for page_index, page in enumerate(pages):
        for row_index, row in enumerate(page):
            is_at_an_end = row_index in (0, len(page) - 1)
            is_on_most_pages = pages_ending_with[_unnumbered(row)] > max(len(pages) / 2, 1)
            is_running = is_on_most_pages and (page_index, row_index) != (0, 0)
            if is_at_an_end and (is_running or _PAGE_NUMBER.fullmatch(" ".join(row))):
                margins.append(row)
            else:
                text.append(row)
    return tuple(text), margins


def _unnumbered(row: Row) -> str:
    return re.sub(r"(?<![\w.])\d+(?![\w.])", "", " ".join(row))


class _PageReader:
    def __init__(self, page: Page) -> None:
        links = [_box(link) for link in page.hyperlinks]
        printed = (
            char for char in page.chars if char["text"].strip() and char["text"].isprintable() and char["upright"]
        )
        self._glyphs = [_glyph(char, links) for char in printed]
        self._pictures = [_box(image) for image in page.images]
        self._page = (0.0, 0.0, float(page.width), float(page.height))
        level = [line for line in (*page.lines, *page.rects) if line["height"] <= _THICKEST_STROKE < line["width"]]
        upright = [edge for edge in page.vertical_edges if edge["height"] > 8]
        # A rule of a table ends at an upright. A stroke under or through words must not make a row of them.
        rules = [edge for edge in page.horizontal_edges if _meets(edge, "x0", upright) and _meets(edge, "x1", upright)]
        self._strokes = [_stroke(line, 0.5) for line in level if not _meets(line, "x0", upright)]
        for annotation in page.annots:
            if height := _MARKUP_HEIGHTS.get(_subtype(annotation)):
                self._strokes.append(_stroke(annotation, height))
        self._tables = _tables(page, upright, rules)
        self.left_out = list(_beside_the_text(page))
        page.close()

    def rows(self) -> list[Row]:
        rows = self._within(self._page, self._tables)
        if beyond := "".join(glyph.text for glyph in self._glyphs):
            self.left_out.append(LeftOut(beyond, "It lies beyond the edge of its page."))
        return rows

    def _within(self, box: Box, tables: list[_RuledTable]) -> list[Row]:
        """From the top down: the text above each table, then its cells, any of which may hold tables of its own."""
        inside = [table for table in tables if _holds(box, table.outline) and table.outline != box]
        left, top, right, _ = box
        rows: list[Row] = []
        for table in sorted(_outermost(inside), key=lambda table: table.top):
            rows += self._take((left, top, right, table.top))
            others = [inner for inner in inside if inner.outline != table.outline]
            for cells in table.rows:
                rows += nested_row([self._within(cell, others) for cell in cells])
        return rows + self._take(box)

    def _take(self, box: Box) -> list[Row]:
        """Reads what is still unread in the box, so that nothing is read twice or missed."""
        left, top, right, bottom = box
        taken: list[Glyph] = []
        kept: list[Glyph] = []
        for glyph in self._glyphs:
            within = (
                left <= (glyph.left + glyph.right) / 2 <= right and top <= glyph.baseline - glyph.size / 4 <= bottom
            )
            (taken if within else kept).append(glyph)
        pictures = [
            picture for picture in self._pictures if left <= picture[0] + 1 <= right and top <= picture[1] + 1 <= bottom
        ]
        self._glyphs, self._pictures = kept, [picture for picture in self._pictures if picture not in pictures]
        return rows_in(Region(taken, self._strokes, [picture[3] for picture in pictures]))


def _beside_the_text(page: Page) -> Iterator[LeftOut]:
    if sideways := "".join(char["text"] for char in page.chars if not char["upright"]).strip():
        yield LeftOut("".join(filter(str.isprintable, sideways)), "It is not printed across the page.")
    for annotation in page.annots:
        if isinstance(comment := annotation["contents"], str) and comment.strip() and _subtype(annotation) != "Link":
            yield LeftOut("".join(filter(str.isprintable, " ".join(comment.split()))), IN_A_COMMENT)


def _tables(page: Page, upright: list[Any], rules: list[Any]) -> list[_RuledTable]:
    if len(upright) < 2 or len(rules) < 2:
        return []
    settings = {
        "vertical_strategy": "explicit",
        "horizontal_strategy": "explicit",
        "explicit_vertical_lines": upright,
        "explicit_horizontal_lines": rules,
    }
    return [_RuledTable(table.bbox, _grid(table)) for table in page.find_tables(settings)]


def _outermost(tables: list[_RuledTable]) -> Iterator[_RuledTable]:
    for table in tables:
        if not any(outer is not table and _holds(outer.outline, table.outline) for outer in tables):
            yield table


def _grid(table: Table) -> list[list[Box]]:
    return [[cell for cell in row.cells if cell] for row in table.rows]


def _glyph(char: dict[str, Any], links: list[Box]) -> Glyph:
    baseline = char["top"] + char["y1"] - char["matrix"][5]
    in_link = any(left <= char["x0"] + 1 <= right and top <= baseline <= bottom for left, top, right, bottom in links)
    return Glyph(char["text"], char["x0"], char["x1"], baseline, char["size"] or 1.0, in_link)


def _box(item: dict[str, Any]) -> Box:
    return item["x0"], item["top"], item["x1"], item["bottom"]


def _stroke(item: dict[str, Any], share: float) -> Stroke:
    return Stroke(item["x0"], item["x1"], item["top"] + (item["bottom"] - item["top"]) * share)


def _subtype(annotation: dict[str, Any]) -> str:
    return str(getattr(annotation["data"].get("Subtype"), "name", ""))


def _meets(edge: dict[str, Any], end: str, upright: list[Any]) -> bool:
    return any(
        abs(vertical["x0"] - edge[end]) < 2 and vertical["top"] - 2 < edge["top"] < vertical["bottom"] + 2
        for vertical in upright
    )


def _holds(outer: Box, inner: Box) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and outer[2] >= inner[2] and outer[3] >= inner[3]
