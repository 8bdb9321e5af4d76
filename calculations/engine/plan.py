"""Everything that must be calculated to get some variables, given the symbols that the cases supply."""

from collections import deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from calculations.code.entries import DatedValue, Provision
from calculations.code.keys import key_of
from calculations.code.text import CodeText
from calculations.drafting.tree import Aggregate, Equation, Node, Solve, Symbol
from calculations.engine.rules import Rule, rules_for
from calculations.faults import Fault, Place, Refusal, refuse_any

MAX_CHAIN = 40
MAX_SYMBOLS = 5000
"""A placeholder can make ever more names: XXXLF from XXXALF and XXXBLF."""
_TOO_DEEP = Fault(f"The formulas are chained more than {MAX_CHAIN} deep.", "Give an intermediate value as a column.")


@dataclass(frozen=True)
class Era:
    """A run of Settlement Days with one text and one value of each parameter."""

    start: date
    text: CodeText

    def value_of(self, symbol: str) -> DatedValue | None:
        parameter = self.text.parameters.get(symbol)
        return parameter.on(self.start) if parameter else None


@dataclass(frozen=True)
class Plan:
    eras: Sequence[Era]
    """The first is for undated rows. The rest ascend, and each lasts until the next."""
    given: frozenset[str]
    rules: Mapping[str, Mapping[Rule, frozenset[int]]]
    """For each variable to calculate, its rules, and the eras in which each is in force."""

    @classmethod
    def of(
        cls, eras: Sequence[Era], targets: Collection[str], given: Collection[str], unit_types: Collection[str] | None
    ) -> "Plan":
        """Leaves out the rules for unit types that the cases do not have, so that their inputs are not asked for."""
        rules: dict[str, dict[Rule, frozenset[int]]] = {}
        waiting, depth = deque(targets), dict.fromkeys(targets, 1)
        while waiting:
            variable = waiting.popleft()
            found = _rules_by_era(eras, variable)
            if found and (depth[variable] > MAX_CHAIN or len(depth) > MAX_SYMBOLS):
                raise Refusal(_TOO_DEEP)
            if found or variable in targets:
                rules[variable] = {rule: when for rule, when in found.items() if _may_apply(rule, unit_types)}
                needed = (symbol.name for rule in rules[variable] for symbol in rule.equation.formula.symbols())
                fresh = {name: depth[variable] + 1 for name in needed if name not in depth and name not in given}
                waiting += fresh
                depth |= fresh
        plan = cls(eras, frozenset(given), rules)
        refuse_any(plan._faults())
        return plan

    def replacing(self, rule: Rule, formula: Node) -> "Plan":
        """The same plan with one formula changed. The new one may read no symbol that the plan does not."""
        changed = replace(rule, equation=Equation(rule.equation.target, formula))
        rules = {changed if each == rule else each: when for each, when in self.rules[rule.variable].items()}
        plan = replace(self, rules={**self.rules, rule.variable: rules})
        refuse_any(plan._faults())
        return plan

    def calculates(self, symbol: str) -> bool:
        """Whether a formula that reads the symbol gets it from a rule. What the cases give is always used as given."""
        return symbol in self.rules and symbol not in self.given

    def all_rules(self) -> Iterator[Rule]:
        return (rule for rules in self.rules.values() for rule in rules)

    def nodes(self) -> Iterator[Node]:
        return (node for rule in self.all_rules() for node in rule.equation.formula.walk())

    def reads(self, variable: str) -> Sequence[Symbol]:
        return self._reads[variable]

    @cached_property
    def _reads(self) -> dict[str, list[Symbol]]:
        return {
            variable: [symbol for rule in rules for symbol in rule.equation.formula.symbols()]
            for variable, rules in self.rules.items()
        }

    def beneath(self, variable: str) -> list[str]:
        """Every symbol that the variable rests on, nearest first. It is among them itself if it recurs."""
        found = list(dict.fromkeys(symbol.name for symbol in self.reads(variable)))
        for name in found:
            if self.calculates(name):
                found += [each for each in dict.fromkeys(s.name for s in self.reads(name)) if each not in found]
        return found

    @cached_property
    def leaves(self) -> tuple[str, ...]:
        """The symbols that must come from the cases or the parameters."""
        names = (node.name for node in self.nodes() if isinstance(node, Symbol))
        return tuple(name for name in dict.fromkeys(names) if not self.calculates(name))

    @cached_property
    def varies(self) -> bool:
        """Whether a row's day makes a difference to its rules or its parameters."""
        partly = any(len(when) < len(self.eras) for rules in self.rules.values() for when in rules.values())
        parameters = (name for name in self.leaves if name not in self.given)
        return partly or any(len({era.value_of(name) for era in self.eras}) > 1 for name in parameters)

    @cached_property
    def provisions(self) -> tuple[Provision, ...]:
        return tuple(dict.fromkeys(rule.provision for rule in self.all_rules()))

    @cached_property
    def solved_keys(self) -> frozenset[str]:
        return frozenset(key_of(node.letter) for node in self.nodes() if isinstance(node, Solve))

    @cached_property
    def recurrences(self) -> Mapping[str, frozenset[str]]:
        """For each variable that rests on its own earlier value, all those that go round with it."""
        below = {name: set(self.beneath(name)) for name in self.rules if self.calculates(name)}
        return {
            name: frozenset(other for other in found if name in below.get(other, ()))
            for name, found in below.items()
            if name in found
        }

    def carried(self, group: Collection[str]) -> list[Symbol]:
        """Where a recurrence reads its own earlier values."""
        found = (symbol for name in sorted(group) for symbol in self.reads(name))
        return list(dict.fromkeys(symbol for symbol in found if symbol.name in group and symbol.moved))

    def _faults(self) -> Iterator[Fault]:
        yield from (fault for rule in self.all_rules() for fault in _clashing_letters(rule))
        at_once = {
            name: [each.name for each in self.reads(name) if self.calculates(each.name) and not each.moved]
            for name in self.rules
        }
        try:
            depth: dict[str, int] = {}
            for name in TopologicalSorter(at_once).static_order():
                depth[name] = 1 + max((depth[each] for each in at_once[name]), default=0)
        except CycleError as error:
            circle = " needs ".join(reversed(error.args[1]))
            raise Refusal(Fault(f"A value depends on itself: {circle}.", "Check for a missing (γ-1).")) from None
        if max(depth.values(), default=0) > MAX_CHAIN:
            yield _TOO_DEEP
        for group in set(self.recurrences.values()):
            moves = [each for symbol in self.carried(group) for each in symbol.moved]
            if len({key_of(each.letter) for each in moves}) > 1 or any(each.offset >= 0 for each in moves):
                cause = f"{min(group)} depends on itself other than by stepping back along one subscript."
                yield Fault(cause, "Give it as a column, or add a reading that steps back, as in (γ-1).")


