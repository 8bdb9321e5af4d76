"""Columns long enough to be shared among the cores give what short ones give."""

import pytest

from calculations.engine import long_columns
from tests.support.checks import check, values
from tests.support.trials import Trial


@pytest.fixture(autouse=True)
def every_column_is_long(monkeypatch):
    monkeypatch.setattr(long_columns, "LEAST_ROWS", 8)
    monkeypatch.setattr(long_columns, "BLOCK_ROWS", 3)


@pytest.mark.parametrize("seed", range(200, 206))
def test_any_mix_of_constructs_agrees_with_the_reference(seed):
    trial = Trial(seed, ["recurrence", "formula"])
    assert trial.answers(trial.checked()) == trial.reference()


def test_units_that_begin_on_different_days_each_reset_at_their_own_weeks_end():
    drafting = r"X.1 $$QX_{ud} = \begin{cases} 0 & \text{if } d \text{ is last in } b \\ QX_{u(d-1)} + QA_{ud} & \text{otherwise} \end{cases}$$"  # noqa: E501
    # 11 January 2025 was a Saturday.
    rows = [f"{unit},2025-01-{first + day:02},1,0" for unit, first in (("A", 8), ("B", 10)) for day in range(5)]
    assert values(check(drafting, "\n".join(["unit,day,QA,system QX", *rows]))) == [1, 2, 3, 0, 1, 1, 0, 1, 2, 3]
