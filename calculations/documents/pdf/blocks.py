"""Lines to paragraphs and rows. A formula that is not all on one line is held in its place, unread."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter

from calculations.documents.lines import is_broken_off, numbered
from calculations.documents.model import Row, table_row, unread
from calculations.documents.pdf.lines import Glyph, PrintedLine, Stroke, lines_of
from calculations.documents.spans import Span, to_drafting

_PROSE = re.compile(r"\b(?!max|min|count|otherwise|and\b)[a-z]{3,}\b")
_TALL_SIGNS = re.compile("[∑∏√∫⎧⎨⎩{]")
_NEW_ITEM = re.compile(r"(?:\(\w{1,4}\)|[-•·▪]|\d+\.)(?: |$)|where:|else$")
_BROKEN_WORD = re.compile(r"\w-\n|\b[A-Z]\.\n\d")
_LABEL = re.compile(r"(?:\(\w{1,4}\)|[-•·▪]|\d+[.)]?)+")


@dataclass(frozen=True)
class Region:
    """A table's cell, or a band of the page between two tables."""

    glyphs: list[Glyph]
    strokes: list[Stroke]
    pictures: list[float]
    """How far down the page each one ends."""


def rows_in(region: Region) -> list[Row]:
    lines = lines_of(region.glyphs)
    margin = max((line.right for line in lines), default=0)
    placed: list[tuple[float, list[Row]]] = [(bottom, [(f"${unread('a picture')}$",)]) for bottom in region.pictures]
    for stack, is_formula in _stacks(lines, region.strokes):
        if is_formula:
            printed = " / ".join(line.text for line in stack)
            placeholder = unread(f"a formula on several levels, printed as {printed}")
            placed.append((stack[0].baseline, [(f"$${placeholder}$$",)]))
        else:
            for paragraph in _paragraphs(stack, margin):
                placed.append((paragraph[0].baseline, _row(paragraph, region.strokes)))
    rows = []
    for _, block in sorted(placed, key=itemgetter(0)):
        rows += block
    return rows


def _stacks(lines: list[PrintedLine], strokes: list[Stroke]) -> Iterator[tuple[list[PrintedLine], bool]]:
    """Runs of lines, and whether each run is one formula with a fraction, a sum or cases."""
    start = index = 0
    while index < len(lines):
        first = last = index
        if "=" in lines[index].text and not _PROSE.search(lines[index].text):
            while first > start and _overlap(lines[first - 1], lines[first]):
                first -= 1
            while last + 1 < len(lines) and _overlap(lines[last], lines[last + 1]):
                last += 1
            if last > first or _TALL_SIGNS.search(lines[index].text) or _is_overlined(lines[index], strokes):
                yield lines[start:first], False
                yield lines[first : last + 1], True
                start = last + 1
        index = last + 1
    yield lines[start:], False


def _overlap(upper: PrintedLine, lower: PrintedLine) -> bool:
    """Closer than two lines of text are ever set."""
    size = max(upper.size, lower.size)
    apart = 1.5 if min(upper.size, lower.size) < size * 0.85 else 1.08
    return lower.baseline - upper.baseline < size * apart and not _PROSE.search(f"{upper.text} {lower.text}")


def _is_overlined(line: PrintedLine, strokes: list[Stroke]) -> bool:
    """A root's sign is often drawn, not printed, so only its bar gives it away."""
    return any(
        0.6 < (line.baseline - stroke.height) / line.size < 1.1 and line.left < stroke.left < line.right
        for stroke in strokes
    )


def _paragraphs(lines: list[PrintedLine], margin: float) -> Iterator[list[PrintedLine]]:
    paragraph: list[PrintedLine] = []
    for line in lines:
        if paragraph and not _wraps(paragraph[-1], line, margin):
            yield paragraph
            paragraph = []
        paragraph.append(line)
    yield from [paragraph] if paragraph else []


def _wraps(upper: PrintedLine, lower: PrintedLine, margin: float) -> bool:
    """Whether the upper line ended only because the next word would not fit."""
    above, below = upper.text, lower.text
    if (
        lower.baseline - upper.baseline > upper.size * 1.65
        or abs(upper.size - lower.size) > 1
        or _NEW_ITEM.match(below)
    ):
        return False
    if len(_cells(upper, [])) > 1 or len(_cells(lower, [])) > 1 or ("=" in below and not _PROSE.search(below)):
        return False
    if numbered(below) or above.endswith(":"):
        return is_broken_off(above, below)
    next_word = len(below.split()[0]) + 1
    return margin - upper.right < next_word * upper.size * 0.6


def _cells(line: PrintedLine, strokes: list[Stroke]) -> list[list[Span]]:
    """The tab after a paragraph's number or an item's letter divides no cells."""
    first, *rest = line.cells(strokes)
    label = "".join(span.text for span in first)
    start = numbered(label)
    is_only_a_number = start is not None and not start[2]
    if rest and (_LABEL.fullmatch(label) or is_only_a_number):
        return [[*first, Span(" "), *rest[0]], *rest[1:]]
    return [first, *rest]


def _row(paragraph: list[PrintedLine], strokes: list[Stroke]) -> list[Row]:
    cells, *wrapped = (_cells(line, strokes) for line in paragraph)
    for (spans,) in wrapped:
        last = cells[0][-1]
        space = "" if _BROKEN_WORD.search(f"{last.text[-3:]}\n{spans[0].text[:1]}") else " "
        cells[0] += [Span(space, last.side | spans[0].side), *spans]
    return table_row([to_drafting(cell)] for cell in cells)
