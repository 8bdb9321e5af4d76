"""Dataclasses as the JSON that the site stores, and back. cattrs does the work; this file states the stored form.

    Fault("No QM", "Add it", Place("a.csv"))  ⇄  {"cause": "No QM", "mend": "Add it", "place": {"file": "a.csv", ...}}

What earlier releases stored must still open, so a field that the data lacks takes its default, and one that the
class no longer has is passed over.
"""

from dataclasses import is_dataclass
from datetime import date
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Any, TypeVar, get_args

if TYPE_CHECKING:
    from cattrs import Converter

T = TypeVar("T")
_CLASS_NAME = "type"
"""The key that says which class a value is, where its field allows several: `Paragraph | Term`."""


def to_plain(value: Any) -> Any:
    return _converter().unstructure(value)


def from_plain(kind: type[T], data: Any) -> T:
    return _converter().structure(data, kind)


@cache
def _converter() -> "Converter":
    # Imported on first use, since most commands store nothing.
    from cattrs import Converter

    converter = Converter(detailed_validation=False, unstruct_collection_overrides={tuple: list})
    # cattrs would coerce these, and so turn a missing text into "None" and the text "no" into True.
    for kind in (str, int, float, bool):
        converter.register_structure_hook(kind, lambda value, _: value)
    converter.register_unstructure_hook(date, str)
    converter.register_structure_hook(date, lambda text, _: date.fromisoformat(text))
    converter.register_unstructure_hook(Fraction, str)
    converter.register_structure_hook(Fraction, lambda text, _: Fraction(text))
    converter.register_unstructure_hook_func(_allows_several_classes, _with_class_name)
    converter.register_structure_hook_func(_allows_several_classes, _by_class_name)
    return converter


def _classes(union: Any) -> list[type]:
    return [option for option in get_args(union) if option is not NoneType]


def _allows_several_classes(hint: Any) -> bool:
    classes = _classes(hint) if isinstance(hint, UnionType) else []
    return len(classes) > 1 and all(map(is_dataclass, classes))


def _with_class_name(value: Any) -> dict[str, Any] | None:
    # cattrs's own tagged unions put the name last, which would change the SHA-256 of a pinned register.
    return None if value is None else {_CLASS_NAME: type(value).__name__, **to_plain(value)}


def _by_class_name(data: dict[str, Any] | None, union: Any) -> Any:
    if data is None:
        return None
    classes = _classes(union)
    by_name = {kind.__name__: kind for kind in classes}
    return from_plain(by_name.get(data.get(_CLASS_NAME, ""), classes[0]), data)
