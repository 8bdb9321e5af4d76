"""Saves a document to the register, all or nothing, and says what it saved."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from calculations.documents.matching import Item
from calculations.documents.report import Report
from calculations.faults import Fault, Refusal, listed
from semcompliance.accounts.models import User
from semcompliance.imports import files
from semcompliance.imports.drafts import save_drafting, save_parameters
from semcompliance.imports.models import Import
from semcompliance.imports.parameters import ParameterMatch
from semcompliance.imports.review import Review, dependencies
from semcompliance.modifications import decisions, proposals
from semcompliance.modifications.models import Meeting, Modification
from semcompliance.web.templatetags.formats import day


@dataclass(frozen=True)
class Confirmed:
    """The parts of a document that are to be saved."""

    reference: str
    fields: dict[str, Any] = field(default_factory=dict)
    items: Sequence[Item] = ()
    report: Report | None = None
    parameters: Sequence[ParameterMatch] = ()


def save_what_is_sure(record: Import, review: Review, by: User | None = None) -> list[str]:
    """With nobody there to confirm it, whatever is doubtful goes on awaiting review."""
    doubted = set(review.proposal.review)
    if "id" in doubted or (
        review.modification is None and ("title" in doubted or review.proposal.kind == "presentation")
    ):
        return []
    confirmed = Confirmed(
        review.proposal.id,
        {name: value for name, value in review.proposed.items() if not review.doubts_about(name)},
        [] if "drafting" in doubted else [match.item for match in review.matches],
        None if doubted & {"meeting", "votes"} else review.proposal.report,
        () if "drafting" in doubted else review.parameters,
    )
    return save(record, review, confirmed, by, waiting=bool(doubted))


@transaction.atomic
def save(record: Import, review: Review, confirmed: Confirmed, by: User | None, waiting: bool = False) -> list[str]:
    record = files.lock_waiting(record)
    source = f"Imported from {record.name}"
    modification, outcome = _save_form(review, confirmed, by, source)
    outcome += save_drafting(modification, confirmed.items, by, source)
    outcome += save_parameters(modification, confirmed.parameters, by, source)
    if confirmed.report:
        outcome += _save_report(modification, confirmed.report, by)
    # Last, because a stored file does not roll back with the rest.
    if not modification.attachments.filter(sha256=record.sha256).exists():
        with record.file.open("rb") as stored:
            proposals.attach(modification, File(stored, record.name), by, review.proposal.kind)
        outcome.append(f"Attached {record.name} to {modification}.")
    files.note_saved(record, outcome, by, modification, waiting)
    return outcome


def _save_form(review: Review, confirmed: Confirmed, by: User | None, source: str) -> tuple[Modification, list[str]]:
    modification = review.modification
    if modification is None:
        given = {name: value for name, value in confirmed.fields.items() if value}
        known = {"drafted_on": review.baseline, "depends_on": dependencies(review.proposal)}
        modification = proposals.raise_proposal(confirmed.reference, by, **given, **known)
        if (review.proposal.version or 1) > modification.revision:
            proposals.amend(modification, by, revision=review.proposal.version)
        return modification, [f"Added {modification.versioned_id} to the register, with its {_named(given)}."]
    changed = {name: value for name, value in confirmed.fields.items() if (value or None) != review.held.get(name)}
    outcome = []
    if review.is_later_version:
        # The record keeps the date of the first version. That of a later one goes on its timeline.
        received = changed.pop("received", None) or timezone.localdate()
        proposals.start_next_version(modification, received, by, source)
        proposals.amend(modification, by, revision=review.proposal.version)
        outcome.append(f"Started version {modification.revision} of {modification}. The earlier one is kept.")
    if changed:
        proposals.amend(modification, by, **changed, summary=review.stays_summary(changed))
        outcome.append(f"Updated the {_named(changed)} of {modification}.")
    return modification, outcome


def _named(fields: dict[str, Any]) -> str:
    names = {"originator_name": "contact's name", "objectives_note": "note on the objectives"}
    return listed(names.get(name) or Modification._meta.get_field(name).verbose_name for name in fields)  # type: ignore[union-attr]


def _save_report(modification: Modification, report: Report, by: User | None) -> list[str]:
    outcome = []
    if report.issued and not modification.report_date:
        proposals.amend(modification, by, report_date=report.issued)
        outcome.append(f"Dated the Final Recommendation Report {day(report.issued)}.")
    if not (report.meeting and report.meeting_date and report.votes):
        return outcome
    meeting = _meeting(report.meeting, report.meeting_date, by)
    if held := meeting.agenda.filter(modification=modification).exclude(outcome="").first():
        differs = "" if held.tally == report.tally else " The report's count differs, and was not saved."
        return [*outcome, f"The outcome at {meeting} was already recorded.{differs}"]
    decisions.record_vote_as_reported(meeting, modification, [(each.seat, each.choice) for each in report.votes], by)
    tally = decisions.tally_in_words(meeting.agenda.get(modification=modification))
    return [*outcome, f"Recorded the vote at {meeting}: {tally}."]


def _meeting(number: int, held: date, by: User | None) -> Meeting:
    meeting = Meeting.objects.filter(number=number).first() or Meeting(number=number, date=held)
    if meeting.date != held:
        cause = f"The register has {meeting} on {day(meeting.date)}, and the report has it on {day(held)}."
        raise Refusal(Fault(cause, "Correct whichever is wrong."))
    if not meeting.pk:
        meeting.save_as(by)
    return meeting
