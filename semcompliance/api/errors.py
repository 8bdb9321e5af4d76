"""Every failure has one shape: a sentence, and each fault with its place, cause and mend."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.core.exceptions import PermissionDenied, RequestDataTooBig, SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.views import defaults
from rest_framework import exceptions, serializers, views
from rest_framework.response import Response

from calculations.faults import Fault, Refusal
from semcompliance.api.access import HOW

_WHOLE_REQUEST = ("non_field_errors", "__all__")


class NotFinished(exceptions.APIException):
    status_code = 409


class FaultSerializer(serializers.Serializer):
    cause = serializers.CharField()
    mend = serializers.CharField(required=False)
    field = serializers.CharField(required=False, help_text="Of the request's body or query.")
    file = serializers.CharField(required=False)
    sheet = serializers.CharField(required=False)
    row = serializers.IntegerField(required=False)
    column = serializers.CharField(required=False)
    paragraph = serializers.CharField(required=False)

    def to_representation(self, instance: Fault) -> dict[str, Any]:
        facts = {"cause": instance.cause, "mend": instance.mend, **asdict(instance.place)}
        return {name: value for name, value in facts.items() if value}


class ErrorSerializer(serializers.Serializer):
    detail = serializers.CharField(help_text="All that is wrong, in words.")
    faults = FaultSerializer(many=True, required=False)


def answer(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refusal):
        return Response({"detail": str(error), "faults": FaultSerializer(error.faults, many=True).data}, 400)
    if isinstance(error, exceptions.ValidationError):
        found = list(_flattened(error.detail, ""))
        detail = "\n".join(f"{field}: {cause}" if field else cause for field, cause in found)
        faults = [{"field": field, "cause": cause} if field else {"cause": cause} for field, cause in found]
        return Response({"detail": detail, "faults": faults}, 400)
    if isinstance(error, RequestDataTooBig):
        return Response({"detail": "The request's body is too large. Send anything large as a file."}, 413)
    if isinstance(error, SuspiciousOperation):
        return Response({"detail": "The request has too many files or fields. Send many files as one zip file."}, 400)
    if isinstance(error, exceptions.NotAuthenticated):
        error.detail = exceptions.ErrorDetail(f"You are not signed in. {HOW}")
    if isinstance(error, exceptions.UnsupportedMediaType):
        mend = 'Send JSON with "Content-Type: application/json" or, where there is a file, multipart/form-data.'
        error.detail = exceptions.ErrorDetail(f"{error.detail} {mend}")
    if isinstance(error, Http404 | PermissionDenied) and not error.args:
        error.args = ("There is nothing at this address." if isinstance(error, Http404) else "You may not do this.",)
    return views.exception_handler(error, context)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """For what Django or a middleware refuses before any operation is reached."""
    if not request.path.startswith("/api/"):
        return defaults.bad_request(request, exception)
    return JsonResponse({"detail": "The request cannot be read. Check its address, host and headers."}, status=400)


def _flattened(detail: Any, field: str) -> Iterator[tuple[str, str]]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            # The name may be the caller's own, and JSON can spell half of a surrogate pair.
            name = str(name).encode(errors="replace").decode()
            yield from _flattened(inner, field if name in _WHOLE_REQUEST else f"{field}.{name}".lstrip("."))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _flattened(inner, field)
    else:
        yield field, str(detail).encode(errors="replace").decode()
