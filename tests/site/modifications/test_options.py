import pytest

from calculations.faults import Refusal
from semcompliance.modifications import drafting
from semcompliance.modifications.models import Modification
from tests.support.register import SUBMISSIONS, Form, after, on_agenda, reword, url


@pytest.fixture
def option(drafted):
    option = drafting.add_option(drafted, "Say who", None)
    reword(drafted, "the System Operator", "each System Operator", option=option)
    return option


def text(modification):
    return after(modification).entries[SUBMISSIONS].text


def test_an_option_is_drafted_apart_from_the_main_drafting(drafted, analyst_client):
    Form(analyst_client, url("add_option", drafted)).save(name="Shorter")
    option = drafted.options.get()
    Form(analyst_client, f"{url('draft', drafted, SUBMISSIONS)}?option={option.pk}").save(text="Short.")
    assert text(drafted) == "Short."
    Form(analyst_client, url("remove_option", drafted, option.pk)).save()
    assert "three figures" in text(drafted)


@pytest.mark.parametrize(("answer", "name"), [("taken", "Available"), ("left", "Short Term")])
def test_the_committee_takes_or_leaves_the_renaming_of_reserve(bundled, secretariat_client, answer, name):
    scarcity = Modification.objects.get(reference="Mod_01_26")
    form = Form(secretariat_client, url("vote", on_agenda(scarcity).pk))
    assert "is not decided" in form.refused(**{"vote-0": "approve"})
    form.save(**{f"option-{scarcity.options.get().pk}": answer})
    term = after(scarcity).glossary["qSTR"]
    assert term.name == f"{name} Reserve Quantity"
    assert "qTOR2" not in term.reading.text


def test_an_option_follows_later_changes_to_the_main_drafting(option, drafted):
    reword(drafted, "three", "four")
    assert "each System Operator gives the Market Operator four figures" in text(drafted)


def test_dropping_the_main_change_takes_it_out_of_the_option_too(option, drafted, analyst):
    drafting.drop(drafted, drafted.versions.get(option=None), analyst)
    assert "each System Operator gives the Market Operator two figures" in text(drafted)


def test_the_main_drafting_cannot_change_the_same_words_as_an_option(option, drafted):
    with pytest.raises(Refusal, match="changes the same part of"):
        reword(drafted, "the System Operator", "any System Operator")
    assert "any System" not in drafted.versions.get(option=None).text


def test_two_options_cannot_change_one_paragraph(option, drafted):
    with pytest.raises(Refusal, match="could take both"):
        reword(drafted, "three", "five", option=drafting.add_option(drafted, "More", None))


def test_two_options_cannot_share_a_name(option, drafted, analyst_client):
    assert "already has an option" in Form(analyst_client, url("add_option", drafted)).refused(name="Say who")
