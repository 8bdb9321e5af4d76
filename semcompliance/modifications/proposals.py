"""Raising a proposal, changing its form, and its later versions, documents and queries."""

import hashlib
from collections.abc import Iterable
from datetime import date
from pathlib import PurePosixPath
from typing import Any

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import timezone

from calculations.code.register import parse_id
from calculations.faults import Fault, Refusal
from semcompliance.accounts.models import User
from semcompliance.codebook.models import Amendment
from semcompliance.codebook.register import load_register
from semcompliance.modifications import changes
from semcompliance.modifications.models import Attachment, EarlierVersion, Event, Modification, Query, Status

FORM_FIELDS = (
    *("title", "type", "proposer", "received", "originator_name", "originator_phone", "originator_email"),
    *("documents_affected", "sections", "code_version", "depends_on", "explanation", "justification"),
    *("objectives", "objectives_note", "implication", "working_group", "impacts", "summary"),
)


def next_id(day: date | None = None) -> str:
    """One more than the highest of that year's proposals."""
    year = f"{day or timezone.localdate():%y}"
    taken = Amendment.objects.filter(reference__endswith=f"_{year}").values_list("reference", flat=True)
    return f"Mod_{max((int(each.split('_')[1]) for each in taken), default=0) + 1:02}_{year}"


def find(typed: str) -> Modification | None:
    """By its ID in any of the ways that people type it."""
    parsed = parse_id(typed)
    return Modification.objects.filter(reference=parsed[0]).first() if parsed else None


def standard_id(typed: str) -> tuple[str, int | None]:
    if parsed := parse_id(typed):
        return parsed
    raise Refusal(Fault(f'"{typed}" is not a modification\'s ID.', "Give its number and year, such as Mod_05_21."))


@transaction.atomic
def raise_proposal(reference: str, by: User | None, **fields: Any) -> Modification:
    """`fields` are those of `Modification`. An ID such as `Mod_03_18 v3` sets the version too."""
    reference, revision = standard_id(reference)
    if Amendment.objects.filter(reference=reference).exists():
        raise Refusal(Fault(f"{reference} is already in the register.", f"The next free ID is {next_id()}."))
    modification = Modification(reference=reference, revision=revision or 1)
    amend(modification, by, **fields)
    Event(
        modification=modification, title="Proposal received", day=modification.received, status=Status.RAISED, by=by
    ).save_as(by)
    return modification


@transaction.atomic
def amend(modification: Modification, by: User | None, **fields: Any) -> None:
    """Changes the form. A status changes only through `decisions`."""
    stored = Modification.objects.filter(pk=modification.pk).first()
    for name, value in fields.items():
        setattr(modification, name, value)
    modification.depends_on = list(dict.fromkeys(standard_id(each)[0] for each in modification.depends_on))
    if modification.code_version in ("", stored and _basis_in_words(stored)):
        modification.code_version = _basis_in_words(modification)
    if modification.status == Status.RAISED:
        modification.status_since = modification.received
    elif stored and modification.received != stored.received:
        _refuse_late_receipt(modification)
    _refuse_circle(modification)
    modification.save_as(by)
    if "received" in fields:
        for event in modification.events.filter(status=Status.RAISED).exclude(day=modification.received):
            event.day = modification.received
            event.save_as(by)


@transaction.atomic
def start_next_version(modification: Modification, day: date, by: User | None, note: str = "") -> None:
    """Keeps the proposal and its drafting as they stand, so that what is edited from now on is the next version."""
    if not modification.open_to_drafting:
        cause = f"{modification} is no longer before the Committee, so it can have no later version."
        raise Refusal(Fault(cause, "Raise a new proposal that depends on it."))
    if modification.received and day < modification.received:
        raise Refusal(Fault("That date is before the proposal was received.", "Give the date of the new version."))
    EarlierVersion(
        modification=modification,
        revision=modification.revision,
        replaced=day,
        form={name: getattr(modification, name) for name in FORM_FIELDS},
        drafting=changes.to_kept(changes.parts_of(modification, load_register())),
    ).save_as(by)
    modification.revision += 1
    modification.save_as(by)
    title = f"Version {modification.revision} received"
    Event(modification=modification, title=title, day=day, note=note, by=by).save_as(by)


def attach(
    modification: Modification, file: "File[Any]", by: User | None, kind: str = Attachment.Kind.OTHER
) -> Attachment:
    """Keeps the file under its hash. Attaching the same content again gives the attachment that is already there."""
    hashed = hashlib.sha256()
    for chunk in file.chunks():
        hashed.update(chunk)
    sha256 = hashed.hexdigest()
    if held := modification.attachments.filter(sha256=sha256).first():
        return held
    # Storage picks another name if this one is taken, so a file left short by a crash is never mistaken for this one.
    stored = default_storage.save(f"attachments/{sha256[:2]}/{sha256}", file)
    name = PurePosixPath((file.name or "document").replace("\\", "/")).name[-255:]
    attachment = Attachment(
        modification=modification, kind=kind, name=name, file=stored, sha256=sha256, size=file.size, added_by=by
    )
    attachment.save_as(by)
    return attachment


def ask(modification: Modification, question: str, by: User, about: str = "") -> Query:
    query = Query(modification=modification, question=question, about=about, asked_by=by, asked=timezone.localdate())
    query.save_as(by)
    return query


def answer(query: Query, text: str, by: User) -> None:
    query.answer, query.answered_by, query.answered = text, by, timezone.localdate()
    query.save_as(by)


def _basis_in_words(modification: Modification) -> str:
    """V23 baseline + Mod_05_21."""
    baseline = modification.drafted_on
    return " + ".join([f"{baseline} baseline", *modification.depends_on])[:200] if baseline else ""


def _refuse_late_receipt(modification: Modification) -> None:
    steps = modification.events.exclude(status__in=["", Status.RAISED])
    if modification.received and (step := steps.filter(day__lt=modification.received).first()):
        raise Refusal(Fault(f'The date of receipt is after the step "{step}".', "Check the date."))


def _refuse_circle(modification: Modification) -> None:
    if not modification.depends_on:
        return
    needs: dict[str, Iterable[str]] = dict(Amendment.objects.values_list("reference", "depends_on"))
    seen: set[str] = set()
    waiting = list(modification.depends_on)
    while waiting:
        if (each := waiting.pop()) == modification.reference:
            cause = f"{modification} would depend on itself, directly or through another modification."
            raise Refusal(Fault(cause, "List only modifications whose text it builds on."))
        if each not in seen:
            seen.add(each)
            waiting += needs.get(each, ())
