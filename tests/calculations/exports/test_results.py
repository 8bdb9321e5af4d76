import io

import openpyxl
import pyarrow as pa
import pytest

from calculations.exports import delimited
from calculations.exports.delimited import csv_bytes
from calculations.exports.results import write_results
from calculations.faults import Refusal
from tests.calculations.exports.samples import COLUMNS, ROWS, results_of, summary_of

LINES = [
    "007,2023-10-29T01:30+01:00,QMLF,F.4.3.2,-9.7,,-9.7,0,conforms,",
    "'=1+1,2023-10-29T01:30+00:00,QMLF,F.4.3.2,10,10,8.5,-1.5,system_diverges,before Mod_21_19",
    '"a,""b""",2023-10-29T01:30+00:00,QMLF,F.4.3.2,undefined,undefined,3,,code_undefined,',
    "-4,,Affected,E.4.3.1,yes,,no,,system_diverges,",
]


def written(results, format):
    write_results(results, summary_of(ROWS), stream := io.BytesIO(), format)
    return stream.getvalue()


@pytest.mark.parametrize("copies", [1, 2000])
@pytest.mark.parametrize("coded", [False, True])
def test_csv_is_the_same_for_few_rows_and_for_many(copies, coded, monkeypatch):
    monkeypatch.setattr(delimited, "_BATCH", 999)
    results = pa.concat_tables([results_of(ROWS * copies)] * 2)
    if coded:
        columns = [each.dictionary_encode() if each.type == pa.string() else each for each in results.columns]
        results = pa.table(columns, COLUMNS)
    assert written(results, "csv").decode("utf-8-sig").split("\r\n") == [",".join(COLUMNS), *LINES * copies * 2, ""]


@pytest.mark.parametrize("text", ["=A1", "+A1", "-1+A1", "@SUM(A1)", " =A1", "\tA1", "-1\n=A1"])
def test_text_that_a_spreadsheet_would_run_gets_an_apostrophe(text):
    many = written(results_of([(text, *ROWS[0][1:])] * 5001), "csv").decode()
    assert many.count(f"'{text}") == 5001
    assert f"'{text}" in csv_bytes([[text]]).decode()


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers():
    book = openpyxl.load_workbook(io.BytesIO(written(results_of(ROWS), "xlsx")))
    sheet = book["Results"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:3]] == [("007", "s"), ("=1+1", "s")]
    assert [cell.value for cell in sheet["E"]] == ["code", -9.7, 10, "undefined", "yes"]
    assert sheet["B2"].value == "2023-10-29T01:30+01:00"
    assert sheet["I2"].fill.fgColor.rgb != sheet["I3"].fill.fgColor.rgb
    assert book["Notes"]["B2"].value == "It diverges."


def test_a_folder_that_does_not_exist_is_refused(tmp_path):
    with pytest.raises(Refusal, match="cannot be written: no such file"):
        write_results(results_of(ROWS), summary_of(ROWS), tmp_path / "absent" / "results.csv", "csv")
