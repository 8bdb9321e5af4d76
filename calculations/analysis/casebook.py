"""Scenarios laid out as a tester's tables, a case each, for the engine to replay and for a file."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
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
from calculations.code.keys import Keys as Subscripts
from calculations.code.text import CodeText
from calculations.engine.calculation import Calculation
from calculations.engine.figures import figure
from calculations.engine.frames import Frame
from calculations.engine.tables import Axis, Column, Columns, Rows, Tables
from calculations.engine.vector import Gap, Vector

Keys = frozenset[str]
Row = tuple[int, Point]
"""A scenario's position in the book, and a point in its world."""
_UNIT_TYPE = Heading("", UNIT_TYPE)
_A_YEAR_OF_STEPS = 366 * 24 * 12


@dataclass(frozen=True)
class Casebook:
    scenarios: Sequence[Scenario]
    text: CodeText
    on: date
    """Periods are numbered, unless a formula asks where a Billing Period ends. Then they are dated, after this day."""

    @cached_property
    def columns(self) -> dict[Keys, list[Heading]]:
        """The columns of each table, by its keys."""
        keys: dict[Heading, Keys] = {_UNIT_TYPE: frozenset()} if any(each.unit_type for each in self.scenarios) else {}
        for scenario in self.scenarios:
            keys |= {heading: keys.get(heading, frozenset()) | own for heading, own in scenario.keys.items()}
        tables: dict[Keys, list[Heading]] = {}
        for heading, own in keys.items():
            tables.setdefault(own, []).append(heading)
        return dict(sorted(tables.items(), key=lambda table: len(table[0])))

    def rows(self, keys: Keys) -> list[Row]:
        return [(case, point) for case, each in enumerate(self.scenarios) for point in each.world.grid(keys)]

    def value(self, heading: Heading, row: Row) -> Fraction:
        scenario, point = self.scenarios[row[0]], row[1]
        if heading == _UNIT_TYPE:
            return Fraction(list(self.text.unit_types).index(scenario.unit_type) if scenario.unit_type else 0)
        cell = (
            cell_at(heading, scenario.keys[heading], point)
            if heading in scenario.keys
            else Cell(heading, tuple(point.items()))
        )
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

    def labels(self, keys: Keys, row: Row) -> dict[str, str]:
        return {key: self.tables.label(key, self._number(key, row)) for key in in_display_order({CASE, *keys})}

    def calculate(self, side: Side, variable: str, rows: Sequence[Row], keys: Keys) -> Vector:
        """By the engine, with just these rules."""
        rules = {name: [replace(rule, unit_types=None)] if rule else [] for name, rule in side.items()}
        inputs = {name: columns for name, columns in self.tables.inputs.items() if name not in side}
        return self._calculate(
            Variables([Era(self.on, self.text)], self._subscripts, rules), inputs, None, variable, rows, keys
        )

    def _calculate(
        self,
        variables: Variables,
        inputs: Columns,
        unit_types: Collection[str] | None,
        symbol: str,
        rows: Sequence[Row],
        keys: Keys,
    ) -> Vector:
        if not (defined := variables.defined(symbol)):
            return Vector.filled(Gap.UNDEFINED, len(rows))
        outline = Outline.of(variables, [defined], inputs, unit_types)
        results = Rows(self._keys(keys, rows), len(rows))
        binding = bind(outline, Survey(self.tables, self._subscripts, [results], outline.mentioned))
        return values_at(binding, Calculation(binding.plan), outline.targets[0], Frame(results.keys, results.size))

    @property
    def _subscripts(self) -> Subscripts:
        """Made-up cases have one kind of period."""
        return keys_of(self.text.subscripts, period_is_pricing=True)

    @cached_property
    def tables(self) -> Tables:
        found: dict[str, dict[str, Column]] = {"": {}, "opening": {}, "in": {}}
        for heading, column in self._engine_columns():
            found[heading.role][heading.name] = column
        return replace(self._bare, inputs=found[""], openings=found["opening"], sets=found["in"])

    def _engine_columns(self) -> Iterator[tuple[Heading, Column]]:
        for keys, headings in self.columns.items():
            rows = self.rows(keys)
            held = Rows(self._keys(keys, rows), len(rows))
            yield from ((each, Column(held, Vector.of([self.value(each, row) for row in rows]))) for each in headings)

    def _keys(self, keys: Keys, rows: Sequence[Row]) -> Mapping[str, np.ndarray]:
        return {key: np.array([self._number(key, row) for row in rows]) for key in (CASE, *sorted(keys))}

    def _number(self, key: str, row: Row) -> int:
        case, point = row
        if key == CASE:
            return case
        if not self._dated or key != key_of(self._dated):
            return point.get(key, 1)
        position, container = self.scenarios[case].ends or (1, "")
        return self._anchors[container] + (point.get(key, 1) - position) * self._bare.step(key)

    @cached_property
    def _dated(self) -> str:
        """The letter whose values are dated, if any."""
        ends = (node for each in self.scenarios for node in each.world.ranges.ends)
        return min((node.letter for node in ends if key_of(node.letter) in ("period", "day")), default="")

    @cached_property
    def _bare(self) -> Tables:
        axes = {key: Axis() for scenario in self.scenarios for key in scenario.world.keys}
        axes[CASE] = Axis([f"case {number}" for number in range(1, len(self.scenarios) + 1)])
        if self._dated:
            key = key_of(self._dated)
            axes = (
                {each: Axis(dated=True) for each in (key, *MADE_UP_KEYS.containers(key))}
                | axes
                | {key: Axis(dated=True)}
            )
        calendar = Calendar.of(self.text, self.on)
        if self._dated == PRICING_PERIOD:
            calendar = replace(calendar, settlement_minutes=calendar.pricing_minutes)
        return Tables(calendar, axes, {})

    @cached_property
    def _anchors(self) -> dict[str, int]:
        """The last period of each container, and under "" one that ends nothing: noon, or a day, in mid-week."""
        calendar, key = self._bare.calendar, key_of(self._dated)
        step = self._bare.step(key)
        day = calendar.containing("billing_period", "day", day_number(self.on)) + 10
        ordinary = calendar.first_period(day) + 12 * 60 if key == "period" else day

        def last_in(container: str) -> int:
            later = range(ordinary, ordinary + _A_YEAR_OF_STEPS * step, step)
            own = calendar.containing(container, key, ordinary)
            return later[
                bisect_left(later, True, key=lambda each: calendar.containing(container, key, each) != own) - 1
            ]

        return {"": ordinary} | {each.ends[1]: last_in(each.ends[1]) for each in self.scenarios if each.ends}
