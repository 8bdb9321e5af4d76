"""Whether one variable, for one kind of unit, has the same value before and after."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import Any

from calculations import arithmetic
from calculations.analysis.comparing.result import DIFFERS, SAME, UNKNOWN, Example
from calculations.analysis.definitions import Definitions, Side, ranking_of, reads, rules_of
from calculations.analysis.scenarios import Scenario
from calculations.analysis.solving.operations import Symbolic, Undecided
from calculations.analysis.solving.proofs import Prover
from calculations.analysis.solving.questions import Question, apart, nothing_found
from calculations.analysis.solving.search import Clock
from calculations.analysis.solving.witnesses import CaseFinder, Witness
from calculations.analysis.tables import in_words, tables_of
from calculations.binding.rules import Rule
from calculations.code.keys import CASE
from calculations.drafting.tree import Aggregate
from calculations.engine.figures import figure
from calculations.engine.vector import Gap
from calculations.faults import listed
from calculations.verdicts.claims import default_tolerance, unit_of

UNCHANGED = "The formula is unchanged."
PROVED = "Proved for all inputs"
UNCONFIRMED = "They could not be proved the same, and no case that the engine confirms was found in which they differ."
NO_DECIMALS = (
    "They differ at a value with no end to its digits, such as a third, which no case file can hold. "
    "No case in decimals was found."
)
SECONDS_TO_DOUBT_A_CASE = 3


@dataclass(frozen=True)
class Decision:
    outcome: str
    reason: str
    example: Example | None = None
    scenario: Scenario | None = None
    after: Side | None = None
    """The new text's rules, as the example follows them."""
    slight: bool = False
    """The usual tolerance could hide the difference in the example."""
    assumes: frozenset[str] = frozenset()
    """A proof holds only if these had the same values on both sides in earlier periods."""


