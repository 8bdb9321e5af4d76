"""All the forms of a document's review, taken together."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django import forms
from django.http import QueryDict

from calculations.documents.doubts import faults_in, faults_in_definition
from calculations.documents.model import Document
from calculations.documents.places import RowFinder
from semcompliance.codebook.models import Baseline
from semcompliance.imports.forms import FieldsForm, ItemForm, ParameterChoice, VoteForm
from semcompliance.imports.review import ON_THE_FORM, review_of
from semcompliance.imports.saving import Confirmed
from semcompliance.modifications.models import Objective
from semcompliance.web.templatetags.formats import day

_MOST_OPEN = 1
_MOVED = (
    "The register's record differs from what this page last compared with. "
    "Nothing was saved. Check the notes beside each field, then save again."
)


@dataclass(frozen=True)
class Annotated:
    """A field, with why it is doubtful and what the document and the register each say where they differ."""

    field: forms.BoundField
    doubts: list[str]
    others: dict[str, str]
    row: int | None
    """Of the document."""

    @property
    def needs_attention(self) -> bool:
        return bool(self.doubts or self.field.errors)


@dataclass(frozen=True)
class Placed:
    form: ItemForm
    row: int | None
    is_open: bool
    """Its text is shown, and not folded away."""


class ReviewForms:
    def __init__(self, document: Document, posted: QueryDict | None, reference: str = "") -> None:
        data = posted.copy() if posted is not None else None
        chosen = data.get("drafted_on", "") if data else ""
        baseline = Baseline.objects.filter(pk=chosen).first() if chosen.isdecimal() and len(chosen) < 10 else None
        self.review = review = review_of(document, data.get("reference") if data else reference, baseline)
        self._places = RowFinder(document.rows)
        self._moved = data is not None and data.get("seen") != review.digest
        if data is not None:
            data["seen"] = review.digest
        self.fields = FieldsForm(data, review, reference or review.proposal.id)
        self.vote = VoteForm(data, review.proposal.report) if review.proposal.report else None
        self.items = [
            ItemForm(data, match, review.matcher, index, keep=review.is_later_version or not match.replaces_drafting)
            for index, match in enumerate(review.matches)
        ]
        self.parameters = [
            ParameterChoice(data, match, index, keep=review.is_later_version or not match.replaces_drafting)
            for index, match in enumerate(review.parameters)
        ]

    @property
    def all(self) -> list[forms.Form]:
        return [self.fields, *([self.vote] if self.vote else []), *self.items, *self.parameters]

    def confirmed(self, saving: bool) -> Confirmed | None:
        """None where the forms must be shown again."""
        valid = [form.is_valid() for form in self.all]
        if saving and self._moved:
            self.fields.add_error(None, _MOVED)
        if not saving or self._moved or not all(valid):
            return None
        items = [form.item for form in self.items if form.cleaned_data["keep"]]
        reference = self.fields.cleaned_data["reference"]
        parameters = [form.match for form in self.parameters if form.cleaned_data["keep"]]
        return Confirmed(reference, self.fields.values(), items, self.vote.report() if self.vote else None, parameters)

    @cached_property
    def annotated(self) -> list[Annotated]:
        return [self._annotated(field) for field in self.fields.visible_fields()]

    @property
    def fields_to_check(self) -> list[Annotated]:
        return [field for field in self.annotated if field.needs_attention]

    @property
    def other_fields(self) -> list[Annotated]:
        return [field for field in self.annotated if not field.needs_attention]

    @property
    def placed_items(self) -> list[Placed]:
        """Those with something to check come first."""
        pairs = sorted(zip(self.items, self.review.matches, strict=True), key=lambda pair: not pair[0].cautions)
        placed = []
        for position, (form, match) in enumerate(pairs):
            is_in_hand = form.is_bound and bool(form.errors or set(form.changed_data) - {"keep"})
            is_open = position < _MOST_OPEN or is_in_hand
            placed.append(Placed(form, self._places.of_item(match.item), is_open))
        return placed

    @property
    def to_check(self) -> list[tuple[str, str]]:
        """The name of each part of the page that is marked, and its anchor."""
        return [
            *((str(each.field.label), f"part-{each.field.name}") for each in self.annotated if each.doubts),
            *([("The vote", "vote")] if self.vote_doubts else []),
            *([("Drafting", "drafting")] if self.drafting_doubts else []),
            *(
                (form.item.label or "Drafting with no number", f"part-{form.prefix}")
                for form in self.items
                if form.cautions
            ),
            *((form.match.shown.name, f"part-{form.prefix}") for form in self.parameters if form.match.cautions),
        ]

    @property
    def vote_doubts(self) -> list[str]:
        return [doubt.reason for name in ("meeting", "votes") for doubt in self.review.doubts_about(name)]

    @property
    def drafting_doubts(self) -> list[str]:
        """Those that no paragraph shows beside itself."""
        drafting = self.review.proposal.drafting
        shown = {caution for match in self.review.matches for caution in match.warnings}
        shown |= {caution for match in self.review.parameters for caution in match.cautions}
        shown |= {reason for passage in drafting.paragraphs for reason in faults_in(passage)}
        shown |= {reason for term in drafting.terms for reason in faults_in_definition(term.text)}
        return [str(doubt) for doubt in self.review.doubts_about("drafting") if doubt.reason not in shown]

    def _annotated(self, field: forms.BoundField) -> Annotated:
        sources = {"The document says": self.review.read, "The register has": self.review.held}
        values = {source: _in_words(field.name, given.get(field.name)) for source, given in sources.items()}
        shown = _in_words(field.name, getattr(self.fields, "cleaned_data", {}).get(field.name, field.value()))
        others = {source: value for source, value in values.items() if value and value != shown}
        doubts = [] if field.name == "objectives_note" else self.review.doubts_about(field.name)
        row = self._places.of_field(ON_THE_FORM.get(field.name, field.name))
        return Annotated(field, [doubt.reason for doubt in doubts], others, row)


def _in_words(name: str, value: object) -> str:
    if name == "objectives" and isinstance(value, list):
        return "; ".join(each.label for each in Objective if each.value in value)
    return day(value) if isinstance(value, date) else str(value or "")
