"""Long lists: one page at a time, in the order that the reader chose."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.core.paginator import Page, Paginator
from django.db.models import F, QuerySet
from django.http import HttpRequest

Rows = TypeVar("Rows", bound=QuerySet[Any])


def page_of(request: HttpRequest, rows: Any, size: int = 50) -> Page[Any]:
    """The page named by `?page=`, of a queryset or anything else with a length and slices."""
    return Paginator(rows, size).get_page(request.GET.get("page"))


def in_order(request: HttpRequest, rows: Rows, columns: Mapping[str, str], default: str) -> Rows:
    """Sorts by `?sort=name` or `?sort=-name`. `columns` maps each name to a field; `default` is one of the names."""
    chosen = request.GET.get("sort", "")
    if chosen.removeprefix("-") not in columns:
        chosen = default
    field = F(columns[chosen.removeprefix("-")])
    # Blanks go last on both databases, and the key settles ties so that no row falls between two pages.
    return rows.order_by(field.desc(nulls_last=True) if chosen[0] == "-" else field.asc(nulls_last=True), "pk")
