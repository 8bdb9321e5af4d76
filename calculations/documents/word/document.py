"""A Word file, built from the top down. Wherever a `before` is given, the difference is a tracked change.

document = WordDocument("Mod_01_26", now, footer="Trading and Settlement Code")
document.heading("F. Calculation of Payments and Charges")
document.paragraph("F.1.1.1", "It is due in three days.", before=("F.1.1.1", "It is due in two days."))
data = document.as_bytes()
"""

import io
import re
import zipfile
from collections.abc import Iterable, Sequence
from datetime import datetime

from lxml import etree

from calculations.documents import unfinished
from calculations.documents.marks import Side, side_of
from calculations.documents.word import parts
from calculations.documents.word.blocks import LIST_ITEM, Block, blocks, kind, numbered, paired
from calculations.documents.word.controls import ASIDE, add_control
from calculations.documents.word.inline import InlineWriter
from calculations.documents.word.tracking import Drawer, Tracker
from calculations.documents.word.xml import MC, Element, M, W, add, set_text, value
from calculations.drafting.grids import Grid, paired_rows

_WORD_2013 = "http://schemas.microsoft.com/office/word/2012/wordml"
_NAMESPACES = {"w": W[1:-1], "m": M[1:-1], "mc": MC[1:-1], "w15": _WORD_2013}
_HAS_LATEX = re.compile(r"\$[^$\n]*(?:[_^]\{|\\[A-Za-z]|\[Not read)[^$\n]*\$")
"""An answer that was imported can hold equations. In any other, a dollar sign is a dollar sign."""
_NARROWEST, _WIDEST = 8, 40
"""In characters: the least and the most that a column's text counts for when the page is shared out."""
_CHARACTER_WIDTH, _CELL_MARGINS = 120, 200
"""In twentieths of a point."""
_LONGEST_WORD = 14


