"""What the views of one modification share."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from semcompliance.accounts.access import Can, SignedInRequest, require
from semcompliance.modifications import proposals, standing
from semcompliance.modifications.models import Modification


def found(reference: str) -> Modification:
    if modification := proposals.find(reference):
        return modification
    raise Http404


def editable(request: SignedInRequest, reference: str) -> Modification:
    """Once the Committee has voted, only the Secretariat may correct the record."""
    modification = found(reference)
    if not modification.open_to_drafting:
        require(request.user, Can.DECIDE)
    return modification


def tab_url(modification: Modification, name: str) -> str:
    return reverse(f"modifications:{name}", args=[modification.reference])


def tab(request: HttpRequest, modification: Modification, name: str, **context: Any) -> HttpResponse:
    context |= {"modification": modification, "tab": name, "standing": standing.sentence(modification)}
    return render(request, f"modifications/{name}.html", context)


def within(modification: Modification, name: str) -> dict[str, Any]:
    """The context of a form that belongs to one of the modification's tabs."""
    return {"caption": f"{modification} {modification.title}", "back": tab_url(modification, name)}
