"""What the runs show of a paragraph or a modification, and signing that off."""

from typing import Any

from rest_framework import serializers

from semcompliance.accounts.access import Can
from semcompliance.api.bodies import body_of, filled
from semcompliance.api.kinds import find
from semcompliance.api.operations import Call, operation
from semcompliance.api.shapes.common import person, texts
from semcompliance.api.texts import TextChoice, text_in
from semcompliance.api.views.modifications import found
from semcompliance.codebook.register import load_register
from semcompliance.oracles import signoff
from semcompliance.oracles.coverage import Coverage, Covered, State
from semcompliance.oracles.forms.records import SignOffForm, WaiverForm
from semcompliance.oracles.models import SignOff, Waiver


class StateField(serializers.ChoiceField):
    def __init__(self) -> None:
        super().__init__([(each.name.lower(), each.label) for each in State])

    def to_representation(self, value: Any) -> str:
        return str(value.name.lower())


class SightingSerializer(serializers.Serializer):
    run = serializers.IntegerField(source="run.pk")
    checks, failing = serializers.IntegerField(), serializers.IntegerField()
    state, stale = StateField(), texts()


class CoverageSerializer(serializers.Serializer):
    identity = serializers.CharField(source="entry.identity")
    name = serializers.CharField(source="entry.label")
    state = StateField()
    runs = SightingSerializer(many=True, source="sightings")


class WaiverSerializer(serializers.ModelSerializer):
    given_by = person()

    class Meta:
        model = Waiver
        fields = ["reason", "given_by", "given_at"]


class SignOffSerializer(serializers.ModelSerializer):
    signed_by = person()

    class Meta:
        model = SignOff
        fields = ["note", "runs", "signed_by", "signed_at"]


class RequirementSerializer(serializers.Serializer):
    met = serializers.BooleanField()
    coverage = CoverageSerializer(source="covered")
    waiver = WaiverSerializer(allow_null=True)


class EvidenceSerializer(serializers.Serializer):
    verified = serializers.BooleanField()
    conclusion = serializers.CharField(source="sentence")
    requirements = RequirementSerializer(many=True)
    sign_off = SignOffSerializer(allow_null=True)
    stale = texts(help_text="Why the sign-off no longer stands.")


@operation(Can.READ, query=TextChoice, gives=CoverageSerializer)
def get_coverage(call: Call, identity: str) -> Covered:
    """Read what the latest runs show of a paragraph, definition or parameter."""
    register = load_register()
    text = text_in(call.asked, register)
    entry = find(text, identity)
    return Coverage(register, [entry.identity]).of(entry, text.entries)


@operation(Can.READ, gives=EvidenceSerializer)
def get_evidence(call: Call, reference: str) -> signoff.Evidence:
    """Read whether the system has been shown to do what a modification says."""
    return signoff.evidence_for(found(reference))


@operation(
    Can.SIGN_OFF,
    body=body_of(WaiverForm, "NewWaiver", identity=serializers.CharField(max_length=200)),
    gives=EvidenceSerializer,
    status=201,
)
def waive_testing(call: Call, reference: str) -> signoff.Evidence:
    """Waive the testing of one entry."""
    signoff.waive(modification := found(reference), by=call.user, **call.given)
    return signoff.evidence_for(modification)


@operation(Can.SIGN_OFF, body=body_of(SignOffForm, "NewSignOff"), gives=EvidenceSerializer, status=201)
def sign_off(call: Call, reference: str) -> signoff.Evidence:
    """Sign off a modification."""
    signoff.sign_off(modification := found(reference), call.user, **filled(SignOffForm, call.given).cleaned_data)
    return signoff.evidence_for(modification)
