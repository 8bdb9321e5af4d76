from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from semcompliance.accounts.history import Recorded


class StoredFile(models.Model):
    """An upload. Its content is in `evidence`, under its hash."""

    name = models.CharField(max_length=255)
    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    size = models.PositiveBigIntegerField()
    uploaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("oracles:file", args=[self.pk])


class Suite(Recorded):
    name = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    retired = models.BooleanField(
        default=False, help_text="A retired suite keeps its runs, but they no longer count as evidence."
    )
    example = models.BooleanField(default=False, help_text="Its system output is made up, for the demo.")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("oracles:suite", args=[self.pk])

    @property
    def current(self) -> "SuiteVersion":
        return self.versions.latest("number")


class SuiteVersion(Recorded):
    """A suite's files and how to read them. It never changes: a change makes the next version."""

    suite = models.ForeignKey(Suite, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    files = models.ManyToManyField(StoredFile, related_name="versions")
    subject = models.CharField(max_length=255, help_text="A paragraph or section, or the name of the drafting file.")
    identity = models.CharField(
        max_length=200, blank=True, help_text="Of a single paragraph, so that the suite follows it if it is renumbered."
    )
    drafting = models.TextField(blank=True)
    options = models.JSONField(default=dict)
    tolerance = models.CharField(max_length=100, blank=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint("suite", "number", name="one_suite_version")]

    def __str__(self) -> str:
        return f"{self.suite}, version {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("oracles:suite", args=[self.suite_id])


class RememberedColumn(models.Model):
    """A tester's correction of how a header was understood, offered again the next time that they upload it."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    header = models.CharField(max_length=255)
    meaning = models.CharField(max_length=255, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint("user", "header", name="one_meaning_for_a_header")]

    def __str__(self) -> str:
        return f"{self.header} = {self.meaning}"
