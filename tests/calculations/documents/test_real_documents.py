"""SEMO's own documents, as text extracted from Word and PDF. The expected values were read from the documents."""

import pytest

from calculations.documents.matching import Matcher
from calculations.documents.read import read_proposal
from calculations.documents.wording import runs
from calculations.drafting.errors import FormulaError
from calculations.drafting.parser import parse
from calculations.drafting.pieces import pieces
from semcompliance.codebook.bundle import bundled_register
from tests.support.documents import shared

FACTS = {
    "Mod_01_26-proposal": {"received": "2026-03-30", "code_version": "31.0", "objectives": ["b", "d", "e", "g"]},
    "Mod_17_21-proposal": {"title": "Second Housekeeping 2021", "code_version": "V23 baseline + Mod_05_21"},
    "Mod_21_19-report": {
        "kind": "recommendation_report",
        "objectives": ["f"],
        "meeting": {"number": 95, "date": "2019-12-05"},
        "votes": {"approve": 10, "reject": 0, "abstain": 0},
    },
    "Mod_09_23-proposal": {"proposer": "SEMO", "received": "2023-09-29", "type": "standard", "objectives": ["b", "e"]},
    "Mod_09_23-slides": {"kind": "presentation", "sections": ["G.14.2.4"]},
}


def read(name):
    return read_proposal(*shared(f"documents/{name}.txt"))


def fault_in(latex):
    try:
        parse(latex)
    except FormulaError as error:
        return error.cause
    return ""


def unflattened(name):
    register = bundled_register()
    matcher = Matcher(register.before(name[:9]), register.after(name[:9]))
    return matcher.items(matcher.unflattened(read(name).drafting))


@pytest.mark.parametrize("name", FACTS)
def test_the_fields_are_read(name):
    printed = read(name).as_json()
    assert {key: printed[key] for key in ("id", *FACTS[name])} == {"id": name[:9], **FACTS[name]}


@pytest.mark.parametrize("name", FACTS)
def test_every_printed_formula_parses_or_is_flagged_with_the_reason(name):
    reasons = [doubt.reason for doubt in read(name).doubts]
    printed = shared(f"documents/{name}.txt")[1].decode()
    for latex in (" ".join(each.text.split()) for each in pieces(printed) if each.maths and "=" in each.text):
        cause = fault_in(latex)
        assert not cause or any(latex in reason and cause in reason for reason in reasons), latex


@pytest.mark.parametrize("name", FACTS)
def test_every_paragraph_with_a_formula_runs_or_is_flagged(name):
    proposal = read(name)
    with_formulas = [each for each in proposal.drafting.paragraphs if any(one.display for one in pieces(each.after))]
    flagged = {doubt.paragraph for doubt in proposal.doubts}
    assert with_formulas
    assert [each.number for each in with_formulas if not runs(each.after) and each.number not in flagged] == []


def test_a_title_shuffled_with_its_label_is_pieced_together_and_doubted():
    proposal = read("Mod_09_23-proposal")
    assert proposal.answers["title"] == "Correction to the calculation of SDPIMB"
    assert {"title", "explanation", "justification"} <= set(proposal.review)


def test_numbers_run_together_are_a_renumbering():
    pairs = [(each.old_number, each.new_number) for each in read("Mod_17_21-proposal").drafting.paragraphs]
    assert pairs == [("", "F.18.7.1"), *((f"F.18.7.{n}", f"F.18.7.{n + 1}") for n in range(1, 8)), ("G.12.4.2",) * 2]


def test_each_equation_that_the_report_has_lost_keeps_its_place():
    lost = [each.number for each in read("Mod_21_19-report").drafting.paragraphs if "[Not read:" in each.after]
    assert lost == ["F.4.3.2", "F.4.3.3", "F.4.3.4", "F.4.3.5"]


def test_the_slides_give_the_change_from_their_two_formulas():
    proposal = read("Mod_09_23-slides")
    assert r"\sum_{d \text{ in } {--g--}{++H++}}" in proposal.drafting.markdown
    assert r"\sum_{d \text{ in } gH}" in proposal.printed.markdown


def test_the_register_shows_where_a_formula_was_flattened():
    (item,) = unflattened("Mod_09_23-proposal")
    assert r"\times \sum_{d \text{ in g}}" in item.before
    assert r"\times \sum_{d \text{ in H}}" in item.after


def test_flattened_names_and_a_flattened_deletion_are_split():
    item = next(each for each in unflattened("Mod_01_26-proposal") if each.symbol == "qSTR")
    assert (item.old_label, item.new_label, item.unit) == (
        "Short Term Reserve Quantity",
        "Available Reserve Quantity",
        "MW",
    )
    assert item.before.startswith("means the available reserves for Tertiary Operating Reserve band 2 and Replacement")
    assert item.after.startswith("means the available reserves for Replacement Reserve")
