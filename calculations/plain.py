"""Frozen dataclasses to JSON-ready data and back, so that a run can pin its register and keep its summary."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

T = TypeVar("T")
_hints: Callable[[Any], dict[str, Any]] = cache(get_type_hints)


def to_plain(value: Any, hint: Any = None) -> Any:
    if is_dataclass(value):
        hints = _hints(type(value))
        data = {each.name: to_plain(getattr(value, each.name), hints[each.name]) for each in fields(value)}
        return {"type": type(value).__name__, **data} if _needs_tag(hint) else data
    if isinstance(value, Mapping):
        return {str(key): to_plain(item, _item_hint(hint)) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [to_plain(item, _item_hint(hint)) for item in value]
    return str(value) if isinstance(value, date | Fraction) else value


def from_plain(kind: type[T], data: Any) -> T:
    """A field that the data lacks takes its default, so that what an earlier version stored still opens."""
    built: T = _build(kind, data)
    return built


def _build(hint: Any, data: Any) -> Any:
    if data is None:
        return None
    if isinstance(hint, UnionType):
        tag = data.get("type") if isinstance(data, dict) else None
        options = [option for option in get_args(hint) if option is not NoneType]
        return _build(next((option for option in options if option.__name__ == tag), options[0]), data)
    if isinstance(hint, type) and is_dataclass(hint):
        return hint(**{name: _build(each, data[name]) for name, each in _hints(hint).items() if name in data})
    if isinstance(data, dict):
        return {key: _build(_item_hint(hint), item) for key, item in data.items()}
    if isinstance(data, list):
        return tuple(_build(_item_hint(hint), item) for item in data)
    return date.fromisoformat(data) if hint is date else Fraction(data) if hint is Fraction else data


def _item_hint(hint: Any) -> Any:
    arguments = get_args(hint) or (None,)
    return arguments[-1] if get_origin(hint) in (Mapping, dict) else arguments[0]


def _needs_tag(hint: Any) -> bool:
    return isinstance(hint, UnionType) and sum(option is not NoneType for option in get_args(hint)) > 1
