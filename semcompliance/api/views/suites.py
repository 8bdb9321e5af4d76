"""Suites of cases, and help in writing them."""

from io import BytesIO
from typing import Any

from django.db.models import Max, QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from rest_framework import serializers

from calculations.cases.interface import Understood
from calculations.code.entries import Provision
from calculations.code.selection import Selector
from calculations.exports.template import write_template
from calculations.verdicts.check import Preview, needs, preview
from semcompliance.accounts.access import Can
from semcompliance.api.bodies import body, body_of, filled
from semcompliance.api.errors import FaultSerializer
from semcompliance.api.filters import SuiteFilter
from semcompliance.api.kinds import find
from semcompliance.api.operations import Call, operation
from semcompliance.api.shapes.common import ANY_FILE, XLSX, shape_of, texts
from semcompliance.api.shapes.testing import ListedSuiteSerializer, SuiteSerializer, SuiteVersionSerializer
from semcompliance.api.texts import TextChoice, selector_in, text_in
from semcompliance.api.uploads import NewRunSerializer, NewSuiteSerializer, upload_in
from semcompliance.codebook.register import load_register
from semcompliance.oracles import evidence, runs, trying
from semcompliance.oracles.forms.records import SuiteForm
from semcompliance.oracles.forms.trying import MOST_ROWS
from semcompliance.oracles.models import StoredFile, Suite
from semcompliance.web.downloads import download

PreviewShape = body(
    "Preview",
    columns=shape_of(Understood)(many=True),
    meanings=texts(help_text="All that a header could be mapped to."),
    faults=FaultSerializer(many=True),
)
Trial = body("Trial", answers=shape_of(trying.Answer, name="TrialAnswer")(many=True))


class CaseSerializer(serializers.Serializer):
    values = serializers.DictField(
        child=serializers.CharField(max_length=60, allow_blank=True),
        allow_empty=False,
        help_text='By header. A blank "system X" asks for X alone.',
    )
    rows = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField(max_length=60), max_length=MOST_ROWS),
        default=dict,
        help_text="The columns of the rows that a sum runs over, with their key.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if len(set(map(len, attrs["rows"].values()))) > 1:
            raise serializers.ValidationError({"rows": "The columns must all be the same length."})
        if not all(header.isprintable() for header in (*attrs["values"], *attrs["rows"])):
            raise serializers.ValidationError("A header has a character that cannot be printed.")
        return attrs


def _suites() -> QuerySet[Suite]:
    return Suite.objects.annotate(last_run=Max("versions__runs")).select_related("created_by").order_by("-pk")


@operation(Can.READ, lists=ListedSuiteSerializer, filters=SuiteFilter)
def list_suites(call: Call) -> QuerySet[Suite]:
    """List the suites, newest first."""
    return _suites()


@operation(Can.TEST, body=NewSuiteSerializer, gives=SuiteSerializer, status=201, slow=True)
def create_suite(call: Call) -> Suite:
    """Upload a new suite, and start its first run."""
    sent = upload_in(call.given, call.user)
    runs.start(sent.suite, sent.contents, sent.selector, call.user, sent.source)
    return _suites().get(pk=sent.suite.pk)


@operation(Can.TEST, body=NewRunSerializer, gives=PreviewShape, slow=True)
def preview_columns(call: Call) -> Preview:
    """See how a run's columns would be understood, without starting it."""
    sent = upload_in(call.given, call.user)
    return preview(load_register(), sent.contents.request(sent.selector, timezone.localdate()))


@operation(Can.READ, gives=SuiteSerializer)
def get_suite(call: Call, suite_id: int) -> Suite:
    """Read a suite."""
    return get_object_or_404(_suites(), pk=suite_id)


@operation(Can.TEST, body=body_of(SuiteForm, "SuiteFields"), gives=SuiteSerializer)
def edit_suite(call: Call, suite_id: int) -> Suite:
    """Rename, describe or retire a suite.

    Its files change by starting a run with new ones.
    """
    suite = get_object_or_404(_suites(), pk=suite_id)
    return filled(lambda data: SuiteForm(data, instance=suite), call.given).save()


@operation(Can.READ, lists=SuiteVersionSerializer)
def list_suite_versions(call: Call, suite_id: int) -> Any:
    """List a suite's versions, newest first."""
    versions = get_object_or_404(Suite, pk=suite_id).versions
    return versions.select_related("created_by").prefetch_related("files").order_by("-number")


@operation(Can.READ, file=ANY_FILE)
def download_file(call: Call, suite_id: int, file_id: int) -> FileResponse:
    """Download a file of any version of a suite."""
    stored = get_object_or_404(StoredFile.objects.filter(versions__suite=suite_id).distinct(), pk=file_id)
    return download(evidence.opened(stored.sha256), stored.name)


@operation(Can.READ, query=TextChoice, file=XLSX)
def download_template(call: Call, identity: str) -> FileResponse:
    """Download a workbook of cases to fill in, for a paragraph or a definition."""
    text = text_in(call.asked, load_register())
    subject = trying.subject_of(find(text, identity, Provision))
    write_template(needs(text, subject), text, subject, workbook := BytesIO())
    return download(workbook.getvalue(), f"{subject}-cases.xlsx")


@operation(Can.READ, query=TextChoice, body=CaseSerializer, gives=Trial, slow=True)
def try_case(call: Call, identity: str) -> dict[str, Any]:
    """Try one case on a paragraph or a definition, and see its working.

    Nothing is stored.
    """
    register, chosen = load_register(), selector_in(call.asked)
    entry = find(text_in(call.asked, register), identity, Provision)
    selector = Selector(as_of=timezone.localdate()) if chosen.by_row else chosen
    return {"answers": trying.answers(trying.Case(call.given["values"], call.given["rows"]), entry, register, selector)}
