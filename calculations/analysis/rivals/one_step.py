"""Rules out rivals in a recurrence without stepping through it, which would be slow in a large file.

Until a slip first shows, the system's running totals are the Code's. So each slip is tried on a few early origins with
the Code's totals carried in, and one that gives none of them is dropped.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import partial

import numpy as np

from calculations.analysis.rivals.rival import Rival
from calculations.analysis.rivals.sample import Chosen
from calculations.binding.outline import Outline
from calculations.drafting.tree import Aggregate, Node, Number, Solve, Symbol
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.calculation import Calculation
from calculations.engine.frames import Frame
from calculations.engine.plan import Apply, Choice, Expression, Rule
from calculations.engine.vector import Integers, Mask, Vector
from calculations.faults import Refusal
from calculations.verdicts.judging import Evaluation, Judged, Results, agree

_FAR = Fraction(10**9)


def suits(outline: Outline) -> bool:
    """One formula is written into another here, which would change the meaning of a sum."""
    have_same_keys = len({variable.keys for variable in outline.rules}) == 1
    return (
        bool(outline.recurrences)
        and have_same_keys
        and not any(isinstance(node, Aggregate | Solve) for node in outline.nodes())
    )


class OneStep:
    """Some results, each worked out from the values that the Code carries into its period."""

    def __init__(self, judged: Judged, rows: Chosen) -> None:
        self._parts: list[_AlikeResults] = []
        for name, its_rows in rows.items():
            self._parts += _alike(judged.results[name], its_rows, judged.code)

    def shows(self, rival: Rival) -> bool:
        """Whether the rival gives any of them. Until a slip first shows, the running totals are the Code's own."""
        slipped = {rule: slip.formula for rule, slip in rival.slips}
        try:
            return any(part.gives(part.value(slipped)).any() for part in self._parts)
        except Refusal:
            return False

    def share_within_reach_of_totals(self) -> float:
        """How many of them some other running total might explain: they lie between what extreme totals give."""
        reached = np.concatenate([np.zeros(0, bool), *(part.between_extremes() for part in self._parts)])
        return float(reached.mean()) if len(reached) else 0


class _AtOneFrame(Calculation):
    """Slips differ in a node or two, so each of the rest is worked out once for them all."""

    def __init__(self, code: Calculation, frame: Frame) -> None:
        super().__init__(code.plan)
        self._code, self._frame = code, frame
        self._values: dict[Expression, Vector] = {}

    def value(self, node: Expression, frame: Frame) -> Vector:
        if node not in self._values:
            is_a_symbol = not isinstance(node, Apply | Choice)
            self._values[node] = self._code.value(node, self._frame) if is_a_symbol else super().value(node, frame)
        return self._values[node]


class _AlikeResults:
    """Results of one variable to which the same rules apply."""

    def __init__(self, results: Results, rows: Integers, code: Evaluation, rules: Mapping[str, Rule]) -> None:
        self.variable, self.rules, self.code = results.target.variable, rules, code
        self.frame = code.located(self.variable, results.frame.take(rows))
        self.recurring = {variable.symbol for variable in code.binding.outline.recurrences}
        self.given = {variable.symbol for variable in code.binding.outline.given}
        self.observed, self.tolerance = results.observed.take(rows), results.claims.tolerance.take(rows)
        self._bind = code.binding.expressions(self.variable, rules[self.variable.symbol])
        self._calculation = _AtOneFrame(code.calculation, self.frame)
        self._rests_on = {symbol: self._rules_within_a_step(symbol) for symbol in rules}
        self._unslipped: dict[Rule, Node] = {}

    def gives(self, values: Vector) -> Mask:
        return agree(values, self.observed, self.tolerance)

    def value(self, slipped: Mapping[Rule, Node], carried: Node | None = None) -> Vector:
        rule = self.rules[self.variable.symbol]
        formula = self._written_out(slipped.get(rule, rule.equation.formula), slipped, carried)
        return self._calculation.value(self._bind(formula), self.frame)

    def _written_out(self, node: Node, slipped: Mapping[Rule, Node], carried: Node | None) -> Node:
        """With each variable's formula in place of its symbol, and `carried` in place of each running total."""
        if not isinstance(node, Symbol):
            return node.with_children(partial(self._written_out, slipped=slipped, carried=carried))
        if node.moved:
            return carried if carried and node.name in self.recurring else node
        if not (rule := self.rules.get(node.name)) or node.name in self.given:
            return node
        if carried or not slipped.keys().isdisjoint(self._rests_on[node.name]):
            return self._written_out(slipped.get(rule, rule.equation.formula), slipped, carried)
        # The very same node is given each time, so it is bound and worked out only once.
        if rule not in self._unslipped:
            self._unslipped[rule] = self._written_out(rule.equation.formula, {}, None)
        return self._unslipped[rule]

    def _rules_within_a_step(self, symbol: str) -> set[Rule]:
        if not (rule := self.rules.get(symbol)) or symbol in self.given:
            return set()
        read = (other.name for other in rule.equation.formula.symbols() if not other.moved)
        return {rule}.union(*map(self._rules_within_a_step, read))

    def between_extremes(self) -> Mask:
        ends = [self.value({}, Number(total)) for total in (-_FAR, Fraction(0), _FAR)]
        low, high = vectors.extreme("Min", ends), vectors.extreme("Max", ends)
        inside = vectors.holds("≤", low, self.observed) & vectors.holds("≤", self.observed, high)
        return inside | self.gives(low) | self.gives(high) | ~low.is_number


def _alike(results: Results, rows: Integers, code: Evaluation) -> Iterator[_AlikeResults]:
    all_rules, frame = code.binding.outline.rules, results.frame.take(rows)
    # A row for each result, with the position of the rule that applies to it for each variable.
    choices = np.array([code.calculation.applying(variable, code.located(variable, frame)) for variable in all_rules]).T
    for choice in sorted(set(map(tuple, choices.tolist()))):
        chosen = zip(all_rules.items(), choice, strict=True)
        rules = {
            variable.symbol: list(its_rules)[position] for (variable, its_rules), position in chosen if position >= 0
        }
        if results.symbol in rules:
            yield _AlikeResults(results, rows[(choices == choice).all(axis=1)], code, rules)
