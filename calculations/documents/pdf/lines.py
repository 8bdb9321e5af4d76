"""The characters on part of a page, gathered into lines, with the subscripts and the strokes that mark changes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from statistics import median

from calculations.documents.marks import Side
from calculations.documents.spans import Kind, Span, by_hand, escaped

_SCRIPT_SIZE = 0.88
_WORD_GAP = 0.15
_COLUMN_GAP = 1.5
"""These are shares of the size of the type."""


@dataclass(frozen=True, slots=True)
class Glyph:
    text: str
    left: float
    right: float
    baseline: float
    """From the top of the page."""
    size: float
    in_link: bool = False


@dataclass(frozen=True, slots=True)
class Stroke:
    left: float
    right: float
    height: float


@dataclass
class PrintedLine:
    baseline: float
    size: float
    glyphs: list[Glyph] = field(default_factory=list)

    @property
    def left(self) -> float:
        return self.glyphs[0].left

    @property
    def right(self) -> float:
        return self.glyphs[-1].right

    @property
    def text(self) -> str:
        return " ".join("".join(span.text for span in cell) for cell in self.cells([]))

    def cells(self, strokes: list[Stroke]) -> list[list[Span]]:
        """A wide gap divides two cells of a table that has no rules."""
        near = [stroke for stroke in strokes if -self.size < stroke.height - self.baseline < self.size / 2]
        cells: list[list[Span]] = [[]]
        for previous, glyph in pairwise([self.glyphs[0], *self.glyphs]):
            side, kind = self._side(glyph, near), self._kind(glyph)
            gap = (glyph.left - previous.right) / self.size
            if gap > _COLUMN_GAP:
                cells.append([])
            elif gap > _WORD_GAP and cells[-1]:
                space = Glyph(" ", previous.right, glyph.left, self.baseline, self.size, glyph.in_link)
                cells[-1].append(Span(" ", self._side(space, near), kind if kind == cells[-1][-1].kind else "text"))
            cells[-1].append(Span(glyph.text, side, kind))
        return [list(_merged(cell)) for cell in cells]

    def _kind(self, glyph: Glyph) -> Kind:
        drop = (glyph.baseline - self.baseline) / self.size
        if glyph.size > self.size * _SCRIPT_SIZE or abs(drop) < 0.05:
            return "text"
        return "below" if drop > 0 else "above"

    def _side(self, glyph: Glyph, strokes: list[Stroke]) -> Side:
        middle = (glyph.left + glyph.right) / 2
        # A stroke must not outrun its line, or it is a rule of the page.
        over = [
            stroke
            for stroke in strokes
            if self.left - 4 <= stroke.left <= middle <= stroke.right <= self.right + self.size
        ]
        drops = [(stroke.height - self.baseline) / self.size for stroke in over]
        through_glyph = any(0.15 < (glyph.baseline - stroke.height) / glyph.size < 0.55 for stroke in over)
        struck = through_glyph or any(-0.5 < drop < -0.15 for drop in drops)
        underlined = not glyph.in_link and any(-0.03 <= drop < 0.35 for drop in drops)
        return by_hand(struck, underlined)


def _merged(spans: list[Span]) -> Iterator[Span]:
    for (side, kind), group in groupby(spans, lambda span: (span.side, span.kind)):
        yield Span(escaped("".join(span.text for span in group)), side, kind)


def lines_of(glyphs: list[Glyph]) -> list[PrintedLine]:
    """The largest type founds the lines, and smaller type joins the one that it hangs from."""
    by_baseline: dict[int, list[Glyph]] = {}
    for glyph in glyphs:
        by_baseline.setdefault(round(glyph.baseline * 2), []).append(glyph)
    lines: list[PrintedLine] = []
    for level in sorted(by_baseline.values(), key=lambda level: (-_size(level), -len(level))):
        baseline, size = level[0].baseline, _size(level)
        nearest = min(lines, key=lambda line: abs(line.baseline - baseline), default=None)
        reach = 0 if nearest is None else nearest.size * (0.55 if size < nearest.size * _SCRIPT_SIZE else 0.3)
        if nearest is None or abs(nearest.baseline - baseline) > reach:
            lines.append(nearest := PrintedLine(baseline, size))
        nearest.glyphs += level
    for line in lines:
        line.glyphs.sort(key=lambda glyph: glyph.left)
    return sorted(lines, key=lambda line: line.baseline)


def _size(level: list[Glyph]) -> float:
    """Brackets are stretched to fit what they hold, so alone they found no line."""
    sizes = [glyph.size for glyph in level if glyph.text not in "()[]{}|"]
    return (round(median(sizes), 1) if sizes else 0) or 1.0
