from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from calculations.code.entries import Paragraph
from calculations.code.text import CodeText
from semcompliance.accounts.access import Can, SignedInRequest, allow, may
from semcompliance.codebook.models import Option, Version
from semcompliance.codebook.register import load_register
from semcompliance.codebook.rows import KINDS
from semcompliance.codebook.search import matching
from semcompliance.codebook.views.forms import entry_form, form_page, posted
from semcompliance.modifications import changes, drafting, proposals
from semcompliance.modifications.forms.drafting import OptionForm, RenumberForm, ask_for_reason, offer_room
from semcompliance.modifications.forms.proposals import AnswerForm, QueryForm
from semcompliance.modifications.models import Modification, Query
from semcompliance.modifications.views.pages import editable, found, tab, within
from semcompliance.web.conflicts import one_at_a_time
from semcompliance.web.listing import page_of


@allow(Can.READ)
def overview(request: SignedInRequest, reference: str) -> HttpResponse:
    modification, register = found(reference), load_register()
    code = register.after(modification.reference)
    parts = changes.parts_of(modification, register)
    rows = [(part.option, *pair) for part in parts for pair in part.changes or [(None, None)]]
    queries = modification.queries.select_related("asked_by", "answered_by")
    return tab(
        request,
        modification,
        "drafting",
        register=register,
        code=code,
        page=page_of(request, rows, 25),
        drafted=any(part.changes for part in parts),
        editable=may(request.user, Can.DRAFT if modification.open_to_drafting else Can.DECIDE),
        warnings=changes.warnings_for(modification, register),
        queries=[(query, code.entries.get(query.about)) for query in queries],
    )


@allow(Can.DRAFT)
def pick(request: SignedInRequest, reference: str) -> HttpResponse:
    modification, option, code = _opened(request, reference)
    page = page_of(request, matching(code.entries.values(), request.GET.get("q", "")))
    context = {"modification": modification, "option": option, "page": page}
    return render(request, "modifications/pick.html", {**context, **within(modification, "drafting")})


@allow(Can.DRAFT)
@one_at_a_time
def edit(request: SignedInRequest, reference: str, identity: str = "", kind: str = "") -> HttpResponse:
    """Changes the entry with this identity, or inserts a new one of this kind."""
    modification, option, code = _opened(request, reference)
    held = code.entries.get(identity)
    if identity and held is None:
        raise Http404
    kind = KINDS[type(held)] if held else kind
    form = entry_form(request, kind, held, code)
    if kind == Version.Kind.PARAGRAPH:
        offer_room(form)
    ask_for_reason(form, modification)
    context = within(modification, "drafting")

    def save() -> str:
        entry = form.entry()
        room = isinstance(entry, Paragraph) and form.cleaned_data["make_room"] and drafting.making_room(code, entry)
        drafting.draft(modification, [entry, *(room or [])], request.user, option, _reason(form))
        messages.success(request, f"Saved. The text after {modification} can be tested now.")
        return str(context["back"])

    return form_page(
        request,
        form,
        save,
        "codebook/editor.html",
        title=f"Change {held.label}" if held else f"Insert a {Version.Kind(kind).label.lower()}",
        lede=f'This is part of the option "{option}".' if option else "",
        kind=kind,
        modification=modification,
        beneath=f"before:{modification}",
        values_url=f"?option={option.pk}&" if option else "?",
        **context,
    )


@allow(Can.DRAFT)
@one_at_a_time
def renumber(request: SignedInRequest, reference: str, section: str) -> HttpResponse:
    modification, option, code = _opened(request, reference)
    paragraphs = [each for each in code.paragraphs if each.number.rpartition(".")[0] == section]
    if not paragraphs:
        raise Http404
    form = RenumberForm(posted(request), paragraphs)
    ask_for_reason(form, modification)
    return form_page(
        request,
        form,
        lambda: drafting.draft(modification, form.renumbered(), request.user, option, _reason(form)),
        title=f"Renumber section {section}",
        lede="Each paragraph keeps its tests and history. References to it in other paragraphs stay as they are.",
        **within(modification, "drafting"),
    )


@allow(Can.DRAFT)
@one_at_a_time
def drop(request: SignedInRequest, reference: str, pk: int) -> HttpResponse:
    modification = editable(request, reference)
    version, form = get_object_or_404(modification.versions, pk=pk), forms.Form(posted(request))
    ask_for_reason(form, modification)
    return form_page(
        request,
        form,
        lambda: drafting.drop(modification, version, request.user, _reason(form)),
        title=f"Drop the change to {version}",
        lede="The proposal will leave it as it was. What you drafted stays in the history.",
        submit="Drop the change",
        **within(modification, "drafting"),
    )


@allow(Can.DRAFT)
@one_at_a_time
def add_option(request: SignedInRequest, reference: str) -> HttpResponse:
    modification, form = editable(request, reference), OptionForm(posted(request))
    ask_for_reason(form, modification)
    return form_page(
        request,
        form,
        lambda: drafting.add_option(modification, form.cleaned_data["name"], request.user, _reason(form)),
        title="Add an option",
        lede="An option is a part of the drafting that the Committee may take or leave.",
        **within(modification, "drafting"),
    )


@allow(Can.DRAFT)
@one_at_a_time
def remove_option(request: SignedInRequest, reference: str, pk: int) -> HttpResponse:
    modification = editable(request, reference)
    option, form = get_object_or_404(modification.options, pk=pk), forms.Form(posted(request))
    ask_for_reason(form, modification)
    return form_page(
        request,
        form,
        lambda: drafting.remove_option(modification, option, request.user, _reason(form)),
        title=f'Remove the option "{option}"',
        lede="Its changes go with it, and stay in the history.",
        submit="Remove the option",
        **within(modification, "drafting"),
    )


@allow(Can.TEST)
def ask(request: SignedInRequest, reference: str) -> HttpResponse:
    modification = found(reference)
    form = QueryForm(posted(request), modification)
    return form_page(
        request,
        form,
        lambda: proposals.ask(modification, by=request.user, **form.cleaned_data),
        title="Record a query on the drafting",
        **within(modification, "drafting"),
    )


@allow(Can.DRAFT)
@one_at_a_time
def answer(request: SignedInRequest, pk: int) -> HttpResponse:
    query = get_object_or_404(Query, pk=pk)
    form = AnswerForm(posted(request), instance=query)
    return form_page(
        request,
        form,
        lambda: proposals.answer(query, form.cleaned_data["answer"], request.user),
        title="Answer a query",
        lede=query.question,
        **within(query.modification, "drafting"),
    )


def _opened(request: SignedInRequest, reference: str) -> tuple[Modification, Option | None, CodeText]:
    """The modification, the option named by `?option=`, and the text that they make."""
    modification, option = editable(request, reference), None
    if key := request.GET.get("option"):
        option = get_object_or_404(modification.options, pk=key if key.isdecimal() else 0)
    return modification, option, drafting.text_of(modification, load_register(), option)


def _reason(form: forms.BaseForm) -> str:
    return str(form.cleaned_data.get("correction", ""))
