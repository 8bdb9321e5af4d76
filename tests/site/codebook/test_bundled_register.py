"""The bundled files against the facts of SEMO's modification documents."""

import shutil
from dataclasses import replace
from datetime import date

import pytest

from calculations.code.entries import Parameter
from calculations.code.implemented import implementations_of
from calculations.drafting.statements import read
from calculations.faults import Refusal
from semcompliance.codebook.bundle import FOLDER, bundled_register, read_bundle
from semcompliance.codebook.comparison import compare

REGISTER = bundled_register()
PROVISIONS = [
    entry
    for source in (*REGISTER.baselines, *REGISTER.modifications)
    for entry in source.entries
    if not isinstance(entry, Parameter)
]


def algebra(entry):
    return read(entry.runnable_text).equations


def applying(text, unit_type, variable):
    return [
        each.number
        for each in text.find("F.4.3")
        if any(unit_type in scope.unit_types and scope.covers(variable) for scope in each.applies_to)
        and (each.placeholder or variable in [equation.target.name for equation in algebra(each)])
    ]


def test_every_version_that_has_algebra_runs_and_has_an_implementation():
    assert [each.label for each in PROVISIONS if read(each.runnable_text).faults] == []
    assert [each.label for each in PROVISIONS if algebra(each) and not implementations_of(REGISTER, each)] == []


def test_prose_is_labelled_as_a_summary_and_no_reading_claims_to_be_confirmed():
    assert all(each.summary for each in PROVISIONS if not each.blank)
    assert all(each.reading.reason and not each.reading.confirmed for each in PROVISIONS if each.reading)


def test_each_modification_is_drafted_on_the_baseline_that_its_form_names():
    expected = {"Mod_21_19": "V21", "Mod_17_21": "V23", "Mod_09_23": "V28", "Mod_01_26": "V31.0"}
    assert {each.id: each.drafted_on for each in REGISTER.modifications} == expected


def test_mod_09_23_moves_one_sum_from_g_to_h():
    (change,) = compare(REGISTER.before("Mod_09_23"), REGISTER.after("Mod_09_23"))
    assert (change.entry.number, change.before.text.count(r"\text{ in } g")) == ("G.14.2.4", 1)
    assert change.after.text == change.before.text.replace(r"\text{ in } g", r"\text{ in } H")


@pytest.mark.parametrize(
    ("unit_type", "variable", "before", "after"),
    [
        ("generator", "QMLF", ["F.4.3.2"], ["F.4.3.2"]),
        ("supplier", "QMLF", ["F.4.3.2"], ["F.4.3.2"]),
        ("cmu", "qCLF", [], ["F.4.3.2"]),
        ("interconnector", "QMLF", ["F.4.3.3"], ["F.4.3.3"]),
        ("ieu", "QAOLF", ["F.4.3.3"], ["F.4.3.3"]),
        ("ircu", "QMLF", ["F.4.3.3"], ["F.4.3.3"]),
        ("ircu", "QAOLF", ["F.4.3.3"], ["F.4.3.4"]),
        ("ircu", "QABLF", ["F.4.3.3"], ["F.4.3.4"]),
        ("interconnector_cmu", "QMLF", ["F.4.3.3"], ["F.4.3.3"]),
        ("interconnector_cmu", "qCLF", ["F.4.3.3"], ["F.4.3.5"]),
    ],
)
def test_mod_21_19_follows_its_reports_summary_table(unit_type, variable, before, after):
    assert applying(REGISTER.before("Mod_21_19"), unit_type, variable) == before
    assert applying(REGISTER.after("Mod_21_19"), unit_type, variable) == after


def test_mod_01_26_changes_the_algebra_of_one_definition_only():
    changes = compare(REGISTER.before("Mod_01_26"), REGISTER.after("Mod_01_26"))
    (change,) = (each for each in changes if algebra(each.before) != algebra(each.after))
    inputs = [[each.name for each in algebra(side)[0].formula.symbols()] for side in (change.before, change.after)]
    assert (change.entry.symbol, inputs) == ("qSTR", [["qTOR2", "qRR"], ["qRR"]])


def test_mod_17_21_moves_seven_paragraphs_down_one_and_changes_no_algebra():
    before, after = REGISTER.before("Mod_17_21"), REGISTER.after("Mod_17_21")
    for place in range(1, 8):
        (old,), (new,) = before.find(f"F.18.7.{place}"), after.find(f"F.18.7.{place + 1}")
        assert (old.identity, old.text, algebra(old)) == (new.identity, new.text, algebra(new))
    with pytest.raises(Refusal, match="intentionally blank"):
        after.find("F.18.7.1")
    assert after.entries["term-deployment-date"].text.startswith("12 March 2021")


def test_each_non_performance_paragraph_has_its_unit_types():
    both, site = {"cmu", "interconnector_cmu"}, {"autoproducer_site"}
    found = [set(each.applies_to[0].unit_types) for each in REGISTER.after("Mod_17_21").find("F.18.7")]
    assert found == [{"interconnector_cmu"}, {"cmu"}, both, both, site, site, site]


def test_printed_faults_stay_as_printed():
    section = " ".join(each.text for each in REGISTER.after("Mod_17_21").find("F.18.7"))
    assert section.count("Error! Reference source not found.") == 5
    assert "CSSLB" in section


def test_both_tests_of_an_adjusted_participant_and_its_ending_are_read():
    given = {each.target.name for each in algebra(REGISTER.after("Mod_17_21").find("G.12.4.2")[0])}
    assert given >= {"DemandTriggered", "AmountsTriggered", "CeasesAdjusted"}


@pytest.mark.parametrize(
    ("symbol", "rows", "confirmed"),
    [
        ("DISP", [["0.5"]], True),
        ("PFLOOR", [["-1000"]], True),
        ("PRSC", [["0", "3000"], ["500", "500"]], False),
        ("PSTR", [["500"]], False),
        ("AnPP", [["1.645"]], False),
        ("Trigger", [["0.3"]], False),
        ("AssessmentDays", [["100"]], True),
        ("billing_period_start", [["Sunday"]], True),
        ("settlement_day_start", [["00:00"]], False),
        ("capacity_year_start", [["30 September 23:00"]], False),
        ("decision_period_days", [["35"]], False),
    ],
)
def test_market_facts_say_whether_they_are_confirmed(symbol, rows, confirmed):
    value = REGISTER.baseline("V21").parameters[symbol].on(date(2025, 1, 1))
    assert (list(map(list, value.rows)), value.confirmed, bool(value.origin)) == (rows, confirmed, True)


def test_a_new_formula_has_no_second_opinion():
    (paragraph,) = REGISTER.baseline("V31.0").find("F.4.3.5")
    assert implementations_of(REGISTER, replace(paragraph, source="Mod_02_26", text="$$qCLF = qC$$")) == ()


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [("replace:", "replaces:", "unknown field replaces"), ("in } g}'", "in } q}'", "to replace"), ("id:", "[", "YAML")],
)
def test_a_slip_in_a_file_is_refused_by_name(tmp_path, old, new, said):
    path = shutil.copytree(FOLDER, tmp_path / "register") / "modifications" / "Mod_09_23.yaml"
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(Refusal, match=rf"(?s)Mod_09_23\.yaml: .*{said}"):
        read_bundle(tmp_path / "register")
