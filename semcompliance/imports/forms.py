from dataclasses import replace
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from calculations.code.register import parse_id
from calculations.documents.doubts import faults_in, faults_in_definition
from calculations.documents.drafting import Passage
from calculations.documents.formats import refuse_if_oversized
from calculations.documents.marks import swapped
from calculations.documents.matching import Item, Match, Matcher
from calculations.documents.model import UNREAD
from calculations.documents.report import UNKNOWN_SEAT, VOTES, Report, Vote
from calculations.documents.typed.text import as_stored, as_typed
from calculations.drafting import numbers
from semcompliance.codebook.forms.entries import EXAMPLE_NUMBERS
from semcompliance.codebook.models import Baseline
from semcompliance.imports.parameters import ParameterMatch
from semcompliance.imports.review import FIELDS, Review
from semcompliance.modifications.models import Modification, Objective

_NOTATION = "Type a formula as in Word or Excel: CX_uγ = MAX(QM_uγ / 8, 0)."


class UploadForm(forms.Form):
    file = forms.FileField()

    def contents(self) -> tuple[str, bytes]:
        file: UploadedFile = self.cleaned_data["file"]
        refuse_if_oversized(file.name or "", file.size or 0)
        return file.name or "", file.read()


class BaselineChoice(forms.Form):
    baseline = forms.ModelChoiceField(Baseline.objects.order_by("-pk"), empty_label=None)


class ChapterForm(BaselineChoice):
    remove = forms.BooleanField(
        label="Remove what the file does not have",
        help_text="Untick this if the file is only an extract.",
        required=False,
        initial=True,
    )
    seen = forms.CharField(required=False, max_length=100)


class Text(forms.CharField):
    """Browsers send line ends as CR LF, which would make every text look edited."""

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class FieldsForm(forms.Form):
    reference = forms.CharField(label="Modification ID", help_text="Such as Mod_05_21.")
    drafted_on = forms.ModelChoiceField(
        Baseline.objects.all(), required=False, label="Baseline to compare with", empty_label="The latest"
    )
    objectives = forms.MultipleChoiceField(
        choices=Objective.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        label="Code Objectives furthered",
    )
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Any, review: Review, reference: str) -> None:
        initial = {"reference": reference, "drafted_on": review.baseline, "seen": review.digest, **review.proposed}
        super().__init__(data, initial=initial)
        for name in FIELDS:
            self.fields.setdefault(name, _field_for(name, review.proposed.get(name, "")))
        self.order_fields(["reference", *FIELDS[:10], "drafted_on", *FIELDS[10:]])
        if review.modification:
            del self.fields["drafted_on"]

    def clean_reference(self) -> str:
        if not parse_id(typed := self.cleaned_data["reference"]):
            raise forms.ValidationError("Give the modification's number and year, such as Mod_05_21.")
        return str(typed)

    def values(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in FIELDS}


