from django import forms

from semcompliance.codebook.forms.fields import DayField
from semcompliance.modifications.forms.proposals import lines
from semcompliance.modifications.models import ChangeRequest, Modification, Release
from semcompliance.web.conflicts import ConflictGuard


class AssessmentForm(ConflictGuard, forms.ModelForm):
    system_change = forms.TypedChoiceField(
        label="Must the settlement system change?",
        required=False,
        widget=forms.RadioSelect,
        choices=[("True", "Yes"), ("False", "No"), ("", "Not yet known")],
        coerce=lambda answer: answer == "True",
        empty_value=None,
    )

    class Meta:
        model = Modification
        fields = ["system_change", "impact_assessment", "assessed"]
        field_classes = {"assessed": DayField}
        help_texts = {
            "impact_assessment": "The systems and processes that it touches, and the size and cost of the work."
        }
        widgets = {"impact_assessment": lines(6)}


class ChangeRequestForm(ConflictGuard, forms.ModelForm):
    release = forms.ModelChoiceField(
        Release.objects.all(),
        required=False,
        empty_label="Not yet chosen",
        help_text="A new one is added under Modifications, Releases.",
    )

    class Meta:
        model = ChangeRequest
        fields = ["reference", "description", "release"]
        widgets = {"description": lines(3)}


class ReleaseForm(ConflictGuard, forms.ModelForm):
    class Meta:
        model = Release
        fields = ["name", "planned", "delivered", "note"]
        field_classes = {"planned": DayField, "delivered": DayField}
        help_texts = {"delivered": "Approved modifications that wait only for this release take effect the next day."}
        widgets = {"note": lines(3)}
