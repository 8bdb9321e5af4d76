from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.modifications.models import Modification
from semcompliance.oracles import signoff
from semcompliance.oracles.forms.records import SignOffForm, WaiverForm
from semcompliance.web.forms import refusals_on


@allow(Can.SIGN_OFF)
def sign_off(request: SignedInRequest, reference: str) -> HttpResponse:
    modification = get_object_or_404(Modification, reference=reference)
    form = SignOffForm(request.POST or None)
    if form.is_valid():
        with refusals_on(form):
            signoff.sign_off(modification, request.user, form.cleaned_data["note"])
            messages.success(request, f"{modification} is signed off.")
            return redirect("modifications:tests", reference)
    evidence = signoff.evidence_for(modification)
    context = {"form": form, "evidence": evidence, "obstacles": signoff.obstacles(evidence, request.user)}
    return render(request, "oracles/sign_off.html", {**context, "modification": modification})


@allow(Can.SIGN_OFF)
def waive(request: SignedInRequest, reference: str, identity: str) -> HttpResponse:
    modification = get_object_or_404(Modification, reference=reference)
    needed = {each.entry.identity: each.entry for each in signoff.evidence_for(modification).requirements}
    if identity not in needed:
        raise Http404
    form, back = WaiverForm(request.POST or None), reverse("modifications:tests", args=[reference])
    if form.is_valid():
        with refusals_on(form):
            signoff.waive(modification, identity, form.cleaned_data["reason"], request.user)
            messages.success(request, "The waiver is recorded.")
            return redirect(back)
    context = {
        "title": f"Waive testing of {needed[identity].label}",
        "caption": modification,
        "lede": "A waiver lets sign-off go ahead without a conforming run. It lapses if the drafting changes.",
    }
    return render(
        request, "components/form_page.html", {**context, "form": form, "submit": "Give the waiver", "back": back}
    )
