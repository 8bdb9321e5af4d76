"""From an approved modification to its effective date: change requests, releases and their delivery."""

from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from calculations.faults import Fault, Refusal
from semcompliance.accounts.models import User
from semcompliance.modifications.models import ChangeRequest, Modification, Release

Effect = Modification.Effect


@transaction.atomic
def set_effect(modification: Modification, effect: str, effective: date | None, by: User | None) -> None:
    """How an approved modification takes effect: from a date, after delivery, or (empty) not yet known."""
    if not modification.approved:
        raise Refusal(Fault(f"{modification} is not approved.", "Record the Regulatory Authorities' decision first."))
    effect = effect or (Effect.DATE if effective else "")
    if effect == Effect.DATE and effective is None:
        raise Refusal(Fault("There is no effective date.", "Give the first Settlement Day on which it is in force."))
    if effect == Effect.RELEASE and effective:
        raise Refusal(Fault("The date of delivery decides the effective date.", "Leave the effective date empty."))
    modification.effect = effect
    _take_effect(modification, _after_delivery(modification) if effect == Effect.RELEASE else effective, by)


@transaction.atomic
def save_release(release: Release, by: User | None) -> None:
    """Recording its delivery brings into force each approved modification that was waiting only for it."""
    if release.delivered and release.delivered > timezone.localdate():
        raise Refusal(Fault("The date of delivery has not come yet.", "Give it as the planned date for now."))
    release.save_as(by)
    for modification in Modification.objects.filter(change_requests__release=release).distinct():
        _follow_delivery(modification, by)


@transaction.atomic
def save_change_request(request: ChangeRequest, by: User | None) -> None:
    others = request.modification.change_requests.exclude(pk=request.pk)
    if others.filter(reference__iexact=request.reference).exists():
        raise Refusal(Fault(f"{request.modification} already has {request}.", "Edit that one instead."))
    request.save_as(by)
    _follow_delivery(request.modification, by)


@transaction.atomic
def remove_change_request(request: ChangeRequest, by: User | None) -> None:
    request.delete()
    _follow_delivery(request.modification, by)


def _follow_delivery(modification: Modification, by: User | None) -> None:
    waiting = modification.approved and modification.effect == Effect.RELEASE
    if waiting and (effective := _after_delivery(modification)) != modification.effective:
        _take_effect(modification, effective, by)


def _after_delivery(modification: Modification) -> date | None:
    """The day after the last of its change requests was delivered, once all have been."""
    days = list(modification.change_requests.values_list("release__delivered", flat=True))
    return max(filter(None, days)) + timedelta(days=1) if days and all(days) else None


def _take_effect(modification: Modification, effective: date | None, by: User | None) -> None:
    if effective != modification.effective:
        modification.closed = effective is not None
    modification.effective = effective
    modification.save_as(by)
