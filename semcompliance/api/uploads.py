"""What a request to check some files says, as the services take it."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from django.utils import timezone
from rest_framework import serializers

from calculations.cases.interface import ReadOptions
from calculations.code.selection import Selector
from calculations.faults import Fault, Refusal, listed, refuse_any
from calculations.verdicts.request import Drafting, read_tolerance
from semcompliance.accounts.models import User
from semcompliance.api.bodies import Named, optional
from semcompliance.api.texts import TextChoice, selector_in
from semcompliance.codebook.register import load_register
from semcompliance.modifications.models import Release
from semcompliance.oracles import selections, suites
from semcompliance.oracles.models import StoredFile, Suite
from semcompliance.oracles.models.runs import SettlementRun
from semcompliance.oracles.runs import Provenance
from semcompliance.oracles.suites import Contents


class Pairs(serializers.ListField):
    """As on the command line: NAME=VALUE, once for each."""

    child = serializers.RegexField(r"^[^=]+=", max_length=500, error_messages={"invalid": "Write it as NAME=VALUE."})

    def run_validation(self, data: Any = serializers.empty) -> Any:
        pairs = [[part.strip() for part in each.split("=", 1)] for each in super().run_validation(data)]
        if twice := [name for name, count in Counter(name for name, _ in pairs).items() if count > 1]:
            raise serializers.ValidationError(f"{listed(twice)} must be given only once.")
        return dict(pairs)


class NewSuiteSerializer(TextChoice):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), required=False)
    name = optional(max_length=200, help_text="For a new suite.")
    clause = serializers.CharField(required=False, max_length=255, help_text="A paragraph or section: F.4.3.")
    drafting = serializers.FileField(
        required=False, help_text="Markdown or Word drafting to run, in place of a clause."
    )
    set = Pairs(required=False, help_text="NAME=VALUE: one value for every row.")
    map = Pairs(required=False, help_text="HEADER=COLUMN: what a header means.")
    tolerance = optional(max_length=40, help_text="A decimal.")
    timezone = optional(max_length=60, help_text="Of times with no offset. The default is Irish time.")
    # A form that leaves out a plain boolean sends false, which would undo the suite's own setting.
    period_ending = serializers.BooleanField(
        required=False, allow_null=True, help_text="Each period's time is its end, not its start."
    )
    release = Named(Release, required=False, help_text="The release that the system's output came from.")
    settlement_run = serializers.ChoiceField(SettlementRun.choices, required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "clause" in attrs and "drafting" in attrs:
            raise serializers.ValidationError("Give a clause or drafting, but not both.")
        if not attrs.keys() & {"clause", "drafting", "suite"}:
            raise serializers.ValidationError({"clause": "Give the paragraph or section to test, or send drafting."})
        names = Counter(file.name for file in attrs.get("files", ()))
        if twice := [name for name, count in names.items() if count > 1]:
            raise serializers.ValidationError({"files": f"More than one is called {listed(twice)}. Rename them."})
        read_tolerance(attrs.get("tolerance", ""))
        return super().validate(attrs)


class NewRunSerializer(NewSuiteSerializer):
    suite = serializers.IntegerField(required=False, help_text="Left out, a new suite is made.")
    remove = serializers.ListField(child=serializers.CharField(), required=False, help_text="Names of files to drop.")
    by_row = serializers.BooleanField(
        required=False, help_text="Judge each row by the text in force on its day, whatever the last run did."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.get("by_row") and not selector_in(attrs).by_row:
            raise serializers.ValidationError({"by_row": "Leave it out when you choose a text."})
        if "suite" in attrs and attrs.get("name"):
            raise serializers.ValidationError({"name": "The suite already has one. Change it at the suite's address."})
        return super().validate(attrs)


@dataclass(frozen=True)
class Upload:
    suite: Suite
    contents: Contents
    selector: Selector
    source: Provenance


def upload_in(given: dict[str, Any], by: User) -> Upload:
    """For a suite that exists, whatever is not given stays as it was in its last run."""
    suite = _suite(given["suite"]) if "suite" in given else None
    last = suite.current.runs.listed().first() if suite else None
    selector = selector_in(given)
    if last and selector.by_row and not given.get("by_row"):
        selector = selections.read(last.selection)
    was = suites.contents_of(suite.current) if suite else Contents([], "")
    options = ReadOptions(
        given.get("set", was.options.set_values),
        given.get("map", was.options.header_map),
        given.get("timezone", was.options.timezone),
        was.options.period_ending if given.get("period_ending") is None else given["period_ending"],
    )
    contents = replace(was, subject=_subject(given, suite, was, selector), options=options)
    contents = replace(contents, files=_files(given, was, by), tolerance=given.get("tolerance", was.tolerance))
    # New files are new output, which need not have come from where the last did.
    same = Provenance(last.release, last.settlement_run) if last and not given.get("files") else Provenance()
    source = Provenance(given.get("release", same.release), given.get("settlement_run", same.settlement_run))
    name = given.get("name") or f"{contents.subject_name}: {contents.files[0].name}"[:200]
    return Upload(suite or Suite(name=name), contents, selector, source)


def _suite(number: int) -> Suite:
    if suite := Suite.objects.filter(pk=number).first():
        return suite
    raise serializers.ValidationError({"suite": f"There is no suite {number}."})


def _subject(given: dict[str, Any], suite: Suite | None, was: Contents, selector: Selector) -> str | Drafting:
    if file := given.get("drafting"):
        return suites.read_drafting_file(file.name, file)
    if "clause" in given or not suite:
        return str(given["clause"])
    if isinstance(was.subject, Drafting):
        return was.subject
    return suites.subject_in(suite.current, selector.text(load_register(), timezone.localdate()))


def _files(given: dict[str, Any], was: Contents, by: User) -> list[StoredFile]:
    """A file replaces the suite's own of the same name."""
    sent, removed, held = given.get("files", []), given.get("remove", []), [file.name for file in was.files]
    mend = f"Its files are {listed(held)}." if held else "Leave out remove."
    refuse_any(Fault(f'The suite has no file "{name}" to remove.', mend) for name in removed if name not in held)
    kept = [file for file in was.files if file.name not in {*removed, *(each.name for each in sent)}]
    if not (kept or sent):
        raise Refusal(Fault("There is no file to check.", 'Send each as a part named "files" of a multipart request.'))
    return [*kept, *(suites.keep_file(file.name, file, by) for file in sent)]
