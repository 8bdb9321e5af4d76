from typing import Any
from urllib.parse import urlencode

from django import forms
from django.utils import timezone

from calculations.code.register import Register
from calculations.code.selection import Selector
from calculations.code.text import CodeText
from calculations.faults import Fault, Refusal


class TextForm(forms.Form):
    """Which text of the Code to show: `?on=2024-01-31`, or `?text=` with `baseline:V21`, `before:…` or `after:…`."""

    on = forms.DateField(label="Date, if not today", required=False)

    def __init__(self, data: Any, register: Register, **options: Any) -> None:
        super().__init__(data, **options)
        self.register = register
        drafted = [each.id for each in reversed(register.modifications) if each.entries]
        baselines = [(f"baseline:{each.name}", f"Baseline {each.name}") for each in reversed(register.baselines)]
        around = [(f"{side}:{each}", f"{side.title()} {each}") for each in drafted for side in ("before", "after")]
        choices = [("", "In force on a date"), ("Baselines", baselines), ("Modifications", around)]
        self.fields["text"] = _AnyChoice(label="Text of the Code", required=False, choices=choices)
        self.order_fields(["text"])

    def chosen(self) -> CodeText:
        """With nothing chosen, the text in force today."""
        if not self.is_valid():
            raise Refusal(Fault("That is not a date.", "Give a day, month and year, such as 31/01/2024."))
        side, _, name = self.cleaned_data["text"].partition(":")
        if side and (side not in ("baseline", "before", "after") or not name):
            raise Refusal(
                Fault(f'"{self.cleaned_data["text"]}" names no text of the Code.', "Choose one from the list.")
            )
        selector = Selector(**{side: name}) if side else Selector(as_of=self.cleaned_data["on"])
        return selector.text(self.register, timezone.localdate())

    @property
    def query(self) -> str:
        """Carries the choice along a link: `?text=…`, or nothing."""
        query = urlencode({name: self[name].data for name in self.fields if self[name].data})
        return query and f"?{query}"


class _AnyChoice(forms.ChoiceField):
    """A link can name a text that the list leaves out, and the register says best what is wrong with a name."""

    def valid_value(self, value: str) -> bool:
        return True
