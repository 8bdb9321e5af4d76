from datetime import timedelta

import pytest
from django.utils import timezone

from semcompliance.codebook.register import load_register
from semcompliance.modifications.models import Modification
from semcompliance.oracles import findings, signoff
from tests.support.register import propose, reword, url, words
from tests.support.runs import DEVIATION, PRICES, run

pytestmark = pytest.mark.usefixtures("bundled")


def test_a_paragraphs_report_concludes_from_its_latest_runs(behind, printed):
    identity = load_register().after("Mod_21_19").find("F.4.3.4")[0].identity

    said = printed(url("reports:paragraph", identity))

    assert f"Tests of F.4.3.4 do not conform in 2 of the 3 results in run {behind.pk}." in said
    assert "F.4.3.5" in said.rpartition("Paragraphs with no tests")[2]


def test_a_conclusion_comes_with_the_unconfirmed_parameters_beneath_it(tester, printed):
    run(tester, "qSTR,qORR,system PRS\n200,450,2000\n", subject="E.4.2.2", selection="")

    first_page = printed(url("reports:paragraph", "reserve-scarcity-price")).partition("Contents")[0]

    assert "The system conforms to E.4.2.2" in first_page
    assert "Reserve Scarcity Price Curve is not confirmed" in first_page


def test_an_untested_paragraph_concludes_nothing(printed):
    assert "has no tests, so nothing can be concluded" in printed(url("reports:paragraph", "daily-price-deviation"))


def test_a_modifications_report_has_its_evidence_findings_and_waivers(behind, analyst, printed):
    modification = Modification.objects.get(reference="Mod_21_19")
    findings.raise_findings(behind, analyst)
    signoff.waive(
        modification, load_register().after("Mod_21_19").find("F.4.3.5")[0].identity, "No such unit.", analyst
    )

    said = printed(url("reports:modification", modification))

    assert "Mod_21_19 is not verified: tests of F.4.3.4 do not conform." in said
    assert "Waived No such unit." in said
    assert "System defect" in said
    assert behind.rows_sha256 in said


def test_the_proposal_form_is_filled_from_the_record(printed):
    proposal = reword(propose(justification="Two are too few.", objectives=["e"], proposer="Example Energy"))

    said = printed(url("reports:proposal", proposal))

    assert "Proposer (company) Example Energy Date of receipt 1 April 2026" in said
    assert "Two are too few." in said
    assert "(e) Transparency" in said
    assert "two three figures" in said


def test_the_recommendation_report_gives_the_vote(printed):
    said = printed(url("reports:recommendation", "Mod_21_19"))

    assert "Recommended for Approval by unanimous vote at Meeting 95, on 5 December 2019." in said
    assert "10 for, 0 against" in said
    assert "first Settlement Day after its system changes are delivered" in said


def test_there_is_no_recommendation_report_before_a_vote(viewer_client):
    assert "No vote of the Committee" in words(viewer_client.get(url("reports:recommendation", "Mod_01_26")))


def test_the_position_counts_only_the_evidence_held_on_its_date(behind, tester, printed):
    run(tester, PRICES, DEVIATION, subject="G.14.2.4", selection="")

    today, yesterday = (printed(url("reports:position"), on=timezone.localdate() - timedelta(days)) for days in (0, 1))

    assert "shown to conform to 1 of the" in today
    assert "tests of 1 do not conform" in today
    assert "shown to conform to none of the" in yesterday


def test_a_run_of_a_proposal_does_not_count_against_the_text_in_force(tester, printed):
    rows = "case,qTOR2,qRR,qORR,system PRS\na,100,200,450,1500\n"
    assert not run(tester, rows, subject="E.4.2.2", selection="after Mod_01_26").conforms

    assert "do not conform" not in printed(url("reports:position"))


def test_a_form_names_unit_types_as_the_code_does(printed):
    said = printed("/modifications/Mod_21_19/proposal.pdf")

    assert "Generator Unit, Supplier Unit, Capacity Market Unit" in said
    assert "ircu" not in said
