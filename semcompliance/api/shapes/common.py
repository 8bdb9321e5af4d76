from collections.abc import Mapping
from dataclasses import is_dataclass
from datetime import date
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from rest_framework import serializers

from semcompliance.accounts.models import User
from semcompliance.api.bodies import Named, body

PDF = "application/pdf"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
ANY_FILE = "*/*"
_NAMES = {
    "calculations.analysis.comparing.result.Change": "ChangeOfValue",
    "calculations.analysis.totals.Line": "EffectLine",
}
"""Where the library's name is taken."""
_SCALARS: dict[Any, type[serializers.Field]] = {
    bool: serializers.BooleanField,
    int: serializers.IntegerField,
    float: serializers.FloatField,
    date: serializers.DateField,
    str: serializers.CharField,
}


def person(**options: Any) -> Named:
    return Named(User, read_only=True, **options)


def texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


def counts(**options: Any) -> serializers.DictField:
    return serializers.DictField(child=serializers.IntegerField(), **options)


def shape_of(kind: Any, *only: str, name: str = "") -> type[serializers.Serializer]:
    """One of the library's dataclasses, or some of its fields."""
    return _shape(kind, only, name or _NAMES.get(f"{kind.__module__}.{kind.__name__}", kind.__name__))


@cache
def _shape(kind: Any, only: tuple[str, ...], name: str) -> type[serializers.Serializer]:
    hints = get_type_hints(kind)
    return body(name, **{field: _field(hints[field]) for field in only or hints})


def _field(hint: Any, **options: Any) -> serializers.Field:
    arguments, origin = get_args(hint), get_origin(hint)
    if isinstance(hint, UnionType):
        (inner,) = set(arguments) - {NoneType}
        return _field(inner, allow_null=True)
    if is_dataclass(hint):
        return shape_of(hint)(**options)
    if origin is Literal:
        return serializers.ChoiceField(arguments, **options)
    if origin in (Mapping, dict):
        return serializers.DictField(child=_field(arguments[1]), **options)
    if origin:
        return serializers.ListField(child=_field(arguments[0]), **options)
    return _SCALARS[str if issubclass(hint, Enum) else hint](**options)
