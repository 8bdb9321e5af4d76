"""A small glossary and some checks to read files for, and ways to look at what was read."""

import io
import re
from datetime import datetime, time
from fractions import Fraction
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile
from zoneinfo import ZoneInfo

import pytest

from calculations.cases.interface import ColumnVocabulary
from calculations.code.calendar import Calendar
from calculations.code.entries import Term
from calculations.engine.vector import Gap

SHARED = Path(__file__).parents[4] / "shared"
needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="The shared folder of real files is not beside the project"
)

CALENDAR = Calendar(ZoneInfo("Europe/Dublin"), 30, 5, time(0), 6, datetime(2001, 9, 30, 23))
UNIT_TYPES = {"generator": "Generator Unit", "cmu": "Capacity Market Unit", "ircu": "Interconnector Residual Unit"}
GLOSSARY = {
    term.symbol: term
    for term in (
        Term("qm", "Metered Quantity", symbol="QM", unit="MWh"),
        Term("qmlf", "Loss-Adjusted Metered Quantity", symbol="QMLF", unit="MWh"),
        Term("fclaf", "Combined Loss Adjustment Factor", symbol="FCLAF"),
        Term("qd", "Dispatch Quantity", symbol="QD", unit="MWh"),
        Term("qd-mw", "Dispatch Power", symbol="qD", unit="MW"),
        Term("qc", "Capacity Quantity", symbol="qC", unit="MW"),
        Term("pimb", "Imbalance Price", symbol="PIMB", unit="€/MWh", aliases=("ImbalanceSettlementPrice",)),
        Term("pstr", "Strike Price", symbol="PSTR", unit="€/MWh"),
        Term("qstr", "Short Term Reserve", symbol="qSTR", unit="MW", aliases=("ShortTermReserveQuantity",)),
        Term("prs", "Reserve Scarcity Price", symbol="PRS", unit="€/MWh", aliases=("AdministeredScarcityPrice",)),
        Term("pfloor", "Market Price Floor", symbol="PFLOOR", unit="€/MWh"),
        Term("affected", "Affected Period", symbol="Affected", kind="flag"),
        Term("control", "Demand Control", symbol="demand_control", kind="choice", choices=("none", "i", "ii")),
    )
}


def vocabulary(inputs, results, **others):
    return ColumnVocabulary(
        CALENDAR, inputs.__contains__, results.__contains__, [*inputs, *results], GLOSSARY, UNIT_TYPES, **others
    )


LOSSES = vocabulary(["QM", "FCLAF", "QD"], ["QMLF"], letters=frozenset("uγ"), sets=frozenset("H"))
PRICES = vocabulary(
    ["qSTR", "qRSC", "PFLOOR", "PIMB", "demand_control"],
    ["PRS", "Affected", "qSTR"],
    letters=frozenset("φΘk"),
    counted_keys=frozenset({"point"}),
    period_minutes=5,
)
ANY_VARIABLE = ColumnVocabulary(
    CALENDAR,
    lambda symbol: bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", symbol)),
    lambda symbol: bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9]*LF", symbol)),
    ["FCLAF", "QD"],
    GLOSSARY,
    UNIT_TYPES,
    letters=frozenset("uγ"),
)

BLANK, UNDEFINED = Gap.MISSING, Gap.UNDEFINED


def exact(*values):
    return [value if isinstance(value, Gap) else Fraction(value) for value in values]


def values(column):
    return [column.values[row] for row in range(column.rows.size)]


def labels(cases, column, key):
    return [cases.tables.label(key, int(value)) for value in column.rows.keys[key]]


def contents(cases):
    """Everything that was read, in a form that does not depend on the order of rows, columns or tables."""
    tables = cases.tables
    groups = {"": tables.inputs, "expected ": cases.expected, "system ": cases.system, "tolerance ": cases.tolerances}
    groups |= {"opening ": tables.openings, "in ": tables.sets}
    return {
        role + name: {
            tables.describe({key: int(each[row]) for key, each in column.rows.keys.items()}): column.values[row]
            for row in range(column.rows.size)
        }
        for role, columns in groups.items()
        for name, column in columns.items()
    }


def workbook(**sheets):
    import openpyxl  # Not at the top, where it would be counted among the libraries that reading a file loads.

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(members):
    with ZipFile(stream := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()
