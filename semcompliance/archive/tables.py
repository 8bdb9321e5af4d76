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
from django.core.management.color import no_style
from django.db import connection
from django.db.models import Model

BATCH = 500


def models_of(registry: Apps, labels: Iterable[str]) -> list[type[Model]]:
    wanted = set(labels)
    return [model for model in registry.get_models(include_auto_created=True) if model._meta.app_label in wanted]


def lines(model: type[Model]) -> Iterator[bytes]:
    columns = list(_fields(model))
    yield _line(columns)
    yield from map(_line, model._base_manager.order_by("pk").values_list(*columns).iterator(BATCH))


def load(model: type[Model], source: Iterator[bytes]) -> None:
    """Inserts by SQL: `bulk_create` would put the present in place of stored times, and refuses a child model."""
    fields = [_fields(model)[column] for column in json.loads(next(source))]
    quoted = connection.ops.quote_name
    columns = ", ".join(quoted(field.column) for field in fields)
    statement = f"INSERT INTO {quoted(model._meta.db_table)} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    with connection.cursor() as cursor:
        while batch := list(islice(source, BATCH)):
            cursor.executemany(statement, [_values(fields, line) for line in batch])
        for reset in connection.ops.sequence_reset_sql(no_style(), [model]):
            cursor.execute(reset)


def _fields(model: type[Model]) -> dict[str, Any]:
    return {field.attname: field for field in model._meta.local_concrete_fields}


def _line(values: Iterable[object]) -> bytes:
    return json.dumps(values, default=_as_text).encode() + b"\n"


def _as_text(value: object) -> str:
    return b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _values(fields: list[Any], line: bytes) -> list[Any]:
    pairs = zip(fields, json.loads(line), strict=True)
    return [
        None if value is None else field.get_db_prep_save(field.to_python(value), connection) for field, value in pairs
    ]
