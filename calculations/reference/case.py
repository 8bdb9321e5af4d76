"""One scenario's tables: which members they name, what is in what, and the value of each input."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from calculations.arithmetic import Gap, Value
from calculations.code.calendar import NESTING, Calendar
from calculations.code.subscripts import STANDARD, Subscript, containers

Row = Mapping[str, Any]
"""Cells by column, with None for a blank. Times are the calendar's whole numbers, and `from`, `to` and `t` are minutes.
`to` is the first minute outside."""
Table = Sequence[Row]
Keys = dict[str, Any]
"""A member for each of some columns: {"unit": "GU_1", "day": 20241}."""

TIMES = ("pricing_period", "period", "day", "billing_period", "month", "capacity_year")
"""Finest first."""


class Unsettled(Exception):
    """The rules give no one meaning, so a check must refuse."""


class Case:
    def __init__(self, tables: Sequence[Table], calendar: Calendar, subscripts: Sequence[Subscript] = STANDARD) -> None:
        self.tables = [table for table in tables if table]
        self.calendar = calendar
        self.subscripts = {subscript.letter: subscript for subscript in subscripts}
        self.rows, self.named = cache(self._rows), cache(self._named)
        self.unit_types = {row["unit"]: row["unit_type"] for row in self.rows("unit", "unit_type")}

    def subscript(self, letter: str) -> Subscript:
        """A letter that the register lacks is an event, in a column of its own name."""
        letter = letter.rstrip("'")
        return self.subscripts.get(letter) or Subscript(letter, letter, "event", letter)

    def column(self, letter: str) -> str:
        return self.subscript(letter).column

    def _rows(self, *columns: str) -> list[Row]:
        """The rows of every table that has all of these columns."""
        rows: list[Row] = []
        for table in self.tables:
            if set(columns) <= set(table[0]):
                rows += table
        return rows

    # Members

    def _named(self, letter: str) -> list[Any]:
        """Every time or standing member that any table names, and the times that contain those."""
        column = self.column(letter)
        members = {row[column] for row in self.rows(column)} - {None}
        for finer, coarser in NESTING.items():
            if column in coarser:
                members |= {self.calendar.containing(column, finer, row[finer]) for row in self.rows(finer)}
        return sorted((member for member in members if self.is_of_kind(letter, member)), key=_naturally)

    def is_of_kind(self, letter: str, member: Any) -> bool:
        """v is the Supplier Units and u the others. With no types, either is every unit."""
        subscript = self.subscript(letter)
        if subscript.column != "unit" or not self.unit_types:
            return True
        if subscript.unit_types:
            return self.unit_types[member] in subscript.unit_types
        return not any(self.unit_types[member] in other.unit_types for other in self.subscripts.values())

    # Relations

    def containing(self, outer: str, inner: str, member: Any, when: Keys) -> set[Any]:
        """The members of the letter `outer` that this member of `inner` is in: the p of a u, or the m of a γ."""
        outer_column, inner_column = self.column(outer), self.column(inner)
        if outer_column in NESTING.get(inner_column, ()):
            return {self.calendar.containing(outer_column, inner_column, member)}
        if relation := self.rows(outer_column, inner_column):
            rows = (row for row in relation if row[inner_column] == member and self.holds(row, when))
            return {row[outer_column] for row in rows} - {None}
        reached = set()
        for between in self._steps(outer, inner):
            for container in self.containing(between, inner, member, when):
                reached |= self.containing(outer, between, container, when)
        return reached

    def relates(self, outer: str, inner: str) -> bool:
        """Relations chain from member to container, never back."""
        if self.column(outer) in NESTING.get(self.column(inner), ()):
            return True
        if self.subscript(outer).letter not in containers(self.subscript(inner).letter, self.subscripts.values()):
            return False
        return bool(self.rows(self.column(outer), self.column(inner))) or any(self._steps(outer, inner))

    def is_listed(self, outer: str, inner: str, container: Any) -> bool:
        """Whether the tables say what is in this container, even if that is nothing."""
        column = self.column(outer)
        if relation := self.rows(column, self.column(inner)):
            return any(row[column] == container for row in relation)
        return any(self.is_listed(outer, between, container) for between in self._steps(outer, inner))

    def _steps(self, outer: str, inner: str) -> Iterator[str]:
        """The letters by way of which the tables relate the two: the s of a u, where each s has its p."""
        for between in self.subscript(inner).within:
            if self.rows(self.column(between), self.column(inner)) and self.relates(outer, between):
                yield between

    def holds(self, row: Row, when: Keys) -> bool:
        """Whether the row's `from` and `to` overlap the finest of these times."""
        finest = next((time for time in TIMES if time in when), None)
        if finest is None:
            return True
        start, end = self.span(finest, when[finest])
        has_begun = row.get("from") is None or row["from"] < end
        has_not_ended = row.get("to") is None or start < row["to"]
        return has_begun and has_not_ended

    def span(self, time: str, member: int) -> tuple[int, int]:
        return self.calendar.start(time, member), self.calendar.start(time, member + self.calendar.step(time))

    # Inputs

    def rows_at(self, name: str, keys: Keys, when: Keys) -> list[Row]:
        """An input's rows at these keys. A table that leaves a key out holds for every member of it."""
        keys = dict(keys)
        for time in keys.keys() & NESTING.keys():
            for coarser in NESTING[time]:
                keys.setdefault(coarser, self.calendar.containing(coarser, time, keys[time]))
        rows = []
        for row in self.rows(name):
            if all(row.get(key, member) == member for key, member in keys.items()) and self.holds(row, when):
                rows.append(row)
        return rows

    def input(self, name: str, keys: Keys, when: Keys) -> Value:
        values = {row[name] for row in self.rows_at(name, keys, when)}
        if len(values) > 1:
            raise Unsettled(f"{name} has several values at {keys}.")
        value = values.pop() if values else None
        return Gap.MISSING if value is None else Fraction(value)


def _naturally(member: Any) -> Any:
    """GU_2 comes before GU_10, which matters where a ranking leaves a tie."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), member) if isinstance(member, str) else member
