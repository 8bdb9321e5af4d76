"""Impact assessments, change requests and releases."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from semcompliance.accounts.access import Can
from semcompliance.api.bodies import body_of, filled
from semcompliance.api.operations import Call, operation
from semcompliance.api.shapes.register import ChangeRequestSerializer, ModificationSerializer, ReleaseSerializer
from semcompliance.api.views.modifications import found
from semcompliance.modifications import delivery
from semcompliance.modifications.forms.delivery import AssessmentForm, ChangeRequestForm, ReleaseForm
from semcompliance.modifications.models import ChangeRequest, Modification, Release

Assessment = body_of(AssessmentForm, "Assessment", system_change=serializers.BooleanField(allow_null=True))
ChangeRequestFields = body_of(ChangeRequestForm, "ChangeRequestFields")
ReleaseFields = body_of(ReleaseForm, "ReleaseFields")


@operation(Can.DELIVER, body=Assessment, gives=ModificationSerializer)
def assess_impact(call: Call, reference: str) -> Modification:
    """Record the impact assessment."""
    modification = found(reference)
    return filled(lambda data: AssessmentForm(data, instance=modification), call.given).save()


@operation(Can.DELIVER, body=ChangeRequestFields, gives=ChangeRequestSerializer, status=201)
def add_change_request(call: Call, reference: str) -> ChangeRequest:
    """Add a change request."""
    return _save_request(call, ChangeRequest(modification=found(reference)))


@operation(Can.DELIVER, body=ChangeRequestFields, gives=ChangeRequestSerializer)
def edit_change_request(call: Call, reference: str, request_id: int) -> ChangeRequest:
    """Change a change request."""
    return _save_request(call, get_object_or_404(found(reference).change_requests, pk=request_id))


@operation(Can.DELIVER)
def remove_change_request(call: Call, reference: str, request_id: int) -> None:
    """Remove a change request."""
    delivery.remove_change_request(get_object_or_404(found(reference).change_requests, pk=request_id), call.user)


def _save_request(call: Call, request: ChangeRequest) -> ChangeRequest:
    filled(lambda data: ChangeRequestForm(data, instance=request), call.given)
    delivery.save_change_request(request, call.user)
    return request


def _releases() -> QuerySet[Release]:
    return Release.objects.prefetch_related("change_requests__modification")


@operation(Can.READ, lists=ReleaseSerializer)
def list_releases(call: Call) -> QuerySet[Release]:
    """List the releases of the settlement system."""
    return _releases()


@operation(Can.DELIVER, body=ReleaseFields, gives=ReleaseSerializer, status=201)
def add_release(call: Call) -> Release:
    """Add a release."""
    return _save_release(call, Release())


@operation(Can.READ, gives=ReleaseSerializer)
def get_release(call: Call, release_id: int) -> Release:
    """Read a release."""
    return get_object_or_404(_releases(), pk=release_id)


@operation(Can.DELIVER, body=ReleaseFields, gives=ReleaseSerializer)
def edit_release(call: Call, release_id: int) -> Release:
    """Change a release, or record its delivery."""
    return _save_release(call, get_object_or_404(_releases(), pk=release_id))


def _save_release(call: Call, release: Release) -> Release:
    filled(lambda data: ReleaseForm(data, instance=release), call.given)
    delivery.save_release(release, call.user)
    return release
