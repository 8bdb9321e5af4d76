"""Makes a case for each goal that a suite misses, or proves that none exists."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from calculations.analysis.definitions import Definitions, Side, equations_of, names_read
from calculations.analysis.solving.operations import Undecided
from calculations.analysis.solving.search import Clock
from calculations.analysis.solving.witnesses import CaseFinder, Witness
from calculations.analysis.strength.goals import Catch, Goal, Goals, Reach, Tell
from calculations.binding.rules import Rule
from calculations.drafting.tree import Compare, Equation, all_of
from calculations.verdicts.claims import default_tolerance, unit_of

SECONDS_FOR_A_PROOF = 2
BEYOND_THE_FORMULAS = (
    "No case was made: a parameter, a starting value, a ranking or another variable of one symbol changes. "
    "The cases must not give it as a column."
)


@dataclass(frozen=True)
class Answer:
    case: int = 0
    """From 1."""
    moot: bool = False
    remark: str = ""


class Generator:
    def __init__(self, goals: Goals, versions: Iterable[Tell], today: date, clock: Clock) -> None:
        """The cases give the inputs of the paragraphs tested, or those further back that tell `versions` apart."""
        self.goals, self.definitions, self.clock = goals, goals.definitions, clock
        self.text, self.today = goals.definitions.text, today
        self.cases: list[tuple[Rule, Witness]] = []
        self.calculated = {rule.variable for rule in goals.rules}
        for version in versions:
            self.calculated |= self._changed(version.other)
        for rule in goals.rules:
            for unit_type in self.definitions.unit_types_of(rule):
                self.calculated |= self.definitions.entangled({rule.variable: rule}, unit_type, self.calculated).keys()

    def answer(self, goal: Goal) -> Answer:
        try:
            match goal:
                case Reach():
                    return self._reach(goal)
                case Catch():
                    return self._catch(goal)
            return self._tell(goal)
        except Undecided as undecided:
            return Answer(remark=f"No case was made. {undecided}")

    def side(self, variable: str, rule: Rule | None, unit_type: str, text: Definitions | None = None) -> Side:
        return (text or self.definitions).side({variable: rule}, unit_type, self.calculated.__contains__)

    def _reach(self, goal: Reach) -> Answer:
        rule = goal.rule
        finder, side = self._finder_and_side(rule)
        for case, earlier in self._made_for(rule):
            if earlier.meets(side, rule, goal.probe.condition):
                return Answer(case)
        has_a_value = Compare("=", rule.equation.target, rule.equation.target)
        for condition in (all_of(goal.probe.condition, has_a_value), goal.probe.condition):
            if witness := finder.meeting(side, rule, condition, members=3):
                return self._keep(rule, witness)
        if finder.never(side, rule, goal.probe.condition):
            return Answer(moot=True, remark="No inputs lead here.")
        return Answer(remark="No small case leads here, but it is not proved that none can.")

    def _catch(self, goal: Catch) -> Answer:
        rule = goal.rule
        finder, side = self._finder_and_side(rule)
        slipped = {**side, rule.variable: replace(rule, equation=Equation(rule.equation.target, goal.slip.formula))}
        # An earlier case has no rows for a neighbouring period.
        for case, earlier in () if goal.slip.neighbour else self._made_for(rule):
            if earlier.tells(rule.variable, side, slipped, self._tolerance(rule)):
                return Answer(case)
        return self._apart(rule, finder, side, slipped)

    def _tell(self, goal: Tell) -> Answer:
        """A case for each formula that differs. The first stands for them all."""
        answers, seen = [], []
        for rule, unit_type in self.goals.differing(goal.other):
            theirs = goal.other.counterpart(rule, unit_type)
            sides = self.side(rule.variable, rule, unit_type), self.side(rule.variable, theirs, unit_type, goal.other)
            if equations_of(sides[0]) == equations_of(sides[1]):
                answers.append(Answer(remark=BEYOND_THE_FORMULAS))
            elif sides not in seen:
                seen.append(sides)
                answers.append(
                    self._apart(rule, CaseFinder(self.definitions, self.today, self.clock, unit_type), *sides)
                )
                if answers[-1].moot and self._differ_beyond(goal.other, *sides, unit_type):
                    answers[-1] = Answer(remark=BEYOND_THE_FORMULAS)
        return min(answers, key=lambda answer: (not answer.case, answer.moot))

    def _differ_beyond(self, other: Definitions, ours: Side, theirs: Side, unit_type: str) -> bool:
        return self.definitions.beyond(ours, unit_type) != other.beyond(theirs, unit_type)

    def _apart(self, rule: Rule, finder: CaseFinder, side: Side, other: Side) -> Answer:
        # A proof takes moments, and a search for a case that does not exist is the slowest kind.
        in_a_hurry = replace(finder, clock=Clock(min(self.clock.left, SECONDS_FOR_A_PROOF)))
        with suppress(Undecided):
            if in_a_hurry.alike(rule.variable, side, other):
                return Answer(moot=True, remark="Proved to give the same values for all inputs.")
        if witness := finder.telling(rule.variable, side, other, self._tolerance(rule)):
            return self._keep(rule, witness)
        return Answer(remark="No small case shows a difference beyond the tolerance.")

    def _finder_and_side(self, rule: Rule) -> tuple[CaseFinder, Side]:
        unit_type = self.definitions.unit_types_of(rule)[0]
        return CaseFinder(self.definitions, self.today, self.clock, unit_type), self.side(
            rule.variable, rule, unit_type
        )

    def _made_for(self, rule: Rule) -> list[tuple[int, Witness]]:
        unit_type = self.definitions.unit_types_of(rule)[0]
        made = []
        for case, (its_rule, witness) in enumerate(self.cases, 1):
            if its_rule == rule and witness.scenario.unit_type == unit_type:
                made.append((case, witness))
        return made

    def _keep(self, rule: Rule, witness: Witness) -> Answer:
        self.cases.append((rule, witness))
        return Answer(len(self.cases))

    def _tolerance(self, rule: Rule) -> Fraction:
        usual = default_tolerance(unit_of(self.text, rule.variable))
        return max(usual, self.goals.judged.setting.request.tolerance or usual)

    def _changed(self, other: Definitions) -> set[str]:
        """The variables that have other algebra in another text, or rest on one that has."""
        all_changed: set[str] = set()
        for rule, unit_type in self.goals.differing(other):
            ours = self.definitions.whole({rule.variable: rule}, unit_type)
            their_rules = {name: next(iter(other.applying(name, unit_type)), None) for name in ours}
            theirs = equations_of(other.whole(their_rules, unit_type))
            changed = {name for name, equation in equations_of(ours).items() if theirs.get(name) != equation}
            while readers := {name for name in ours.keys() - changed if changed & names_read([ours[name]])}:
                changed |= readers
            all_changed |= changed
        return all_changed
