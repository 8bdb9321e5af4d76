"""How every form is drawn, and how a service's refusal reaches it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from calculations.faults import Refusal


class BoundField(forms.BoundField):
    def as_widget(self, widget: Any = None, attrs: Any = None, only_initial: bool = False) -> Any:
        # Django draws a date as a text box; the browser's own picker is easier and leaves no doubt about day and month.
        if widget is None and type(self.field.widget) is forms.DateInput:
            widget = forms.DateInput({**self.field.widget.attrs, "type": "date"}, format="%Y-%m-%d")
        return super().as_widget(widget, attrs, only_initial)


class Renderer(TemplatesSetting):
    form_template_name = "components/form.html"
    field_template_name = "components/field.html"
    bound_field_class = BoundField


@contextmanager
def refusals_on(form: forms.BaseForm) -> Iterator[None]:
    """Turns a refusal inside the block into errors on the form, which keeps what was typed.

    if form.is_valid():
        with refusals_on(form):
            return redirect(service(**form.cleaned_data))
    return render(...)
    """
    try:
        yield
    except Refusal as refusal:
        for fault in refusal.faults:
            form.add_error(None, str(fault))
