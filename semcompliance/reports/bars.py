"""The position report's chart: a bar for each part of the Code, divided by what the evidence shows."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from calculations.code.entries import Entry, Paragraph
from calculations.code.text import glossary_of
from calculations.drafting import numbers
from calculations.faults import listed
from semcompliance.codebook.comparison import in_order
from semcompliance.oracles.coverage import Covered, State

WIDTH, LEFT, RIGHT = 680, 120, 640
ROW, TOP = 26, 30
NARROWEST = 3
"""So that one failing calculation among thousands can still be seen."""
_DIGIT = 8


@dataclass(frozen=True)
class Shade:
    label: str
    fill: str
    ink: str


CONFORMS = Shade("System conforms", "#17603a", "#fff")
DIVERGES = Shade("Does not conform", "#d1382c", "#fff")
UNPROVED = Shade("Evidence is not enough", "#f2c14e", "#17262b")
UNTESTED = Shade("No tests", "#dde3e5", "#17262b")
SHADES = (CONFORMS, UNPROVED, DIVERGES, UNTESTED)
"""Green is kept apart from red, which some readers cannot tell it from."""
_SHADE_OF = {State.CONFORMS: CONFORMS, State.DIVERGES: DIVERGES, State.UNTESTED: UNTESTED}


@dataclass(frozen=True)
class Segment:
    shade: Shade
    count: int
    x: float
    width: float

    @property
    def middle(self) -> float:
        return self.x + self.width / 2

    @property
    def has_room_for_count(self) -> bool:
        return self.width > _DIGIT * (len(str(self.count)) + 1)


@dataclass(frozen=True)
class Bar:
    label: str
    y: int
    total: int
    segments: list[Segment]

    @property
    def in_words(self) -> str:
        return f"{self.label}: {listed(f'{part.count} {part.shade.label.lower()}' for part in self.segments)}."


def chart(covered: Iterable[Covered]) -> dict[str, object] | None:
    tallies: dict[str, Counter[Shade]] = defaultdict(Counter)
    for calculation in sorted(covered, key=lambda calculation: in_order(calculation.entry)):
        tallies[part_of(calculation.entry)][_SHADE_OF.get(calculation.state, UNPROVED)] += 1
    if not tallies:
        return None
    rows = [("Altogether", sum(tallies.values(), Counter())), *tallies.items()]
    bars = [Bar(label, TOP + ROW * row, tally.total(), _segments(tally)) for row, (label, tally) in enumerate(rows)]
    legend = list(zip(SHADES, (LEFT, LEFT + 130, LEFT + 295, LEFT + 425), strict=True))
    return {"bars": bars, "legend": legend, "width": WIDTH, "height": TOP + ROW * len(bars)}


def part_of(entry: Entry) -> str:
    if not isinstance(entry, Paragraph):
        return glossary_of(getattr(entry, "part", "B"))
    number = numbers.parse(entry.number)
    if number and number.document != numbers.Number():
        return str(replace(number.document, appendix="") if number.procedure else number.document)
    return f"Chapter {entry.number.partition('.')[0]}"


def _segments(tally: Counter[Shade]) -> list[Segment]:
    shown = [shade for shade in SHADES if tally[shade]]
    room = RIGHT - LEFT - NARROWEST * len(shown)
    segments, x = [], float(LEFT)
    for shade in shown:
        width = NARROWEST + room * tally[shade] / tally.total()
        segments.append(Segment(shade, tally[shade], round(x, 1), round(width, 1)))
        x += width
    return segments
