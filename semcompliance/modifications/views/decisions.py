from django.http import HttpResponse

from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.codebook.register import load_register
from semcompliance.codebook.views.forms import form_page, posted
from semcompliance.modifications import collisions, decisions, delivery, standing
from semcompliance.modifications.forms import committee
from semcompliance.modifications.models.proposal import BEFORE_THE_AUTHORITIES
from semcompliance.modifications.views.pages import found, tab, within
from semcompliance.web.conflicts import one_at_a_time


@allow(Can.READ)
def overview(request: SignedInRequest, reference: str) -> HttpResponse:
    modification, register = found(reference), load_register()
    return tab(
        request,
        modification,
        "decision",
        steps=standing.timeline(modification, register),
        warnings=collisions.warnings_for(modification, register),
        items=modification.agenda_items.select_related("meeting", "modification").prefetch_related("votes"),
        with_authorities=modification.status in BEFORE_THE_AUTHORITIES,
        voted=modification.agenda_items.filter(outcome__in=BEFORE_THE_AUTHORITIES).exists(),
        last_step=decisions.last_step(modification),
    )


@allow(Can.DECIDE)
@one_at_a_time
def schedule(request: SignedInRequest, reference: str) -> HttpResponse:
    modification = found(reference)
    form = committee.AgendaForm(posted(request), modification=modification)

    def save() -> None:
        decisions.put_on_agenda(form.cleaned_data["meeting"], modification, request.user)

    context = within(modification, "decision")
    return form_page(request, form, save, "modifications/schedule.html", title="Put on an agenda", **context)


@allow(Can.DECIDE)
@one_at_a_time
def decide(request: SignedInRequest, reference: str) -> HttpResponse:
    modification = found(reference)
    form = committee.DecisionForm(posted(request), initial={"effect": modification.effect})
    return form_page(
        request,
        form,
        lambda: decisions.decide(modification, by=request.user, **form.cleaned_data),
        title="Record the Regulatory Authorities' decision",
        submit="Record the decision",
        **within(modification, "decision"),
    )


@allow(Can.DECIDE)
@one_at_a_time
def effect(request: SignedInRequest, reference: str) -> HttpResponse:
    modification = found(reference)
    dated = modification.effective if modification.effect == modification.Effect.DATE else None
    form = committee.EffectForm(posted(request), initial={"effect": modification.effect, "effective": dated})
    return form_page(
        request,
        form,
        lambda: delivery.set_effect(modification, by=request.user, **form.cleaned_data),
        title="When it takes effect",
        lede="Each row of a case file is judged by the text in force on its own Settlement Day.",
        **within(modification, "decision"),
    )


@allow(Can.DECIDE)
@one_at_a_time
def withdraw(request: SignedInRequest, reference: str) -> HttpResponse:
    modification, form = found(reference), committee.WithdrawalForm(posted(request))
    return form_page(
        request,
        form,
        lambda: decisions.withdraw(modification, by=request.user, **form.cleaned_data),
        title="Withdraw the proposal",
        submit="Record the withdrawal",
        **within(modification, "decision"),
    )


@allow(Can.DECIDE)
@one_at_a_time
def take_back(request: SignedInRequest, reference: str) -> HttpResponse:
    modification = found(reference)
    step = decisions.last_step(modification)
    form = committee.TakeBackForm(posted(request), initial={"step": step and step.pk})
    return form_page(
        request,
        form,
        lambda: decisions.take_back(modification, by=request.user, **form.cleaned_data),
        title="Take back the last step",
        lede=f'Do this only if "{step}" was recorded in error.'
        if step
        else "No step has been recorded since its receipt.",
        submit="Take it back",
        **within(modification, "decision"),
    )


@allow(Can.DECIDE)
@one_at_a_time
def report(request: SignedInRequest, reference: str) -> HttpResponse:
    modification = found(reference)
    form = committee.ReportForm(posted(request), instance=modification)

    def save() -> None:
        form.save()

    lede = "The rest of the report is filled from the proposal and the vote."
    return form_page(
        request, form, save, title="Final Recommendation Report", lede=lede, **within(modification, "decision")
    )
