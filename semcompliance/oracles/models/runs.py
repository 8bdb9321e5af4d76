from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date
from functools import cached_property
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from calculations.faults import Fault
from calculations.plain import from_plain
from semcompliance.oracles.models.suites import SuiteVersion

if TYPE_CHECKING:
    from calculations.verdicts.summary import Summary
    from semcompliance.oracles.results.digest import Digest

FORMAT = 2
"""Of what a run stores. Raise it, and keep reading the old one, when a stored field changes its meaning.

From 2 a run may have partitions, and its `rows_sha256` is then that of the list of their files of results.
"""


@dataclass(frozen=True)
class KeptPartition:
    """Its files, in the run's own folder."""

    cases_sha256: str
    rows_sha256: str
    before_sha256: str
    """What the partition before it found, if a recurrence is carried from there."""


@dataclass(frozen=True)
class KeptFile:
    what: str
    sha256: str
    folder: str = ""


class Status(models.TextChoices):
    QUEUED = "queued", "Waiting"
    RUNNING = "running", "Running"
    DONE = "done", "Finished"
    REFUSED = "refused", "Refused"
    CANCELLED = "cancelled", "Cancelled"
    FAILED = "failed", "Failed"


UNDER_WAY = (Status.QUEUED, Status.RUNNING)


class SettlementRun(models.TextChoices):
    INDICATIVE = "indicative", "Indicative"
    INITIAL = "initial", "Initial"
    M4 = "m+4", "M+4"
    M13 = "m+13", "M+13"
    AD_HOC = "ad_hoc", "Ad hoc"


class RunQuerySet(models.QuerySet["Run"]):
    def listed(self) -> "RunQuerySet":
        """With what a list shows, and without the large fields."""
        with_system = Reliance.objects.filter(run=models.OuterRef("pk"), with_system__gt=0)
        light = self.defer("stored_summary", "stored_digest", "stored_partitions", "version__drafting")
        related = light.select_related("version__suite", "started_by", "release", "appraisal")
        return related.annotate(has_system=models.Exists(with_system))

    def latest_evidence(self, until: date | None = None) -> "RunQuerySet":
        """For each suite that is in use and each text, the last run that finished, by the end of `until` if given."""
        return self._last_of_each(["version__suite", "selection"], until)

    def last_of_each_suite(self) -> "RunQuerySet":
        return self._last_of_each(["version__suite"], None)

    def _last_of_each(self, groups: list[str], until: date | None) -> "RunQuerySet":
        # Grouped, because SQLite answers "no later run exists" by scanning every run for each one.
        finished = Run.objects.filter(status=Status.DONE, **({"finished_at__date__lte": until} if until else {}))
        last = finished.filter(version__suite__retired=False).values(*groups).annotate(last=models.Max("pk"))
        return self.filter(pk__in=last.values("last"))


