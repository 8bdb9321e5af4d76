"""Keeping the Code: the entries of a baseline, readings, and the editor's live preview."""

from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from calculations.code.entries import Parameter
from calculations.code.reading import statement_in
from calculations.documents.typed.text import Stored
from calculations.faults import Fault, Refusal
from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.codebook import versions
from semcompliance.codebook.forms.entries import ReadingForm
from semcompliance.codebook.forms.texts import TextForm
from semcompliance.codebook.forms.typed import text_and_reading
from semcompliance.codebook.models import Baseline, Version
from semcompliance.codebook.register import load_register
from semcompliance.codebook.rows import entry_of
from semcompliance.codebook.views.forms import entry_form, form_page, posted
from semcompliance.web.conflicts import one_at_a_time

EDITOR = "codebook/editor.html"


@allow(Can.DECIDE)
@one_at_a_time
def add(request: SignedInRequest, kind: str) -> HttpResponse:
    register = load_register()
    if not register.baselines:
        raise Refusal(Fault("There is no baseline to add to.", "Publish one first, under The Code, Baselines."))
    form = entry_form(request, kind, None, register.baseline(register.baselines[-1].name))
    # A parameter's values carry their own dates, so it belongs in every text.
    _ask_for_baseline(form, Baseline.objects.first() if kind == Version.Kind.PARAMETER else Baseline.objects.last())

    def save() -> str:
        baseline, entry = form.cleaned_data["baseline"], form.entry()
        versions.record(baseline, [entry], request.user)
        for name in versions.clashes(load_register().on(timezone.localdate()), [entry]):
            mend = "A later baseline or a modification has the other. Renumber or rename one of them."
            messages.warning(request, f"Saved, but the text in force now has more than one {name}. {mend}")
        return _address(baseline.versions.get(identity=entry.identity))

    title = f"Add a {Version.Kind(kind).label.lower()}"
    lede = "This records what a baseline already says. To change the Code, raise a proposal instead."
    return form_page(
        request,
        form,
        save,
        EDITOR,
        title=title,
        caption="The Code",
        lede=lede,
        kind=kind,
        back=reverse("codebook:browse"),
    )


@allow(Can.DECIDE)
@one_at_a_time
def edit(request: SignedInRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(Version, pk=pk)
    if not (baseline := version.baseline):
        return redirect("modifications:draft", version.source, version.identity)
    form = entry_form(request, version.kind, entry_of(version), load_register().baseline(baseline.name))
    _ask_for_baseline(form, baseline)

    @transaction.atomic
    def save() -> str:
        versions.record(baseline, [form.entry()], request.user)
        saved = Version.objects.get(pk=pk)
        versions.move(saved, form.cleaned_data["baseline"], request.user)
        return _address(saved)

    return form_page(
        request,
        form,
        save,
        EDITOR,
        title=f"Edit {version}",
        caption=f"Baseline {baseline}",
        lede="This corrects our record of the baseline. To change the Code, raise a proposal instead.",
        kind=version.kind,
        beneath=version.text_name,
        back=_address(version),
        remove_url=reverse("codebook:remove", args=[pk]),
    )


@allow(Can.DECIDE)
@one_at_a_time
def remove(request: SignedInRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(Version, pk=pk, baseline__isnull=False)

    def save() -> str:
        versions.remove(version)
        messages.success(request, f"{version} is removed from baseline {version.baseline}.")
        return reverse("codebook:browse")

    title = f"Remove {version} from baseline {version.baseline}"
    lede = "Do this only if it was recorded in error. The audit keeps what it said, and past runs do not change."
    form = forms.Form(posted(request))
    return form_page(request, form, save, title=title, lede=lede, submit="Remove", back=_address(version))


@allow(Can.DRAFT)
@one_at_a_time
def reading(request: SignedInRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(Version, pk=pk)
    if isinstance(entry := entry_of(version), Parameter):
        raise Http404
    code = TextForm({"text": version.text_name}, load_register()).chosen()
    form = ReadingForm.of(posted(request), entry, code)
    return form_page(
        request,
        form,
        lambda: versions.set_reading(version, form.typed_reading(), request.user),
        "codebook/reading.html",
        title=f"Interpretation of {version}",
        caption=version.source,
        lede="An interpretation runs in place of the text. Someone other than its writer then confirms it.",
        entry=entry,
        beneath=version.text_name,
        back=_address(version),
    )


@allow(Can.DRAFT)
@require_POST
@one_at_a_time
def confirm(request: SignedInRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(Version, pk=pk)
    versions.confirm_reading(version, request.POST.get("seen", ""), request.user)
    messages.success(request, f"You have confirmed the interpretation of {version}.")
    return redirect(_address(version))


@allow(Can.DRAFT)
@require_POST
def preview(request: SignedInRequest) -> HttpResponse:
    """What is being typed: its redline against the text `beneath`, and whether it can run."""
    register, identity = load_register(), request.POST.get("identity", "")
    code = TextForm({"text": request.POST.get("beneath", "")}, register).chosen()
    held, reference = code.entries.get(identity), request.POST.get("modification")
    opened = register.after(reference).entries.get(identity) if reference else held
    boxes = (Stored(""), Stored("")) if request.POST.get("blank") else text_and_reading(request.POST, opened)
    text, reading = (box.text for box in boxes)
    is_definition = request.POST.get("editing") == Version.Kind.TERM
    runs = statement_in(reading if reading or is_definition else text, code)
    context = {"code": code, "text": text, "reading": reading, "runs": runs, "is_definition": is_definition}
    context["rewritten"] = [formula for box in boxes for formula in box.rewritten]
    context["unclear"] = [fault for box in boxes for fault in box.faults]
    context["before"] = getattr(held, "text", None) if "text" in request.POST else None
    return render(request, "codebook/parts/preview.html", context)


def _ask_for_baseline(form: forms.BaseForm, initial: Baseline | None) -> None:
    form.fields["baseline"] = forms.ModelChoiceField(
        Baseline.objects.all(),
        label="Earliest baseline that has it",
        initial=initial,
        empty_label=None,
        help_text="It is in every text from that baseline on.",
    )


def _address(version: Version) -> str:
    return f"{version.get_absolute_url()}?{urlencode({'text': version.text_name})}"