class WordDocument:
    """Its texts are drafting: prose, lists, pipe tables, and formulas between dollar signs.

    While anything is left to do, every page says that it is a draft, and the first lists what is left.
    """

    def __init__(self, author: str, when: datetime, header: str = "", footer: str = "") -> None:
        """`header` and `footer` stand on every page, the footer beside the page's number."""
        self._root = etree.Element(f"{W}document", nsmap=_NAMESPACES)
        self._body = add(self._root, f"{W}body")
        self._tracker = Tracker(author, when)
        self._inline = InlineWriter(self._tracker, Drawer(author, when))
        self._header, self._footer = header, footer
        self._on_new_page = False
        self._to_do: list[str] = []
        self._chapters: list[str] = []
        self._contents: Element | None = None

    def left_to_do(self, things: Iterable[str]) -> None:
        """What could not be read in a numbered paragraph is listed without being told."""
        self._to_do += things

    def title(self, text: str) -> None:
        self.words(text, "Title")

    def words(self, text: str, style: str = "Normal") -> None:
        """Text that is no drafting, such as a person's answer in a form."""
        self._words(self._body, text, style)

    def contents(self) -> None:
        """Lists here the headings of the first level, once they are all written."""
        self._contents = add_control(self._body, ASIDE, "Contents")

    def heading(self, text: str, level: int = 1, before: str | None = None) -> None:
        """An empty `text` or `before` makes it a deleted or an inserted heading."""
        self._chapters += [text] if text and level == 1 else []
        self._line(self._body, text if before is None else before, text, f"Heading{min(level, parts.HEADING_LEVELS)}")

    def paragraph(self, number: str, text: str, before: tuple[str, str] | None = None) -> None:
        """A numbered paragraph. `before` is its earlier number and text. A side with no number does not have it."""
        self._to_do += unfinished.unread_in(text, number)
        old, new = numbered(*(before or (number, text))), numbered(number, text)
        self._line(self._body, str(old[0]) if old else "", str(new[0]) if new else "", "Numbered")
        self._blocks(self._body, old[1:], new[1:], "Continued")

    def text(self, text: str, before: str | None = None, style: str = "Normal") -> None:
        self._blocks(self._body, blocks(text if before is None else before), blocks(text), style)

    def table(self, rows: Sequence[Sequence[str]], before: Sequence[Sequence[str]] | None = None) -> None:
        """The first row is the header. With `before`, rows are matched up and changes are marked cell by cell."""
        old, new = (tuple(map(tuple, grid)) for grid in (rows if before is None else before, rows))
        self._blocks(self._body, [old] if old else [], [new] if new else [], "Normal")

    def changed_table(self, header: Sequence[str], rows: Iterable[tuple[Sequence[str], Sequence[str]]]) -> None:
        """For a caller that knows which row becomes which. A row is empty on the side that does not have it."""
        self._table(self._body, [(header, header), *rows])

    def plain_table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """Its cells are words, not drafting."""
        table, widths = self._start_table(self._body, [header, *rows])
        for index, texts in enumerate([header, *rows]):
            cells = self._row(table, widths, Side.BOTH, is_header=not index)
            for cell, text in zip(cells, texts, strict=True):
                self._words(cell, text, "Normal" if index else "TableHeading")
        self._paragraph(self._body, "Gap")

    def answers(self, *fields: tuple[str, dict[str, str]]) -> None:
        """A row of a form: each label, above the answers that it takes, by their names."""
        table, widths = self._start_table(self._body, [[""] * len(fields)])
        labels, boxes = (self._row(table, widths, Side.BOTH, is_header) for is_header in (True, False))
        for (label, answers), heading, box in zip(fields, labels, boxes, strict=True):
            self._words(heading, label, "TableHeading")
            for name, text in answers.items():
                self._words(add_control(box, name, label), text, "Normal")
        self._paragraph(self._body, "Gap")

    def page_break(self) -> None:
        self._on_new_page = True

    def as_bytes(self) -> bytes:
        """Finishes the document, so nothing can be added afterwards."""
        self._on_new_page = False
        if self._contents is not None:
            self._list_contents(self._contents)
        if self._to_do:
            self._list_to_do()
        self._body.append(etree.fromstring(parts.SECTION))
        document = etree.tostring(self._root, xml_declaration=True, encoding="UTF-8", standalone=True)
        header = f"{unfinished.DRAFT} {self._header}".strip() if self._to_do else self._header
        contents = parts.PARTS | parts.margins(header, self._footer) | {"word/document.xml": document}
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for path, content in contents.items():
                archive.writestr(path, content)
        return packed.getvalue()

    def _list_to_do(self) -> None:
        aside = add_control(self._body, ASIDE, unfinished.HEADING)
        self._words(aside, unfinished.HEADING, "Label")
        for thing in dict.fromkeys(self._to_do):
            self._tracker.text(self._paragraph(aside, "ToDo"), f"•\t{thing}", Side.BOTH)
        self._paragraph(aside, "Gap")
        # It goes beneath the title and subtitles with which the document opens.
        styles = (value(block, f"{W}pPr/{W}pStyle") for block in self._body)
        place = next(index for index, style in enumerate(styles) if style not in ("Title", "Subtitle"))
        self._body.insert(place, self._body[-1])

    def _list_contents(self, aside: Element) -> None:
        """A field that Word can update. It has no page numbers, which only Word could work out."""
        self._words(aside, "Contents", "Label")
        for index, chapter in enumerate(self._chapters):
            line = self._paragraph(aside, "Normal")
            if not index:
                _field_mark(line, "begin")
                set_text(add(add(line, f"{W}r"), f"{W}instrText"), r' TOC \o "1-1" \n ')
                _field_mark(line, "separate")
            self._tracker.text(line, chapter, Side.BOTH)
            if index == len(self._chapters) - 1:
                _field_mark(line, "end")

    def _words(self, parent: Element, text: str, style: str) -> None:
        text = text.replace("\r\n", "\n")
        if _HAS_LATEX.search(text):
            self._blocks(parent, blocks(text), blocks(text), style)
            return
        for words in text.split("\n\n"):
            self._tracker.text(self._paragraph(parent, style), words, Side.BOTH)

    def _blocks(self, parent: Element, before: Sequence[Block], after: Sequence[Block], prose_style: str) -> None:
        for old, new in paired(before, after):
            if isinstance(old, str) and isinstance(new, str):
                style = kind(new or old)
                self._line(parent, old, new, prose_style if style == "prose" else style)
            else:
                self._table(parent, list(paired_rows(_as_grid(old), _as_grid(new))))

    def _line(self, parent: Element, before: str, after: str, style: str) -> None:
        if before or after:
            paragraph = self._paragraph(parent, style, side_of(before, after))
            self._inline.write(paragraph, _as_typed(before), _as_typed(after))

    def _table(self, parent: Element, rows: Sequence[tuple[Sequence[str], Sequence[str]]]) -> None:
        table, widths = self._start_table(parent, [new or old for old, new in rows])
        blank = [""] * len(widths)
        for index, (old, new) in enumerate(rows):
            side, style = side_of(old, new), "Normal" if index else "TableHeading"
            cells = self._row(table, widths, side, is_header=not index)
            for cell, before, after in zip(cells, old or blank, new or blank, strict=True):
                self._blocks(cell, blocks(before), blocks(after), style)
                if cell.find(f"{W}p") is None:
                    self._paragraph(cell, style, side)
        # Word joins two tables that have no paragraph between them.
        self._paragraph(parent, "Gap", side_of(*rows[0]))

    def _start_table(self, parent: Element, texts: Sequence[Sequence[str]]) -> tuple[Element, list[int]]:
        table = add(parent, f"{W}tbl")
        properties, grid = add(table, f"{W}tblPr"), add(table, f"{W}tblGrid")
        add(properties, f"{W}tblStyle", "Grid")
        room = _room_in(parent)
        add(properties, f"{W}tblW").attrib.update({f"{W}w": str(room), f"{W}type": "dxa"})
        widths = _widths(texts, room)
        for width in widths:
            add(grid, f"{W}gridCol").set(f"{W}w", str(width))
        return table, widths

    def _row(self, table: Element, widths: list[int], side: Side, is_header: bool) -> list[Element]:
        """Returns its cells, which are still empty."""
        row = add(table, f"{W}tr")
        properties = add(row, f"{W}trPr")
        if is_header:
            add(properties, f"{W}tblHeader")
        self._tracker.within(properties, side)
        for width in widths:
            cell_properties = add(add(row, f"{W}tc"), f"{W}tcPr")
            add(cell_properties, f"{W}tcW").attrib.update({f"{W}w": str(width), f"{W}type": "dxa"})
            if is_header:
                add(cell_properties, f"{W}shd", "clear").set(f"{W}fill", parts.SHADE)
        return row.findall(f"{W}tc")

    def _paragraph(self, parent: Element, style: str, side: Side = Side.BOTH) -> Element:
        paragraph = add(parent, f"{W}p")
        properties = add(paragraph, f"{W}pPr")
        add(properties, f"{W}pStyle", style)
        if self._on_new_page:
            add(properties, f"{W}pageBreakBefore")
            self._on_new_page = False
        self._tracker.within(add(properties, f"{W}rPr"), side)
        return paragraph


