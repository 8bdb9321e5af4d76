from collections import Counter

from django.conf import settings
from django.db import models
from django.urls import reverse

from semcompliance.accounts.history import Recorded
from semcompliance.modifications.models.proposal import Modification, Status


class Meeting(Recorded):
    number = models.PositiveSmallIntegerField(unique=True)
    date = models.DateField()
    note = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Meeting {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("modifications:meeting", args=[self.number])


class AgendaItem(Recorded):
    meeting = models.ForeignKey(Meeting, models.CASCADE, related_name="agenda")
    modification = models.ForeignKey(Modification, models.CASCADE, related_name="agenda_items")
    views = models.TextField("the Committee's views", blank=True)
    outcome = models.CharField(max_length=20, choices=Status, blank=True)

    class Meta:
        ordering = ["meeting__date", "pk"]
        constraints = [models.UniqueConstraint(fields=["meeting", "modification"], name="once_on_an_agenda")]

    def __str__(self) -> str:
        return f"{self.modification} at {self.meeting}"

    def get_absolute_url(self) -> str:
        return self.meeting.get_absolute_url()

    @property
    def tally(self) -> dict[str, int]:
        """By `approve`, `reject` and `abstain`. Prefetch `votes` for a list."""
        counts = Counter(vote.choice for vote in self.votes.all())
        return {choice: counts[choice] for choice in Vote.Choice.values}


class Vote(Recorded):
    """Kept by seat, not by the name of whoever sat in it."""

    class Choice(models.TextChoices):
        APPROVE = "approve"
        REJECT = "reject"
        ABSTAIN = "abstain"

    item = models.ForeignKey(AgendaItem, models.CASCADE, related_name="votes")
    seat = models.CharField(max_length=100)
    choice = models.CharField("vote", max_length=10, choices=Choice)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.seat}: {self.get_choice_display()}"

    def get_absolute_url(self) -> str:
        return self.item.get_absolute_url()


class Event(Recorded):
    """A step on a modification's timeline."""

    modification = models.ForeignKey(Modification, models.CASCADE, related_name="events")
    title = models.CharField(max_length=200)
    day = models.DateField("date", null=True, blank=True)
    status = models.CharField(max_length=20, choices=Status, blank=True)
    """The status that it led to, where it changed that."""
    note = models.TextField(blank=True)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = "step on a timeline"
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("modifications:decision", args=[self.modification.reference])
