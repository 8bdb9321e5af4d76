"""What is bound at one point of a formula, and how any other subscript is fixed from there.

In `X_uγ = QM_uγ × P_d × R_p`, u and γ are bound. Then d is the day `Containing` γ, by the calendar, and p is the `Only`
participant that the tables give u.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from calculations.binding.survey import Relation, Survey
from calculations.code.keys import FROM, SPAN
from calculations.drafting.tree import unprimed
from calculations.engine.frames import Frame
from calculations.engine.plan import ERA, Containing, Coordinate, Lookup, Only, Ranking, Time
from calculations.faults import Fault, Place, Refusal


@dataclass(frozen=True)
class Bound:
    """A subscript that has a member. The letter is empty for a key that no subscript names."""

    letter: str
    key: str
    at: Coordinate


def _primes(letter: str) -> int:
    return len(letter) - len(unprimed(letter))


@dataclass(frozen=True)
class FormulaScope:
    survey: Survey
    place: Place
    bound: tuple[Bound, ...] = ()
    """The innermost is last."""
    carried: dict[str, Fault | None] | None = field(default_factory=dict)
    """Keys that the definition's readers must supply, each with what to say if they cannot. None at a result."""
    ranking: Ranking | None = None
    open_letters: Collection[str] | None = ()
    """Letters that are left to the readers if nothing here binds them, or None for all."""

    def binding(self, letter: str, at: Coordinate) -> "FormulaScope":
        return replace(self, bound=(*self.bound, Bound(letter, self.survey.keys.of(letter), at)))

    def without_twins_of(self, letter: str) -> "FormulaScope":
        """For v, forgets u."""
        key = self.survey.keys.of(letter)
        twins = [
            bound for bound in self.bound if bound.key == key and unprimed(bound.letter) not in ("", unprimed(letter))
        ]
        return replace(self, bound=tuple(bound for bound in self.bound if bound not in twins))

    def has(self, key: str) -> bool:
        return self.survey.has(key) or self.is_ranked(key)

    def is_ranked(self, key: str) -> bool:
        """Whether the key is the position in this formula's ranking."""
        return bool(self.ranking and key == self.ranking.position)

    def refusal(self, cause: str, mend: str) -> Refusal:
        return Refusal(Fault(cause, mend, self.place))

    def direct(self, letter: str) -> Coordinate | None:
        return next((bound.at for bound in reversed(self.bound) if bound.letter == letter), None)

    def _innermost(self, key: str) -> Coordinate | None:
        return next((bound.at for bound in reversed(self.bound) if bound.key == key), None)

    def of_letter(self, letter: str, rows: Frame | None = None) -> Coordinate:
        """It is the result's own, or is summed over, or is fixed to one member. `rows` are where its events are."""
        if at := self.direct(letter):
            return at
        key = self.survey.keys.of(letter)
        if letter != unprimed(letter) and any(bound.key == key for bound in self.bound):
            raise self.refusal(f"Nothing says which {key} {letter} is.", f"Sum over {letter}, or take its prime away.")
        # The d in Σ_γ' X_γ' × P_d is the day of γ, not of γ'.
        primed_alike_last = sorted(self.bound, key=lambda bound: _primes(bound.letter) == _primes(letter))
        others = replace(
            self, bound=tuple(bound for bound in primed_alike_last if bound.key != key or not bound.letter)
        )
        if at := others._shared_by_twins(letter) or others.of_key(key):
            return at
        if key in self.survey.scenarios or self.open_letters is None or letter in self.open_letters:
            return self.demand(key)
        cause = (
            f"The subscript {letter} is neither the result's own nor summed over, and more than one {key} fits: {{}}."
        )
        mend = f"Sum over {letter}, or give the result that subscript, or give each {key} a case of its own."
        return others.only(key, Fault(cause, mend, self.place), rows)

    def of_key(self, key: str) -> Coordinate | None:
        """The member that is bound here, or that contains one that is."""
        for bound in reversed(self.bound):
            at = bound.at if bound.key == key else self._through_the_ranking(key, bound)
            if at:
                return at
        if key == ERA:
            time = self.time
            return Containing(ERA, time) if time and self.survey.tables.is_dated(time.key) else None
        inner = {bound.key: bound.at for bound in self.bound}
        for nearest in reversed(self.survey.keys.finest_first(inner)):
            if at := self.container(key, nearest, inner[nearest]):
                return at
        return None

    def container(self, key: str, inner: str, at: Coordinate) -> Coordinate | None:
        if self.survey.by_calendar(inner, key):
            return Containing(key, Time(inner, at))
        if not self.survey.contains(key, inner):
            return None
        cause = f"One {inner} is in more than one {key} at once: {{}}."
        mend = f"Give it one {key}, with from and to columns if that changes, and calculate by a time within those."
        lookups = self.lookups(self.survey.relation(inner, key), key, {inner: at})
        return Only(key, lookups, Fault(cause, mend, self.place))

    def demand(self, key: str, why: Fault | None = None) -> Coordinate:
        """The member that is bound here, or else where the definition is read."""
        if at := self.of_key(key):
            return at
        if self.carried is not None:
            self.carried[key] = self.carried.get(key) or why
            return key
        cause = f"The inputs give a result for more than one {key} ({{}}), and this table does not say which is meant."
        return self.only(key, why or Fault(cause, f"Add a column headed {key}.", self.place))

    def only(self, key: str, several: Fault, rows: Frame | None = None) -> Only:
        """The one member that fits what is bound. `several` is the fault if the tables turn out to have more."""
        survey, bound = self.survey, {bound.key: bound.at for bound in self.bound}
        if rows is not None and key in rows.keys and survey.keys.kind(key) == "event":
            return Only(key, self.lookups([rows], key), several)
        kind = survey.keys.kind(key)
        for other in survey.keys.finest_first([other for other in bound if other != key]):
            if kind in (survey.keys.kind(other), "event") and (related := survey.relation(key, other)):
                return Only(key, self.lookups(related, key, {other: bound[other]}), several)
        # The month of a Billing Period is the one that it overlaps, if there is just one.
        if survey.tables.is_dated(key) and self.time and survey.tables.is_dated(self.time.key):
            return Only(key, self.lookups(survey.spans(key), key), several)
        return Only(key, self.lookups(survey.members(key), key), several)

    @property
    def time(self) -> Time | None:
        """The finest that is bound."""
        keys = [bound.key for bound in self.bound]
        if self.carried is not None:
            keys += self.survey.scenarios
        key = self.survey.finest_time(keys)
        return Time(key, self._innermost(key) or self.demand(key)) if key else None

    def when(self, table: Frame) -> Time | None:
        """What a table's `from` and `to` are tested against."""
        time = self.time if FROM in table.keys else None
        if time and not self.survey.tables.is_dated(time.key):
            cause = f"A table has from and to, but the {time.key}s are only numbered, so nothing says when each is."
            raise self.refusal(cause, f"Give each {time.key} as a date or a time.")
        return time

    def lookups(self, tables: Relation, key: str, given: Mapping[str, Coordinate] | None = None) -> tuple[Lookup, ...]:
        """For the members of `key`, in the rows that agree with `given` and with whatever else is bound."""
        return tuple(self._lookup(table, key, given or {}) for table in tables)

    def ranked(self, also: Iterable[tuple[str, Coordinate]] = ()) -> Lookup:
        """The ranking's rows for the group that is bound here."""
        assert self.ranking
        return Lookup(self.ranking, (*((key, self.demand(key)) for key in self.ranking.groups), *also))

    def _lookup(self, table: Frame, key: str, given: Mapping[str, Coordinate]) -> Lookup:
        pairs = dict(given)
        other_columns = [column for column in table.keys if column not in (key, *given, *SPAN)]
        for column in other_columns:
            # Who owns a unit may change with time, so a time that contains the one in hand narrows the rows too.
            is_time = self.survey.keys.kind(column) == "time" and self.survey.keys.kind(key) != "time"
            at = self._innermost(column)
            if column in self.survey.scenarios and self.carried is not None:
                at = self.demand(column)
            elif not at and is_time:
                at = self.of_key(column)
            if at:
                pairs[column] = at
            elif is_time and (time := self.time) and self.survey.contains(time.key, column):
                table, pairs[time.key] = self.survey.widened(table, time.key), time.at
        return Lookup(table, tuple(pairs.items()), self.when(table))

    def _shared_by_twins(self, letter: str) -> Only | None:
        """In `X_u = Σ_v Q_v × R_p`, p is as much the participant of u as of v, so they must have the same one."""
        key = self.survey.keys.of(letter)
        plain = {bound.letter: bound for bound in self.bound if bound.letter and "'" not in bound.letter}
        twins = [bound for bound in plain.values() if self.survey.keys.twins(bound.key)]
        if len(twins) < 2 or "'" in letter or not self.survey.contains(key, twins[0].key):
            return None
        relation = self.survey.relation(twins[0].key, key)
        lookups: list[Lookup] = []
        for twin in twins:
            lookups += self.lookups(relation, key, {twin.key: twin.at})
        cause = f"The subscript {letter} may be the {key} of {twins[0].letter} or of {twins[1].letter}: {{}}."
        mend = f"Keep the sum within one {key}, or calculate that part in a formula of its own."
        return Only(key, tuple(lookups), Fault(cause, mend, self.place))

    def _through_the_ranking(self, key: str, bound: Bound) -> Coordinate | None:
        """k stands for the subscripts that were ranked, and they for k."""
        ranking = self.ranking
        tied = Fault("Two rows have one rank: {}.", "Remove one.", self.place)
        if ranking and bound.key == ranking.position and key in ranking.ranked:
            return Only(key, (self.ranked([(ranking.position, bound.at)]),), tied)
        if ranking and key == ranking.position and bound.key in ranking.ranked:
            members = {bound.key: bound.at for bound in self.bound}
            if members.keys() >= set(ranking.ranked):
                return Only(key, (self.ranked((ranked, members[ranked]) for ranked in ranking.ranked),), tied)
        return None