def _field_mark(paragraph: Element, kind: str) -> None:
    add(add(paragraph, f"{W}r"), f"{W}fldChar").set(f"{W}fldCharType", kind)


def _as_grid(block: Block) -> Grid:
    return () if isinstance(block, str) else block


def _as_typed(line: str) -> str:
    """The line as it stands in Word, where an item's letter or bullet is followed by a tab."""
    item = LIST_ITEM.match(line)
    return f"{(item[2] or '•').strip()}\t{line[item.end() :]}" if item else line


def _room_in(parent: Element) -> int:
    """The width of the page's text, or of the cell that a table stands in."""
    cell_width = parent.find(f"{W}tcPr/{W}tcW")
    return parts.TEXT_WIDTH if cell_width is None else int(cell_width.get(f"{W}w", 0)) - _CELL_MARGINS


def _widths(rows: Sequence[Sequence[str]], room: int) -> list[int]:
    """Each column has room for its longest word, and the rest is shared out by how much text each has."""
    needs, shares = [], []
    for column in zip(*rows, strict=True):
        longest_word = max(map(len, " ".join(column).split()), default=0)
        needs.append(min(longest_word, _LONGEST_WORD) * _CHARACTER_WIDTH + _CELL_MARGINS)
        shares.append(min(max(*map(len, column), _NARROWEST), _WIDEST))
    spare = room - sum(needs)
    if spare < 0:
        return [room * need // sum(needs) for need in needs]
    return [need + spare * share // sum(shares) for need, share in zip(needs, shares, strict=True)]
