from typing import Any

from django import forms
from django.utils import timezone

from calculations.verdicts.summary import Verdict
from semcompliance.oracles.results.columns import ATTENTION, VALUES
from semcompliance.oracles.results.figures import key_heading
from semcompliance.oracles.results.query import FAILING_VERDICTS, Query
from semcompliance.oracles.results.store import Results

FAILING = "failing"
LABELS = {"variable": "Variable", "paragraph": "Paragraph", "explained_by": "Explained by"}


class ResultsFilter(forms.Form):
    """Offers only the choices that this run's results have."""

    def __init__(self, results: Results, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._keys = results.keys
        present = {group.verdict for group in results.groups}
        verdicts = [(each.value, each.label) for each in Verdict if each in present]
        choices = [("", "All"), (FAILING, "All that do not conform"), *verdicts]
        self.fields["verdict"] = forms.ChoiceField(choices=choices, required=False)
        for name, label in LABELS.items():
            values = sorted({getattr(group, name) for group in results.groups})
            choices = [("", "All"), *((each, each) for each in values if each)]
            widget = forms.Select if len(values) > 1 else forms.HiddenInput
            self.fields[name] = forms.ChoiceField(label=label, choices=choices, required=False, widget=widget)
        if texts := [key_heading(key) if key == "cmu" else key.replace("_", " ") for key in results.texts]:
            self.fields["find"] = forms.CharField(
                label=f"Find {' or '.join(texts[:2])}", max_length=200, required=False
            )
        if results.times:
            self.fields["day"] = forms.DateField(required=False)
        self.fields["sort"] = forms.CharField(required=False, widget=forms.HiddenInput)

    def clean_day(self) -> Any:
        day = self.cleaned_data["day"]
        if day and not 1900 <= day.year <= 2200:
            raise forms.ValidationError("Enter a year from 1900 to 2200.")
        return day

    def query(self) -> Query:
        """A field that is not valid is shown as such, and filters nothing."""
        self.is_valid()
        given = self.cleaned_data
        verdict, sort = given.get("verdict", ""), given.get("sort", "")
        known = sort.removeprefix("-") in (*self._keys, *VALUES)
        return Query(
            **{name: given.get(name, "") for name in (*LABELS, "find")},
            verdicts=FAILING_VERDICTS if verdict == FAILING else (verdict,) if verdict else (),
            day=(given["day"], timezone.get_current_timezone()) if given.get("day") else None,
            sort=sort.removeprefix("-") if known else ATTENTION,
            descending=known and sort.startswith("-"),
        )
