from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse

from calculations.code.entries import DatedValue, Scope
from calculations.plain import from_plain
from semcompliance.accounts.history import Recorded
from semcompliance.codebook.wording import scopes_in_words, value_in_words


class UnitType(Recorded):
    name = models.SlugField("short name", unique=True, help_text="As a case file's unit_type column gives it.")
    long_name = models.CharField("name in the Code", max_length=200, unique=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.long_name

    def get_absolute_url(self) -> str:
        return reverse("codebook:unit_types")


class Subscript(Recorded):
    """The library's `Subscript`, which says what each field means."""

    class Kind(models.TextChoices):
        TIME = "time"
        STANDING = "standing"
        EVENT = "event"
        WORD = "word"

    letter = models.CharField("letter or word", max_length=30, unique=True)
    name = models.CharField("what it stands for", max_length=200)
    kind = models.CharField(max_length=10, choices=Kind)
    column = models.CharField("column in a case file", max_length=60, blank=True)
    within = models.JSONField("contained in", default=list, blank=True)
    unit_types = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.letter} ({self.name})"

    def get_absolute_url(self) -> str:
        return reverse("codebook:subscripts")


class Baseline(Recorded):
    """A published version of the whole Code. Each is later than the ones made before it."""

    name = models.CharField(max_length=30, unique=True)
    published = models.DateField(null=True, blank=True)
    assumed = models.BooleanField("what it takes in is not confirmed", default=False)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("codebook:baselines")


class Amendment(models.Model):
    """As much of a modification as decides the text of the Code. `modifications.Modification` extends it."""

    reference = models.CharField("ID", max_length=20, unique=True)
    received = models.DateField("date of receipt", null=True, blank=True)
    drafted_on = models.ForeignKey(Baseline, models.PROTECT, null=True, blank=True, related_name="drafted_against")
    depends_on = models.JSONField(default=list, blank=True)
    """IDs, since a proposal can depend on one that the register does not hold."""
    approved = models.BooleanField(default=False)
    effective = models.DateField("effective date", null=True, blank=True)
    taken_in = models.ForeignKey(Baseline, models.PROTECT, null=True, blank=True, related_name="takes_in")

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("modifications:detail", args=[self.reference])


class Option(Recorded):
    """A part of a modification's drafting that the Committee may take or leave."""

    class State(models.TextChoices):
        OPEN = "open", "Not yet decided"
        TAKEN = "taken", "Taken"
        LEFT = "left", "Left"

    amendment = models.ForeignKey(Amendment, models.CASCADE, related_name="options", verbose_name="modification")
    name = models.CharField(max_length=200)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["amendment", "name"], name="one_option_of_a_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("modifications:drafting", args=[self.amendment.reference])


class Version(Recorded):
    """A paragraph, glossary entry or parameter, as one baseline or one modification has it.

    `rows.py` turns it into the library's entry and back.
    """

    class Kind(models.TextChoices):
        PARAGRAPH = "paragraph"
        TERM = "term", "Glossary entry"
        PARAMETER = "parameter"

    identity = models.SlugField(max_length=100)
    kind = models.CharField(max_length=10, choices=Kind)
    baseline = models.ForeignKey(Baseline, models.PROTECT, null=True, blank=True, related_name="versions")
    amendment = models.ForeignKey(
        Amendment, models.CASCADE, null=True, blank=True, related_name="versions", verbose_name="modification"
    )
    option = models.ForeignKey(Option, models.CASCADE, null=True, blank=True, related_name="versions")
    drafted_over = models.CharField(max_length=64, blank=True)
    """A digest of the wording beneath a modification's version when it was last saved, to tell if that has moved."""

    number = models.TextField(blank=True)
    """A glossary entry has that of its Glossary, such as "Part A Glossary", unless it is Part B's."""
    name = models.TextField(blank=True)
    heading = models.TextField(blank=True)
    text = models.TextField(blank=True)
    blank = models.BooleanField("intentionally blank", default=False)
    summary = models.BooleanField("prose is a summary", default=False)

    reading = models.TextField("interpretation", blank=True)
    reading_reason = models.TextField("reason for the interpretation", blank=True)
    reading_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="interpreted by"
    )
    confirmed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    confirmed_on = models.DateField(null=True, blank=True)

    applies_to = models.JSONField(null=True, blank=True)
    placeholder = models.TextField(blank=True)
    symbol = models.TextField(blank=True)
    """A parameter that is a curve has several, parted by spaces."""
    unit = models.TextField(blank=True)
    topic = models.TextField("list in the Glossary", blank=True)
    element = models.TextField("symbol as the Glossary prints it", blank=True)
    value_kind = models.CharField("kind of value", max_length=10, blank=True)
    choices = models.JSONField(null=True, blank=True)
    aliases = models.JSONField(null=True, blank=True)
    key = models.TextField(blank=True)
    dated_values = models.JSONField(null=True, blank=True)

    class Meta:
        verbose_name = "part of the Code"
        verbose_name_plural = "parts of the Code"
        constraints = [
            models.CheckConstraint(
                condition=Q(baseline__isnull=True, amendment__isnull=False)
                | Q(baseline__isnull=False, amendment__isnull=True, option__isnull=True),
                name="version_has_one_source",
            ),
            models.UniqueConstraint(fields=["identity", "baseline"], name="one_version_in_a_baseline"),
            models.UniqueConstraint(fields=["identity", "option"], name="one_version_in_an_option"),
            models.UniqueConstraint(
                fields=["identity", "amendment"], condition=Q(option__isnull=True), name="one_version_in_a_drafting"
            ),
        ]

    def __str__(self) -> str:
        if self.kind == self.Kind.TERM and self.number:
            return f"{self.name} in the {self.number}"
        return self.number or self.name

    def get_absolute_url(self) -> str:
        return reverse("codebook:entry", args=[self.identity])

    @staticmethod
    def in_audit(field: str, value: Any) -> str | None:
        """Words for what is stored as a structure or a digest. None leaves a field to the audit."""
        if field == "applies_to":
            return scopes_in_words((from_plain(Scope, each) for each in value), {})
        if field == "dated_values":
            return "\n".join(value_in_words(from_plain(DatedValue, each)) for each in value)
        return f"text {value[:8]}" if field == "drafted_over" else None

    @property
    def source(self) -> str:
        return str(self.amendment or self.baseline)

    @property
    def text_name(self) -> str:
        """For `?text=`: the text of the Code that has this version."""
        return f"{'after' if self.amendment_id else 'baseline'}:{self.source}"
