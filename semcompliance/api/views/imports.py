"""Documents, chapters and register spreadsheets. A file is read first, and saved in a second step."""

from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from calculations.documents.chapter import ChapterHeading, ChapterParagraph
from calculations.documents.glossary import ListedTerm
from calculations.documents.model import LeftOut
from semcompliance.accounts.access import Can, require
from semcompliance.api.bodies import Named, body, body_of, filled
from semcompliance.api.operations import Call, operation
from semcompliance.api.shapes.common import ANY_FILE, person, shape_of, texts
from semcompliance.codebook.models import Baseline
from semcompliance.imports import chapters, files, listings, saving
from semcompliance.imports.forms import UploadForm
from semcompliance.imports.models import Import
from semcompliance.imports.review import document_of, review_of
from semcompliance.modifications.models import Modification
from semcompliance.web.downloads import download

NewImport = body_of(UploadForm, "NewImport", kind=serializers.ChoiceField(Import.Kind.choices, default="document"))
Saving = body(
    "Saving",
    baseline=Named(Baseline, required=False, help_text="For a chapter: where it is recorded."),
    remove=serializers.BooleanField(default=False, help_text="For a chapter: also take out what its preview removes."),
)
Against = body("Against", baseline=Named(Baseline, required=False, help_text="Left out, the latest."))


class LoadPreviewSerializer(serializers.Serializer):
    """What `semcompliance import --baseline --dry-run` prints."""

    paragraphs, headings = shape_of(ChapterParagraph)(many=True), shape_of(ChapterHeading)(many=True)
    terms, left_out = shape_of(ListedTerm)(many=True), shape_of(LeftOut)(many=True)
    changes = serializers.DictField(child=serializers.ListField(child=serializers.CharField()))
    notes = texts()


class ListedImportSerializer(serializers.ModelSerializer):
    added_by, outcome = person(allow_null=True), texts()
    modification = Named(Modification, read_only=True, allow_null=True)
    page = serializers.CharField(source="get_absolute_url", help_text="Where a person reviews it.")

    class Meta:
        model = Import
        fields = [
            "id",
            "kind",
            "name",
            "sha256",
            "size",
            "added",
            "added_by",
            "waiting",
            "modification",
            "outcome",
            "page",
        ]


class ImportSerializer(ListedImportSerializer):
    read = serializers.SerializerMethodField(help_text="Of a document: what `semcompliance import` prints.")

    class Meta:
        model = Import
        fields = [*ListedImportSerializer.Meta.fields, "read"]

    def get_read(self, record: Import) -> dict[str, Any] | None:
        return review_of(document_of(record)).proposal.as_json() if record.kind == Import.Kind.DOCUMENT else None


def _require_for(kind: str, call: Call) -> None:
    require(call.user, Can.DRAFT if kind == Import.Kind.DOCUMENT else Can.DECIDE)


@operation(Can.READ, lists=ListedImportSerializer)
def list_imports(call: Call) -> QuerySet[Import]:
    """List the imported files, those awaiting review first."""
    return Import.objects.select_related("modification", "added_by")


@operation(Can.DRAFT, body=NewImport, gives=ImportSerializer, status=201, slow=True)
def import_file(call: Call) -> Import:
    """Have a file read.

    Only the Secretariat sends a chapter or a spreadsheet. The same file again gives the same import.
    """
    _require_for(call.given["kind"], call)
    form = filled(lambda data: UploadForm(data, data), {"file": call.given["file"]})
    return files.receive(call.given["kind"], *form.contents(), call.user)[0]


@operation(Can.READ, gives=ImportSerializer)
def get_import(call: Call, import_id: int) -> Import:
    """Read an import."""
    return get_object_or_404(Import, pk=import_id)


@operation(Can.READ, query=Against, gives=LoadPreviewSerializer)
def preview_import(call: Call, import_id: int) -> dict[str, Any]:
    """See what loading a chapter would add to a baseline, change and remove.

    A chapter is any text of the Code: all of it, or an Appendix, the Glossary or an Agreed Procedure.
    """
    record = get_object_or_404(Import, pk=import_id, kind=Import.Kind.CHAPTER)
    return chapters.preview(chapters.chapter_of(record), call.asked.get("baseline")).as_json()


@operation(Can.READ, file=ANY_FILE)
def download_original(call: Call, import_id: int) -> FileResponse:
    """Download an imported file as it came."""
    record = get_object_or_404(Import, pk=import_id)
    return download(record.file, record.name)


@operation(Can.DRAFT, body=Saving, gives=ImportSerializer)
def save_import(call: Call, import_id: int) -> Import:
    """Save what was read into the register.

    Of a document, only what is sure is saved. Anything doubtful goes on `waiting` for a person, on its `page`.
    """
    record = files.lock_waiting(get_object_or_404(Import, pk=import_id))
    _require_for(record.kind, call)
    if (record.kind == Import.Kind.CHAPTER) != ("baseline" in call.given):
        raise serializers.ValidationError({"baseline": "Give it for a chapter, and for nothing else."})
    if record.kind == Import.Kind.CHAPTER:
        chapters.load(record, call.given["baseline"], call.user, call.given["remove"])
    elif record.kind == Import.Kind.SPREADSHEET:
        listings.load(record, call.user)
    else:
        review = review_of(document_of(record))
        require(call.user, Can.DECIDE if review.needs_secretariat else Can.DRAFT)
        saving.save_what_is_sure(record, review, call.user)
    return Import.objects.get(pk=import_id)


@operation(Can.DRAFT)
def discard_import(call: Call, import_id: int) -> None:
    """Discard whatever of a file awaits review."""
    record = get_object_or_404(Import, pk=import_id)
    _require_for(record.kind, call)
    files.discard(record, call.user)
