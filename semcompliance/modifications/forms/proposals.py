from typing import Any

from django import forms
from django.conf import settings
from django.template.defaultfilters import filesizeformat
from django.utils import timezone

from calculations.code.register import parse_id
from semcompliance.codebook.forms.fields import DayField, ListField
from semcompliance.codebook.models import Baseline
from semcompliance.modifications import proposals
from semcompliance.modifications.models import Attachment, Modification, Objective, Query, Status
from semcompliance.web.conflicts import ConflictGuard


def lines(rows: int) -> forms.Textarea:
    return forms.Textarea({"rows": rows})


class ProposalForm(ConflictGuard, forms.ModelForm):
    """The Modification Proposal Form, but for its legal drafting."""

    depends_on = ListField(
        required=False, help_text="The IDs of modifications, not yet in that baseline, whose text it builds on."
    )
    objectives = forms.MultipleChoiceField(
        label="Code Objectives furthered",
        choices=Objective.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    HEADINGS = {
        "originator_name": "Contact details of the originator",
        "documents_affected": "What it changes",
        "justification": "Why",
        "working_group": "What it needs",
    }

    class Meta:
        model = Modification
        fields = [
            *("title", "type", "proposer", "received", "originator_name", "originator_phone", "originator_email"),
            *("documents_affected", "sections", "drafted_on", "depends_on", "code_version", "explanation"),
            *("justification", "objectives", "objectives_note", "implication", "working_group", "impacts", "summary"),
        ]
        field_classes = {"received": DayField}
        labels = {"drafted_on": "Baseline used in drafting", "code_version": "Version, as the form words it"}
        help_texts = {
            "type": "A Provisional proposal needs no legal drafting.",
            "code_version": "Left empty, it is written from the two answers above.",
            "working_group": "Is one needed to develop the proposal?",
            "impacts": "On systems, resources, processes and procedures, and on any other market code.",
        }
        widgets = {
            "sections": forms.TextInput,
            "explanation": lines(7),
            "justification": lines(4),
            "objectives_note": lines(2),
            "implication": lines(3),
            "working_group": lines(2),
            "impacts": lines(3),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.summary:
            del self.fields["summary"]

    def groups(self) -> list[tuple[str, forms.BoundField]]:
        """Each field, after the heading that it starts, if any."""
        return [(self.HEADINGS.get(field.name, ""), field) for field in self.visible_fields()]

    def clean_depends_on(self) -> list[str]:
        found = []
        for typed in self.cleaned_data["depends_on"]:
            if not (parsed := parse_id(typed)):
                raise forms.ValidationError(f'"{typed}" is not an ID. Part them by commas: Mod_05_21, Mod_09_23.')
            found.append(parsed[0])
        return found

    def clean_received(self) -> Any:
        received = self.cleaned_data["received"]
        if received and received > timezone.localdate():
            raise forms.ValidationError("That day has not come yet.")
        return received


class NewProposalForm(ProposalForm):
    reference = forms.CharField(
        label="Modification Proposal ID", max_length=20, help_text="The next free one is suggested."
    )

    field_order = ["reference"]

    def __init__(self, data: Any, prefilled: dict[str, Any]) -> None:
        initial = {
            "reference": proposals.next_id(),
            "received": timezone.localdate(),
            "drafted_on": Baseline.objects.last(),
        }
        super().__init__(data, initial=initial | prefilled)
        # There is no stored record yet for anyone else to have changed.
        self.fields["seen"].initial = ""
        for name in ("proposer", "received", "explanation"):
            self.fields[name].required = True


class NextVersionForm(forms.Form):
    day = DayField(label="Date on which the new version was received", initial=timezone.localdate)
    note = forms.CharField(label="What it changes", required=False, widget=lines(3))


class AttachmentForm(forms.Form):
    file = forms.FileField(label="Document")
    kind = forms.ChoiceField(label="What it is", choices=Attachment.Kind.choices, initial=Attachment.Kind.OTHER)

    def clean_file(self) -> Any:
        file = self.cleaned_data["file"]
        if file.size > settings.LARGEST_UPLOAD:
            raise forms.ValidationError(f"The file is larger than {filesizeformat(settings.LARGEST_UPLOAD)}.")
        return file


class QueryForm(forms.Form):
    about = forms.ChoiceField(required=False)
    question = forms.CharField(widget=lines(4))

    def __init__(self, data: Any, modification: Modification) -> None:
        super().__init__(data)
        changed = {version.identity: str(version) for version in modification.versions.order_by("pk")}
        self.fields["about"] = forms.ChoiceField(required=False, choices=[("", "The whole proposal"), *changed.items()])


class AnswerForm(ConflictGuard, forms.ModelForm):
    answer = forms.CharField(widget=lines(5))

    class Meta:
        model = Query
        fields = ["answer"]


class FilterForm(forms.Form):
    q = forms.CharField(label="ID or words", required=False)
    status = forms.ChoiceField(label="Mod Status", required=False, choices=[("", "Any"), *Status.choices])
    stage = forms.ChoiceField(required=False, choices=[("", "Any"), ("active", "Active"), ("closed", "Closed")])
    section = forms.CharField(label="Section", required=False, widget=forms.TextInput({"size": 8}))
    year = forms.IntegerField(
        required=False, min_value=2000, max_value=2099, widget=forms.TextInput({"size": 5, "inputmode": "numeric"})
    )
