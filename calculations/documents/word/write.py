"""A modification's drafting as a Word form, which reads back to the same before and after."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from difflib import SequenceMatcher
from itertools import zip_longest

from lxml import etree

from calculations.documents.form import LABELS
from calculations.documents.marks import Side, side_of
from calculations.documents.matching import Item
from calculations.documents.word.layout import Boxes, boxes_of
from calculations.documents.word.parts import PARTS
from calculations.documents.word.tracking import Drawer, Tracker
from calculations.documents.word.xml import MC, Element, M, W, add
from calculations.drafting.pieces import pieces
from calculations.drafting.redline import as_maths, runs, words

_HEAD = (("proposer", "received", "type", "id"), ("title",), ("documents_affected", "sections", "code_version"))
_GLOSSARY = ("Long Name", "Element", "Definition/Description", "Units")
_PAGE_WIDTH = 9026
"""In twentieths of a point: A4, less its margins."""
_WORD_2013 = "http://schemas.microsoft.com/office/word/2012/wordml"
_LIST_ITEM = re.compile(r"( *)[-*] +(\(\w{1,4}\) +)?")


def write_form(answers: Mapping[str, str], items: Sequence[Item], author: str, when: datetime, note: str = "") -> bytes:
    """`answers` are by the names in `form.LABELS`. `note` stands above the form."""
    root = etree.Element(f"{W}document", nsmap={"w": W[1:-1], "m": M[1:-1], "mc": MC[1:-1], "w15": _WORD_2013})
    body = add(root, f"{W}body")
    writer = _Writer(Tracker(author, when), Drawer(author, when))
    writer.heading(body, LABELS["form"][0], "Title")
    for labels in _HEAD:
        writer.table(body, [LABELS[each][0] for each in labels], [[(answers.get(each, ""),) * 2 for each in labels]])
    writer.heading(body, LABELS["drafting"][0], "Heading1")
    for item in items:
        if not item.is_term:
            before, after = (label and f"{label}\t{text}" for label, text in _sides(item))
            writer.passage(body, before, after, "Numbered")
    if terms := [_glossary_row(item) for item in items if item.is_term]:
        writer.heading(body, "Glossary", "Heading1")
        writer.table(body, _GLOSSARY, terms)
    if note:
        writer.heading(body, LABELS["end"][-1], "Heading1")
        writer.passage(body, note, note, "Normal")
    add(add(body, f"{W}sectPr"), f"{W}pgSz").attrib.update({f"{W}w": "11906", f"{W}h": "16838"})
    return _packed(root)


def _sides(item: Item) -> list[tuple[str, str]]:
    return [(item.old_label, item.before), (item.new_label, item.after)]


def _glossary_row(item: Item) -> list[tuple[str, str]]:
    old, new = ([label, label and item.symbol, text, label and item.unit] for label, text in _sides(item))
    return list(zip(old, new, strict=True))


def _packed(root: Element) -> bytes:
    packed = io.BytesIO()
    document = etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in PARTS.items():
            archive.writestr(path, content)
        archive.writestr("word/document.xml", document)
    return packed.getvalue()


def _lines(text: str) -> list[str]:
    """A line for each paragraph, item and displayed formula."""
    apart = (f"\n\n{' '.join(each.source.split())}\n\n" if each.display else each.source for each in pieces(text))
    blocks = re.split(r"\n\s*\n|\n(?= *[-*] )", "".join(apart).replace("\t\n\n", "\t \n\n"))
    return [block.strip("\n").replace("\n", " ").rstrip(" ") for block in blocks if block.strip()]


def _paired(before: list[str], after: list[str]) -> Iterator[tuple[str, str]]:
    """Each line with what it becomes. A formula is never paired with prose, nor an item with a paragraph."""
    if before and after:
        # The first lines carry the paragraph's number.
        yield before[0], after[0]
        before, after = before[1:], after[1:]
    for _, i, j, k, m in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        old, new = before[i:j], after[k:m]
        were, are = ([_style(line, "") for line in lines] for lines in (old, new))
        for kind, a, b, c, d in SequenceMatcher(None, were, are, autojunk=False).get_opcodes():
            if kind == "equal":
                yield from zip(old[a:b], new[c:d], strict=True)
            else:
                yield from [*zip_longest(old[a:b], [], fillvalue=""), *zip_longest([], new[c:d], fillvalue="")]


def _style(line: str, usual: str) -> str:
    if item := _LIST_ITEM.match(line):
        return "Subitem" if item[1] else "Item"
    return "Formula" if line.startswith("$$") else usual if "\t" in line or usual != "Numbered" else "Continued"


def _typed(line: str) -> str:
    """The line as it stands in Word, where an item's letter or bullet is followed by a tab."""
    item = _LIST_ITEM.match(line)
    return f"{(item[2] or '•').strip()}\t{line[item.end() :]}" if item else line


