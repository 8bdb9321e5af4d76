from dataclasses import replace

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.assurance import analyses, dismissals, linting, typed
from semcompliance.assurance.forms import DismissalForm
from semcompliance.assurance.views.returning import way_back
from semcompliance.codebook.forms.texts import TextForm
from semcompliance.codebook.register import load_register
from semcompliance.web.forms import refusals_on
from semcompliance.web.listing import page_of


@allow(Can.READ)
def in_the_code(request: SignedInRequest) -> HttpResponse:
    register = load_register()
    choice = TextForm(request.GET, register)
    pending = analyses.faults_in(register, choice)
    context = {"choice": choice, "code": choice.chosen(), "pending": pending, "query": choice.query}
    if pending.result:
        sorted_out = dismissals.sort_out(pending.result)
        lint = sorted_out.lint
        page = page_of(request, [*lint.findings, *lint.cautions])
        context |= {"page": page, "whole": lint, "shown": replace(sorted_out, lint=replace(lint, found=tuple(page)))}
    return render(request, "assurance/code.html", context)


@allow(Can.READ)
def in_an_entry(request: SignedInRequest, identity: str) -> HttpResponse:
    register = load_register()
    choice = TextForm(request.GET, register)
    code, back = choice.chosen(), reverse("codebook:entry", args=[identity]) + choice.query
    if not request.htmx:
        return redirect(back)
    if identity not in code.entries:
        raise Http404
    shown = dismissals.sort_out(linting.of_entry(register, code, code.entries[identity]))
    return render(request, "assurance/parts/entry.html", {"shown": shown, "back": back})


@allow(Can.DRAFT)
@require_POST
def as_typed(request: SignedInRequest) -> HttpResponse:
    lint = typed.lint(load_register(), request.POST)
    return render(request, "assurance/parts/typed.html", {"shown": lint and dismissals.sort_out(lint)})


@allow(Can.DRAFT)
def dismiss(request: SignedInRequest) -> HttpResponse:
    finding, back = dismissals.named_by(request.GET.get("finding", "")), way_back(request)
    form = DismissalForm(request.POST or None)
    if form.is_valid():
        with refusals_on(form):
            dismissals.dismiss(finding, form.cleaned_data["reason"], request.user)
            messages.success(request, "The finding is dismissed. It comes back if the fault changes.")
            return redirect(back)
    context = {
        "title": "Dismiss a finding",
        "caption": finding.paragraph,
        "lede": finding.cause,
        "submit": "Dismiss it",
    }
    return render(request, "components/form_page.html", {**context, "form": form, "back": back})


@allow(Can.DRAFT)
@require_POST
def restore(request: SignedInRequest) -> HttpResponse:
    dismissals.restore(request.POST.get("key", ""), request.user)
    messages.success(request, "The finding is shown again.")
    return redirect(way_back(request))
