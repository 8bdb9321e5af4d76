"""Fields for things that people type in a few words and the library holds in a structure."""

import re
from collections.abc import Iterable
from typing import Any

from django import forms

from calculations.code.entries import Scope
from calculations.drafting import changes
from calculations.faults import listed

YEARS = range(2000, 2100)
_LIMIT = re.compile(r"(?P<unit_type>[\w-]+):?\s+(?P<how>only|except)\s+(?P<symbols>\w[\w\s,]*)")


class DayField(forms.DateField):
    """A date picker takes 26 as the year 0026, which would put a text in force for all time."""

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise forms.ValidationError(f"Check the year, which reads {value.year:04}.")


class ListField(forms.CharField):
    """Items parted by commas."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list | tuple) else value

    def clean(self, value: Any) -> list[str]:
        items = (item.strip() for item in re.split(r"[,;\n]", super().clean(value)))
        return list(dict.fromkeys(filter(None, items)))


class DraftingField(forms.CharField):
    """Pasted tracked changes are accepted, since the redline is worked out from the text beneath."""

    def __init__(self, rows: int, needed: bool = False, **options: Any) -> None:
        """One that is `needed` can be empty only in a blank entry, which its form checks."""
        widget = forms.Textarea({"rows": rows, "class": "source needed" if needed else "source", "spellcheck": "false"})
        super().__init__(widget=widget, required=False, max_length=50_000, **options)

    def to_python(self, value: Any) -> str:
        text = (super().to_python(value) or "").replace("\r\n", "\n")
        if mark := changes.unmatched_mark(text):
            raise forms.ValidationError(f'The mark "{mark[0]}" has no partner. Close the tracked change, or remove it.')
        return changes.accept(text).strip()


def limits_as_typed(scopes: Iterable[Scope]) -> str:
    return "\n".join(
        f"{unit_type} {how} {', '.join(symbols)}"
        for scope in scopes
        for unit_type in scope.unit_types
        for how, symbols in (("only", scope.only), ("except", scope.excepting))
        if symbols
    )


def scopes_from(unit_types: list[str], limits: str) -> tuple[Scope, ...]:
    """`limits` has a line such as `ircu except QAOLF, QABLF` for each unit type that is not wholly covered."""
    found: dict[str, dict[str, tuple[str, ...]]] = {}
    for line in filter(str.strip, limits.splitlines()):
        if not (limit := _LIMIT.fullmatch(line.strip())):
            raise forms.ValidationError(f'"{line}" cannot be read. Write a line such as: ircu except QAOLF, QABLF')
        if limit["unit_type"] not in unit_types:
            ticked = f" The ticked ones are {listed(unit_types)}." if unit_types else ""
            raise forms.ValidationError(f"{limit['unit_type']} is not a ticked unit type.{ticked}")
        found.setdefault(limit["unit_type"], {})[limit["how"]] = tuple(re.findall(r"\w+", limit["symbols"]))
    whole = tuple(each for each in unit_types if each not in found)
    limited = (Scope((each,), how.get("only", ()), how.get("except", ())) for each, how in found.items())
    return (*([Scope(whole)] if whole else []), *limited)
