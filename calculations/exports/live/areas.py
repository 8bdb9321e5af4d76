"""An integral as a sheet of trapeziums, whose heights are formulas of the profiles' points."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from calculations import operators
from calculations.arithmetic import Gap
from calculations.code.keys import FROM, TO
from calculations.engine import profiles
from calculations.engine.frames import Frame
from calculations.engine.plan import Apply, Area, Expression, Read, walk
from calculations.engine.vector import Vector
from calculations.exports.live import spelling
from calculations.exports.live.desk import Desk, PageRows, Spell
from calculations.exports.live.pages import WorkingPage
from calculations.exports.live.spelling import Fragment


def fragments(desk: Desk, spell: Spell, node: Area, frame: Frame) -> list[Fragment]:
    """For each row of the frame, the sum of its own trapeziums."""
    segments = profiles.segments(desk.calculation, desk.locator, node, frame)
    if not desk.has_room(len(segments.rows)):
        return desk.fixed(node, frame)
    page = desk.pages.page(node, f"{desk.current_variable} integral", "area")
    rows = desk.add_terms(page, frame, segments.rows)
    by_segment = frame.take(segments.rows)

    # A segment's minutes count from the start of its period, and a profile's points from 1970.
    opens, closes = _exact(segments.time.start), _exact(segments.time.end)
    period_starts = desk.locator.span(node.during, by_segment)[0].tolist()
    spans = [(start + first, start + last) for start, first, last in zip(period_starts, opens, closes, strict=True)]

    line = segments.lines[node.term]
    times, heights = [], []
    for side, (name, minutes, values) in enumerate([("start", opens, line.start), ("end", closes, line.end)]):
        column = page.column(("minute", name), f"{name}, in minutes")
        times.append(desk.write(rows, column, list(map(spelling.literal, minutes)), Vector.of(minutes)))
        spelt = _Heights(desk, spell, node, by_segment, rows, spans, side).of(node.term)
        heights.append(desk.write(rows, page.column(("height", name), f"height at its {name}"), spelt, values))

    trapeziums, areas = [], []
    for at, (start, end, first, last) in enumerate(zip(*times, *heights, strict=True)):
        trapeziums.append(
            Fragment(f"({first.text}+{last.text})/2*({end.text}-{start.text})/60", spelling.Tightness.PRODUCT)
        )
        hours = (closes[at] - opens[at]) / 60
        both_heights = operators.apply("+", [line.start[at], line.end[at]])
        areas.append(operators.apply("×", [both_heights, hours / 2]))
    desk.write(rows, WorkingPage.RESULT, trapeziums, Vector.of(areas))

    # The segments are in the order of the frame's rows, so each row's are one block of cells.
    bounds = np.searchsorted(segments.rows, np.arange(frame.size + 1)).tolist()
    blocks = [
        page.tag(WorkingPage.RESULT, rows.numbers[start], rows.numbers[stop - 1]) for start, stop in pairwise(bounds)
    ]
    return [spelling.folded("sum", block) for block in blocks]


def _exact(minutes: Vector) -> list[Fraction]:
    values = (minutes[at] for at in range(len(minutes)))
    return [Fraction(0) if isinstance(value, Gap) else value for value in values]


@dataclass(frozen=True)
class _Heights:
    """The integral's term at one end of each segment."""

    desk: Desk
    spell: Spell
    area: Area
    frame: Frame
    rows: PageRows
    spans: list[tuple[Fraction, Fraction]]
    """Of each segment, in minutes since 1970."""
    side: int
    """0 for the start of each segment, and 1 for its end."""

    def of(self, node: Expression) -> list[Fragment]:
        if isinstance(node, Read) and node in self.area.profiles:
            return [self._on_the_line(node, row) for row in range(self.frame.size)]
        if not isinstance(node, Apply) or not any(part in self.area.profiles for part in walk(node)):
            return self.spell(node, self.frame, self.rows)
        operands = zip(*map(self.of, node.arguments), strict=True)
        return [spelling.applied(node.operator, row) for row in operands]

    def _on_the_line(self, profile: Read, row: int) -> Fragment:
        """A formula of the profile's two points between which this segment lies."""
        starts, ends = profile.source, self.area.profiles[profile]
        middle = float(sum(self.spans[row]) / 2)
        covering = (starts.frame[FROM] <= middle) & (starts.frame[TO] > middle)
        for key, coordinate in profile.lookup.given:
            covering &= starts.frame[key] == self.frame[coordinate][row]
        if not covering.any():
            return spelling.MISSING
        piece = int(np.argmax(covering))
        begun, finished = int(starts.frame[FROM][piece]), int(starts.frame[TO][piece])
        first, last = self.desk.inputs.point(starts, piece, begun), self.desk.inputs.point(ends, piece, finished)
        share = (self.spans[row][self.side] - begun) / (finished - begun)
        if share in (0, 1):
            return last if share else first
        rise = spelling.applied("×", [spelling.applied("-", [last, first]), spelling.literal(share)])
        return spelling.applied("+", [first, rise])
