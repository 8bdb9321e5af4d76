"""Whether the system has been shown to do what a modification says, and signing that off."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from itertools import chain

from django.db import transaction
from django.db.models import F, Q

from calculations.code.entries import Entry, Parameter
from calculations.code.register import Register
from calculations.faults import Fault, Refusal, listed, refuse_any
from semcompliance.accounts.models import User
from semcompliance.codebook.register import load_register
from semcompliance.modifications.models import Modification
from semcompliance.oracles.account import reading_caveats
from semcompliance.oracles.coverage import Coverage, Covered, State
from semcompliance.oracles.fingerprints import fingerprint
from semcompliance.oracles.freshness import Freshness
from semcompliance.oracles.models import Reliance, Run, SignOff, Waiver
from semcompliance.oracles.reach import reach


@dataclass(frozen=True)
class Requirement:
    """An entry whose values the modification changes."""

    covered: Covered
    waiver: Waiver | None
    redrafted: bool
    """Otherwise its text stands, and its values change because something that it reads does."""

    @property
    def entry(self) -> Entry:
        return self.covered.entry

    @property
    def shown(self) -> bool:
        return self.covered.state is State.CONFORMS

    @property
    def met(self) -> bool:
        return self.shown or self.waiver is not None


@dataclass(frozen=True)
class Evidence:
    modification: Modification
    requirements: list[Requirement]
    sign_off: SignOff | None
    """The latest."""
    stale: list[str]
    """Why that sign-off no longer stands."""

    @property
    def verified(self) -> bool:
        return self.sign_off is not None and not self.stale

    @property
    def unmet(self) -> list[Requirement]:
        return [each for each in self.requirements if not each.met]

    @property
    def diverging(self) -> list[Requirement]:
        return [each for each in self.unmet if each.covered.state is State.DIVERGES]

    @property
    def caveats(self) -> list[str]:
        entries = (each.entry for each in self.requirements)
        return reading_caveats([each for each in entries if not isinstance(each, Parameter)])

    @property
    def tone(self) -> str:
        return "good" if self.verified else "bad" if self.diverging else "warn" if self.stale else "info"

    @property
    def sentence(self) -> str:
        name = self.modification.reference
        if self.verified:
            if waived := [each.entry.label for each in self.requirements if not each.shown]:
                return f"{name} is signed off, with testing waived for {listed(waived)}."
            if not self.requirements:
                return f"{name} is signed off with no tests, as it changes no calculation that the register holds."
            return f"{name} is verified: the system gives the Code’s values in every test, and that is signed off."
        if self.diverging:
            diverging = listed(each.entry.label for each in self.diverging)
            return f"{name} is not verified: tests of {diverging} do not conform."
        if self.stale:
            return f"The sign-off of {name} is stale, so it is no longer verified."
        if self.unmet:
            wanting = listed(each.entry.label for each in self.unmet)
            return f"{name} is not yet verified: there is no fresh, conforming run with system output for {wanting}."
        if not self.requirements:
            return f"{name} changes no calculation that the register holds, and is not signed off."
        return f"{name} has all the evidence that it needs, and is not yet signed off."


def sign_offs(
    register: Register, only: Collection[str] | None = None, until: date | None = None
) -> dict[str, tuple[SignOff, list[str]]]:
    """By ID, each modification's latest sign-off, with what has changed beneath it."""
    signed = SignOff.objects.filter(**_chosen("signed_at", only, until))
    stale = Freshness(register, until).of(Run.objects.filter(sign_offs__in=signed))
    reasons: dict[int, list[str]] = defaultdict(list)
    for pk, run in SignOff.runs.through.objects.filter(signoff__in=signed).values_list("signoff", "run"):
        reasons[pk] += [f"Run {run} is stale. {reason}" for reason in stale.get(run, ())]
    latest = {each.modification.reference: each for each in signed.select_related("signed_by", "modification")}
    for each in latest.values():
        if each.fingerprints != _fingerprints(register, each.modification):
            reasons[each.pk].insert(0, "The drafting has changed since.")
    return {reference: (each, reasons[each.pk]) for reference, each in latest.items()}


def undermined(register: Register) -> dict[str, list[str]]:
    """By ID, the stale sign-offs among those that have a retired suite or a later divergence beneath them."""
    failing = Reliance.objects.filter(run__in=Run.objects.latest_evidence(), checks__gt=F("conforming"))
    doubted = Q(runs__version__suite__retired=True) | Q(runs__reliances__identity__in=failing.values("identity"))
    held = Modification.objects.filter(pk__in=SignOff.objects.filter(doubted).values("modification"))
    ledger = Ledger(register, [each.reference for each in held])
    return {each.reference: stale for each in held if (stale := ledger.of(each).stale)}


def _chosen(dated_by: str, only: Collection[str] | None, until: date | None) -> dict[str, object]:
    filters = {"modification__reference__in": only, f"{dated_by}__date__lte": until}
    return {name: value for name, value in filters.items() if value is not None}


