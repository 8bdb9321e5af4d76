"""Binds one formula: a tree in, an expression of the plan out.

`PIMB_γ × Σ_o QA_uoγ` becomes an `Apply` of × to a `Read` of PIMB's column and a `Fold` over o. Within the fold, QA is a
`Read` if the cases give it, and a `Use` of its definition if a formula does.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from calculations.binding import footprints, integrals, symbols
from calculations.binding.context import Context
from calculations.binding.footprints import Footprints
from calculations.binding.ranges import OpenRange
from calculations.binding.scope import FormulaScope
from calculations.drafting import tree
from calculations.engine import times
from calculations.engine.frames import Frame, alike, positions
from calculations.engine.index import distinct
from calculations.engine.plan import (
    Apply,
    Between,
    Choice,
    Constant,
    Expression,
    Fold,
    Listed,
    Member,
    Range,
    Read,
    Rule,
    Single,
    Variable,
)
from calculations.engine.sources import Source
from calculations.engine.vector import Vector
from calculations.faults import Fault, Refusal

_ONE = Constant(Fraction(1))


class FormulaBinder:
    def __init__(self, context: Context, owner: Variable, rule: Rule) -> None:
        self.context, self.owner, self.rule = context, owner, rule
        self.survey = context.survey
        self._last: dict[str, Expression] = {}
        """N, for each letter whose range is being bound."""
        self._bound: dict[tuple[int, object], tuple[Expression, tree.Node]] = {}
        self._profiles: dict[Read, Source] | None = None
        """Under an integral, those that have been read."""

    def bind(self, node: tree.Node, scope: FormulaScope) -> Expression:
        # A sum's term is bound to find its members and again to be summed. Nested sums must not double that each time.
        if (question := (id(node), scope.bound)) not in self._bound:
            # The node is kept, so that its id cannot pass to another.
            self._bound[question] = self._bind(node, scope), node
        return self._bound[question][0]

    def _bind(self, node: tree.Node, scope: FormulaScope) -> Expression:
        match node:
            case tree.Number(value):
                return Constant(value, drafted=node)
            case tree.Symbol():
                return self._symbol(node, scope)
            case tree.Position():
                return self._as_a_number(node, scope)
            case tree.Compare() if key := self._key_compared(node):
                return self._comparison_of_members(node, key, scope)
            case tree.Unary(sign):
                return self._apply("negative" if sign == "-" else sign, node, scope)
            case tree.Binary(name) | tree.Compare(name) | tree.Logic(name) | tree.Extreme(name) | tree.Call(name):
                return self._apply(name, node, scope)
            case tree.Cases(conditions, values, otherwise):
                pairs = zip(conditions, values, strict=True)
                branches = tuple((self.bind(condition, scope), self.bind(value, scope)) for condition, value in pairs)
                return Choice(branches, self.bind(otherwise, scope) if otherwise else Constant(None), drafted=node)
            case tree.Aggregate():
                return self._aggregate(node, scope)
            case tree.Solve():
                return self._solve(node, scope)
            case tree.LastIn():
                return self._last_in(node, scope)
            case tree.Integral():
                return self._integral(node, scope)
        raise TypeError(node)

    def _apply(self, operator: str, node: tree.Node, scope: FormulaScope) -> Expression:
        return Apply(operator, tuple(self.bind(child, scope) for child in node.children()), drafted=node)

    def _symbol(self, node: tree.Symbol, scope: FormulaScope) -> Expression:
        variables = self.context.outline.variables
        variable = variables.read(self.owner, self.rule, node)
        symbol = variables.as_read(self.owner, self.rule, node)
        if not node.profile:
            return symbols.bind(self.context, symbol, variable, scope)
        if self._profiles is None:
            raise scope.refusal(f"{node.name}(t) is a profile, and is not under an integral.", r"Write \int_{γ} … dt.")
        if self.context.outline.calculates(variable):
            return self._profile_by_formula(variable, symbol, scope)
        read, self._profiles[read] = integrals.profile(self.context, symbol, variable, scope)
        return read

    def _profile_by_formula(self, variable: Variable, symbol: tree.Symbol, scope: FormulaScope) -> Expression:
        """A profile that is made from others is written out where it is integrated."""
        rules = list(self.context.outline.rules[variable])
        if len(rules) != 1 or rules[0].equation.target.subscripts != symbol.subscripts:
            cause = f"The profile {symbol.name} has several formulas, or is used with other subscripts than its own."
            raise scope.refusal(cause, "Write it out under the integral.")
        inner = FormulaBinder(self.context, variable, rules[0])
        inner._profiles = self._profiles
        return inner.bind(self.context.outline.formula(rules[0]), scope)

    def _integral(self, node: tree.Integral, scope: FormulaScope) -> Expression:
        outer, self._profiles = self._profiles, {}
        term = self.bind(node.body, scope)
        profiles, self._profiles = self._profiles, outer
        return integrals.area(node, term, profiles, scope)

    # ---- Ranges

    def _aggregate(self, node: tree.Aggregate, scope: FormulaScope) -> Expression:
        opened = OpenRange.of(self.context, scope, node.letter, node.within or node.covering).in_the_group_of(node)
        beneath, members, conditions = self._members(opened, [node.body, *filter(None, [node.condition])])
        term = self.bind(node.body, opened.inner)
        function = "sum" if node.function == "count" and tree.is_condition(node.body) else node.function
        over: Listed | Single | Between = members
        if not self.context.has(scope, opened.key) and _picks_by_position(node):
            cause = f"A {node.function} picks out values of {node.letter}, and there is no {opened.key} column."
            raise scope.refusal(cause, f"Add a column headed {opened.key}, with a row for each.")
        # Dates and names have no number 1, so for them "from 1 to N" is every one.
        if node.first and node.last and (self._is_numbered(opened.key) or not _is_from_1_to_last(node)):
            first, last = (self._place(limit, opened.key, scope) for limit in (node.first, node.last))
            inside = opened.inside_by_calendar()
            if self.survey.keys.kind(opened.key) == "time" and isinstance(members, Listed) and inside is not None:
                over, conditions = Between(first, last), [*conditions, *inside]
            else:
                member = self._member(node.letter, opened.inner, ordered=True)
                conditions += [Apply("≤", (first, member)), Apply("≤", (member, last))]
        if node.condition:
            condition = self.bind(node.condition, opened.inner)
            conditions += condition.operands if _is_about_members_alone(condition) else [condition]
        fold = Fold(function, Range(opened.key, opened.slot, over, tuple(conditions)), term, drafted=node)
        self.context.known_footprints[fold] = opened.beyond(beneath, members)
        return fold

    def _solve(self, node: tree.Solve, scope: FormulaScope) -> Expression:
        opened = OpenRange.of(self.context, scope, node.letter, None)
        beneath, members, conditions = self._members(opened, list(node.children()), by_rows=True)
        over = Range(opened.key, opened.slot, members, (*conditions, self.bind(node.condition, opened.inner)))
        fold = Fold("the", over, self.bind(node.body, opened.inner), drafted=node)
        self.context.known_footprints[fold] = opened.beyond(beneath, members)
        return fold

    def _members(
        self, opened: OpenRange, parts: list[tree.Node], *, by_rows: bool = False
    ) -> tuple[Footprints, Listed | Single, list[Expression]]:
        """The members come from the inputs in these parts, which may themselves use N, the last member."""
        self._last[opened.letter] = _ONE
        beneath = footprints.union(self.context.footprints(self.bind(part, opened.inner)) for part in parts)
        members, conditions = opened.members(beneath, by_rows=by_rows)
        if isinstance(members, Listed):
            highest = Fold("Max", Range(opened.key, opened.slot, members, tuple(conditions)), Member(opened.slot))
            self._last[opened.letter], self.context.known_footprints[highest] = highest, ()
        if any(map(_uses_last, parts)):
            # They were bound above with 1 standing in for N.
            self._bound.clear()
        return beneath, members, conditions

    # ---- Subscripts as numbers

    def _key_compared(self, node: tree.Compare) -> str | None:
        """The key, where both sides are members of it: k' < k, or d' ≥ d - 6."""
        starts = map(_start, node.children())
        keys = {self.survey.keys.of(start.letter) if start else None for start in starts}
        return keys.pop() if len(keys) == 1 else None

    def _comparison_of_members(self, node: tree.Compare, key: str, scope: FormulaScope) -> Expression:
        by_name = node.operator in ("=", "≠") and all(isinstance(side, tree.Position) for side in node.children())
        sides = tuple(self._place(side, key, scope, ordered=not by_name) for side in node.children())
        return Apply(node.operator, sides, drafted=node)

    def _place(self, node: tree.Node, key: str, scope: FormulaScope, *, ordered: bool = True) -> Expression:
        """A member of the key, as its axis holds it: `d - 6` is six days earlier, and `b - 1` seven."""
        start = _start(node)
        if not start or self.survey.keys.of(start.letter) != key:
            self._refuse_unless_numbered(key, scope, "as a number")
            return self.bind(node, scope)
        if isinstance(node, tree.Binary):
            steps = Apply("×", (self.bind(node.right, scope), Constant(Fraction(self.survey.tables.step(key)))))
            return Apply(node.operator, (self._place(node.left, key, scope), steps))
        return self._last_of(start, scope) if start.last else self._member(start.letter, scope, ordered=ordered)

    def _as_a_number(self, node: tree.Position, scope: FormulaScope) -> Expression:
        self._refuse_unless_numbered(self.survey.keys.of(node.letter), scope, f"{node.letter} as a number")
        number = self._last_of(node, scope) if node.last else self._member(node.letter, scope, ordered=True)
        number = replace(number, drafted=node)
        self.context.known_footprints[number] = ()
        return number

    def _last_of(self, node: tree.Position, scope: FormulaScope) -> Expression:
        if node.letter not in self._last:
            raise scope.refusal(
                f"N is not the last {node.letter} of any range here.", "Write it as a limit of the sum."
            )
        return self._last[node.letter]

    def _member(self, letter: str, scope: FormulaScope, *, ordered: bool) -> Expression:
        key = self.survey.keys.of(letter)
        if not self.context.has(scope, key):
            return _ONE
        axis = self.survey.tables.axes.get(key)
        if ordered and axis and axis.labels is not None and not axis.is_ordered:
            cause = f"A formula puts {letter} in order, but the {key} column holds names, and names have no order."
            raise scope.refusal(cause, f"Number each {key}, or rank them by a value.")
        return Member(scope.of_letter(letter))

    def _is_numbered(self, key: str) -> bool:
        axis = self.survey.tables.axes.get(key)
        return not self.survey.tables.is_dated(key) and not (axis and (axis.restarts or axis.labels is not None))

    def _refuse_unless_numbered(self, key: str, scope: FormulaScope, use: str) -> None:
        if not self._is_numbered(key):
            contents = "dates" if self.survey.tables.is_dated(key) else "names or numbers that start again"
            raise scope.refusal(f"A formula uses {use}, but the {key} column holds {contents}.", "Number it from 1.")

    def _last_in(self, node: tree.LastIn, scope: FormulaScope) -> Expression:
        key, container = self.survey.keys.of(node.letter), self.survey.keys.of(node.within)
        relation = self.survey.relation(key, container) if scope.has(key) else []
        if not relation:
            self.context.note(
                f"The rows have no dates and no {container} column, so none is taken as the last in its {container}."
            )
            return Constant(Fraction(0), drafted=node)
        largest = max(relation, key=lambda table: table.size)
        ends = self.survey.once(("last", key, container), lambda: self._ends(largest, key, container))
        at = {name: scope.of_letter(node.letter) if name == key else scope.demand(name) for name in ends.keys}
        read = Read(ends, at, drafted=node)
        self.context.known_footprints[read] = ()
        return read

    def _ends(self, pairs: Frame, key: str, container: str) -> Source:
        """By the tester's own column for the container where it has a next row to look at, else by the calendar."""
        tables, series = self.survey.tables, [name for name in pairs.keys if name != container]
        if self.survey.by_calendar(key, container):
            members = distinct(np.concatenate([table[key] for table in self.survey.members(key)]))
            pairs, series = Frame({key: members}, len(members)), [key]
        elif not pairs.is_unique(series):
            raise Refusal(Fault(f"One {key} is in more than one {container}.", f"Give each {key} one {container}."))
        following = pairs.with_keys({key: pairs[key] + tables.step(key)})
        last = np.zeros(pairs.size, bool)
        if tables.is_dated(key) and tables.is_dated(container):
            its_container = times.containing(tables.calendar, container, key, pairs[key])
            next_container = times.containing(tables.calendar, container, key, following[key])
            last = its_container != next_container
        if container in pairs.keys:
            rows = positions(following.rows_in(pairs, alike(series)), pairs.size)
            last = np.where(rows >= 0, pairs[container][rows] != pairs[container], last)
        return Source(f"last in {container}", pairs.only(series), Vector(last.astype(np.int64)))


