"""A check that is cut into Billing Periods. 5, 12 and 19 January 2025 were Sundays, on which one begins."""

import errno
import io
import sys
import tempfile
from dataclasses import replace
from datetime import date, timedelta

import pytest

from calculations.cases.interface import CaseFile
from calculations.plain import from_plain, to_plain
from calculations.verdicts.check import run_check
from calculations.verdicts.partitions import checking, stored
from calculations.verdicts.request import Drafting, Request
from calculations.verdicts.setting import Setting
from tests.support.checks import TODAY, bundled, check, notes, refusal, verdicts
from tests.support.partitions import everything_cut

DAYS = [date(2025, 1, 5) + timedelta(days=number) for number in range(21)]
MADE_WHOLE = "This check was made whole"
SHARE = r"X.1 $$FX_{ud} = QA_{ud} / \sum_u QA_{ud}$$"
CAPPED = r"X.1 $$QX_{ud} = Min(QX_{u(d-1)} + QA_{ud}, 10)$$"
WEEKLY = r"X.1 $$QX_{ud} = \begin{cases} 0 & \text{if } d \text{ is last in } b \\ QX_{u(d-1)} + QA_{ud} & \text{otherwise} \end{cases}$$"  # noqa: E501
STATEMENT = r"""
    X.1 $$CA_{ud} = QA_{ud} \times PA_d$$

    X.2 $$CB_{pb} = \sum_{u \in p} \sum_{d \in b} CA_{ud}$$
"""


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def cut(*arguments, **options):
    with everything_cut(**options):
        return check(*arguments)


def statement(wrong=lambda unit, day: 0):
    """Each unit makes 2 MWh a day at €3."""
    charges = {(unit, day): 6 + wrong(unit, day) for unit in "ABCD" for day in DAYS}
    weeks = [("P", week, sum(charges[key] for key in charges if 0 <= (key[1] - week).days < 7)) for week in DAYS[::7]]
    return (
        STATEMENT,
        table("unit,day,QA,system CA", [(*key, 2, charge) for key, charge in reversed(charges.items())]),
        table("day,PA", [(day, 3) for day in DAYS]),
        table("unit,participant", [(unit, "P") for unit in "ABCD"]),
        table("participant,billing_period,system CB", weeks),
    )


def request_for(folder, drafting, *tables):
    files = [CaseFile(f"{number}.csv", folder / f"{number}.csv") for number in range(len(tables))]
    for file, text in zip(files, tables, strict=True):
        file.path.write_text(text)
    return Request(files, Drafting("new.md", drafting.replace("    ", "")), today=TODAY)


def test_the_partitions_add_up_to_one_account():
    summary = cut(*statement(lambda unit, day: 25 * (unit == "B" and day >= DAYS[7]))).summary
    assert summary.partitions == (29, 29, 29)
    assert summary.verdicts == {"conforms": 71, "system_diverges": 16}
    [origin] = summary.origins
    assert (origin.variable, origin.checks, origin.in_common[0]) == ("CA", 14, "for unit B")
    assert origin.first == "unit B, day 2025-01-12"
    assert summary.knock_on == 2
    assert [(paid.billing_period, paid.amount) for paid in summary.payments.largest] == [
        ("2025-01-12", 175),
        ("2025-01-19", 175),
    ]
    assert {"4 units in 1 participant", "21 days in 3 billing periods"} <= set(summary.bindings)


def test_the_account_is_the_one_that_the_whole_gives():
    files = statement(lambda unit, day: 25 * (unit == "B" and day.day % 6 == 0))
    assert replace(cut(*files).summary, partitions=()) == check(*files).summary


@pytest.mark.parametrize("forked", [False, True] if sys.platform == "linux" else [False])
def test_the_results_are_the_same_on_any_number_of_cores_and_wherever_they_are_kept(forked):
    files = statement(lambda unit, day: unit == "A")
    one, several = cut(*files, at_once=1), cut(*files, at_once=3, forked=forked, to_disk=True)
    assert one.summary == several.summary
    assert one.results().to_pylist() == several.results().to_pylist()


def test_a_unit_with_no_rows_in_one_week_is_still_missed_from_its_sums():
    rows = [(unit, day, 1, 1 if day >= DAYS[7] else 0.5) for day in DAYS for unit in "AB"]
    outcome = cut(SHARE, table("unit,day,QA,system FX", [row for row in rows if row[0] == "A" or row[1] < DAYS[7]]))
    assert outcome.summary.partitions == (14, 7, 7)
    assert outcome.summary.verdicts == {"incomplete": 14, "conforms": 14}


def test_a_trade_that_spans_an_edge_counts_on_both_sides():
    trades = [("A", number, DAYS[number], DAYS[number + 1], 1) for number in range(20)]
    outcome = cut(
        r"X.1 $$QX_{ud} = \sum_x QT_{xu}$$",
        table("unit,trade,from,to,QT", trades),
        table("unit,day,system QX", [("A", day, 1 if day in (DAYS[0], DAYS[-1]) else 2) for day in DAYS]),
    )
    assert outcome.summary.partitions == (7, 7, 7)
    assert outcome.summary.verdicts == {"conforms": 21}


