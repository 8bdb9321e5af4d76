"""Every formula that must run to give some variables, and the column that supplies each of the rest.

Say A is to be checked, and the Code has A = B + C and B = D × E. With columns for C, D and E, the outline has rules for
A and B. With a column for B too, B is taken as given, and its formula is left out.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import chain

from calculations.binding import supply
from calculations.binding.supply import Occasion
from calculations.binding.variables import Era, Mention, Rules, Variables, letters_in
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
        varied = replace(self, given=columns, slips={**self.slips, **slips}, unknown_openings=unknown_openings)
        # Most slips read what the formula read, and working out the order again would be most of their cost.
        if not given and all(self._reads_alike(rule, formula) for rule, formula in slips.items()):
            vars(varied).update({name: getattr(self, name) for name in ("mentions", "recurrences", "in_order")})
            return varied
        return varied.checked()

    def _reads_alike(self, rule: Rule, formula: Node) -> bool:
        for variable, rules in self.rules.items():
            if rule in rules:
                before, after = (self.variables.mentions(variable, rule, its) for its in (self.formula(rule), formula))
                if set(before) != set(after):
                    return False
        return True

    def formula(self, rule: Rule) -> Node:
        return self.slips.get(rule, rule.equation.formula)

    def calculates(self, variable: Variable) -> bool:
        """Whether a formula that reads it gets it from a rule. What the cases give is always used as given."""
        return variable in self.rules and variable not in self.given

    def all_rules(self) -> Iterator[Rule]:
        return iter(dict.fromkeys(chain.from_iterable(self.rules.values())))

    def nodes(self) -> Iterator[Node]:
        for rule in self.all_rules():
            yield from self.formula(rule).walk()

    @cached_property
    def mentions(self) -> Mapping[Variable, Sequence[Mention]]:
        mentions: dict[Variable, list[Mention]] = {variable: [] for variable in self.rules}
        for variable, rules in self.rules.items():
            for rule in rules:
                mentions[variable] += self.variables.mentions(variable, rule, self.formula(rule))
        return mentions

    def mentions_by(self, readers: Iterable[Variable]) -> Iterator[Mention]:
        for reader in readers:
            yield from self.mentions[reader]

    def beneath(self, variable: Variable) -> list[Variable]:
        """Every variable that it rests on, nearest first. It is among them itself if it recurs."""
        reached = dict.fromkeys(mention.variable for mention in self.mentions[variable])
        waiting = deque(reached)
        while waiting:
            below = waiting.popleft()
            if not self.calculates(below):
                continue
            for mention in self.mentions[below]:
                if mention.variable not in reached:
                    reached[mention.variable] = None
                    waiting.append(mention.variable)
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
        for reader, mentions in self.mentions.items():
            for mention in mentions:
                readers.setdefault(mention.variable, set()).add(reader)
        return readers

    @cached_property
    def leaves(self) -> tuple[Variable, ...]:
        """Those that must come from the cases or the parameters."""
        read = (mention.variable for mention in self.mentions_by(self.rules))
        return tuple(variable for variable in dict.fromkeys(read) if not self.calculates(variable))

    @property
    def parameters(self) -> list[str]:
        """The symbols that must come from the register."""
        return list(dict.fromkeys(leaf.symbol for leaf in self.leaves if leaf not in self.given))

    @cached_property
    def provisions(self) -> tuple[Provision, ...]:
        with_formulas = [rule.provision for rule in self.all_rules()]
        with_rankings = [ranked.paragraph for ranked in map(self.variables.ranking, self.all_rules()) if ranked]
        return tuple(dict.fromkeys([*with_formulas, *with_rankings]))

    @cached_property
    def mentioned(self) -> frozenset[str]:
        """The keys of every subscript in the formulas."""
        keys: set[str] = set()
        for rule in self.all_rules():
            keys.update(map(self.variables.keys.of, letters_in(rule.equation)))
        for variable in (*self.leaves, *self.rules):
            keys |= variable.keys
        return frozenset(keys)

    @cached_property
    def recurrences(self) -> Mapping[Variable, frozenset[Variable]]:
        """For each variable that rests on its own earlier value, all those that go round with it."""
        groups: dict[Variable, frozenset[Variable]] = {}
        stepped = (mention.variable for mention in self.mentions_by(self.rules) if mention.steps)
        for variable in filter(self.calculates, dict.fromkeys(stepped)):
            if variable not in groups and variable in (below := self.beneath(variable)):
                group = frozenset(
                    other for other in below if self.calculates(other) and variable in self.beneath(other)
                )
                groups |= dict.fromkeys(group, group)
        return groups

    def stepping_keys(self, group: Collection[Variable]) -> set[str]:
        """What a recurrence steps along. An empty key is a step that does not go back."""
        return {mention.earlier for mention in self.mentions_by(group) if mention.variable in group and mention.steps}

    @cached_property
    def in_order(self) -> list[list[Variable]]:
        """Each variable, or each recurrence's variables, after all that it reads."""
        # X(γ-1) is ready before X(γ) is begun, so only what is read at the same member can make a vicious circle.
        at_once = {}
        for variable, mentions in self.mentions.items():
            unmoved = [mention.variable for mention in mentions if not mention.steps]
            at_once[variable] = list(filter(self.calculates, unmoved))
        try:
            turn = {variable: at for at, variable in enumerate(TopologicalSorter(at_once).static_order())}
        except CycleError as error:
            circle = " needs ".join(variable.symbol for variable in reversed(error.args[1]))
            raise Refusal(Fault(f"A value depends on itself: {circle}.", "Check for a missing (γ-1).")) from None
        group_of = {variable: self.recurrences.get(variable, frozenset([variable])) for variable in self.rules}
        groups: TopologicalSorter[frozenset[Variable]] = TopologicalSorter()
        for variable, group in group_of.items():
            read = (mention.variable for mention in self.mentions[variable] if self.calculates(mention.variable))
            groups.add(group, *(group_of[other] for other in read if other not in group))
        return [sorted(group, key=turn.__getitem__) for group in groups.static_order()]

    def checked(self) -> "Outline":
        for group in self.in_order:
            if group[0] not in self.recurrences:
                continue
            keys = self.stepping_keys(group)
            if len(keys) > 1 or "" in keys:
                first = min(variable.symbol for variable in group)
                cause = f"{first} depends on itself other than by stepping back along one subscript."
                mend = "Give it as a column, or add an interpretation that steps back, as in (γ-1)."
                raise Refusal(Fault(cause, mend))
        return self


