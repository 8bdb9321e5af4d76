"""The fast evaluator: a whole column of keys at a time. Property tests hold it to `simple`."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from calculations.drafting import tree
from calculations.engine import moves, ranges, recurrence
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.forecast import Stepped
from calculations.engine.frames import Frame, positions
from calculations.engine.rules import Rule
from calculations.engine.space import NO_UNIT_TYPE, Keys, Space, named_by
from calculations.engine.vector import Gap, Integers, Vector

BATCH_ROWS = 65_536
"""Small enough for a formula's intermediate columns to stay in the processor's cache."""


class Columns:
    def __init__(self, space: Space) -> None:
        self.space = space
        self.known: dict[str, Vector] = {}
        """Variables that formulas step along, over their whole domain."""
        self.proved: dict[str, Stepped] = {}
        """Variables of a recurrence whose values need not be worked out from their formulas again."""

    def calculate(self, variable: str, frame: Frame) -> Vector:
        """By its rules, even where the cases also give it."""
        return vectors.concatenate([batch.calculate(variable) for batch in self.batches(frame)])

    def batches(self, frame: Frame) -> Iterator["Batch"]:
        for start in range(0, max(frame.size, 1), BATCH_ROWS):
            yield self.at(frame.take(slice(start, start + BATCH_ROWS)))

    def at(self, frame: Frame) -> "Batch":
        return Batch(self, self.space.dated(frame))

    def over_domain(self, variable: str) -> Vector:
        self.solve(variable)
        if variable not in self.known:
            self.known[variable] = self.calculate(variable, self.space.domain(variable))
        return self.known[variable]

    def at_rows(self, variable: str, rows: Integers) -> Vector:
        """Of its domain, where a row of -1 is missing."""
        self.solve(variable)
        if variable in self.proved:
            return self.proved[variable].take(rows).with_gap(Gap.MISSING, rows < 0)
        return self.over_domain(variable).look_up(rows)

    def solve(self, variable: str) -> None:
        """Steps through the recurrence that the variable is part of, unless that is done or under way."""
        group = self.space.plan.recurrences.get(variable)
        if group and group.isdisjoint(self.known) and group.isdisjoint(self.proved):
            recurrence.solve(self, group)


class Batch:
    """Values at the keys of one frame."""

    def __init__(self, columns: Columns, frame: Frame) -> None:
        self.columns = columns
        self.space = columns.space
        self.frame = frame
        self._calculated: dict[str, Vector] = {}
        self._read: dict[tree.Symbol, Vector] = {}

    def calculate(self, variable: str) -> Vector:
        if variable not in self._calculated:
            self.columns.solve(variable)
            stepped = self.columns.proved.get(variable)
            self._calculated[variable] = (stepped and stepped.at(self.frame)) or self._by_its_rules(variable)
        return self._calculated[variable]

    def _by_its_rules(self, variable: str) -> Vector:
        chosen, rules = self.space.choose(variable, self.frame), self.space.plan.rules[variable]
        if isinstance(chosen, int):
            gap = Gap.MISSING if chosen == NO_UNIT_TYPE else Gap.UNDEFINED
            return self._filled(gap) if chosen < 0 else self._by_rule(list(rules)[chosen])
        result = self._filled(Gap.UNDEFINED).with_gap(Gap.MISSING, chosen == NO_UNIT_TYPE)
        for position, rule in enumerate(rules):
            if (applies := chosen == position).any():
                result = vectors.select(applies, self._by_rule(rule), result)
        return result

    def _by_rule(self, rule: Rule) -> Vector:
        return self.value(rule.equation.formula, named_by(rule.equation.target))

    def value(self, node: tree.Node, named: Keys = frozenset()) -> Vector:
        match node:
            case tree.Number(value):
                return self._filled(value)
            case tree.Symbol():
                if node not in self._read:
                    self._read[node] = self._moved(node) if node.moved else self._symbol(node.name)
                return self._read[node]
            case tree.Position():
                return moves.position(self.space, node, self.frame)
            case tree.LastIn():
                return moves.last_in(self.space, node, self.frame)
            case tree.Unary(sign, operand):
                return vectors.unary(sign, self.value(operand, named))
            case tree.Binary(sign, left, right):
                return vectors.binary(sign, self.value(left, named), self.value(right, named))
            case tree.Compare(sign, left, right):
                return vectors.compare(sign, self.value(left, named), self.value(right, named))
            case tree.Extreme(function, operands):
                return vectors.extreme(function, [self.value(each, named) for each in operands])
            case tree.Logic(word, operands):
                return vectors.logic(word, [self.value(each, named) for each in operands])
            case tree.Cases():
                return self._cases(node, named)
            case tree.Aggregate() | tree.Solve():
                terms = ranges.terms(self.space, node, self.frame, named)
                found = self._aggregate(node, terms) if isinstance(node, tree.Aggregate) else self._solve(node, terms)
                return found.with_gap(Gap.MISSING, terms.incomplete).take(terms.group_of_row)
        raise TypeError(node)

    def _filled(self, value: Fraction | Gap) -> Vector:
        return Vector.filled(value, self.frame.size)

    def _symbol(self, name: str) -> Vector:
        if self.space.plan.calculates(name):
            return self.calculate(name)
        return self.space.source_for(name, self.frame).at(self.frame)

    def _moved(self, symbol: tree.Symbol) -> Vector:
        self.columns.solve(symbol.name)
        stepped, plan = self.columns.proved.get(symbol.name), self.space.plan
        carried = plan.carried(plan.recurrences[symbol.name]) if stepped else []
        is_carried = any((each.name, each.moved) == (symbol.name, symbol.moved) for each in carried)
        if stepped and is_carried and (earlier := stepped.at(self.frame, earlier=True)):
            return earlier
        move = moves.move(self.space, symbol, self.frame)
        if self.space.plan.calculates(symbol.name):
            found = self.columns.at_rows(symbol.name, move.rows)
        else:
            found = self.space.narrowed(symbol.name).values.look_up(move.rows)
        if not move.before_first.any():
            return found
        return vectors.select(move.before_first, moves.opening(self.space, symbol, self.frame), found)

    def _cases(self, node: tree.Cases, named: Keys) -> Vector:
        result = self.value(node.otherwise, named) if node.otherwise else self._filled(Gap.UNDEFINED)
        for condition, value in reversed(list(zip(node.conditions, node.values, strict=True))):
            tested = self.value(condition, named)
            if (holds := vectors.is_true(tested)).any():
                result = vectors.select(holds, self.value(value, named), result)
            result = vectors.with_gaps_of(tested, result)
        return result

    def _aggregate(self, node: tree.Aggregate, terms: ranges.Terms) -> Vector:
        values = Batch(self.columns, terms.frame).value(node.body, terms.named)
        if node.function == "count" and not tree.is_condition(node.body):
            values = vectors.flags(np.ones(len(values), bool), values)
        function = "sum" if node.function == "count" else node.function
        return vectors.by_group(function, values, terms.groups, len(terms.incomplete))

    def _solve(self, node: tree.Solve, terms: ranges.Terms) -> Vector:
        size = len(terms.incomplete)
        tested = Batch(self.columns, terms.frame).value(node.condition, terms.named)
        fits = np.flatnonzero(vectors.is_true(tested))
        groups = terms.groups[fits]
        values = Batch(self.columns, terms.frame.take(fits)).value(node.body, terms.named)
        first = np.full(size, -1)
        first[groups[::-1]] = positions(slice(None), len(fits))[::-1]
        found = vectors.select(first >= 0, values.look_up(first), Vector.filled(Gap.UNDEFINED, size))
        disputed = groups[~vectors.same(values, values.take(first[groups]))]
        unknown = np.concatenate([terms.groups[tested.has(Gap.MISSING)], groups[values.has(Gap.MISSING)]])
        found = found.with_gap(Gap.UNDEFINED, np.bincount(disputed, minlength=size) > 0)
        return found.with_gap(Gap.MISSING, np.bincount(unknown, minlength=size) > 0)
