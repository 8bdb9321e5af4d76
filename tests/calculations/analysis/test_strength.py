import pytest
from openpyxl import load_workbook

from benchmarks.generated_cases import of_an_empty_suite, of_its_cases, versions
from calculations.analysis.strength import trial
from calculations.analysis.strength.assess import assess
from calculations.analysis.strength.sheets import write_workbook
from calculations.code.selection import Selector
from calculations.verdicts.request import Drafting
from tests.calculations.analysis.support import AMPLE, REGISTER, checked, csv, redrafted


def strength(folder, subject, *tables, **options):
    return assess(checked(folder, subject, *tables, explainers=(), **options).judged, AMPLE)


def states(aims):
    return {each.words: each.state for each in aims}


def test_a_suite_with_only_shortfalls_misses_the_other_arm_and_the_limit(tmp_path):
    found = strength(tmp_path, "F.18.7.3", "QCOB,QDIFFTRACK,system QDIFFCNP\n100,40,60\n90,10,80", after="Mod_17_21")
    assert states(found.places) == {
        "the formula is used": "met",
        "Max(QCOB − QDIFFTRACK, 0) takes QCOB − QDIFFTRACK": "met",
        "Max(QCOB − QDIFFTRACK, 0) takes 0": "missed",
        "QCOB − QDIFFTRACK = 0": "missed",
    }
    assert states(found.missed_slips)["the limit 0 not applied"] == "missed"
    assert states(found.other_slips)["+ for − before QDIFFTRACK"] == "met"


def test_an_incomplete_result_reaches_nothing(tmp_path):
    found = strength(tmp_path, "F.18.7.3", "QCOB,QDIFFTRACK,system QDIFFCNP\n100,40,60\n10,90,", after="Mod_17_21")
    assert states(found.places)["Max(QCOB − QDIFFTRACK, 0) takes 0"] == "missed"


def test_a_slip_that_can_change_no_value_is_proved_harmless(tmp_path):
    drafting = Drafting("a.md", r"X.1.1 $$QX = \begin{cases} QA & QA \geq 0 \\ 0 & \text{otherwise} \end{cases}$$")
    assert states(strength(tmp_path, drafting, "QA,system QX\n5,5").other_slips)["> for ≥ in QA ≥ 0"] == "moot"


@pytest.mark.parametrize(("dispatch", "blind_to"), [(50, ["Mod_21_19"]), (-50, [])])
def test_only_a_trade_against_the_flow_tells_the_new_losses_from_the_old(dispatch, blind_to, tmp_path):
    table = f"QAO,QAB,QD,FCLAF,system QAOLF\n10,0,{dispatch},0.98,9.8"
    assert strength(tmp_path, "F.4.3.4", table, after="Mod_21_19").blind_to == blind_to


def test_a_suite_that_gives_a_redefined_input_itself_cannot_tell_the_texts_apart(tmp_path):
    found = strength(tmp_path, "E.4.3.1", "qSTR,qORR,demand_control,system Affected\n1,2,i,yes", after="Mod_01_26")
    assert found.headline == "These cases cannot tell the text after Mod_01_26 from the text before."
    assert {"qTOR2", "qRR"} <= {title for table in found.cases for title in table.header}


def test_tracked_changes_that_are_proved_harmless_need_no_telling_apart(tmp_path):
    drafting = Drafting("a.md", redrafted("|QA_γ|", "Max(QA_γ, -QA_γ)"))
    assert [each.state for each in strength(tmp_path, drafting, "QA,system QX\n5,5").versions] == ["moot"]


def test_a_sample_of_a_large_suite_keeps_the_one_row_that_reaches_an_arm(tmp_path, monkeypatch):
    monkeypatch.setattr(trial, "FEW", 5)
    monkeypatch.setattr(trial, "MOST", 50)
    rows = [(100, 140 if at == 137 else 40, 0) for at in range(400)]
    found = strength(tmp_path, "F.18.7.3", csv("QCOB,QDIFFTRACK,system QDIFFCNP", rows), after="Mod_17_21")
    assert states(found.other_slips)["the limit 0 not applied"] == "met"
    assert "of the 400 results" in found.notes[0]


def test_the_workbook_leaves_the_oracle_empty_and_marks_the_values_of_the_text(tmp_path):
    found = strength(tmp_path, "F.18.7.3", "QCOB,QDIFFTRACK,system QDIFFCNP\n100,40,60", after="Mod_17_21")
    write_workbook(found, tmp_path / "gaps.xlsx")
    *sheets, notes = load_workbook(tmp_path / "gaps.xlsx")
    columns = {column[0]: column[1:] for sheet in sheets for column in sheet.iter_cols(values_only=True)}
    assert set(columns["expected QDIFFCNP"]) == set(columns["system QDIFFCNP"]) == {None}
    assert "Taken from the Code's text: QDIFFCNP is 0." in dict(notes.values)["Case 1"]


@pytest.mark.parametrize(
    ("subject", "selector"), [*versions(REGISTER), ("F.4.3", Selector(after="Mod_21_19"))], ids=str
)
def test_generated_cases_reach_every_place_and_catch_every_slip_that_is_not_harmless(subject, selector, tmp_path):
    weak = of_an_empty_suite(REGISTER, subject, selector, tmp_path)
    assert {each.state for each in weak.places} == {"missed"}
    assert of_its_cases(REGISTER, subject, selector, weak, tmp_path).gaps == []