@dataclass(frozen=True)
class Pair:
    """A variable's rule before and after."""

    variable: str
    unit_type: str
    old: Rule | None
    new: Rule | None
    before: Definitions
    after: Definitions
    today: date

    @property
    def rules(self) -> list[Rule]:
        return [rule for rule in (self.old, self.new) if rule]

    @property
    def rule(self) -> Rule:
        """The new one, if there is one."""
        return self.rules[-1]

    @property
    def redrafted(self) -> bool:
        return not (self.old and self.new and self.old.equation == self.new.equation)

    @cached_property
    def whole(self) -> tuple[Side, Side]:
        """After, then before, each with all that it rests on."""
        after = self.after.whole({self.variable: self.new}, self.unit_type)
        before = self.before.whole({self.variable: self.old}, self.unit_type)
        return after, before

    @cached_property
    def sums_over_units(self) -> bool:
        """Or over any other standing key, whose members may be of several unit types."""
        keys = self.after.keys
        for rule in rules_of(self.whole):
            for node in rule.equation.formula.walk():
                if isinstance(node, Aggregate) and keys.kind(keys.of(node.letter)) == "standing":
                    return True
        return False

    def alone(self, clock: Clock) -> Decision | None:
        """From the two formulas, whatever their inputs. None if that does not settle it."""
        if self._unseen_change():
            return None
        if not self.redrafted:
            return Decision(SAME, UNCHANGED)
        if self._moved_subscripts():
            return None
        try:
            proved = self._prover(clock).agree(self.variable, {self.variable: self.new}, {self.variable: self.old})
        except Undecided:
            return None
        return Decision(SAME, f"{PROVED}.") if proved else None

    def in_context(self, changed: Collection[str], clock: Clock) -> Decision:
        """`changed` are the variables that may have other values afterwards."""
        after, before = self._sides_down_to(changed)
        try:
            difference, doubt = self._difference(after, before, clock), ""
        except Undecided as undecided:
            difference, doubt = None, str(undecided)
        may_change = {*self.after.resting_on(changed), *self.before.resting_on(changed)}
        if obstacle := self._obstacle_to_a_proof(may_change):
            return difference or Decision(UNKNOWN, obstacle)

        # A case may give an input a value that its own formula never could. A proof from further back outweighs it.
        read_earlier = frozenset(symbol.name for symbol in reads(rules_of(self.whole)) if symbol.moved)
        if difference and ((after, before) == self.whole or read_earlier & may_change):
            return difference
        if difference:
            clock = Clock(min(clock.left, SECONDS_TO_DOUBT_A_CASE))
        try:
            proved = self._prover(clock, may_change).agree(self.variable, *self.whole)
        except Undecided as undecided:
            proved, doubt = False, str(undecided)
        if not proved:
            return difference or Decision(UNKNOWN, doubt or nothing_found(self._question(after, before)))
        steps = sorted({*self.whole[0], *self.whole[1]} - {self.variable})
        worked_out = f", with {listed(steps)} worked out by each text" if steps else ""
        return Decision(SAME, f"{PROVED}{worked_out}.", assumes=read_earlier)

    def _sides_down_to(self, changed: Collection[str]) -> tuple[Side, Side]:
        """After, then before. What one side works out the other does too, so that one case serves both."""
        after = self.after.entangled({self.variable: self.new}, self.unit_type, changed)
        before = self.before.entangled({self.variable: self.old}, self.unit_type, {*changed, *after})
        after = self.after.entangled({self.variable: self.new}, self.unit_type, {*changed, *before})
        return after, before

    def _prover(self, clock: Clock, changed: Collection[str] = ()) -> Prover:
        return Prover([self.after, self.before], clock, changed)

    # ---- What a proof of the two formulas would not see

    def _obstacle_to_a_proof(self, may_change: set[str]) -> str:
        if moved := self._moved_subscripts():
            return f"The subscripts of {listed(moved)} change, so it may mean other values."
        if unseen := self._unseen_change():
            return unseen
        after, before = self.whole
        read_unseen = self.after.read_unseen(after) | self.before.read_unseen(before)
        if names := sorted(read_unseen & may_change):
            return f"It rests on a ranking or a starting value that reads {listed(names)}, which may change."
        steps = [
            Pair(name, "", before.get(name), after.get(name), self.before, self.after, self.today) for name in after
        ]
        return next(filter(None, (step._unseen_change() for step in steps)), "")

    def _moved_subscripts(self) -> list[str]:
        """A symbol with other subscripts is another variable, though a case file may give both in one column."""
        if not self.old or not self.new:
            return []
        old, new = _spellings(self.old), _spellings(self.new)
        return sorted(name for name in old.keys() & new.keys() if old[name] != new[name])

    def _unseen_change(self) -> str:
        if not self.old or not self.new:
            return ""
        if ranking_of(self.old, self.before.text) != ranking_of(self.new, self.after.text):
            return "The ranking that it rests on changes."
        if self.before.starts_for(self.old) != self.after.starts_for(self.new):
            return "A starting value that it rests on changes."
        return ""

    # ---- Examples

    def _question(self, after: Side, before: Side) -> Question:
        return Question(self.variable, [after, before], self.after.text, self.unit_type)

    def _difference(self, after: Side, before: Side, clock: Clock) -> Decision | None:
        """A case that a tester could type, if there is one. Raises `Undecided`."""

        def wish(terms: Sequence[Symbolic]) -> Sequence[Any]:
            # The best example has a value on the side that has a formula.
            return apart(Fraction(0))(terms if self.new else terms[::-1])

        finder, doubt = CaseFinder(self.after, self.today, clock, self.unit_type), ""
        for witness in finder.proposals(self._question(after, before), wish, members=2):
            difference = self._confirmed(witness, after, before)
            if difference and witness.scenario.can_be_typed:
                return difference
            doubt = NO_DECIMALS if difference else doubt or UNCONFIRMED
        if doubt:
            raise Undecided(doubt)
        return None

    def _confirmed(self, witness: Witness, after: Side, before: Side) -> Decision | None:
        """The difference that the engine finds in a case."""
        old, new = witness.value(before, self.variable), witness.value(after, self.variable)
        if Gap.MISSING in (old, new) or _are_equal(old, new):
            return None
        text = self.after.text
        term, unit = text.glossary.get(self.variable), unit_of(text, self.variable)
        inputs = tuple(table.without(CASE) for table in tables_of(witness.book))
        example = Example(inputs, in_words(witness.book), witness.where, figure(old, term), figure(new, term), unit)
        slight = not witness.tells(self.variable, after, before, 2 * default_tolerance(unit))
        return Decision(DIFFERS, self._how(old, new), example, witness.scenario, after, slight)

    def _how(self, old: arithmetic.Value, new: arithmetic.Value) -> str:
        if not self.old or not self.new:
            return f"No paragraph gives it {'before' if self.new else 'afterwards'}."
        if Gap.UNDEFINED in (old, new):
            return f"For some inputs the text gives no value {'before' if old is Gap.UNDEFINED else 'afterwards'}."
        return "Some inputs give another value."


@dataclass(frozen=True, eq=False)
class Decided:
    pair: Pair
    unit_types: tuple[str, ...]
    """Those that the decision holds for, or none if it holds whatever the unit."""
    decision: Decision


def _are_equal(old: arithmetic.Value, new: arithmetic.Value) -> bool:
    if isinstance(old, Gap) or isinstance(new, Gap):
        return old == new
    # Two ways to the same root differ in their last digits.
    return arithmetic.compare("=", arithmetic.Inexact(old), arithmetic.Inexact(new)) == 1


def _spellings(rule: Rule) -> dict[str, set[frozenset[str]]]:
    """Each symbol's subscripts, in any order."""
    spellings = defaultdict(set)
    for symbol in (rule.equation.target, *reads([rule])):
        spellings[symbol.name].add(frozenset(subscript.letter for subscript in symbol.subscripts))
    return spellings
