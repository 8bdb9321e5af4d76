"""Formula trees as Z3 terms in one small world, from which cases are made. It proves nothing of other worlds."""

from collections.abc import Collection, Sequence
from functools import reduce
from typing import Any

import z3

from calculations.analysis.definitions import Side, reads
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
        self.inputs = list(dict.fromkeys(s.name for side in sides for s in reads(side.values()) if s.name not in side))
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
            self._known[key] = None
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
                return Symbolic(
                    unknowns.real(self.world.count(key_of(letter)) if last else point[key_of(letter)]), unknowns.true
                )
            case tree.LastIn():
                return Symbolic(unknowns.last_in(node, point), unknowns.true)
            case tree.Aggregate():
                return self._aggregate(node, point)
            case tree.Solve():
                return self._solve(node, point)
        parts = [self.of(child, point) for child in node.children()]
        return combined(unknowns, node, parts)

    def _symbol(self, symbol: tree.Symbol, point: Point) -> Symbolic:
        for each in symbol.moved:
            key = key_of(each.letter)
            to = point[key] + each.offset if each.at is None else self.world.count(key) if each.at == "N" else each.at
            point = self.world.at(point, key, to)
        moved = [key_of(each.letter) for each in symbol.moved]
        outside = [key for key in moved if not 1 <= point[key] <= self.world.count(key)]
        if not outside:
            return self.variable(symbol.name, point)
        if self.world.ranges.solved.intersection(outside):
            return self.unknowns.undefined
        return self.unknowns.input(symbol.name, point, [key for key in outside if point[key] < 1])

    def _aggregate(self, node: tree.Aggregate, point: Point) -> Symbolic:
        unknowns, key = self.unknowns, key_of(node.letter)
        # Σ_u is over every unit, whatever the result's own subscripts are.
        members = list(self.world.members(point, key, [key_of(node.within)] if node.within else []))
        in_set = node.within in self.world.ranges.sets and not self.world.whole_sets
        inside = [unknowns.member(node.within or "", each) if in_set else unknowns.true for each in members]
        if node.condition:
            meets = [self.of(node.condition, member).holds for member in members]
            inside, in_set = [z3.And(*both) for both in zip(inside, meets, strict=True)], True
        terms = [self.of(node.body, each) for each in members]
        pairs = list(zip(inside, terms, strict=True))
        defined = unknowns.all([z3.simplify(z3.Implies(counts, term.defined)) for counts, term in pairs])
        if node.function in ("sum", "count"):
            ones = node.function == "count" and not tree.is_condition(node.body)
            numbers = [unknowns.real(1) if ones else term.number for term in terms]
            added = [z3.If(counts, each, 0) if in_set else each for counts, each in zip(inside, numbers, strict=True)]
            return Symbolic(z3.Sum(added), defined)
        if node.function == "product":
            return Symbolic(z3.Product([z3.If(counts, term.number, 1) for counts, term in pairs]), defined)
        seen, best = inside[0], terms[0].number
        for counts, term in pairs[1:]:
            best = z3.If(counts, z3.If(seen, extreme(node.function, best, term.number), term.number), best)
            seen = z3.Or(seen, counts)
        return Symbolic(best, unknowns.all([defined, z3.simplify(seen)]))

    def _solve(self, node: tree.Solve, point: Point) -> Symbolic:
        key = key_of(node.letter)
        candidates = [
            (self.of(node.condition, each).holds, self.of(node.body, each))
            for each in self.world.members(point, key, [])
        ]
        value = reduce(lambda rest, each: z3.If(each[0], each[1].number, rest), candidates, self.unknowns.real(0))
        agree = [z3.Implies(fits, z3.And(term.defined, term.number == value)) for fits, term in candidates]
        return Symbolic(value, z3.And(z3.Or([fits for fits, _ in candidates]), *agree))
