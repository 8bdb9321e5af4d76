from datetime import date

import pytest

from semcompliance.codebook.models import Baseline, UnitType, Version
from semcompliance.codebook.register import load_register
from tests.support.register import SUBMISSIONS, Form, url, words


@pytest.fixture
def add(bundled, secretariat_client):
    return lambda kind: Form(secretariat_client, url("codebook:add", kind))


def key(name):
    return Baseline.objects.get(name=name).pk


def test_a_paragraph_is_in_every_text_from_its_baseline_on(add):
    add("paragraph").save(number="H.1.1", text="Words.", baseline=key("V28"))
    texts = [load_register().baseline(name) for name in ("V23", "V28", "V31.0")]
    assert ["H.1.1" in [each.number for each in text.paragraphs] for text in texts] == [False, True, True]


def test_a_number_in_that_baseline_is_refused(add):
    assert "already a paragraph E.4.2.2" in add("paragraph").refused(number="E.4.2.2", text="Words.")


def test_a_number_that_a_later_text_uses_is_warned_of(add):
    assert "more than one paragraph F.4.3.4" in add("paragraph").save(number="F.4.3.4", text="W.", baseline=key("V21"))


def test_a_glossary_entry_can_be_one_of_a_list(add):
    form = add("term")
    assert "Give a list" in form.refused(name="Fuel", symbol="fuel", kind="choice", text="What it burns.")
    form.save(choices="gas, oil", aliases="FuelType")
    term = load_register().on(date(2026, 6, 1)).glossary["fuel"]
    assert (term.choices, term.aliases) == (("gas", "oil"), ("FuelType",))


def test_a_correction_is_kept_with_before_and_after(bundled, secretariat_client):
    version = Version.objects.get(identity=SUBMISSIONS, baseline__name="V21")
    Form(secretariat_client, url("codebook:edit", version.pk)).save(title="Submissions")
    history = words(secretariat_client.get(url("accounts:history", "codebook.version", version.pk)))
    assert "Submission of reserve quantities Submissions" in history


def test_each_kind_of_entry_survives_being_saved_unchanged(bundled, secretariat_client):
    before = load_register()
    chosen = ["losses-on-interconnectors", "affected-pricing-period", "term-demand-control-event", "scarcity-curve"]
    for version in Version.objects.filter(identity__in=chosen, amendment=None):
        Form(secretariat_client, url("codebook:edit", version.pk) + "?value=undated").save()
    assert load_register() == before


def test_a_unit_type_is_added_and_keeps_its_short_name(bundled, secretariat_client):
    Form(secretariat_client, url("codebook:add_unit_type")).save(name="dsu", long_name="Demand Side")
    form = Form(secretariat_client, url("codebook:edit_unit_type", UnitType.objects.last().pk))
    form.save(name="other", long_name="Demand Side Unit")
    assert load_register().unit_types["dsu"] == "Demand Side Unit"


def test_an_empty_register_starts_with_a_baseline(secretariat_client):
    for name in ("browse", "glossary", "parameters", "baselines", "compare"):
        assert secretariat_client.get(url(f"codebook:{name}")).status_code == 200
    assert "Publish one first" in words(secretariat_client.get(url("codebook:add", "paragraph")))
    Form(secretariat_client, url("codebook:publish")).save(name="V1")
    Form(secretariat_client, url("codebook:add", "paragraph")).save(number="A.1.1", text="Words.")
    assert "A.1.1" in words(secretariat_client.get(url("codebook:browse")))


def test_an_entry_recorded_in_the_wrong_baseline_is_moved(add, secretariat_client):
    add("paragraph").save(number="F.4.3.9", text="Words.")
    form = Form(secretariat_client, url("codebook:edit", Version.objects.last().pk))
    form.save(baseline=key("V21"))
    assert load_register().before("Mod_21_19").find("F.4.3.9")[0].text == "Words."


def test_an_entry_recorded_in_error_is_removed_unless_a_modification_changes_it(add, secretariat_client):
    add("paragraph").save(number="H.1.1", text="Words.")
    Form(secretariat_client, url("codebook:remove", Version.objects.last().pk)).save()
    assert not Version.objects.filter(number="H.1.1").exists()
    changed = Version.objects.get(number="G.14.2.4", amendment=None)
    assert "changed by Mod_09_23" in Form(secretariat_client, url("codebook:remove", changed.pk)).refused()
