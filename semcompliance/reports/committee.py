"""The Modification Proposal Form and the Final Recommendation Report, filled from the record."""

from typing import Any

from calculations.faults import Fault, Refusal
from semcompliance.codebook.register import load_register
from semcompliance.modifications.changes import parts_of
from semcompliance.modifications.models import AgendaItem, Modification
from semcompliance.modifications.models.proposal import BEFORE_THE_AUTHORITIES
from semcompliance.reports.pdf import Document


def proposal_form(modification: Modification) -> Document:
    title = f"{modification.versioned_id} {modification.title}"
    filename = f"{modification.reference}-proposal.pdf"
    return Document("proposal.html", "Modification Proposal Form", title, filename, _form(modification))


def recommendation_report(modification: Modification) -> Document:
    items = list(modification.agenda_items.exclude(outcome="").select_related("meeting").prefetch_related("votes"))
    if not (voted := [item for item in items if item.outcome in BEFORE_THE_AUTHORITIES]):
        cause = f"No vote of the Committee on {modification} is recorded, so there is no recommendation to report."
        raise Refusal(Fault(cause, "Record the vote on its meeting’s page first."))
    context = {
        **_form(modification),
        "items": items,
        "vote": voted[-1],
        "majority": _majority(voted[-1]),
        "queries": modification.queries.all(),
        "change_requests": modification.change_requests.select_related("release"),
    }
    title = f"{modification.versioned_id} {modification.title}"
    filename = f"{modification.reference}-recommendation.pdf"
    return Document("recommendation.html", "Final Recommendation Report", title, filename, context)


def _form(modification: Modification) -> dict[str, Any]:
    register = load_register()
    return {"modification": modification, "parts": parts_of(modification, register), "unit_types": register.unit_types}


def _majority(item: AgendaItem) -> str:
    tally = item.tally
    if not any(tally.values()):
        return ""
    if tally["approve"] == tally["reject"]:
        return "by the Chair’s casting vote"
    return "by unanimous vote" if max(tally.values()) == sum(tally.values()) else "by majority vote"
