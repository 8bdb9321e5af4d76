"""Rows to lines of JSON and back.

Django's `loaddata` reads rows into today's models. These use the models as they were at the backup's migrations, so
that the migrations written since can then run on the rows.
"""

import json
from base64 import b64encode
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from django.apps.registry import Apps
from django.db.models import Model

BATCH = 500


def models_of(registry: Apps, labels: Iterable[str]) -> list[type[Model]]:
    wanted = set(labels)
    return [model for model in registry.get_models(include_auto_created=True) if model._meta.app_label in wanted]


def lines(model: type[Model]) -> Iterator[bytes]:
    columns = [field.attname for field in model._meta.concrete_fields]
    yield _line(columns)
    yield from map(_line, model._base_manager.order_by("pk").values_list(*columns).iterator(BATCH))


def load(model: type[Model], source: Iterator[bytes]) -> None:
    by_column: dict[str, Any] = {field.attname: field for field in model._meta.concrete_fields}
    fields = [by_column[column] for column in json.loads(next(source))]
    for field in fields:
        # Saving would put the present in place of the stored time. The model is a migration's throwaway copy.
        field.auto_now = field.auto_now_add = False
    while batch := list(islice(source, BATCH)):
        model._base_manager.bulk_create(model(**_values(fields, line)) for line in batch)


def _line(values: Iterable[object]) -> bytes:
    return json.dumps(values, default=_as_text).encode() + b"\n"


def _as_text(value: object) -> str:
    return b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _values(fields: list[Any], line: bytes) -> dict[str, object]:
    pairs = zip(fields, json.loads(line), strict=True)
    return {field.attname: None if value is None else field.to_python(value) for field, value in pairs}
