"""Recording the entries of a baseline, and confirming readings."""

import secrets
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.db import transaction
from django.utils import timezone
from simple_history.utils import bulk_create_with_history

from calculations.code.entries import Entry, Paragraph, Parameter, Reading
from calculations.code.text import CodeText
from calculations.drafting import numbers
from calculations.faults import Fault, Refusal, listed, refuse_any
from semcompliance.accounts.models import User
from semcompliance.codebook.models import Baseline, Version
from semcompliance.codebook.register import load_register
from semcompliance.codebook.rows import columns_of, digest, entry_of


def new_identity() -> str:
    return f"entry-{secrets.token_hex(6)}"


@transaction.atomic
def record(baseline: Baseline, entries: Sequence[Entry], by: User | None) -> None:
    """Adds entries to a baseline. One with an identity that the baseline already records replaces that version."""
    refuse_clashes(load_register().baseline(baseline.name), entries)
    held = {version.identity: version for version in baseline.versions.all()}
    new = []
    for entry in entries:
        version = held.get(entry.identity) or Version(baseline=baseline)
        if not version.pk:
            write(version, entry, by)
            new.append(version)
        elif write(version, entry, by):
            version.save_as(by)
    bulk_create_with_history(new, Version, batch_size=200, default_user=by)


@transaction.atomic
def move(version: Version, baseline: Baseline, by: User | None) -> None:
    """Corrects the baseline in which an entry is recorded."""
    if baseline == version.baseline:
        return
    if baseline.versions.filter(identity=version.identity).exists():
        raise Refusal(Fault(f"Baseline {baseline} has its own version of {version}.", "Correct that one instead."))
    refuse_clashes(load_register().baseline(baseline.name), [entry_of(version)])
    version.baseline = baseline
    version.save_as(by)


def remove(version: Version) -> None:
    """Takes out of a baseline an entry that was recorded in error."""
    drafted = Version.objects.filter(identity=version.identity, amendment__isnull=False)
    if changing := sorted(set(drafted.values_list("amendment__reference", flat=True))):
        raise Refusal(Fault(f"{version} is changed by {listed(changing)}.", "Drop that change first."))
    version.delete()


def write(version: Version, entry: Entry, by: User | None) -> bool:
    """Puts the entry in the version, without saving, and says whether that changed it.

    A confirmation holds for one reading of one text, so it lapses when either changes.
    """
    columns = columns_of(entry)
    changed = {name for name, value in columns.items() if getattr(version, name) != value}
    for name in changed:
        setattr(version, name, columns[name])
    if changed & {"text", "reading", "reading_reason"}:
        version.confirmed_by, version.confirmed_on = None, None
        version.reading_by = by if version.reading else None
    return bool(changed)


@transaction.atomic
def set_reading(version: Version, reading: Reading | None, by: User) -> None:
    """A reading is not the Code's text, so it can change after a modification is decided."""
    for each in _sharing_its_reading(version):
        entry = entry_of(each)
        if not isinstance(entry, Parameter) and write(each, replace(entry, reading=reading), by):
            each.save_as(by)


@transaction.atomic
def confirm_reading(version: Version, seen: str, by: User) -> None:
    """`seen` is the `reading_digest` of what the person was shown."""
    if not version.reading:
        raise Refusal(Fault(f"{version} has no interpretation to confirm.", "Write an interpretation first."))
    if seen != reading_digest(version):
        raise Refusal(
            Fault("The text or its interpretation changed while you were looking at it.", "Read it again first.")
        )
    if version.reading_by_id == by.pk:
        raise Refusal(
            Fault("You wrote this interpretation, so you cannot confirm it.", "Ask a colleague to confirm it.")
        )
    for each in _sharing_its_reading(version):
        if not each.confirmed_on and each.reading_by_id != by.pk:
            each.confirmed_by, each.confirmed_on = by, timezone.localdate()
            each.save_as(by)


def reading_digest(version: Version) -> str:
    return digest(entry_of(version), with_reading=True)


def clashes(text: CodeText, entries: Sequence[Entry]) -> list[str]:
    """The numbers and symbols of these entries that the text, with them in it, would give to two entries."""
    held = Counter(name for entry in text.with_entries(entries, "").entries.values() for name in _names(entry))
    return [name for entry in entries for name in _names(entry) if held[name] > 1]


def refuse_clashes(text: CodeText, entries: Sequence[Entry]) -> None:
    mend = "Change the one that is there, or renumber it first."
    refuse_any(Fault(f"There is already a {name} in {text.label}.", mend) for name in clashes(text, entries))


def _sharing_its_reading(version: Version) -> list[Version]:
    """A modification has an entry twice where an option changes it too, and one reading then serves both."""
    if version.amendment is None:
        return [version]
    twins = version.amendment.versions.filter(identity=version.identity, reading=version.reading).exclude(pk=version.pk)
    return [version, *twins]


def _names(entry: Entry) -> Iterable[str]:
    if isinstance(entry, Paragraph):
        return [] if entry.is_removed else [f"paragraph {numbers.standard(entry.number)}"]
    if entry.blank:
        return []
    if isinstance(entry, Parameter):
        return [f"parameter {symbol}" for symbol in entry.symbols]
    return [f"glossary entry for {entry.symbol or entry.name}{entry.of_its_part}"]
