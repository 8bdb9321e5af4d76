"""The steps from a proposal to its decision. Each is refused unless the modification stands where it can be taken."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.db import transaction

from calculations.faults import Fault, Refusal, listed, refuse_any
from semcompliance.accounts.models import User
from semcompliance.codebook.models import Option
from semcompliance.modifications import delivery, guards
from semcompliance.modifications.models import AgendaItem, Event, Meeting, Modification, Status, Vote
from semcompliance.modifications.models.proposal import BEFORE_THE_COMMITTEE, FALLEN
from semcompliance.web.templatetags.formats import day as written

DECISIONS = (Status.APPROVED, Status.REJECTED, Status.FURTHER_WORK)


def put_on_agenda(meeting: Meeting, modification: Modification, by: User | None) -> AgendaItem:
    if modification.status not in BEFORE_THE_COMMITTEE:
        cause = f'{modification} stands at "{modification.get_status_display()}", so it is not before the Committee.'
        raise Refusal(Fault(cause, "Choose a proposal that is raised, deferred or sent back for further work."))
    if modification.received and meeting.date < modification.received:
        cause = f"{meeting} was on {written(meeting.date)}, before {modification} was received."
        raise Refusal(Fault(cause, "Choose a later meeting."))
    item = meeting.agenda.filter(modification=modification).first()
    if item is None:
        item = AgendaItem(meeting=meeting, modification=modification)
        item.save_as(by)
    return item


def take_off_agenda(item: AgendaItem) -> None:
    if item.outcome:
        raise Refusal(Fault(f"The outcome of {item} is recorded.", "It stays on the agenda as part of the record."))
    item.delete()


@transaction.atomic
def record_vote(
    item: AgendaItem,
    votes: Sequence[tuple[str, str]],
    by: User | None,
    *,
    views: str = "",
    taken: Mapping[int, bool] | None = None,
    casting: str = "",
) -> None:
    """The majority makes the recommendation, and the Chair's `casting` vote settles a tie.

    `votes` are each a seat and its choice. `taken` says, by each option's key, whether the Committee took it.
    """
    modification, taken = item.modification, taken or {}
    options = list(modification.options.all())
    lead = _lead(votes)
    approves = lead > 0 or (lead == 0 and casting == Vote.Choice.APPROVE)
    outcome = Status.RECOMMENDED if approves else Status.NOT_RECOMMENDED
    faults = guards.in_step(modification, outcome, item.meeting.date) + guards.in_votes(votes, lead, casting)
    if approves:
        faults += guards.in_drafting(modification, [each for each in options if each.pk not in taken])
    refuse_any(faults + guards.in_item(item))
    for option in (each for each in options if each.pk in taken):
        option.state = Option.State.TAKEN if taken[option.pk] else Option.State.LEFT
        option.save_as(by)
    _keep_outcome(item, outcome, votes, views, by)
    note = f"{item.meeting}: {tally_in_words(item)}." + ("" if lead else " Settled by the Chair's casting vote.")
    _move(modification, outcome, item.meeting.date, by, note)


@transaction.atomic
def record_vote_as_reported(
    meeting: Meeting, modification: Modification, votes: Sequence[tuple[str, str]], by: User | None, views: str = ""
) -> None:
    """Keeps a vote that a report tells of. It changes nothing where that meeting's outcome is already recorded."""
    item = meeting.agenda.filter(modification=modification).first() or AgendaItem(
        meeting=meeting, modification=modification
    )
    if item.outcome:
        return
    outcome = Status.RECOMMENDED if _lead(votes) > 0 else Status.NOT_RECOMMENDED
    _keep_outcome(item, outcome, votes, views, by)
    if modification.status in BEFORE_THE_COMMITTEE and meeting.date >= (modification.status_since or date.min):
        _move(modification, outcome, meeting.date, by, f"{meeting}: {tally_in_words(item)}.")


@transaction.atomic
def defer(item: AgendaItem, by: User | None, views: str = "") -> None:
    refuse_any(guards.in_step(item.modification, Status.DEFERRED, item.meeting.date) + guards.in_item(item))
    _keep_outcome(item, Status.DEFERRED, [], views, by)
    _move(item.modification, Status.DEFERRED, item.meeting.date, by, f"{item.meeting}. {views}".strip())


