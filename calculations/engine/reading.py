"""An input's values at the rows of a frame."""

import numpy as np

from calculations.code.keys import FROM, TO
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame, positions
from calculations.engine.locating import Locator
from calculations.engine.plan import Lookup, Read
from calculations.engine.sources import Source
from calculations.engine.vector import Gap, Integers, Vector
from calculations.faults import Fault, Refusal


def read(locator: Locator, node: Read, frame: Frame, borrowed: set[str]) -> Vector:
    source = node.source
    if not source.frame.keys and source.frame.size:
        return Vector.filled(source.values[0], frame.size)
    rows = rows_of(locator, node, source, frame)
    if rows is None:
        return source.values
    values = source.values.look_up(rows)
    if not (node.repeated and values.gaps is not None and (rows < 0).any()):
        return values
    borrowed.add(source.name)
    if repeated := node.repeated():
        elsewhere = positions(rows_of(locator, node, repeated, frame), frame.size)
        values = vectors.select(rows < 0, repeated.values.look_up(elsewhere), values)
    return values


def rows_of(locator: Locator, node: Read, source: Source, frame: Frame) -> Integers | None:
    """Each row's row in the source, or -1. None if every row is its own."""
    lookup = Lookup(source.frame, tuple((key, node.at[key]) for key in source.keys), node.when)
    locator.locate(lookup.needs, frame)
    if not source.is_spanned:
        return frame.rows_in(source.frame, lookup.given)
    if not source.frame.is_unique(source.keys):
        return _agreed_rows(locator, lookup, source, frame)
    rows = frame.rows_in(source.frame, lookup.given)
    if not node.when or not source.frame.size:
        return rows
    rows = positions(rows, frame.size)
    start, end = locator.span(node.when, frame)
    return np.where((source.frame[FROM][rows] < end) & (source.frame[TO][rows] > start), rows, -1)


def _agreed_rows(locator: Locator, lookup: Lookup, source: Source, frame: Frame) -> Integers:
    """Several rows may hold during a week. They must then have one value, and a blank among them wins."""
    ours, theirs = locator.pairs(lookup, frame)
    blank = source.values.has(Gap.MISSING)[theirs]
    rows = np.full(frame.size, -1)
    rows[ours[~blank]] = theirs[~blank]
    agreeing = blank | vectors.same(source.values.take(theirs), source.values.take(rows[ours]))
    if not agreeing.all():
        pair = int(agreeing.argmin())
        time = "a result that has no time"
        if lookup.when:
            time = locator.tables.describe({lookup.when.key: int(frame[lookup.when.at][ours[pair]])})
        cause = f"This row and {source.cell(int(rows[ours[pair]]))} give {source.name} two values for {time}."
        mend = "Change from and to so that one row holds for the whole of that time, or calculate by a shorter time."
        raise Refusal(Fault(cause, mend, source.cell(int(theirs[pair]))))
    rows[ours[blank]] = theirs[blank]
    return rows
