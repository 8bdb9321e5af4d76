"""Places on the register's pages that the apps above it fill, so that it need not import them."""

from contextlib import suppress
from functools import cache
from typing import Any

from django import template
from django.conf import settings
from django.template.loader import get_template
from django.utils.safestring import SafeString, mark_safe

register = template.Library()


@register.simple_tag(takes_context=True)
def slot(context: template.Context, name: str) -> SafeString:
    """Renders each app's `<app>/slots/<name>.html`, in the order of the apps, with the page's own context."""
    return mark_safe("".join(each.template.render(context) for each in _filling(name)))


@cache
def _filling(name: str) -> list[Any]:
    found = []
    for app in settings.PRODUCT_APPS:
        with suppress(template.TemplateDoesNotExist):
            found.append(get_template(f"{app.rpartition('.')[2]}/slots/{name}.html"))
    return found
