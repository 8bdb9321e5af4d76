"""The columns `t`, `from` and `to`."""

from datetime import date, datetime

import numpy as np
import pytest

from calculations.cases.cells.coded import Coded
from calculations.cases.findings import Findings
from calculations.cases.formats.sheet import Header, Sheet
from calculations.cases.instants import OPEN, read_instants
from calculations.cases.layout import Layout
from calculations.cases.table import CaseTable
from tests.calculations.cases.support import CALENDAR, LOSSES


def minute(text):
    return int(datetime.fromisoformat(text).timestamp()) // 60


def instants(columns):
    size = len(next(iter(columns.values())))
    typed = {key: Coded.of(cells) for key, cells in columns.items()}
    table = CaseTable(Layout(Sheet("a.csv", "", []), Header([], 0, 1), []), None, np.arange(size), typed, {}, {})
    for key in columns:
        read_instants(table, LOSSES, CALENDAR.zone, Findings(), key)
    return [table.keys[key].coded[row] for key in columns for row in range(size)]


@pytest.mark.parametrize(
    ("begin", "end", "first", "outside"),
    [
        ("2025-06-29", "2025-06-30", "2025-06-28T23:00Z", "2025-06-30T23:00Z"),
        (date(2025, 6, 29), date(2025, 6, 30), "2025-06-28T23:00Z", "2025-06-30T23:00Z"),
        ("2025-06-29 10:00", "2025-06-30 00:00", "2025-06-29T09:00Z", "2025-06-29T23:00Z"),
        (datetime(2025, 6, 29, 23, 30), date(2025, 6, 30), "2025-06-29T22:30Z", "2025-06-29T23:00Z"),
        ("2024-10-27 01:30", "2024-10-27 01:00", "2024-10-27T00:30Z", "2024-10-27T01:00Z"),
    ],
)
def test_a_span_ends_at_the_first_instant_outside_it(begin, end, first, outside):
    assert instants({"from": [begin], "to": [end]}) == [minute(first), minute(outside)]


def test_a_blank_leaves_a_span_open():
    assert instants({"to": ["", "2025-02-03 10:07"]}) == [OPEN["to"], minute("2025-02-03T10:07Z")]


def test_a_date_in_a_profile_is_its_midnight():
    assert instants({"t": ["2025-02-03"]}) == [minute("2025-02-03T00:00Z")]
