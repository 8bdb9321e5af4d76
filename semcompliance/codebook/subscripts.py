"""Between the stored subscripts and the library's."""

from typing import Any

from simple_history.utils import bulk_create_with_history

from calculations.code import subscripts as library
from calculations.plain import from_plain, to_plain
from semcompliance.codebook.assembly import subscripts_of
from semcompliance.codebook.models import Subscript

FIELDS = ("letter", "name", "kind", "column", "within", "unit_types")


def subscript_of(fields: dict[str, Any]) -> library.Subscript:
    return from_plain(library.Subscript, fields)


def stored_subscripts() -> tuple[library.Subscript, ...]:
    return subscripts_of(Subscript.objects.all())


def store_standard_subscripts() -> None:
    bulk_create_with_history([Subscript(**to_plain(subscript)) for subscript in library.STANDARD], Subscript)
