"""Steps along a series: X(γ-1), X(Θ=1) and X(k=N).

If a unit has periods 1 to 3, X(γ-1) at those periods is its opening value, then X at 1, then X at 2. If it has only 1
and 3, period 3 is refused: to take period 1 as the one before would be a guess.
"""

from dataclasses import dataclass

import numpy as np

from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame, positions
from calculations.engine.locating import Calculator, Locator
from calculations.engine.plan import Lookup, Read, Series, Shifted, Use, walk
from calculations.engine.tables import BLANK, OPEN, RESTART, UNKNOWN
from calculations.engine.vector import Gap, Integers, Mask, Vector
from calculations.faults import Fault, Place, Refusal


@dataclass(frozen=True)
class Ends:
    """For each row of a frame, its series' first and last members. With none, the first is after the last."""

    first: Integers
    last: Integers
    whole: bool
    """Every series is known to have every member between."""


@dataclass(frozen=True)
class Move:
    target: Integers
    """The member that each row reads."""
    inside: Mask
    """Where the series has that member."""
    opening: Mask
    """Where the target is before the first."""


def shifted(calculator: Calculator, locator: Locator, node: Shifted, frame: Frame) -> Vector:
    locator.locate(node.needs, frame)
    move = move_of(locator, node, frame)
    there = frame.only(node.needs).with_keys({node.slot: move.target}).where(move.inside)
    values = calculator.value(node.term, there)
    if there.size < frame.size:
        values = values.look_up(np.where(move.inside, np.cumsum(move.inside) - 1, -1))
    if node.absent and (absent := ~move.inside & ~move.opening).any():
        values = vectors.select(absent, calculator.value(node.absent, frame), values)
    if move.opening.any():
        openings = calculator.value(node.opening, frame.only(node.needs).where(move.opening))
        values = vectors.select(move.opening, openings.take(np.maximum(np.cumsum(move.opening) - 1, 0)), values)
    return values.with_gap(Gap.MISSING, locator.unknown(node.needs, frame))


def move_of(locator: Locator, node: Shifted, frame: Frame) -> Move:
    series, step = node.series, locator.tables.step(node.series.key)
    bounds = ends(locator, series, frame)
    exists = bounds.first <= bounds.last
    if node.origin is not None:
        origin = locator.members(node.origin, frame).astype(np.int64)
        target = origin + node.offset * step
        opening = exists & (target < bounds.first) & (origin >= bounds.first)
    else:
        counted_from = bounds.first - step if locator.tables.is_dated(series.key) else np.zeros(frame.size, np.int64)
        target = bounds.last if node.position == "N" else counted_from + (node.position or 0) * step
        opening = (node.position == 0) & (target < bounds.first)
    inside = (bounds.first <= target) & (target <= bounds.last)
    if not bounds.whole:
        present = _has(locator, series, frame, target)
        if node.origin is not None and series.unbroken:
            holes = inside & ~present & _has(locator, series, frame, origin)
            _refuse_hole(locator, node, frame, target, holes)
        inside &= present
    return Move(target, inside, opening)


def ends(locator: Locator, series: Series, frame: Frame) -> Ends:
    by_table = []
    for lookup in series.lookups:
        locator.locate(lookup.needs, frame)
        table = _rows(locator, lookup, series.key)
        first, last, whole = _ends_by_group(table, lookup, series.key, locator.tables.step(series.key))
        groups = frame.groups_in(table, lookup.given)
        by_table.append(Ends(first[groups], last[groups], whole))
    if len(by_table) == 1:
        return by_table[0]
    first = np.minimum.reduce([part.first for part in by_table])
    last = np.maximum.reduce([part.last for part in by_table])
    # There is no hole if any one table has every member from the very first to the very last.
    whole = any(part.whole and (part.first == first).all() and (part.last == last).all() for part in by_table)
    return Ends(first, last, whole)


def _rows(locator: Locator, lookup: Lookup, key: str) -> Frame:
    table = locator.table(lookup).distinct({key, *(column for column, _ in lookup.given)})
    return table.where(table[key] != BLANK) if locator.tables.may_be_blank(key) else table


def _ends_by_group(table: Frame, lookup: Lookup, key: str, step: int) -> tuple[Integers, Integers, bool]:
    """With a last entry for the rows that have no group."""
    if (question := ("ends", key)) not in table.remembered:
        index = table.index([column for column, _ in lookup.given])
        first, last = index.lowest(table[key]), index.highest(table[key])
        whole = bool(((index.sizes - 1) * step == last.astype(np.int64) - first).all())
        if step > 1 and not _are_in_step(table.members(key), step) and ((table[key] - first[index.group]) % step).any():
            cause = f"A step from one {key} to the next is {step} minutes, but some rows are closer together than that."
            mend = "Give one row for each period, or write φ in the formula if they are pricing periods."
            raise Refusal(Fault(cause, mend))
        table.remembered[question] = np.append(first, OPEN), np.append(last, UNKNOWN), whole
    answer: tuple[Integers, Integers, bool] = table.remembered[question]
    return answer


def _are_in_step(times: Integers, step: int) -> bool:
    """If all the table's times are, so are each series', and its rows need not be looked at."""
    return not ((times - times[:1]) % step).any()


def _has(locator: Locator, series: Series, frame: Frame, members: Integers) -> Mask:
    present = np.zeros(frame.size, bool)
    for lookup in series.lookups:
        there = frame.named(dict(lookup.given)).with_keys({series.key: members})
        rows = there.rows_in(_rows(locator, lookup, series.key), [(key, key) for key in there.keys])
        present |= positions(rows, frame.size) >= 0
    return present


def _refuse_hole(locator: Locator, node: Shifted, frame: Frame, target: Integers, holes: Mask) -> None:
    if not holes.any():
        return
    tables, key, row = locator.tables, node.series.key, int(holes.argmax())
    read = next(part for part in walk(node.term) if isinstance(part, Read | Use))
    symbol = read.source.name if isinstance(read, Read) else read.variable.symbol
    if key in tables.axes and tables.axes[key].restarts and target[row] % RESTART in (0, RESTART - 1):
        cause = f"The {key} numbers start again, so the one before is not known, and a formula needs {symbol} there."
        raise Refusal(Fault(cause, f"Give each {key} as a date and time, or number them without starting again."))
    series: dict[str, int] = {}
    for lookup in node.series.lookups:
        series |= {column: int(frame[at][row]) for column, at in lookup.given}
    absent = tables.describe({**series, key: int(target[row])})
    cause = f"There is no row for {absent}, and this row needs {symbol} from there."
    mend = f"Add the missing rows, or give the rows after the gap a case of their own, with an opening {symbol}."
    here = {**series, key: int(target[row]) - node.offset * tables.step(key)}
    raise Refusal(Fault(cause, mend, _place(locator, here)))


def _place(locator: Locator, members: dict[str, int]) -> Place:
    for column in locator.tables.columns():
        if members.keys() <= column.rows.keys.keys():
            matching = np.logical_and.reduce([column.rows.keys[key] == member for key, member in members.items()])
            if matching.any():
                return column.rows.place(int(matching.argmax()))
    return Place()
