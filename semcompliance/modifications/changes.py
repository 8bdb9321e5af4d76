"""What a modification's drafting changes, and where that meets other modifications."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Q
from django.utils import timezone

from calculations.code.register import Register
from calculations.faults import listed
from calculations.plain import from_plain, to_plain
from semcompliance.codebook.comparison import Change, in_order
from semcompliance.codebook.models import Option, Version
from semcompliance.codebook.rows import digest, entry_of
from semcompliance.modifications.models import Modification
from semcompliance.modifications.models.proposal import FALLEN


@dataclass(frozen=True)
class Part:
    """The main drafting, or an option. An option's changes are shown against the main drafting."""

    option: Option | None
    changes: tuple[tuple[Change, Version | None], ...]


def parts_of(modification: Modification, register: Register) -> list[Part]:
    """The main drafting comes first, even when it is empty."""
    beneath = dict(register.before(modification.reference).entries)
    versions = list(modification.versions.select_related("reading_by", "confirmed_by", "amendment"))
    parts = []
    for option in [None, *modification.options.all()]:
        drafted = [(entry_of(each), each) for each in versions if each.option_id == (option.pk if option else None)]
        drafted.sort(key=lambda pair: in_order(pair[0]))
        parts.append(Part(option, tuple((Change(beneath.get(entry.identity), entry), each) for entry, each in drafted)))
        if option is None:
            beneath |= {entry.identity: entry for entry, _ in drafted}
    return parts


def to_kept(parts: Sequence[Part]) -> list[dict[str, Any]]:
    return [
        {"option": str(part.option or ""), "changes": [to_plain(change) for change, _ in part.changes]}
        for part in parts
    ]


def from_kept(kept: list[dict[str, Any]]) -> list[Part]:
    return [
        Part(
            Option(name=part["option"]) if part["option"] else None,
            tuple((from_plain(Change, change), None) for change in part["changes"]),
        )
        for part in kept
    ]


def warnings_for(modification: Modification, register: Register) -> list[str]:
    """Why the drafting may not do what its author saw. Nothing, once it is in force or has fallen."""
    today = timezone.localdate()
    in_force = {each for each, since in register.in_force_from.items() if since <= today}
    if modification.status in FALLEN or modification.reference in in_force:
        return []
    before, current = register.before(modification.reference), register.on(today)
    versions = list(modification.versions.all())
    found = []
    for version in versions:
        was, now = before.entries.get(version.identity), current.entries.get(version.identity)
        if now and digest(was) != digest(now) and not (was and was.source in set(before.applied) - in_force):
            moved = f"The text under {version} has moved: {now.source} has changed it since this was drafted."
            found.append(f"{moved} Draft on a text that has that change, or this will undo it.")
        elif version.drafted_over and version.drafted_over != digest(was):
            found.append(f"The text under {version} has been edited since this was drafted. Check the redline.")
    found += _overlaps(modification, versions, {*in_force, *before.applied}, register)
    return list(dict.fromkeys(found))


def _overlaps(modification: Modification, versions: list[Version], settled: set[str], register: Register) -> list[str]:
    """Other pending modifications that change the same entry, or use the same number, without building on this one."""
    same = Q(identity__in=[each.identity for each in versions]) | Q(
        number__in=[each.number for each in versions if each.number]
    )
    rivals = Version.objects.filter(same, amendment__isnull=False).exclude(amendment=modification)
    rivals = rivals.exclude(amendment__modification__status__in=FALLEN).exclude(option__state=Option.State.LEFT)
    touched: dict[str, list[str]] = {}
    for rival in rivals.select_related("amendment").order_by("amendment_id", "pk"):
        if rival.source not in settled:
            touched.setdefault(rival.source, []).append(str(rival))
    return [
        f"{other} is also pending, and also changes {listed(dict.fromkeys(labels))}. "
        "Whichever takes effect later replaces the other's text."
        for other, labels in touched.items()
        if modification.reference not in register.modification(other).depends_on
    ]