@transaction.atomic
def withdraw(modification: Modification, day: date, by: User | None, note: str = "") -> None:
    refuse_any(guards.in_step(modification, Status.WITHDRAWN, day))
    _move(modification, Status.WITHDRAWN, day, by, note)


@transaction.atomic
def decide(
    modification: Modification,
    decision: str,
    day: date,
    by: User | None,
    *,
    note: str = "",
    effect: str = "",
    effective: date | None = None,
) -> None:
    """The Regulatory Authorities' decision. An approval may leave open how it takes effect."""
    if decision not in DECISIONS:
        raise Refusal(Fault(f'"{decision}" is not a decision.', f"Choose {listed(DECISIONS, 'or')}."))
    faults = guards.in_step(modification, decision, day)
    if decision == Status.APPROVED:
        faults += guards.in_drafting(modification, modification.options.filter(state=Option.State.OPEN))
    elif effective:
        faults.append(Fault("Only an approval has an effective date.", "Check the decision, or clear the date."))
    refuse_any(faults)
    _move(modification, decision, day, by, note)
    if decision == Status.APPROVED:
        delivery.set_effect(modification, effect, effective, by)


@transaction.atomic
def restate(
    modification: Modification,
    status: str,
    by: User | None,
    *,
    source: str,
    day: date | None = None,
    effective: date | None = None,
    closed: bool | None = None,
) -> None:
    """Records where a document or SEMO's register says that it stands, without the steps that led there."""
    if status != modification.status:
        _move(modification, status, day, by, source)
    if effective and modification.approved:
        modification.effect, modification.effective = Modification.Effect.DATE, effective
    if closed is not None:
        modification.closed = closed
    modification.save_as(by)


def last_step(modification: Modification) -> Event | None:
    """The step that gave it its status, unless that was its receipt."""
    return modification.events.exclude(status__in=["", Status.RAISED]).last()


@transaction.atomic
def take_back(modification: Modification, step: int, reason: str, by: User | None) -> None:
    """Undoes the last step, which was recorded in error. `step` is its key, so that a second click undoes no other."""
    event = last_step(modification)
    if event is None or event.pk != step:
        raise Refusal(Fault("That is no longer the last step.", "Look at the timeline again."))
    if modification.taken_in:
        raise Refusal(guards.in_a_baseline(modification))
    items = modification.agenda_items.filter(outcome=event.status)
    if event.day and (item := items.filter(meeting__date=event.day).last()):
        item.votes.all().delete()
        _keep_outcome(item, "", [], item.views, by)
        for option in modification.options.exclude(state=Option.State.OPEN):
            option.state = Option.State.OPEN
            option.save_as(by)
    event.status, event.title, event.note = "", f"Taken back: {event.title}", f"{event.note} {reason}".strip()
    event.save_as(by)
    earlier = last_step(modification)
    _stand_at(modification, *((earlier.status, earlier.day) if earlier else (Status.RAISED, modification.received)), by)


def tally_in_words(item: AgendaItem) -> str:
    tally = item.tally
    return f"{tally['approve']} for, {tally['reject']} against, {tally['abstain']} abstaining"


def _lead(votes: Sequence[tuple[str, str]]) -> int:
    return sum((choice == Vote.Choice.APPROVE) - (choice == Vote.Choice.REJECT) for _, choice in votes)


def _keep_outcome(
    item: AgendaItem, outcome: str, votes: Sequence[tuple[str, str]], views: str, by: User | None
) -> None:
    item.outcome, item.views = outcome, views
    item.save_as(by)
    for seat, choice in votes:
        Vote(item=item, seat=seat, choice=choice).save_as(by)


def _move(modification: Modification, status: str, day: date | None, by: User | None, note: str) -> None:
    _stand_at(modification, status, day, by)
    Event(modification=modification, title=Status(status).label, day=day, status=status, note=note, by=by).save_as(by)


def _stand_at(modification: Modification, status: str, day: date | None, by: User | None) -> None:
    modification.status, modification.status_since = status, day
    modification.approved, modification.closed = status == Status.APPROVED, status in FALLEN
    if not modification.approved:
        modification.effective = None
    modification.save_as(by)
