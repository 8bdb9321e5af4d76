import pytest

from semcompliance.codebook import versions
from semcompliance.codebook.models import Version
from semcompliance.codebook.register import load_register
from tests.support.register import Form, after, insert, url

AVERAGE, COUNT, DEVIATION = "daily-average-price", "number-of-daily-prices", "daily-price-deviation"
SWAP = {f"number-{AVERAGE}": "G.14.2.2", f"number-{COUNT}": "G.14.2.1"}


@pytest.fixture
def section(proposal, analyst_client):
    return Form(analyst_client, url("renumber", proposal, "G.14.2"))


def numbers(modification):
    return [after(modification).entries[each].number for each in (AVERAGE, COUNT, DEVIATION)]


def test_making_room_moves_paragraphs_only_as_far_as_the_first_gap(proposal, analyst_client):
    Form(analyst_client, url("insert", proposal, "paragraph")).save(number="G.14.2.1", text="New.", make_room="on")
    assert numbers(proposal) == ["G.14.2.2", "G.14.2.3", "G.14.2.4"]
    assert "in H, from paragraph G.14.2.3;" in after(proposal).entries[DEVIATION].text


def test_two_numbers_can_be_swapped_and_references_follow(section, proposal):
    section.save(**SWAP)
    text = after(proposal).entries[DEVIATION].text
    assert numbers(proposal) == ["G.14.2.2", "G.14.2.1", "G.14.2.4"]
    assert "in H, from paragraph G.14.2.1;" in text
    assert "Settlement Day d, from paragraph G.14.2.2;" in text


def test_references_can_be_left_as_they_are(section, proposal):
    section.save(**SWAP, keep_references="on")
    assert {each.identity for each in proposal.versions.all()} == {AVERAGE, COUNT}


def test_a_longer_number_is_not_taken_for_a_reference(proposal, analyst_client):
    identity = insert(proposal, "H.1.1", "See G.14.2.1, G.14.2.10, G.14.2.1A, AG.14.2.1 and G.14.2.1(b).")
    Form(analyst_client, url("renumber", proposal, "G.14.2")).save(**{f"number-{AVERAGE}": "G.14.2.3"})
    assert after(proposal).entries[identity].text == "See G.14.2.3, G.14.2.10, G.14.2.1A, AG.14.2.1 and G.14.2.3(b)."


def test_references_in_the_text_just_typed_are_left_alone(proposal, analyst_client):
    form = Form(analyst_client, url("insert", proposal, "paragraph"))
    form.save(number="G.14.2.1", text="Subject to G.14.2.2.", make_room="on")
    assert after(proposal).find("G.14.2.1")[0].text == "Subject to G.14.2.2."


def test_two_paragraphs_cannot_share_a_number(section, proposal):
    assert "already a paragraph G.14.2.2" in section.refused(**{f"number-{AVERAGE}": "G.14.2.2"})
    assert not proposal.versions.exists()


def test_a_confirmed_reading_stays_confirmed_under_its_new_number(section, proposal, secretariat):
    version = Version.objects.get(identity=AVERAGE)
    versions.confirm_reading(version, versions.reading_digest(version), secretariat)
    section.save(**SWAP)
    assert after(proposal).find("G.14.2.2")[0].reading.confirmed


def test_a_move_cannot_be_dropped_while_another_paragraph_has_the_number(section, proposal, analyst_client):
    section.save(**SWAP)
    form = Form(analyst_client, url("drop", proposal, proposal.versions.get(identity=AVERAGE).pk))
    assert "already a paragraph G.14.2.1" in form.refused()


def test_the_old_text_keeps_its_numbers(section):
    section.save(**SWAP)
    assert load_register().before("Mod_02_26").find("G.14.2.1")[0].identity == AVERAGE
