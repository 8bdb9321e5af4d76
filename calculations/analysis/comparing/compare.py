"""What does this modification change?

Each redrafted formula is proved the same or shown to differ, and then each value that reads a changed one. A difference
stands only if a check bears it out, and "the same" only if the words that no proof covers change editorially.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from calculations.analysis.affected import drafted_variables
from calculations.analysis.comparing import wording
from calculations.analysis.comparing.changes import changes_of
from calculations.analysis.comparing.parameters import new_values, with_values_as_formulas
from calculations.analysis.comparing.replay import Replay
from calculations.analysis.comparing.result import DIFFERS, SAME, UNKNOWN, Change, Comparison
from calculations.analysis.comparing.verdict import Decided, Decision, Pair
from calculations.analysis.definitions import Definitions, letters_of, names_read, rules_of
from calculations.analysis.proposed import Proposed
from calculations.analysis.solving.search import OUT_OF_TIME, Clock
from calculations.binding.rules import Rule
from calculations.code.text import number_order
from calculations.faults import Refusal, listed

SECONDS = 30.0

UnitTypes = tuple[str, ...]
"""Empty for any unit."""


def compare(proposed: Proposed, today: date, seconds: float = SECONDS) -> Comparison:
    values = list(new_values(proposed, today))
    followed = {value.symbol: value for value in values if value.can_be_a_formula}
    algebra = with_values_as_formulas(wording.without_the_unreadable(proposed), list(followed.values()))
    comparer = _Comparer(algebra, today, Clock(seconds))

    replay = Replay(proposed, values, today)
    of_formulas = changes_of(replay.of_formulas(comparer.decide()))
    changes = [
        *wording.unprovable(proposed, comparer.after),
        *map(replay.of_parameter, values),
        *comparer.unreadable.values(),
        *(change for change in of_formulas if change.variable not in followed),
    ]
    if all(change.outcome != DIFFERS for change in changes):
        changes += wording.unaccounted(proposed, changes)

    notes = list(wording.notes(proposed))
    if interpreted := {change.paragraph for change in changes if change.on_reading}:
        notes.append(f"This rests on unconfirmed interpretations of {listed(sorted(interpreted, key=number_order))}.")
    named = tuple(_with_unit_names(change, proposed) for change in changes)
    timed_out = any(change.reason == OUT_OF_TIME for change in changes)
    return Comparison(proposed.name, named, tuple(notes), tuple(replay.case_sets), timed_out)


def _with_unit_names(change: Change, proposed: Proposed) -> Change:
    return replace(change, unit_names=tuple(proposed.after.unit_types[short] for short in change.unit_types))


class _Comparer:
    def __init__(self, proposed: Proposed, today: date, clock: Clock) -> None:
        self.today, self.clock = today, clock
        self.before, self.after = Definitions(proposed.before), Definitions(proposed.after)
        self.drafted = drafted_variables(proposed, self.before, self.after)
        self.unreadable: dict[str, Change] = {}
        """The redrafted variables that cannot be compared, because a paragraph for them cannot run."""
        self.changed: dict[str, set[str]] = defaultdict(set)
        """For each unit type, the redrafted variables that are not known to keep their values."""

    def decide(self) -> list[Decided]:
        """Each redrafted formula alone; then, with what it rests on, each that is unsettled or reads one that is."""
        waiting: list[tuple[Pair, UnitTypes, Decision | None]] = []
        for variable in self.drafted:
            for pair, unit_types in self._pairs(variable):
                decision = pair.alone(self.clock)
                waiting.append((pair, unit_types, decision))
                if decision is None:
                    self._note_change(variable, unit_types)
        for variable in self.unreadable:
            self._note_change(variable, ())
        for variable in self._downstream():
            waiting += [(pair, unit_types, None) for pair, unit_types in self._pairs(variable)]

        decided = []
        for pair, unit_types, decision in waiting:
            # A sum over units reads the paragraphs for every kind of unit, whatever its own paragraph is for.
            changed = self._changed_for(() if pair.sums_over_units else unit_types)
            if self._may_rest_on(pair, changed) and not self._is_only_a_step(pair):
                decision = pair.in_context(changed, self.clock)
            if decision:
                decided.append(Decided(pair, unit_types, decision))
        return _without_broken_inductions(decided)

    def _note_change(self, variable: str, unit_types: UnitTypes) -> None:
        for unit_type in self._spelt_out(unit_types):
            self.changed[unit_type].add(variable)

    def _changed_for(self, unit_types: UnitTypes) -> set[str]:
        return set().union(*(self.changed[unit_type] for unit_type in self._spelt_out(unit_types)))

    def _spelt_out(self, unit_types: UnitTypes) -> Sequence[str]:
        """Any unit is a unit of each type, or of none."""
        return unit_types or ["", *self.after.text.unit_types]

    def _downstream(self) -> list[str]:
        """The variables that are not drafted, but rest on a changed one in either text."""
        changed = self._changed_for(())
        names = [name for name in self.drafted if name in changed]
        for name in names:
            readers = dict.fromkeys([*self.after.readers(name), *self.before.readers(name)])
            names += [reader for reader in readers if reader not in names]
        return [name for name in names if name not in self.drafted]

    def _may_rest_on(self, pair: Pair, changed: set[str]) -> bool:
        for definitions, side in zip((self.after, self.before), pair.whole, strict=True):
            inputs = (names_read(side.values()) | definitions.read_unseen(side)) - side.keys()
            if changed & {*side, *inputs}:
                return True
            # A symbol that is several variables is not followed, so any change beneath it counts.
            unfollowed = {
                name
                for name in inputs
                if (definitions.rules(name) if pair.sums_over_units else definitions.applying(name, pair.unit_type))
            }
            if unfollowed and unfollowed.intersection(definitions.resting_on(changed)):
                return True
        return False

    def _is_only_a_step(self, pair: Pair) -> bool:
        """A name for part of a formula, in a paragraph that is there on both sides, is no value of its own."""
        if pair.old and pair.new:
            return False
        with_it, without_it = (self.after, self.before) if pair.new else (self.before, self.after)
        if without_it.readers(pair.variable) or without_it.rules(pair.variable):
            return False
        other_version = without_it.text.entries.get(pair.rule.provision.identity)
        return bool(other_version and not other_version.blank and with_it.readers(pair.variable))

    def _pairs(self, variable: str) -> Iterator[tuple[Pair, UnitTypes]]:
        """One for each group of unit types that have the same rules all the way down."""
        all_types = self.after.text.unit_types
        groups: dict[object, tuple[Pair, list[str]]] = {}
        for unit_type in all_types or [""]:
            for old, new in self._counterparts(variable, unit_type):
                pair = Pair(variable, unit_type, old, new, self.before, self.after, self.today)
                rules = tuple(tuple(side.items()) for side in pair.whole)
                _, unit_types = groups.setdefault(rules, (pair, []))
                unit_types.append(unit_type)
        for pair, unit_types in groups.values():
            is_scoped = any(rule.unit_types for rule in rules_of(pair.whole))
            if len(unit_types) >= len(all_types) and not is_scoped:
                yield replace(pair, unit_type=""), ()
            else:
                yield pair, tuple(unit_types)

    def _counterparts(self, variable: str, unit_type: str) -> list[tuple[Rule | None, Rule | None]]:
        """Each variable of the symbol. Where several paragraphs give one variable, each is set against itself."""
        old, new = self.before.applying(variable, unit_type), self.after.applying(variable, unit_type)
        if refusal := self.after.unreadable.get(variable) or self.before.unreadable.get(variable):
            self._note_unreadable(variable, refusal)
            return []
        if len(old) <= 1 and len(new) <= 1:
            return [(next(iter(old), None), next(iter(new), None))] if old or new else []
        subscripts_tell_them_apart = all(len(set(map(letters_of, rules))) == len(rules) for rules in (old, new))

        def place(rule: Rule) -> object:
            return letters_of(rule), subscripts_tell_them_apart or rule.provision.identity

        was, now = {place(rule): rule for rule in old}, {place(rule): rule for rule in new}
        return [(was.get(where), now.get(where)) for where in was | now]

    def _note_unreadable(self, variable: str, refusal: Refusal) -> None:
        """Another paragraph's fault must not hide a change to this one, or to the units that it applies to."""
        if self.before.drafts(variable) != self.after.drafts(variable):
            fault = refusal.faults[0]
            reason = f"A paragraph for it cannot run. {fault.cause}"
            self.unreadable[variable] = Change(variable, fault.place.paragraph, "", UNKNOWN, reason)


def _without_broken_inductions(decided: list[Decided]) -> list[Decided]:
    """A proof that took earlier values to be the same falls if they are not, and may bring down others."""
    while True:
        unsettled = {subject.pair.variable for subject in decided if subject.decision.outcome != SAME}
        broken = next((subject for subject in decided if subject.decision.assumes & unsettled), None)
        if broken is None:
            return decided
        names = listed(sorted(broken.decision.assumes & unsettled))
        doubt = Decision(UNKNOWN, f"It reads earlier values of {names}, which may have changed.")
        decided[decided.index(broken)] = replace(broken, decision=doubt)
