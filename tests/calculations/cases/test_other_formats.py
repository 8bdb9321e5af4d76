import io
from datetime import UTC, datetime
from decimal import Decimal
from fractions import Fraction

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from calculations.cases import limits
from tests.calculations.cases.support import (
    BLANK,
    PRICES,
    SHARED,
    contents,
    exact,
    needs_shared,
    values,
    workbook,
    zipped,
)

FRAME = pd.DataFrame({"unit": ["007", "b"], "QM": [0.1, None]})
MEANT = {"QM": {"unit 007": Fraction("0.1"), "unit b": BLANK}}


def report(start, reserve):
    row = f'<R ROW="1" StartTime="{start}" ShortTermReserveQuantity="{reserve}"/>'
    return f'<OutboundData Date="2024-07-03">{row}</OutboundData>'


def parquet(table):
    pq.write_table(table, stream := io.BytesIO(), row_group_size=150)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(FRAME.to_json(orient=shape) for shape in ("records", "columns", "index", "split", "table")),
        FRAME.to_json(orient="records", lines=True),
        '{"unit": ["007", "b"], "QM": [0.1, null]}',
        '[["unit", "QM"], ["007", 0.1], ["b", null]]',
        '{"pagination": {"page": 1}, "total": 2, "items": [{"unit": "007", "inputs": {"QM": "0.1"}}, {"unit": "b"}]}',
        "<rows><row><unit>007</unit><QM>0.1</QM></row><row><unit>b</unit><QM/></row></rows>",
        '<report><group unit="007"><row QM="0.1"/></group><group unit="b"><row QM=""/></group></report>',
    ],
)
def test_the_shapes_of_json_and_xml(read, content):
    assert contents(read(content)) == MEANT


def test_json_keeps_its_digits_its_groups_and_the_values_beside_its_table(read):
    found = contents(read('{"FCLAF": 2, "cases": [{"case": 1, "expected": {"QMLF": 0.10000000000000000001}}]}'))
    assert found == {"FCLAF": {"": 2}, "expected QMLF": {"case 1": Fraction("0.10000000000000000001")}}


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ('[{"QM": 1},\n]', "damaged at line 2"),
        ('[{"QM": 1, "QM": 2}]', "gives this field twice"),
        ('[{"case": "a", "QM": [1, 2]}]', "row 1, column QM: This is a list"),
        ('[{"QM": NaN}]', '"NaN" is not a number'),
        ('{"case": ["a"], "QM": [1, 2]}', "different lengths"),
        ("[]", "holds no table"),
        pytest.param("[" * 100_000, "levels of nesting", id="deep JSON"),
        pytest.param("<a>" * 100_000, "levels of nesting", id="deep XML"),
        ('<!DOCTYPE a [<!ENTITY e "1">]><a><r QM="&e;"/></a>', "has a DOCTYPE"),
        ('<a>\n<r QM="1">', "damaged at line 2"),
        ('<a><r case="a" QM="1,250"/></a>', "could mark decimals or thousands"),
    ],
)
def test_faults_in_json_and_xml(refusal, content, said):
    assert said in refusal(content)


def test_a_reports_times_are_utc_whatever_zone_is_chosen(read):
    cases = read(report("2024-07-03T10:00:00", 5), check=PRICES, zone="Europe/Paris")
    assert contents(cases) == {"qSTR": {"period 2024-07-03T11:00+01:00": 5}}


def test_a_zip_of_reports_is_one_table(read):
    members = {f"day/{n}.xml": report(f"2024-01-03T10:{n}0:00", n) for n in range(4)}
    cases = read(
        zipped(members | {"__MACOSX/._0.xml": b"\0", "readme.txt": "Reports", "chart.png": b"\0"}), check=PRICES
    )
    assert values(cases.tables.inputs["qSTR"]) == exact(0, 1, 2, 3)
    assert 'a.csv/day/0.xml and 3 others: Ignored "ROW", which this check does not use.' in cases.notes


def test_a_zip_may_hold_workbooks_and_large_files(read):
    big = "unit,QM,comment\n" + "".join(f"U{n},{n},{'x' * 500}\n" for n in range(3000))
    found = contents(read(zipped({"a.csv": big, "b.xlsx": workbook(A=[["FCLAF"], [2]])})))
    assert found == {"QM": {f"unit U{n}": n for n in range(3000)}, "FCLAF": {"": 2}}


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (zipped({"in.csv": "case,QM\na,ten\n"}), "a.csv/in.csv, row 2, column QM"),
        (zipped({"in.zip": zipped({"in.csv": "QM\n1\n"})}), "inside a zip file"),
        (zipped({"in.csv": "QM\n1\n"})[:-30], "damaged or cut short"),
        (zipped({}), "empty"),
    ],
    ids=["cell", "nested", "cut", "empty"],
)
def test_faults_in_a_zip(refusal, content, said):
    assert said in refusal(content)


@pytest.mark.parametrize("limit", ["UNZIPPED_BYTES", "ZIP_MEMBERS"])
def test_a_zip_past_a_limit_is_refused(refusal, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    assert "which is the limit" in refusal(zipped({"a.csv": "QM\n1\n", "b.csv": "FCLAF\n1\n"}))


def test_parquet_values_of_each_type_are_exact_past_the_first_rows(read):
    size = 400
    table = {
        "unit": pa.array([f"U{n}" for n in range(size)]).dictionary_encode(),
        "period": pa.array([datetime(2024, 7, 3, 9, tzinfo=UTC)] * size, pa.timestamp("ns", "Europe/Dublin")),
        "QM": pa.array([0.1, float("nan"), None, 1e-9] * 100),
        "FCLAF": pa.array([0.97] * size, pa.float32()),
        "QD": pa.array([Decimal("1.000000000000000000001")] * size),
        "in H": pa.array([True] * size),
        "other": pa.array([[1]] * size),
    }
    cases = read(parquet(pa.table(table)))
    assert values(cases.tables.inputs["QM"]) == exact("0.1", BLANK, BLANK, "1e-9") * 100
    last = {name: column["unit U399, period 2024-07-03T10:00+01:00"] for name, column in contents(cases).items()}
    assert list(last.values())[1:] == exact("0.97", "1.000000000000000000001", 1)


def test_a_bad_parquet_value_is_named_by_its_row(refusal):
    assert 'row 301, column QM: "inf"' in refusal(parquet(pa.table({"QM": [1.0] * 300 + [float("inf")]})))


@needs_shared
def test_a_real_report(read):
    assert contents(read(SHARED / "data/semo/PUB_5MinImbalPrc_202409120645.xml", check=PRICES))["qSTR"] == {
        "period 2024-09-12T07:45+01:00": Fraction("3028.333")
    }