def united(family: Family) -> Variable:
    """One variable for the results of them all."""
    keys = frozenset().union(*(variable.keys for variable in family))
    letters = "".join(variable.letters for variable in family)
    return Variable(family[0].symbol, keys, "".join(dict.fromkeys(letters)))


def family_for(
    column: Column, symbol: str, candidates: Sequence[Variable], variables: Variables, present: Collection[str]
) -> Family:
    """The variable that a column of expected or system values is for."""
    uses = {variable: _occasions(variables.rules(variable)) for variable in candidates}
    best = supply.best_fits(column, candidates, variables.keys)
    if not best and column.letters and candidates:
        return [Variable(symbol, frozenset(map(variables.keys.of, column.letters)), column.letters)]
    if supply.has_rivals(best, uses):
        raise Refusal(supply.doubt(column, best, "system "))
    family = list(best)
    reachable_keys = set(column.rows.keys).union(*(variable.keys for variable in best))
    for candidate in candidates:
        if candidate in family or not (candidate.keys & set(present)) <= reachable_keys:
            continue
        if not any(supply.are_rivals(candidate, member, uses) for member in family):
            family.append(candidate)
    return family or [Variable(symbol, frozenset(column.rows.keys))]


def _occasions(rules: Rules) -> list[Occasion]:
    return [Occasion(rule.unit_types, eras) for rule, eras in rules.items()]


def rules_of(variables: Variables, family: Family, unit_types: Collection[str] | None) -> Rules:
    rules: dict[Rule, frozenset[int]] = {}
    for variable in family:
        rules.update(variables.rules(variable))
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
    """The rules of the roots and of all beneath them, down to what is given.

    `lenient` passes over what cannot run, which the cases may yet give.
    """
    passed_over = [Refusal] if lenient else []
    rules = dict(roots)
    waiting, depth = deque(roots), dict.fromkeys(roots, 1)
    while waiting:
        owner = waiting.popleft()
        read: list[Variable] = []
        for rule in rules[owner]:
            read += [mention.variable for mention in variables.mentions(owner, rule)]
        for variable in read:
            if is_given(variable) or variable in depth:
                continue
            depth[variable] = depth[owner] + 1
            with suppress(*passed_over):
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
            for mention in variables.mentions(owner, rule):
                if not mention.variable.starting:
                    uses[mention.variable.symbol][mention.variable].append(Occasion(rule.unit_types, eras))
    return uses


def _doubts(
    given: Mapping[Variable, Sequence[Column]], uses: Mapping[str, dict[Variable, list[Occasion]]]
) -> Iterator[Fault]:
    """A fault for each column that has been taken for two variables that the same rows need."""
    supplied: dict[Column, list[Variable]] = defaultdict(list)
    for variable, columns in given.items():
        for column in columns:
            supplied[column].append(variable)
    for column, variables in supplied.items():
        if supply.has_rivals(variables, uses[variables[0].symbol]):
            yield supply.doubt(column, variables)
