"""MW through one period, as the corners of a line: {minute: MW}, in time order, from its start to its end."""

from fractions import Fraction
from itertools import combinations, pairwise
from typing import cast

from calculations.arithmetic import Gap, worst
from calculations.operators import apply

Profile = dict[Fraction, Fraction]


def during(points: dict[int, Fraction | None], start: int, end: int) -> Profile | Gap:
    """The part of a line from `start` to `end`. It rests on the nearest point on each side, and on all between."""
    before = [minute for minute in points if minute <= start]
    after = [minute for minute in points if minute >= end]
    if not before or not after:
        return Gap.MISSING
    line = {}
    for minute, megawatts in sorted(points.items()):
        if max(before) <= minute <= min(after):
            if megawatts is None:
                return Gap.MISSING
            line[Fraction(minute)] = Fraction(megawatts)
    corners = [Fraction(start), *(minute for minute in line if start < minute < end), Fraction(end)]
    return {minute: _height(line, minute) for minute in corners}


def combined(operator: str, operands: list[Profile | Gap]) -> Profile | Gap:
    """Between corners and crossing points, a sum, multiple, Max or Min of straight lines is straight."""
    if gap := worst(*(operand for operand in operands if isinstance(operand, Gap))):
        return gap
    lines = cast(list[Profile], operands)
    corners: set[Fraction] = set().union(*lines)
    # The axis counts as a line, since |X| bends where X crosses it.
    axis = dict.fromkeys(lines[0], Fraction(0))
    for start, end in pairwise(sorted(corners)):
        for line, other in combinations([*lines, axis], 2):
            lead_at_start = _height(line, start) - _height(other, start)
            lead_at_end = _height(line, end) - _height(other, end)
            if lead_at_start * lead_at_end < 0:
                corners.add(start + (end - start) * lead_at_start / (lead_at_start - lead_at_end))
    heights = {}
    for minute in sorted(corners):
        heights[minute] = apply(operator, [_height(line, minute) for line in lines])
    return worst(*heights.values()) or cast(Profile, heights)


def area(line: Profile) -> Fraction:
    """In MWh."""
    total = Fraction(0)
    for start, end in pairwise(line):
        hours = (end - start) / 60
        total += hours * (line[start] + line[end]) / 2
    return total


def _height(line: Profile, minute: Fraction) -> Fraction:
    start, end = next((start, end) for start, end in pairwise(line) if start <= minute <= end)
    return line[start] + (line[end] - line[start]) * (minute - start) / (end - start)
