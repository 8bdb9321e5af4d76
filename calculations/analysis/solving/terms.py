"""Formula trees as Z3 terms in one small world, from which cases are made. It proves nothing of other worlds."""

from collections.abc import Collection, Sequence
from typing import Any

import z3

from calculations.analysis.definitions import Side, inputs_of
from calculations.analysis.scenarios import Cell, Heading, cell_at, input_keys
from calculations.analysis.solving.operations import Reals, Symbolic, Undecided, combined, extreme
from calculations.analysis.world import Point, World
from calculations.code.keys import key_of, named_by
from calculations.code.text import CodeText
from calculations.drafting import tree


class Unknowns(Reals):
    """The inputs that some sides share: only what a case file can say."""

    def __init__(self, world: World, sides: Sequence[Side], text: CodeText) -> None:
        super().__init__(text)
        self.world = world
        self.keys = input_keys(sides, world)
        self.inputs = inputs_of(sides)
        self.cells: dict[Cell, Any] = {}
        self.ends: dict[tuple[int, str], Any] = {}

    def input(self, name: str, point: Point, before_first: Collection[str] = ()) -> Symbolic:
        keys = self.keys[name] - self.world.widened(before_first)
        cell = cell_at(Heading("opening" if before_first else "", name), keys, point)
        if cell not in self.cells:
            self.cells[cell] = self.value_of(name, str(cell))
        return Symbolic(self.cells[cell], self.true)

    def member(self, letter: str, point: Point) -> Any:
        cell = cell_at(Heading("in", letter), self.world.widened([self.world.ranges.sets[letter]]), point)
        return self.cells.setdefault(cell, z3.Bool(str(cell), self.context))

    def last_in(self, node: tree.LastIn, point: Point) -> Any:
        end = point[key_of(node.letter)], key_of(node.within)
        if end not in self.ends:
            last = z3.Bool(f"last {end}", self.context)
            # A case's periods are dated so as to cross one end at most.
            self.facts += [z3.Not(z3.And(last, other)) for other in self.ends.values()]
            self.ends[end] = last
        return self.ends[end]


class Terms:
    """The values of one side's variables."""

    def __init__(self, unknowns: Unknowns, side: Side) -> None:
        self.unknowns, self.side, self.world = unknowns, side, unknowns.world
        self._known: dict[tuple[str, tuple[tuple[str, int], ...]], Symbolic | None] = {}

    def variable(self, name: str, point: Point) -> Symbolic:
        if name not in self.side:
            return self.unknowns.input(name, point)
        rule = self.side[name]
        if rule and rule.equation.target.subscripts:
            # A participant's mean over a set of weeks is the same whichever week it is read in.
            own = named_by(rule.equation.target) | self.unknowns.keys.get(name, frozenset())
            point = {**point, **dict.fromkeys(set(self.world.ranges.sets.values()) - self.world.widened(own), 1)}
        key = name, tuple(sorted(point.items()))
        if key not in self._known:
            self._known[key] = None  # To meet this again on the way is to have gone round in a circle.
            self._known[key] = self.of(rule.equation.formula, point) if rule else self.unknowns.undefined
        if (term := self._known[key]) is None:
            raise Undecided(f"{name} depends on itself.")
        return term

    def of(self, node: tree.Node, point: Point) -> Symbolic:
        unknowns = self.unknowns
        match node:
            case tree.Number(value):
                return Symbolic(unknowns.real(value), unknowns.true)
            case tree.Symbol():
                return self._symbol(node, point)
            case tree.Position(letter, last):
                position = self.world.count(key_of(letter)) if last else point[key_of(letter)]
                return Symbolic(unknowns.real(position), unknowns.true)
            case tree.LastIn():
                return Symbolic(unknowns.last_in(node, point), unknowns.true)
            case tree.Aggregate():
                return self._aggregate(node, point)
            case tree.Solve():
                return self._solve(node, point)
        parts = [self.of(child, point) for child in node.children()]
        return combined(unknowns, node, parts)

    def _symbol(self, symbol: tree.Symbol, point: Point) -> Symbolic:
        for subscript in symbol.moved:
            point = self.world.at(point, key_of(subscript.letter), self._destination(subscript, point))
        moved = [key_of(subscript.letter) for subscript in symbol.moved]
        outside = [key for key in moved if not 1 <= point[key] <= self.world.count(key)]
        if not outside:
            return self.variable(symbol.name, point)
        # A curve has no point before its first, but a series of periods has an opening value.
        if self.world.ranges.solved.intersection(outside):
            return self.unknowns.undefined
        return self.unknowns.input(symbol.name, point, before_first=[key for key in outside if point[key] < 1])

    def _destination(self, subscript: tree.Subscript, point: Point) -> int:
        key = key_of(subscript.letter)
        if subscript.at is None:
            return point[key] + subscript.offset
        return self.world.count(key) if subscript.at == "N" else subscript.at

    def _aggregate(self, node: tree.Aggregate, point: Point) -> Symbolic:
        unknowns = self.unknowns
        # Σ_u is over every unit, whatever the result's own subscripts are.
        members = list(self.world.members(point, key_of(node.letter), [key_of(node.within)] if node.within else []))
        counted = [self._counts(node, member) for member in members]
        terms = [self.of(node.body, member) for member in members]
        pairs = list(zip(counted, terms, strict=True))
        defined = unknowns.all([z3.simplify(z3.Implies(counts, term.defined)) for counts, term in pairs])
        if node.function in ("sum", "count"):
            counts_members = node.function == "count" and not tree.is_condition(node.body)
            added = []
            for counts, term in pairs:
                number = unknowns.real(1) if counts_members else term.number
                added.append(number if z3.is_true(counts) else z3.If(counts, number, 0))
            return Symbolic(z3.Sum(added), defined)
        if node.function == "product":
            return Symbolic(z3.Product([z3.If(counts, term.number, 1) for counts, term in pairs]), defined)
        any_so_far, best = counted[0], terms[0].number
        for counts, term in pairs[1:]:
            best = z3.If(counts, z3.If(any_so_far, extreme(node.function, best, term.number), term.number), best)
            any_so_far = z3.Or(any_so_far, counts)
        return Symbolic(best, unknowns.all([defined, z3.simplify(any_so_far)]))

    def _counts(self, node: tree.Aggregate, member: Point) -> Any:
        """Whether a member is in the range's set, and meets its condition."""
        counts = self.unknowns.true
        if node.within in self.world.ranges.sets and not self.world.whole_sets:
            counts = self.unknowns.member(node.within, member)
        return z3.And(counts, self.of(node.condition, member).holds) if node.condition else counts

    def _solve(self, node: tree.Solve, point: Point) -> Symbolic:
        """It has a value if some member fits, and all that fit agree."""
        members = self.world.members(point, key_of(node.letter), [])
        candidates = [(self.of(node.condition, member).holds, self.of(node.body, member)) for member in members]
        value = self.unknowns.real(0)
        for fits, term in candidates:
            value = z3.If(fits, term.number, value)
        agree = [z3.Implies(fits, z3.And(term.defined, term.number == value)) for fits, term in candidates]
        return Symbolic(value, z3.And(z3.Or([fits for fits, _ in candidates]), *agree))
