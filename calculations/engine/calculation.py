"""Evaluates a plan a whole column at a time, and each value once. Property tests hold it to the reference evaluator."""

import sys
import weakref
from collections import Counter, defaultdict
from collections.abc import Collection
from functools import partial
from typing import assert_never, cast

import numpy as np

from calculations.engine import areas, kernels, ranges, ranking, reading, recurrence, shifts
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.frames import Frame
from calculations.engine.grid import Grid
from calculations.engine.locating import Locator
from calculations.engine.memory import Memory
from calculations.engine.plan import (
    NO_UNIT_TYPE,
    Apply,
    Area,
    Choice,
    Constant,
    Expression,
    Fold,
    Member,
    Plan,
    Ranking,
    Read,
    Series,
    Shifted,
    Use,
    Variable,
)
from calculations.engine.tables import UNKNOWN
from calculations.engine.vector import Gap, Integers, Vector, equal_to, repeated
from calculations.faults import Fault, Refusal

_CALLS_FOR_EACH_FORMULA = 40


class Calculation:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        # By a weak reference, or the two would keep each other and all these values until Python next looked.
        self.locator = Locator(plan, partial(Calculation.ranked, cast("Calculation", weakref.proxy(self))))
        self.memory: dict[Variable, Memory] = defaultdict(Memory)
        self.empty_ranges: Counter[Fold] = Counter()
        """How many times each had no member."""
        self.rankings: dict[Ranking, ranking.Ranked] = {}
        self.grids: dict[Series, tuple[Frame, Grid]] = {}
        """The rows that each recurrence was last stepped through. A rival starts with the Code's."""
        self.borrowed: set[str] = set()
        """The inputs that had no row where they were read, and were sought in rows with other spare keys."""
        self._stepping: set[object] = set()
        # Each formula calls for those that it reads, so a long chain of them is a deep stack.
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 2000 + _CALLS_FOR_EACH_FORMULA * len(plan.definitions)))

    def borrow(self, other: "Calculation", differing: Collection[Variable]) -> None:
        """Shares what another calculation knows of every variable that is the same in both."""
        self.memory |= {
            variable: other.memory[variable] for variable in self.plan.definitions if variable not in differing
        }
        self.rankings |= other.rankings
        self.grids |= other.grids

    def calculate(self, variable: Variable, frame: Frame) -> Vector:
        """By its formulas, even where the cases also give it. The frame has a column for each of its keys."""
        frame = frame.only(self.plan.definitions[variable].keys)
        recalled, unknown = self.memory[variable].recall(frame)
        if recalled is not None and not unknown.any():
            return recalled
        wanted, group = frame.where(unknown).grouped(frame.keys)
        values = self._afresh(variable, wanted)
        values = values if group is None else values.take(group)
        return values if recalled is None else vectors.select(unknown, values.take(np.cumsum(unknown) - 1), recalled)

    def applying(self, variable: Variable, frame: Frame) -> Integers:
        """For each row, the position of the formula that applies, or why there is none."""
        definition = self.plan.definitions[variable]
        era = self.locator.members(definition.era, frame) if definition.era else 0
        unit_type: Integers | int = -1
        if definition.unit_type:
            types = self.value(definition.unit_type, frame if definition.unit_type.needs else Frame({}, 1))
            unit_type = np.where(types.is_number, types.numerators, -1)
        positions = definition.applying[era, unit_type]
        if positions.size == 1:
            return repeated(positions.item(), frame.size, positions.dtype.type)
        return positions

    def value(self, node: Expression, frame: Frame) -> Vector:
        if not frame.size:
            return Vector.filled(Gap.MISSING, 0)
        match node:
            case Constant():
                return Vector.filled(Gap.UNDEFINED if node.value is None else node.value, frame.size)
            case Read():
                return reading.read(self.locator, node, frame, self.borrowed)
            case Use():
                return self._use(node, frame)
            case Member():
                members = self.locator.members(node.at, frame)
                return Vector(members.astype(np.int64)).with_gap(Gap.MISSING, members == UNKNOWN)
            case Apply():
                return kernels.apply(node.operator, [self.value(operand, frame) for operand in node.arguments])
            case Choice():
                return self._choice(node, frame)
            case Fold():
                values, empty = ranges.fold(self, self.locator, node, frame)
                self.empty_ranges[node] += empty
                return values
            case Shifted():
                return shifts.shifted(self, self.locator, node, frame)
            case Area():
                return areas.area(self, self.locator, node, frame)
            case _:
                assert_never(node)

    def ranked(self, of: Ranking) -> Frame:
        if of not in self.rankings:
            self.rankings[of] = ranking.rank(self, of)
        return self.rankings[of].table

    def _use(self, node: Use, frame: Frame) -> Vector:
        unknown = self.locator.unknown(node.needs, frame)
        there = frame.named(node.at)
        if not unknown.any():
            return self.calculate(node.variable, there)
        return self.calculate(node.variable, there.where(~unknown)).look_up(
            np.where(unknown, -1, np.cumsum(~unknown) - 1)
        )

    def _choice(self, node: Choice, frame: Frame) -> Vector:
        result = self.value(node.otherwise, frame)
        for condition, value in reversed(node.branches):
            tested = self.value(condition, frame)
            if (holds := vectors.is_true(tested)).any():
                result = vectors.select(holds, self.value(value, frame), result)
            result = vectors.with_gaps_of(tested, result)
        return result

    def _afresh(self, variable: Variable, frame: Frame) -> Vector:
        """At distinct keys that are not in memory."""
        cycle = self.plan.recurrences.get(variable)
        if cycle and cycle not in self._stepping and frame.size:
            self._stepping.add(cycle)
            try:
                recurrence.step_up_to(self, self.locator, variable, frame)
                return self.calculate(variable, frame)
            except RecursionError:
                cause = f"{variable.symbol} rests on a chain of its own values that has no beginning, or is too long."
                raise Refusal(Fault(cause, "Give it as a column, or step back along its own subscript.")) from None
            finally:
                self._stepping.remove(cycle)
        values = self._by_its_formulas(variable, frame)
        self.memory[variable].add(frame, values)
        return values

    def _by_its_formulas(self, variable: Variable, frame: Frame) -> Vector:
        applying = self.applying(variable, frame)
        result = None
        for position, formula in enumerate(self.plan.definitions[variable].formulas.values()):
            applies = equal_to(applying, position)
            if applies.all():
                return self.value(formula, frame)
            if applies.any():
                values = self.value(formula, frame.where(applies)).take(np.cumsum(applies) - 1)
                result = values if result is None else vectors.select(applies, values, result)
        without = Vector.filled(Gap.UNDEFINED, frame.size).with_gap(Gap.MISSING, applying == NO_UNIT_TYPE)
        return without if result is None else vectors.select(applying < 0, without, result)
