"""A small table of results, and its summary."""

from collections import Counter
from datetime import UTC, datetime
from math import nan

import pyarrow as pa

from calculations.verdicts.summary import Summary, VariableSummary

COLUMNS = [
    "unit",
    "period",
    "variable",
    "paragraph",
    "code",
    "expected",
    "system",
    "difference",
    "verdict",
    "explained_by",
]
SUMMER, WINTER = datetime(2023, 10, 29, 0, 30, tzinfo=UTC), datetime(2023, 10, 29, 1, 30, tzinfo=UTC)
ROWS = [
    ("007", SUMMER, "QMLF", "F.4.3.2", -9.7, None, -9.7, 0.0, "conforms", None),
    ("=1+1", WINTER, "QMLF", "F.4.3.2", 10.0, 10.0, 8.5, -1.5, "system_diverges", "before Mod_21_19"),
    ('a,"b"', WINTER, "QMLF", "F.4.3.2", nan, nan, 3.0, nan, "code_undefined", None),
    ("-4", None, "Affected", "E.4.3.1", 1.0, None, 0.0, -1.0, "system_diverges", None),
]


def results_of(rows):
    types = {"period": pa.timestamp("s", "UTC")} | dict.fromkeys(COLUMNS[4:8], pa.float64())
    columns = zip(COLUMNS, zip(*rows, strict=True), strict=True)
    return pa.table({name: pa.array(cells, types.get(name, pa.string())) for name, cells in columns})


def summary_of(rows, **others):
    def variable(name):
        verdicts = Counter(row[8] for row in rows if row[2] == name)
        return VariableSummary(name, "", "MWh", name == "Affected", verdicts, "0.0005", True, True, 0, 0, 0)

    fields = dict.fromkeys(
        ["explanations", "provisions", "parameters", "inputs", "second_opinions", "columns", "notes"], ()
    )
    verdicts, variables = Counter(row[8] for row in rows), tuple(map(variable, dict.fromkeys(row[2] for row in rows)))
    return Summary(
        "F.4.3", "today's text", "It diverges.", len(rows), verdicts, ("unit", "period"), variables, **fields | others
    )
