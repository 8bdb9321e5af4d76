"""Every formula that must run to give some variables, and the column that supplies each of the rest."""

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from calculations.binding import supply
from calculations.binding.supply import Occasion
from calculations.binding.variables import Era, Reading, Rules, Variables, letters_in
from calculations.code.entries import Provision
from calculations.drafting.tree import Node
from calculations.engine.plan import Rule, Variable
from calculations.engine.tables import Column, Columns, grains
from calculations.faults import Fault, Refusal, refuse_any

MAX_CHAIN = 1000
MAX_SYMBOLS = 5000
"""A placeholder can make ever more names: XXXLF from XXXALF and XXXBLF."""
_TOO_DEEP = Fault(f"The formulas are chained more than {MAX_CHAIN:,} deep.", "Give an intermediate value as a column.")
Family = Sequence[Variable]
"""Variables of one symbol whose paragraphs are for different rows, as CDIFFCNP_Ωγ and CDIFFCNP_sγ are."""


@dataclass(frozen=True, eq=False)
class Outline:
    variables: Variables
    targets: Sequence[Variable]
    rules: Mapping[Variable, Rules]
    """For each variable to calculate."""
    given: Mapping[Variable, Sequence[Column]]
    slips: Mapping[Rule, Node] = field(default_factory=dict)
    """Formulas to run in place of the rules' own. They may read no symbol that the outline does not."""
    unknown_openings: frozenset[str] = frozenset()
    """The symbols whose value before the first is missing, rather than 0, where the cases do not give it."""

    @classmethod
    def of(
        cls,
        variables: Variables,
        families: Collection[Family],
        inputs: Columns,
        unit_types: Collection[str] | None,
        also_given: Collection[Variable] = (),
    ) -> "Outline":
        """Leaves out the rules for unit types that the cases do not have, so that their inputs are not asked for."""
        roots = {united(family): rules_of(variables, family, unit_types) for family in families}
        uses = _uses(variables, _closure(variables, roots, unit_types, lambda _: False, lenient=True))
        given: dict[Variable, Sequence[Column]] = dict.fromkeys(also_given, ())

        def is_given(variable: Variable) -> bool:
            if not variable.starting and variable not in given:
                own = {variable: [Occasion(None, frozenset())], **uses[variable.symbol]}
                if columns := supply.supplying(variable, grains(inputs, variable.symbol), own, variables.keys):
                    given[variable] = columns
            return variable in given

        outline = cls(variables, list(roots), _closure(variables, roots, unit_types, is_given, lenient=False), given)
        refuse_any(_doubts(given, uses))
        return outline.checked()

    @property
    def eras(self) -> Sequence[Era]:
        """The first is for undated rows. The rest ascend, and each lasts until the next."""
        return self.variables.eras

    def varied(
        self, slips: Mapping[Rule, Node], given: Mapping[Variable, Column], unknown_openings: frozenset[str]
    ) -> "Outline":
        """`given` are values for formulas to read in place of the variables' own."""
        columns = {**self.given, **{variable: [column] for variable, column in given.items()}}
        return replace(self, given=columns, slips={**self.slips, **slips}, unknown_openings=unknown_openings).checked()

    def formula(self, rule: Rule) -> Node:
        return self.slips.get(rule, rule.equation.formula)

    def calculates(self, variable: Variable) -> bool:
        """Whether a formula that reads it gets it from a rule. What the cases give is always used as given."""
        return variable in self.rules and variable not in self.given

    def all_rules(self) -> Iterator[Rule]:
        return iter(dict.fromkeys(rule for rules in self.rules.values() for rule in rules))

    def nodes(self) -> Iterator[Node]:
        return (node for rule in self.all_rules() for node in self.formula(rule).walk())

    @cached_property
    def readings(self) -> Mapping[Variable, Sequence[Reading]]:
        readings: dict[Variable, list[Reading]] = {variable: [] for variable in self.rules}
        for variable, rules in self.rules.items():
            for rule in rules:
                readings[variable] += self.variables.readings(variable, rule, self.formula(rule))
        return readings

    def beneath(self, variable: Variable) -> list[Variable]:
        """Every variable that it rests on, nearest first. It is among them itself if it recurs."""
        reached = dict.fromkeys(reading.variable for reading in self.readings[variable])
        waiting = deque(reached)
        while waiting:
            if self.calculates(below := waiting.popleft()):
                fresh = dict.fromkeys(r.variable for r in self.readings[below] if r.variable not in reached)
                reached |= fresh
                waiting += fresh
        return list(reached)

    def above(self, changed: Collection[Variable]) -> set[Variable]:
        """These variables, and all that rest on them."""
        affected = set(changed)
        waiting = list(affected)
        while waiting:
            readers = self._readers.get(waiting.pop(), set()) - affected
            affected |= readers
            waiting += readers
        return affected

    @cached_property
    def _readers(self) -> Mapping[Variable, set[Variable]]:
        readers: dict[Variable, set[Variable]] = {}
        for reader, readings in self.readings.items():
            for reading in readings:
                readers.setdefault(reading.variable, set()).add(reader)
        return readers

    @cached_property
    def leaves(self) -> tuple[Variable, ...]:
        """Those that must come from the cases or the parameters."""
        read = (reading.variable for readings in self.readings.values() for reading in readings)
        return tuple(variable for variable in dict.fromkeys(read) if not self.calculates(variable))

    @property
    def parameters(self) -> list[str]:
        """The symbols that must come from the register."""
        return list(dict.fromkeys(leaf.symbol for leaf in self.leaves if leaf not in self.given))

    @cached_property
    def provisions(self) -> tuple[Provision, ...]:
        rankings = filter(None, map(self.variables.ranking, self.all_rules()))
        return tuple(dict.fromkeys([*(rule.provision for rule in self.all_rules()), *(r[0] for r in rankings)]))

    @cached_property
    def mentioned(self) -> frozenset[str]:
        """The keys of every subscript in the formulas."""
        letters = {letter for rule in self.all_rules() for letter in letters_in(rule.equation)}
        read = (variable.keys for variable in (*self.leaves, *self.rules))
        return frozenset(map(self.variables.keys.of, letters)).union(*read)

    @cached_property
    def recurrences(self) -> Mapping[Variable, frozenset[Variable]]:
        """For each variable that rests on its own earlier value, all those that go round with it."""
        groups: dict[Variable, frozenset[Variable]] = {}
        stepped = (r.variable for readings in self.readings.values() for r in readings if r.earlier or r.moved)
        for variable in filter(self.calculates, dict.fromkeys(stepped)):
            if variable not in groups and variable in (below := self.beneath(variable)):
                group = frozenset(
                    other for other in below if self.calculates(other) and variable in self.beneath(other)
                )
                groups |= dict.fromkeys(group, group)
        return groups

    def stepping_keys(self, group: Collection[Variable]) -> set[str]:
        """What a recurrence steps along. An empty key is a step that does not go back."""
        readings = (reading for variable in group for reading in self.readings[variable])
        return {r.earlier for r in readings if r.variable in group and (r.earlier or r.moved)}

    @cached_property
    def in_order(self) -> list[list[Variable]]:
        """Each variable, or each recurrence's variables, after all that it reads."""
        at_once = {
            variable: [r.variable for r in readings if self.calculates(r.variable) and not (r.earlier or r.moved)]
            for variable, readings in self.readings.items()
        }
        try:
            turn = {variable: at for at, variable in enumerate(TopologicalSorter(at_once).static_order())}
        except CycleError as error:
            circle = " needs ".join(variable.symbol for variable in reversed(error.args[1]))
            raise Refusal(Fault(f"A value depends on itself: {circle}.", "Check for a missing (γ-1).")) from None
        group_of = {variable: self.recurrences.get(variable, frozenset([variable])) for variable in self.rules}
        groups: TopologicalSorter[frozenset[Variable]] = TopologicalSorter()
        for variable, group in group_of.items():
            read = (r.variable for r in self.readings[variable] if self.calculates(r.variable))
            groups.add(group, *(group_of[other] for other in read if other not in group))
        return [sorted(group, key=turn.__getitem__) for group in groups.static_order()]

    def checked(self) -> "Outline":
        for group in self.in_order:
            if group[0] in self.recurrences and (len(keys := self.stepping_keys(group)) > 1 or "" in keys):
                first = min(variable.symbol for variable in group)
                cause = f"{first} depends on itself other than by stepping back along one subscript."
                raise Refusal(
                    Fault(cause, "Give it as a column, or add an interpretation that steps back, as in (γ-1).")
                )
        return self


