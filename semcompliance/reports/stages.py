"""How far a modification has come, stage by stage."""

from dataclasses import dataclass

from calculations.code.entries import Paragraph, Term
from calculations.code.reading import statement_in
from calculations.code.register import Register
from calculations.faults import counted, listed
from semcompliance.modifications.models import Modification, Status
from semcompliance.oracles.coverage import State, calculates
from semcompliance.oracles.verification.rule import Evidence, Standing

DECISIONS = {
    Status.RAISED: "Raised",
    Status.DEFERRED: "Deferred",
    Status.RECOMMENDED: "Recommended",
    Status.NOT_RECOMMENDED: "Not recommended",
    Status.FURTHER_WORK: "Further work",
    Status.APPROVED: "Approved",
    Status.REJECTED: "Rejected",
    Status.WITHDRAWN: "Withdrawn",
}
Said = tuple[str, str]
"""Words, and their tone."""


@dataclass(frozen=True)
class Stage:
    name: str
    route: str
    """Of the modification's page that holds the evidence."""
    words: str
    tone: str


def stages_of(evidence: Evidence, register: Register) -> list[Stage]:
    """For a list, prefetch each modification's `change_requests__release`."""
    modification = evidence.modification
    entries = register.modification(modification.reference).entries
    formulas = [each for each in entries if isinstance(each, Paragraph | Term) and calculates(each)]
    drafted = (counted(len(entries), "change"), "good") if entries else ("No drafting", "")
    return [
        Stage("Drafted", "modifications:drafting", *drafted),
        Stage("Formulas", "modifications:drafting", *_executable(formulas, register, modification.reference)),
        Stage("Tests", "modifications:tests", *_tested(evidence)),
        Stage("Decided", "modifications:decision", DECISIONS[Status(modification.status)], modification.tone),
        Stage("Delivered", "modifications:delivery", *_delivered(modification)),
        Stage("Verified", "modifications:tests", *_verified(evidence)),
    ]


def _executable(formulas: list[Paragraph | Term], register: Register, reference: str) -> Said:
    if not formulas:
        return "No formulas", ""
    text = register.after(reference)
    if broken := sum(bool(statement_in(entry.runnable_text, text).faults) for entry in formulas):
        return f"{broken} cannot run", "bad"
    if any(each.reading and not each.reading.confirmed for each in formulas):
        return "To confirm", "warn"
    return "Can run", "good"


def _tested(evidence: Evidence) -> Said:
    states = [each.covered.state for each in evidence.requirements]
    tested = sum(state not in (State.UNTESTED, State.NOT_RUN, State.FEEDS, State.STALE) for state in states)
    if State.DIVERGES in states:
        return "Diverges", "bad"
    if State.CONCEDED in states:
        return "By a concession", "warn"
    if State.STALE in states:
        return "Stale", "warn"
    if not tested:
        return ("No tests", "warn") if states else ("No tests", "")
    return ("Tested", "good") if tested == len(states) else (f"{tested} of {len(states)} tested", "warn")


def _delivered(modification: Modification) -> Said:
    releases = [request.release for request in modification.change_requests.all()]
    if not releases:
        return {False: "Not needed", True: "Not planned", None: "Not assessed"}[modification.system_change], ""
    if all(release and release.delivered for release in releases):
        return listed(dict.fromkeys(releases)), "good"
    return "Planned" if all(releases) else "Requested", "info"


def _verified(evidence: Evidence) -> Said:
    if evidence.standing is not Standing.NOT_VERIFIED:
        return evidence.standing.label, evidence.tone
    if evidence.sign_off:
        return "Stale", "warn"
    return ("Awaits sign-off", "info") if evidence.ready else ("Not verified", "")
