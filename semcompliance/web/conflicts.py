"""Two people editing one record: the second to save is told, and neither loses their work."""

import hashlib
from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.db import connection, transaction
from django.http import HttpRequest, HttpResponse
from django.utils.datastructures import MultiValueDict

CONFLICT = (
    "Someone else changed this while you were editing it, so your changes are not saved yet.\n"
    "The form now holds their changes as well as yours. Check it, then save again."
)
EDITING_LOCK = 0x53454D45


class ConflictGuard(forms.BaseForm):
    """List it first among a form's bases, and build the form from the stored record on POST as well as on GET.

    The form carries a digest of each field as it was first shown. If the record has changed since, a field that only
    the other person changed takes their value, and one that both changed keeps this person's and quotes the other's.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["seen"] = forms.CharField(required=False, widget=forms.HiddenInput, initial=self._stored)

    def full_clean(self) -> None:
        moved = self._moved() if self.is_bound else {}
        clashes = self._merge(moved) if moved else []
        super().full_clean()
        if self.is_bound:
            self.cleaned_data.pop("seen", None)
        if moved:
            self.add_error(None, forms.ValidationError(CONFLICT, code="conflict"))
        for field in clashes:
            self.add_error(field.name, f"You both changed this. Yours is in the form. They saved:\n{_in_words(field)}")

    def _guarded(self) -> list[forms.BoundField]:
        names = [name for name, field in self.fields.items() if not isinstance(field, forms.FileField)]
        return [self[name] for name in names if name != "seen"]

    def _stored(self) -> str:
        return " ".join(f"{field.name}:{_digest(field, field.initial)}" for field in self._guarded())

    def _moved(self) -> dict[str, str]:
        """The fields whose stored value is no longer the one shown, each with the digest of the one shown."""
        seen = dict(pair.partition(":")[::2] for pair in (self["seen"].data or "").split())
        return {
            field.name: seen[field.name]
            for field in self._guarded()
            if field.name in seen and seen[field.name] != _digest(field, field.initial)
        }

    def _merge(self, moved: dict[str, str]) -> list[forms.BoundField]:
        sent = self.data.lists() if isinstance(self.data, MultiValueDict) else self.data.items()
        data = MultiValueDict({name: value if isinstance(value, list) else [value] for name, value in sent})
        clashes = []
        for name, shown in moved.items():
            field = self[name]
            typed = _digest(field, field.data)
            if typed == shown:
                data.setlist(field.html_name, _as_typed(field, field.initial))
            elif typed != _digest(field, field.initial):
                clashes.append(field)
        data[self["seen"].html_name] = self._stored()
        self.data = data
        return clashes


def one_at_a_time(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """For a view with a guarded form: no other edit can slip in between its reading the record and saving it."""

    @wraps(view)
    def in_turn(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method in ("GET", "HEAD", "OPTIONS"):
            return view(request, *args, **kwargs)
        with transaction.atomic():
            # SQLite's immediate transactions already take turns.
            if connection.vendor == "postgresql":
                with connection.cursor() as cursor:
                    cursor.execute("SELECT pg_advisory_xact_lock(%s)", [EDITING_LOCK])
            return view(request, *args, **kwargs)

    return in_turn


def _as_typed(field: forms.BoundField, value: object) -> list[str]:
    """The value as a browser would send it back."""
    prepared = field.field.prepare_value(value)
    if isinstance(field.field.widget, forms.CheckboxInput):
        return ["on"] if prepared else []
    values = prepared if isinstance(prepared, list | tuple) else [prepared]
    return sorted(str(each).replace("\r\n", "\n").strip() for each in values if each not in (None, ""))


def _digest(field: forms.BoundField, value: object) -> str:
    return hashlib.sha256(repr(_as_typed(field, value)).encode()).hexdigest()[:12]


def _in_words(field: forms.BoundField) -> str:
    labels = {"on": "Yes"} | {str(value): str(label) for value, label in getattr(field.field, "choices", [])}
    return ", ".join(labels.get(value, value) for value in _as_typed(field, field.initial)) or "(nothing)"
