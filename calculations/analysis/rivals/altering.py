"""The Code's own formulas, with something done to the values that they read or give."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain

from calculations.engine.calculation import Calculation
from calculations.engine.frames import Frame
from calculations.engine.plan import Coordinate, Expression, Plan, Read, Shifted, Use, Variable, walk
from calculations.engine.vector import Vector
from calculations.verdicts.judging import Evaluation

Evaluate = Callable[[Expression, Frame], Vector]
Alteration = Callable[[Evaluate, Expression, Frame], Vector]
"""Gives a node's values at a frame that has a column for each of its coordinates, from the unaltered way to do so."""


@dataclass(frozen=True)
class Alterable:
    """A symbol wherever some formulas read it, or the result of those formulas."""

    name: str
    nodes: tuple[Expression, ...]
    owners: frozenset[Variable]
    """The variables whose formulas those are."""
    is_result: bool = False
    reached: dict[Expression, bool] = field(default_factory=dict, compare=False)
    """Which nodes rest on it within one step, as far as any rival has needed to know."""


def values_in(code: Evaluation, variables: Collection[Variable]) -> Iterator[Alterable]:
    """Those that go round in a recurrence are left out, as it is stepped through by other means."""
    plan = code.binding.plan
    read: dict[str, dict[Expression, Variable]] = {}
    for variable in variables:
        cycle = code.binding.outline.recurrences.get(variable, ())
        for node in chain.from_iterable(map(walk, plan.definitions[variable].formulas.values())):
            if isinstance(node, Read) and node.drafted:
                read.setdefault(node.source.name, {})[node] = variable
            elif isinstance(node, Use) and node.variable not in cycle:
                read.setdefault(node.variable.symbol, {})[node] = variable
    yield from (Alterable(name, tuple(owners), frozenset(owners.values())) for name, owners in read.items())


def result_of(code: Evaluation, variable: Variable) -> Alterable:
    formulas = code.binding.plan.definitions[variable].formulas.values()
    return Alterable("the result", tuple(formulas), frozenset([variable]), is_result=True)


def coordinates(node: Expression) -> Mapping[str, Coordinate]:
    """For each key that the node varies by, the column of a frame that says which member is meant."""
    if isinstance(node, Read) and node.when:
        return {**node.at, node.when.key: node.when.at}
    return node.at if isinstance(node, Read | Use) else {key: key for key in node.needs if isinstance(key, str)}


def altered(code: Evaluation, value: Alterable, alteration: Alteration) -> Evaluation:
    """Nothing is bound again, and only what rests on the value is recalculated."""
    calculation = _Altered(code.binding.plan, value, alteration)
    calculation.borrow(code.calculation, code.binding.outline.above(value.owners))
    return replace(code, calculation=calculation)


def in_one_step(rival: Evaluation, code: Evaluation) -> Evaluation:
    """With the running totals that the Code carries into each period, which are right until the fault first shows."""
    if not isinstance(whole := rival.calculation, _Altered):
        return rival
    return replace(rival, calculation=_OneStep(code.calculation, whole.alterable, whole.alteration))


class _Altered(Calculation):
    def __init__(self, plan: Plan, alterable: Alterable, alteration: Alteration) -> None:
        super().__init__(plan)
        self.alterable, self.nodes, self.alteration = alterable, frozenset(alterable.nodes), alteration

    def value(self, node: Expression, frame: Frame) -> Vector:
        if node not in self.nodes or not frame.size:
            return super().value(node, frame)
        self.locator.locate(coordinates(node).values(), frame)
        return self.alteration(super().value, node, frame)


class _OneStep(_Altered):
    """Hundreds are tried on the same few rows, so whatever the alteration does not reach is worked out once for all."""

    def __init__(self, code: Calculation, alterable: Alterable, alteration: Alteration) -> None:
        super().__init__(replace(code.plan, recurrences={}), alterable, alteration)
        self._code = code
        self._reached = alterable.reached

    def value(self, node: Expression, frame: Frame) -> Vector:
        if self._reaches(node):
            return super().value(node, frame)
        return frame.once((self._code, node), list(frame.keys), partial(self._code.value, node, frame))

    def _reaches(self, node: Expression) -> bool:
        if node not in self._reached:
            self._reached[node] = not self._is_carried(node) and (
                node in self.nodes or any(map(self._reaches, self._parts(node)))
            )
        return self._reached[node]

    def _is_carried(self, node: Expression) -> bool:
        moved = walk(node.term) if isinstance(node, Shifted) else ()
        return any(isinstance(part, Use) and part.variable in self._code.plan.recurrences for part in moved)

    def _parts(self, node: Expression) -> Collection[Expression]:
        return self.plan.definitions[node.variable].formulas.values() if isinstance(node, Use) else node.operands
