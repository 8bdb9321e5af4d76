from django.db.models import Count, OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.codebook.baselines import publish
from semcompliance.codebook.forms.baselines import BaselineForm, UnitTypeForm
from semcompliance.codebook.models import Baseline, UnitType
from semcompliance.codebook.views.forms import form_page, posted
from semcompliance.web.conflicts import one_at_a_time
from semcompliance.web.listing import page_of


@allow(Can.READ)
def baselines(request: SignedInRequest) -> HttpResponse:
    rows = Baseline.objects.annotate(recorded=Count("versions")).prefetch_related("takes_in").order_by("-pk")
    earlier = Baseline.objects.filter(pk__lt=OuterRef("pk")).order_by("-pk").values("name")[:1]
    page = page_of(request, rows.annotate(follows=Subquery(earlier)))
    return render(request, "codebook/baselines.html", {"page": page})


@allow(Can.DECIDE)
@one_at_a_time
def edit_baseline(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    held = None if pk is None else get_object_or_404(Baseline, pk=pk)
    form = BaselineForm(posted(request), instance=held, initial={} if held else {"published": timezone.localdate()})
    return form_page(
        request,
        form,
        lambda: publish(form.instance, list(form.cleaned_data["takes_in"]), request.user),
        title=f"Edit baseline {held}" if held else "Publish a baseline",
        lede="" if held else "A new baseline is the last one, with the modifications that have since taken effect.",
        submit="Save" if held else "Publish",
        back=reverse("codebook:baselines"),
    )


@allow(Can.READ)
def unit_types(request: SignedInRequest) -> HttpResponse:
    return render(request, "codebook/unit_types.html", {"unit_types": UnitType.objects.all()})


@allow(Can.DECIDE)
@one_at_a_time
def edit_unit_type(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    held = None if pk is None else get_object_or_404(UnitType, pk=pk)
    form = UnitTypeForm(posted(request), instance=held)
    title = "Edit a unit type" if held else "Add a unit type"
    return form_page(request, form, form.save, title=title, back=reverse("codebook:unit_types"))
