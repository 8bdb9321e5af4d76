"""The columns that a plan reads: the cases' own, and the register's parameters."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from calculations.code.keys import CONTAINED_IN
from calculations.engine import vector_arithmetic
from calculations.engine.frames import ERA, Frame, positions, shared_keys
from calculations.engine.plan import Plan
from calculations.engine.tables import UNKNOWN, Column, Rows, Tables
from calculations.engine.vector import Gap, Integers, Vector
from calculations.faults import Fault, Place, Refusal


@dataclass(frozen=True, eq=False)
class Source:
    frame: Frame
    values: Vector
    keys: frozenset[str]
    """Those that pick out a row. The frame may have more, which follow from them."""
    column: Column | None = None
    origin: Integers | None = None
    """Each row's row in `column`, where they differ."""

    def rows_at(self, frame: Frame) -> Integers | slice:
        return frame.rows_in(self.frame, self.keys)

    def at(self, frame: Frame) -> Vector:
        if not self.keys and self.frame.size:
            return Vector.filled(self.values[0], frame.size)
        rows = self.rows_at(frame)
        return self.values.take(rows) if isinstance(rows, slice) else self.values.look_up(rows)

    def row_at(self, frame: Frame) -> int:
        return int(positions(self.rows_at(frame), self.frame.size)[0])

    def place(self, row: int) -> Place:
        if self.column is None:
            return Place()
        return self.column.rows.place(row if self.origin is None else int(self.origin[row]))

    def collapsed(self, keys: Collection[str]) -> "Source | tuple[int, int]":
        """By these keys alone, for a value that is repeated over the others, or else two rows that disagree."""
        index = self.frame.index(keys)
        blank = self.values.has(Gap.MISSING)
        filled = np.flatnonzero(~blank)
        chosen = index.first.copy()
        chosen[index.group[filled[::-1]]] = filled[::-1]
        differing = ~(vector_arithmetic.same(self.values, self.values.take(chosen[index.group])) | blank)
        if differing.any():
            row = int(differing.argmax())
            return int(chosen[index.group[row]]), row
        chosen = chosen[np.argsort(index.first)]
        frame = Frame(self.frame.tables, {key: self.frame[key][chosen] for key in keys}, len(chosen))
        origin = chosen if self.origin is None else self.origin[chosen]
        return Source(frame, self.values.take(chosen), frozenset(keys), self.column, origin)

    def by(self, keys: Collection[str], why: str) -> "Source":
        """`collapsed`, refusing rows that disagree. `why` says why they should not."""
        collapsed = self if self.keys.issubset(keys) else self.collapsed(keys)
        if isinstance(collapsed, Source):
            return collapsed
        first, second = map(self.place, collapsed)
        header = self.column.header if self.column else ""
        cause = f"This value differs from the one in {first}, but {why}."
        mend = "Give the value once, or the same on each of those rows, or tell the scenarios apart in a case column."
        raise Refusal(Fault(cause, mend, Place(second.file, second.sheet, second.row, header)))


class Catalogue:
    """Gives each table one frame, with the containers that other tables supply for it, such as a unit's participant."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._plain: dict[Rows, Frame] = {}
        self._linked: dict[tuple[Rows, frozenset[str]], Frame] = {}

    def source(self, column: Column, containers: frozenset[str] = frozenset()) -> Source:
        if (column.rows, containers) not in self._linked:
            self._linked[column.rows, containers] = self._with_containers(self._frame(column.rows), containers)
        return Source(self._linked[column.rows, containers], column.values, frozenset(column.rows.keys), column)

    def _frame(self, rows: Rows) -> Frame:
        if rows not in self._plain:
            self._plain[rows] = Frame(self.tables, rows.keys, rows.size)
        return self._plain[rows]

    def _with_containers(self, frame: Frame, containers: frozenset[str]) -> Frame:
        others = [self._frame(rows) for rows in (*self.tables.links, *(c.rows for c in self.tables.inputs.values()))]
        for key, held_by in CONTAINED_IN.items():
            for container in (each for each in held_by if each in containers):
                if key in frame.keys and container not in frame.reach:
                    frame = _attach(frame, container, (each for each in others if {key, container} <= set(each.keys)))
        return frame


def _attach(frame: Frame, container: str, links: Iterable[Frame]) -> Frame:
    for link in links:
        keys = shared_keys(frame, link)
        if link.size and link.index(keys).count == link.index({*keys, container}).count:
            rows = positions(frame.rows_in(link, keys), link.size)
            return frame.with_keys({container: np.where(rows >= 0, link[container][rows], UNKNOWN)})
    return frame


def parameter_source(plan: Plan, tables: Tables, symbol: str) -> Source | None:
    """None where no era has a value for it."""
    by_era = [_parameter_cells(plan, position, symbol) for position in range(len(plan.eras))]
    if not any(by_era):
        return None
    varies = any(cells != by_era[0] for cells in by_era)
    rows = [
        (era, point, cell)
        for era, cells in enumerate(by_era if varies else by_era[:1])
        for point, cell in enumerate(cells, 1)
    ]
    keys = {ERA: np.array([row[0] for row in rows])} if varies else {}
    if key := next(era.text.parameters[symbol].key for era in plan.eras if symbol in era.text.parameters):
        keys[key] = np.array([row[1] for row in rows])
    return Source(Frame(tables, keys, len(rows)), Vector.of([row[2] for row in rows]), frozenset(keys))


def _parameter_cells(plan: Plan, position: int, symbol: str) -> list[Fraction]:
    era = plan.eras[position]
    if not (value := era.value_of(symbol)):
        return []
    parameter = era.text.parameters[symbol]
    cells = [row[parameter.symbols.index(symbol)].strip().replace("−", "-") for row in value.rows]
    try:
        return [Fraction(cell.rstrip("% ")) / (100 if cell.endswith("%") else 1) for cell in cells]
    except (ValueError, ZeroDivisionError):
        cause = f'The register\'s value of {symbol}, "{", ".join(cells)}", is not a number.'
        raise Refusal(Fault(cause, f"Correct the parameter {parameter.name}, or give {symbol} as a column.")) from None
