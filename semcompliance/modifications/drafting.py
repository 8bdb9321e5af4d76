"""Changing a modification's legal drafting. Whatever is saved here is testable at once, as the text after it."""

from collections.abc import Sequence
from copy import copy

from django.db import transaction
from django.utils import timezone

from calculations.code.entries import Entry
from calculations.code.register import Register
from calculations.code.text import CodeText
from calculations.faults import Fault, Refusal
from semcompliance.accounts.models import User
from semcompliance.codebook.models import Option, Version
from semcompliance.codebook.register import load_register
from semcompliance.codebook.rows import digest, entry_of
from semcompliance.codebook.versions import refuse_clashes, write
from semcompliance.modifications import guards
from semcompliance.modifications.merging import merge_entries
from semcompliance.modifications.models import Event, Modification


def text_of(modification: Modification, register: Register, option: Option | None = None) -> CodeText:
    """The text with the main drafting applied, and one option if it is given."""
    versions = modification.versions.order_by("pk")
    drafted = [*versions.filter(option=None), *(versions.filter(option=option) if option else [])]
    entries = (entry_of(each, modification.reference) for each in drafted)
    return register.before(modification.reference).with_entries(entries, f"the text after {modification}")


@transaction.atomic
def draft(
    modification: Modification,
    entries: Sequence[Entry],
    by: User | None,
    option: Option | None = None,
    correction: str = "",
) -> None:
    """Makes these the modification's versions of the entries with their identities.

    Once the Committee has voted, the drafting changes only as a `correction` of the record, for the reason given.
    """
    guard(modification, by, correction)
    register = load_register()
    text = text_of(modification, register, option)
    refuse_clashes(text, entries)
    _refuse_second_option(modification, entries, option)
    beneath = register.before(modification.reference).entries
    for entry in entries:
        shown = text.entries.get(entry.identity)
        version = _version(modification, option, entry.identity, shown)
        over = digest(beneath.get(entry.identity))
        if write(version, entry, by) or not version.pk or version.drafted_over != over:
            version.drafted_over = over
            version.save_as(by)
        if option is None and shown:
            _carry_into_options(modification, shown, entry, by)


@transaction.atomic
def drop(modification: Modification, version: Version, by: User, correction: str = "") -> None:
    """Takes one change out of the drafting, so that the entry stays as it was."""
    guard(modification, by, correction)
    register = load_register()
    was = register.before(modification.reference).entries.get(version.identity)
    if was and version.option is None:
        refuse_clashes(text_of(modification, register), [was])
        _carry_into_options(modification, entry_of(version), was, by)
    version.delete()


@transaction.atomic
def add_option(modification: Modification, name: str, by: User | None, correction: str = "") -> Option:
    guard(modification, by, correction)
    if modification.options.filter(name=name).exists():
        raise Refusal(Fault(f'{modification} already has an option called "{name}".', "Give this one another name."))
    option = Option(amendment=modification, name=name)
    option.save_as(by)
    return option


@transaction.atomic
def remove_option(modification: Modification, option: Option, by: User, correction: str = "") -> None:
    guard(modification, by, correction)
    option.delete()


def guard(modification: Modification, by: User | None, correction: str) -> None:
    """Drafting that is fixed changes only for a reason, which goes on the timeline."""
    if modification.open_to_drafting:
        return
    if not correction:
        raise Refusal(guards.fixed(modification))
    title = "Record of the drafting corrected"
    Event(modification=modification, title=title, day=timezone.localdate(), note=correction, by=by).save_as(by)


def _version(modification: Modification, option: Option | None, identity: str, shown: Entry | None) -> Version:
    """A first change starts as a copy of the version beneath it, so that a renumbered reading stays confirmed."""
    if held := modification.versions.filter(identity=identity, option=option).first():
        return held
    alike = Version.objects.filter(identity=identity).select_related("baseline", "amendment")
    version = next((copy(each) for each in alike if entry_of(each) == shown), None) or Version()
    version.pk, version.baseline, version.amendment, version.option = None, None, modification, option
    version._state.adding = True
    return version


def _refuse_second_option(modification: Modification, entries: Sequence[Entry], option: Option | None) -> None:
    others = modification.versions.filter(identity__in=[entry.identity for entry in entries], option__isnull=False)
    if option and (other := others.exclude(option=option).first()):
        cause = f'The option "{other.option}" already changes {other}, and the Committee could take both.'
        raise Refusal(Fault(cause, "Put both changes in one option."))


def _carry_into_options(modification: Modification, old: Entry, new: Entry, by: User | None) -> None:
    """An option holds a whole version, so it has to follow the main drafting wherever it does not differ from it."""
    for version in modification.versions.filter(identity=new.identity, option__isnull=False):
        if (carried := merge_entries(old, new, entry_of(version))) is None:
            cause = f'The option "{version.option}" changes the same part of {version}.'
            raise Refusal(Fault(cause, "Make this change in the option too, or drop the option's change first."))
        if write(version, carried, by):
            version.save_as(by)
