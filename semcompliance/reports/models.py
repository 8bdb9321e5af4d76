from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse


class IssuedReport(models.Model):
    """A PDF as it was handed out. Its content is in `oracles.evidence`, under its hash."""

    kind = models.CharField(max_length=100)
    title = models.TextField()
    filename = models.CharField(max_length=255)
    key = models.CharField(max_length=64, unique=True, help_text="What it reports. The same key gives the same PDF.")
    sha256 = models.CharField("SHA-256", max_length=64)
    issued_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    issued_at = models.DateTimeField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.kind}: {self.title}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("An issued report cannot be edited.")
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("reports:issued_report", args=[self.pk])
