"""The form for a parameter. It adds or changes one dated value at a time."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from django import forms
from django.utils import timezone

from calculations.code.calendar import Calendar
from calculations.code.entries import DatedValue, Parameter
from calculations.code.text import CodeText
from calculations.faults import Refusal, counted, listed
from semcompliance.codebook.forms.entries import SYMBOL, EntryForm
from semcompliance.codebook.forms.fields import YEARS, DayField, ListField

_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?")
"""With no leading zero, so that 3,000 is never taken for the point (3, 000)."""
_RULE = re.compile(r"[a-z]+(_[a-z]+)+")
"""A rule of the calendar is named like this, and its value can be words."""
_NOT_A_SYMBOL = "Use letters and digits, starting with a letter, such as PFLOOR."


class ParameterForm(EntryForm):
    name = forms.CharField(max_length=200)
    symbols = ListField(label="Symbol", help_text="A curve has one for each column, parted by commas: qRSC, PRSC.")
    value = forms.CharField(
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text="One number, or for a curve a line for each point, such as: 500, 3000. You can paste from Excel.",
    )
    start = DayField(label="First Settlement Day", required=False)
    end = DayField(
        label="Last Settlement Day", required=False, help_text="Where values overlap, the one that began last holds."
    )
    origin = forms.CharField(label="Source", required=False, max_length=500, help_text="Where the value was published.")
    confirmed = forms.BooleanField(label="The value and its dates are confirmed by that source", required=False)
    remove = forms.BooleanField(label="Remove this value", required=False)
    blank = forms.BooleanField(label="Delete the whole parameter", required=False)

    def __init__(self, data: Any, held: Any, code: CodeText, starting: str = "") -> None:
        """`starting` is the first day of the value to change, or `undated`. Anything else adds a value."""
        values: tuple[DatedValue, ...] = held.values if held else ()
        self.changing = next((each for each in values if str(each.start or "undated") == starting), None)
        self.others = tuple(each for each in values if each is not self.changing)
        super().__init__(data, held, code, _initial_value(self.changing))
        if not self.changing:
            del self.fields["remove"]
        if not held:
            del self.fields["blank"]

    @staticmethod
    def initial_for(entry: Parameter) -> dict[str, Any]:
        return {"name": entry.name, "symbols": entry.symbols, "blank": entry.blank}

    def clean_symbols(self) -> list[str]:
        symbols: list[str] = self.cleaned_data["symbols"]
        if not symbols or not all(re.fullmatch(SYMBOL, each) for each in symbols):
            raise forms.ValidationError(_NOT_A_SYMBOL)
        if self.others and len(symbols) != len(self.held.symbols):
            raise forms.ValidationError(f"Its other values are for {counted(len(self.held.symbols), 'symbol')}.")
        return symbols

    def clean_value(self) -> tuple[tuple[str, ...], ...]:
        lines = [line.strip().replace("−", "-") for line in self.cleaned_data["value"].splitlines() if line.strip()]
        symbols = self.cleaned_data.get("symbols", [])
        if not lines or not symbols:
            return ()
        rows = tuple((line,) if len(symbols) == 1 else tuple(re.split(r"[\s,;]+", line)) for line in lines)
        if fault := _fault_in_rows(rows, symbols, self.held):
            raise forms.ValidationError(fault)
        return rows

    def clean(self) -> None:
        typed = self.cleaned_data
        if self.errors:
            return
        if typed.get("remove") or typed.get("blank"):
            if self._breaks_calendar(timezone.localdate()):
                self.add_error(None, "No check can run without this rule of the calendar. Change its value instead.")
            return
        if not typed["value"]:
            if self.changing or not self.held or any(typed[name] for name in ("start", "end", "origin")):
                self.add_error("value", "Give the value.")
            return
        if not typed["origin"]:
            self.add_error("origin", "Say where the value comes from.")
        start, end = typed["start"], typed["end"]
        if start and end and end < start:
            self.add_error("end", "The last day is before the first.")
        if any(other.start == start for other in self.others):
            self.add_error("start", "Another value starts then too. Give this its own first day, or change that one.")
        if not self.errors and self._breaks_calendar(start or end or timezone.localdate()):
            self.add_error("value", "The calendar cannot use this. Write it in the same way as the present value.")

    def _breaks_calendar(self, day: date) -> bool:
        return breaks_calendar(self.entry(), self.code, day)

    def entry(self) -> Parameter:
        typed = self.cleaned_data
        values = list(self.others)
        if typed["value"] and not typed.get("remove"):
            values.append(DatedValue(typed["value"], typed["start"], typed["end"], typed["origin"], typed["confirmed"]))
        values.sort(key=lambda value: value.start or date.min)
        made = Parameter(
            self.identity, typed["name"], tuple(typed["symbols"]), tuple(values), blank=typed.get("blank", False)
        )
        return replace(made, key=(self.held and self.held.key) or ("point" if len(made.symbols) > 1 else ""))


def faults_in(parameter: Parameter, earlier: Parameter | None, code: CodeText) -> list[str]:
    """Whatever the form would refuse, for a parameter that comes whole from a document."""
    if not parameter.symbols or not all(re.fullmatch(SYMBOL, symbol) for symbol in parameter.symbols):
        return [_NOT_A_SYMBOL]
    faults = []
    for value in parameter.values:
        faults.append(_fault_in_rows(value.rows, parameter.symbols, earlier))
        if not value.origin:
            faults.append("A value does not say where it comes from.")
        if value.start and value.end and value.end < value.start:
            faults.append("A value's last day is before its first.")
        if any(day and day.year not in YEARS for day in (value.start, value.end)):
            faults.append("Check the year of a value's first or last day.")
    if len({value.start for value in parameter.values}) < len(parameter.values):
        faults.append("Two of its values start on the same day.")
    days = [timezone.localdate(), *(value.start or value.end for value in parameter.values)]
    if not any(faults) and any(day and breaks_calendar(parameter, code, day) for day in days):
        faults.append("The calendar cannot use this, and no check can run without it.")
    return list(filter(None, faults))


def breaks_calendar(parameter: Parameter, code: CodeText, day: date) -> bool:
    return _has_calendar(code, day) and not _has_calendar(code.with_entries([parameter], ""), day)


def _fault_in_rows(rows: Sequence[Sequence[str]], symbols: Sequence[str], earlier: Parameter | None) -> str:
    if len(symbols) == 1 and len(rows) > 1 and not (earlier and earlier.key):
        return "Give one value. For a curve, give a symbol for each column."
    for row in rows:
        if len(row) != len(symbols) or (_is_numeric(symbols, earlier) and not all(map(_NUMBER.fullmatch, row))):
            wanted = f"{counted(len(symbols), 'plain number')}, for {listed(symbols)}"
            return f'"{", ".join(row)}" should be {wanted}, with no unit or thousands separator.'
    return ""


def _is_numeric(symbols: Sequence[str], earlier: Parameter | None) -> bool:
    if earlier and earlier.values:
        return all(_NUMBER.fullmatch(value.rows[0][0]) for value in earlier.values)
    return not _RULE.fullmatch(symbols[0])


def _initial_value(value: DatedValue | None) -> dict[str, Any]:
    if value is None:
        return {}
    facts = {name: getattr(value, name) for name in ("start", "end", "origin", "confirmed")}
    return {"value": "\n".join(", ".join(row) for row in value.rows), **facts}


def _has_calendar(code: CodeText, day: date) -> bool:
    try:
        Calendar.of(code, day)
    except Refusal:
        return False
    return True
