from typing import Any

from django import forms
from django.db.models import Q

from semcompliance.codebook.forms.fields import DayField
from semcompliance.codebook.models import Amendment, Baseline, UnitType
from semcompliance.web.conflicts import ConflictGuard
from semcompliance.web.templatetags.formats import day


class _Amendments(forms.ModelMultipleChoiceField):
    def label_from_instance(self, amendment: Any) -> str:
        return f"{amendment}, effective {day(amendment.effective)}" if amendment.effective else str(amendment)


class BaselineForm(ConflictGuard, forms.ModelForm):
    takes_in = _Amendments(
        None, required=False, widget=forms.CheckboxSelectMultiple, label="Modifications that it takes in"
    )

    class Meta:
        model = Baseline
        fields = ["name", "published", "takes_in", "assumed", "note"]
        field_classes = {"published": DayField}
        labels = {"published": "Date of publication"}
        help_texts = {"name": "Such as V32.0."}
        widgets = {"note": forms.Textarea({"rows": 3})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        waiting = Q(approved=True, taken_in=None)
        if self.instance.pk:
            offered = Amendment.objects.filter(waiting | Q(taken_in=self.instance))
            self.initial["takes_in"] = list(self.instance.takes_in.all())
        else:
            offered = Amendment.objects.filter(waiting, effective__isnull=False)
            self.initial["takes_in"] = list(offered.filter(effective__lte=self.initial["published"]))
            del self.fields["assumed"]
        field = self.fields["takes_in"]
        assert isinstance(field, _Amendments)
        field.queryset = offered.order_by("effective", "pk")
        if not offered:
            field.help_text = "No approved modification with an effective date is waiting for a baseline."


class UnitTypeForm(ConflictGuard, forms.ModelForm):
    class Meta:
        model = UnitType
        fields = ["name", "long_name"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Paragraphs and stored case files refer to a unit type by its short name.
        self.fields["name"].disabled = self.instance.pk is not None