class Run(models.Model):
    """Evidence. Only `worker` writes to a run, and only while it is under way."""

    version = models.ForeignKey(SuiteVersion, models.PROTECT, related_name="runs")
    subject = models.CharField(max_length=255, help_text="As numbered in the selected text.")
    selection = models.CharField(
        max_length=200, blank=True, help_text="The text to judge by, as `selections` writes it."
    )
    today = models.DateField()
    register_sha256 = models.CharField(max_length=64)
    program_version = models.CharField(max_length=50)
    format = models.PositiveSmallIntegerField(default=FORMAT)
    release = models.ForeignKey("modifications.Release", models.PROTECT, null=True, blank=True, related_name="runs")
    settlement_run = models.CharField(max_length=20, choices=SettlementRun, blank=True)
    started_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    started_at = models.DateTimeField(default=timezone.now)

    status = models.CharField(max_length=20, choices=Status, default=Status.QUEUED, db_index=True)
    attempt = models.PositiveSmallIntegerField(default=0)
    heartbeat = models.DateTimeField(default=timezone.now)
    stage = models.CharField(max_length=200, blank=True)
    fraction = models.FloatField(default=0)
    finished_at = models.DateTimeField(null=True, blank=True)
    stored_faults = models.JSONField(default=list)

    headline = models.TextField(blank=True)
    checks = models.PositiveIntegerField(default=0)
    conforming = models.PositiveIntegerField(default=0)
    conforms = models.BooleanField(default=False)
    behind = models.JSONField(default=list, help_text="The modifications whose earlier text the system follows.")
    stored_summary = models.JSONField(null=True)
    stored_digest = models.JSONField(null=True)
    rows_sha256 = models.CharField(max_length=64, blank=True)
    leading_sha256 = models.CharField(max_length=64, blank=True)
    stored_partitions = models.JSONField(default=list)

    objects = RunQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        # Without it, finding each suite's latest run reads through every run's stored summary.
        indexes = [models.Index(fields=["status", "version", "selection"], name="latest_runs")]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("A run is evidence and cannot be edited.")
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("oracles:run", args=[self.pk])

    @property
    def under_way(self) -> bool:
        return self.status in UNDER_WAY

    @property
    def done(self) -> bool:
        return self.status == Status.DONE

    @property
    def failing(self) -> int:
        return self.checks - self.conforming

    # A run has no appraisal until it has finished, or just after an upgrade.

    @property
    def appraised_by(self) -> str:
        return self.appraisal.program_version if hasattr(self, "appraisal") else ""

    @property
    def cautions(self) -> list[str]:
        return self.appraisal.cautions if hasattr(self, "appraisal") else []

    @property
    def concessions(self) -> list[str]:
        return self.appraisal.concessions if hasattr(self, "appraisal") else []

    @property
    def conceded(self) -> bool:
        return hasattr(self, "appraisal") and self.appraisal.conceded

    @property
    def borrowed(self) -> bool:
        return hasattr(self, "appraisal") and self.appraisal.borrowed

    @property
    def faults(self) -> list[Fault]:
        return [from_plain(Fault, each) for each in self.stored_faults]

    @property
    def partitions(self) -> list[KeptPartition]:
        """None until it has finished, nor then if it was made whole."""
        return [from_plain(KeptPartition, stored) for stored in self.stored_partitions]

    @property
    def own_folder(self) -> str:
        """With the time, since a site that is restored may give the same number to another run."""
        return f"runs/{self.pk}-{self.started_at.astimezone(UTC):%Y%m%dT%H%M%S}"

    @property
    def results_folder(self) -> str:
        return self.own_folder if self.stored_partitions else ""

    def kept_files(self) -> Iterator[KeptFile]:
        """All that it rests on, but for the tester's own."""
        yield KeptFile("Pinned register", self.register_sha256)
        if self.rows_sha256:
            yield KeptFile("Results", self.rows_sha256, self.results_folder)
            yield KeptFile("Index of the results", self.leading_sha256, self.results_folder)
        for number, kept in enumerate(self.partitions, 1):
            yield KeptFile(f"Cases of partition {number}", kept.cases_sha256, self.own_folder)
            yield KeptFile(f"Results of partition {number}", kept.rows_sha256, self.own_folder)
            if kept.before_sha256:
                yield KeptFile(f"Values carried into partition {number}", kept.before_sha256, self.own_folder)

    # These import when used, because their modules bring in the array libraries and every command loads the models.

    @cached_property
    def summary(self) -> "Summary":
        from calculations.verdicts.summary import Summary

        return from_plain(Summary, self.stored_summary)

    @cached_property
    def digest(self) -> "Digest":
        from semcompliance.oracles.results.digest import Digest

        return from_plain(Digest, self.stored_digest)


class Step(models.Model):
    """One task of a run that was cut. It is no evidence, and is deleted when the run ends."""

    class Kind(models.TextChoices):
        PARTITION = "partition"
        JOIN = "join"
        WHOLE = "whole"
        """The run again in one piece, once its partitions have turned out not to be independent."""

    class State(models.TextChoices):
        HELD = "held"
        """It needs what the partition before it carries forward."""
        WAITING = "waiting"
        """It needs what the scouts find: see `calculations.verdicts.partitions.scouting`."""
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"

    run = models.ForeignKey(Run, models.CASCADE, related_name="steps")
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.PARTITION)
    note = models.TextField(blank=True, help_text="Why the run is made whole.")

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    attempt = models.PositiveSmallIntegerField(default=0)
    heartbeat = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True)

    cases_sha256 = models.CharField(max_length=64, blank=True)
    before_sha256 = models.CharField(max_length=64, blank=True)
    checked_sha256 = models.CharField(max_length=64, blank=True)
    rows_sha256 = models.CharField(max_length=64, blank=True)
    leading_sha256 = models.CharField(max_length=64, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["run", "number"], name="one_step_of_each_number")]

    def __str__(self) -> str:
        return f"Step {self.number} of run {self.run_id}"

    @property
    def kept(self) -> KeptPartition:
        return KeptPartition(self.cases_sha256, self.rows_sha256, self.before_sha256)


class Reliance(models.Model):
    """One version of a paragraph, definition or parameter that a run used, with the results that it gave."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="reliances")
    identity = models.CharField(max_length=200, db_index=True)
    label = models.CharField(max_length=300)
    source = models.CharField(max_length=255, blank=True, help_text="The baseline or modification that made it.")
    fingerprint = models.CharField(max_length=64)
    until = models.DateField(null=True, help_text="For a parameter, the last start of a value that the run could use.")
    idle = models.BooleanField(default=False, help_text="It was asked for, but neither gave a result nor fed one.")
    checks = models.PositiveIntegerField(default=0)
    conforming = models.PositiveIntegerField(default=0)
    with_system = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.label} in run {self.run_id}"

    @property
    def failing(self) -> int:
        return self.checks - self.conforming
