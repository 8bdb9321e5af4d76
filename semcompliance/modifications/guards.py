"""What stands in the way of a step in `decisions` or `drafting`. Each gives every fault that it finds."""

from collections.abc import Iterable, Sequence
from datetime import date

from django.utils import timezone

from calculations.faults import Fault, listed
from semcompliance.codebook.models import Option
from semcompliance.modifications.models import AgendaItem, Modification, Status, Vote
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


def in_step(modification: Modification, status: str, day: date) -> list[Fault]:
    if modification.status not in COMES_FROM[status]:
        now, wanted = modification.get_status_display(), Status(status).label
        cause = f'{modification} stands at "{now}", and cannot go to "{wanted}".'
        earlier = listed((f'"{each.label}"' for each in COMES_FROM[status]), "or")
        return [Fault(cause, f"That step follows {earlier}.")]
    if status in FALLEN and modification.taken_in:
        return [in_a_baseline(modification)]
    if day > timezone.localdate():
        return [Fault(f"{written(day)} has not come yet.", "Record the step once it has happened.")]
    if (since := modification.status_since or modification.received) and day < since:
        return [Fault(f"{written(day)} is before the last step, on {written(since)}.", "Check the date.")]
    return []


def in_a_baseline(modification: Modification) -> Fault:
    return Fault(f"Baseline {modification.taken_in} takes in {modification}.", "Take it out of that baseline first.")


def fixed(modification: Modification) -> Fault:
    why = f"Baseline {modification.taken_in} takes in" if modification.taken_in else "The Committee has finished with"
    mend = "Raise a new proposal, or ask the Secretariat to correct the record."
    return Fault(f"{why} {modification}, so its form and drafting are fixed.", mend)


def in_item(item: AgendaItem) -> list[Fault]:
    cause = f"The outcome of {item} is already recorded."
    return [Fault(cause, "Put it on the agenda of a later meeting.")] if item.outcome else []


def in_votes(votes: Sequence[tuple[str, str]], lead: int, casting: str) -> list[Fault]:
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


def in_drafting(modification: Modification, undecided: Iterable[Option]) -> list[Fault]:
    faults = [Fault(f'The option "{each}" is not decided.', "Say whether it is taken or left.") for each in undecided]
    drafted = modification.versions.exists() or modification.attachments.filter(kind="proposal").exists()
    if not drafted and modification.type != Modification.Type.PROVISIONAL:
        mend = "Add its drafting, or attach the proposal form that holds it. Only a Provisional proposal needs none."
        faults.append(Fault(f"{modification} has no legal drafting.", mend))
    return faults
