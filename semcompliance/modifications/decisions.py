"""The steps from a proposal to its decision. Each is refused unless the modification stands where it can be taken."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from django.db import transaction
from django.utils import timezone

from calculations.faults import Fault, Refusal, listed, refuse_any
from semcompliance.accounts.models import User
from semcompliance.codebook.models import Option
from semcompliance.modifications import delivery
from semcompliance.modifications.models import AgendaItem, Event, Meeting, Modification, Status, Vote
from semcompliance.modifications.models.proposal import BEFORE_THE_AUTHORITIES, BEFORE_THE_COMMITTEE, FALLEN
from semcompliance.web.templatetags.formats import day as written

COMES_FROM: dict[str, tuple[Status, ...]] = {
    Status.DEFERRED: BEFORE_THE_COMMITTEE,
    Status.RECOMMENDED: BEFORE_THE_COMMITTEE,
    Status.NOT_RECOMMENDED: BEFORE_THE_COMMITTEE,
    Status.WITHDRAWN: BEFORE_THE_COMMITTEE,
    Status.APPROVED: BEFORE_THE_AUTHORITIES,
    Status.REJECTED: BEFORE_THE_AUTHORITIES,
    Status.FURTHER_WORK: BEFORE_THE_AUTHORITIES,
}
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
    faults = _faults_in_step(modification, outcome, item.meeting.date) + _faults_in_votes(votes, lead, casting)
    if approves:
        faults += _faults_in_drafting(modification, [each for each in options if each.pk not in taken])
    refuse_any(faults + _faults_in_item(item))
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
    refuse_any(_faults_in_step(item.modification, Status.DEFERRED, item.meeting.date) + _faults_in_item(item))
    _keep_outcome(item, Status.DEFERRED, [], views, by)
    _move(item.modification, Status.DEFERRED, item.meeting.date, by, f"{item.meeting}. {views}".strip())


@transaction.atomic
def withdraw(modification: Modification, day: date, by: User | None, note: str = "") -> None:
    refuse_any(_faults_in_step(modification, Status.WITHDRAWN, day))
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
    faults = _faults_in_step(modification, decision, day)
    if decision == Status.APPROVED:
        faults += _faults_in_drafting(modification, modification.options.filter(state=Option.State.OPEN))
    refuse_any(faults)
    _move(modification, decision, day, by, note)
    if decision == Status.APPROVED:
        delivery.set_effect(modification, effect or modification.effect, effective, by)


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
    modification.status, modification.status_since = status, day
    modification.approved, modification.closed = status == Status.APPROVED, status in FALLEN
    if not modification.approved:
        modification.effective = None
    modification.save_as(by)
    Event(modification=modification, title=Status(status).label, day=day, status=status, note=note, by=by).save_as(by)


def _faults_in_step(modification: Modification, status: str, day: date) -> list[Fault]:
    if modification.status not in COMES_FROM[status]:
        now, wanted = modification.get_status_display(), Status(status).label
        cause = f'{modification} stands at "{now}", and cannot go to "{wanted}".'
        earlier = listed((f'"{each.label}"' for each in COMES_FROM[status]), "or")
        return [Fault(cause, f"That step follows {earlier}.")]
    if status == Status.WITHDRAWN and modification.taken_in:
        return [
            Fault(f"Baseline {modification.taken_in} takes in {modification}.", "Take it out of that baseline first.")
        ]
    if day > timezone.localdate():
        return [Fault(f"{written(day)} has not come yet.", "Record the step once it has happened.")]
    if (since := modification.status_since or modification.received) and day < since:
        return [Fault(f"{written(day)} is before the last step, on {written(since)}.", "Check the date.")]
    return []


def _faults_in_item(item: AgendaItem) -> list[Fault]:
    cause = f"The outcome of {item} is already recorded."
    return [Fault(cause, "Put it on the agenda of a later meeting.")] if item.outcome else []


def _faults_in_votes(votes: Sequence[tuple[str, str]], lead: int, casting: str) -> list[Fault]:
    seats = [seat.casefold() for seat, _ in votes]
    twice = dict.fromkeys(seat for seat, _ in votes if seats.count(seat.casefold()) > 1)
    faults = [Fault(f'The seat "{seat}" votes twice.', "Give each seat its own name.") for seat in twice]
    unknown = [choice for _, choice in votes if choice not in Vote.Choice.values]
    faults += [Fault(f'"{choice}" is not a vote.', f"Use {listed(Vote.Choice.values, 'or')}.") for choice in unknown]
    if all(choice == Vote.Choice.ABSTAIN for _, choice in votes):
        faults.append(Fault("No seat has voted for or against.", "Record each seat's vote, or defer the proposal."))
    elif lead == 0 and casting not in (Vote.Choice.APPROVE, Vote.Choice.REJECT):
        faults.append(Fault("The vote is tied.", "Record the Chair's casting vote."))
    return faults


def _faults_in_drafting(modification: Modification, undecided: Iterable[Option]) -> list[Fault]:
    faults = [Fault(f'The option "{each}" is not decided.', "Say whether it is taken or left.") for each in undecided]
    drafted = modification.versions.exists() or modification.attachments.filter(kind="proposal").exists()
    if not drafted and modification.type != Modification.Type.PROVISIONAL:
        mend = "Add its drafting, or attach the proposal form that holds it. Only a Provisional proposal needs none."
        faults.append(Fault(f"{modification} has no legal drafting.", mend))
    return faults
