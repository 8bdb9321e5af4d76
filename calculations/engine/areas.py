"""The area under a profile in floats, with a bound on its error. `profiles` works out exactly any row that needs it.

A crossing point that floats put slightly out of place moves the area only slightly. So the bound need not follow each
operation: it is a small multiple of the largest that any part of the formula could be.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from calculations.code.keys import FROM, TO
from calculations.engine import profiles
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.estimate import ROUNDING, Estimate, Floats, estimated, strictly
from calculations.engine.frames import Frame, runs
from calculations.engine.locating import Calculator, Locator
from calculations.engine.plan import Apply, Area, Expression, Read, walk
from calculations.engine.vector import Integers, Mask, Vector

_MINUTES_AT_ONCE = 2**17
"""So many minutes' segments fit in the processor's cache, which halves the time."""
_OPERATORS: dict[str, Any] = {
    "+": np.add,
    "-": np.subtract,
    "×": np.multiply,
    "/": np.multiply,  # A divisor is held as its reciprocal.
    "negative": np.negative,
    "abs": np.abs,
    "Max": lambda *sides: reduce(np.maximum, sides),
    "Min": lambda *sides: reduce(np.minimum, sides),
}


def area(calculator: Calculator, locator: Locator, node: Area, frame: Frame) -> Vector:
    def exactly(rows: Integers) -> Vector:
        return profiles.area(calculator, locator, node, frame.take(rows))

    if frame.size >= vectors.LEAST_ESTIMATED:
        levels = _levels(calculator, node, frame)
        try:
            with strictly():
                if not any(level.inexact for level in levels.values()):
                    return _estimate(locator, node, frame, levels, exactly)
        except ArithmeticError:
            pass
    return profiles.area(calculator, locator, node, frame)


class _Pieces:
    """Of one profile, in order of series and time. Each row of the frame has those from `first` up to `stop`."""

    def __init__(self, locator: Locator, node: Area, read: Read, frame: Frame, span: tuple[Integers, Integers]) -> None:
        table, starts, ends = read.source.frame, read.source.values, node.profiles[read].values
        self.begins, finishes = table[FROM], table[TO]
        self.values, end_values = estimated(starts).near, estimated(ends).near
        self.slopes = (end_values - self.values) / np.subtract(finishes, self.begins, dtype=np.int64)
        self.largest = max(np.abs(self.values).max(), np.abs(end_values).max())
        locator.locate(read.needs, frame)
        theirs = table.index(read.source.keys).group * np.int64(2**33)
        ours = frame.groups_in(table, read.lookup.given) * np.int64(2**33)
        opens, closes = theirs + self.begins, theirs + finishes
        self.first = np.searchsorted(opens, ours + span[0], side="right") - 1
        self.stop = _stops(opens, self.first, ours + span[0], ours + span[1])
        self.is_whole = (self.first >= 0) & (closes.take(self.stop - 1) >= ours + span[1])
        self.is_whole &= _none_among(opens[1:] != closes[:-1], self.first, self.stop - 1)
        if not (is_filled := starts.is_number & ends.is_number).all():
            self.is_whole &= _none_among(~is_filled, self.first, self.stop)


class _Line(NamedTuple):
    start: Floats
    end: Floats


@dataclass
class _Segments:
    rows: Integers
    minutes: Floats
    lines: dict[Expression, _Line]


def _estimate(
    locator: Locator,
    node: Area,
    frame: Frame,
    levels: Mapping[Expression, Vector],
    exactly: Callable[[Integers], Vector],
) -> Vector:
    if not all(read.source.frame.size for read in node.profiles):
        return exactly(np.arange(frame.size))
    start, end = (minutes.astype(np.int64) for minutes in locator.span(node.during, frame))
    pieces = {read: _Pieces(locator, node, read, frame, (start, end)) for read in node.profiles}
    estimates = {part: estimated(level) for part, level in levels.items()}
    is_whole = np.logical_and.reduce(
        [*(its.is_whole for its in pieces.values()), *(level.is_number for level in levels.values())]
    )
    near, whole_rows, lengths = np.zeros(frame.size), np.flatnonzero(is_whole), end - start
    at_once = max(_MINUTES_AT_ONCE // int(lengths.max()), 1)
    for rows in np.split(whole_rows, range(at_once, len(whole_rows), at_once)) if len(whole_rows) else ():
        segments = _segments(pieces, rows, start[rows], lengths[rows])
        for part, level in estimates.items():
            heights = level.near[rows].take(segments.rows)
            segments.lines[part] = _Line(heights, heights)
        doubled = _doubled_heights(node.term, segments)
        near[rows] = np.bincount(segments.rows, doubled * segments.minutes, len(rows)) / (
            2 * profiles.MINUTES_IN_AN_HOUR
        )
    areas = Estimate(near, _slack(node, pieces, estimates, lengths), None, exactly, list(levels.values()))
    if is_whole.all():
        return areas
    # Only the exact way tells a missing value from an undefined one.
    return vectors.select(is_whole, areas, exactly(np.flatnonzero(~is_whole)).take(np.cumsum(~is_whole) - 1))


def _levels(calculator: Calculator, node: Area, frame: Frame) -> dict[Expression, Vector]:
    """The parts of the term that do not vary within the period."""

    def varies(part: Expression) -> bool:
        return any(below in node.profiles for below in walk(part))

    levels = {} if varies(node.term) else {node.term: calculator.value(node.term, frame)}
    for operation in filter(varies, walk(node.term)):
        for operand in (operand for operand in operation.operands if not varies(operand)):
            level = calculator.value(operand, frame)
            divides = isinstance(operation, Apply) and operation.operator == "/"
            levels[operand] = vectors.binary("/", Vector.filled(Fraction(1), frame.size), level) if divides else level
    return levels


def _stops(opens: Integers, firsts: Integers, starts: Integers, ends: Integers) -> Integers:
    """How many pieces open before each row's end. Most rows end where the next starts, which saves a search."""
    stops = np.roll(firsts + (opens.take(firsts) != starts), -1)
    apart = np.flatnonzero(ends != np.roll(starts, -1))
    stops[apart] = np.searchsorted(opens, ends[apart], side="left")
    return stops


