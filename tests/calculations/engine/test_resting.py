"""A recurrence is not stepped while nothing changes. The expected values are stepped here, day by day."""

from datetime import date, timedelta
from fractions import Fraction
from random import Random

import pytest

from tests.support.checks import check, values

DAYS = [date(2025, 1, 5) + timedelta(days=number) for number in range(60)]
LAST_IN_WEEK = r"\text{if } d \text{ is last in } b"
RECURRENCES = {
    "capped": (r"Min(QX_{u(d-1)} + QA_{ud}, 9)", lambda before, amount, day: min(before + amount, 9)),
    "draining": (r"Max(QX_{u(d-1)} - 1, QA_{ud})", lambda before, amount, day: max(before - 1, amount)),
    "swinging": (r"QA_{ud} - QX_{u(d-1)}", lambda before, amount, day: amount - before),
    "total": (r"QX_{u(d-1)} + QA_{ud}", lambda before, amount, day: before + amount),
    "weekly": (
        rf"\begin{{cases}} 0 & {LAST_IN_WEEK} \\ QX_{{u(d-1)}} + QA_{{ud}} & \text{{otherwise}} \end{{cases}}",
        lambda before, amount, day: 0 if day.weekday() == 5 else before + amount,
    ),
}


@pytest.mark.parametrize("name", RECURRENCES)
@pytest.mark.parametrize("by_day", [False, True], ids=["unit by unit", "day by day"])
@pytest.mark.parametrize("late", [0, 9], ids=["together", "one starts late"])
def test_long_runs_of_one_input_give_what_stepping_every_day_gives(name, by_day, late):
    formula, step = RECURRENCES[name]
    random, rows = Random(3), []
    for unit, days in (("A", DAYS), ("B", DAYS[late:])):
        amount = value = 0
        for day in days:
            amount = random.choice([0, 0, 0, 2, 5, -3]) if random.random() < 0.15 else amount
            rows.append((unit, day, amount, value := step(value, amount, day)))
    rows.sort(key=lambda row: row[1] if by_day else row[0])
    table = "\n".join(["unit,day,QA,system QX", *(",".join(map(str, row)) for row in rows)])
    assert values(check(f"X.1 $$QX_{{ud}} = {formula}$$", table)) == [row[3] for row in rows]


def test_a_blank_among_zeros_leaves_every_later_value_incomplete():
    rows = [f"A,{day},{'' if number == 40 else 0},0" for number, day in enumerate(DAYS)]
    outcome = check(f"X.1 $$QX_{{ud}} = {RECURRENCES['capped'][0]}$$", "\n".join(["unit,day,QA,system QX", *rows]))
    assert outcome.summary.verdicts == {"conforms": 40, "incomplete": 20}


@pytest.mark.parametrize("changed", [None, ("A", 30), ("B", 1), ("B", 59)], ids=str)
@pytest.mark.parametrize(
    ("formula", "step"),
    [
        (r"Max(QX_{u(d-1)} - 0.25, -QL_{ud})", lambda before, limit: max(before - Fraction(1, 4), -limit)),
        (r"QX_{u(d-1)} + QL_{ud}", lambda before, limit: before + limit),
    ],
    ids=["capped", "total"],
)
def test_each_unit_keeps_its_own_limit_until_the_day_that_it_changes(formula, step, changed):
    lines, expected = ["unit,day,QL,system QX"], []
    for unit, usual in (("A", 3), ("B", 5)):
        value = 0
        for number, day in enumerate(DAYS):
            limit = -7 if (unit, number) == changed else usual
            expected.append(value := step(value, limit))
            lines.append(f"{unit},{day},{limit},{float(value)}")
    assert values(check(f"X.1 $$QX_{{ud}} = {formula}$$", "\n".join(lines))) == expected


def test_a_blank_limit_is_not_taken_for_the_zeros_around_it():
    rows = [f"A,{day},{'' if number == 40 else 0},0" for number, day in enumerate(DAYS)]
    outcome = check(r"X.1 $$QX_{ud} = Max(QX_{u(d-1)}, -QL_{ud})$$", "\n".join(["unit,day,QL,system QX", *rows]))
    assert outcome.summary.verdicts == {"conforms": 40, "incomplete": 20}
