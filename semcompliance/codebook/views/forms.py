"""The round trip that every form here makes."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from calculations.code.entries import Entry
from calculations.code.text import CodeText
from semcompliance.codebook.forms.entries import EntryForm, ParagraphForm, ReadingForm, TermForm
from semcompliance.codebook.forms.parameters import ParameterForm
from semcompliance.codebook.models import Version
from semcompliance.web.forms import refusals_on


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    save: Callable[[], Any],
    template: str = "components/form_page.html",
    **context: Any,
) -> HttpResponse:
    """Once the form is valid, calls `save` and goes to the record or address that it returns, or else `back`."""
    if isinstance(form, ReadingForm):
        form.open_in_editor()
    if form.is_valid():
        with refusals_on(form):
            return redirect(save() or context["back"])
    return render(request, template, {"form": form, **context})


def entry_form(request: HttpRequest, kind: str, held: Entry | None, code: CodeText) -> EntryForm:
    if kind == Version.Kind.PARAMETER:
        return ParameterForm(posted(request), held, code, request.GET.get("value", ""))
    if kind == Version.Kind.TERM:
        return TermForm(posted(request), held, code)
    if kind == Version.Kind.PARAGRAPH:
        return ParagraphForm(posted(request), held, code)
    raise Http404
