"""Steps along a subscript: (γ-1), (Θ=N), and the last period of a Billing Period."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from calculations.code.keys import CONTAINED_IN, PRICING_PERIOD, TIME_KEYS, key_of
from calculations.drafting.tree import LastIn, Position, Subscript, Symbol
from calculations.engine import times, vector_arithmetic
from calculations.engine.frames import ERA, Frame, positions, reach
from calculations.engine.sources import Source
from calculations.engine.space import Space
from calculations.engine.tables import UNKNOWN
from calculations.engine.vector import Gap, Integers, Mask, Vector
from calculations.faults import Fault, Place, Refusal


@dataclass(frozen=True)
class Move:
    target: Frame
    """An input's own rows, or the domain of a calculated variable."""
    rows: Integers
    """In `target`, or -1."""
    before_first: Mask


def move(space: Space, symbol: Symbol, frame: Frame) -> Move:
    source = None if space.plan.calculates(symbol.name) else space.narrowed(symbol.name)
    target = source.frame if source else space.domain(symbol.name)
    moving = [each for each in symbol.moved if key_of(each.letter) in target.keys]
    series = series_keys(target, [key_of(each.letter) for each in moving])
    # A key that no table has is a single value, with nothing before or after it.
    alone = [each.offset for each in symbol.moved if each.offset and key_of(each.letter) not in frame.reach]
    if alone or not frame.reach.issuperset(series):
        return Move(target, np.full(frame.size, -1), np.full(frame.size, bool(alone) and min(alone) < 0))
    which = frame.groups_in(target, series)
    wanted = {key: frame[key] for key in series}
    before_first = np.zeros(frame.size, bool)
    for each in moving:
        key = key_of(each.letter)
        wanted[key] = _moved(space, each, frame, target, series, which)
        first = _end(target, series, key, which, last=False)
        before_first |= (which >= 0) & (wanted[key] < first)
        if each.offset and before_first.any():
            _refuse_part_steps(space, each, (frame[key] - first)[before_first & (frame[key] != UNKNOWN)])
    _refuse_repeats(target, list(wanted), symbol)
    rows = positions(Frame(space.tables, wanted, frame.size).rows_in(target, wanted), target.size)
    stepped = [key_of(each.letter) for each in moving if each.offset]
    if stepped and (lost := (rows < 0) & ~before_first).any():
        _refuse_gap(space, symbol, frame, target, wanted, series, stepped[0], lost, source)
    return Move(target, rows, before_first & bool(stepped))


def series_keys(frame: Frame, moving: list[str]) -> frozenset[str]:
    """The keys that stay the same while these move."""
    return frozenset(frame.keys).difference(moving, *(CONTAINED_IN.get(key, ()) for key in moving))


def opening(space: Space, symbol: Symbol, frame: Frame) -> Vector:
    """The value before the first."""
    if any(key_of(each.letter) in space.plan.solved_keys for each in symbol.moved):
        return Vector.filled(Gap.UNDEFINED, frame.size)
    source = opening_source(space, symbol)
    return source.at(frame) if source else Vector.filled(Fraction(0), frame.size)


def opening_source(space: Space, symbol: Symbol) -> Source | None:
    if symbol.name not in space.tables.openings:
        return None
    if symbol.name not in space.openings:
        source = space.catalogue.source(space.tables.openings[symbol.name])
        series = series_keys(source.frame, [key_of(each.letter) for each in symbol.moved])
        space.openings[symbol.name] = source.by(series, "there is only one value before the first period")
    return space.openings[symbol.name]


def position(space: Space, node: Position, frame: Frame) -> Vector:
    key = key_of(node.letter)
    if space.tables.is_dated(key):
        raise Refusal(
            Fault(f"A formula uses {node.letter} as a number, but the {key} column holds dates.", "Number it from 1.")
        )
    table = next((each.frame for each in space.sources.values() if key in each.frame.keys), None)
    if table is None or not (node.last or key in frame.reach):
        return Vector.filled(Fraction(1), frame.size)
    if not node.last:
        return Vector(frame[key].astype(np.int64)).with_gap(Gap.MISSING, frame[key] == UNKNOWN)
    series = series_keys(table, [key]) & frame.reach
    which = frame.groups_in(table, series)
    return Vector(_end(table, series, key, which, last=True)).with_gap(Gap.MISSING, which < 0)


