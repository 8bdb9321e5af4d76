"""Ways in which a modification could come to be called verified against the evidence, or with none."""

import pytest

from semcompliance.oracles import suites
from tests.support.levy import BEHIND, GOOD, OTHER_UNITS, cases, text
from tests.support.register import approved, propose, reword
from tests.support.ways_in import Calls, Pages, Refused

pytestmark = pytest.mark.usefixtures("levy")


@pytest.fixture(params=[pytest.param(Pages, marks=pytest.mark.any_database), Calls])
def way_in(request):
    return request.param


@pytest.fixture
def testing(way_in, tester):
    return way_in(tester)


@pytest.fixture
def signing(way_in, analyst):
    return way_in(analyst)


def refused(action, *arguments, **fields):
    with pytest.raises(Refused) as refusal:
        action(*arguments, **fields)
    return str(refusal.value)


def test_the_same_cases_on_corrected_output_and_a_second_person_verify_it(testing, signing):
    testing.upload(GOOD, testing.upload(BEHIND).version.suite_id)
    signing.sign()
    assert signing.state() == "verified"


def test_a_refused_upload_does_not_clear_a_divergence(testing, signing, monkeypatch):
    testing.upload(OTHER_UNITS)
    diverging = testing.upload(BEHIND)
    monkeypatch.setattr(suites, "AT_ONCE_BYTES", 0)

    assert testing.upload(cases(levy="oops"), diverging.version.suite_id).status == "refused"

    assert f"1 of 4 in run {diverging.pk}" in refused(signing.sign)


def test_retiring_the_suite_neither_erases_its_divergence_nor_revives_a_sign_off(testing, signing):
    testing.upload(OTHER_UNITS)
    signing.sign()

    testing.retire(testing.upload(BEHIND).version.suite_id)

    assert signing.state() == "not verified"
    assert "whose suite is retired" in refused(signing.sign)


def test_whoever_fits_the_formula_to_the_system_cannot_sign(way_in, testing, signing, secretariat):
    suite, editing = testing.upload(BEHIND).version.suite_id, way_in(secretariat)
    editing.redraft(text(levy=2))
    assert testing.run_again(suite).conforms

    assert "You changed X.1.1 after the vote" in refused(editing.sign)
    assert "A second person has to accept it" in refused(editing.accept_all)
    assert "not what the Committee voted on" in refused(signing.sign)
    signing.accept_all()
    signing.sign()
    assert signing.state() == "verified with exceptions"
    assert ("Changes since the vote" if way_in is Pages else "'voted_text': '$$CLEVY") in signing.told()


@pytest.mark.parametrize("in_a_column", [False, True])
def test_a_huge_tolerance_is_shown_and_needs_a_second_person(testing, signing, in_a_column):
    with_column = BEHIND.replace("\n", ",1000000\n").replace("1000000", "tolerance", 1)
    run = testing.upload(with_column) if in_a_column else testing.upload(BEHIND, tolerance="1000000")

    assert run.conforms
    assert "1 result conforms only because of that" in testing.beside_the_headline(run)
    assert "wider than the default" in refused(signing.sign)
    signing.accept_all()
    signing.sign()
    assert signing.state() == "verified with exceptions"


@pytest.mark.parametrize("in_a_file", [False, True])
def test_an_overridden_parameter_is_shown_and_needs_a_second_person(testing, signing, in_a_file):
    low = cases(floor=-500)
    with_column = low.replace("\n", ",-500\n").replace("CFEE,-500", "CFEE,PFLOOR")
    run = testing.upload(with_column) if in_a_file else testing.upload(low, values="PFLOOR=-500")

    assert "(PFLOOR). 1 result conforms only because of that" in testing.beside_the_headline(run)
    assert "override the register's value" in refused(signing.sign)


def test_one_trivial_row_is_enough_only_with_a_reason_and_as_an_exception(testing, signing):
    testing.upload("unit,QM,system CLEVY,system CFEE\nA,0,0,0\n")

    said = refused(signing.sign)
    assert "cannot tell the new text from the old" in said
    assert "QM ≥ 0 does not hold" in said
    signing.sign(why_enough="Nothing else can be put through the system.")
    assert signing.state() == "verified with exceptions"
    assert "Nothing else can be put through the system." in signing.told()


def test_a_template_whose_expected_values_are_mapped_to_the_system_is_no_evidence(testing, signing):
    mapping = {f"expected {name}": f"system {name}" for name in ("CLEVY", "CFEE")}
    run = testing.upload(testing.template(), mapping=mapping)

    assert run.conforms
    assert "no evidence about the system" in testing.beside_the_headline(run)
    assert "no fresh, conforming run with system output" in refused(signing.sign, why_enough="It will do.")


def test_leaving_out_the_wrong_column_clears_nothing(testing, signing):
    diverging = testing.upload(cases(fee=50))

    assert testing.upload(suite=diverging.version.suite_id, mapping={"system CFEE": ""}).conforms

    assert "do not conform" in refused(signing.sign, why_enough="It will do.")


def test_a_paragraph_that_failed_is_accepted_by_name_and_never_waived(testing, signing):
    signing.waive()
    testing.upload(BEHIND)

    assert "tested and did not conform" in refused(signing.waive)
    assert "do not conform" in refused(signing.sign)
    signing.accept_all("The vendor mends it in the next release.")
    signing.sign()

    assert signing.state() == "verified with exceptions"
    assert "Accepted by analyst on" in signing.told()
    assert "testing waived" not in signing.told()


def test_a_change_to_prose_alone_is_accepted_without_testing(signing):
    approved(reword(propose("Mod_03_26")))

    signing.sign("Mod_03_26", note="Only the wording changes.")

    assert signing.state("Mod_03_26") == "accepted without testing"
