"""Binds every formula of an outline against a survey of the tables.

Each variable is bound after those that it reads, and becomes a `Definition`: the keys that it varies by, an expression
for each of its formulas, and which formula applies to each era and unit type. `CIMB_uγ = PIMB_γ × QM_uγ`, on tables
with a `case` column, varies by unit, period and case.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from calculations.binding import footprints, inputs, kinds, ranges, shortfalls, symbols
from calculations.binding.context import Context, Shape
from calculations.binding.formulas import FormulaBinder
from calculations.binding.outline import Outline
from calculations.binding.scope import Bound, FormulaScope
from calculations.binding.survey import Survey
from calculations.binding.variables import StatedRanking, ranked_letters
from calculations.code.calendar import PERIODS, day_number
from calculations.code.keys import CASE, UNIT_TYPE
from calculations.drafting import tree
from calculations.engine.frames import Frame, alike, stack
from calculations.engine.plan import ERA, Definition, Expression, Plan, Ranking, Read, Recurrence, Rule, Variable, walk
from calculations.engine.tables import grains
from calculations.faults import Place, refuse_any

_MOST_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Binding:
    """A plan, with what it was made from."""

    plan: Plan
    context: Context
    scopes: Mapping[tuple[Variable, Rule], FormulaScope]

    @property
    def outline(self) -> Outline:
        return self.context.outline

    @property
    def survey(self) -> Survey:
        return self.context.survey

    def expression(self, variable: Variable, rule: Rule, formula: tree.Node) -> Expression:
        """Any formula, bound as though it stood in this rule. It may read no symbol that the outline does not."""
        return self.expressions(variable, rule)(formula)

    def expressions(self, variable: Variable, rule: Rule) -> Callable[[tree.Node], Expression]:
        """`expression` for many formulas. A node that they share is bound once."""
        binder = FormulaBinder(self.context.aside(), variable, rule)
        return partial(binder.bind, scope=replace(self.scopes[variable, rule], carried={}))

    def nodes(self) -> Iterator[Expression]:
        for definition in self.plan.definitions.values():
            for formula in definition.formulas.values():
                yield from walk(formula)

    def reads(self) -> Iterator[Read]:
        return (node for node in self.nodes() if isinstance(node, Read))


def bind(outline: Outline, survey: Survey, place: Place | None = None) -> Binding:
    """Refuses unless the cases have all that the formulas need. `place` is the file to name, if there is just one."""
    refuse_any(shortfalls.of(outline, survey, place or Place()))
    binder = _Binder(outline, survey)
    for group in outline.in_order:
        binder.bind_group(group)
    ranges.refuse_untyped(binder.context)
    era_starts = tuple(day_number(era.start) for era in outline.eras[1:])
    plan = Plan(survey.tables, binder.definitions, binder.recurrences, era_starts)
    return Binding(plan, binder.context, binder.scopes)


def rebind(binding: Binding, outline: Outline, changed: Collection[Variable]) -> Binding:
    """For an outline that differs only in these variables' formulas, or in their being given. The rest is kept."""
    binder = _Binder(outline, binding.survey)
    old_shapes = binding.context.shapes
    binder.context.shapes = new_shapes = dict(old_shapes)
    binder.context.known_footprints = dict(binding.context.known_footprints)
    binder.definitions, binder.scopes = dict(binding.plan.definitions), dict(binding.scopes)
    for variable, recurrence in binding.plan.recurrences.items():
        if variable in outline.recurrences:
            binder.recurrences[variable] = recurrence
    # A formula must be bound again if what it reads now comes from a column, or varies by other keys.
    reshaped = {variable for variable in changed if variable in outline.given}
    for group in outline.in_order:
        is_changed = any(variable in changed for variable in group)
        is_broken_up = any(
            outline.recurrences.get(variable) != binding.outline.recurrences.get(variable) for variable in group
        )
        reads_reshaped = any(mention.variable in reshaped for mention in outline.mentions_by(group))
        if is_changed or is_broken_up or reads_reshaped:
            binder.bind_group(group)
            for variable in group:
                if variable in old_shapes and new_shapes[variable].keys != old_shapes[variable].keys:
                    reshaped.add(variable)
    plan = replace(binding.plan, definitions=binder.definitions, recurrences=binder.recurrences)
    return Binding(plan, binder.context, binder.scopes)


