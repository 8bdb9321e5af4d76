"""Where a modification meets others: what it would undo, repeat or wait for."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import Q
from django.utils import timezone

from calculations.code.register import Register
from calculations.documents.affected import disagreements, places_changed
from calculations.faults import listed
from semcompliance.codebook.models import Option, Version
from semcompliance.codebook.rows import digest
from semcompliance.codebook.versions import clashes
from semcompliance.modifications.models import Modification
from semcompliance.modifications.models.proposal import FALLEN
from semcompliance.web.templatetags.formats import day


@dataclass(frozen=True)
class Collision:
    words: str
    moved: bool = False
    """The text beneath has moved, which `redrafting.catch_up` can mend."""

    def __str__(self) -> str:
        return self.words


def warnings_for(modification: Modification, register: Register) -> list[Collision]:
    """Why the drafting may not do what its author saw. A modification that has fallen has none."""
    if modification.status in FALLEN:
        return []
    today = timezone.localdate()
    in_force = {each for each, since in register.in_force_from.items() if since <= today}
    found = [*_out_of_turn(modification, register), *_misdescribed(modification, register)]
    if not modification.taken_in_id:
        versions = list(modification.versions.exclude(option__state=Option.State.LEFT))
        found += _moved(modification, versions, register)
        found += _repeated(modification, register)
        if modification.reference not in in_force:
            found += _overlaps(modification, versions, in_force, register)
    return list(dict.fromkeys(found))


def overtaken(modification: Modification, register: Register) -> dict[str, str]:
    """By identity, the baseline or modification that has changed an entry in force since this was drafted on it."""
    before = register.before(modification.reference)
    latest = min(timezone.localdate(), register.in_force_from.get(modification.reference, date.max))
    plain = register.modification(modification.reference)
    current = register.without(register.on(latest), plain)
    found = {}
    for entry in plain.entries:
        was, now = before.entries.get(entry.identity), current.entries.get(entry.identity)
        if now and digest(was) != digest(now) and not _is_behind(now.source, before.applied, before.baseline, register):
            found[entry.identity] = now.source
    return found


def _is_behind(source: str, applied: tuple[str, ...], baseline: str, register: Register) -> bool:
    """Whether a text with these modifications, on this baseline, already builds on `source`."""
    names = [each.name for each in register.baselines]
    return source in applied or source in names[: names.index(baseline) + 1 if baseline else None]


def _moved(modification: Modification, versions: list[Version], register: Register) -> Iterator[Collision]:
    beneath, movers = register.before(modification.reference).entries, overtaken(modification, register)
    for version in versions:
        if mover := movers.get(version.identity):
            words = f"The text under {version} has moved: {mover} has changed it, and this drafting would undo that."
            yield Collision(words, moved=True)
        elif version.drafted_over and version.drafted_over != digest(beneath.get(version.identity)):
            words = f"The text under {version} has been edited since this was drafted, so the redline may undo that."
            yield Collision(words, moved=True)


def _repeated(modification: Modification, register: Register) -> Iterator[Collision]:
    """A number or symbol that something else has taken since."""
    current = register.on(timezone.localdate())
    text = register.text([*current.applied, *register.after(modification.reference).applied], "", current.baseline)
    own = register.modification(modification.reference).entries
    for name in clashes(text, [entry for entry in own if text.entries[entry.identity] == entry]):
        yield Collision(f"With this in force, the Code has more than one {name}. One of them must change.")


def _overlaps(
    modification: Modification, versions: list[Version], in_force: set[str], register: Register
) -> Iterator[Collision]:
    """Other pending modifications that change the same entry, or use the same number or symbol."""
    same = Q(identity__in=[each.identity for each in versions])
    same |= Q(number__in=[each.number for each in versions if each.kind == Version.Kind.PARAGRAPH and each.number])
    same |= Q(symbol__in=[each.symbol for each in versions if each.symbol])
    rivals = Version.objects.filter(same, amendment__isnull=False).exclude(option__state=Option.State.LEFT)
    rivals = rivals.exclude(amendment__modification__status__in=FALLEN)
    settled = {*in_force, *register.after(modification.reference).applied}
    touched: dict[str, dict[str, None]] = {}
    for rival in rivals.select_related("amendment").order_by("amendment_id", "pk"):
        if rival.source not in settled:
            touched.setdefault(rival.source, {})[str(rival)] = None
    for other, labels in touched.items():
        if modification.reference not in register.before(other).applied:
            mend = "Make one depend on the other, or the later to take effect will undo or repeat the earlier."
            yield Collision(f"{other} is also pending, and also changes {listed(labels)}. {mend}")


def _misdescribed(modification: Modification, register: Register) -> Iterator[Collision]:
    """Those who read only the form would not know what the drafting changes."""
    before = register.before(modification.reference).entries
    changed = places_changed(
        (before.get(entry.identity), entry) for entry in register.modification(modification.reference).entries
    )
    return map(Collision, disagreements(modification.sections, modification.documents_affected, changed))


def _out_of_turn(modification: Modification, register: Register) -> Iterator[Collision]:
    effective = modification.effective
    if effective and modification.status_since and effective < modification.status_since:
        yield Collision(f"It takes effect on {day(effective)}, before it was approved. Check both dates.")
    for needed in Modification.objects.filter(reference__in=modification.depends_on):
        if needed.status in FALLEN:
            yield Collision(f'It depends on {needed}, which stands at "{needed.get_status_display()}".')
        elif effective and register.in_force_from.get(needed.reference, date.max) > effective:
            yield Collision(f"It depends on {needed}, which is not in force when this takes effect.")
