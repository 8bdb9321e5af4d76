from fractions import Fraction

import pytest

from calculations.drafting.spoken import spoken
from calculations.engine.figures import figure
from calculations.engine.steps import Working
from calculations.plain import from_plain, to_plain
from tests.support.checks import check


def lines(step):
    return [(line.words, spoken(line.latex)) for line in step.lines]


def test_the_working_shows_the_branch_taken_with_the_cases_numbers():
    [step] = check("F.4.3.3", "QM,FCLAF,system QMLF\n-10,0.8,0", after="Mod_21_19").working(0).steps
    assert [words for words, _ in lines(step)[:2]] == ["Does not hold", "With these values"]
    assert [latex for _, latex in lines(step)[-2:]] == ["= (-10) / (0.8)", "= -12.5"]
    assert (step.source, step.value, step.unit) == ("F.4.3.3", "-12.5", "MWh")
    assert [(each.value, each.origin) for each in step.operands] == [("-10", "1.csv, row 2"), ("0.8", "1.csv, row 2")]


def test_a_calculated_input_has_a_step_of_its_own():
    outcome = check("E.4.2.2", "qTOR2,qRR,qORR,system PRS\n30,70,999,0", before="Mod_01_26")
    assert [(step.variable, step.value) for step in outcome.working(0).steps] == [("PRS", "2500"), ("qSTR", "100")]


@pytest.mark.parametrize(
    ("latex", "cells", "reason"),
    [
        (r"\sqrt{AA - BB}", "1,5", "square root of −4"),
        (r"AA / (BB - 5)", "1,5", "divides by (BB - 5)"),
        (r"\begin{cases} AA & \text{if } AA > BB \end{cases}", "1,5", "None of the text's conditions holds"),
        ("AA + BB", "1,", "BB is blank in 1.csv, row 2"),
    ],
)
def test_a_result_with_no_value_says_why(latex, cells, reason):
    assert reason in check(f"X.1 $$XX = {latex}$$", f"AA,BB,system XX\n{cells},0").working(0).steps[0].reason


def test_a_unit_that_no_paragraph_covers_says_so():
    outcome = check("F.4.3", "unit_type,QM,FCLAF,system QMLF\ncmu,1,1,1", before="Mod_21_19")
    assert outcome.working(0).steps[0].reason == "No paragraph for QMLF applies to unit type cmu."


def test_a_long_sum_lists_only_its_first_terms():
    days = "day,PP\n" + "\n".join(f"{day},{day}" for day in range(1, 301))
    [step] = check(r"X.1 $$XX = \sum_d PP_d$$", days, "system XX\n0").working(0).steps
    assert [each.value for each in step.operands] == ["45150", "1", "2", "3", "4"]


def test_a_working_survives_being_stored():
    working = check("E.4.2.2", "qSTR,qORR,system PRS\n100,999,0").working(0)
    assert from_plain(Working, to_plain(working)) == working


@pytest.mark.parametrize(
    ("value", "text"), [("-12.50", "-12.5"), ("2/3", "0.6666666666…"), ("1e-12", "0.000000000001"), ("100", "100")]
)
def test_a_figure_is_whole_or_says_that_it_is_cut_short(value, text):
    assert figure(Fraction(value)) == text
