"""On random drafting and sparse tables, a check that is cut gives what it gives whole."""

import re

import pytest

from calculations.faults import Refusal
from tests.support.checks import check
from tests.support.markets import as_csv
from tests.support.partitions import by_key, everything_cut
from tests.support.trials import Trial

BY_ANYTHING = ("billing_period", "month", "day")


def was_cut_and_agreed(trial, seed):
    """With a system's values for most results, so that the results that it owes are compared too."""
    tables = [as_csv(table).replace("expected ", "system ") for table in trial.tables()]
    try:
        whole = check(trial.drafter.text, *tables)
    except Refusal as refusal:
        with everything_cut(by=BY_ANYTHING), pytest.raises(Refusal, match=re.escape(str(refusal))):
            check(trial.drafter.text, *tables)
        return False
    with everything_cut(by=BY_ANYTHING, to_disk=seed % 2):
        cut = check(trial.drafter.text, *tables)
        assert by_key(cut) == by_key(whole), trial.drafter.text
        assert cut.summary.verdicts == whole.summary.verdicts
        assert cut.working(cut.summary.checks - 1).steps
    return bool(cut.summary.partitions)


def test_a_result_that_is_owed_for_every_trade_of_any_week_is_not_cut():
    assert not was_cut_and_agreed(Trial(415, ["running_total"], periods=6), 0)


@pytest.mark.parametrize("constructs", [["formula"], None, ["recurrence"]], ids=str)
def test_cutting_changes_no_result(constructs):
    cut = [was_cut_and_agreed(Trial(seed, constructs, periods=6), seed) for seed in range(12)]
    assert any(cut)
