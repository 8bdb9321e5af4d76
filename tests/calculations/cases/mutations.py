"""Damages good files at random. Whatever comes of it, the readers must read the file or refuse it."""

import io
from pathlib import Path
from zipfile import ZipFile

import pyarrow as pa
import pyarrow.parquet as pq

from tests.calculations.cases.support import zipped

SAVED = Path(__file__).parent / "saved"
FRAGMENTS = [
    each.encode()
    for each in (
        *(
            "",
            " ",
            ",",
            ";",
            "\t",
            '"',
            "\n",
            "\r",
            "\0",
            "-",
            ".",
            ":",
            "/",
            "(",
            ")",
            "[",
            "]",
            "{",
            "}",
            "<",
            ">",
            "&",
            "%",
        ),
        *(
            "0",
            "1",
            "9" * 30,
            "1e999",
            "-1",
            "2024-10-27 01:30",
            "0001-01-01",
            "9999-12-31 23:59-23:00",
            "10:30",
            "+99",
        ),
        *(
            "case",
            "day",
            "period",
            "month",
            "capacity_year",
            "billing_period",
            "variable",
            "value",
            "tolerance",
            "in H",
        ),
        *("unit_type", "expected", "system ", "QM", "undefined", "null", "γ", "İ", "ſ", "٣", "²", "\\ud800", "\u2028"),
    )
] + [b"\xff", b"\xc3"]


def samples():
    wide = "unit,day,period,QM,FCLAF,system QMLF\n" + "".join(
        f"U{n % 3},27/10/2024,{n + 1},{n}.5,0.97,1\n" for n in range(30)
    )
    pq.write_table(pa.table({"unit": [f"U{n}" for n in range(210)], "QM": [0.5] * 210}), parquet := io.BytesIO())
    texts = {
        "wide": wide,
        "long": "case;month;variable;value;system;tolerance\na;2024-01;QM;1,5;;\na;2024-01;QMLF;;2;0,1\n",
        "titled": 'Title\n,,Expected\ncapacity_year,period,QMLF\n,,MWh\n2024/25,2024-10-27 01:00,"1,250.5"\n',
        "json": '{"FCLAF": 1, "items": [{"period": "2024-02-03T10:00Z", "QM": 1.5, "expected": {"QMLF": null}}]}',
        "xml": '<a><r StartTime="2024-02-03T10:00:00" QM="1"/><r><StartTime>2024-02-03</StartTime><QM>2</QM></r></a>',
    }
    return {
        **{name: text.encode() for name, text in texts.items()},
        **{suffix: (SAVED / f"cases.{suffix}").read_bytes() for suffix in ("xlsx", "xls", "ods")},
        "utf-16": wide.encode("utf-16"),
        "zip": zipped({"a.csv": wide, "b.json": '{"QD": [1]}'}),
        "parquet": parquet.getvalue(),
    }


def mutated(content, random):
    """Most damage to a zip file only breaks its checksum, so usually a member is damaged and zipped again."""
    if content.startswith(b"PK") and random.random() < 0.8:
        with ZipFile(io.BytesIO(content)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = random.choice(
            [
                each
                for each in members
                if any(word in each for word in ("sheet", "content.x", "workbook", "String", ".csv", ".json"))
            ]
        )
        return zipped(members | {name: mutated(members[name], random)})
    data = bytearray(content)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(data) + 1)
        fragment = random.choice(FRAGMENTS) if random.random() < 0.8 else random.randbytes(1)
        data[at : at + random.choice([0, 1, len(fragment), len(fragment), 8])] = fragment
    return bytes(data)
