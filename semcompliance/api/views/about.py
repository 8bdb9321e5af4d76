"""The API's description of itself."""

import json
from functools import cache
from importlib import import_module

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.generators import SchemaGenerator
from rest_framework import serializers
from rest_framework.utils.encoders import JSONEncoder

from semcompliance.accounts.access import Can, allow
from semcompliance.api.bodies import body
from semcompliance.api.operations import Call, operation

OPENAPI = "application/vnd.oai.openapi+json"
_STARTS = ("modifications", "paragraphs", "suites", "runs", "findings", "reports", "schema", "docs")
_GROUPS = (
    *("runs", "suites", "findings", "evidence", "reports", "modifications", "drafting", "analysis", "decisions"),
    *("delivery", "code", "imports", "about"),
)
Index = body("Index", **{name: serializers.CharField() for name in ("user", "role", *_STARTS)})


@operation(Can.READ, gives=Index)
def index(call: Call) -> dict[str, str]:
    """See whose token this is, and where to start."""
    return {"user": call.user.username, "role": call.user.role} | {name: reverse(f"api:{name}") for name in _STARTS}


@operation(Can.READ, file=OPENAPI)
def get_schema(call: Call) -> HttpResponse:
    """Download this OpenAPI schema."""
    return HttpResponse(_schema(), content_type=OPENAPI)


@cache
def _schema() -> str:
    """Each module of operations is a group, which its docstring describes."""
    groups = [{"name": name, "description": import_module(f"{__package__}.{name}").__doc__} for name in _GROUPS]
    return json.dumps(SchemaGenerator().get_schema(public=True) | {"tags": groups}, cls=JSONEncoder, indent=1)


@allow(Can.READ)
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


@allow(Can.VISIT)
@csrf_exempt
def unknown(request: HttpRequest) -> JsonResponse:
    detail = f"There is no such address. All but a file's end in /, and {reverse('api:schema')} lists them."
    return JsonResponse({"detail": detail}, status=404)
