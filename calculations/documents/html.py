"""HTML, from a web page, from Word's Save As, or in scraps among text."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from lxml import etree

from calculations.documents.layout import is_of_a_form
from calculations.documents.marks import Side
from calculations.documents.mathml import to_latex
from calculations.documents.model import HIDDEN, OF_A_PICTURE, Document, LeftOut, Row, changed_cells, rows_of, unread
from calculations.documents.notation import with_dollars
from calculations.documents.spans import Kind, Span, by_hand, legible, to_drafting
from calculations.documents.tables import nested_row
from calculations.documents.word.numbering import spelt

Element = etree._Element

_BLOCKS = {"p", "div", "br", "ul", "ol", "li", "dt", "dd", "blockquote", "section", "pre", "caption", "hr"}
_HEADINGS = {f"h{level}" for level in range(1, 7)}
_BLOCKS |= _HEADINGS
_UNSEEN = {"head", "script", "style", "template"}
_OBJECTS = {"img": "a picture", "svg": "a picture", "object": "an embedded object", "embed": "an embedded object"}
_SCRIPTS: dict[str, Kind] = {"sub": "below", "sup": "above"}
_TRACKED = {"del": Side.BEFORE, "ins": Side.AFTER}
_LIST_TYPES = {"a": "lowerLetter", "A": "upperLetter", "i": "lowerRoman", "I": "upperRoman"}
_NOT_DISPLAYED = re.compile(r"display:\s*none")
_CLASS_RULE = re.compile(r"\.([\w-]+)\s*\{([^}]*)\}")


def read_html(text: str, read_preformatted: Callable[[str], Document] | None = None) -> Document:
    """`read_preformatted` reads the plain text in a `<pre>`. Without it, each of its lines is a paragraph."""
    root = _parsed(with_dollars(text))
    reader = _HtmlReader(root, read_preformatted or _by_lines)
    rows = tuple(reader.rows(root, Span("")))
    marked_by_hand = changed_cells(rows) if reader.marked_by_hand else ()
    return Document(
        rows, "HTML", marked_by_hand=marked_by_hand, headings=tuple(reader.headings), left_out=tuple(reader.left_out)
    )


def _by_lines(text: str) -> Document:
    return Document(tuple(rows_of(legible(text))), "text")


def read_fragment(text: str) -> list[Row]:
    return list(read_html(f"<body>{text}</body>").rows)


def _parsed(text: str) -> Element:
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    root = etree.fromstring(text.encode() or b" ", parser)
    return etree.Element("html") if root is None else root


@dataclass
class _Flow:
    """The rows of a cell so far, and the paragraph that is still open."""

    rows: list[Row]
    spans: list[Span]
    label: Span | None = None
    """A list item's letter, which waits for the item's first paragraph."""

    def end_paragraph(self) -> None:
        if to_drafting(self.spans):
            self.rows.append((to_drafting([*filter(None, [self.label]), *self.spans]),))
            self.label = None
        self.spans = []


class _HtmlReader:
    def __init__(self, root: Element, read_preformatted: Callable[[str], Document]) -> None:
        self._read_preformatted = read_preformatted
        self.headings: list[str] = []
        self.left_out: list[LeftOut] = []
        sheets = " ".join(sheet.text or "" for sheet in root.iter("style"))
        self._classes = dict(_CLASS_RULE.findall(sheets))
        self._items: Counter[Element] = Counter()
        self.marked_by_hand = False

    def rows(self, container: Element, style: Span) -> list[Row]:
        flow = _Flow([], [])
        self._contents(container, style, flow)
        flow.end_paragraph()
        return flow.rows

    def _contents(self, element: Element, style: Span, flow: _Flow) -> None:
        flow.spans.append(replace(style, text=_flowing(element.text)))
        for child in element:
            self._element(child, self._styled(child, style), flow)
            flow.spans.append(replace(style, text=_flowing(child.tail)))

    def _element(self, element: Element, style: Span, flow: _Flow) -> None:
        if _NOT_DISPLAYED.search(element.get("style", "")) or element.get("aria-hidden") == "true":
            self._leave_out(_words_of(element), HIDDEN)
        elif element.tag == "nav":
            self._leave_out(_words_of(element), "It is the page's menu.")
        elif element.tag == "pre" and not len(element):
            flow.end_paragraph()
            flow.rows += self._read_preformatted(element.text or "").rows
        elif element.tag == "table":
            flow.end_paragraph()
            flow.rows += self._table(element, style)
        elif element.tag == "math":
            fence = "$$" if element.get("display") == "block" else "$"
            flow.spans.append(Span(f"{fence}{to_latex(element)}{fence}", style.side, "drafting"))
        elif element.tag in _OBJECTS:
            flow.spans.append(Span(f"${unread(_OBJECTS[element.tag])}$", style.side, "drafting"))
            self._leave_out(element.get("alt") or _words_of(element), OF_A_PICTURE)
        elif element.tag in _BLOCKS:
            flow.end_paragraph()
            if element.tag == "li" and not "".join(map(str, element.itertext())).lstrip().startswith(("-", "(")):
                flow.label = Span(self._item_label(element), style.side)
            self._contents(element, style, flow)
            if element.tag in _HEADINGS:
                self.headings.append(to_drafting(flow.spans))
            flow.end_paragraph()
            flow.label = None if element.tag == "li" else flow.label
        elif element.tag not in _UNSEEN:
            self._contents(element, style, flow)

    def _leave_out(self, words: str, reason: str) -> None:
        if words:
            self.left_out.append(LeftOut(words, reason))

    def _item_label(self, item: Element) -> str:
        parent = item.getparent()
        if parent is None or parent.tag != "ol":
            return "- "
        count = _count(parent, "start") + self._items[parent]
        self._items[parent] += 1
        style = _LIST_TYPES.get(parent.get("type", ""))
        return f"({spelt(count, style)}) " if style else f"{count}. "

    def _styled(self, element: Element, style: Span) -> Span:
        css = element.get("style", "") + "".join(
            self._classes.get(name, "") for name in element.get("class", "").split()
        )
        struck = element.tag in ("s", "strike") or "line-through" in css
        in_link = element.tag == "a" or next(element.iterancestors("a"), None) is not None
        underlined = (element.tag == "u" or "underline" in css) and not in_link
        self.marked_by_hand |= (struck or underlined) and element.tag not in _TRACKED
        side = style.side & _TRACKED.get(element.tag, by_hand(struck, underlined))
        # Text both underlined and struck out is struck out, whichever tag is outermost.
        return Span("", side or Side.BEFORE, _SCRIPTS.get(element.tag, style.kind))

    def _table(self, table: Element, style: Span) -> Iterator[Row]:
        spanning: dict[int, tuple[int, list[Row]]] = {}
        is_data = not is_of_a_form("".join(map(str, cell.itertext())) for cell in table.iter("td", "th"))
        for caption in table.iterchildren("caption"):
            yield from self.rows(caption, style)
        own_rows = [row for row in table.iter("tr") if next(row.iterancestors("table")) is table]
        for row in own_rows:
            cells = {column: rows for column, (_, rows) in spanning.items()}
            spanning = {column: (left - 1, rows) for column, (left, rows) in spanning.items() if left > 1}
            column = 0
            for cell in row.iterchildren("td", "th"):
                while column in cells:
                    column += 1
                cells[column] = self.rows(cell, self._styled(cell, self._styled(row, style)))
                if _count(cell, "rowspan") > 1 and len(cells[column]) == 1:
                    spanning[column] = (_count(cell, "rowspan") - 1, cells[column])
                column += _count(cell, "colspan")
            places = range(max(cells, default=0) + 1) if is_data else sorted(cells)
            yield from nested_row([cells.get(place, []) for place in places], is_data, len(own_rows) > 1)


def _words_of(element: Element) -> str:
    return " ".join(" ".join(map(str, element.itertext())).split())


def _flowing(text: str | None) -> str:
    return re.sub(r"\s", " ", legible(text or ""))


def _count(element: Element, attribute: str) -> int:
    return int(stated) if re.fullmatch(r"[1-9][0-9]{0,3}", stated := element.get(attribute, "")) else 1
