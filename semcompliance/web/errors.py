"""The answer to a request that failed."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from semcompliance.web import trouble


def server_error(request: HttpRequest) -> HttpResponse:
    """Drawn without the request, whose session and user may be what cannot be read.

    A full disk is told apart here and not in a middleware, because an upload is written to disk before its view runs.
    """
    error = sys.exception()
    full = error is not None and trouble.is_disk_full(error)
    status = 507 if full else 500
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": str(trouble.DISK_FULL if full else trouble.LOGGED)}, status=status)
    page = render_to_string("refused.html", {"faults": [trouble.DISK_FULL]}) if full else render_to_string("500.html")
    return HttpResponse(page, status=status)
