from typing import Any

from django import forms
from django.utils.text import capfirst

from semcompliance.accounts import audit
from semcompliance.accounts.models import Role, Token, User
from semcompliance.web.conflicts import ConflictGuard

DUTIES = {
    Role.VIEWER: "reads everything and changes nothing",
    Role.TESTER: "also uploads and runs tests, and works on findings",
    Role.ANALYST: "also drafts proposals, records releases and signs off",
    Role.SECRETARIAT: "also records meetings and decisions, and keeps the Code",
}


class PersonForm(ConflictGuard, forms.ModelForm):
    role = forms.ChoiceField(
        choices=[(role.value, f"{role.label}: {duties}") for role, duties in DUTIES.items()], widget=forms.RadioSelect
    )

    class Meta:
        model = User
        fields = ["username", "name", "email", "role", "is_administrator", "is_active"]
        help_texts = {
            "email": "For notices about findings, and for single sign-on.",
            "is_administrator": "Manages people and reads the whole audit.",
            "is_active": "Clear this when someone leaves. Their work and its history stay.",
        }


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["name"]
        labels = {"name": "Name of a new token"}
        help_texts = {"name": "Say what will use it, such as “Nightly build”."}


class AuditFilter(forms.Form):
    kind = forms.ChoiceField(label="Kind of record", required=False)
    who = forms.ModelChoiceField(User.objects.all(), label="Changed by", required=False, empty_label="Anyone")
    since = forms.DateField(label="From", required=False)
    until = forms.DateField(label="To", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        named = [(label, capfirst(str(model._meta.verbose_name))) for label, model in audit.kinds().items()]
        self.fields["kind"].choices = [("", "All"), *sorted(named, key=lambda pair: pair[1])]  # type: ignore[attr-defined]

    def conditions(self) -> dict[str, Any]:
        lookups = {
            "kind": "kind",
            "who": "history_user",
            "since": "history_date__date__gte",
            "until": "history_date__date__lte",
        }
        self.is_valid()
        return {lookups[name]: value for name, value in self.cleaned_data.items() if value}