def test_a_running_total_is_carried_from_each_partition_into_the_next():
    outcome = cut(CAPPED, table("unit,day,QA,system QX", [("A", day, 1, min(n, 10)) for n, day in enumerate(DAYS, 1)]))
    assert outcome.summary.partitions == (7, 7, 7)
    assert outcome.summary.verdicts == {"conforms": 21}
    [carried] = [operand for operand in outcome.working(7).steps[0].operands if "carried" in operand.origin]
    assert carried.value == "7"


def test_a_total_that_the_text_resets_needs_nothing_carried():
    outcome = cut(WEEKLY, table("unit,day,QA,system QX", [("A", day, 1, n % 7) for n, day in enumerate(DAYS, 1)]))
    assert outcome.summary.partitions == (7, 7, 7)
    assert outcome.summary.verdicts == {"conforms": 21}
    assert "carried" not in notes(outcome)


@pytest.mark.parametrize("drafting", [CAPPED, WEEKLY], ids=["carried", "reset"])
@pytest.mark.parametrize("absent", [DAYS[7:8], DAYS[6:7], DAYS[7:14]], ids=["first day", "last day", "week"])
def test_a_hole_at_an_edge_is_refused_and_not_taken_for_a_fresh_start(drafting, absent):
    rows = [(unit, day, 1, 0) for unit in "AB" for day in DAYS if unit == "B" or day not in absent]
    with everything_cut():
        assert f"There is no row for unit A, day {absent[-1]}" in refusal(
            drafting, table("unit,day,QA,system QX", rows)
        )


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        (r"\sum_{d'} QA_{ud'}", 21),
        (r"QA_{ud} + 0 \times \sum_{d'=d}^{d} QA_{ud'}", 1),
        (r"\max_{d' \geq d} QA_{ud'}", 1),
    ],
)
def test_a_formula_that_may_read_another_week_is_checked_whole(formula, value):
    outcome = cut(f"X.1 $$QX_{{ud}} = {formula}$$", table("unit,day,QA,system QX", [("A", d, 1, value) for d in DAYS]))
    assert outcome.summary.verdicts == {"conforms": 21}
    assert "as QX may read a value from another billing period" in notes(outcome)


def test_monthly_results_are_cut_by_month():
    days = [date(2025, 1, 1) + timedelta(days=number) for number in range(59)]
    outcome = cut(
        r"X.1 $$QX_m = \sum_{d \in m} QA_d$$",
        table("day,QA", [(day, 1) for day in days]),
        "month,system QX\n2025-01,31\n2025-02,28",
    )
    assert (outcome.summary.partitions, verdicts(outcome)) == ((1, 1), ["conforms"] * 2)


def test_a_price_is_not_borrowed_from_other_units_if_they_disagree_in_another_week():
    prices = [(unit, day, 4 if (unit, day) == ("B", DAYS[-1]) else 3) for unit in "AB" for day in DAYS]
    results = [(unit, day, 2, 6) for unit in "ABC" for day in DAYS]
    outcome = cut(
        r"X.1 $$CA_{ud} = QA_{ud} \times PA_d$$", table("unit,day,PA", prices), table("unit,day,QA,system CA", results)
    )
    assert outcome.summary.verdicts == {"incomplete": 21, "conforms": 41, "system_diverges": 1}
    assert MADE_WHOLE in notes(outcome)


def test_a_stored_partition_is_judged_as_it_was_without_the_testers_files(tmp_path):
    request = request_for(tmp_path, *statement(lambda unit, day: unit == "A"))
    with everything_cut():
        setting = Setting.read(bundled(), request)
        partition = checking.schedule_for(setting).cut.partition(1)
    for file in request.files:
        file.path.unlink()
    stored.write_partition(partition, content := io.BytesIO())
    (tmp_path / "partition").write_bytes(content.getvalue())
    checked, _ = checking.check_partition(*stored.read_partition(tmp_path / "partition", bundled(), request), ())
    assert checked.tally.variables[0].verdicts == {"conforms": 21, "system_diverges": 7}
    assert from_plain(checking.Checked, to_plain(checked)) == checking.check_partition(setting, partition, ())[0]


def test_progress_counts_the_partitions(tmp_path):
    heard = []
    with everything_cut():
        run_check(bundled(), request_for(tmp_path, *statement()), lambda stage, done: heard.append(stage))
    assert [stage.partition(",")[0] for stage in heard[-4:]] == [f"{done} of 3 partitions done" for done in range(4)]


@pytest.mark.parametrize(("seconds", "left"), [(6, "20 seconds"), (54, "3 minutes"), (0.01, "1 second")])
def test_the_time_left_follows_from_the_pace_so_far(seconds, left):
    assert checking.progress_in_words(12, 52, seconds) == f"12 of 52 partitions done, about {left} left"


def test_a_full_disk_is_a_refusal_that_leaves_nothing_behind(tmp_path, monkeypatch):
    opened, temporary_file = [], tempfile.TemporaryFile

    def filling_up():
        opened.append(file := temporary_file(dir=tmp_path))
        if len(opened) > 3:
            file.flush = full
        return file

    def full():
        del opened[-1].flush
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryFile", filling_up)
    with everything_cut(to_disk=True):
        said = refusal(*statement())
    assert "The disk is full" in said
    assert "TMPDIR" in said
    assert all(file.closed for file in opened)
    assert not list(tmp_path.iterdir())
