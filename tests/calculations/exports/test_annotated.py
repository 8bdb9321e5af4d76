import io

import openpyxl
import pytest

from calculations.cases.formats import text
from calculations.cases.interface import CaseFile, ReadOptions
from calculations.cases.read import read_cases
from calculations.exports import annotated
from calculations.faults import Refusal
from tests.calculations.cases.support import LOSSES
from tests.calculations.exports.samples import ROWS, results_of, summary_of


def handed_back(folder, rows=ROWS[:2], **files):
    for name, content in files.items():
        (folder / name).write_text(content)
    cases = read_cases([CaseFile(f"{name}.csv", folder / name) for name in files], LOSSES, ReadOptions())
    annotated.write_annotated(cases, results_of(rows), summary_of(rows), stream := io.BytesIO())
    return openpyxl.load_workbook(stream)


def test_rows_come_back_in_their_own_order_with_every_column(tmp_path):
    content = (
        "Title\nunit;period;QM;comment;system QMLF\n"
        "=1+1;2023-10-29 01:30Z;10,5;=A1;8,5\n\n007;2023-10-29 00:30Z;-10;;(9,7)\n"
    )
    sheet = handed_back(tmp_path, cases=content)["cases"]
    assert list(sheet.values) == [
        ("unit", "period", "QM", "comment", "system QMLF", "code QMLF", "verdict QMLF"),
        ("=1+1", "2023-10-29 01:30Z", 10.5, "=A1", 8.5, 10, "system_diverges"),
        ("007", "2023-10-29 00:30Z", -10, None, -9.7, -9.7, "conforms"),
    ]
    assert sheet["D2"].data_type == "s"
    assert sheet["G2"].fill.fgColor.rgb != sheet["G3"].fill.fgColor.rgb


def test_inputs_apart_from_the_system_output_are_marked_where_they_have_its_keys(tmp_path):
    book = handed_back(
        tmp_path,
        inputs="unit,period,QM\n007,2023-10-29 00:30Z,-10\n",
        factors="unit,FCLAF\n007,0.97\n",
        output="unit,period,system QMLF\n007,2023-10-29 00:30Z,-9.7\n",
    )
    assert list(book["inputs"].values)[1][-2:] == list(book["output"].values)[1][-2:] == (-9.7, "conforms")
    assert list(book["factors"].values) == [("unit", "FCLAF"), ("007", 0.97)]


def test_a_long_table_is_marked_on_its_results_rows(tmp_path):
    book = handed_back(tmp_path, long="unit,variable,value,system\n007,QM,-10,\n007,QMLF,,-9.7\n")
    assert [row[-2:] for row in book["long"].values] == [("code", "verdict"), (None, None), (-9.7, "conforms")]


def test_rows_past_the_head_of_a_large_file_keep_their_verdicts(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "FIRST_PIECE", 64)
    monkeypatch.setattr(text, "PIECE", 100)
    rows = [(f"U{n}", None, "QMLF", "F.4.3.2", n / 2, None, 0.0, 0.0, "conforms", None) for n in range(100)]
    book = handed_back(tmp_path, rows, big="unit,QM,system QMLF\n" + "".join(f"U{n},{n},\n" for n in range(100)))
    assert list(book["big"].values)[1:] == [(f"U{n}", n, None, n / 2, "conforms") for n in range(100)]


def test_too_many_rows_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(annotated, "ROW_LIMIT", 1)
    with pytest.raises(Refusal, match="as CSV"):
        handed_back(tmp_path, cases="unit,system QMLF\na,1\nb,2\n")
