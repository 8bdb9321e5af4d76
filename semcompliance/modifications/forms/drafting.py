"""What a modification adds to the Code's own entry forms."""

from dataclasses import replace
from typing import Any

from django import forms

from calculations.code.entries import Paragraph
from semcompliance.codebook.forms.entries import clean_number
from semcompliance.modifications.models import Modification
from semcompliance.web.conflicts import ConflictGuard


def ask_for_reason(form: forms.BaseForm, modification: Modification) -> None:
    """Adds the field `correction` where the drafting is fixed."""
    if not modification.open_to_drafting:
        hint = "The drafting is fixed, so this can only correct our record of it. The reason goes on the timeline."
        form.fields["correction"] = forms.CharField(label="Reason for the correction", max_length=500, help_text=hint)


def offer_room(form: forms.BaseForm) -> None:
    label = "If the number is taken, move that paragraph and the ones after it down by one"
    form.fields["make_room"] = forms.BooleanField(label=label, required=False)
    form.order_fields(["number", "make_room"])


class OptionForm(forms.Form):
    name = forms.CharField(max_length=200, help_text='As the Committee will see it, such as "Rename the two terms".')


class RenumberForm(ConflictGuard, forms.Form):
    """A field for each paragraph of a section, so that numbers can be swapped in one step."""

    def __init__(self, data: Any, paragraphs: list[Paragraph]) -> None:
        super().__init__(data)
        self.paragraphs = paragraphs
        for each in paragraphs:
            label = f"{each.number} {each.title}".strip()
            self.fields[f"number-{each.identity}"] = forms.CharField(label=label, initial=each.number, max_length=40)

    def clean(self) -> None:
        for each in self.paragraphs:
            if typed := self.cleaned_data.get(name := f"number-{each.identity}"):
                try:
                    self.cleaned_data[name] = clean_number(typed, each.number)
                except forms.ValidationError as error:
                    self.add_error(name, error)

    def renumbered(self) -> list[Paragraph]:
        numbers = ((each, self.cleaned_data[f"number-{each.identity}"]) for each in self.paragraphs)
        return [replace(each, number=number) for each, number in numbers if number != each.number]
