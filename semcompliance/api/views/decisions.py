"""Meetings, votes and the Regulatory Authorities' decision."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from semcompliance.accounts.access import Can
from semcompliance.api.bodies import Named, body, body_of, filled, optional
from semcompliance.api.operations import Call, operation
from semcompliance.api.shapes.register import (
    AgendaItemSerializer,
    MeetingSerializer,
    ModificationSerializer,
    VoteSerializer,
)
from semcompliance.api.views.modifications import found
from semcompliance.modifications import decisions, delivery
from semcompliance.modifications.forms import committee
from semcompliance.modifications.models import AgendaItem, Meeting, Modification, Vote

MeetingFields = body_of(committee.MeetingForm, "MeetingFields")
Ballot = body(
    "Ballot",
    votes=serializers.ListField(child=VoteSerializer(), max_length=100),
    options=serializers.DictField(
        child=serializers.BooleanField(), default=dict, help_text="By each option's id, whether it is taken."
    ),
    casting=serializers.ChoiceField(Vote.Choice.choices[:2], required=False, help_text="The Chair's, for a tie."),
    views=optional(),
)


def _meetings() -> QuerySet[Meeting]:
    return Meeting.objects.prefetch_related("agenda__modification", "agenda__votes").order_by("-date", "-number")


def _item(number: int, reference: str) -> AgendaItem:
    return get_object_or_404(AgendaItem, meeting__number=number, modification=found(reference))


@operation(Can.READ, lists=MeetingSerializer)
def list_meetings(call: Call) -> QuerySet[Meeting]:
    """List the Committee's meetings."""
    return _meetings()


@operation(Can.DECIDE, body=MeetingFields, gives=MeetingSerializer, status=201)
def add_meeting(call: Call) -> Meeting:
    """Add a meeting."""
    return filled(committee.MeetingForm, call.given).save()


@operation(Can.READ, gives=MeetingSerializer)
def get_meeting(call: Call, number: int) -> Meeting:
    """Read a meeting and its agenda."""
    return get_object_or_404(_meetings(), number=number)


@operation(Can.DECIDE, body=MeetingFields, gives=MeetingSerializer)
def edit_meeting(call: Call, number: int) -> Meeting:
    """Change a meeting."""
    held = get_object_or_404(_meetings(), number=number)
    return filled(lambda data: committee.MeetingForm(data, instance=held), call.given).save()


@operation(
    Can.DECIDE, body=body("NewAgendaItem", modification=Named(Modification)), gives=AgendaItemSerializer, status=201
)
def put_on_agenda(call: Call, number: int) -> AgendaItem:
    """Put a proposal on a meeting's agenda."""
    return decisions.put_on_agenda(get_object_or_404(Meeting, number=number), call.given["modification"], call.user)


@operation(Can.DECIDE, body=body_of(committee.ViewsForm, "Views"), gives=AgendaItemSerializer)
def edit_views(call: Call, number: int, reference: str) -> AgendaItem:
    """Change the Committee's views on a proposal."""
    item = _item(number, reference)
    return filled(lambda data: committee.ViewsForm(data, instance=item), call.given).save()


@operation(Can.DECIDE)
def take_off_agenda(call: Call, number: int, reference: str) -> None:
    """Take a proposal off a meeting's agenda."""
    decisions.take_off_agenda(_item(number, reference))


@operation(Can.DECIDE, body=Ballot, gives=AgendaItemSerializer)
def record_vote(call: Call, number: int, reference: str) -> AgendaItem:
    """Record the Committee's vote."""
    item, given = _item(number, reference), call.given
    options = {str(each.pk): each.pk for each in item.modification.options.all()}
    if unknown := given["options"].keys() - options.keys():
        raise serializers.ValidationError({"options": f"{item.modification} has no option {min(unknown)}."})
    votes = [(each["seat"], each["choice"]) for each in given["votes"]]
    taken = {options[key]: value for key, value in given["options"].items()}
    views, casting = given.get("views", item.views), given.get("casting", "")
    decisions.record_vote(item, votes, call.user, views=views, taken=taken, casting=casting)
    return item


@operation(Can.DECIDE, body=body_of(committee.DeferralForm, "Deferral"), gives=AgendaItemSerializer)
def defer(call: Call, number: int, reference: str) -> AgendaItem:
    """Record that the Committee deferred a proposal."""
    item = _item(number, reference)
    decisions.defer(item, call.user, **filled(committee.DeferralForm, call.given).cleaned_data)
    return item


@operation(Can.DECIDE, body=body_of(committee.ReportForm, "Recommendation"), gives=ModificationSerializer)
def edit_recommendation(call: Call, reference: str) -> Modification:
    """Fill in the Final Recommendation Report's date and legal review."""
    modification = found(reference)
    return filled(lambda data: committee.ReportForm(data, instance=modification), call.given).save()


@operation(Can.DECIDE, body=body_of(committee.DecisionForm, "Decision"), gives=ModificationSerializer)
def record_decision(call: Call, reference: str) -> Modification:
    """Record the Regulatory Authorities' decision."""
    modification = found(reference)
    form = filled(lambda data: committee.DecisionForm(data, initial={"effect": modification.effect}), call.given)
    decisions.decide(modification, by=call.user, **form.cleaned_data)
    return modification


@operation(Can.DECIDE, body=body_of(committee.EffectForm, "Effect"), gives=ModificationSerializer)
def set_effect(call: Call, reference: str) -> Modification:
    """Say when an approved modification takes effect."""
    modification = found(reference)
    delivery.set_effect(modification, by=call.user, **filled(committee.EffectForm, call.given).cleaned_data)
    return modification


@operation(Can.DECIDE, body=body_of(committee.WithdrawalForm, "Withdrawal"), gives=ModificationSerializer)
def withdraw(call: Call, reference: str) -> Modification:
    """Record that a proposal is withdrawn."""
    modification = found(reference)
    decisions.withdraw(modification, by=call.user, **filled(committee.WithdrawalForm, call.given).cleaned_data)
    return modification


@operation(Can.DECIDE, body=body_of(committee.TakeBackForm, "TakeBack"), gives=ModificationSerializer)
def take_back(call: Call, reference: str) -> Modification:
    """Take back a step that was recorded in error.

    `step` is the modification's `last_step`, so that a repeated call undoes no other.
    """
    modification = found(reference)
    decisions.take_back(modification, by=call.user, **filled(committee.TakeBackForm, call.given).cleaned_data)
    return modification
