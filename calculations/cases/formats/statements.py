"""Settlement statements, as long tables: charges are the system's values, and determinants are inputs.

<RESOURCE name="GU_1"><CHARGE name="CIMB">               unit, period ending,    variable, system
<VALUE datetime="2025-02-03T00:30Z" amount="-25"/>   →   GU_1, 2025-02-03T00:30Z, CIMB,    -25
"""

import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import partial
from importlib.resources import files

from calculations.cases.cells import times
from calculations.cases.cells.coded import read_each
from calculations.cases.formats import records, text
from calculations.cases.formats.markup import events, fields_of, local
from calculations.cases.formats.provenance import Statement
from calculations.cases.formats.records import Path, Record
from calculations.cases.formats.sheet import ByteSource, Sheet
from calculations.faults import Fault, Refusal

_NAMES = tomllib.loads(files(__package__).joinpath("statement_names.toml").read_text(encoding="utf-8"))
_ELEMENT, _ATTRIBUTE = _NAMES["elements"], _NAMES["attributes"]
_PERIOD = "period ending"
_FIVE_MINUTE = "five-minute"
_STERLING = re.compile(r"GBP|£")
_OFF_THE_HALF_HOUR = re.compile(r"[T ]\d\d:(?![03]0)")
_UNCONFIRMED = (
    "The layout of a settlement statement is unconfirmed: it has not been tried on a file that SEMO issued. "
    "Charges were read as the system's values, and determinants as inputs."
)


@dataclass
class _Contents:
    """What a walk finds besides the rows."""

    header: dict[str, str] = field(default_factory=dict)
    charges: set[tuple[str, str]] = field(default_factory=set)
    units: dict[str, str] = field(default_factory=dict)
    times: set[str] = field(default_factory=set)
    five_minute: set[str] = field(default_factory=set)
    """The variables that have a value for each Imbalance Pricing Period."""


def is_statement(first_elements: Sequence[str]) -> bool:
    return first_elements[0] == _ELEMENT["root"] and _ELEMENT["header"] in first_elements


def read(source: ByteSource) -> list[Sheet]:
    contents = _Contents()
    sheets = records.sheets_of(source.name, partial(_rows, source, contents))
    if contents.five_minute:
        # Such a variable's values on the half-hour may have come before the walk knew it for one.
        sheets = records.sheets_of(source.name, partial(_rows, source, contents))
    statement = _statement(source, contents)
    notes = [_UNCONFIRMED]
    if any(map(_STERLING.search, contents.units.values())):
        notes.append("A statement's amounts in sterling were not converted to euro.")
    period = "period start" if _are_starts(contents.times) else _PERIOD
    tables = []
    for path, sheet in sheets.items():
        header = [period if name == _PERIOD else name for name in sheet.head[0]]
        minutes = 30 if period in header else None
        if _FIVE_MINUTE in path:
            minutes = 5
        table = replace(sheet, name=" ".join(path), head=[header, *sheet.head[1:]], period_minutes=minutes)
        tables.append(replace(table, statement=statement, decimal_point=True, utc=True, packed=True, notes=notes))
    return tables or [Sheet(source.name, "", [[]], first_row=0)]


def _rows(source: ByteSource, contents: _Contents) -> Iterator[tuple[Path, Record]]:
    opened: dict[str, dict[str, str]] = {}
    for kind, tag, attributes in events(text.stream(source), source.place):
        if kind == "end":
            opened.pop(local(tag), None)
        if kind != "start":
            continue
        name, fields = local(tag), fields_of(attributes)
        opened[name] = fields
        if name == _ELEMENT["header"]:
            contents.header = fields
        elif name == _ELEMENT["summary"]:
            day = fields.get(_ATTRIBUTE["day"]) or contents.header.get(_ATTRIBUTE["settlement_day"], "")
            variable, amount = fields.get(_ATTRIBUTE["name"], ""), fields.get(_ATTRIBUTE["amount"], "")
            yield (Statement.SUMMARY,), {"day": day, "variable": variable, "system": amount}
        elif name == _ELEMENT["value"]:
            yield _value(fields, opened, contents, source)


def _value(
    fields: dict[str, str], opened: dict[str, dict[str, str]], contents: _Contents, source: ByteSource
) -> tuple[Path, Record]:
    """One VALUE as a record, with the table that it belongs in. `opened` has the fields of the elements round it."""
    is_charge = _ELEMENT["determinant"] not in opened
    parent = opened.get(_ELEMENT["charge"] if is_charge else _ELEMENT["determinant"])
    if parent is None:
        cause = f"A {_ELEMENT['value']} stands outside any {_ELEMENT['charge']} or {_ELEMENT['determinant']}."
        raise Refusal(Fault(cause, "This layout of statement is not known. Save its values as CSV.", source.place))
    variable = parent.get(_ATTRIBUTE["name"], "")
    record: dict[str, str] = {}
    if (resource := opened.get(_ELEMENT["resource"])) is not None:
        record["unit"] = resource.get(_ATTRIBUTE["name"], "")
    path = [] if record else ["market"]
    if is_charge:
        contents.charges.add((record.get("unit", ""), variable))
    if unit := parent.get(_ATTRIBUTE["unit"]):
        contents.units[variable] = unit
    if (moment := fields.pop(_ATTRIBUTE["time"], None)) is not None:
        record[_PERIOD] = moment
        contents.times.add(moment)
        if _OFF_THE_HALF_HOUR.search(moment):
            contents.five_minute.add(variable)
        if variable in contents.five_minute:
            path.append(_FIVE_MINUTE)
    else:
        record["day"] = fields.pop(_ATTRIBUTE["day"], "")
        path.append("daily")
    record["variable"] = variable
    record["system" if is_charge else "value"] = fields.pop(_ATTRIBUTE["amount"], "")
    # Any other attribute, such as an acceptance's number, may be a key.
    others = {name: cell for name, cell in fields.items() if name not in record and name != _ATTRIBUTE["day"]}
    return (*path, "charges" if is_charge else "determinants"), record | others


def _statement(source: ByteSource, contents: _Contents) -> Statement:
    typed = [contents.header.get(_ATTRIBUTE[name], "") for name in ("settlement_day", "published")]
    day, published = map(_moment, typed)
    if not day:
        cause = f"The statement's {_ATTRIBUTE['settlement_day']} is missing, or is not a date."
        raise Refusal(Fault(cause, "Download the statement again.", source.place))
    units = {name: unit for name, unit in contents.units.items() if not _STERLING.search(unit)}
    return Statement(source.name, day.date(), published, frozenset(contents.charges), units)


def _moment(typed: str) -> datetime | None:
    try:
        moment: object = datetime.fromisoformat(typed)
    except ValueError:
        (moment,) = read_each([typed], times.read_moment)
    return moment.replace(tzinfo=moment.tzinfo or UTC) if isinstance(moment, datetime) else None


def _are_starts(typed: set[str]) -> bool:
    """A statement's times are ends, unless a whole day of them opens on the hour and closes off it."""
    moments = sorted(filter(None, map(_moment, typed)))
    whole_day = bool(moments) and moments[-1] - moments[0] > timedelta(hours=22)
    return whole_day and moments[0].minute == 0 and moments[-1].minute != 0