def _rules_by_era(eras: Sequence[Era], variable: str) -> dict[Rule, frozenset[int]]:
    by_text = {text: rules_for(text, variable) for text in dict.fromkeys(era.text for era in eras)}
    found: dict[Rule, frozenset[int]] = {}
    for position, era in enumerate(eras):
        for rule in by_text[era.text]:
            found[rule] = found.get(rule, frozenset()) | {position}
    return found


def _may_apply(rule: Rule, unit_types: Collection[str] | None) -> bool:
    return unit_types is None or rule.unit_types is None or not rule.unit_types.isdisjoint(unit_types)


def _clashing_letters(rule: Rule) -> Iterator[Fault]:
    """Two letters share some key columns (u and v; γ and φ), so a sum over one cannot hold the other still."""
    for node in rule.equation.formula.walk():
        if isinstance(node, Aggregate):
            inside = {each.letter for symbol in node.body.symbols() for each in symbol.subscripts}
            others = {node.within or ""} | (inside if node.letter in inside else set())
            for other in sorted(others - {node.letter}):
                if key_of(other) == key_of(node.letter):
                    cause = f"A sum over {node.letter} also uses {other}, but both are the {key_of(other)} column."
                    mend = "Give the sum as a column, or add a reading with a letter of its own for one of them."
                    yield Fault(cause, mend, Place(paragraph=rule.provision.label))
