"""The Code: its paragraphs, glossary and parameters in any text, their readings, and its baselines."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from rest_framework import serializers

from calculations.code.entries import Entry, Paragraph, Parameter
from calculations.drafting import numbers
from calculations.faults import Fault, Refusal
from semcompliance.accounts.access import Can
from semcompliance.api.bodies import Named, body, body_of, filled, optional
from semcompliance.api.kinds import Kind, find
from semcompliance.api.operations import Call, Operation, operation
from semcompliance.api.shapes.code import (
    BaselineSerializer,
    ChangeSerializer,
    SubscriptSerializer,
    UnitTypeSerializer,
    VersionSerializer,
)
from semcompliance.api.texts import TextChoice, text_in
from semcompliance.codebook import baselines, comparison, versions
from semcompliance.codebook.forms.baselines import BaselineForm, UnitTypeForm
from semcompliance.codebook.forms.entries import ReadingForm
from semcompliance.codebook.forms.subscripts import SubscriptForm
from semcompliance.codebook.forms.texts import TextForm
from semcompliance.codebook.models import Amendment, Baseline, Subscript, UnitType, Version
from semcompliance.codebook.register import load_register
from semcompliance.codebook.rows import entry_of
from semcompliance.codebook.search import matching


class EntrySearch(TextChoice):
    q = optional(max_length=200, help_text="A number, a symbol or words.")


class ParagraphSearch(EntrySearch):
    section = optional(max_length=40, help_text="Such as F.18, Appendix E or AP12 3.")


_A_TEXT = (
    "`baseline:V21`, `before:Mod_21_19` or `after:Mod_21_19`. Left out, the text in force on the day given, or today."
)
TwoTexts = body(
    "TwoTexts",
    **{f"{side}_text": optional(max_length=60, help_text=_A_TEXT) for side in ("old", "new")},
    **{f"{side}_on": serializers.DateField(required=False) for side in ("old", "new")},
)
BaselineFields = body_of(BaselineForm, "BaselineFields", takes_in=Named(of=Amendment, many=True, required=False))
UnitTypeFields = body_of(UnitTypeForm, "UnitTypeFields")
SubscriptFields = body_of(SubscriptForm, "SubscriptFields")


def reading(kind: Kind) -> tuple[Operation, Operation]:
    """The operations that list and read entries of this kind."""

    def listing(call: Call) -> list[Entry]:
        entries = (each for each in text_in(call.asked, load_register()).entries.values() if type(each) is kind.entry)
        section = call.asked.get("section", "")
        inside = (each for each in entries if not section or numbers.is_within(each.label, section))
        return matching(inside, call.asked.get("q", ""))

    def one(call: Call, identity: str) -> Entry:
        return kind.find(text_in(call.asked, load_register()), identity)

    search = ParagraphSearch if kind.entry is Paragraph else EntrySearch
    return (
        Operation(
            listing,
            Can.READ,
            query=search,
            lists=kind.shape,
            name=f"list_{kind}s",
            summary=f"List each {kind.noun} of a text",
        ),
        Operation(
            one,
            Can.READ,
            query=TextChoice,
            gives=kind.shape,
            name=f"get_{kind}",
            summary=f"Read a {kind.noun}, by its identity, number or symbol",
        ),
    )


def recording(kind: Kind) -> tuple[Operation, Operation]:
    """The operations that add an entry of this kind to a baseline, and correct one."""

    def save(call: Call, baseline: Baseline, held: Entry | None, given: dict[str, Any]) -> Entry:
        entry = filled(kind.form_for(held, load_register().baseline(baseline.name), given), given).entry()
        versions.record(baseline, [entry], call.user)
        return load_register().baseline(baseline.name).entries[entry.identity]

    def add(call: Call) -> Entry:
        given = dict(call.given)
        return save(call, given.pop("baseline"), None, given)

    def correct(call: Call, identity: str) -> Entry:
        held = kind.find(text_in(call.asked, load_register()), identity)
        if not (baseline := Baseline.objects.filter(name=held.source).first()):
            cause = f"In that text, {held.label} is as {held.source} has it."
            raise Refusal(Fault(cause, "Change that modification's drafting, or choose an earlier text."))
        return save(call, baseline, held, dict(call.given))

    new = kind.body("New", baseline=Named(Baseline, help_text="The earliest that has it."))
    return (
        Operation(
            add,
            Can.DECIDE,
            body=new,
            gives=kind.shape,
            status=201,
            name=f"add_{kind}",
            summary=f"Record a {kind.noun} in a baseline",
        ),
        Operation(
            correct,
            Can.DECIDE,
            body=kind.body("Recorded"),
            query=TextChoice,
            gives=kind.shape,
            name=f"correct_{kind}",
            summary=f"Correct the record of a baseline's {kind.noun}",
        ),
    )


@operation(Can.READ, query=TwoTexts, lists=ChangeSerializer)
def compare_texts(call: Call) -> list[comparison.Change]:
    """List the differences between two texts of the Code."""
    register = load_register()
    sides = ({name: call.asked.get(f"{side}_{name}") for name in ("text", "on")} for side in ("old", "new"))
    return comparison.compare(*(TextForm(each, register).chosen() for each in sides))


@operation(Can.READ, query=TextChoice, lists=VersionSerializer)
def list_versions(call: Call, identity: str) -> QuerySet[Version]:
    """List every version of a paragraph, glossary entry or parameter."""
    if not Version.objects.filter(identity=identity).exists():
        identity = find(text_in(call.asked, load_register()), identity).identity
    related = ("baseline", "amendment", "reading_by", "confirmed_by")
    return Version.objects.filter(identity=identity).select_related(*related).order_by("pk")


@operation(Can.DECIDE)
def remove_version(call: Call, version_id: int) -> None:
    """Take out of a baseline an entry that was recorded in error."""
    versions.remove(get_object_or_404(Version, pk=version_id, baseline__isnull=False))


@operation(Can.DRAFT, body=body_of(ReadingForm, "ReadingFields"), gives=VersionSerializer)
def set_reading(call: Call, version_id: int) -> Version:
    """Write the reading that runs in place of a version's text.

    An empty `reading` removes it.
    """
    version = get_object_or_404(Version, pk=version_id)
    if isinstance(entry := entry_of(version), Parameter):
        raise Refusal(Fault("A parameter has values, and no reading.", "Change its values instead."))
    code = TextForm({"text": version.text_name}, load_register()).chosen()
    form = filled(lambda data: ReadingForm.of(data, entry, code), call.given)
    versions.set_reading(version, form.typed_reading(), call.user)
    return version


@operation(Can.DRAFT, body=body("Confirmation", seen=serializers.CharField(max_length=100)), gives=VersionSerializer)
def confirm_reading(call: Call, version_id: int) -> Version:
    """Confirm a reading that someone else wrote."""
    version = get_object_or_404(Version, pk=version_id)
    versions.confirm_reading(version, call.given["seen"], call.user)
    return version


@operation(Can.READ, lists=BaselineSerializer)
def list_baselines(call: Call) -> QuerySet[Baseline]:
    """List the published baselines."""
    return Baseline.objects.prefetch_related("takes_in")


@operation(Can.DECIDE, body=BaselineFields, gives=BaselineSerializer, status=201)
def publish_baseline(call: Call) -> Baseline:
    """Publish a baseline.

    Unless you say otherwise it is published today, and takes in each modification that has since taken effect.
    """
    return _publish(call, None, {"published": call.given.get("published") or timezone.localdate()})


@operation(Can.DECIDE, body=BaselineFields, gives=BaselineSerializer)
def correct_baseline(call: Call, baseline_id: int) -> Baseline:
    """Correct a baseline."""
    return _publish(call, get_object_or_404(Baseline, pk=baseline_id), {})


def _publish(call: Call, held: Baseline | None, initial: dict[str, Any]) -> Baseline:
    form = filled(lambda data: BaselineForm(data, instance=held, initial=initial), call.given)
    baselines.publish(form.instance, list(form.cleaned_data["takes_in"]), call.user)
    return form.instance


@operation(Can.READ, lists=UnitTypeSerializer)
def list_unit_types(call: Call) -> QuerySet[UnitType]:
    """List the unit types."""
    return UnitType.objects.all()


@operation(Can.DECIDE, body=UnitTypeFields, gives=UnitTypeSerializer, status=201)
def add_unit_type(call: Call) -> UnitType:
    """Add a unit type."""
    return filled(UnitTypeForm, call.given).save()


@operation(Can.DECIDE, body=body("LongName", long_name=serializers.CharField(max_length=200)), gives=UnitTypeSerializer)
def rename_unit_type(call: Call, name: str) -> UnitType:
    """Change a unit type's name in the Code."""
    held = get_object_or_404(UnitType, name=name)
    return filled(lambda data: UnitTypeForm(data, instance=held), call.given).save()


@operation(Can.READ, lists=SubscriptSerializer)
def list_subscripts(call: Call) -> QuerySet[Subscript]:
    """List the subscripts, with their columns and what contains each."""
    return Subscript.objects.all()


@operation(Can.DECIDE, body=SubscriptFields, gives=SubscriptSerializer, status=201)
def add_subscript(call: Call) -> Subscript:
    """Add a subscript."""
    return filled(SubscriptForm, call.given).save()


@operation(Can.DECIDE, body=SubscriptFields, gives=SubscriptSerializer)
def correct_subscript(call: Call, letter: str) -> Subscript:
    """Correct a subscript.

    Its letter cannot change, and nor can any of the calendar's times.
    """
    held = get_object_or_404(Subscript, letter=letter)
    if call.given.get("letter", letter) != letter:
        raise Refusal(Fault("A subscript's letter cannot change, since formulas use it.", "Add a subscript instead."))
    return filled(lambda data: SubscriptForm(data, instance=held), call.given).save()
