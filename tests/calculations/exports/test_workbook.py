import io
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pytest

from calculations.exports import workbook
from calculations.exports.workbook import Workbook


def saved(*tables):
    with Workbook(stream := io.BytesIO()) as book:
        for table in tables:
            book.table(*table)
    return openpyxl.load_workbook(stream)


@pytest.mark.parametrize(
    "text", ["=1+1", "{=A1}", "https://example.org/", "-5", "<r><t>x</t></r>", "<r></is><f>1</f></r>"]
)
def test_text_stays_text_in_headers_and_cells(text):
    cells = saved(("Sheet", [text], [[text]])).active["A"]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [(text, "s", None)] * 2


@pytest.mark.parametrize(
    ("value", "stored"),
    [
        (Fraction(-1, 8), -0.125),
        (Decimal("-1250.10"), -1250.1),
        (Fraction("0.1234567890123456789"), "0.1234567890123456789"),
        (10**17 + 1, "100000000000000001"),
        (date(2024, 2, 3), datetime(2024, 2, 3)),
        (datetime(2024, 2, 3, 10, tzinfo=UTC), "2024-02-03T10:00+00:00"),
        (float("inf"), "inf"),
        (True, "yes"),
    ],
)
def test_a_value_that_a_cell_would_change_is_kept_as_text(value, stored):
    assert saved(("Sheet", ["value"], [[value]])).active["A2"].value == stored


@pytest.mark.parametrize(("rows", "sizes"), [(0, [0]), (3, [3]), (7, [3, 3, 1]), (300, [3] * 100)])
def test_rows_spill_onto_further_sheets(monkeypatch, rows, sizes):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 4)
    book = saved(("Results", ["n"], ([n] for n in range(rows))))
    assert [sheet.max_row - 1 for sheet in book] == sizes
    assert [row[0] for sheet in book for row in list(sheet.values)[1:]] == list(range(rows))


def test_sheet_names_are_made_legal_and_distinct():
    book = saved(*[(name, ["n"], []) for name in ["a/b", "A:B", "x" * 40, "x" * 41, "'"]])
    assert book.sheetnames == ["a b", "A B 2", "x" * 31, "x" * 29 + " 2", "Sheet"]