def _none_among(is_marked: Mask, firsts: Integers, stops: Integers) -> Mask:
    """For each run of pieces, whether it has none of those that are marked."""
    marked_before = np.append(0, np.cumsum(is_marked, dtype=np.int32))
    is_clear: Mask = marked_before.take(firsts, mode="clip") >= marked_before.take(stops, mode="clip")
    return is_clear


def _segments(pieces: Mapping[Read, _Pieces], rows: Integers, starts: Integers, lengths: Integers) -> _Segments:
    """The rows' periods are set end to end, and cut wherever a piece of any profile begins."""
    places = np.cumsum(lengths) - lengths
    total = int(lengths.sum())
    is_cut = np.zeros(total, bool)
    is_cut[places] = True
    covering = {}
    for read, its in pieces.items():
        owners, numbers = runs(its.first[rows], its.stop[rows] - its.first[rows])
        begins = its.begins.take(numbers) + (places - starts).take(owners)
        is_its_cut = np.zeros(total, bool)
        is_its_cut[np.maximum(begins, places.take(owners))] = True
        is_cut |= is_its_cut
        covering[read] = numbers, begins, is_its_cut
    opens = np.flatnonzero(is_cut)
    minutes = np.diff(opens, append=total).astype(np.float64)
    lines: dict[Expression, _Line] = {}
    for read, (numbers, begins, is_its_cut) in covering.items():
        turn = np.cumsum(is_its_cut.take(opens)) - 1
        piece = numbers.take(turn)
        slopes = pieces[read].slopes.take(piece)
        at_start = pieces[read].values.take(piece) + slopes * (opens - begins.take(turn))
        lines[read] = _Line(at_start, at_start + slopes * minutes)
    counts = np.diff(np.searchsorted(opens, places), append=len(opens))
    return _Segments(np.repeat(np.arange(len(rows)), counts), minutes, lines)


