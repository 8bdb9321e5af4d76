from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from semcompliance.accounts.history import Recorded
from semcompliance.modifications.models import Modification


class Dismissal(Recorded):
    """A finding of lint that someone has looked at and set aside. It holds for as long as the fault stays the same."""

    key = models.CharField(max_length=32, unique=True)
    paragraph = models.CharField(max_length=300)
    finding = models.TextField()
    reason = models.TextField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = "dismissal of a fault in drafting"
        verbose_name_plural = "dismissals of faults in drafting"

    def __str__(self) -> str:
        return f"{self.paragraph}: {self.finding[:80]}"


class Analysis(models.Model):
    """A slow piece of work, under a digest of all that it depends on. Any row may be deleted, and is then redone."""

    key = models.CharField(max_length=64, unique=True)
    asked = models.DateTimeField(default=timezone.now, db_index=True)
    result = models.JSONField(null=True)
    failure = models.TextField(blank=True)

    class Meta:
        verbose_name_plural = "analyses"

    def __str__(self) -> str:
        return self.key


class Assessment(models.Model):
    """The effect of a modification on some real inputs. The totals are kept, and the files are not."""

    modification = models.ForeignKey(Modification, models.CASCADE, related_name="assessments")
    files = models.JSONField()
    """The name and SHA-256 of each."""
    drafting = models.CharField(max_length=64)
    """A digest of the algebra on both sides, to tell when the totals are out of date."""
    headline = models.TextField()
    stored_effect = models.JSONField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Effect of {self.modification} on {', '.join(name for name, _ in self.files)}"

    def get_absolute_url(self) -> str:
        return reverse("assurance:effect", args=[self.pk])
