"""The values that have a shape of their own, found in running text: IDs, dates, versions and paragraph numbers."""

import re
from datetime import date

from calculations.code.register import parse_id

ID = re.compile(r"mod[\s_-]*\d{1,2}[\s_-]+\d\d(?:[\s_-]*v\d{1,3})?(?!\d)", re.IGNORECASE)
NUMBER = r"[A-Z]{1,2}\.\d+(?:\.\d+)*(?:[A-Z](?![A-Za-z]|\.\d))?"
"""Of a paragraph or section. It stops short of a second number run on to it, as in `F.18.7.2F.18.7.3`."""
VERSION = re.compile(r"(?<![\w.])(?:v(?:ersion)?[ .]*\d+|\d{1,2}(?:\.\d+)?(?![\w.]))(?:\+\s+|.)*", re.IGNORECASE)
TYPE = re.compile("standard|urgent|provisional", re.IGNORECASE)
EMAIL = re.compile(r"[\w.+'-]+@[\w-]+(?:\.[\w-]+)+")
TELEPHONE = re.compile(r"[+(]*\d[\d ()-]{5,}\d")

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = "(?:jan|febr)uary|march|april|june|july|august|(?:septem|octo|novem|decem)ber|sept|" + "|".join(_MONTHS)
_DAY = r"(\d{1,2})\s*(?:st|nd|rd|th)?"
DATE = re.compile(
    rf"(?<!\d)(?:{_DAY}[\s-]*(?:of\s+)?({_MONTH})[\s,.-]*(\d{{4}}|\d\d)|({_MONTH})\.?\s*{_DAY}[\s,]+(\d{{4}})"
    r"|(\d{1,2})[/.-](\d{1,2})[/.-](\d{4}|\d\d)|(\d{4})-(\d\d)-(\d\d))(?!\d)",
    re.IGNORECASE,
)


def find_id(text: str) -> tuple[str, int | None] | None:
    match = ID.search(text)
    return parse_id(match[0]) if match else None


def find_date(text: str) -> date | None:
    """Day first, as in Ireland."""
    if not (match := DATE.search(text)):
        return None
    parts = [part for part in match.groups() if part]
    is_iso, is_month_first = match[10], match[4]
    if is_iso:
        year, month, day = parts
    elif is_month_first:
        month, day, year = parts
    else:
        day, month, year = parts
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3].lower()) + 1
        return date(int(year) + 2000 * (len(year) == 2), number, int(day))
    except ValueError:
        return None