def _doubled_heights(term: Expression, segments: _Segments) -> Floats:
    """Twice the mean of the term in each segment. The last Max or Min needs no cut, as a triangle's area is known."""
    if not (isinstance(term, Apply) and term.operator in ("Max", "Min") and len(term.arguments) == 2):
        _draw(term, segments)
        return segments.lines[term].start + segments.lines[term].end
    for operand in term.arguments:
        _draw(operand, segments)
    one, other = (segments.lines[operand] for operand in term.arguments)
    opens, closes = one.start - other.start, one.end - other.end
    above, spread = np.maximum(opens, 0) + np.maximum(closes, 0), np.abs(opens) + np.abs(closes)
    excess: Floats = above * (above / np.where(spread, spread, 1))
    return other.start + other.end + excess if term.operator == "Max" else one.start + one.end - excess


def _draw(node: Expression, segments: _Segments) -> None:
    """Gives the node a line, cutting the segments wherever it bends."""
    if node in segments.lines:
        return
    assert isinstance(node, Apply)
    for operand in node.arguments:
        _draw(operand, segments)
    if node.operator == "abs":
        _cut_at_zero(segments, segments.lines[node.arguments[0]])
    for position, one in enumerate(node.arguments if node.operator in ("Max", "Min") else ()):
        for other in node.arguments[:position]:
            _cut_at_zero(segments, _Line(*map(np.subtract, segments.lines[one], segments.lines[other])))
    lines = [segments.lines[operand] for operand in node.arguments]
    segments.lines[node] = _Line(*(_OPERATORS[node.operator](*sides) for sides in zip(*lines, strict=True)))


def _cut_at_zero(segments: _Segments, line: _Line) -> None:
    """A segment keeps its earlier half, and the later half is added at the end."""
    crossing = np.flatnonzero(np.sign(line.start) * np.sign(line.end) < 0)
    share = line.start[crossing] / (line.start[crossing] - line.end[crossing])
    for node, (start, end) in segments.lines.items():
        middle = start[crossing] + (end[crossing] - start[crossing]) * share
        ends = np.append(end, end[crossing])
        ends[crossing] = middle
        segments.lines[node] = _Line(np.append(start, middle), ends)
    earlier = segments.minutes[crossing] * share
    segments.minutes = np.append(segments.minutes, segments.minutes[crossing] - earlier)
    segments.minutes[crossing] = earlier
    segments.rows = np.append(segments.rows, segments.rows[crossing])


def _slack(
    node: Area, pieces: Mapping[Read, _Pieces], levels: Mapping[Expression, Estimate], minutes: Integers
) -> Floats:
    sizes: dict[Expression, Any] = {read: its.largest for read, its in pieces.items()}
    size = _size(node.term, sizes | {part: np.abs(level.near) for part, level in levels.items()})
    widest = _size(node.term, sizes | {part: np.abs(level.near) + level.slack for part, level in levels.items()})
    # Each node is rounded a few times when it is drawn and at each cut, and each segment once when it is added.
    nodes = sum(1 for _ in walk(node.term))
    roundings = 8 * nodes**3 + minutes * nodes**2
    slack: Floats = (widest - size + widest * roundings * ROUNDING) * minutes / profiles.MINUTES_IN_AN_HOUR
    return slack


def _size(node: Expression, sizes: Mapping[Expression, Any]) -> Any:
    """No part of the formula, scaled as it is in the whole, is further from zero than this."""
    if node in sizes:
        return sizes[node]
    assert isinstance(node, Apply)
    operands = [_size(operand, sizes) for operand in node.arguments]
    return reduce(np.multiply if node.operator in ("×", "/") else np.add, operands)
