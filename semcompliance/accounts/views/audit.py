from django.http import Http404, HttpResponse
from django.shortcuts import render

from semcompliance.accounts import audit
from semcompliance.accounts.access import Can, SignedInRequest, allow, require
from semcompliance.accounts.forms import AuditFilter
from semcompliance.web.listing import page_of


@allow(Can.ADMINISTER)
def changes(request: SignedInRequest) -> HttpResponse:
    form = AuditFilter(request.GET)
    page = page_of(request, audit.everything(**form.conditions()), size=30)
    return render(request, "accounts/audit.html", {"form": form, "page": page, "entries": audit.entries(page)})


@allow(Can.READ)
def history(request: SignedInRequest, kind: str, key: int) -> HttpResponse:
    model = audit.kinds().get(kind)
    if model is None:
        raise Http404
    if model._meta.app_label == "accounts":
        require(request.user, Can.ADMINISTER)
    record = model._base_manager.filter(pk=key).first()
    page = page_of(request, audit.of_record(model, key), size=30)
    if not record and not page:
        raise Http404
    context = {"record": record, "kind": model._meta.verbose_name, "page": page, "entries": audit.entries(page)}
    return render(request, "accounts/history.html", context)
