"""Choosing the text to judge by, and saying where the system's output came from."""

from typing import Any

from django import forms

from calculations.code.register import Register
from calculations.code.selection import Selector
from semcompliance.modifications.models import Release
from semcompliance.oracles import selections
from semcompliance.oracles.models import Run
from semcompliance.oracles.models.runs import SettlementRun
from semcompliance.oracles.runs import Provenance

ON_A_DATE = "on"


class RunForm(forms.Form):
    day = forms.DateField(label="Date", required=False)
    release = forms.ModelChoiceField(Release.objects.all(), required=False, empty_label="Not recorded")
    settlement_run = forms.ChoiceField(choices=[("", "Not recorded"), *SettlementRun.choices], required=False)

    def __init__(self, register: Register, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.register = register
        self.fields["text"] = forms.ChoiceField(label="Text to judge by", required=False, choices=_texts(register))

    def clean(self) -> None:
        if self.cleaned_data.get("text") != ON_A_DATE:
            # The page hides the date then.
            self.errors.pop("day", None)
            self.cleaned_data["day"] = None
        elif not self.cleaned_data.get("day") and "day" not in self.errors:
            self.add_error("day", "Give the date on which the text was in force.")

    @property
    def selector(self) -> Selector:
        day = self.cleaned_data["day"]
        return Selector(as_of=day) if day else selections.read(self.cleaned_data["text"])

    @property
    def source(self) -> Provenance:
        return Provenance(self.cleaned_data["release"], self.cleaned_data["settlement_run"])


def as_before(run: Run | None) -> dict[str, Any]:
    """The form's first values, from an earlier run."""
    if run is None:
        return {}
    return {**choosing(run.selection), "release": run.release_id, "settlement_run": run.settlement_run}


def choosing(selection: str) -> dict[str, str]:
    """The fields that choose this text."""
    day = selections.read(selection).as_of
    return {"text": ON_A_DATE, "day": day.isoformat()} if day else {"text": selection}


def _texts(register: Register) -> list[Any]:
    drafted = sorted((each.id for each in register.modifications if each.entries), key=lambda name: (name[-2:], name))
    sides = [
        (f"{side} {each}", f"The text {side} {each}") for each in reversed(drafted) for side in ("after", "before")
    ]
    return [
        ("", "The text in force on each row’s day"),
        (ON_A_DATE, "The text in force on one date"),
        ("Modifications", sides),
        ("Baselines", [(f"baseline {each.name}", f"Baseline {each.name}") for each in reversed(register.baselines)]),
    ]
