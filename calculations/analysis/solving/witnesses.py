"""Cases that Z3 proposes and the engine confirms."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction

from calculations.analysis.casebook import Casebook, KeySet
from calculations.analysis.definitions import Definitions, Side, reads, rules_of
from calculations.analysis.scenarios import Scenario
from calculations.analysis.solving.operations import Undecided
from calculations.analysis.solving.proofs import Prover
from calculations.analysis.solving.questions import Question, Wish, apart, holds
from calculations.analysis.solving.search import Clock
from calculations.analysis.world import Point, Ranges
from calculations.arithmetic import Value
from calculations.binding.rules import Rule
from calculations.code.keys import CASE, named_by
from calculations.drafting.tree import Equation, Node
from calculations.engine.vector import Gap
from calculations.faults import Refusal

LONGEST_HISTORY = 2
UNCONFIRMED = "Z3 sees such a case, but none was found in plain decimals that the engine confirms."
_PROBE = "(probe)"
"""The name of a condition, when it is run as a variable."""


@dataclass(frozen=True)
class Witness:
    """One result of one made-up case."""

    book: Casebook
    point: Point
    keys: KeySet
    _values: dict[object, Value] = field(default_factory=dict, compare=False)

    @property
    def scenario(self) -> Scenario:
        return self.book.scenarios[0]

    @property
    def where(self) -> str:
        """Which result it is, if the case has several."""
        if len(self.book.rows(self.keys)) < 2:
            return ""
        labels = self.book.labels(self.keys, (0, self.point))
        return ", ".join(f"{key} {label}" for key, label in labels.items() if key != CASE)

    def value(self, side: Side, variable: str) -> Value:
        """By the engine. It is missing if the binding refuses the case."""
        question = variable, *side.items()
        if question not in self._values:
            try:
                self._values[question] = self.book.calculate(side, variable, [(0, self.point)], self.keys)[0]
            except Refusal:
                self._values[question] = Gap.MISSING
        return self._values[question]

    def meets(self, side: Side, rule: Rule, condition: Node) -> bool:
        return self.value(_probing(side, rule, condition), _PROBE) == 1

    def tells(self, variable: str, side: Side, other: Side, tolerance: Fraction) -> bool:
        """Whether it tells the two sides apart."""
        first, second = self.value(side, variable), self.value(other, variable)
        if isinstance(first, Gap) or isinstance(second, Gap):
            return Gap.MISSING not in (first, second) and first != second
        return abs(first - second) > tolerance


@dataclass(frozen=True)
class CaseFinder:
    """Each search gives None if no small world has such a case, and raises `Undecided` if it cannot say."""

    definitions: Definitions
    today: date
    clock: Clock
    unit_type: str = ""

    def meeting(self, side: Side, rule: Rule, condition: Node, *, members: int = 2) -> Witness | None:
        """A case in which a condition holds at one of a rule's results. Sets have so many `members` if they can."""
        question = Question(_PROBE, [_probing(side, rule, condition)], self.definitions.text, self.unit_type)
        proposals = self.proposals(question, holds, members)
        return _first_confirmed(proposals, lambda witness: witness.meets(side, rule, condition))

    def telling(self, variable: str, side: Side, other: Side, tolerance: Fraction) -> Witness | None:
        """A case in which two sides are further apart than the tolerance."""
        question = Question(variable, [side, other], self.definitions.text, self.unit_type)
        proposals = self.proposals(question, apart(tolerance), members=3)
        return _first_confirmed(proposals, lambda witness: witness.tells(variable, side, other, tolerance))

    def proposals(self, question: Question, wish: Wish, members: int) -> Iterator[Witness]:
        longest_history = LONGEST_HISTORY if Ranges(question.formulas).stepped else 0
        for history in range(longest_history + 1):
            for scenario, point in question.find(wish, self.clock, history, members):
                keys = scenario.world.widened(named_by(question.target))
                yield Witness(Casebook([scenario], self.definitions.text, self.today), point, keys)

    def never(self, side: Side, rule: Rule, condition: Node) -> bool:
        """Whether it is proved that a condition holds at none of a rule's results, whatever their size."""
        return Prover([self.definitions], self.clock).never(_PROBE, _probing(side, rule, condition))

    def alike(self, variable: str, side: Side, other: Side) -> bool:
        """Whether two sides are proved to give a variable the same value."""
        calculated = {*side, *other}
        if {name for name in calculated if side.get(name) != other.get(name)} == {variable}:
            return Prover([self.definitions], self.clock).agree(variable, side, other)
        # Induction is sound only for the variable that is being proved.
        read_earlier = {symbol.name for symbol in reads(rules_of([side, other])) if symbol.moved}
        if read_earlier & (calculated - {variable}):
            return False
        return Prover([self.definitions], self.clock, changed=calculated).agree(variable, side, other)


def _first_confirmed(proposals: Iterable[Witness], is_confirmed: Callable[[Witness], bool]) -> Witness | None:
    any_proposed = False
    for witness in proposals:
        if is_confirmed(witness) and witness.scenario.can_be_typed:
            return witness
        any_proposed = True
    if any_proposed:
        raise Undecided(UNCONFIRMED)
    return None


def _probing(side: Side, rule: Rule, condition: Node) -> Side:
    """The side, with the condition as one more variable that has the rule's own subscripts."""
    target = replace(rule.equation.target, name=_PROBE)
    return {**side, _PROBE: replace(rule, equation=Equation(target, condition))}
