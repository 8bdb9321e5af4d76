"""Binds every formula of an outline against a survey of the tables."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from calculations.binding import footprints, inputs, kinds, ranges, shortfalls, symbols
from calculations.binding.context import Context, Shape
from calculations.binding.formulas import FormulaBinder
from calculations.binding.outline import Outline
from calculations.binding.scope import Bound, Scope
from calculations.binding.survey import Survey
from calculations.binding.variables import Ranked, ranked_letters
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
    scopes: Mapping[tuple[Variable, Rule], Scope]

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
        binder = FormulaBinder(self.context, variable, rule)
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
    return Binding(
        Plan(survey.tables, binder.definitions, binder.recurrences, era_starts), binder.context, binder.scopes
    )


def rebind(binding: Binding, outline: Outline, changed: Collection[Variable]) -> Binding:
    """For an outline that differs only in these variables' formulas, or in their being given. The rest is kept."""
    binder = _Binder(outline, binding.survey)
    binder.context.shapes, binder.context.prints = dict(binding.context.shapes), dict(binding.context.prints)
    binder.definitions, binder.scopes = dict(binding.plan.definitions), dict(binding.scopes)
    binder.recurrences = {
        name: cycle for name, cycle in binding.plan.recurrences.items() if name in outline.recurrences
    }
    reshaped = {variable for variable in changed if variable in outline.given}
    for group in outline.in_order:
        read = (reading.variable for variable in group for reading in outline.readings[variable])
        broken_up = any(outline.recurrences.get(name) != binding.outline.recurrences.get(name) for name in group)
        if broken_up or not reshaped.isdisjoint(read) or any(variable in changed for variable in group):
            binder.bind_group(group)
            shapes = binder.context.shapes, binding.context.shapes
            reshaped |= {name for name in group if name in shapes[1] and shapes[0][name].keys != shapes[1][name].keys}
    plan = replace(binding.plan, definitions=binder.definitions, recurrences=binder.recurrences)
    return Binding(plan, binder.context, binder.scopes)


