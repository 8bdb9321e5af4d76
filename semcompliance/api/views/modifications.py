"""The register, a proposal's form, and its versions and documents."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import F, QuerySet
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone
from rest_framework import serializers

from semcompliance.accounts.access import Can, may
from semcompliance.api.bodies import body_of, filled, optional
from semcompliance.api.operations import Call, operation
from semcompliance.api.shapes.common import ANY_FILE, XLSX
from semcompliance.api.shapes.register import (
    AttachmentSerializer,
    EarlierVersionSerializer,
    ListedModificationSerializer,
    ModificationSerializer,
)
from semcompliance.modifications import guards, listing, proposals
from semcompliance.modifications.forms import proposals as forms
from semcompliance.modifications.models import Attachment, Modification
from semcompliance.web.downloads import download

_ORDERS = [sign + name for name in listing.ORDERS for sign in ("", "-")]
Search = body_of(forms.FilterForm, "ModificationSearch", sort=serializers.ChoiceField(_ORDERS, default="-id"))
NewProposal = body_of(
    forms.NewProposalForm,
    "NewProposal",
    reference=optional(max_length=20, help_text="Left out, it is the next free ID."),
    type=serializers.ChoiceField(Modification.Type.choices, required=False),
    proposer=serializers.CharField(max_length=200),
    explanation=serializers.CharField(),
)


def found(reference: str) -> Modification:
    if modification := proposals.find(reference):
        return modification
    raise Http404("There is no such modification. An ID is written like Mod_21_19.")


def _rows(call: Call) -> QuerySet[Modification]:
    field = F(listing.ORDERS[(sort := call.asked["sort"]).removeprefix("-")])
    order = field.desc(nulls_last=True) if sort.startswith("-") else field.asc(nulls_last=True)
    return listing.filtered(call.asked).order_by(order, "pk")


@operation(Can.READ, query=Search, lists=ListedModificationSerializer)
def list_modifications(call: Call) -> QuerySet[Modification]:
    """List the register of modifications."""
    return _rows(call)


@operation(Can.READ, query=Search, file=XLSX)
def export_register(call: Call) -> FileResponse:
    """Download the register as a workbook."""
    return download(listing.workbook(_rows(call)), f"modifications-{timezone.localdate()}.xlsx")


@operation(Can.DRAFT, body=NewProposal, gives=ModificationSerializer, status=201)
def raise_proposal(call: Call) -> Modification:
    """Raise a proposal.

    Unless you say otherwise it is received today, and drafted on the latest baseline.
    """
    form = filled(lambda data: forms.NewProposalForm(data, {}), call.given)
    return proposals.raise_proposal(by=call.user, **form.cleaned_data)


@operation(Can.READ, gives=ModificationSerializer)
def get_modification(call: Call, reference: str) -> Modification:
    """Read a modification."""
    return found(reference)


@operation(Can.DRAFT, body=body_of(forms.ProposalForm, "Proposal"), gives=ModificationSerializer)
def amend_proposal(call: Call, reference: str) -> Modification:
    """Change a proposal's form.

    Once the Committee has voted, only the Secretariat may.
    """
    modification = found(reference)
    if not (modification.open_to_drafting or may(call.user, Can.DECIDE)):
        raise PermissionDenied(str(guards.fixed(modification)))
    form = filled(lambda data: forms.ProposalForm(data, instance=modification), call.given)
    proposals.amend(modification, call.user, **form.cleaned_data)
    return modification


@operation(Can.READ, lists=EarlierVersionSerializer)
def list_earlier_versions(call: Call, reference: str) -> Any:
    """List a proposal's earlier versions."""
    return found(reference).earlier_versions.all()


@operation(Can.DRAFT, body=body_of(forms.NextVersionForm, "NextVersion"), gives=ModificationSerializer, status=201)
def start_next_version(call: Call, reference: str) -> Modification:
    """Keep the proposal as it stands, and start its next version."""
    modification = found(reference)
    proposals.start_next_version(modification, by=call.user, **filled(forms.NextVersionForm, call.given).cleaned_data)
    return modification


@operation(Can.DRAFT, body=body_of(forms.AttachmentForm, "Document"), gives=AttachmentSerializer, status=201)
def attach_document(call: Call, reference: str) -> Attachment:
    """Attach a document."""
    modification, form = found(reference), filled(lambda data: forms.AttachmentForm(data, data), call.given)
    return proposals.attach(modification, by=call.user, **form.cleaned_data)


@operation(Can.READ, file=ANY_FILE)
def download_document(call: Call, reference: str, attachment_id: int) -> FileResponse:
    """Download an attached document."""
    attachment = get_object_or_404(found(reference).attachments, pk=attachment_id)
    return download(attachment.file, attachment.name)


@operation(Can.DECIDE)
def remove_document(call: Call, reference: str, attachment_id: int) -> None:
    """Remove an attached document."""
    get_object_or_404(found(reference).attachments, pk=attachment_id).delete()
