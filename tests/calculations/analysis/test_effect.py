import pytest

from calculations.analysis.effect import effect_of
from calculations.cases.interface import ReadOptions
from calculations.faults import Refusal
from tests.calculations.analysis.support import REGISTER, TODAY, change, csv, redrafted, saved

TRADES = """unit,unit_type,period,QAO,QD,FCLAF
EWIC,ircu,2024-01-01 10:00,100,-50,0.8
EWIC,ircu,2024-01-01 10:30,100,50,0.8
MOYLE,ircu,2024-01-02 10:00,-40,50,0.5
MOYLE,ircu,2024-01-02 10:30,,50,0.5
"""


def effect(folder, subject, *tables):
    return effect_of(REGISTER, change(subject), saved(folder, *tables), ReadOptions(), TODAY)


def figures(lines):
    return [(each.label, each.changed, each.before, each.after) for each in lines]


def test_totals_are_given_in_all_by_unit_and_over_time(tmp_path):
    totals, unchanged = effect(tmp_path, "Mod_21_19", TRADES).variables
    assert (totals.variable, unchanged.variable, unchanged.overall.changed) == ("QAOLF", "QDLF", 0)
    assert totals.over_time.lines[0].label == "1 January 2024, 10:00"
    assert figures([totals.overall]) == [("All", 2, 80 + 80 - 80, 125 + 80 - 20)]
    assert figures(totals.by_unit.lines) == [("MOYLE", 1, -80, -20), ("EWIC", 1, 160, 205)]
    assert [each.difference for each in totals.over_time.lines] == [45, 0, 60, None]
    assert totals.remarks == ["The figures leave out 1 result for which an input is missing."]


def test_a_value_that_only_the_new_text_gives_is_counted_apart(tmp_path):
    [totals] = effect(tmp_path, "Mod_21_19", "unit_type,QM,FCLAF\ncmu,10,0.5\ngenerator,10,0.5").variables
    assert (totals.gained, totals.overall.changed, totals.overall.difference) == (1, 1, 0)


def test_a_changed_definition_is_followed_to_the_price_even_where_the_file_has_its_old_value(tmp_path):
    found = effect(tmp_path, "Mod_01_26", "qSTR,qTOR2,qRR,qORR\n400,300,100,450\n300,0,300,450")
    price = next(each for each in found.variables if each.variable == "PRS")
    assert (price.measure, price.overall.before, price.overall.after) == ("Mean", (1000 + 1500) / 2, (2500 + 1500) / 2)


def test_inputs_that_hide_the_change_are_not_said_to_show_none(tmp_path):
    hidden = effect(tmp_path, "Mod_01_26", "qSTR,qORR\n400,450")
    assert hidden.headline == "These inputs cannot show whether Mod_01_26 changes PRS."
    unmoved = effect(tmp_path, "Mod_01_26", "qTOR2,qRR,qORR\n0,300,450")
    assert unmoved.headline == "On these inputs Mod_01_26 changes no value of qSTR or PRS."


def test_many_units_and_numbered_periods_make_short_tables_that_still_add_up(tmp_path):
    rows = [(f"U{unit}", period, unit) for unit in range(1, 41) for period in range(1, 101)]
    [totals] = effect(tmp_path, redrafted("QA_γ", r"2 \times QA_γ"), csv("unit,period,QA", rows)).variables
    assert (totals.by_unit.lines[0].label, totals.by_unit.lines[-1].label) == ("U40", "The other 10")
    assert totals.over_time.lines[0].label == "1 to 2"
    for breakdown in (totals.by_unit, totals.over_time):
        assert sum(each.difference for each in breakdown.lines) == 820 * 100


@pytest.mark.parametrize(
    ("subject", "table", "words"),
    [("Mod_17_21", "QCOB\n1", "changes no formula"), ("Mod_01_26", "qRR,qORR\n1,2", "no column for qTOR2")],
)
def test_an_effect_that_cannot_be_worked_out_is_refused_with_the_reason(subject, table, words, tmp_path):
    with pytest.raises(Refusal, match=words):
        effect(tmp_path, subject, table)