class _Binder:
    def __init__(self, outline: Outline, survey: Survey) -> None:
        self.outline, self.survey = outline, survey
        self.context = Context(outline, survey)
        self.definitions: dict[Variable, Definition] = {}
        self.recurrences: dict[Variable, Recurrence] = {}
        self.scopes: dict[tuple[Variable, Rule], Scope] = {}
        self._rankings: dict[Ranked, Ranking] = {}
        self._read = {reading.variable for readings in outline.readings.values() for reading in readings}

    def bind_group(self, group: Sequence[Variable]) -> None:
        """The variables of a recurrence read one another, so they are bound again until their shapes settle."""
        shapes = self.context.shapes
        group = [variable for variable in group if not self._is_a_profile(variable)]
        self.context.stepping = group
        shapes |= {variable: Shape(self._own_keys(variable)) for variable in group}
        for _ in range(_MOST_ROUNDS):
            before = [(shapes[variable].keys, len(shapes[variable].prints)) for variable in group]
            for variable in group:
                self._bind_variable(variable)
            settled = before == [(shapes[variable].keys, len(shapes[variable].prints)) for variable in group]
            if settled or group[0] not in self.outline.recurrences:
                break
        if group and group[0] in self.outline.recurrences:
            [key] = self.outline.stepping_keys(group)
            series = {
                variable: symbols.series_of(self.context, shapes[variable].prints, key, key, self._any_scope(variable))
                for variable in group
            }
            self.recurrences |= dict.fromkeys(group, Recurrence(key, series))

    def _is_a_profile(self, variable: Variable) -> bool:
        return variable not in self.outline.targets and any(
            r.equation.target.profile for r in self.outline.rules[variable]
        )

    def _any_scope(self, variable: Variable) -> Scope:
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
                if self.context.has(Scope(self.survey, Place()), key) or (ranked and letter == ranked[1].position):
                    keys.append(key)
        if not self.outline.rules[variable]:
            keys = sorted(filter(self.survey.has, variable.keys))
        return tuple(dict.fromkeys(keys))

    def _bind_variable(self, variable: Variable) -> None:
        context, rules, own = self.context, self.outline.rules[variable], self.context.shapes[variable].own
        carried = dict(context.shapes[variable].carried)
        plain = Scope(self.survey, Place(), tuple(Bound("", key, key) for key in own), carried)
        formulas, ranking = {}, None
        for rule in rules:
            scope = self._scope(variable, rule, plain)
            ranking = scope.ranking if scope.ranking and scope.ranking.position in own else ranking
            context.is_only_a_result = variable not in self._read
            formulas[rule] = FormulaBinder(context, variable, rule).bind(self.outline.formula(rule), scope)
            self.scopes[variable, rule] = scope
        scopes = self._unit_types_by_rule(variable)
        unit_type = self._unit_type(variable, scopes, plain)
        applying = kinds.applying(rules, scopes, len(self.outline.eras), context.unit_types if unit_type else [])
        era = plain.demand(ERA) if (applying != applying[0]).any() else None
        prints = footprints.union(map(context.footprints, formulas.values()))
        context.shapes[variable] = shape = Shape(own, carried, prints, ranking)
        self.definitions[variable] = Definition(shape.keys, formulas, applying, era, unit_type)

    def _scope(self, variable: Variable, rule: Rule, plain: Scope) -> Scope:
        target = rule.equation.target
        if target.moved and target.moved[0].at != 0:
            cause = f"The formula gives {target.name} at one position only, and that is not the one before the first."
            raise replace(plain, place=Place(paragraph=rule.provision.label)).refusal(
                cause, "Write a starting value with =0."
            )
        # A result with no subscripts at all, or XXX, is for whatever its readers have in hand.
        open_letters = [subscript.letter for subscript in target.subscripts] if rule.stands_for else ()
        scope = replace(
            plain, place=Place(paragraph=rule.provision.label), open_letters=open_letters if target.subscripts else None
        )
        if ranked := self.outline.variables.ranking(rule):
            scope = replace(scope, ranking=self._ranking(variable, rule, ranked))
        for letter in self._letters(variable, rule):
            if self.context.has(scope, key := self.survey.keys.of(letter)):
                scope = scope.binding(letter, key)
        return scope

    def _unit_types_by_rule(self, variable: Variable) -> dict[Rule, frozenset[str] | None]:
        """A paragraph in v gives a Supplier Unit's result and one in u the rest. With only one, it gives any unit's."""
        rules = self.outline.rules[variable]
        by_letter = {rule: self.kind_of(rule) for rule in rules}
        scopes = {rule: rule.unit_types for rule in rules}
        for rule, own in by_letter.items():
            others = (by_letter[other] for other, eras in rules.items() if eras & rules[rule])
            if own and not rule.unit_types and any(other and other != own for other in others):
                scopes[rule] = own
        return scopes

    def kind_of(self, rule: Rule) -> frozenset[str] | None:
        return kinds.kind_of(rule, self.survey.keys, self.context.unit_types)

    def _unit_type(self, variable: Variable, scopes: Mapping[Rule, frozenset[str] | None], scope: Scope) -> Read | None:
        if scopes and not any(scopes.values()):
            return None
        survey = self.survey
        standing = [key for key in self.context.shapes[variable].own if survey.keys.kind(key) == "standing"]
        by_letter = [rule for rule, types in scopes.items() if types != rule.unit_types]
        shared = next((key for key in standing if survey.keys.twins(key)), None)
        source = kinds.types_of_members(survey, shared, self.context.unit_types) if shared and by_letter else None
        if not source and (columns := grains(survey.tables.inputs, UNIT_TYPE)):
            source = inputs.source_of(survey, UNIT_TYPE, columns, ())
        if source:
            return inputs.read(scope, source, standing, lambda key: key, blanks_agree=self.context.is_only_a_result)
        for rule in by_letter:
            letters = (subscript.letter for subscript in rule.equation.target.subscripts)
            self.context.untyped |= dict.fromkeys(
                letter for letter in letters if survey.keys.twins(survey.keys.of(letter))
            )
        return None

    def _ranking(self, owner: Variable, rule: Rule, ranked: Ranked) -> Ranking:
        if ranked in self._rankings:
            return self._rankings[ranked]
        survey, (paragraph, drafted) = self.survey, ranked
        scope = Scope(survey, Place(paragraph=paragraph.label))
        groups, keys = (
            [survey.keys.of(letter) for letter in letters if survey.has(survey.keys.of(letter))]
            for letters in (drafted.groups, ranked_letters(drafted))
        )
        for letter in (*drafted.groups, *ranked_letters(drafted)):
            scope = scope.binding(letter, survey.keys.of(letter)) if survey.has(survey.keys.of(letter)) else scope
        binder = FormulaBinder(self.context, owner, rule)
        beneath = self.context.footprints(binder.bind(drafted.ranked, scope))
        orders = tuple((binder.bind(order.by, scope), order.decreasing) for order in drafted.orders)
        groups += [key for key in scope.carried or () if key not in groups]
        if not keys:
            raise scope.refusal(
                f"No table has a column for what is ranked: {', '.join(ranked_letters(drafted))}.", "Add one."
            )
        having = [footprint for footprint in beneath if not footprint.coordinates.isdisjoint(keys)]
        most = max((footprint.subscripts for footprint in having), default=0)
        parts = [self._every(footprint, [*groups, *keys]) for footprint in having if footprint.subscripts == most]
        if not parts:
            raise scope.refusal(f"The table of {drafted.ranked.name} has no column {keys[0]} to rank.", "Add one.")
        if not any(survey.keys.kind(key) == "event" for key in (*groups, *keys) if key not in (CASE, ERA)):
            parts = self._every_member([*groups, *keys])
        rows = stack(parts).distinct([*groups, *keys])
        for letter in ranked_letters(drafted):
            rows = kinds.of_letter(survey, letter, self.context.unit_types, rows)
        self._rankings[ranked] = Ranking(
            rows, tuple(groups), tuple(keys), survey.keys.of(drafted.position), orders, paragraph.label
        )
        return self._rankings[ranked]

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
