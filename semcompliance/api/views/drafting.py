"""A modification's legal drafting, with its options and queries."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from calculations.code.entries import Entry
from calculations.code.text import CodeText
from calculations.faults import Fault, Refusal
from semcompliance.accounts.access import Can
from semcompliance.api.bodies import Form, body, body_of, filled, optional
from semcompliance.api.kinds import Kind
from semcompliance.api.operations import Call, Operation, operation
from semcompliance.api.shapes.common import shape_of
from semcompliance.api.shapes.register import (
    DraftedSerializer,
    ModificationSerializer,
    OptionSerializer,
    QuerySerializer,
)
from semcompliance.api.views.modifications import found
from semcompliance.codebook.comparison import Change
from semcompliance.codebook.models import Option
from semcompliance.codebook.register import load_register
from semcompliance.imports import export
from semcompliance.modifications import changes, drafting, proposals, redrafting
from semcompliance.modifications.forms.drafting import OptionForm, RenumberForm, ask_for_reason, reason_in
from semcompliance.modifications.forms.proposals import AnswerForm, QueryForm
from semcompliance.modifications.models import Modification, Query
from semcompliance.web.downloads import download

DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


def _correction() -> serializers.Field:
    return optional(max_length=500, help_text="Once the Committee has voted: why the Secretariat corrects the record.")


Correction = body("Correction", correction=_correction())
InOption = body("InOption", option=serializers.IntegerField(required=False, help_text="Left out, the main drafting."))
Renumbering = body(
    "Renumbering",
    section=serializers.CharField(max_length=40),
    numbers=serializers.DictField(child=serializers.CharField(max_length=40), help_text="New numbers, by identity."),
    keep_references=serializers.BooleanField(required=False),
    correction=_correction(),
)


def _with_reason(make: Callable[[Any], Form], given: dict[str, Any], modification: Modification, call: Call) -> Form:
    def asking(data: Any) -> Form:
        ask_for_reason(form := make(data), modification, call.user)
        return form

    return filled(asking, given)


def _reason(given: dict[str, Any], modification: Modification, call: Call) -> str:
    return reason_in(_with_reason(forms.Form, given, modification, call))


def _opened(call: Call, reference: str) -> tuple[Modification, Option | None, CodeText]:
    modification = found(reference)
    option = get_object_or_404(modification.options, pk=call.asked["option"]) if "option" in call.asked else None
    return modification, option, drafting.text_of(modification, load_register(), option)


@operation(Can.READ, lists=DraftedSerializer)
def list_drafting(call: Call, reference: str) -> list[dict[str, Any]]:
    """List what a modification's drafting changes."""
    parts = changes.parts_of(found(reference), load_register())
    return [{"change": change, "version": version} for part in parts for change, version in part.changes]


@operation(Can.READ, file=DOCX)
def download_drafting(call: Call, reference: str) -> FileResponse:
    """Download the drafting as a Word file with tracked changes."""
    modification = found(reference)
    return download(export.as_word(modification), f"{modification.reference} drafting.docx")


def editing(kind: Kind) -> tuple[Operation, Operation]:
    """The operations that insert and change an entry of this kind."""

    def draft(call: Call, reference: str, identity: str = "") -> Entry:
        modification, option, code = _opened(call, reference)
        held, given = kind.find(code, identity) if identity else None, dict(call.given)
        form = _with_reason(kind.form_for(held, code, given, drafted=True), given, modification, call)
        entry, *_ = entries = form.entries()
        drafted = modification.versions.filter(identity=entry.identity, option=option).exists()
        if drafted or Change(held, entry).verb != "Unchanged":
            drafting.draft(modification, entries, call.user, option, reason_in(form))
        return drafting.text_of(modification, load_register(), option).entries[entry.identity]

    fields = kind.body("Drafted", drafted=True, correction=_correction())
    same: dict[str, Any] = {"body": fields, "query": InOption, "gives": kind.shape}
    return (
        Operation(draft, Can.DRAFT, name=f"insert_{kind}", summary=f"Insert a {kind.noun}", status=201, **same),
        Operation(draft, Can.DRAFT, name=f"redraft_{kind}", summary=f"Change a {kind.noun}", **same),
    )


@operation(Can.DRAFT, body=Renumbering, query=InOption, gives=ModificationSerializer)
def renumber_section(call: Call, reference: str) -> Modification:
    """Renumber several paragraphs of a section at once."""
    modification, option, code = _opened(call, reference)
    given = dict(call.given)
    section, numbers = given.pop("section"), given.pop("numbers")
    if not RenumberForm(None, code, section).paragraphs:
        raise Refusal(Fault(f'There is no section "{section}" in {code.label}.', "Give one such as F.18.7."))
    given |= {f"number-{identity}": number for identity, number in numbers.items()}
    form = _with_reason(lambda data: RenumberForm(data, code, section), given, modification, call)
    drafting.draft(modification, form.entries(), call.user, option, reason_in(form))
    return modification


@operation(Can.DRAFT, query=Correction)
def drop_change(call: Call, reference: str, version_id: int) -> None:
    """Take one change out of the drafting."""
    modification = found(reference)
    version = get_object_or_404(modification.versions, pk=version_id)
    drafting.drop(modification, version, call.user, _reason(call.asked, modification, call))


@operation(Can.DRAFT, body=Correction, gives=shape_of(redrafting.Outcome, name="CaughtUp"))
def catch_up(call: Call, reference: str) -> redrafting.Outcome:
    """Bring the drafting on to a text that has moved beneath it.

    `left` names the entries in which both changed the same words, so that a person must choose.
    """
    modification = found(reference)
    return redrafting.catch_up(modification, call.user, _reason(call.given, modification, call))


@operation(
    Can.DRAFT, body=body_of(OptionForm, "NewOption", correction=_correction()), gives=OptionSerializer, status=201
)
def add_option(call: Call, reference: str) -> Option:
    """Add an option that the Committee may take or leave."""
    modification = found(reference)
    form = _with_reason(OptionForm, call.given, modification, call)
    return drafting.add_option(modification, form.cleaned_data["name"], call.user, reason_in(form))


@operation(Can.DRAFT, query=Correction)
def remove_option(call: Call, reference: str, option_id: int) -> None:
    """Remove an option, with its changes."""
    modification = found(reference)
    option = get_object_or_404(modification.options, pk=option_id)
    drafting.remove_option(modification, option, call.user, _reason(call.asked, modification, call))


@operation(Can.TEST, body=body_of(QueryForm, "NewQuery"), gives=QuerySerializer, status=201)
def ask_query(call: Call, reference: str) -> Query:
    """Record a query on the drafting.

    `about` is the identity of an entry that it changes.
    """
    modification = found(reference)
    form = filled(lambda data: QueryForm(data, modification), call.given)
    return proposals.ask(modification, by=call.user, **form.cleaned_data)


@operation(Can.DRAFT, body=body_of(AnswerForm, "Answer"), gives=QuerySerializer)
def answer_query(call: Call, reference: str, query_id: int) -> Query:
    """Answer a query."""
    query = get_object_or_404(found(reference).queries, pk=query_id)
    form = filled(lambda data: AnswerForm(data, instance=query), call.given)
    proposals.answer(query, form.cleaned_data["answer"], call.user)
    return query
