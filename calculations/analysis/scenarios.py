"""Made-up cases: values for the inputs of some formulas, in a small world."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import Literal, NamedTuple

from calculations.analysis.definitions import Side, reads, rules_of
from calculations.analysis.units import unit_of
from calculations.analysis.world import Point, World
from calculations.code.keys import named_by
from calculations.code.text import CodeText

_ORDINARY = (100, 40, 60, 20, 150, 80, 10, 200)
_BY_UNIT = {
    "€/MWh": (100, 80, 120, 600, 50, 200, 1000, 3000),
    "€": (1000, 5000, 2000, 500, 10000, 20000, 100, 50000),
    "MW": (100, 300, 50, 200, 400, 150, 20, 600),
    "h": ("0.5", 1),
    "a plain number": ("0.98", "0.95", "1.02", "0.5", 2, 3),
}


class Heading(NamedTuple):
    """A column of a case file."""

    role: Literal["", "opening", "in"]
    name: str

    def __str__(self) -> str:
        return f"{self.role} {self.name}".strip()


class Cell(NamedTuple):
    heading: Heading
    at: tuple[tuple[str, int], ...]
    """The keys that pick it out."""


def cell_at(heading: Heading, keys: Iterable[str], point: Point) -> Cell:
    return Cell(heading, tuple((key, point[key]) for key in sorted(keys)))


@dataclass(frozen=True)
class Scenario:
    world: World
    unit_type: str
    keys: Mapping[Heading, frozenset[str]]
    """Every column that the formulas need, with the keys that it varies by."""
    values: Mapping[Cell, Fraction]
    """Where a cell has none, any value will do."""
    ends: tuple[int, str] | None = None
    """A period, and the container that it is the last of."""

    @property
    def can_be_typed(self) -> bool:
        """A third cannot."""
        return all(10**20 % value.denominator == 0 for value in self.values.values())


def input_keys(sides: Sequence[Side], world: World) -> dict[str, frozenset[str]]:
    """The keys that each symbol's column needs.

    If X_γ is made from F_γ, but is read as X_uγ, then F needs a value for each unit too.
    """
    keys: dict[str, frozenset[str]] = {}
    rules = rules_of(sides)
    for symbol in reads(rules):
        keys[symbol.name] = keys.get(symbol.name, frozenset()) | named_by(symbol)
    last_round = None
    while keys != last_round:
        last_round = dict(keys)
        for rule in rules:
            carried = keys.get(rule.variable, frozenset()) - named_by(rule.equation.target)
            keys |= {symbol.name: keys[symbol.name] | carried for symbol in reads([rule])}
    return {name: world.widened(its_keys) for name, its_keys in keys.items()}


def ordinary_values(cell: Cell, text: CodeText, turn: int) -> list[Fraction]:
    """Round values that a tester would think of, likeliest first. `turn` makes neighbouring cells differ."""
    name = cell.heading.name
    term = text.glossary.get(name)
    if cell.heading.role == "in" or (term and term.kind == "flag"):
        return [Fraction(1), Fraction(0)]
    if term and term.kind == "choice":
        return [Fraction(choice) for choice in reversed(range(len(term.choices)))]
    unit = str(unit_of(name, text))
    values = [Fraction(value) for value in _BY_UNIT.get(unit, _ORDINARY)]
    start = 0 if unit in ("h", "a plain number") else turn % 3
    return [*registered_value(cell, text), *values[start:], *values[:start]]


def registered_value(cell: Cell, text: CodeText) -> list[Fraction]:
    """A parameter's latest value, if it has one. Past the end of a curve, its last segment carries on."""
    parameter = text.parameters.get(cell.heading.name)
    if not parameter or not parameter.values:
        return []
    latest = max(parameter.values, key=lambda value: value.start or date.min)
    try:
        points = [Fraction(row[parameter.symbols.index(cell.heading.name)]) for row in latest.rows]
    except (ValueError, ZeroDivisionError):
        return []
    position = dict(cell.at).get(parameter.key, 1)
    if position > len(points) > 1:
        return [points[-1] + (points[-1] - points[-2]) * (position - len(points)) / 10]
    return points[position - 1 : position]