class _Writer:
    def __init__(self, tracker: Tracker, drawer: Drawer) -> None:
        self._tracker, self._drawer = tracker, drawer

    def heading(self, parent: Element, text: str, style: str) -> None:
        self._tracker.text(self._paragraph(parent, style, Side.BOTH), text, Side.BOTH)

    def passage(self, parent: Element, before: str, after: str, style: str) -> None:
        for old, new in _paired(_lines(before), _lines(after)):
            paragraph = self._paragraph(parent, _style(new or old, style), side_of(old, new))
            for was, now in runs(words(_typed(old)), words(_typed(new))):
                self._change(paragraph, was, now)

    def table(self, parent: Element, headers: Sequence[str], rows: Sequence[Sequence[tuple[str, str]]]) -> None:
        table = add(parent, f"{W}tbl")
        properties, grid = add(table, f"{W}tblPr"), add(table, f"{W}tblGrid")
        add(properties, f"{W}tblStyle", "Grid")
        add(properties, f"{W}tblW").attrib.update({f"{W}w": str(_PAGE_WIDTH), f"{W}type": "dxa"})
        shares = (3, 2, 6, 2) if headers == _GLOSSARY else (1,) * len(headers)
        head = add(table, f"{W}tr")
        for header, share in zip(headers, shares, strict=True):
            add(grid, f"{W}gridCol").set(f"{W}w", str(_PAGE_WIDTH * share // sum(shares)))
            self._tracker.text(self._paragraph(add(head, f"{W}tc"), "Normal", Side.BOTH), header, Side.BOTH, bold=True)
        for cells in rows:
            row, side = add(table, f"{W}tr"), side_of(*(any(texts) for texts in zip(*cells, strict=True))) or Side.BOTH
            self._tracker.within(add(row, f"{W}trPr"), side)
            for before, after in cells:
                self.passage(cell := add(row, f"{W}tc"), before, after, "Normal")
                if not len(cell):
                    self._paragraph(cell, "Normal", side)
        # Word joins two tables that have no paragraph between them.
        add(parent, f"{W}p")

    def _paragraph(self, parent: Element, style: str, side: Side) -> Element:
        paragraph = add(parent, f"{W}p")
        add(properties := add(paragraph, f"{W}pPr"), f"{W}pStyle", style)
        self._tracker.within(add(properties, f"{W}rPr"), side)
        return paragraph

    def _change(self, paragraph: Element, old: Sequence[str], new: Sequence[str]) -> None:
        one, other = as_maths(old), as_maths(new)
        if one and other:
            self._equation(paragraph, boxes_of(one.text), boxes_of(other.text), other.display)
            return
        for side, text in [(Side.BOTH, new)] if old == new else [(Side.BEFORE, old), (Side.AFTER, new)]:
            for piece in pieces("".join(text)):
                if piece.maths:
                    boxes = boxes_of(piece.text)
                    self._equation(
                        paragraph, boxes * (side != Side.AFTER), boxes * (side != Side.BEFORE), piece.display
                    )
                else:
                    self._tracker.text(paragraph, piece.text.replace(r"\$", "$"), side)

    def _equation(self, paragraph: Element, before: Boxes, after: Boxes, display: bool) -> None:
        """LibreOffice drops whatever is tracked inside an equation, so it is offered a copy with the change drawn."""
        copies: list[tuple[Element, Tracker]] = [(paragraph, self._tracker)]
        if before != after:
            either = add(paragraph, f"{MC}AlternateContent")
            for_word = etree.SubElement(either, f"{MC}Choice", Requires="w15")
            copies = [(for_word, self._tracker), (add(either, f"{MC}Fallback"), self._drawer)]
        for parent, writer in copies:
            writer.equation(add(add(parent, f"{M}oMathPara") if display else parent, f"{M}oMath"), before, after)
