"""Binds the range of a sum: which members it has, in which container or set, and on what conditions.

`Σ_{v∈p}` runs over the units that the tables put in the participant, on condition that each is a Supplier Unit. `Σ_o`
runs over events, so its members are whichever o the term's own inputs have rows for.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from calculations.binding import footprints, inputs, kinds
from calculations.binding.context import Context
from calculations.binding.footprints import Footprints
from calculations.binding.scope import FormulaScope
from calculations.binding.shortfalls import is_set
from calculations.binding.survey import not_in
from calculations.code.calendar import PERIODS
from calculations.code.keys import FROM
from calculations.drafting import tree
from calculations.drafting.tree import unprimed
from calculations.engine.frames import Frame
from calculations.engine.plan import (
    Apply,
    Containing,
    Coordinate,
    Expression,
    Listed,
    Lookup,
    Member,
    Only,
    Single,
    Time,
)
from calculations.engine.tables import grains
from calculations.faults import Fault, Refusal, listed


class Container(NamedTuple):
    """The p of Σ_{u∈p}."""

    key: str
    at: Coordinate


@dataclass(frozen=True)
class OpenRange:
    """A range whose term is still to be bound."""

    context: Context
    letter: str
    key: str
    slot: str
    """The name of the column that will hold the members."""
    outer: FormulaScope
    inner: FormulaScope
    """For the term: `outer`, with the letter bound to the slot."""
    container: Container | None
    set_name: str = ""

    @classmethod
    def of(cls, context: Context, scope: FormulaScope, letter: str, within: str | None) -> "OpenRange":
        survey = scope.survey
        key = survey.keys.of(letter)
        slot, container, set_name, inner = context.fresh_slot(key), None, "", scope
        if within and is_set(survey, within):
            set_name = within
        elif within and survey.keys.of(within) == key:
            cause = f"A sum runs over each {letter} in {within}, but both are a {key}, and one is not in another."
            raise scope.refusal(cause, f"Sum over the {letter} in a participant or a site, or over every {letter}.")
        elif within and context.has(scope, survey.keys.of(within)):
            container = Container(survey.keys.of(within), scope.of_letter(within))
            inner = inner.binding(within, container.at)
        if context.has(scope, key):
            inner = inner.binding(letter, slot)
        return cls(context, letter, key, slot, scope, inner, container, set_name)

    def members(self, beneath: Footprints, *, by_rows: bool = False) -> tuple[Listed | Single, list[Expression]]:
        """With the conditions that they must meet. `by_rows` takes them from the inputs, as for events."""
        survey, scope = self.outer.survey, self.outer
        is_event = survey.keys.kind(self.key) == "event"
        if not self.context.has(scope, self.key):
            return self._single(beneath if is_event else ()), self._set_condition()
        conditions = [*self._kind_condition(), *self._set_condition()]
        if scope.is_ranked(self.key):
            return Listed((scope.ranked(),), none_is_zero=True), conditions
        drivers = footprints.most_subscripts(
            [footprint for footprint in beneath if (self.key, self.slot) in footprint.columns]
        )
        if is_event or (drivers and (by_rows or not survey.has(self.key))):
            lookups = tuple(map(self._events, drivers))
            lookups = lookups or self.inner.lookups([rows for rows in survey.inputs if self.key in rows.keys], self.key)
            return Listed(lookups, none_is_zero=is_event), [*conditions, *self._container_condition(lookups)]
        return Listed(self._standing_or_time(), none_is_zero=False, named_in=self._named_in()), conditions

    def _single(self, beneath: Footprints) -> Single:
        """With no column for the key there is one member, wherever the tables of these events have a row."""
        if self.key == PERIODS[0] and self.outer.survey.tables.is_dated(PERIODS[1]):
            cause = f"A sum runs over each {self.letter} of a period, and no table has a {self.key} column."
            raise self.outer.refusal(cause, f"Give the term's inputs by {self.key}: a period needs all six.")
        self.context.note(f"There is no {self.key} column, so each sum over {self.letter} has one term.")
        # There is nothing to test, but this notes a u or v whose kind no table gives.
        self._kind_condition()
        drivers = footprints.most_subscripts(beneath)
        return Single(tuple(self._events(driver) for driver in drivers if driver.table.keys))

    def beyond(self, beneath: Footprints, members: object) -> Footprints:
        """The footprints of the whole sum."""
        survey = self.outer.survey
        is_event = survey.keys.kind(self.key) == "event"
        through = members.lookups if isinstance(members, Listed) and self.container and not is_event else ()
        # Members that come from a ranking, or from no column, are events of the inputs with the most subscripts.
        from_own_rows = isinstance(members, Listed) and not self.outer.is_ranked(self.key)
        of_events = footprints.most_subscripts(beneath) if is_event and not from_own_rows else []
        outside = []
        for footprint in beneath:
            seen = footprints.beyond(survey, footprint, self.key, self.slot, through, self._sift)
            if footprint in of_events:
                seen = tuple(replace(part, of_events=True) for part in seen)
            outside.append(seen)
        return footprints.union(outside)

    def inside_by_calendar(self) -> list[Expression] | None:
        """The conditions that put any time in the container, named or not. None if only a table can say."""
        if not self.container:
            return []
        outer, at = self.container
        if not self.outer.survey.by_calendar(self.key, outer):
            return None
        return [Apply("=", (Member(Containing(outer, Time(self.key, self.slot))), Member(at)))]

    def in_the_group_of(self, total: tree.Aggregate) -> "OpenRange":
        """A ranking's positions are those of the group that the term names: of u, even under a sum over u'."""
        scope = self.outer
        if not scope.ranking or not scope.is_ranked(self.key):
            return self
        is_summed: dict[tree.Subscript, bool] = {}
        for part in total.children():
            is_summed.update(_beside(self.letter, part, frozenset()))
        for key in scope.ranking.groups:
            subscripts = [subscript for subscript in is_summed if scope.survey.keys.of(subscript.letter) == key]
            if len(subscripts) > 1 or any(subscript.moves or is_summed[subscript] for subscript in subscripts):
                raise self._elsewhere()
            if subscripts and (at := scope.direct(subscripts[0].letter)):
                scope = scope.binding(subscripts[0].letter, at)
        return replace(self, outer=scope)

    def _events(self, driver: footprints.Footprint) -> Lookup:
        if driver.is_displaced:
            raise self._elsewhere()
        return driver.events(self.slot, self._when(driver.table))

    def _elsewhere(self) -> Refusal:
        cause = f"A range over {self.letter} has terms from another time or group, which has its own {self.letter}."
        return self.outer.refusal(cause, f"Give the range over {self.letter} a formula of its own, and use its result.")

    def _when(self, table: Frame) -> Time | None:
        if self.container and FROM in table.keys and self.outer.survey.tables.is_dated(self.container.key):
            return Time(*self.container)
        return self.outer.when(table)

    def _standing_or_time(self) -> tuple[Lookup, ...]:
        survey, scope = self.outer.survey, self.outer
        if not self.container:
            return scope.lookups(survey.members(self.key), self.key)
        outer, at = self.container
        # A range may run over what contains the other letter, as over the participants that have a unit.
        covers = self.key in survey.keys.containers(outer)
        relation = survey.relation(outer, self.key) if covers else survey.relation(self.key, outer)
        if relation:
            if not covers:
                survey.once(("placed", self.letter, outer), partial(self._refuse_unplaced, outer, relation))
            return scope.lookups(relation, self.key, {outer: at})
        if survey.tables.is_dated(outer) or survey.has_several(outer):
            raise self._unrelated(outer)
        return scope.lookups(survey.members(self.key), self.key)

    def _named_in(self) -> tuple[Lookup, ...]:
        """A participant that has sold its last unit has none. It is not one that the tables forgot."""
        survey = self.outer.survey
        if not self.container or self.container.key not in survey.keys.containers(self.key):
            return ()
        outer, at = self.container
        if survey.keys.kind(outer) != "standing":
            return ()
        return self.outer.lookups(survey.containers_named(self.key, outer), self.key, {outer: at})

    def _unrelated(self, outer: str) -> Refusal:
        inner, container = (key.replace("_", " ") for key in (self.key, outer))
        cause = f"A sum runs over each {inner} in a {container}, and nothing says which {container} each {inner} is in."
        return self.outer.refusal(cause, f"Add a table with the columns {self.key} and {outer}.")

    def _refuse_unplaced(self, outer: str, relation: Sequence[Frame]) -> None:
        """A unit that the table of participants forgets would drop out of every participant's total unseen."""
        survey = self.outer.survey
        if survey.by_calendar(self.key, outer):
            return
        for rows in survey.inputs:
            if self.key not in rows.keys:
                continue
            named = rows.distinct({self.key, *survey.scenarios.intersection(rows.keys)})
            unplaced = self._sift(survey.without_blanks(named, [self.key]))
            for table in relation:
                unplaced = not_in(unplaced, table)
            if unplaced.size:
                which = survey.tables.describe(unplaced.at(0))
                mend = f"Add it to the table of each {self.key}'s {outer}, with the {outer} blank if it has none."
                raise Refusal(Fault(f"No table says which {outer} has {which}.", mend))

    def _container_condition(self, lookups: Sequence[Lookup]) -> list[Expression]:
        """For events whose own table does not say which container they are in."""
        if not self.container or all(self.container.at in lookup.needs for lookup in lookups):
            return []
        survey, (outer, at) = self.outer.survey, self.container
        if relation := survey.relation(self.key, outer):
            several = Fault(
                f"One {self.key} is in more than one {outer}: {{}}.",
                f"Give each {outer} as a subscript of the term.",
                self.outer.place,
            )
            its_own = Only(outer, self.inner.lookups(relation, outer, {self.key: self.slot}), several)
            return [Apply("=", (Member(its_own), Member(at)))]
        if survey.keys.kind(outer) != "time" and survey.has_several(outer):
            raise self._unrelated(outer)
        return []

    @property
    def _sift(self) -> Callable[[Frame], Frame]:
        return partial(kinds.of_letter, self.outer.survey, self.letter, self.context.unit_types)

    def _kind_condition(self) -> list[Expression]:
        survey, all_types = self.outer.survey, self.context.unit_types
        if (wanted := survey.keys.unit_types(self.letter, all_types)) is None:
            return []
        if not (types := kinds.types_of_members(survey, self.key, all_types)):
            self.context.untyped[unprimed(self.letter)] = None
            return []
        return [kinds.is_among(inputs.read(self.inner, types, [self.key], lambda _: self.slot), wanted, all_types)]

    def _set_condition(self) -> list[Expression]:
        survey, name = self.outer.survey, self.set_name
        if not name:
            return []
        if not (columns := grains(survey.tables.sets, name)):
            self.context.note(f'There is no "in {name}" column, so {name} is taken as all the rows of each case.')
            return []
        source = inputs.source_of(survey, f"in {name}", columns, [self.key])
        read = inputs.read(self.inner, source, [self.key], lambda _: self.slot, loose=[self.key], blanks_agree=True)
        # A set of days may be marked on each of their periods, but not differently.
        if finer := [key for key in read.source.keys if self.key in survey.keys.containers(key)]:
            read.source.by(set(read.source.frame.keys) - set(finer), f"a {self.key} is wholly in {name} or not")
        return [read]


def refuse_untyped(context: Context) -> None:
    if len(context.untyped) > 1:
        cause = f"The formulas treat {listed(context.untyped)} apart, and nothing says which units are which."
        mend = "Add a unit_type column beside the units, or head their columns with those letters."
        raise Refusal(Fault(cause, mend))


def _beside(letter: str, node: tree.Node, summed: frozenset[str]) -> Iterator[tuple[tree.Subscript, bool]]:
    """The subscripts of the symbols that have this letter, each with whether a range on the way there binds it."""
    if isinstance(node, tree.Aggregate):
        summed |= {node.letter}
    if letter in summed:
        return
    if isinstance(node, tree.Symbol) and any(subscript.letter == letter for subscript in node.subscripts):
        yield from ((subscript, subscript.letter in summed) for subscript in node.subscripts)
    for child in node.children():
        yield from _beside(letter, child, summed)
