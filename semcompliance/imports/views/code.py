"""What loading the Code from a file would do to a baseline, to be confirmed before any of it is saved."""

from collections import Counter
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from calculations.documents.chapter import Chapter
from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.codebook.comparison import Change
from semcompliance.codebook.models import Baseline
from semcompliance.imports import chapters
from semcompliance.imports.forms import BaselineChoice, ChapterForm
from semcompliance.imports.models import Import
from semcompliance.web.conflicts import one_at_a_time
from semcompliance.web.forms import refusals_on
from semcompliance.web.listing import page_of

_STATES = {
    "needs_reading": ("Needs an interpretation", "warn"),
    "runs": ("Runs", "good"),
    "prose": ("Nothing to calculate", ""),
    "blank": ("Intentionally blank", ""),
}
_EFFECTS = {"removed": "To remove", "changed": "To change", "added": "To add"}


@allow(Can.READ, post=Can.DECIDE)
@one_at_a_time
def chapter(request: SignedInRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Import, pk=pk, kind=Import.Kind.CHAPTER)
    form = ChapterForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form):
            chapters.load(record, by=request.user, **form.cleaned_data)
            return redirect(record)
    read = chapters.chapter_of(record)
    choice = BaselineChoice(request.POST or request.GET)
    baseline = choice.cleaned_data["baseline"] if choice.is_valid() else Baseline.objects.last()
    planned = chapters.preview(read, baseline) if record.waiting else None
    context = {"record": record, "form": form, "chapter": read, "baseline": baseline, "planned": planned}
    context["choice"] = BaselineChoice(initial={"baseline": baseline})
    return render(request, "imports/chapter.html", context | _listed(request, read, planned))


def _listed(request: SignedInRequest, read: Chapter, planned: chapters.Preview | None) -> dict[str, Any]:
    """One of the page's lists. Unless another is asked for, it is the first that a person should look at."""
    lists: dict[str, list[Any]] = {effect: [] for effect in _EFFECTS}
    for step in planned.steps if planned else ():
        if step.effect in lists:
            lists[step.effect].append(Change(step.stored, step.loaded))
    lists["left_out"] = list(read.left_out)
    state = request.GET.get("state", "")
    paragraphs = (paragraph for paragraph in read.paragraphs if state not in _STATES or paragraph.state == state)
    lists["paragraphs"] = [(paragraph, *_STATES[paragraph.state]) for paragraph in paragraphs]

    urgent = [name for name in ("removed", "changed", "left_out") if lists[name] and not state]
    usual = "paragraphs" if read.paragraphs else "added"
    shown = request.GET["show"] if request.GET.get("show") in lists else next(iter(urgent), usual)
    tabs = [(name, label, len(lists[name])) for name, label in _EFFECTS.items() if planned]
    tabs += [("left_out", "Left out", len(read.left_out)), ("paragraphs", "Paragraphs read", len(read.paragraphs))]
    counts: Counter[str] = Counter(paragraph.state for paragraph in read.paragraphs)
    return {
        "tabs": tabs,
        "shown": shown,
        "counts": {name: count for name, _, count in tabs},
        "states": [(name, label, counts[name]) for name, (label, _) in _STATES.items() if counts[name]],
        "state": state,
        "page": page_of(request, lists[shown], 20 if shown in ("changed", "left_out") else 50),
    }