def _field_for(name: str, value: Any) -> forms.Field:
    field = Modification._meta.get_field(name).formfield(initial=None)  # type: ignore[union-attr]
    assert field is not None
    if isinstance(field.widget, forms.Textarea):
        rows = min(len(value) // 70 + value.count("\n") + 1, 10)
        return Text(label=field.label, required=False, widget=forms.Textarea({"rows": rows}))
    if isinstance(field, forms.ChoiceField):
        field.choices = [("", "Choose a type"), *Modification.Type.choices]
    if name == "originator_name":
        field.label = "Contact's name"
    return field


class VoteForm(forms.Form):
    meeting = forms.IntegerField(label="Meeting number", min_value=1, max_value=9999, required=False)
    meeting_date = forms.DateField(label="Date of the meeting", required=False)
    approve = forms.IntegerField(label="Votes for", min_value=0, max_value=99)
    reject = forms.IntegerField(label="Votes against", min_value=0, max_value=99)
    abstain = forms.IntegerField(label="Abstentions", min_value=0, max_value=99)

    def __init__(self, data: Any, report: Report) -> None:
        super().__init__(data, initial={"meeting": report.meeting, "meeting_date": report.meeting_date, **report.tally})
        self._report = report

    def clean(self) -> dict[str, Any]:
        if any(self.cleaned_data.get(choice) for choice in VOTES):
            for name in {"meeting", "meeting_date"} - self.errors.keys():
                if not self.cleaned_data.get(name):
                    self.add_error(name, "Give the meeting at which these votes were cast.")
        return self.cleaned_data

    def report(self) -> Report:
        """The seats are known only for as many votes of each kind as the report shows."""
        votes = []
        for choice in VOTES:
            read = [vote for vote in self._report.votes if vote.choice == choice]
            votes += (read + [Vote(UNKNOWN_SEAT, choice)] * self.cleaned_data[choice])[: self.cleaned_data[choice]]
        meeting = {name: self.cleaned_data[name] for name in ("meeting", "meeting_date")}
        return replace(self._report, votes=tuple(votes), **meeting)


class ParameterChoice(forms.Form):
    keep = forms.BooleanField(required=False)

    def __init__(self, data: Any, match: ParameterMatch, index: int, keep: bool) -> None:
        super().__init__(data, initial={"keep": keep}, prefix=f"parameter{index}")
        self.match = match
        self.fields["keep"].label = f"Save {match.shown.name or 'this parameter'}"

    def clean_keep(self) -> bool:
        if self.cleaned_data["keep"] and self.match.faults:
            raise forms.ValidationError(f"{self.match.shown.name} cannot be saved as it stands. Untick it to go on.")
        return bool(self.cleaned_data["keep"])


class ItemForm(forms.Form):
    """One paragraph or glossary entry."""

    keep = forms.BooleanField(required=False)
    old_label = forms.CharField(required=False, max_length=200)
    new_label = forms.CharField(required=False, max_length=200)
    before = Text(required=False, label="Text before", widget=forms.Textarea({"rows": 7, "class": "mono"}))
    after = Text(
        required=False, label="Text after", help_text=_NOTATION, widget=forms.Textarea({"rows": 7, "class": "mono"})
    )

    def __init__(self, data: Any, match: Match, matcher: Matcher, index: int, keep: bool) -> None:
        self._read, self._matcher = match.item, matcher
        initial = {name: getattr(match.item, name) for name in ("old_label", "new_label")}
        initial |= {"before": as_typed(match.item.before), "after": as_typed(match.item.after)}
        super().__init__(data, initial={**initial, "keep": keep}, prefix=f"item{index}")
        noun = "Name" if match.item.is_term else "Number"
        self.fields["keep"].label = f"Save {match.item.label or 'this drafting'}"
        self.fields["old_label"].label, self.fields["new_label"].label = f"{noun} before", f"{noun} after"

    def clean_before(self) -> str:
        return self._in_notation(self.cleaned_data["before"], self._read.before)

    def clean_after(self) -> str:
        return self._in_notation(self.cleaned_data["after"], self._read.after)

    def _in_notation(self, typed: str, as_read: str) -> str:
        stored = as_stored(typed, as_read)
        if stored.faults and self.cleaned_data["keep"]:
            raise forms.ValidationError(list(stored.faults))
        return stored.text

    def clean(self) -> dict[str, Any]:
        if not self.cleaned_data["keep"]:
            return self.cleaned_data
        item = self.item
        if not item.label:
            self.add_error("new_label", "Give this drafting its number or name, or choose not to save it.")
        for name in () if item.is_term else ("old_label", "new_label"):
            typed = getattr(item, name)
            is_a_number = numbers.parse(typed) if item.shows_a_heading else numbers.is_paragraph(typed)
            if typed and not is_a_number and not self._matcher.before.numbered(typed):
                self.add_error(name, f"Give a paragraph's number, such as {EXAMPLE_NUMBERS}.")
            else:
                self.cleaned_data[name] = numbers.standard(typed)
        return self.cleaned_data

    @property
    def item(self) -> Item:
        """As it now stands in the form."""
        typed = getattr(self, "cleaned_data", {})
        return replace(self._read, **{name: value for name, value in typed.items() if name != "keep"})

    @property
    def match(self) -> Match:
        return self._matcher.match(self.item)

    @property
    def facts(self) -> list[tuple[str, str, str]]:
        """What it has beside its text: each thing's name, and what it was and is."""
        item = self.item
        facts = [("Heading", item.old_heading, item.heading)] if item.shows_a_heading else []
        if item.old_symbol is not None:
            facts.append(("Symbol", item.old_symbol, item.symbol))
        if item.old_unit is not None:
            facts.append(("Unit", item.old_unit, item.unit))
        return facts

    @property
    def needs_typing(self) -> bool:
        return UNREAD.search(self.item.after) is not None

    @property
    def cautions(self) -> list[str]:
        item = self.item
        passage = Passage(item.old_label, item.new_label, swapped(item.before, item.after))
        faults = faults_in_definition(passage.text) if item.is_term else faults_in(passage)
        return [*self.match.warnings, *faults]
