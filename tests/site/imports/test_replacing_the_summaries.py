"""SEMO's own documents, imported over the bundled register."""

import pytest

from calculations.drafting import statements
from semcompliance.codebook.register import load_register
from semcompliance.imports.models import Import
from semcompliance.modifications.models import Modification
from tests.support.documents import shared

pytestmark = pytest.mark.usefixtures("bundled")
DOCUMENTS = ["Mod_01_26-proposal", "Mod_09_23-proposal", "Mod_09_23-slides", "Mod_17_21-proposal", "Mod_21_19-report"]


@pytest.fixture
def imported(secretariat_client, upload, save):
    def confirm(name):
        save(secretariat_client, upload(secretariat_client, *shared(f"documents/{name}.txt")))
        assert not Import.objects.filter(waiting=True).exists()
        return load_register()

    return confirm


def algebra(register):
    """What runs, before and after each modification."""
    return {
        (text.label, entry.identity): statements.read(entry.runnable_text).equations
        for each in register.modifications
        for text in (register.before(each.id), register.after(each.id))
        for entry in (*text.paragraphs, *text.terms)
    }


def test_real_wording_changes_no_calculation(imported):
    expected = algebra(load_register())
    for name in DOCUMENTS:
        assert algebra(imported(name)) == expected, name


def test_real_wording_replaces_the_summary_on_both_sides(imported):
    register = imported("Mod_09_23-slides")
    for text in (register.before("Mod_09_23"), register.after("Mod_09_23")):
        (paragraph,) = text.find("G.14.2.4")
        assert "shall be calculated by the Market Operator" in paragraph.text
        assert not paragraph.summary


def test_a_renumbered_paragraph_keeps_its_identity_and_its_reading(imported):
    register = imported("Mod_17_21-proposal")
    (old,), (new,) = register.before("Mod_17_21").find("F.18.7.3"), register.after("Mod_17_21").find("F.18.7.4")
    assert (new.identity, new.summary, new.reading) == (old.identity, False, old.reading)
    assert not Modification.objects.get(reference="Mod_17_21").summary


def test_a_garbled_form_leaves_the_summary_labelled_as_one(imported):
    (paragraph,) = imported("Mod_09_23-proposal").after("Mod_09_23").find("G.14.2.4")
    assert paragraph.summary
    assert Modification.objects.get(reference="Mod_09_23").summary


def test_an_optional_renaming_stays_an_option(imported):
    imported("Mod_01_26-proposal")
    versions = Modification.objects.get(reference="Mod_01_26").versions
    main, optional = (versions.get(symbol="qSTR", option__isnull=flag) for flag in (True, False))
    assert (main.name, optional.name) == ("Short Term Reserve Quantity", "Available Reserve Quantity")
    assert main.text.startswith("means the available reserves for Replacement Reserve")
    assert "Available Reserve Quantity" not in main.text
    assert "The Short Term Reserve Quantity in an Imbalance Pricing Period" in main.text
    assert versions.filter(option=None).count() == 1
