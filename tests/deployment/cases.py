"""Cases for F.4.3.2, where QMLF is QM times FCLAF, and the system is wrong in the first alone."""

SUBJECT = "F.4.3.2"
QUEUED_ROWS = 12_000
"""Enough that a worker is given the run."""


def metered(rows, unit="GU"):
    lines = [f"{unit}_{row:06},1,generator,{2 * row},0.5,{row or 7}\n" for row in range(rows)]
    return {"metered.csv": "".join(["unit,period,unit_type,QM,FCLAF,system QMLF\n", *lines]).encode()}


def verdicts(visitor, run):
    rows = visitor.get(f"{run}results.csv").text
    return rows.count(",conforms,"), rows.count(",system_diverges,")
