"""The parts that pages share. Built in: no template needs to load these."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.core.paginator import Page
from django.forms import BaseForm
from django.urls import reverse

from calculations.faults import Fault

register = template.Library()

SECTIONS = [
    ("Dashboard", "reports:dashboard", ()),
    ("Modifications", "modifications:list", ("modifications", "meetings", "releases", "imports")),
    ("The Code", "codebook:browse", ("code",)),
    ("Tests", "oracles:suites", ("tests", "suites", "runs")),
    ("Findings", "oracles:findings", ("findings",)),
]
ADMINISTRATION = [("People", "accounts:people", ("people",)), ("Audit", "accounts:audit", ("audit",))]


@register.inclusion_tag("components/navigation.html", takes_context=True)
def navigation(context: template.RequestContext) -> dict[str, Any]:
    path = context.request.path
    links = []
    for label, route, folders in SECTIONS + (ADMINISTRATION if context["can"]["administer"] else []):
        url = reverse(route)
        links.append({"label": label, "url": url, "current": path == url or path.split("/")[1] in folders})
    return {"links": links}


@register.inclusion_tag("components/pager.html", takes_context=True)
def pager(context: template.RequestContext, page: Page[Any]) -> dict[str, Any]:
    def link(number: int) -> str:
        return _query(context, page=str(number))

    numbers = page.paginator.get_elided_page_range(page.number, on_each_side=1, on_ends=1)
    return {
        "page": page,
        "numbers": [(number, link(number) if isinstance(number, int) else "") for number in numbers],
        "previous": page.has_previous() and link(page.number - 1),
        "next": page.has_next() and link(page.number + 1),
    }


@register.inclusion_tag("components/sort_header.html", takes_context=True)
def sort_header(
    context: template.RequestContext, name: str, label: str, default: str = "", numeric: bool = False
) -> dict[str, Any]:
    """A whole `<th>`. Give `default` on the column that orders the list at first, as `listing.in_order` has it."""
    chosen = context.request.GET.get("sort") or default
    return {
        "label": label,
        "numeric": numeric,
        "direction": {name: "ascending", f"-{name}": "descending"}.get(chosen),
        "url": _query(context, sort=f"-{name}" if chosen == name else name),
    }


@register.inclusion_tag("components/error_summary.html")
def error_summary(source: BaseForm | Iterable[Fault] | None) -> dict[str, Any]:
    """Everything that is wrong, at once: a form's errors, or a refusal's faults."""
    if not isinstance(source, BaseForm):
        return {"problems": [{"text": str(fault)} for fault in source or ()]}
    problems = [{"text": error} for error in source.non_field_errors()]
    for field in source:
        target = "" if field.is_hidden else field.id_for_label or f"{field.auto_id}_0"
        problems += [{"text": f"{field.label}: {error}", "target": target} for error in field.errors]
    return {"problems": problems}


def _query(context: template.RequestContext, **changes: str) -> str:
    query = context.request.GET.copy()
    query.pop("page", None)
    for name, value in changes.items():
        query[name] = value
    return f"?{query.urlencode()}"
