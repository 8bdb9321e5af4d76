"""The two things asked of Z3: to prove that two sides agree, and to find a case with some property."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

import z3

from calculations.analysis.definitions import Side, reads
from calculations.analysis.scenarios import Scenario
from calculations.analysis.solving.search import Clock, Example, possible
from calculations.analysis.solving.terms import Term, Terms, Undecided, Unknowns, differ
from calculations.analysis.world import ANY_MEMBERS, Point, Ranges, World
from calculations.code.keys import TIME_KEYS, key_of
from calculations.code.text import CodeText
from calculations.drafting.tree import Aggregate, Node, Number, Position, Symbol
from calculations.faults import listed

FEWEST_PROVED = 3
LARGER_SIZES = (7, 30)
LARGEST_WORLD = 700
PLAIN_TO_SEE = Fraction(1, 2)

Wish = Callable[[Sequence[Term]], Sequence[Any]]
"""From a variable's term on each side, to conditions of which any will do, best first."""


@dataclass(frozen=True)
class Proof:
    up_to: int = 0
    """The most members of any set, sum or curve that it covers in every arrangement. 0: the formulas have none."""
    also: tuple[int, ...] = ()

    def __str__(self) -> str:
        if not self.up_to:
            return "for all inputs"
        larger = f", and of exactly {listed(self.also)}" if self.also else ""
        return f"for all inputs with sums, sets and curves of up to {self.up_to} members{larger}"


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
        return [rule.equation.formula for side in self.sides for rule in side.values() if rule]

    def prove_same(
        self, clock: Clock, doubtful: Collection[str] = (), larger_sizes: Sequence[int] = LARGER_SIZES
    ) -> Proof | None:
        """None where the first two sides can differ. Raises `Undecided`.

        Each period's earlier values are any at all, the same on both sides, so a recurrence is proved by induction.
        """
        ranges, proved = Ranges(self.formulas), []

        def agree(size: int, seconds: float) -> bool:
            unknowns = Unknowns(World(ranges, size), self.sides, self.text, doubtful)
            apart = [differ(terms[0], terms[1]) for _, terms in self._terms(unknowns, clock)]
            return possible(unknowns, z3.Or(apart), clock, seconds) is None

        needed = self._sizes(ranges)
        for size in [
            *needed,
            *(each for each in larger_sizes if ranges.ranged and each > needed[-1] and _fits(ranges, each)),
        ]:
            optional = size not in needed or FEWEST_PROVED < size <= ANY_MEMBERS
            try:
                if not agree(size, 2 if optional else 10):
                    return None
            except Undecided:
                if not optional or needed[-1] > ANY_MEMBERS >= size:
                    raise
                break
            proved.append(size)
        if not ranges.ranged:
            return Proof()
        larger = [size for size in proved if size > ANY_MEMBERS and len(ranges.sets) < 2]
        return Proof(max((size for size in proved if size <= ANY_MEMBERS), default=proved[0]), tuple(larger))

    def find(self, wish: Wish, clock: Clock, history: int = 0, fewest: int = 1) -> Iterator[tuple[Scenario, Point]]:
        """The smallest cases that grant the wish. `history` adds periods for a recurrence to work through.

        Raises `Undecided` at the end if there might have been more.
        """
        ranges, undecided = Ranges(self.formulas), None
        before, after = self._window()
        sizes = sorted(self._sizes(ranges), key=lambda size: size < fewest)
        for choice in range(3):
            for size in sizes:
                unknowns = Unknowns(World(ranges, size, before + history, after), self.sides, self.text)
                wished = [(point, wish(terms)) for point, terms in self._terms(unknowns, clock)]
                if choice >= len(wished[0][1]):
                    break
                goal = z3.Or([conditions[choice] for _, conditions in wished])
                try:
                    model = possible(unknowns, goal, clock, 3)
                except Undecided as reason:
                    undecided, model = reason, None
                if model is not None:
                    example = Example(unknowns, goal, model, clock)
                    met = (point for point, conditions in wished if example.meets(conditions[choice]))
                    yield example.scenario(self.unit_type), next(met, wished[0][0])
        if undecided:
            raise undecided

    def _terms(self, unknowns: Unknowns, clock: Clock) -> list[tuple[Point, list[Term]]]:
        clock.check()
        sides = [Terms(unknowns, side) for side in self.sides]
        points = unknowns.world.results(self.target)
        return [(point, [side.variable(self.variable, point) for side in sides]) for point in points]

    def _sizes(self, ranges: Ranges) -> list[int]:
        """The small ones, and those on each side of any number that a count or a position could be compared with."""
        if not ranges.ranged:
            return [1]
        nodes = [node for formula in self.formulas for node in formula.walk()]
        counting = any(isinstance(node, Position) or (isinstance(node, Aggregate) and _counts(node)) for node in nodes)
        numbers = {int(node.value) for node in nodes if isinstance(node, Number) and counting}
        edges = {size for number in numbers for size in (number, number + 1) if size > ANY_MEMBERS}
        sizes = sorted({*range(ranges.fewest, ANY_MEMBERS + 1), ranges.fewest, *edges})
        if not _fits(ranges, sizes[0]):
            raise Undecided("The formulas range over too much for the prover.")
        return [size for size in sizes if _fits(ranges, size)]

    def _window(self) -> tuple[int, int]:
        """The periods before and after that a case needs rows for. A recurrence starts from an opening value."""
        offsets = [
            each.offset
            for side in self.sides
            for symbol in reads(side.values())
            for each in symbol.moved
            if key_of(each.letter) in TIME_KEYS and not (each.offset == -1 and _recurs(symbol.name, side))
        ]
        return -min([0, *offsets]), max([0, *offsets])


def apart(tolerance: Fraction) -> Wish:
    """The first side has a value, and the second is plainly not that. Failing that, any difference beyond tolerance."""

    def wish(terms: Sequence[Term]) -> list[Any]:
        plain = z3.And(terms[0].defined, differ(terms[0], terms[1], max(PLAIN_TO_SEE, tolerance)))
        return [plain, differ(terms[0], terms[1], tolerance)]

    return wish


def holds(terms: Sequence[Term]) -> list[Any]:
    return [terms[0].holds]


def _fits(ranges: Ranges, size: int) -> bool:
    return prod(size for _ in ranges.ranged) <= LARGEST_WORLD


def _counts(node: Aggregate) -> bool:
    return node.function == "count" or (node.function == "sum" and not any(node.body.symbols()))


def _recurs(variable: str, side: Side) -> bool:
    names = [symbol.name for symbol in reads([side.get(variable)])]
    for name in names:
        names += {symbol.name for symbol in reads([side.get(name)])}.difference(names)
    return variable in names