class _Binder:
    def __init__(self, outline: Outline, survey: Survey) -> None:
        self.outline, self.survey = outline, survey
        self.context = Context(outline, survey)
        self.definitions: dict[Variable, Definition] = {}
        self.recurrences: dict[Variable, Recurrence] = {}
        self.scopes: dict[tuple[Variable, Rule], FormulaScope] = {}
        self._rankings: dict[StatedRanking, Ranking] = {}
        self._read = {mention.variable for mention in outline.mentions_by(outline.rules)}

    def bind_group(self, group: Sequence[Variable]) -> None:
        """The variables of a recurrence read one another, so they are bound again until their shapes settle."""
        shapes = self.context.shapes
        group = [variable for variable in group if not self._is_a_profile(variable)]
        self.context.stepping = group
        shapes |= {variable: Shape(self._own_keys(variable)) for variable in group}
        recurs = bool(group) and group[0] in self.outline.recurrences

        def extents() -> list[tuple[tuple[str, ...], int]]:
            return [(shapes[variable].keys, len(shapes[variable].footprints)) for variable in group]

        for _ in range(_MOST_ROUNDS):
            before = extents()
            for variable in group:
                self._bind_variable(variable)
            if not recurs or extents() == before:
                break
        if recurs:
            [key] = self.outline.stepping_keys(group)
            series = {}
            for variable in group:
                beneath, scope = shapes[variable].footprints, self._any_scope(variable)
                series[variable] = symbols.series_of(self.context, beneath, key, key, scope)
            self.recurrences |= dict.fromkeys(group, Recurrence(key, series))

    def _is_a_profile(self, variable: Variable) -> bool:
        """Such a variable has no definition: its formula is written out under each integral that uses it."""
        if variable in self.outline.targets:
            return False
        return any(rule.equation.target.profile for rule in self.outline.rules[variable])

    def _any_scope(self, variable: Variable) -> FormulaScope:
        return self.scopes[variable, next(iter(self.outline.rules[variable]))]

    def _letters(self, variable: Variable, rule: Rule) -> list[str]:
        """The result's own subscripts, without the one that a starting value fixes."""
        target = self.outline.variables.as_read(variable, rule, rule.equation.target)
        return [subscript.letter for subscript in target.subscripts if not subscript.moves]

    def _own_keys(self, variable: Variable) -> tuple[str, ...]:
        keys = []
        for rule in self.outline.rules[variable]:
            ranked = self.outline.variables.ranking(rule)
            for letter in self._letters(variable, rule):
                key = self.survey.keys.of(letter)
                is_a_rank = ranked and letter == ranked.ranking.position
                if self.context.has(FormulaScope(self.survey, Place()), key) or is_a_rank:
                    keys.append(key)
        if not self.outline.rules[variable]:
            keys = sorted(filter(self.survey.has, variable.keys))
        return tuple(dict.fromkeys(keys))

    def _bind_variable(self, variable: Variable) -> None:
        context, rules = self.context, self.outline.rules[variable]
        own = context.shapes[variable].own
        # Binding the formulas adds to this each key that they leave to their readers.
        carried = dict(context.shapes[variable].carried)
        plain = FormulaScope(self.survey, Place(), tuple(Bound("", key, key) for key in own), carried)
        formulas, ranking = {}, None
        for rule in rules:
            scope = self._scope(variable, rule, plain)
            if scope.ranking and scope.ranking.position in own:
                ranking = scope.ranking
            context.is_only_a_result = variable not in self._read
            formulas[rule] = FormulaBinder(context, variable, rule).bind(self.outline.formula(rule), scope)
            self.scopes[variable, rule] = scope
        types_by_rule = self._unit_types_by_rule(variable)
        unit_type = self._unit_type(variable, types_by_rule, plain)
        applying = kinds.applying(rules, types_by_rule, len(self.outline.eras), context.unit_types if unit_type else [])
        differs_by_era = (applying != applying[0]).any()
        era = plain.demand(ERA) if differs_by_era else None
        beneath = footprints.union(map(context.footprints, formulas.values()))
        context.shapes[variable] = shape = Shape(own, carried, beneath, ranking)
        self.definitions[variable] = Definition(shape.keys, formulas, applying, era, unit_type)

    def _scope(self, variable: Variable, rule: Rule, plain: FormulaScope) -> FormulaScope:
        target = rule.equation.target
        scope = replace(plain, place=Place(paragraph=rule.provision.label))
        if target.moved and target.moved[0].at != 0:
            cause = f"The formula gives {target.name} at one position only, and that is not the one before the first."
            raise scope.refusal(cause, "Write a starting value with =0.")
        # A result with no subscripts at all, or XXX, is for whatever its readers have in hand.
        if not target.subscripts:
            scope = replace(scope, open_letters=None)
        elif rule.stands_for:
            scope = replace(scope, open_letters=[subscript.letter for subscript in target.subscripts])
        if ranked := self.outline.variables.ranking(rule):
            scope = replace(scope, ranking=self._ranking(variable, rule, ranked))
        for letter in self._letters(variable, rule):
            if self.context.has(scope, key := self.survey.keys.of(letter)):
                scope = scope.binding(letter, key)
        return scope

    def _unit_types_by_rule(self, variable: Variable) -> dict[Rule, frozenset[str] | None]:
        """A paragraph in v gives a Supplier Unit's result and one in u the rest. With only one, it gives any unit's."""
        rules = self.outline.rules[variable]
        by_letter = {rule: kinds.kind_of(rule, self.survey.keys, self.context.unit_types) for rule in rules}
        types_by_rule = {rule: rule.unit_types for rule in rules}
        for rule, own_types in by_letter.items():
            in_force_with_it = (by_letter[other] for other, eras in rules.items() if eras & rules[rule])
            if own_types and not rule.unit_types and any(other and other != own_types for other in in_force_with_it):
                types_by_rule[rule] = own_types
        return types_by_rule

    def _unit_type(
        self, variable: Variable, types_by_rule: Mapping[Rule, frozenset[str] | None], scope: FormulaScope
    ) -> Read | None:
        """Where to read each result's unit type. None if no formula is limited to some types, or no table says."""
        if types_by_rule and not any(types_by_rule.values()):
            return None
        survey = self.survey
        standing = [key for key in self.context.shapes[variable].own if survey.keys.kind(key) == "standing"]
        by_letter = [rule for rule, types in types_by_rule.items() if types != rule.unit_types]
        unit_key = next((key for key in standing if survey.keys.twins(key)), None)
        source = kinds.types_of_members(survey, unit_key, self.context.unit_types) if unit_key and by_letter else None
        if not source and (columns := grains(survey.tables.inputs, UNIT_TYPE)):
            source = inputs.source_of(survey, UNIT_TYPE, columns, ())
        if source:
            return inputs.read(scope, source, standing, lambda key: key, blanks_agree=self.context.is_only_a_result)
        for rule in by_letter:
            for subscript in rule.equation.target.subscripts:
                if survey.keys.twins(survey.keys.of(subscript.letter)):
                    self.context.untyped[subscript.letter] = None
        return None

    def _ranking(self, owner: Variable, rule: Rule, ranked: StatedRanking) -> Ranking:
        if ranked not in self._rankings:
            self._rankings[ranked] = self._bind_ranking(owner, rule, ranked)
        return self._rankings[ranked]

    def _bind_ranking(self, owner: Variable, rule: Rule, ranked: StatedRanking) -> Ranking:
        survey, drafted = self.survey, ranked.ranking
        scope = FormulaScope(survey, Place(paragraph=ranked.paragraph.label))
        letters = ranked_letters(drafted)
        groups = list(filter(survey.has, map(survey.keys.of, drafted.groups)))
        keys = list(filter(survey.has, map(survey.keys.of, letters)))
        for letter in (*drafted.groups, *letters):
            if survey.has(key := survey.keys.of(letter)):
                scope = scope.binding(letter, key)
        binder = FormulaBinder(self.context, owner, rule)
        beneath = self.context.footprints(binder.bind(drafted.ranked, scope))
        orders = tuple((binder.bind(order.by, scope), order.decreasing) for order in drafted.orders)
        groups += [key for key in scope.carried or () if key not in groups]
        if not keys:
            raise scope.refusal(f"No table has a column for what is ranked: {', '.join(letters)}.", "Add one.")
        having_a_key = [footprint for footprint in beneath if not footprint.coordinates.isdisjoint(keys)]
        parts = [self._every(footprint, [*groups, *keys]) for footprint in footprints.most_subscripts(having_a_key)]
        if not parts:
            raise scope.refusal(f"The table of {drafted.ranked.name} has no column {keys[0]} to rank.", "Add one.")
        if not any(survey.keys.kind(key) == "event" for key in (*groups, *keys) if key not in (CASE, ERA)):
            parts = self._every_member([*groups, *keys])
        rows = stack(parts).distinct([*groups, *keys])
        for letter in letters:
            rows = kinds.of_letter(survey, letter, self.context.unit_types, rows)
        position = survey.keys.of(drafted.position)
        return Ranking(rows, tuple(groups), tuple(keys), position, orders, ranked.paragraph.label)

    def _every_member(self, keys: Sequence[str]) -> list[Frame]:
        """A unit or a period with no row is ranked too, so that the ranking is incomplete and not merely shorter."""
        finest_first = self.survey.keys.finest_first(keys)
        # The case says which times there are, and the time which participant a unit is in.
        ordered = sorted(finest_first, key=lambda key: (key != CASE, self.survey.keys.kind(key) != "time"))
        all_six = self.survey.relation(*PERIODS) if set(PERIODS) <= set(keys) else []
        seeds = [footprints.Footprint(table, tuple(alike(table.keys)), 0) for table in all_six or [Frame({}, 1)]]
        return [self._every(seed, ordered) for seed in seeds]

    def _every(self, footprint: footprints.Footprint, keys: Sequence[str]) -> Frame:
        """A footprint's rows, at every member of the keys that it lacks."""
        return footprints.rows(self.survey, footprint, keys, len(self.outline.eras))