def united(family: Family) -> Variable:
    """One variable for the results of them all."""
    letters = dict.fromkeys(letter for variable in family for letter in variable.letters)
    return Variable(family[0].symbol, frozenset().union(*(variable.keys for variable in family)), "".join(letters))


def family_for(
    column: Column, symbol: str, candidates: Sequence[Variable], variables: Variables, present: Collection[str]
) -> Family:
    """The variable that a column of expected or system values is for."""
    uses = {variable: _occasions(variables.rules(variable)) for variable in candidates}
    best = supply.best_fits(column, candidates, variables.keys)
    if not best and column.letters and candidates:
        return [Variable(symbol, frozenset(map(variables.keys.of, column.letters)), column.letters)]
    if any(supply.are_rivals(one, other, uses) for one in best for other in best):
        raise Refusal(supply.doubt(column, best, "system "))
    family = list(best)
    for other in candidates:
        within_reach = (other.keys & set(present)) <= {*column.rows.keys, *(key for v in best for key in v.keys)}
        if other not in family and within_reach and not any(supply.are_rivals(other, v, uses) for v in family):
            family.append(other)
    return family or [Variable(symbol, frozenset(column.rows.keys))]


def _occasions(rules: Rules) -> list[Occasion]:
    return [Occasion(rule.unit_types, eras) for rule, eras in rules.items()]


