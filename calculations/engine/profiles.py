"""The exact area under a profile.

The period is cut at every point of every profile, so that each is straight in each segment. A segment is cut again
wherever the two sides of a Max or a Min cross. The whole formula is then straight, and its area is a trapezium's.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from calculations.code.keys import FROM, TO
from calculations.engine import exact, index
from calculations.engine.frames import Frame
from calculations.engine.locating import Calculator, Locator
from calculations.engine.plan import Apply, Area, Expression, Lookup, walk
from calculations.engine.sources import Source
from calculations.engine.vector import Gap, Integers, Vector

MINUTES_IN_AN_HOUR = 60


@dataclass(frozen=True)
class Line:
    """The values at the start and at the end of each segment."""

    start: Vector
    end: Vector

    def take(self, rows: Integers) -> "Line":
        return Line(self.start.take(rows), self.end.take(rows))

    def part_way(self, share: Vector) -> Vector:
        return exact.binary("+", self.start, exact.binary("×", exact.binary("-", self.end, self.start), share))


@dataclass(frozen=True)
class Segments:
    rows: Integers
    """The row of the frame that each belongs to, ascending."""
    time: Line
    """In minutes from the start of the period."""
    lines: dict[Expression, Line]


def area(calculator: Calculator, locator: Locator, node: Area, frame: Frame) -> Vector:
    pieces = segments(calculator, locator, node, frame)
    height = pieces.lines[node.term]
    width = exact.binary("-", pieces.time.end, pieces.time.start)
    doubled = exact.binary("×", exact.binary("+", height.start, height.end), width)
    # Half the segments of a Max with 0 add nothing, and adding fractions is dear.
    adding = np.flatnonzero((exact.signs(doubled) != 0) | ~doubled.is_number)
    total = exact.by_group("sum", doubled.take(adding), pieces.rows[adding], frame.size)
    return exact.binary("/", total, Vector.filled(Fraction(2 * MINUTES_IN_AN_HOUR), frame.size))


def segments(calculator: Calculator, locator: Locator, node: Area, frame: Frame) -> Segments:
    """With a line for the whole term."""
    start, end = (minutes.astype(np.int64) for minutes in locator.span(node.during, frame))
    width = int((end - start).max(initial=0)) + 1
    every_row = np.arange(frame.size) * width
    cuts, covering = [every_row, every_row + (end - start)], {}
    for read in node.profiles:
        ours, theirs = locator.pairs(Lookup(read.source.frame, read.lookup.given, node.during), frame)
        covering[read] = ours, theirs
        for edge in (FROM, TO):
            cuts.append(ours * width + np.clip(read.source.frame[edge][theirs], start[ours], end[ours]) - start[ours])
    places = index.distinct(np.concatenate(cuts))
    within_a_row = places[:-1] // width == places[1:] // width
    opens, closes = places[:-1][within_a_row], places[1:][within_a_row]
    rows = opens // width
    lines: dict[Expression, Line] = {}
    for read, (ours, theirs) in covering.items():
        begins = ours * width + np.maximum(read.source.frame[FROM][theirs] - start[ours], 0)
        piece = _piece_at(opens, begins, theirs, ours, rows)
        moments = start[rows] + opens % width, start[rows] + closes % width
        lines[read] = _along(read.source, node.profiles[read], piece, *moments)
    pieces = Segments(rows, Line(Vector(opens % width), Vector(closes % width)), lines)
    return _with_line(calculator, node, node.term, frame, pieces)


def _piece_at(opens: Integers, begins: Integers, pieces: Integers, owners: Integers, rows: Integers) -> Integers:
    """For each segment, the last piece of its row to have begun by then, or -1."""
    if not len(begins):
        return np.full(len(opens), -1)
    order = np.argsort(begins, kind="stable")
    latest = np.searchsorted(begins[order], opens, side="right") - 1
    return np.where((latest >= 0) & (owners[order[latest]] == rows), pieces[order[latest]], -1)


def _along(starts: Source, ends: Source, piece: Integers, opens: Integers, closes: Integers) -> Line:
    if not starts.frame.size:
        return Line(*[Vector.filled(Gap.MISSING, len(piece))] * 2)
    begun, finished = starts.frame[FROM][piece], starts.frame[TO][piece]
    piece = np.where(closes <= finished, piece, -1)
    whole = Line(starts.values.look_up(piece), ends.values.look_up(piece))
    length = finished.astype(np.int64) - begun
    return Line(*(whole.part_way(exact.ratio(moment - begun, length)) for moment in (opens, closes)))


def _with_line(calculator: Calculator, area: Area, node: Expression, frame: Frame, pieces: Segments) -> Segments:
    if node in pieces.lines:
        return pieces
    if not isinstance(node, Apply) or not any(part in area.profiles for part in walk(node)):
        level = calculator.value(node, frame).exactly(pieces.rows)
        return Segments(pieces.rows, pieces.time, {**pieces.lines, node: Line(level, level)})
    for operand in node.arguments:
        pieces = _with_line(calculator, area, operand, frame, pieces)
    if node.operator == "abs":
        pieces = _cut_at_zero(pieces, pieces.lines[node.arguments[0]])
    elif node.operator in ("Max", "Min"):
        for position, one in enumerate(node.arguments):
            for other in node.arguments[:position]:
                pieces = _cut_at_zero(pieces, _applied("-", [pieces.lines[one], pieces.lines[other]]))
    line = _applied(node.operator, [pieces.lines[operand] for operand in node.arguments])
    again = [part for part in node.arguments if sum(other is part for other in walk(area.term)) > 1]
    kept = {part: known for part, known in pieces.lines.items() if part in again or part not in node.arguments}
    return Segments(pieces.rows, pieces.time, {**kept, node: line})


def _applied(operator: str, lines: list[Line]) -> Line:
    starts, ends = [line.start for line in lines], [line.end for line in lines]
    return Line(_exactly(operator, starts), _exactly(operator, ends))


def _exactly(operator: str, operands: list[Vector]) -> Vector:
    """Never as estimates: at a crossing point two lines are equal, which a bound always leaves in doubt."""
    if operator in ("Max", "Min"):
        return exact.extreme(operator, operands)
    if operator in ("negative", "abs"):
        return exact.unary("-" if operator == "negative" else operator, *operands)
    return exact.binary(operator, *operands)


def _cut_at_zero(pieces: Segments, line: Line) -> Segments:
    signs = exact.signs(line.start) * exact.signs(line.end)
    crosses = np.asarray(signs < 0, bool) & line.start.is_number & line.end.is_number
    if not crosses.any():
        return pieces
    crossing = np.flatnonzero(crosses)
    there = line.take(crossing)
    share = exact.binary("/", there.start, exact.binary("-", there.start, there.end))
    parents = np.repeat(np.arange(len(crosses)), 1 + crosses)
    earlier_halves = crossing + np.arange(len(crossing))
    starts, ends = parents.copy(), parents.copy()
    ends[earlier_halves] = starts[earlier_halves + 1] = len(crosses) + np.arange(len(crossing))

    def cut(whole: Line) -> Line:
        middle = whole.take(crossing).part_way(share)
        return Line(
            exact.concatenate([whole.start, middle]).take(starts), exact.concatenate([whole.end, middle]).take(ends)
        )

    return Segments(pieces.rows[parents], cut(pieces.time), {part: cut(known) for part, known in pieces.lines.items()})
