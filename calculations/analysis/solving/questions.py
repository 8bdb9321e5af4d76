"""The search for a case with some property, in worlds of a few small sizes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import z3

from calculations.analysis.definitions import Side, names_read, reads, rules_of
from calculations.analysis.scenarios import Scenario
from calculations.analysis.solving.limits import refuse_what_cannot_be_laid_out
from calculations.analysis.solving.operations import Symbolic, Undecided, differ
from calculations.analysis.solving.search import Clock, at_ordinary_values, possible, rounded
from calculations.analysis.solving.terms import Terms, Unknowns
from calculations.analysis.world import ANY_MEMBERS, Point, Ranges, World
from calculations.code.keys import TIME_KEYS, key_of
from calculations.code.text import CodeText
from calculations.drafting.tree import Aggregate, Binary, Node, Number, Position, Symbol
from calculations.faults import listed

LARGEST_WORLD = 700
PLAIN_TO_SEE = Fraction(1, 2)
SECONDS_FOR_A_WORLD = 3
MOST_PREFERENCES = 3

Wish = Callable[[Sequence[Symbolic]], Sequence[Any]]
"""From a variable's value on each side, to conditions of which any will do, best first."""


@dataclass(frozen=True)
class Question:
    """About one variable, on one or more sides."""

    variable: str
    sides: Sequence[Side]
    text: CodeText
    unit_type: str = ""

    @property
    def target(self) -> Symbol:
        return next(rule.equation.target for side in self.sides if (rule := side.get(self.variable)))

    @property
    def formulas(self) -> list[Node]:
        return [rule.equation.formula for rule in rules_of(self.sides)]

    @property
    def sizes_tried(self) -> list[int]:
        """The numbers of members that each sum, set and curve is given. None where the formulas have no range."""
        ranges = Ranges(self.formulas)
        return self._sizes(ranges) if ranges.ranged else []

    def find(self, wish: Wish, clock: Clock, history: int = 0, fewest: int = 1) -> Iterator[tuple[Scenario, Point]]:
        """The smallest cases that grant the wish. `history` adds periods for a recurrence to work through.

        Raises `Undecided` at the end if there might have been more.
        """
        refuse_what_cannot_be_laid_out(self.sides, self.text)
        ranges, undecided = Ranges(self.formulas), None
        before, after = self._window()
        sizes = sorted(self._sizes(ranges), key=lambda size: size < fewest)
        for preference in range(MOST_PREFERENCES):
            for size in sizes:
                unknowns = Unknowns(World(ranges, size, before + history, after), self.sides, self.text)
                wished = [(point, wish(values)) for point, values in self._values(unknowns, clock)]
                goals = [(point, conditions[preference]) for point, conditions in wished if conditions[preference:]]
                if not goals:
                    break
                try:
                    yield from self._case(unknowns, goals, clock)
                except Undecided as reason:
                    undecided = reason
        if undecided:
            raise undecided

    def _case(
        self, unknowns: Unknowns, goals: Sequence[tuple[Point, Any]], clock: Clock
    ) -> Iterator[tuple[Scenario, Point]]:
        """One in which the goal at some point is met, if this world has any."""
        goal, model = _solved(unknowns, z3.Or([goal for _, goal in goals]), _divisors(self.formulas), clock)
        if model is not None:
            example = rounded(unknowns, goal, model, clock)
            met = (point for point, its_goal in goals if example.meets(its_goal))
            yield example.scenario(self.unit_type), next(met, goals[0][0])

    def _values(self, unknowns: Unknowns, clock: Clock) -> list[tuple[Point, list[Symbolic]]]:
        """At each of the variable's results, its value on each side."""
        clock.check()
        sides = [Terms(unknowns, side) for side in self.sides]
        points = unknowns.world.results(self.target)
        return [(point, [side.variable(self.variable, point) for side in sides]) for point in points]

    def _sizes(self, ranges: Ranges) -> list[int]:
        """The small ones, and those on each side of any number that a count or a position could be compared with."""
        if not ranges.ranged:
            return [1]
        sizes = {ranges.fewest, *range(ranges.fewest, ANY_MEMBERS + 1)}
        for threshold in _thresholds(self.formulas):
            sizes |= {size for size in (threshold, threshold + 1) if size > ANY_MEMBERS}
        fitting = sorted(size for size in sizes if size ** len(ranges.ranged) <= LARGEST_WORLD)
        if not fitting:
            raise Undecided("The formulas range over too much for the prover.")
        return fitting

    def _window(self) -> tuple[int, int]:
        """The periods before and after that a case needs rows for. A recurrence starts from an opening value."""
        offsets = [0]
        for side in self.sides:
            for symbol in reads(side.values()):
                steps = [step.offset for step in symbol.moved if key_of(step.letter) in TIME_KEYS]
                offsets += [offset for offset in steps if offset != -1 or not _recurs(symbol.name, side)]
        return -min(offsets), max(offsets)


