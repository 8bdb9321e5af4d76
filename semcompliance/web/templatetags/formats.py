"""Dates and figures, as every page and PDF writes them. Built in: no template needs to load these."""

import math
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal, localcontext

from django import template
from django.utils import dateformat, timezone

from calculations import faults

register = template.Library()
BLANK = "–"


@register.filter
def day(value: date | str | None) -> str:
    """5 December 2019."""
    return _written(value, "j F Y")


@register.filter
def moment(value: datetime | str | None) -> str:
    """5 December 2019, 14:30, in Irish time."""
    return _written(value, "j F Y, H:i")


@register.filter
def figure(value: float | Decimal | str | None, places: int | None = None) -> str:
    """−1,234.5: to `places` decimals, or else with the digits that the number has, up to 12 significant."""
    if value is None or value == "":
        return BLANK
    if not math.isfinite(float(value)):
        return "undefined"
    if places is not None:
        with localcontext(rounding=ROUND_HALF_UP):
            written = f"{Decimal(str(value)):,.{places}f}"
    else:
        written = f"{Decimal(f'{value:.12g}' if isinstance(value, float) else str(value)):,f}"
    return written.replace("-", "−" if written.strip("-0.") else "")


@register.filter
def counted(number: int, noun: str) -> str:
    """1 result; 1,200 results."""
    return faults.counted(number, noun)


def _written(value: date | str | None, pattern: str) -> str:
    if not value:
        return BLANK
    if isinstance(value, str):
        value = datetime.fromisoformat(value)
    if isinstance(value, datetime) and timezone.is_aware(value):
        value = timezone.localtime(value)
    return dateformat.format(value, pattern)
