"""Reads the history tables of every app as one list of who changed what, and when."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.apps import apps
from django.core.exceptions import ObjectDoesNotExist
from django.db.models import CASCADE, Field, Model, OuterRef, QuerySet, Subquery, Value

from semcompliance.accounts.models import User
from semcompliance.web.templatetags.formats import day, moment

ACTIONS = {"+": "Added", "~": "Changed", "-": "Deleted"}
Records = dict[type[Model], dict[Any, Model]]


@dataclass(frozen=True)
class Difference:
    field: str
    before: str
    after: str


@dataclass(frozen=True)
class Entry:
    when: datetime
    who: User | None
    action: str
    kind: str
    name: str
    url: str
    reason: str
    differences: list[Difference]


def kinds() -> dict[str, type[Model]]:
    """Every model that keeps history, by its label."""
    return {m._meta.label_lower: m for m in apps.get_models() if hasattr(m._meta, "simple_history_manager_attribute")}


def everything(kind: str = "", **conditions: object) -> QuerySet[Any]:
    """References to changes, newest first. Cut a page from it and give that to `entries`."""
    return _newest_first([_past(m).filter(**conditions) for label, m in kinds().items() if kind in ("", label)])


def of_record(model: type[Model], key: object) -> QuerySet[Any]:
    """The changes to one record and to the records that belong to it, such as a modification’s votes."""
    parts = []
    for other, field in [] if model is User else _linked_to(model):
        parts.append(_past(other).filter(**{field.attname: key}))
        if field.remote_field.on_delete is CASCADE:
            owned = parts[-1].values(other._meta.pk.attname)
            parts += [_past(part).filter(**{f"{link.attname}__in": owned}) for part, link in _linked_to(other)]
    return _newest_first([_past(model).filter(**{model._meta.pk.attname: key}), *parts])


def entries(references: Iterable[tuple[datetime, int, str]]) -> list[Entry]:
    """Takes a few queries for each kind of record, however many changes there are."""
    wanted = [(label, number) for _, number, label in references]
    pairs = {
        (label, after.history_id): (before, after)
        for label in {label for label, _ in wanted}
        for before, after in _with_previous(kinds()[label], [n for each, n in wanted if each == label])
    }
    records = _records_named_in(version for pair in pairs.values() for version in pair if version)
    return [_entry(*pairs[reference], records) for reference in wanted]


def _past(model: Any) -> QuerySet[Any]:
    return model.history.model.objects.order_by()


def _links(model: type[Model]) -> list[Any]:
    return [field for field in model._meta.concrete_fields if field.is_relation]


def _linked_to(model: type[Model]) -> list[tuple[type[Model], Any]]:
    return [
        (other, field)
        for other in kinds().values()
        for field in _links(other)
        if issubclass(model, field.related_model)
    ]


def _newest_first(tables: list[QuerySet[Any]]) -> QuerySet[Any]:
    first, *rest = (
        table.annotate(history_kind=Value(table.model.instance_type._meta.label_lower)).values_list(
            "history_date", "history_id", "history_kind"
        )
        for table in tables
    )
    return (first.union(*rest) if rest else first).order_by("-history_date", "-history_id", "history_kind")


def _with_previous(model: type[Model], numbers: list[int]) -> list[tuple[Any, Any]]:
    key = model._meta.pk.attname
    earlier = _past(model).filter(**{key: OuterRef(key)}, history_id__lt=OuterRef("history_id"))
    versions = (
        _past(model)
        .filter(history_id__in=numbers)
        .annotate(history_previous=Subquery(earlier.order_by("-history_id").values("history_id")[:1]))
        .select_related("history_user")
    )
    previous = _past(model).in_bulk([version.history_previous or 0 for version in versions])
    return [(previous.get(version.history_previous), version) for version in versions]


def _records_named_in(versions: Iterable[Any]) -> Records:
    keys = defaultdict(set)
    for version in versions:
        model = version.instance_type
        keys[model].add(getattr(version, model._meta.pk.attname))
        for field in _links(model):
            keys[field.related_model].add(getattr(version, field.attname, None) or 0)
    return {model: model._base_manager.select_related().in_bulk(wanted) for model, wanted in keys.items()}


def _entry(before: Any, after: Any, records: Records) -> Entry:
    model = after.instance_type
    record = records[model].get(getattr(after, model._meta.pk.attname))
    old, new = (after, None) if after.history_type == "-" else (before, after)
    fields = [field for field in after.tracked_fields if not field.primary_key]
    return Entry(
        when=after.history_date,
        who=after.history_user,
        action=ACTIONS[after.history_type],
        kind=model._meta.verbose_name,
        name=str(record) if record else _name_of_deleted(after),
        url=record.get_absolute_url() if record and hasattr(record, "get_absolute_url") else "",
        reason=after.history_change_reason or "",
        differences=[
            Difference(str(field.verbose_name), _shown(old, field, records), _shown(new, field, records))
            for field in fields
            if _value(old, field) != _value(new, field)
        ],
    )


def _name_of_deleted(version: Any) -> str:
    model = version.instance_type
    try:
        return str(model(**{field.attname: getattr(version, field.attname) for field in version.tracked_fields}))
    except ObjectDoesNotExist:
        return f"number {getattr(version, model._meta.pk.attname)}"


def _value(version: Any, field: Field) -> Any:
    value = getattr(version, field.attname, None)
    return None if value in ("", [], {}) else value


def _shown(version: Any, field: Field, records: Records) -> str:
    value = _value(version, field)
    if value is None:
        return ""
    # A model may put a field of its own into words.
    if (in_words := getattr(version.instance_type, "in_audit", None)) and (said := in_words(field.name, value)):
        return said
    if isinstance(field.related_model, type):
        return str(records[field.related_model].get(value, f"number {value}, since deleted"))
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, date):
        return moment(value) if isinstance(value, datetime) else day(value)
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        return ", ".join(value)
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, sort_keys=True)
    return str(dict(field.flatchoices).get(value, value))
