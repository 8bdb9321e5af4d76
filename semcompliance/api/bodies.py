"""A request's body as one of the site's own forms, so that the API cannot accept what a page would refuse."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django import forms
from django.db.models import Model
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from semcompliance.accounts.models import User
from semcompliance.codebook.forms.fields import ListField
from semcompliance.codebook.models import Amendment, Baseline
from semcompliance.modifications.models import Modification, Release

Form = TypeVar("Form", bound=forms.BaseForm)
_NAMED_BY: dict[type[Model], str] = {
    Amendment: "reference",
    Baseline: "name",
    Modification: "reference",
    Release: "name",
    User: "username",
}


class Named(serializers.SlugRelatedField):
    """A record, by the name that people know it by."""

    default_error_messages = {"does_not_exist": 'There is none with the {slug_name} "{value}".'}

    def __init__(self, of: type[Model], **options: Any) -> None:
        rows: dict[str, Any] = {} if options.get("read_only") else {"queryset": of._default_manager.all()}
        super().__init__(slug_field=_NAMED_BY[of], **rows, **options)

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.CharField(max_length=200).run_validation(data))


def optional(**options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, **options)


def body(name: str, /, **fields: serializers.Field) -> type[serializers.Serializer]:
    return type(name, (serializers.Serializer,), fields)


def body_of(form: Any, name: str, /, **others: serializers.Field) -> type[serializers.Serializer]:
    """The form's fields as JSON has them. `others` are those that it adds once built, or that JSON has otherwise."""
    fields = {key: others.get(key) or _field(each) for key, each in form.base_fields.items()}
    return body(name, **(fields | others))


def filled(make: Callable[[Any], Form], given: Mapping[str, Any]) -> Form:
    """The form as if someone had opened its page, changed these fields and saved. Raises unless it is then valid."""
    shown = make(None)
    faults = {name: ["It cannot be set here."] for name, value in given.items() if value and name not in shown.fields}
    # With no `seen`, the form does not look for another person's edit: the fields not given are as they now stand.
    fields = (each for each in shown if each.name != "seen")
    form = make({each.name: each.field.prepare_value(given.get(each.name, each.initial)) for each in fields})
    if faults := faults | {name: list(map(str, messages)) for name, messages in form.errors.items()}:
        raise ValidationError(faults)
    return form


def _field(field: forms.Field) -> serializers.Field:
    required, empty = field.required and field.initial is None, not field.required
    if isinstance(field, ListField | forms.MultipleChoiceField):
        choices = _choices(field)
        child = serializers.ChoiceField(choices) if choices else serializers.CharField(max_length=200)
        return serializers.ListField(child=child, required=required, max_length=200)
    options: dict[str, Any] = {"required": required, "help_text": str(field.help_text or field.label or "") or None}
    match field:
        case forms.ModelChoiceField() if field.queryset is not None:
            return Named(field.queryset.model, allow_null=empty, **options)
        case forms.ChoiceField() if choices := _choices(field):
            return serializers.ChoiceField(choices, allow_blank=empty, **options)
        case forms.BooleanField():
            return serializers.BooleanField(**options)
        case forms.DateField():
            return serializers.DateField(allow_null=empty, **options)
        case forms.IntegerField():
            return serializers.IntegerField(
                **{each: getattr(field, each) for each in ("min_value", "max_value")}, **options
            )
        case forms.FileField():
            return serializers.FileField(**options)
    return serializers.CharField(max_length=getattr(field, "max_length", None), allow_blank=empty, **options)


def _choices(field: forms.Field) -> list[tuple[str, str]]:
    return [(str(value), str(label)) for value, label in getattr(field, "choices", ()) if value]