def nothing_found(question: Question) -> str:
    """What a search that found no case has shown."""
    if not (sizes := question.sizes_tried):
        return "No case was found, and nothing is proved."
    members = listed(map(str, sizes), "or")
    return f"No case was found with {members} members in each range. Nothing is proved of other sizes or arrangements."


def apart(tolerance: Fraction) -> Wish:
    """The first side has a value, and the second is plainly not that. Failing that, any difference beyond tolerance."""

    def wish(values: Sequence[Symbolic]) -> list[Any]:
        first, second = values
        plainly = z3.And(first.defined, differ(first, second, max(PLAIN_TO_SEE, tolerance)))
        return [plainly, differ(first, second, tolerance)]

    return wish


def holds(values: Sequence[Symbolic]) -> list[Any]:
    return [values[0].holds]


def _solved(unknowns: Unknowns, goal: Any, divisors: set[str], clock: Clock) -> tuple[Any, Any]:
    """The goal as it was met, with a model or None.

    Quotients of unknowns under a sum can take Z3 minutes, so their divisors are first held at ordinary values.
    """
    if unknowns.world.ranges.sets and (fixed := at_ordinary_values(unknowns, divisors)):
        with suppress(Undecided):
            easier = z3.And(z3.substitute(goal, *fixed), *(unknown == value for unknown, value in fixed))
            if (model := possible(unknowns, easier, clock, SECONDS_FOR_A_WORLD)) is not None:
                return easier, model
    return goal, possible(unknowns, goal, clock, SECONDS_FOR_A_WORLD)


def _nodes(formulas: Sequence[Node]) -> Iterator[Node]:
    for formula in formulas:
        yield from formula.walk()


def _divisors(formulas: Sequence[Node]) -> set[str]:
    divisors: set[str] = set()
    for node in _nodes(formulas):
        if isinstance(node, Binary) and node.operator == "/":
            divisors |= {symbol.name for symbol in node.right.symbols()}
    return divisors


def _thresholds(formulas: Sequence[Node]) -> set[int]:
    """The 36 of Min(count, 36): where something is counted, each number that is not a mere factor."""
    if not any(map(_counts, _nodes(formulas))):
        return set()
    numbers: set[int] = set()
    for node in _nodes(formulas):
        if not (isinstance(node, Binary) and node.operator == "×"):
            numbers |= {int(operand.value) for operand in node.children() if isinstance(operand, Number)}
    return numbers


def _counts(node: Node) -> bool:
    if isinstance(node, Aggregate):
        return node.function == "count" or (node.function == "sum" and not any(node.body.symbols()))
    return isinstance(node, Position)


def _recurs(variable: str, side: Side) -> bool:
    beneath = list(names_read([side.get(variable)]))
    for name in beneath:
        beneath += names_read([side.get(name)]).difference(beneath)
    return variable in beneath
