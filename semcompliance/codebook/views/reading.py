"""Reading the Code: its contents, glossary and parameters, one entry, and the difference between two texts."""

from typing import Any

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from calculations.code.contents import contents_of, title_of
from calculations.code.entries import Entry, Parameter, Term
from calculations.code.implemented import implementations_of
from calculations.code.register import Register
from calculations.code.text import CodeText, glossary_of
from calculations.documents.glossary import PARAMETER, TOPICS, VARIABLE
from calculations.drafting import numbers
from calculations.implementations.declare import Implementation
from semcompliance.accounts.access import Can, SignedInRequest, allow
from semcompliance.codebook import comparison, editions, versions
from semcompliance.codebook.forms.texts import TextForm
from semcompliance.codebook.models import Amendment, Option, Version
from semcompliance.codebook.register import load_register
from semcompliance.codebook.rows import entry_of
from semcompliance.codebook.search import matching
from semcompliance.codebook.uses import mentions_of, uses_of
from semcompliance.jobs.waiting import prepared
from semcompliance.web.downloads import download
from semcompliance.web.listing import page_of

_DEFINITION = "Definition"
_GLOSSARIES = {glossary_of(part): part for part in "BAC"}
_MOST_LISTED = 100
"""The contents of a larger text stop at its sections."""


@allow(Can.READ)
def browse(request: SignedInRequest) -> HttpResponse:
    """The contents or, with `?section=`, that section's text."""
    context = _chosen(request, load_register())
    code, section = context["code"], numbers.standard(request.GET.get("section", ""))
    if part := _GLOSSARIES.get(section):
        query = context["choice"].query
        if part != "B":
            query += f"{'&' if query else '?'}part={part}"
        return redirect(reverse("codebook:glossary") + query)
    contents = contents_of(code)
    entries = [entry for entry in code.outline if section and numbers.is_within(entry.number, section)]
    context |= {
        "section": section,
        "within": contents.get(section),
        "above": [contents[number] for number in numbers.lineage(section)[:-1] if number in contents],
        "list_paragraphs": not section and len(code.paragraphs) <= _MOST_LISTED,
        "headings": {title_of(entry) for entry in code.outline if entry.heading},
        "page": page_of(request, entries, 20),
    }
    return render(request, "codebook/browse.html", context)


@allow(Can.READ)
@prepared("the Code")
def word(request: SignedInRequest) -> FileResponse:
    edition = editions.asked_for(request.GET)
    return download(editions.as_word(edition), editions.file_name(edition, "docx"))


@allow(Can.READ)
def glossary(request: SignedInRequest) -> HttpResponse:
    context = _chosen(request, load_register())
    code, topic = context["code"], request.GET.get("list", "")
    part = asked if (asked := request.GET.get("part", "")) in _GLOSSARIES.values() else "B"
    terms = [term for term in code.terms_of(part) if not topic or _topic_of(term, code) == topic]
    context |= {
        "page": page_of(request, matching(terms, request.GET.get("q", "")), 100),
        "topics": (_DEFINITION, *TOPICS),
        "part": part,
        "parts": [letter for letter in _GLOSSARIES.values() if letter in ("B", part) or code.terms_of(letter)],
        "number": glossary_of(part),
        "preface": code.numbered(glossary_of(part)),
    }
    return render(request, "codebook/glossary.html", context)


@allow(Can.READ)
def parameters(request: SignedInRequest) -> HttpResponse:
    context = _chosen(request, load_register())
    day = context["choice"].cleaned_data["on"] or timezone.localdate()
    held = [each for each in context["code"].entries.values() if isinstance(each, Parameter) and not each.blank]
    held.sort(key=comparison.in_order)
    rows = [(each, each.on(day), context["code"].glossary.get(each.symbols[0])) for each in held]
    return render(request, "codebook/parameters.html", {**context, "day": day, "page": page_of(request, rows, 100)})


@allow(Can.READ)
def entry(request: SignedInRequest, identity: str) -> HttpResponse:
    related = ("baseline", "amendment", "option", "reading_by", "confirmed_by")
    stored = list(Version.objects.filter(identity=identity).select_related(*related).order_by("pk"))
    if not stored:
        raise Http404
    register = load_register()
    context = _chosen(request, register)
    if identity not in context["code"].entries and not context["choice"].query:
        context = _chosen(request, register, {"text": stored[-1].text_name})
    shown = context["code"].entries.get(identity)
    context |= {"entry": shown, "named": shown or entry_of(stored[-1]), "versions": _in_order(stored, register)}
    if shown:
        context |= _beside(shown, stored, register, context["code"])
    return render(request, "codebook/entry.html", context)


@allow(Can.READ)
def compare(request: SignedInRequest) -> HttpResponse:
    register = load_register()
    first, second = (TextForm(request.GET, register, prefix=side) for side in ("from", "to"))
    context: dict[str, Any] = {"first": first, "second": second}
    if request.GET:
        texts = first.chosen(), second.chosen()
        context |= {"old": texts[0], "code": texts[1], "page": page_of(request, comparison.compare(*texts), 20)}
        context["assumed"] = list(dict.fromkeys([*_assumed(texts[0], first), *_assumed(texts[1], second)]))
    return render(request, "codebook/compare.html", context)


def _topic_of(term: Term, code: CodeText) -> str:
    if term.topic or not term.symbol:
        return term.topic or _DEFINITION
    return PARAMETER if term.symbol in code.parameters else VARIABLE


def _chosen(request: SignedInRequest, register: Register, data: Any = None) -> dict[str, Any]:
    choice = TextForm(data or request.GET, register)
    code = choice.chosen()
    return {"register": register, "choice": choice, "code": code, "assumed": _assumed(code, choice)}


def _assumed(code: CodeText, choice: TextForm) -> list[str]:
    """The modifications that are in this text only because a baseline is assumed to take them in."""
    unsure = Amendment.objects.filter(taken_in__assumed=True, effective=None).values_list("reference", flat=True)
    asked_for = choice.cleaned_data["text"].removeprefix("after:")
    return [each for each in unsure.order_by("received") if each in code.applied and each != asked_for]


def _in_order(stored: list[Version], register: Register) -> list[Version]:
    """By baseline, each after the modifications that it takes in; then the modifications that none has."""
    sources = [name for baseline in register.baselines for name in (*baseline.takes_in, baseline.name)]
    places = {name: place for place, name in enumerate(sources)}
    return sorted(stored, key=lambda version: places.get(version.source, len(places)))


def _beside(shown: Entry, stored: list[Version], register: Register, code: CodeText) -> dict[str, Any]:
    live = (each for each in stored if not each.option or each.option.state != Option.State.LEFT)
    version = max((each for each in live if each.source == shown.source), key=lambda each: each.option_id or 0)
    return {
        "version": version,
        "seen": versions.reading_digest(version),
        "implementations": _with_what_they_give(implementations_of(register, shown)),
        "scopes": [
            (code.unit_types.get(name, name), name, scope)
            for scope in getattr(shown, "applies_to", ())
            for name in scope.unit_types
        ],
        "uses": uses_of(shown, code),
        "mentions": mentions_of(shown, code),
    }


def _with_what_they_give(implementations: tuple[Implementation, ...]) -> list[tuple[Implementation, list[str]]]:
    """Each function once, though it may serve several variables."""
    found: dict[str, tuple[Implementation, list[str]]] = {}
    for each in implementations:
        found.setdefault(each.name, (each, []))[1].append(each.gives)
    return list(found.values())
