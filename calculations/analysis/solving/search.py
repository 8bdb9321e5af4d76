"""Asking Z3, against the clock, and rounding its answers into values that a person would have chosen."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor
from time import monotonic
from typing import Any

import z3

from calculations.analysis.scenarios import Cell, Heading, Scenario, ordinary_values, registered_value
from calculations.analysis.solving.operations import Reals, Undecided
from calculations.analysis.solving.terms import Unknowns

LONGEST_ROUNDING = 0.5
DECIMAL_PLACES = (0, 2, 6)
OUT_OF_TIME = "The prover ran out of time."


class Clock:
    def __init__(self, seconds: float) -> None:
        self._deadline = monotonic() + seconds

    @property
    def left(self) -> float:
        return self._deadline - monotonic()

    def check(self) -> None:
        if self.left <= 0:
            raise Undecided(OUT_OF_TIME)


def possible(unknowns: Reals, goal: Any, clock: Clock, seconds: float) -> Any:
    """A model in which the goal holds, or None if there is provably none."""
    clock.check()
    if z3.is_false(goal := z3.simplify(goal, som=False)):
        return None
    solver = z3.Solver(ctx=unknowns.context)
    solver.set(timeout=max(int(1000 * min(clock.left, seconds)), 1))
    solver.add(goal, *unknowns.facts)
    answer = solver.check()
    if answer == z3.unknown:
        raise Undecided(OUT_OF_TIME)
    return solver.model() if answer == z3.sat else None


def at_ordinary_values(unknowns: Unknowns, symbols: Collection[str]) -> list[tuple[Any, Any]]:
    """Each unknown of these symbols and of the parameters, with the value that a tester would first think of."""
    text = unknowns.text
    cells = [cell for cell in unknowns.cells if not cell.heading.role]
    return [
        (unknowns.cells[cell], unknowns.real(ordinary_values(cell, text, 0)[0]))
        for cell in cells
        if cell.heading.name in symbols or registered_value(cell, text)
    ]


def rounded(unknowns: Unknowns, goal: Any, model: Any, clock: Clock) -> "RoundModel":
    """Round inputs at which the goal holds, in decimals if any are found.

    For A / B = 1/3, fixing B at 100 leaves a third for A. Fixing them in the other order gives 100 and 300.
    """
    first = RoundModel(unknowns, goal, model, clock)
    if first.can_be_typed:
        return first
    if (backwards := RoundModel(unknowns, goal, model, clock, backwards=True)).can_be_typed:
        return backwards
    # 3A + 7B = 1 defeats either order. Whole numbers are much harder for Z3, so they are asked for last.
    numbers = [unknown for unknown in unknowns.cells.values() if not z3.is_bool(unknown)]
    for places in DECIMAL_PLACES:
        in_decimals = z3.And(goal, *(z3.IsInt(number * 10**places) for number in numbers))
        with suppress(Undecided):
            if (model := possible(unknowns, in_decimals, clock, LONGEST_ROUNDING)) is not None:
                return RoundModel(unknowns, in_decimals, model, clock)
    return first


class RoundModel:
    """Inputs at which a goal holds. Each is fixed in turn at the roundest value that still lets it hold."""

    def __init__(self, unknowns: Unknowns, goal: Any, model: Any, clock: Clock, backwards: bool = False) -> None:
        """The last input to be fixed takes what is left, which may be a seventh. `backwards` leaves another last."""
        self.unknowns, self.model, self._clock = unknowns, model, clock
        self._solver, self._afresh = z3.SimpleSolver(ctx=unknowns.context), False
        self._solver.set(timeout=int(1000 * LONGEST_ROUNDING))
        self._solver.add(goal, *unknowns.facts)
        for end in unknowns.ends.values():
            self._insist(z3.Not(end))
        cells = sorted(reversed(unknowns.cells) if backwards else unknowns.cells, key=self._order)
        all_ordinary = [self._is_ordinary(cell, turn) for turn, cell in enumerate(cells)]
        if cells and not self._insist(z3.And(all_ordinary)):
            for turn, cell in enumerate(cells):
                self._fix(cell, turn)

    @property
    def can_be_typed(self) -> bool:
        return self.scenario("").can_be_typed

    def meets(self, goal: Any) -> bool:
        return bool(z3.is_true(self.model.eval(goal, model_completion=True)))

    def scenario(self, unit_type: str) -> Scenario:
        unknowns, sets = self.unknowns, self.unknowns.world.ranges.sets
        keys = {Heading("", name): unknowns.keys[name] for name in unknowns.inputs}
        keys |= {Heading("in", letter): unknowns.world.widened([key]) for letter, key in sets.items()}
        keys |= {cell.heading: frozenset(dict(cell.at)) for cell in unknowns.cells if cell.heading.role == "opening"}
        ends = next((end for end, holds in unknowns.ends.items() if self.meets(holds)), None)
        return Scenario(unknowns.world, unit_type, keys, {cell: self._value(cell) for cell in unknowns.cells}, ends)

    def _order(self, cell: Cell) -> int:
        """Parameters keep the register's values and factors stay near 1, if anything else can give way instead."""
        if registered_value(cell, self.unknowns.text):
            return 0
        if ordinary_values(cell, self.unknowns.text, 0)[0] < 1:
            return 1
        return 2 if cell.heading.role == "in" else 3

    def _is_ordinary(self, cell: Cell, turn: int) -> Any:
        unknown = self.unknowns.cells[cell]
        return unknown if z3.is_bool(unknown) else unknown == self.unknowns.real(next(self._choices(cell, turn))[0])

    def _fix(self, cell: Cell, turn: int) -> None:
        unknown = self.unknowns.cells[cell]
        if z3.is_bool(unknown):
            self._insist(unknown)
            return
        for choices in self._choices(cell, turn):
            if self._insist(z3.Or([unknown == self.unknowns.real(choice) for choice in choices])):
                self._solver.add(unknown == self.model.eval(unknown, model_completion=True))
                return

    def _choices(self, cell: Cell, turn: int) -> Iterator[Sequence[Fraction]]:
        """Sets of values, best first: ordinary ones, their negatives, 0, then ever finer ones near the model's."""
        ordinary = ordinary_values(cell, self.unknowns.text, turn)
        if cell.heading.role == "opening":
            yield [Fraction(0)]
        yield from (ordinary[:1], ordinary, [-ordinary[0]], [-value for value in ordinary], [Fraction(0)])
        near = self._value(cell)
        for power in (3, 2, 1, 0, -2, -4, -8):
            size = Fraction(10) ** power
            if size <= max(abs(near) * 10, Fraction(1)):
                yield [size * multiple for multiple in range(floor(near / size) - 2, ceil(near / size) + 3)]

    def _insist(self, condition: Any) -> bool:
        """Adds the condition for good if the goal can still hold with it."""
        if not self.meets(condition):
            if self._clock.left <= 0 or (model := self._model_with(condition)) is None:
                return False
            self.model = model
        self._solver.add(condition)
        return True

    def _model_with(self, condition: Any) -> Any:
        """The solver that keeps its work between questions is quick, but is lost among products and roots."""
        if not self._afresh:
            answer = self._solver.check(condition)
            self._afresh = answer == z3.unknown
            if not self._afresh:
                return self._solver.model() if answer == z3.sat else None
        try:
            goal = z3.And(*self._solver.assertions(), condition)
            return possible(self.unknowns, goal, self._clock, LONGEST_ROUNDING)
        except Undecided:
            return None

    def _value(self, cell: Cell) -> Fraction:
        value = self.model.eval(self.unknowns.cells[cell], model_completion=True)
        if z3.is_bool(value):
            return Fraction(z3.is_true(value))
        return Fraction((value.approx(12) if z3.is_algebraic_value(value) else value).as_fraction())
