"""Which rows of which inputs lie beneath a formula.

They are the events that a sum runs over, the members that a series has, and the results that the system owes. For
`Σ_{γ∈d} QM_uγ` the footprint is the meter table, by unit and by the day of each of its periods.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from calculations.binding.survey import Survey
from calculations.code.calendar import CONTAINERS, PERIODS
from calculations.code.keys import SPAN
from calculations.engine.frames import Frame, join, stack
from calculations.engine.plan import ERA, Containing, Coordinate, Lookup, Time, uses


@dataclass(frozen=True)
class Footprint:
    table: Frame
    columns: tuple[tuple[str, Coordinate], ...]
    """Each key of the table, with the member that it is read at."""
    subscripts: int
    """How many its input has."""
    of_events: bool = False
    """It lies beneath a sum over events, so its having no row is no sign of anything missing."""
    direct: bool = True
    """No relation was followed to reach it."""
    shifts: tuple[tuple[str, int], ...] = ()
    """For events that are read some steps away, the column and how far. `Σ_o QA_uo(γ-1)` has the o of γ-1."""
    is_displaced: bool = False
    """It is read some steps away along a key that its table has no column for, so its events there are not known."""

    @property
    def coordinates(self) -> frozenset[Coordinate]:
        return frozenset(at for _, at in self.columns)

    def lookup(self, slot: str, when: Time | None = None) -> Lookup:
        """For the members of a slot, at the other subscripts' values."""
        return Lookup(self.table, self.columns_outside(slot), when)

    def columns_outside(self, slot: str) -> tuple[tuple[str, Coordinate], ...]:
        """Those that stay the same while the slot runs through its members."""
        return tuple((key, at) for key, at in self.columns if not uses(at, slot))

    def events(self, slot: str, when: Time | None) -> Lookup:
        """`lookup`, with each row at the place from which it is read."""
        table = self.table
        for key, shift in self.shifts:
            if key in table.keys and (key, slot) not in self.columns:
                question = "shifted", key, shift
                if question not in table.remembered:
                    table.remembered[question] = table.with_keys({key: table[key] - shift})
                table = table.remembered[question]
        return replace(self.lookup(slot, when), table=table)


Footprints = tuple[Footprint, ...]


def union(groups: Iterable[Footprints]) -> Footprints:
    return tuple(dict.fromkeys(chain.from_iterable(groups)))


def renamed(footprints: Footprints, names: Mapping[str, Coordinate | None]) -> Footprints:
    """As the reader of a definition sees them. A slot that is not named stays, and one named None goes."""
    seen = []
    for footprint in footprints:
        columns = tuple((key, there) for key, at in footprint.columns if (there := _renamed(at, names)))
        seen.append(replace(footprint, columns=columns))
    return union([tuple(seen)])


def _renamed(at: Coordinate, names: Mapping[str, Coordinate | None]) -> Coordinate | None:
    if isinstance(at, str):
        return names.get(at, at)
    if isinstance(at, Containing) and (time := _renamed(at.time.at, names)):
        return Containing(at.key, Time(at.time.key, time))
    return None if any(uses(at, slot) for slot in names) else at


def moved(footprint: Footprint, key: str, slot: str, shift: int) -> Footprint:
    """As it is seen by a symbol that reads it at `slot`, this far along `key`."""
    if (key, slot) in footprint.columns:
        shifts = dict(footprint.shifts)
        shifts[key] = shifts.get(key, 0) + shift
        return replace(footprint, shifts=tuple(shifts.items()))
    is_spanned = SPAN[0] in footprint.table.keys and key in (*PERIODS, *CONTAINERS)
    if is_spanned or any(isinstance(at, Containing) and uses(at, slot) for at in footprint.coordinates):
        return replace(footprint, is_displaced=True)
    return footprint


def beyond(
    survey: Survey,
    footprint: Footprint,
    key: str,
    slot: str,
    through: Collection[Lookup],
    keep: Callable[[Frame], Frame],
) -> Footprints:
    """Outside a range over `key`. `through` relates its members to their container, and `keep` sifts them by kind."""
    outside = footprint.columns_outside(slot)
    if (key, slot) not in footprint.columns:
        return (replace(footprint, columns=outside),)
    of_events = footprint.of_events or survey.keys.kind(key) == "event"
    direct = footprint.direct and survey.keys.kind(key) == "time"
    outside_keys = dict(outside)
    by_container = []
    for lookup in through:
        added = tuple((name, at) for name, at in lookup.given if name not in outside_keys)
        if isinstance(lookup.table, Frame) and added:
            added_keys = [name for name, _ in added]
            table = _joined(survey, footprint.table, [key, *outside_keys], keep(lookup.table), key, added_keys)
            columns = (*outside, *added)
            by_container.append(replace(footprint, table=table, columns=columns, of_events=of_events, direct=direct))
    return tuple(by_container) or (replace(footprint, columns=outside, of_events=of_events),)


def finest(footprints: Iterable[Footprint]) -> list[Footprint]:
    """Leaves out any whose coordinates another has, with more besides."""
    candidates = list(footprints)

    def has_finer(footprint: Footprint) -> bool:
        return any(footprint.coordinates < other.coordinates for other in candidates)

    return [footprint for footprint in candidates if not has_finer(footprint)]


def most_subscripts(footprints: Sequence[Footprint]) -> list[Footprint]:
    """Those of the inputs that have the most. In `Σ_o PBO_uo × QA_uoγ`, it is QA whose rows say which o there are."""
    most = max((footprint.subscripts for footprint in footprints), default=0)
    return [footprint for footprint in footprints if footprint.subscripts == most]


def _joined(survey: Survey, table: Frame, columns: list[str], relation: Frame, key: str, added: list[str]) -> Frame:
    if (question := ("beyond", frozenset(columns), relation, key, *added)) not in table.remembered:
        spans = [edge for edge in SPAN if edge in table.keys]
        pairs = survey.joined(table.distinct([*columns, *spans]), relation)
        table.remembered[question] = pairs.distinct([name for name in (*columns, *added, *spans) if name != key])
    joined: Frame = table.remembered[question]
    return joined


def rows(survey: Survey, footprint: Footprint, keys: Collection[str], eras: int) -> Frame:
    """Its rows by these slots, at every member of those that it lacks."""
    own = [key for key, at in footprint.columns if key == at and key in keys]
    spans = [edge for edge in SPAN if edge in footprint.table.keys]
    frame = survey.without_blanks(footprint.table.distinct([*own, *spans]), own)
    lacking = [key for key in keys if key not in own]
    for key in lacking:
        if key == ERA:
            frame = join(frame, Frame({ERA: np.arange(eras)}, eras))
        elif spans and survey.tables.is_dated(key):
            frame = stack([survey.joined(members, frame) for members in survey.members(key)])
            spans = []
        else:
            frame = survey.with_key(frame, key)
    return frame.distinct(keys)
