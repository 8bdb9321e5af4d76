from datetime import date, timedelta

import pytest
from django.utils import timezone

from semcompliance.modifications import decisions
from semcompliance.modifications.models import Meeting
from tests.support.register import VOTED, Form, on_agenda, propose, recommended, url, words


def ballot(*choices):
    return {f"vote-{row}": choice for row, choice in enumerate(choices)}


@pytest.fixture
def vote(drafted, secretariat_client):
    return Form(secretariat_client, url("vote", on_agenda(drafted).pk))


def test_a_meeting_takes_the_next_number_and_an_agenda(proposal, secretariat_client):
    Form(secretariat_client, url("add_meeting")).save(date="2026-04-10")
    Form(secretariat_client, url("meeting", 96)).save(modification=proposal.pk)
    page = words(secretariat_client.get(url("meeting", 96)))
    assert "The last day for proposals is 27 March 2026" in page
    assert "Mod_02_26 A proposal Late Received on 1 April 2026" in page


def test_a_proposal_is_offered_only_meetings_after_its_receipt(proposal, secretariat_client):
    later = Meeting.objects.create(number=120, date=VOTED)
    form = Form(secretariat_client, url("schedule", proposal))
    assert "Meeting 95" not in form.text
    form.save(meeting=later.pk)
    assert "On the agenda of Meeting 120" in words(secretariat_client.get(url("decision", proposal)))


def test_seats_are_named_as_at_the_last_vote(vote):
    assert (vote["seat-0"], vote["seat-9"]) == ("Generator Member (Chair)", "DSU Alternate")


@pytest.mark.parametrize(
    ("typed", "status", "note"),
    [
        (ballot("approve", "approve", "reject", "abstain"), "recommended", "2 for, 1 against, 1 abstaining."),
        (ballot("approve", "reject", "reject"), "not_recommended", "1 for, 2 against, 0 abstaining."),
        (ballot("approve", "reject") | {"casting": "approve"}, "recommended", "the Chair's casting vote."),
        (ballot("approve", "reject") | {"casting": "reject"}, "not_recommended", "the Chair's casting vote."),
    ],
)
def test_the_majority_makes_the_recommendation(vote, drafted, typed, status, note):
    vote.save(**typed)
    drafted.refresh_from_db()
    assert (drafted.status, drafted.status_since) == (status, VOTED)
    assert drafted.events.last().note.endswith(note)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        (ballot(), "No seat has voted"),
        (ballot("approve", "reject"), "The vote is tied"),
        (ballot("approve", "approve") | {"seat-0": "Chair", "seat-1": "chair"}, "votes twice"),
        (ballot("approve") | {"seat-0": ""}, "Name the seat"),
    ],
)
def test_a_vote_that_decides_nothing_is_refused(vote, drafted, typed, said):
    assert said in vote.refused(**typed)
    assert not drafted.agenda_items.get().votes.exists()


def test_a_vote_is_recorded_once(vote, drafted):
    recommended(drafted)
    assert "already recorded" in vote.refused(**ballot("reject"))
    assert drafted.agenda_items.get().tally == {"approve": 1, "reject": 0, "abstain": 0}


def test_only_a_provisional_proposal_is_recommended_without_drafting(proposal, secretariat_client):
    form = Form(secretariat_client, url("vote", on_agenda(proposal).pk))
    assert "has no legal drafting" in form.text
    assert "has no legal drafting" in form.refused(**ballot("approve"))
    assert recommended(propose("Mod_03_26", type="provisional")).status == "recommended"


def test_a_meeting_that_is_still_to_come_has_no_vote(drafted, secretariat_client):
    item = on_agenda(drafted, day=timezone.localdate() + timedelta(days=7))
    assert "has not come yet" in Form(secretariat_client, url("vote", item.pk)).refused(**ballot("approve"))


def test_a_deferred_proposal_comes_back_to_a_later_meeting(drafted, secretariat_client):
    Form(secretariat_client, url("defer", on_agenda(drafted).pk)).save(views="More analysis is needed.")
    drafted.refresh_from_db()
    assert drafted.status == "deferred"
    decisions.record_vote(on_agenda(drafted, 121, date(2026, 6, 11)), [("Chair", "approve")], None)
    assert [each.status for each in drafted.events.all()] == ["raised", "deferred", "recommended"]


def test_only_an_item_with_no_outcome_comes_off_the_agenda(drafted, secretariat_client):
    secretariat_client.post(url("take_off", on_agenda(drafted).pk))
    assert not drafted.agenda_items.exists()
    item = recommended(drafted).agenda_items.get()
    assert "stays on the agenda" in words(secretariat_client.post(url("take_off", item.pk)))


def test_a_meeting_with_outcomes_keeps_its_date(bundled, secretariat_client):
    assert "outcomes are recorded" in Form(secretariat_client, url("edit_meeting", 95)).refused(date="2019-12-06")


def test_the_views_can_be_written_up_after_the_vote(drafted, secretariat_client):
    item = recommended(drafted).agenda_items.get()
    Form(secretariat_client, url("edit_views", item.pk)).save(views="All were content.")
    assert "All were content." in words(secretariat_client.get(url("decision", drafted)))
    assert "Added vote: Chair: Approve" in words(
        secretariat_client.get(url("accounts:history", "modifications.agendaitem", item.pk))
    )