def last_in(space: Space, node: LastIn, frame: Frame) -> Vector:
    """By the tester's own column for the container, where it has a next row to look at, else by the calendar."""
    key, container = key_of(node.letter), key_of(node.within)
    step = times.step(space.tables, node.letter)
    last = np.zeros(frame.size, bool)
    if key not in frame.reach:
        return vector_arithmetic.flags(last)
    if container in reach(space.tables, [key]):
        last = times.ends_container(space.tables.calendar, container, key, frame[key], step)
    stated = next((each.frame for each in space.sources.values() if {key, container} <= set(each.frame.keys)), None)
    if stated and container in frame.reach:
        following = {each: frame[each] for each in series_keys(stated, [key]) & frame.reach} | {key: frame[key] + step}
        rows = positions(Frame(space.tables, following, frame.size).rows_in(stated, following), stated.size)
        last = np.where(rows >= 0, stated[container][rows] != frame[container], last)
    return vector_arithmetic.flags(last)


def _end(table: Frame, series: frozenset[str], key: str, which: Integers, *, last: bool) -> Integers:
    """The first or last value of the key in each of these series."""
    return np.append(table.ends(series, key)[last], UNKNOWN)[which]


def _moved(
    space: Space, each: Subscript, frame: Frame, target: Frame, series: frozenset[str], which: Integers
) -> Integers:
    key, step = key_of(each.letter), times.step(space.tables, each.letter)
    if each.at is None:
        return frame[key] + each.offset * step
    if each.at == "N":
        return _end(target, series, key, which, last=True)
    if space.tables.is_dated(key):
        return _end(target, series, key, which, last=False) + (each.at - 1) * step
    return np.full(frame.size, each.at)


def _refuse_part_steps(space: Space, each: Subscript, distances: Integers) -> None:
    step = times.step(space.tables, each.letter)
    if key_of(each.letter) == "period" and (distances % step).any():
        cause = f"A step in {each.letter} is {step} minutes, but some rows are closer together than that."
        mend = f"Give one row for each period, or write {PRICING_PERIOD} in the formula if they are pricing periods."
        raise Refusal(Fault(cause, mend))


def _refuse_repeats(target: Frame, keys: list[str], symbol: Symbol) -> None:
    if target.index(keys).count < target.size:
        key = key_of(symbol.moved[0].letter)
        cause = (
            f"The {key} numbers start again, so the one before is not known, and a formula needs {symbol.name} there."
        )
        raise Refusal(
            Fault(
                cause,
                f"Give each {key} as a date{' and time' * (key in TIME_KEYS[:1])}, "
                "or number them without starting again.",
            )
        )


def _refuse_gap(
    space: Space,
    symbol: Symbol,
    frame: Frame,
    target: Frame,
    wanted: dict[str, Integers],
    series: frozenset[str],
    key: str,
    lost: Mask,
    source: Source | None,
) -> None:
    """A step past the end, or from a row that the inputs lack, is merely missing. A step into a hole is refused."""
    if not frame.reach.issuperset(wanted):
        return
    own = positions(frame.rows_in(target, wanted), target.size)
    end = _end(target, series, key, frame.groups_in(target, series), last=True)
    if not (holes := lost & (own >= 0) & (wanted[key] < end)).any():
        return
    row = int(holes.argmax())
    here = frame.take(np.array([row]))
    given = source or next(
        (each for each in space.sources.values() if key in each.keys and each.row_at(here) >= 0), None
    )
    absent = space.tables.describe({name: int(values[row]) for name, values in wanted.items() if name != ERA})
    cause = f"There is no row for {absent}, and this row needs {symbol.name} from there."
    mend = f"Add the missing rows, or give the rows after the gap a case of their own, with an opening {symbol.name}."
    raise Refusal(Fault(cause, mend, given.place(given.row_at(here)) if given else Place()))
