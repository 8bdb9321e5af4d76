from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect

from semcompliance.accounts.access import AccessRule, may, require


class AccessMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: object) -> HttpResponse | None:
        rule: AccessRule | None = getattr(view, "access", None)
        if rule is None:
            raise PermissionDenied("This page does not say who may see it, so nobody may.")
        ability = rule.needs(request.method)
        if not may(request.user, ability) and not request.user.is_authenticated:
            return _to_sign_in(request)
        require(request.user, ability)
        return None


def _to_sign_in(request: HttpRequest) -> HttpResponse:
    if page := request.headers.get("HX-Current-URL"):
        # htmx would follow a plain redirect and put the sign-in page inside a part of this one.
        return HttpResponseClientRedirect(redirect_to_login(urlsplit(page).path).url)
    if request.method == "POST":
        messages.warning(request, "You were signed out, so nothing was saved. Sign in, then go Back to your form.")
    return redirect_to_login(request.get_full_path())
