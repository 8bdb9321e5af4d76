"""Floats with an error bound give the verdicts that fractions give, even where the floats alone would not."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest

from calculations.engine import vector_arithmetic as vectors
from calculations.engine.estimate import Estimate
from calculations.engine.vector import Gap, Vector
from tests.support.checks import check, verdicts
from tests.support.formulas import decimal, formula
from tests.support.trials import Trial

ROWS = vectors.LEAST_ESTIMATED


@pytest.fixture
def always_estimated(monkeypatch):
    monkeypatch.setattr(vectors, "LEAST_ESTIMATED", 1)


def assert_bounds_hold(values, wanted):
    assert [values[row] for row in range(len(values))] == wanted
    if isinstance(values, Estimate):
        for near, slack, value in zip(values.near, values.slack, wanted, strict=True):
            assert isinstance(value, Gap) or abs(Fraction(near) - value) <= Fraction(slack)


def column(*numbers):
    return Vector.of([Fraction(numbers[row % len(numbers)]) for row in range(ROWS)])


@pytest.mark.usefixtures("always_estimated")
@pytest.mark.parametrize("seed", range(15))
def test_each_exact_value_is_within_its_bound(seed):
    random = Random(seed)
    latex, function = formula(random, ["AA", "BB", "CC"], 3)
    rows = [[decimal(random, random.choice([1, 8, 30])) for _ in "ABC"] for _ in range(20)]
    cases = "\n".join(["case,AA,BB,CC,system XX", *(f"{n},{','.join(row)},0" for n, row in enumerate(rows))])
    wanted = []
    for row in rows:
        try:
            wanted.append(function(dict(zip(["AA", "BB", "CC"], map(Fraction, row), strict=True))) / 7)
        except ZeroDivisionError:
            wanted.append(Gap.UNDEFINED)
    outcome = check(rf"X.1 $$XX = ({latex}) / (7 + 0 \times (AA + BB + CC))$$", cases)
    assert_bounds_hold(outcome.judged.results["XX"].code, wanted)


@pytest.mark.usefixtures("always_estimated")
@pytest.mark.parametrize("seed", range(100, 112))
def test_any_mix_of_constructs_agrees_with_the_reference(seed):
    trial = Trial(seed, ["recurrence"] * 2 if seed % 2 else None, digits=22)
    outcome, reference = trial.checked(), trial.reference()
    for name, results in outcome.judged.results.items():
        assert_bounds_hold(results.code, [reference[name, row] for row in range(len(results.code))])


@pytest.mark.usefixtures("always_estimated")
@pytest.mark.parametrize("seed", range(8))
def test_the_area_under_a_profile_is_within_its_bound(seed):
    trial = Trial(seed, ["integral"], digits=[1, 4, 9, 22][seed % 4])
    [results], reference = trial.checked().judged.results.values(), trial.reference()
    assert_bounds_hold(results.code, list(reference.values()))


def test_a_difference_of_exactly_the_tolerance_conforms_and_a_hair_more_does_not():
    # 0.1 / 3 × 3 is not 0.1 in floats.
    rows = [f"{case},0.1,3,{'0.105' if case % 2 else '0.10500000000000000001'}" for case in range(ROWS)]
    outcome = check(r"X.1 $$XX = AA / BB \times BB$$", "\n".join(["case,AA,BB,system XX", *rows]), tolerance="0.005")
    assert isinstance(outcome.judged.results["XX"].code, Estimate)
    assert verdicts(outcome) == ["system_diverges", "conforms"] * (ROWS // 2)


def test_a_divisor_that_is_zero_only_in_exact_arithmetic_gives_no_value():
    thirds = vectors.binary("×", vectors.binary("/", column("0.1"), column(3)), column(3))
    quotients = vectors.binary("/", column(1), vectors.binary("-", thirds, column("0.1", "0.1000000000000000000001")))
    assert [quotients[0], quotients[1]] == [Gap.UNDEFINED, -(10**22)]


def test_a_whole_number_is_not_floored_to_the_one_below():
    # In floats, 1 / 49 × 49 is just under 1.
    ones = vectors.binary("×", vectors.binary("/", column(1), column(49)), column(49))
    assert ones.near[0] < 1
    assert vectors.floor(ones)[0] == 1


@pytest.mark.parametrize("power", [-99, 99])
def test_numbers_beyond_the_range_of_floats_are_calculated_exactly(power):
    product = values = vectors.binary("/", column(Fraction(10) ** power), column(3))
    for _ in range(4):
        product = vectors.binary("×", product, values)
    assert np.all(vectors.signs(product) == 1)
    assert product[0] == (Fraction(10) ** power / 3) ** 5


STOP_LOSS = r"""
    X.1 $$XX_{u\gamma} = Max(AA_{u\gamma} / BB_{u\gamma}, Min(-100 - YY_{u(\gamma-1)}, 0))$$

    $$YY_{u\gamma} = YY_{u(\gamma-1)} + XX_{u\gamma}$$
"""


def test_a_capped_total_is_stepped_in_floats_with_a_bound_that_does_not_double():
    rows, wanted, total = [], [], 0
    for period in range(1, ROWS + 1):
        rows.append(f"P,{period},-700,{period + 100},0")
        wanted.append(max(Fraction(-700, period + 100), min(-100 - total, 0)))
        total += wanted[-1]
    outcome = check(STOP_LOSS, "\n".join(["unit,period,AA,BB,system XX", *rows]))
    charges = outcome.judged.results["XX"].code
    assert charges.slack.max() < 1e-6
    assert_bounds_hold(charges.take(np.arange(30)), wanted[:30])


def test_a_recurrence_that_magnifies_errors_is_stepped_exactly():
    # A third is a fixed point of X = 2X − 1/3, from which floats would run away within sixty steps.
    rows = [f"P,{period},{2 * (period == 1) - 1},3,0.3333333" for period in range(1, ROWS + 1)]
    drafting = r"X.1 $$XX_{u\gamma} = XX_{u(\gamma-1)} + XX_{u(\gamma-1)} + AA_{u\gamma} / BB_{u\gamma}$$"
    outcome = check(drafting, "\n".join(["unit,period,AA,BB,system XX", *rows]))
    assert outcome.summary.verdicts == {"conforms": ROWS}
