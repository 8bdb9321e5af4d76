from datetime import date

import pytest

from semcompliance.modifications import decisions
from semcompliance.modifications.models import Release
from tests.support.register import DECIDED, Form, approved, recommended, url, words


@pytest.fixture
def waiting(drafted):
    return approved(drafted, effect="release")


@pytest.fixture
def request_in(analyst_client, drafted):
    def add(reference, name, delivered=""):
        Form(analyst_client, url("add_release")).save(name=name, delivered=delivered)
        release = Release.objects.get(name=name)
        Form(analyst_client, url("add_request", drafted)).save(reference=reference, release=release.pk)
        return Form(analyst_client, url("edit_release", release.pk))

    return add


def effective(modification):
    modification.refresh_from_db()
    return modification.effective


def test_the_impact_assessment_is_recorded(proposal, analyst_client):
    Form(analyst_client, url("assess", proposal)).save(system_change="True", impact_assessment="Medium.")
    assert "The system must changeYes AssessmentMedium." in words(analyst_client.get(url("delivery", proposal)))


def test_an_assessment_does_not_undo_a_decision_made_meanwhile(drafted, analyst_client):
    form = Form(analyst_client, url("assess", drafted))
    approved(drafted, effective=date(2026, 6, 1))
    form.save(system_change="False")
    assert (effective(drafted), drafted.system_change) == (date(2026, 6, 1), False)


def test_it_takes_effect_on_the_day_after_its_last_release_is_delivered(waiting, request_in):
    first, second = request_in("CR73", "Release L"), request_in("CR74", "Release M")
    second.save(delivered="2026-09-30")
    assert effective(waiting) is None
    first.save(delivered="2026-06-10")
    assert effective(waiting) == date(2026, 10, 1)


def test_the_effective_date_follows_a_corrected_delivery(waiting, request_in):
    request_in("CR73", "Release L", "2026-06-10").save(delivered="")
    assert (effective(waiting), waiting.stage) == (None, "Active")


def test_removing_the_request_that_it_waited_for_brings_it_into_force(waiting, request_in, analyst_client):
    request_in("CR73", "Release L", "2026-06-10")
    request_in("CR74", "Release M")
    Form(analyst_client, url("remove_request", waiting, waiting.change_requests.last().pk)).save()
    assert effective(waiting) == date(2026, 6, 11)


def test_delivery_alone_does_not_bring_a_proposal_into_force(drafted, request_in):
    request_in("CR73", "Release L", "2026-06-10")
    assert effective(recommended(drafted)) is None
    decisions.decide(drafted, "approved", DECIDED, None, effect="release")
    assert effective(drafted) == date(2026, 6, 11)


def test_delivery_leaves_a_fixed_date_alone(drafted, request_in):
    approved(drafted, effective=date(2026, 6, 1))
    request_in("CR73", "Release L", "2026-06-10")
    assert effective(drafted) == date(2026, 6, 1)


def test_delivery_cannot_be_in_the_future(waiting, request_in):
    assert "has not come yet" in request_in("CR73", "Release L").refused(delivered="2099-01-01")


def test_a_change_request_is_listed_once(waiting, request_in, analyst_client):
    request_in("CR73", "Release L")
    assert "already has" in Form(analyst_client, url("add_request", waiting)).refused(reference="cr73")
    assert "CR73 Mod_02_26" in words(analyst_client.get(Release.objects.get().get_absolute_url()))


def test_two_people_editing_a_release_both_keep_their_work(waiting, request_in, secretariat_client):
    mine = request_in("CR73", "Release L")
    Form(secretariat_client, mine.address).save(delivered="2026-06-10")
    assert "Someone else changed this" in mine.refused(note="Mine.")
    mine.save()
    assert (Release.objects.get().note, effective(waiting)) == ("Mine.", date(2026, 6, 11))
