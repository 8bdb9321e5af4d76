from datetime import date, timedelta

import pytest
from django.utils import timezone

from semcompliance.codebook.models import Baseline
from semcompliance.modifications.models import Modification
from semcompliance.modifications.proposals import next_id
from tests.support.register import Form, propose, url, words

NEEDED = {"reference": "Mod_02_26", "title": "Floors", "proposer": "SEMO", "explanation": "It lowers the floor."}


@pytest.fixture
def form(bundled, analyst_client):
    return Form(analyst_client, url("new"))


def test_the_next_id_follows_the_highest_of_its_year(bundled):
    assert [next_id(date(year, 6, 1)) for year in (2019, 2022, 2026)] == ["Mod_22_19", "Mod_01_22", "Mod_02_26"]


def test_the_form_suggests_the_next_id_and_the_latest_baseline(form):
    assert (form["reference"], form["drafted_on"]) == (next_id(), str(Baseline.objects.get(name="V31.0").pk))


def test_every_field_of_the_form_is_shown_on_the_proposal(form, viewer_client):
    texts = "originator_name originator_phone documents_affected sections justification objectives_note implication"
    typed = {name: f"<{name}>" for name in [*texts.split(), "working_group", "impacts"]}
    form.save(**NEEDED, **typed, type="urgent", objectives=["b", "f"], originator_email="desk@example.org")
    page = words(viewer_client.get(url("detail", "Mod_02_26")))
    expected = [*NEEDED.values(), *typed.values(), "Urgent", "(f) No undue discrimination", "desk@example.org"]
    assert [each for each in expected if each not in page] == []


@pytest.mark.parametrize(("typed", "kept"), [("MOD 19_18", "Mod_19_18"), ("MOD_05_19_V2", "Mod_05_19 v2")])
def test_an_id_is_kept_in_its_standard_form(form, typed, kept):
    form.save(**NEEDED | {"reference": typed})
    assert Modification.objects.last().versioned_id == kept


def test_dependence_is_written_as_the_form_words_it(form):
    form.save(**NEEDED, drafted_on=Baseline.objects.get(name="V23").pk, depends_on="mod 5-21")
    assert Modification.objects.last().code_version == "V23 baseline + Mod_05_21"


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"reference": "Mod 21-19"}, "Mod_21_19 is already in the register"),
        ({"reference": "21"}, "is not a modification's ID"),
        ({"depends_on": "the last one"}, "is not an ID"),
        ({"depends_on": "Mod_02_26"}, "would depend on itself"),
        ({"received": "0026-04-01"}, "Check the year"),
        ({"received": timezone.localdate() + timedelta(days=2)}, "has not come yet"),
    ],
)
def test_a_refused_form_keeps_what_was_typed(form, wrong, said):
    assert said in form.refused(**NEEDED | wrong)
    assert form["explanation"] == "It lowers the floor."
    assert Modification.objects.count() == 4


def test_two_people_who_take_the_same_id_are_told(form):
    propose("Mod_02_26")
    assert "already in the register" in form.refused(**NEEDED)
    form.save(reference="Mod_03_26")
    assert Modification.objects.get(reference="Mod_03_26").title == "Floors"


def test_a_link_can_fill_the_form_in(bundled, analyst_client):
    form = Form(analyst_client, url("new") + "?title=Mend+it&objectives=b&objectives=e")
    assert (form["title"], form.values["objectives"]) == ("Mend it", ["b", "e"])
