from django import forms
from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from calculations.faults import Refusal
from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.codebook.register import load_register
from semcompliance.codebook.views.forms import form_page, posted
from semcompliance.modifications import changes, collisions, guards, proposals, standing
from semcompliance.modifications.forms.proposals import AttachmentForm, NewProposalForm, NextVersionForm, ProposalForm
from semcompliance.modifications.models import Attachment, Modification
from semcompliance.modifications.views.pages import editable, found, may_edit, tab, tab_url, within
from semcompliance.web.conflicts import one_at_a_time
from semcompliance.web.downloads import download

FORM = "modifications/proposal_form.html"
CHANGES_SHOWN = 12


@allow(Can.READ)
def detail(request: SignedInRequest, reference: str) -> HttpResponse:
    modification, register = found(reference), load_register()
    drafted = [(part.option, change) for part in changes.parts_of(modification, register) for change, _ in part.changes]
    held = {each.id for each in register.modifications}
    return tab(
        request,
        modification,
        "detail",
        code=register.after(modification.reference),
        drafted=drafted[:CHANGES_SHOWN],
        more=len(drafted[CHANGES_SHOWN:]),
        warnings=collisions.warnings_for(modification, register),
        steps=standing.timeline(modification, register),
        depends_on=[(each, each in held) for each in modification.depends_on],
        built_on_by=[each.id for each in register.modifications if modification.reference in each.depends_on],
        open_queries=modification.queries.filter(answer="").count(),
    )


@allow(Can.READ)
def tests(request: SignedInRequest, reference: str) -> HttpResponse:
    return tab(request, found(reference), "tests")


@allow(Can.DRAFT)
@one_at_a_time
def new(request: SignedInRequest) -> HttpResponse:
    """Any of the form's fields in the query string fills that field in."""
    prefilled = {name: values if name == "objectives" else values[-1] for name, values in request.GET.lists()}
    form = NewProposalForm(posted(request), prefilled)

    def save() -> str:
        modification = proposals.raise_proposal(by=request.user, **form.cleaned_data)
        messages.success(request, f"{modification} is raised.")
        return tab_url(modification, "detail" if modification.type == Modification.Type.PROVISIONAL else "drafting")

    lede = "The legal drafting comes next, once this form is saved."
    back = reverse("modifications:list")
    return form_page(request, form, save, FORM, title="Raise a proposal", lede=lede, submit="Raise proposal", back=back)


@allow(Can.DRAFT)
@one_at_a_time
def edit(request: SignedInRequest, reference: str) -> HttpResponse:
    modification = editable(request, reference)
    context = within(modification, "detail")
    form = ProposalForm(posted(request), instance=modification)

    def save() -> None:
        if not may_edit(request, modification):
            raise Refusal(guards.fixed(modification))
        proposals.amend(modification, request.user, **form.cleaned_data)

    return form_page(request, form, save, FORM, title="Edit the proposal", **context)


@allow(Can.DRAFT)
@one_at_a_time
def next_version(request: SignedInRequest, reference: str) -> HttpResponse:
    modification, form = found(reference), NextVersionForm(posted(request))

    def save() -> str:
        proposals.start_next_version(modification, by=request.user, **form.cleaned_data)
        return tab_url(modification, "edit")

    title = f"Start version {modification.revision + 1}"
    lede = f"Version {modification.revision} is kept as it stands. You then edit the form and drafting for the new one."
    return form_page(request, form, save, title=title, lede=lede, submit=title, **within(modification, "detail"))


@allow(Can.READ)
def earlier_version(request: SignedInRequest, reference: str, revision: int) -> HttpResponse:
    modification = found(reference)
    kept = get_object_or_404(modification.earlier_versions, revision=revision)
    drafted = [(part.option, change) for part in changes.from_kept(kept.drafting) for change, _ in part.changes]
    context = {"modification": modification, "kept": kept, "then": Modification(**kept.form), "drafted": drafted}
    return render(request, "modifications/earlier_version.html", context)


@allow(Can.DRAFT)
@one_at_a_time
def attach(request: SignedInRequest, reference: str) -> HttpResponse:
    modification, form = found(reference), AttachmentForm(posted(request), request.FILES or None)

    def save() -> None:
        attachment = proposals.attach(modification, by=request.user, **form.cleaned_data)
        messages.success(request, f"The document is attached as {attachment}.")

    lede = "It is kept as it is. To have its fields and drafting read, import it instead."
    return form_page(
        request, form, save, title="Attach a document", lede=lede, submit="Attach", **within(modification, "detail")
    )


@allow(Can.READ)
def attachment(request: SignedInRequest, pk: int) -> HttpResponseBase:
    held = get_object_or_404(Attachment, pk=pk)
    return download(held.file, held.name)


@allow(Can.DECIDE)
def detach(request: SignedInRequest, pk: int) -> HttpResponse:
    held = get_object_or_404(Attachment, pk=pk)

    def save() -> None:
        held.delete()

    lede = "The history keeps its name and hash."
    context = within(held.modification, "detail")
    return form_page(
        request, forms.Form(posted(request)), save, title=f"Remove {held}", lede=lede, submit="Remove", **context
    )
