from django.db import models
from django.urls import reverse

from semcompliance.accounts.history import Recorded
from semcompliance.modifications.models.proposal import Modification


class Release(Recorded):
    """A release of the settlement system."""

    name = models.CharField(max_length=50, unique=True, help_text='Such as "Release L".')
    planned = models.DateField("planned delivery", null=True, blank=True)
    delivered = models.DateField("delivered on", null=True, blank=True)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("modifications:release", args=[self.pk])


class ChangeRequest(Recorded):
    modification = models.ForeignKey(Modification, models.CASCADE, related_name="change_requests")
    reference = models.CharField(max_length=30, help_text='Such as "CR73".')
    description = models.TextField(blank=True)
    release = models.ForeignKey(Release, models.PROTECT, null=True, blank=True, related_name="change_requests")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["modification", "reference"], name="one_request_of_a_name")]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("modifications:delivery", args=[self.modification.reference])
