"""What the views of one modification share."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from semcompliance.accounts.access import Can, SignedInRequest, may
from semcompliance.modifications import guards, proposals, standing
from semcompliance.modifications.models import Modification


def found(reference: str) -> Modification:
    if modification := proposals.find(reference):
        return modification
    raise Http404


def may_edit(request: SignedInRequest, modification: Modification) -> bool:
    """Once the Committee has voted, only the Secretariat may correct the record."""
    return may(request.user, Can.DRAFT if modification.open_to_drafting else Can.DECIDE)


def editable(request: SignedInRequest, reference: str) -> Modification:
    """A form that was opened before the vote is refused when it is saved, so that it keeps what was typed."""
    modification = found(reference)
    if request.method != "POST" and not may_edit(request, modification):
        raise PermissionDenied(str(guards.fixed(modification)))
    return modification


def tab_url(modification: Modification, name: str) -> str:
    return reverse(f"modifications:{name}", args=[modification.reference])


def tab(request: SignedInRequest, modification: Modification, name: str, **context: Any) -> HttpResponse:
    context |= {"modification": modification, "tab": name, "standing": standing.sentence(modification)}
    context["editable"] = may_edit(request, modification)
    return render(request, f"modifications/{name}.html", context)


def within(modification: Modification, name: str) -> dict[str, Any]:
    """The context of a form that belongs to one of the modification's tabs."""
    return {"caption": f"{modification} {modification.title}", "back": tab_url(modification, name)}
