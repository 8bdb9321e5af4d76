"""A Word document's paragraphs and tables, with their numbers and cross-references on both sides of its changes."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from lxml import etree

from calculations.documents.layout import is_of_a_form
from calculations.documents.marks import SIDES, Side, side_of, sides
from calculations.documents.model import BREAK, Document, Doubt, LeftOut, Row, table_row, unread
from calculations.documents.spans import Span, escaped, to_drafting
from calculations.documents.tables import nested_row, with_tables_unfolded
from calculations.documents.word import asides
from calculations.documents.word.controls import ASIDE, plain_text, take_controls
from calculations.documents.word.numbering import ParagraphCounter, read_lists
from calculations.documents.word.package import Package
from calculations.documents.word.pictures import Pictures
from calculations.documents.word.revisions import TRACKED, HandMarks, tracked_in
from calculations.documents.word.runs import EQUATIONS, RunReader, WordField
from calculations.documents.word.styles import Role, Styles
from calculations.documents.word.xml import MC, Element, W, local, value, whole


@dataclass
class _Paragraph:
    contents: list[Span | WordField]
    numbers: dict[Side, str] = field(default_factory=dict)
    continues: Side = Side.NEITHER
    """The side on which no paragraph mark divides it from the text before."""
    by_hand: bool = False
    role: Role = ""

    def has_text(self, side: Side) -> bool:
        return any(part.side & side and (isinstance(part, WordField) or part.text.strip()) for part in self.contents)


@dataclass
class _TableRow:
    cells: list["_Cell"]
    is_data: bool
    """Its table is no form, so each of its cells keeps its column."""
    has_other_rows: bool


_Cell = list[_Paragraph | _TableRow]
_MOST_COLUMNS = 63
"""As many as Word allows."""


def read_word(package: Package, root: Element) -> Document:
    body = root.find(f"{W}body")
    if body is None:
        raise package.damaged()
    reader = _BodyReader(package, body)
    controls = take_controls(body)
    # A cross-reference can point forwards, so every paragraph is numbered before any is written.
    rows = tuple(reader.rows(reader.blocks(body, Side.BOTH)))
    answers = tuple((name, reader.answer(control)) for name, control in controls if name != ASIDE)
    left_out = [*reader.passed_over(body), *asides.left_out_of_other_parts(package)]
    for name, control in controls:
        if name == ASIDE:
            left_out += asides.left_out_whole(control, "It is a list of contents, or of what is left to do.")
    return Document(
        rows,
        "Word",
        tuple(dict.fromkeys(reader.doubts)),
        tuple(reader.marked_by_hand),
        answers,
        headings=tuple(reader.set_as["heading"]),
        contents=tuple(reader.set_as["contents"]),
        left_out=tuple(dict.fromkeys(left_out)),
    )


class _BodyReader:
    def __init__(self, package: Package, body: Element) -> None:
        etree.strip_elements(body, f"{MC}Fallback")
        styles = Styles(package.beside_main("styles"))
        lists = read_lists(package.beside_main("numbering"), styles)
        parts = [part for kind in ("footnotes", "endnotes") if (part := package.beside_main(kind)) is not None]
        self._notes: list[Element] = []
        for part in parts:
            etree.strip_elements(part, f"{MC}Fallback")
            self._notes += part
        notes = {(local(note), note.get(f"{W}id", "")): note for note in self._notes}
        self.hand = HandMarks(body, styles)
        self.marked_by_hand: list[str] = []
        self.doubts: list[Doubt] = []
        self.set_as: dict[Role, list[str]] = {"heading": [], "contents": []}
        self._styles = styles
        self._runs = RunReader(styles, self.hand, notes, Pictures(package))
        self._counters = {side: ParagraphCounter(lists, styles, side) for side in SIDES}
        self._bookmarks: dict[str, _Paragraph] = {}

    def answer(self, control: Element) -> str:
        if (text := plain_text(control)) is not None:
            return text
        lines = (" | ".join(row).replace(BREAK, "\n") for row in self.rows(self.blocks(control, Side.BOTH)))
        return sides(with_tables_unfolded("\n\n".join(lines)))[1]

    def passed_over(self, body: Element) -> Iterator[LeftOut]:
        """Once all is read: the words of the body and its notes that are in no row."""
        return asides.left_out_of_text(body, self._notes, self._runs.taken)

    def blocks(self, container: Element, within: Side) -> _Cell:
        blocks: _Cell = []
        unended: dict[Side, _Paragraph] = {}
        for element, side in _children(container, within, "p", "tbl", "altChunk", "oMath", "oMathPara"):
            if local(element) == "p" or element.tag in EQUATIONS:
                blocks.append(self._paragraph(element, side, unended))
            elif local(element) == "tbl":
                blocks += self._table(element, side)
                unended.clear()
            else:
                blocks.append(_Paragraph([Span(f"${unread('an embedded document')}$", side, "drafting")]))
        return blocks

    def _paragraph(self, element: Element, within: Side, unended: dict[Side, _Paragraph]) -> _Paragraph:
        """Where its mark is absent a paragraph runs on into the next, whose mark numbers them both."""
        self.hand.seen = False
        paragraph = _Paragraph(self._runs.contents(element, within), by_hand=self.hand.seen)
        paragraph.role = self._styles.role(element)
        mark = within & self._mark(paragraph, element.find(f"{W}pPr/{W}rPr"))
        for side in SIDES:
            if paragraph.has_text(side) and unended.setdefault(side, paragraph) is not paragraph:
                paragraph.continues |= side
            if mark & side:
                number = self._counters[side].next(element)
                if first := unended.pop(side, None):
                    first.numbers[side] = number
        self._bookmarks |= {bookmark.get(f"{W}name", ""): paragraph for bookmark in element.iter(f"{W}bookmarkStart")}
        return paragraph

    def _mark(self, paragraph: _Paragraph, properties: Element | None) -> Side:
        """A paragraph struck out by hand keeps its number unless that is struck too. An underlined one had none."""
        tracked = tracked_in(properties)
        if tracked != Side.BOTH or paragraph.has_text(Side.BEFORE) == paragraph.has_text(Side.AFTER):
            return tracked
        if paragraph.has_text(Side.BEFORE):
            return Side.BEFORE if self.hand.is_struck(properties) else Side.BOTH
        last = paragraph.contents[-1]
        is_sentence = isinstance(last, Span) and last.text.rstrip().endswith((".", ":", ";", ",", " and", " or"))
        return Side.AFTER if is_sentence and paragraph.by_hand else Side.BOTH

    def _table(self, table: Element, within: Side) -> Iterator[_TableRow]:
        above: dict[int, _Cell] = {}
        is_data = not _is_a_form(table)
        rows = list(_children(table, within, "tr"))
        has_merged_cells = len({len(list(_children(row, side, "tc"))) for row, side in rows}) > 1
        for row, side in rows:
            side &= tracked_in(row.find(f"{W}trPr"))
            column = whole(value(row, f"{W}trPr/{W}gridBefore"), 0)
            own: dict[int, _Cell] = {}
            merged: dict[int, _Cell] = {}
            for cell, cell_side in _children(row, side, "tc"):
                properties = cell.find(f"{W}tcPr")
                own[column] = self.blocks(cell, cell_side & tracked_in(properties))
                if value(properties, f"{W}vMerge") in ("", "continue") and len(above.get(column, ())) == 1:
                    merged[column] = above[column]
                column += whole(value(properties, f"{W}gridSpan"), 1)
            above = own | merged
            # A cell merged downwards speaks for each of its rows, where the row says anything at all.
            cells = above if any(map(_has_text, own.values())) else own
            # A cell merged across stands in the first of its columns.
            has_gaps = is_data and has_merged_cells and len(cells) <= column <= _MOST_COLUMNS
            places = range(column) if has_gaps else cells
            yield _TableRow([cells.get(place, []) for place in places], is_data, len(rows) > 1)

    def rows(self, blocks: _Cell) -> Iterator[Row]:
        joined: list[list[_Paragraph]] = []
        for block in blocks:
            if isinstance(block, _TableRow):
                yield from self._written(joined)
                joined = []
                yield from nested_row(
                    [list(self.rows(cell)) for cell in block.cells], block.is_data, block.has_other_rows
                )
                continue
            # A paragraph whose mark is inserted or deleted is one with the text before it, on that side.
            group = [block]
            while (
                block.continues and joined and not any(paragraph.has_text(block.continues) for paragraph in group[:-1])
            ):
                group = joined.pop() + group
            joined.append(group)
        yield from self._written(joined)

    def _written(self, groups: list[list[_Paragraph]]) -> Iterator[Row]:
        for group in groups:
            spans: list[Span] = []
            for paragraph in group:
                if spans:
                    starts = (side for side in SIDES if paragraph.has_text(side) and not paragraph.continues & side)
                    spans.append(Span(BREAK, Side(sum(starts))))
                spans += _number(paragraph)
                for part in paragraph.contents:
                    spans += self._reference(part) if isinstance(part, WordField) else [part]
            rows = table_row([[to_drafting(spans)]])
            if any(paragraph.by_hand for paragraph in group):
                self.marked_by_hand += [row[0] for row in rows]
            if role := group[0].role:
                self.set_as[role] += [row[0] for row in rows]
            yield from rows

    def _reference(self, reference: WordField) -> list[Span]:
        """Word shows the number that it last calculated. Its target may have another on the other side."""
        target = self._bookmarks.get(reference.bookmark or "")
        numbers = [target.numbers.get(side, "").rstrip(".") if target else "" for side in SIDES]
        shown = "".join(span.text for span in reference.result).strip()
        if not all(numbers) or any(span.side != reference.side for span in reference.result):
            return reference.result
        if shown and shown not in numbers:
            if not shown.endswith(tuple(numbers)):
                reason = f'A cross-reference shows "{shown}" but points to {numbers[1]}. It is read as shown.'
                self.doubts.append(Doubt("drafting", reason))
            return reference.result
        return [Span(span.text, span.side & reference.side) for span in _either(*numbers)]


def _children(parent: Element, within: Side, *names: str) -> Iterator[tuple[Element, Side]]:
    """Looks through content controls and other wrappers."""
    for child in parent:
        if local(child) in names:
            yield child, within
        elif not local(child).endswith("Pr"):
            yield from _children(child, within & TRACKED.get(child.tag, Side.BOTH), *names)


def _is_a_form(table: Element) -> bool:
    paragraphs = ("".join(text.text or "" for text in paragraph.iter(f"{W}t")) for paragraph in table.iter(f"{W}p"))
    return is_of_a_form(paragraphs)


def _has_text(cell: _Cell) -> bool:
    return any(isinstance(block, _TableRow) or block.has_text(Side.BOTH) for block in cell)


def _either(before: str, after: str) -> list[Span]:
    if before == after:
        return [Span(escaped(before))]
    return [Span(escaped(before), Side.BEFORE), Span(escaped(after), Side.AFTER)]


def _number(paragraph: _Paragraph) -> list[Span]:
    before, after = (paragraph.numbers.get(side, "") for side in SIDES)
    return [*_either(before, after), Span(" ", side_of(before, after))]
