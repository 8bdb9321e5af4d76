"""A small market over three Billing Periods, for runs that `everything_cut` has cut into as many partitions."""

from datetime import UTC, datetime, timedelta

from calculations.verdicts.request import Drafting

SUBJECT = "F.4.3.2"
PERIODS = 2 + 336 + 2
"""The last hour of a Saturday, a whole week, and the first hour of the next."""
FIRST = datetime(2025, 2, 1, 23, tzinfo=UTC)
WRONG = frozenset({("GU_1", 0), ("GU_2", 100), ("GU_1", PERIODS - 1)})
"""One in each Billing Period. The system is over by one more than the period's number."""
RUNNING_TOTAL = Drafting("total.md", "X.1.1 The total is:\n\n$$QX_{u\\gamma} = QX_{u(\\gamma-1)} + QM_{u\\gamma}$$")


def period(number):
    return f"{FIRST + timedelta(minutes=30 * number):%Y-%m-%dT%H:%MZ}"


def losses(wrong=WRONG, units=2):
    """In period n every unit meters 2n, and with a loss factor of a half its QMLF is n."""
    lines = ["unit,period,unit_type,QM,FCLAF,system QMLF"]
    for unit in (f"GU_{number + 1}" for number in range(units)):
        for n in range(PERIODS):
            lines.append(f"{unit},{period(n)},generator,{2 * n},0.5,{2 * n + 1 if (unit, n) in wrong else n}")
    return "\n".join(lines)


def totals(without=()):
    """One unit meters 1 in each period, so its total is n + 1 in period n."""
    rows = (f"GU_1,{period(n)},1,{n + 1}" for n in range(PERIODS) if n not in without)
    return "\n".join(["unit,period,QM,system QX", *rows])
