"""Scenarios laid out as a tester's tables, a case each, for the engine to replay and for a file."""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property

import numpy as np

from calculations.analysis.definitions import Side
from calculations.analysis.scenarios import Cell, Heading, Scenario, cell_at, ordinary_values
from calculations.analysis.world import Point
from calculations.binding.binder import bind
from calculations.binding.outline import Outline
from calculations.binding.results import values_at
from calculations.binding.survey import Survey
from calculations.binding.variables import Era, Variables
from calculations.code.calendar import Calendar, day_number
from calculations.code.keys import CASE, MADE_UP_KEYS, PRICING_PERIOD, UNIT_TYPE, in_display_order, key_of, keys_of
from calculations.code.text import CodeText
from calculations.engine.calculation import Calculation
from calculations.engine.figures import figure
from calculations.engine.frames import Frame
from calculations.engine.tables import Axis, Column, Rows, Tables
from calculations.engine.vector import Gap, Vector

KeySet = frozenset[str]
Row = tuple[int, Point]
"""A scenario's position in the book, and a point in its world."""
_UNIT_TYPE = Heading("", UNIT_TYPE)
_A_YEAR_OF_STEPS = 366 * 24 * 12
_NOON = 12 * 60
_NEXT_MIDWEEK = 10
"""Days after the start of a Billing Period."""