def _uses_last(formula: tree.Node) -> bool:
    return any(isinstance(node, tree.Position) and node.last for node in formula.walk())


def _start(node: tree.Node) -> tree.Position | None:
    """The d of `d - 6`."""
    while isinstance(node, tree.Binary) and node.operator in "+-":
        if any(isinstance(part, tree.Position) for part in node.right.walk()):
            return None
        node = node.left
    return node if isinstance(node, tree.Position) else None


def _is_about_members_alone(condition: Expression) -> bool:
    """Such conditions are never missing, so they can be tested one after another, and `γ' ≤ γ` as a running total."""
    if not isinstance(condition, Apply) or condition.operator != "and":
        return False
    return all(isinstance(part, Member) for test in condition.arguments for part in test.operands)


def _is_from_1_to_last(total: tree.Aggregate) -> bool:
    return (total.first, total.last) == (tree.Number(Fraction(1)), tree.Position(total.letter, last=True))


def _picks_by_position(total: tree.Aggregate) -> bool:
    """With no column, a range has one member. That is right for `k' ≤ k`, but says nothing of `i=2` to 4."""
    if "'" in total.letter:
        return False
    if total.first and not _is_from_1_to_last(total):
        return True
    return total.condition is not None and tree.Position(total.letter) in total.condition.walk()