class Ledger:
    """The evidence for some modifications or for all, in a fixed number of queries."""

    def __init__(self, register: Register, only: Collection[str] | None = None, until: date | None = None) -> None:
        self.register = register
        self._reach = {reference: reach(register, reference) for reference in only or ()}
        drafted = (entry for reference in only or () for entry in register.modification(reference).entries)
        wanted = {entry.identity for entry in chain(drafted, *self._reach.values())}
        self.coverage = Coverage(register, None if only is None else wanted, until)
        waivers = Waiver.objects.filter(**_chosen("given_at", only, until)).select_related("given_by")
        self._waivers = {(each.modification_id, each.identity, each.fingerprint): each for each in waivers}
        self._sign_offs = sign_offs(register, only, until)

    def of(self, modification: Modification) -> Evidence:
        reference = modification.reference
        drafted = {each.identity: each for each in self.register.modification(reference).entries}
        requirements = [
            Requirement(
                self.coverage.of(each, drafted),
                self._waivers.get((modification.pk, each.identity, fingerprint(each))),
                each.identity in drafted,
            )
            for each in (self._reach[reference] if reference in self._reach else reach(self.register, reference))
        ]
        sign_off, stale = self._sign_offs.get(modification.reference, (None, []))
        if sign_off and not stale:
            stale = [f"The evidence for {each.entry.label} no longer holds." for each in requirements if not each.met]
        return Evidence(modification, requirements, sign_off, stale)


def evidence_for(modification: Modification, register: Register | None = None) -> Evidence:
    return Ledger(register or load_register(), [modification.reference]).of(modification)


def _fingerprints(register: Register, modification: Modification) -> dict[str, str]:
    return {each.identity: fingerprint(each) for each in register.modification(modification.reference).entries}


def waive(modification: Modification, identity: str, reason: str, by: User) -> Waiver:
    """It lapses if that entry's drafting changes."""
    entry = next(
        (each.entry for each in evidence_for(modification).requirements if each.entry.identity == identity), None
    )
    if entry is None:
        raise Refusal(Fault(f"{modification} does not change that entry's values.", "It needs no waiver."))
    if not reason.strip():
        raise Refusal(
            Fault("A waiver needs a written reason.", f"Say why {entry.label} can go without a conforming run.")
        )
    facts = {"identity": identity, "label": entry.label[:300], "fingerprint": fingerprint(entry), "reason": reason}
    waiver = Waiver(modification=modification, given_by=by, **facts)
    waiver.save_as(by)
    return waiver


def obstacles(evidence: Evidence, by: User) -> list[Fault]:
    """Everything that stops this person from signing off now."""
    modification, faults = evidence.modification, []
    if evidence.verified:
        return [Fault(f"{modification} is already signed off.", "It needs nothing more.")]
    if not modification.approved:
        faults.append(Fault(f"{modification} is not approved.", "Record the Regulatory Authorities’ decision first."))
    for each in evidence.diverging:
        runs = listed(str(sighting.run.pk) for sighting in each.covered.deciding)
        mend = "Run that suite again on corrected output, retire it, or give a waiver."
        faults.append(Fault(f"Results for {each.entry.label} do not conform in run {runs}.", mend))
    if wanting := [each.entry.label for each in evidence.unmet if each not in evidence.diverging]:
        cause = f"There is no fresh, conforming run with system output for {listed(wanting, 'or')}."
        faults.append(Fault(cause, f"Run a suite against the text after {modification}, or give a waiver."))
    # Whoever made a version of the suite chose its tolerance and its columns, so they count as an uploader too.
    theirs = Q(version__files__uploaded_by=by) | Q(version__created_by=by)
    own = Run.objects.filter(theirs, pk__in=[run.pk for run in _runs(evidence)]).distinct()
    if numbers := [str(pk) for pk in own.order_by("pk").values_list("pk", flat=True)]:
        faults.append(Fault(f"You uploaded files for run {listed(numbers)}.", "Someone else has to sign off."))
    return faults


def _runs(evidence: Evidence) -> set[Run]:
    return {sighting.run for each in evidence.requirements if each.shown for sighting in each.covered.deciding}


@transaction.atomic
def sign_off(modification: Modification, by: User, note: str = "") -> SignOff:
    Modification.objects.select_for_update().get(pk=modification.pk)
    register = load_register()
    evidence = evidence_for(modification, register)
    faults = obstacles(evidence, by)
    if not evidence.requirements and not note.strip():
        faults.append(Fault("No run stands behind this sign-off.", "Write in the note what it rests on."))
    refuse_any(faults)
    signed = SignOff(
        modification=modification, fingerprints=_fingerprints(register, modification), note=note, signed_by=by
    )
    signed.save_as(by)
    signed.runs.set(_runs(evidence))
    signed.waivers.set(each.waiver for each in evidence.requirements if each.waiver and not each.shown)
    return signed