@dataclass(frozen=True)
class Casebook:
    scenarios: Sequence[Scenario]
    text: CodeText
    on: date
    """Periods are numbered, unless a formula asks where a Billing Period ends. Then they are dated, after this day."""
    needs_dates: bool = False
    """They are dated in any case, to pick out the parameters of that time."""

    # ---- As a file has it

    @cached_property
    def columns(self) -> dict[KeySet, list[Heading]]:
        """The columns of each table, by its keys."""
        keys_of_column: dict[Heading, KeySet] = {}
        if any(scenario.unit_type for scenario in self.scenarios):
            keys_of_column[_UNIT_TYPE] = frozenset()
        for scenario in self.scenarios:
            for heading, keys in scenario.keys.items():
                keys_of_column[heading] = keys_of_column.get(heading, frozenset()) | keys
        tables: dict[KeySet, list[Heading]] = {}
        for heading, keys in keys_of_column.items():
            tables.setdefault(keys, []).append(heading)
        return {keys: tables[keys] for keys in sorted(tables, key=len)}

    def rows(self, keys: KeySet) -> list[Row]:
        rows: list[Row] = []
        for case, scenario in enumerate(self.scenarios):
            rows += [(case, point) for point in scenario.world.grid(keys)]
        return rows

    def widened(self, keys: Collection[str]) -> KeySet:
        """Those of these keys that any case has, with their containers."""
        return frozenset().union(*(scenario.world.widened(keys) for scenario in self.scenarios))

    def value(self, heading: Heading, row: Row) -> Fraction:
        case, point = row
        scenario = self.scenarios[case]
        if heading == _UNIT_TYPE:
            return Fraction(list(self.text.unit_types).index(scenario.unit_type) if scenario.unit_type else 0)
        if heading in scenario.keys:
            cell = cell_at(heading, scenario.keys[heading], point)
        else:
            cell = Cell(heading, tuple(point.items()))  # The column is there for another case.
        if cell in scenario.values:
            return scenario.values[cell]
        return Fraction(0) if heading.role == "opening" else ordinary_values(cell, self.text, sum(point.values()))[0]

    def shown(self, heading: Heading, row: Row) -> Fraction | str:
        """As a tester would type it."""
        value, term = self.value(heading, row), self.text.glossary.get(heading.name)
        if heading == _UNIT_TYPE:
            return self.scenarios[row[0]].unit_type
        if heading.role == "in":
            return "yes" if value else "no"
        return figure(value, term) if term and term.kind in ("flag", "choice") else value

    def labels(self, keys: KeySet, row: Row) -> dict[str, str]:
        return {key: self.tables.label(key, self._member(key, row)) for key in in_display_order({CASE, *keys})}

    # ---- As the engine has it

    def calculate(self, side: Side, variable: str, rows: Sequence[Row], keys: KeySet) -> Vector:
        """By the binding and the engine, with just these rules."""
        rules = {name: [replace(rule, unit_types=None)] if rule else [] for name, rule in side.items()}
        inputs = {name: columns for name, columns in self.tables.inputs.items() if name not in side}
        # Made-up cases have one kind of period.
        subscripts = keys_of(self.text.subscripts, period_is_pricing=True)
        variables = Variables([Era(self.on, self.text)], subscripts, rules)
        if not (defined := variables.defined(variable)):
            return Vector.filled(Gap.UNDEFINED, len(rows))
        outline = Outline.of(variables, [defined], inputs, None)
        results = Rows(self._key_columns(keys, rows), len(rows))
        binding = bind(outline, Survey(self.tables, subscripts, [results], outline.mentioned))
        return values_at(binding, Calculation(binding.plan), outline.targets[0], Frame(results.keys, results.size))

    @cached_property
    def tables(self) -> Tables:
        by_role: dict[str, dict[str, Column]] = {"": {}, "opening": {}, "in": {}}
        for keys, headings in self.columns.items():
            rows = self.rows(keys)
            table = Rows(self._key_columns(keys, rows), len(rows))
            for heading in headings:
                values = Vector.of([self.value(heading, row) for row in rows])
                by_role[heading.role][heading.name] = Column(table, values)
        return replace(self._without_columns, inputs=by_role[""], openings=by_role["opening"], sets=by_role["in"])

    def _key_columns(self, keys: KeySet, rows: Sequence[Row]) -> Mapping[str, np.ndarray]:
        return {key: np.array([self._member(key, row) for row in rows]) for key in (CASE, *sorted(keys))}

    def _member(self, key: str, row: Row) -> int:
        case, point = row
        if key == CASE:
            return case
        if not self.has_dates or key != key_of(self._dated_letter):
            return point.get(key, 1)
        last, container = self.scenarios[case].ends or (1, "")
        return self._anchors[container] + (point.get(key, 1) - last) * self._without_columns.step(key)

    @cached_property
    def _without_columns(self) -> Tables:
        axes = {CASE: Axis([f"case {number}" for number in range(1, len(self.scenarios) + 1)])}
        for scenario in self.scenarios:
            axes |= {key: Axis() for key in scenario.world.keys}
        if self.has_dates:
            key = key_of(self._dated_letter)
            axes[key] = Axis(dated=True)
            for container in MADE_UP_KEYS.containers(key):
                axes.setdefault(container, Axis(dated=True))
        calendar = Calendar.of(self.text, self.on)
        if self._dated_letter == PRICING_PERIOD:
            calendar = replace(calendar, settlement_minutes=calendar.pricing_minutes)
        return Tables(calendar, axes, {})

    # ---- Dates

    @property
    def has_dates(self) -> bool:
        return bool(self._dated_letter)

    @cached_property
    def _dated_letter(self) -> str:
        letters: list[str] = []
        for scenario in self.scenarios:
            letters += [end.letter for end in scenario.world.ranges.ends if key_of(end.letter) in ("period", "day")]
        if self.needs_dates and not letters:
            return next((letter for letter in "γd" if self.widened([key_of(letter)])), "")
        return min(letters, default="")

    @cached_property
    def _anchors(self) -> dict[str, int]:
        """The last period of each container, and under "" one that ends nothing: noon, or a day, in mid-week."""
        calendar, key = self._without_columns.calendar, key_of(self._dated_letter)
        day = calendar.containing("billing_period", "day", day_number(self.on)) + _NEXT_MIDWEEK
        ordinary = calendar.first_period(day) + _NOON if key == "period" else day
        step = self._without_columns.step(key)
        year_ahead = range(ordinary, ordinary + _A_YEAR_OF_STEPS * step, step)

        def last_in(container: str) -> int:
            own = calendar.containing(container, key, ordinary)
            first_out = bisect_left(year_ahead, True, key=lambda time: calendar.containing(container, key, time) != own)
            return year_ahead[first_out - 1]

        containers = [scenario.ends[1] for scenario in self.scenarios if scenario.ends]
        return {"": ordinary} | {container: last_in(container) for container in containers}