def rules_of(variables: Variables, family: Family, unit_types: Collection[str] | None) -> Rules:
    rules = {rule: eras for variable in family for rule, eras in variables.rules(variable).items()}
    return {rule: eras for rule, eras in rules.items() if _may_apply(rule, unit_types)}


def _may_apply(rule: Rule, unit_types: Collection[str] | None) -> bool:
    return unit_types is None or rule.unit_types is None or not rule.unit_types.isdisjoint(unit_types)


def _closure(
    variables: Variables,
    roots: Mapping[Variable, Rules],
    unit_types: Collection[str] | None,
    is_given: Callable[[Variable], bool],
    *,
    lenient: bool,
) -> dict[Variable, Rules]:
    """`lenient` passes over what cannot run, which the cases may yet give."""
    rules = dict(roots)
    waiting, depth = deque(roots), dict.fromkeys(roots, 1)
    while waiting:
        owner = waiting.popleft()
        read = [reading.variable for rule in rules[owner] for reading in variables.readings(owner, rule)]
        for variable in read:
            if is_given(variable) or variable in depth:
                continue
            depth[variable] = depth[owner] + 1
            with suppress(*[Refusal] * lenient):
                if variables.rules(variable):
                    if depth[variable] > MAX_CHAIN or len(depth) > MAX_SYMBOLS:
                        raise Refusal(_TOO_DEEP)
                    rules[variable] = rules_of(variables, [variable], unit_types)
                    waiting.append(variable)
    return rules


def _uses(variables: Variables, closure: Mapping[Variable, Rules]) -> Mapping[str, dict[Variable, list[Occasion]]]:
    """By symbol, each variable that some formula reads."""
    uses: dict[str, dict[Variable, list[Occasion]]] = defaultdict(lambda: defaultdict(list))
    for owner, rules in closure.items():
        for rule, eras in rules.items():
            for reading in variables.readings(owner, rule):
                if not reading.variable.starting:
                    uses[reading.variable.symbol][reading.variable].append(Occasion(rule.unit_types, eras))
    return uses


def _doubts(
    given: Mapping[Variable, Sequence[Column]], uses: Mapping[str, dict[Variable, list[Occasion]]]
) -> Iterator[Fault]:
    supplied: dict[Column, list[Variable]] = defaultdict(list)
    for variable, columns in given.items():
        for column in columns:
            supplied[column].append(variable)
    for column, several in supplied.items():
        if any(supply.are_rivals(one, other, uses[one.symbol]) for one in several for other in several):
            yield supply.doubt(column, several)
