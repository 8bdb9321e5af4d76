"""What a sum, product, count, Max or Min runs over."""

import pytest

from tests.support.checks import MISSING, UNDEFINED, check, refusal, values

BANDS = "band,ZQ\n1,1\n2,2\n9,4\n10,8"


@pytest.mark.parametrize(
    ("total", "expected"),
    [
        (r"\sum_{i=2}^{9}", 6),
        (r"\sum_{i=2}^{N}", 14),
        (r"\sum_{i, ZQ_i > 2}", 12),
        (r"\sum_{i \text{ where } ZQ_i < 2}", 1),
        (r"\prod_i", 64),
        (r"\min_{i, ZQ_i > 1}", 2),
        (r"\max_{i, ZQ_i > 8}", UNDEFINED),
        (r"\text{count}_{i, ZQ_i > 1}", 3),
    ],
)
def test_limits_and_conditions(total, expected):
    assert values(check(f"X.1 $$ZT = {total} (ZQ_i)$$", BANDS, "expected ZT\n0")) == [expected]


def test_ten_follows_nine():
    results = "band,expected ZT\n1,0\n9,0\n10,0"
    assert values(check(r"X.1 $$ZT_i = \sum_{i' < i} ZQ_{i'}$$", BANDS, results)) == [0, 3, 7]


@pytest.mark.parametrize(("term", "expected"), [(r"\sum_u ZQ_u", [7, 7]), (r"\sum_{u' \neq u} ZQ_{u'}", [6, 5])])
def test_a_sum_under_a_unit_runs_over_the_whole_market(term, expected):
    meters = "unit,participant,ZQ\nG1,PA,1\nG2,PA,2\nG3,PB,4"
    assert values(check(f"X.1 $$ZT_u = {term}$$", meters, "unit,expected ZT\nG1,0\nG2,0")) == expected


def test_names_have_no_order():
    said = refusal(r"X.1 $$ZT_u = \sum_{u' < u} ZQ_{u'}$$", "unit,ZQ,expected ZT\nG1,1,0\nG2,2,0")
    assert "names have no order" in said


def test_every_day_between_the_limits_is_a_member():
    days = "day,ZQ,expected ZT\n2025-03-03,1,0\n2025-03-04,2,0\n2025-03-06,4,0"
    assert values(check(r"X.1 $$ZT_d = \sum_{d'=d-1}^{d} ZQ_{d'}$$", days)) == [MISSING, 3, MISSING]


def test_a_total_so_far_starts_afresh_with_the_billing_period():
    drafting = r"X.1 $$ZT_\gamma = \sum_{\gamma' \in b, \gamma' \leq \gamma} ZQ_{\gamma'}$$"
    periods = "period,ZQ,expected ZT\n2025-03-01 23:00,1,0\n2025-03-01 23:30,2,0\n2025-03-02 00:00,4,0"
    assert values(check(drafting, periods)) == [1, 3, 4]


def test_a_member_whose_condition_lacks_an_input_makes_the_sum_incomplete():
    meters = "unit,ZQ,ZF\nG1,1,1\nG2,2,"
    assert values(check(r"X.1 $$ZT = \sum_{u, ZF_u = 1} ZQ_u$$", meters, "expected ZT\n0")) == [MISSING]


def test_every_day_between_the_limits_and_in_the_container_is_a_member():
    drafting = r"X.1 $$ZT_d = \sum_{d' \in m, d-2 \leq d' \leq d} ZQ_{d'}$$"
    days = "day,ZQ,expected ZT\n2025-02-28,8,0\n2025-03-01,1,0\n2025-03-03,4,0"
    assert values(check(drafting, days)) == [MISSING, 1, MISSING]


def test_a_sum_over_the_units_in_a_unit_is_refused():
    cases = "unit,unit_type,QA,system QX\nG,generator,1,1\nS,supplier,2,"
    assert "both are a unit, and one is not in another" in refusal(r"X.1 $$QX_u = \sum_{v \in u} QA_v$$", cases)
