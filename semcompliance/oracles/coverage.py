"""What the latest runs say about each version of a paragraph, definition or parameter."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from enum import Enum

from calculations.code.entries import Entry, Paragraph, Parameter
from calculations.code.register import Register
from calculations.drafting.statements import read
from semcompliance.oracles.fingerprints import fingerprint
from semcompliance.oracles.freshness import Freshness
from semcompliance.oracles.models import Reliance, Run


class State(Enum):
    """Where several runs bear on an entry, the first of these that any of them shows is the entry's."""

    DIVERGES = "Does not conform", "bad"
    CONFORMS = "System conforms", "good"
    PARTLY = "Conforms, in a run that does not", "warn"
    NO_SYSTEM = "No system output", "info"
    FEEDS = "Tested only through other results", "info"
    STALE = "Evidence is stale", "warn"
    UNTESTED = "No tests", ""

    def __init__(self, label: str, tone: str) -> None:
        self.label, self.tone = label, tone


@dataclass(frozen=True)
class Sighting:
    """What one run shows of one entry."""

    run: Run
    checks: int
    failing: int
    state: State
    stale: list[str]


@dataclass(frozen=True)
class Covered:
    entry: Entry
    sightings: list[Sighting]
    """Latest first."""

    @property
    def state(self) -> State:
        shown = {sighting.state for sighting in self.sightings}
        return next((state for state in State if state in shown), State.UNTESTED)

    @property
    def deciding(self) -> list[Sighting]:
        return [sighting for sighting in self.sightings if sighting.state is self.state]


def calculates(entry: Entry | None) -> bool:
    """It has a formula, whether or not that can run."""
    if entry is None or isinstance(entry, Parameter):
        return False
    statement = read(entry.runnable_text)
    return bool(statement.equations or statement.faults)


class Coverage:
    """A few queries, however many entries are then asked about."""

    def __init__(self, register: Register, identities: Iterable[str] | None = None, until: date | None = None) -> None:
        latest = Run.objects.latest_evidence(until).filter(version__drafting="")
        if identities is not None:
            latest = latest.filter(pk__in=Reliance.objects.filter(identity__in=list(identities)).values("run"))
        self.runs = {run.pk: run for run in latest.listed()}
        self.stale = Freshness(register, until).of(latest)
        self._reliances: dict[str, list[Reliance]] = defaultdict(list)
        self._used: dict[int, list[Reliance]] = defaultdict(list)
        for reliance in Reliance.objects.filter(run__in=latest.values("pk"), idle=False).order_by("-run"):
            # A run can finish between the two queries.
            if reliance.run_id in self.runs:
                self._reliances[reliance.identity].append(reliance)
                self._used[reliance.run_id].append(reliance)

    def of(self, entry: Entry, beside: Mapping[str, Entry]) -> Covered:
        """A run says nothing of the entry if it fed it from other versions than those `beside` it, by identity."""
        relevant = (each for each in self._reliances.get(entry.identity, ()) if self._agrees(each.run_id, beside))
        sightings = (self._sighting(entry, reliance) for reliance in relevant)
        return Covered(entry, [each for each in sightings if each])

    def runs_using(self, identities: Iterable[str]) -> list[Run]:
        """Whatever version they used, latest first."""
        used = {reliance.run_id for identity in identities for reliance in self._reliances.get(identity, ())}
        return [self.runs[pk] for pk in sorted(used, reverse=True)]

    def _agrees(self, run: int, beside: Mapping[str, Entry]) -> bool:
        """A run that spans an effective date has two versions of an entry, and one that agrees is enough."""
        used = [each for each in self._used[run] if each.identity in beside]
        agreeing = {each.identity for each in used if self._is(beside[each.identity], each)}
        return all(each.identity in agreeing for each in used)

    def _is(self, entry: Entry, reliance: Reliance) -> bool:
        """The run used this version, or what this version was before it was edited."""
        if fingerprint(entry, reliance.until) == reliance.fingerprint:
            return True
        meant = reliance.source == entry.source or self.runs[reliance.run_id].selection == f"after {entry.source}"
        return meant and reliance.run_id in self.stale

    def _sighting(self, entry: Entry, reliance: Reliance) -> Sighting | None:
        if not self._is(entry, reliance):
            return None
        run, stale = self.runs[reliance.run_id], self.stale.get(reliance.run_id, [])
        checks, failing, system = reliance.checks, reliance.failing, bool(reliance.with_system)
        if not checks:
            if isinstance(entry, Paragraph):
                return Sighting(run, 0, 0, State.STALE if stale else State.FEEDS, stale)
            # A definition or a parameter shows in the results that it feeds.
            checks, failing, system = run.checks, run.failing, any(each.with_system for each in self._used[run.pk])
        if stale or failing:
            state = State.STALE if stale else State.DIVERGES
        else:
            state = State.NO_SYSTEM if not system else State.CONFORMS if run.conforms else State.PARTLY
        return Sighting(run, checks, failing, state, stale)
