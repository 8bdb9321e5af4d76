from collections.abc import Callable

from django.http import HttpRequest

from semcompliance.web.models import Installation


def demo(request: HttpRequest) -> dict[str, Callable[[], bool]]:
    """The query is made only by a template that asks."""
    return {"is_demo": Installation.objects.filter(is_demo=True).exists}
