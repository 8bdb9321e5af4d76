from django import forms
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.codebook.views.forms import form_page, posted
from semcompliance.modifications import delivery
from semcompliance.modifications.forms.delivery import AssessmentForm, ChangeRequestForm, ReleaseForm
from semcompliance.modifications.models import ChangeRequest, Release
from semcompliance.modifications.views.pages import found, tab, within
from semcompliance.web.conflicts import one_at_a_time
from semcompliance.web.listing import page_of


@allow(Can.READ)
def overview(request: SignedInRequest, reference: str) -> HttpResponse:
    modification = found(reference)
    return tab(request, modification, "delivery", requests=modification.change_requests.select_related("release"))


@allow(Can.DELIVER)
@one_at_a_time
def assess(request: SignedInRequest, reference: str) -> HttpResponse:
    modification = found(reference)
    form = AssessmentForm(posted(request), instance=modification)

    def save() -> None:
        form.save()

    return form_page(request, form, save, title="Impact assessment", **within(modification, "delivery"))


@allow(Can.DELIVER)
@one_at_a_time
def change_request(request: SignedInRequest, reference: str, pk: int | None = None) -> HttpResponse:
    modification = found(reference)
    held = None if pk is None else get_object_or_404(modification.change_requests, pk=pk)
    form = ChangeRequestForm(posted(request), instance=held or ChangeRequest(modification=modification))
    return form_page(
        request,
        form,
        lambda: delivery.save_change_request(form.instance, request.user),
        title=f"Edit {held}" if held else "Add a change request",
        **within(modification, "delivery"),
    )


@allow(Can.DELIVER)
@one_at_a_time
def remove_change_request(request: SignedInRequest, reference: str, pk: int) -> HttpResponse:
    modification = found(reference)
    held = get_object_or_404(modification.change_requests, pk=pk)
    return form_page(
        request,
        forms.Form(posted(request)),
        lambda: delivery.remove_change_request(held, request.user),
        title=f"Remove {held}",
        lede="An effective date that comes from delivery will follow the change requests that are left.",
        submit="Remove",
        **within(modification, "delivery"),
    )


@allow(Can.READ)
def releases(request: SignedInRequest) -> HttpResponse:
    rows = Release.objects.annotate(requests=Count("change_requests")).order_by("-pk")
    return render(request, "modifications/releases.html", {"page": page_of(request, rows)})


@allow(Can.READ)
def release(request: SignedInRequest, pk: int) -> HttpResponse:
    held = get_object_or_404(Release, pk=pk)
    page = page_of(request, held.change_requests.select_related("modification"))
    return render(request, "modifications/release.html", {"release": held, "page": page})


@allow(Can.DELIVER)
@one_at_a_time
def edit_release(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    held = None if pk is None else get_object_or_404(Release, pk=pk)
    form = ReleaseForm(posted(request), instance=held)

    def save() -> Release:
        saved: Release = form.instance
        delivery.save_release(saved, request.user)
        return saved

    back = held.get_absolute_url() if held else reverse("modifications:releases")
    return form_page(request, form, save, title=f"Edit {held}" if held else "Add a release", back=back)
