import logging
import time
from collections.abc import Callable

from django.core.exceptions import BadRequest
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django.utils.encoding import escape_uri_path

from calculations.faults import Refusal
from semcompliance.web.models import Installation

Handler = Callable[[HttpRequest], HttpResponse]

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

log = logging.getLogger(__name__)


def health(get_response: Handler) -> Handler:
    """Answers /healthz ahead of the checks on host and HTTPS, which a load balancer's probe would fail."""

    def answer(request: HttpRequest) -> HttpResponse:
        if request.path != "/healthz":
            return get_response(request)
        try:
            Installation.objects.exists()
        except DatabaseError:
            log.exception("The database does not answer")
            return JsonResponse({"status": "database unavailable"}, status=503)
        return JsonResponse({"status": "ok"})

    return answer


def content_security_policy(get_response: Handler) -> Handler:
    def protect(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return protect


def no_null_in_address(get_response: Handler) -> Handler:
    """No record has one, and PostgreSQL fails a query that looks for it."""

    def screen(request: HttpRequest) -> HttpResponse:
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            raise BadRequest("The address holds a null character.")
        return get_response(request)

    return screen


def request_log(get_response: Handler) -> Handler:
    def record(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = get_response(request)
        if log.isEnabledFor(logging.INFO):
            who = request.user.get_username() or "-"
            path = escape_uri_path(request.path)
            log.info("%s %s %s %d %.3fs", who, request.method, path, response.status_code, time.monotonic() - started)
        return response

    return record


class RefusalMiddleware(MiddlewareMixin):
    """Shows a refusal that no form caught as a page that says what to do."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Refusal):
            return render(request, "refused.html", {"faults": error.faults}, status=400)
        return None
