"""Findings: the divergences of a suite that share a cause."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from calculations.faults import Fault, refuse_any
from semcompliance.accounts.access import Can
from semcompliance.accounts.models import User
from semcompliance.api.bodies import Named, body, body_of, filled, optional
from semcompliance.api.filters import FindingFilter
from semcompliance.api.operations import Call, operation
from semcompliance.api.shapes.testing import CommentSerializer, FindingSerializer
from semcompliance.api.views.runs import finished
from semcompliance.oracles import findings
from semcompliance.oracles.forms.records import FindingForm
from semcompliance.oracles.models import Comment, Finding

NewFindings = body(
    "NewFindings",
    run=serializers.IntegerField(),
    causes=serializers.ListField(
        child=serializers.CharField(), required=False, help_text="Of the run's `divergences`. Left out, all of them."
    ),
)
FindingFields = body_of(FindingForm, "FindingFields", owner=Named(User, allow_null=True))
Note = body("Note", note=optional())


def _findings() -> QuerySet[Finding]:
    return Finding.objects.select_related("owner", "raised_by", "proposal")


@operation(Can.READ, lists=FindingSerializer, filters=FindingFilter)
def list_findings(call: Call) -> QuerySet[Finding]:
    """List the findings, newest first."""
    return _findings()


@operation(Can.TEST, body=NewFindings, gives=body("Raised", findings=FindingSerializer(many=True)), status=201)
def raise_findings(call: Call) -> dict[str, list[Finding]]:
    """Raise a finding for each cause of a run's divergences.

    One that is open already is given back, not repeated.
    """
    run, causes = finished(call.given["run"]), call.given.get("causes")
    unknown = set(causes or ()) - {each.cause for each in findings.divergences(run)}
    refuse_any(Fault(f'{run} has no cause "{each}".', "Choose among its divergences.") for each in sorted(unknown))
    return {"findings": findings.raise_findings(run, call.user, causes)}


@operation(Can.READ, gives=FindingSerializer)
def get_finding(call: Call, finding_id: int) -> Finding:
    """Read a finding."""
    return get_object_or_404(_findings(), pk=finding_id)


@operation(Can.TEST, body=FindingFields, gives=FindingSerializer)
def edit_finding(call: Call, finding_id: int) -> Finding:
    """Retitle, class or assign a finding."""
    finding = get_object_or_404(_findings(), pk=finding_id)
    filled(lambda data: FindingForm(data, instance=finding), call.given)
    findings.save(finding, call.user)
    return finding


@operation(Can.READ, lists=CommentSerializer)
def list_comments(call: Call, finding_id: int) -> Any:
    """List the comments on a finding."""
    return get_object_or_404(Finding, pk=finding_id).comments.select_related("author")


@operation(Can.TEST, body=body("NewComment", text=serializers.CharField()), gives=CommentSerializer, status=201)
def add_comment(call: Call, finding_id: int) -> Comment:
    """Comment on a finding."""
    return findings.comment(get_object_or_404(Finding, pk=finding_id), call.given["text"], call.user)


@operation(Can.TEST, body=Note, gives=FindingSerializer)
def close_finding(call: Call, finding_id: int) -> Finding:
    """Close a finding.

    It needs a later conforming run, or to be accepted, or a note that says why.
    """
    findings.close(finding := get_object_or_404(_findings(), pk=finding_id), call.user, **call.given)
    return finding


@operation(Can.TEST, body=Note, gives=FindingSerializer)
def reopen_finding(call: Call, finding_id: int) -> Finding:
    """Open a finding again."""
    findings.reopen(finding := get_object_or_404(_findings(), pk=finding_id), call.user, **call.given)
    return finding
