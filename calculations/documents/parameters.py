"""Changes to parameters, as the rows of a table in the proposal form and back. A value that changes has a row.

Parameter     Symbol  Value                First day   Last day  Source          Confirmed
Strike Price  PSTR    {--500--}{++450++}   2024-10-01            A decision      Yes
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from calculations.code.entries import DatedValue, Parameter
from calculations.documents import values
from calculations.documents.marks import sides
from calculations.documents.model import BREAK, Row
from calculations.drafting.grids import paired_places

HEADER = ("Parameter", "Symbol", "Value", "First day", "Last day", "Source", "Confirmed")
_CONFIRMED = {"yes": True, "no": False, "": False}

Cells = list[str]


@dataclass(frozen=True)
class DraftedParameter:
    """Each side has only the values that the form shows, and no identity. It is None where it has no row."""

    before: Parameter | None
    after: Parameter | None
    faults: tuple[str, ...] = ()
    """What could not be read in `after`, which must then not be saved."""

    @property
    def name(self) -> str:
        parameter = self.after or self.before
        return parameter.name if parameter else ""


def rows_for(before: Parameter | None, after: Parameter | None) -> Iterator[tuple[Cells, Cells]]:
    """Each row that changes, before and after. It is empty on the side that does not have it."""
    old_rows, new_rows = _rows(before), _rows(after)
    for old_place, new_place in paired_places([*map(tuple, old_rows)], [*map(tuple, new_rows)]):
        old_row = [] if old_place is None else old_rows[old_place]
        new_row = [] if new_place is None else new_rows[new_place]
        if old_row != new_row:
            yield old_row, new_row


def parameters_in(rows: Sequence[Row]) -> list[DraftedParameter]:
    """Rows with the same symbol are one parameter. A row whose symbol changes ties the new symbol to the old."""
    sided = [_sides(row) for row in rows]
    earlier_symbols = {new[1]: old[1] for old, new in sided if old and new}
    grouped: dict[str, tuple[list[Cells], list[Cells]]] = {}
    for old, new in sided:
        if old:
            grouped.setdefault(old[1], ([], []))[0].append(old)
        if new:
            grouped.setdefault(earlier_symbols.get(new[1], new[1]), ([], []))[1].append(new)
    drafted = []
    for old_rows, new_rows in grouped.values():
        drafted.append(DraftedParameter(_parameter(old_rows), _parameter(new_rows), tuple(_faults(new_rows))))
    return drafted


def _rows(parameter: Parameter | None) -> list[Cells]:
    if parameter is None or parameter.blank:
        return []
    rows = []
    for value in parameter.values:
        points = "\n\n".join(", ".join(point) for point in value.rows)
        days = [day.isoformat() if day else "" for day in (value.start, value.end)]
        rows.append([points, *days, value.origin, "Yes" if value.confirmed else "No"])
    naming = [parameter.name, ", ".join(parameter.symbols)]
    return [[cell.replace("$", r"\$") for cell in (*naming, *row)] for row in rows or [[""] * 5]]


def _sides(row: Row) -> tuple[Cells, Cells]:
    old, new = [], []
    for cell in row:
        before, after = sides(cell.replace(BREAK, "\n").replace(r"\$", "$"))
        old.append(before)
        new.append(after)
    return old if any(old) else [], new if any(new) else []


def _parameter(rows: list[Cells]) -> Parameter | None:
    if not rows:
        return None
    name, listed_symbols, *_ = rows[0]
    symbols = _divided(listed_symbols)
    dated = []
    for _, _, typed, start, end, origin, confirmed in rows:
        lines = [line.replace("−", "-") for line in typed.split("\n") if line]
        # A single value may have commas of its own, as a list of holidays does.
        points = tuple(_divided(line) if len(symbols) > 1 else (line,) for line in lines)
        if points:
            is_confirmed = _CONFIRMED.get(confirmed.lower(), False)
            dated.append(DatedValue(points, _day(start), _day(end), " ".join(origin.split()), is_confirmed))
    dated.sort(key=lambda value: value.start or date.min)
    return Parameter("", name, symbols, tuple(dated))


def _faults(rows: list[Cells]) -> Iterator[str]:
    for name, symbols, typed, start, end, origin, confirmed in rows:
        if not name or not symbols:
            yield "A row of the table of parameters lacks its name or its symbol."
        elif (name, symbols) != (rows[0][0], rows[0][1]):
            yield f"Its rows do not agree on its name and symbol: one has {name} ({symbols})."
        if not typed and (start or end or origin):
            yield "One of its rows has no value."
        for day in (start, end):
            if day and not _day(day):
                yield f'"{day}" is not a date. Write it as 2026-10-01.'
        if confirmed.lower() not in _CONFIRMED:
            yield f'Under Confirmed, "{confirmed}" should be Yes or No.'


def _divided(text: str) -> tuple[str, ...]:
    return tuple(text.replace(",", " ").replace(";", " ").split())


def _day(text: str) -> date | None:
    return values.find_date(text) if values.DATE.fullmatch(text) else None
