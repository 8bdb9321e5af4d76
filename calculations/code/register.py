"""Baselines and modifications, and the texts of the Code that they make."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from calculations.code.entries import Entry, Paragraph, by_identity
from calculations.code.subscripts import STANDARD, Subscript
from calculations.code.text import CodeText
from calculations.faults import Fault, Refusal, likely, listed

_ID = re.compile(r"\s*mod[\s_-]*(\d{1,2})[\s_-]+(\d\d)(?:[\s_-]*v(\d{1,3}))?\s*", re.IGNORECASE)


def parse_id(typed: str) -> tuple[str, int | None] | None:
    """`MOD 5-19 v2` is (`Mod_05_19`, 2)."""
    match = _ID.fullmatch(typed)
    if not match:
        return None
    number, year, version = match.groups()
    return f"Mod_{int(number):02}_{year}", int(version) if version else None


@dataclass(frozen=True)
class Baseline:
    name: str
    published: date | None = None
    takes_in: tuple[str, ...] = ()
    """The modifications that it adds to the baseline before it."""
    entries: tuple[Entry, ...] = ()
    """Entries first recorded, or restated, in this baseline."""


@dataclass(frozen=True)
class Modification:
    id: str
    drafted_on: str
    """A baseline's name."""
    depends_on: tuple[str, ...] = ()
    entries: tuple[Entry, ...] = ()
    """The versions that it makes, without any option that the Committee has left."""
    received: date | None = None
    effective: date | None = None
    """The first Settlement Day on which it is in force, once it is approved and that day is known."""
    approved: bool = False


@dataclass(frozen=True)
class Register:
    baselines: tuple[Baseline, ...] = ()
    """Oldest first."""
    modifications: tuple[Modification, ...] = ()
    unit_types: Mapping[str, str] = field(default_factory=dict)
    subscripts: tuple[Subscript, ...] = STANDARD

    def modification(self, typed: str) -> Modification:
        parsed = parse_id(typed)
        if modification := self._by_id.get(parsed[0] if parsed else typed):
            return modification
        nearest = likely(typed, self._by_id)
        mend = f"Check the ID{f' (the nearest is {nearest})' if nearest else ''} against the list of modifications."
        raise Refusal(Fault(f'There is no modification "{typed}" in the register.', mend))

    def baseline(self, name: str) -> CodeText:
        return self.text(self._taken_in_by(name), f"baseline {name}", name)

    def before(self, typed: str) -> CodeText:
        """The text that a modification was drafted against."""
        modification = self.modification(typed)
        return self.text(self._beneath(modification), f"the text before {modification.id}", modification.drafted_on)

    def after(self, typed: str) -> CodeText:
        """That text with the modification applied, whatever its status."""
        modification = self.modification(typed)
        text = self.text([*self._beneath(modification), modification.id], "", modification.drafted_on)
        return text.with_entries(modification.entries, f"the text after {modification.id}")

    def on(self, day: date) -> CodeText:
        """The text in force on a Settlement Day."""
        in_force = [modification for modification, since in self.in_force_from.items() if since <= day]
        current = self.baselines[0].name if self.baselines else ""
        for baseline in self.baselines[1:]:
            if (self._current_from(baseline) or date.max) <= day:
                current = baseline.name
        return self.text(in_force, f"the text in force on {day.day} {day:%B %Y}", current)

    def text(self, modifications: Iterable[str], label: str, baseline: str) -> CodeText:
        """The entries recorded up to `baseline`, with just these modifications applied."""
        known = [self._by_id[name] for name in set(modifications) if name in self._by_id]
        pending = sorted(known, key=self._order)
        applied = tuple(modification.id for modification in pending)

        # A baseline's own entries lie over the modifications that it takes in, and under any that came later.
        layers: list[Baseline | Modification] = []
        for step in self._up_to(baseline):
            layers += [modification for modification in pending if modification.id in step.takes_in]
            layers.append(step)
            pending = [modification for modification in pending if modification.id not in step.takes_in]
        latest: dict[str, Entry] = {}
        for layer in [*layers, *pending]:
            latest |= by_identity(layer.entries)

        entries = {identity: entry for identity, entry in latest.items() if not _is_removed(entry)}
        return CodeText(label, entries, applied, self.unit_types, baseline, subscripts=self.subscripts)

    def without(self, text: CodeText, modification: Modification) -> CodeText:
        others = (applied for applied in text.applied if applied != modification.id)
        return self.text(others, f"the text before {modification.id}", text.baseline)

    @cached_property
    def in_force_from(self) -> dict[str, date]:
        """Each modification's effective date or, failing that, the day by which a baseline with it was current."""
        since = {
            modification.id: modification.effective for modification in self.modifications if modification.effective
        }
        for index, baseline in enumerate(self.baselines):
            # Every later baseline has these modifications too, so an undated one can go by the next.
            days = [day for day in map(self._current_from, self.baselines[index:]) if day]
            if days:
                since = dict.fromkeys(baseline.takes_in, min(days)) | since
        return since

    @cached_property
    def turning_days(self) -> tuple[date, ...]:
        """The days on which the text in force changes."""
        days = {*self.in_force_from.values(), *map(self._current_from, self.baselines[1:])}
        return tuple(sorted(filter(None, days)))

    @cached_property
    def _by_id(self) -> dict[str, Modification]:
        return {modification.id: modification for modification in self.modifications}

    def _order(self, modification: Modification) -> tuple[date, int, date, str]:
        """By the day in force. On one day, those that depend on fewer come first, so each follows what it needs."""
        since = self.in_force_from.get(modification.id, date.max)
        return since, len(self._needs(modification)), modification.received or date.max, modification.id

    def _current_from(self, baseline: Baseline) -> date | None:
        """When it was published or, failing that, when a proposal was first drafted on it."""
        received = (
            modification.received for modification in self.modifications if modification.drafted_on == baseline.name
        )
        return baseline.published or min(filter(None, received), default=None)

    def _up_to(self, name: str) -> tuple[Baseline, ...]:
        names = [baseline.name for baseline in self.baselines]
        if name and name not in names:
            raise Refusal(Fault(f'There is no baseline "{name}".', f"Choose {listed(names, 'or')}."))
        return self.baselines[: names.index(name) + 1] if name else self.baselines

    def _taken_in_by(self, name: str) -> list[str]:
        taken_in: list[str] = []
        for baseline in self._up_to(name):
            taken_in += baseline.takes_in
        return taken_in

    def _needs(self, modification: Modification) -> set[str]:
        """Those that it depends on, directly or not."""
        needed: set[str] = set()
        waiting = list(modification.depends_on)
        while waiting:
            name = waiting.pop()
            if name not in needed and name in self._by_id:
                needed.add(name)
                waiting += self._by_id[name].depends_on
        return needed

    def _beneath(self, modification: Modification) -> set[str]:
        return {*self._taken_in_by(modification.drafted_on), *self._needs(modification)} - {modification.id}


def _is_removed(entry: Entry) -> bool:
    return isinstance(entry, Paragraph) and entry.is_removed
