from datetime import date

import pytest

from semcompliance.codebook.models import Baseline
from semcompliance.codebook.register import load_register
from tests.support.register import SUBMISSIONS, Form, approved, insert, propose, reword, url

V32 = {"name": "V32.0", "published": "2026-11-01"}


@pytest.fixture
def effective(bundled):
    return approved(reword(propose()), effective=date(2026, 6, 1))


def publishing(client):
    return Form(client, url("codebook:publish"))


def test_a_new_baseline_takes_in_what_is_effective(effective, secretariat_client):
    insert(later := propose("Mod_03_26"), "H.1.1")
    approved(later, effective=date(2099, 1, 1))
    publishing(secretariat_client).save(**V32)
    register = load_register()
    assert register.baselines[-1].takes_in == ("Mod_02_26",)
    assert "three figures" in register.baseline("V32.0").entries[SUBMISSIONS].text
    assert "two figures" in register.baseline("V31.0").entries[SUBMISSIONS].text


def test_publishing_changes_the_text_in_force_on_no_day(effective, secretariat_client):
    days = date(2026, 5, 31), date(2026, 6, 1), date(2026, 11, 1)
    before = [load_register().on(day).entries for day in days]
    publishing(secretariat_client).save(**V32)
    assert [load_register().on(day).entries for day in days] == before


def test_the_next_proposal_is_drafted_on_it(effective, secretariat_client):
    publishing(secretariat_client).save(**V32)
    assert "three figures" in Form(secretariat_client, url("draft", propose("Mod_03_26"), SUBMISSIONS))["text"]


def test_what_takes_effect_after_publication_waits(effective, secretariat_client):
    form = publishing(secretariat_client)
    assert "takes effect on 1 June 2026" in form.refused(name="V32.0", published="2026-05-31")
    assert not Baseline.objects.filter(name="V32.0").exists()


def test_a_modification_is_not_taken_in_without_the_one_it_builds_on(effective, secretariat_client):
    second = approved(
        reword(propose("Mod_03_26", depends_on=["Mod_02_26"]), "three", "four"), effective=date(2026, 7, 1)
    )
    assert "depends on Mod_02_26" in publishing(secretariat_client).refused(**V32, takes_in=[second.pk])


def test_baselines_are_published_in_order(effective, secretariat_client):
    publishing(secretariat_client).save(**V32)
    assert "V32.0 comes before it" in publishing(secretariat_client).refused(name="V33", published="2026-10-01")


def test_an_assumed_baseline_is_corrected_and_the_modification_records_it(bundled, secretariat_client):
    baseline = Baseline.objects.get(name="V31.0")
    modification = baseline.takes_in.get().modification
    Form(secretariat_client, url("codebook:edit_baseline", baseline.pk)).save(takes_in=None, assumed=None)
    assert "Mod_09_23" not in load_register().baseline("V31.0").applied
    assert str(modification.history.first().history_user) == "secretariat"
