"""A partition as one file, so that any worker can judge it and a working need read no other.

It is a zip file of NumPy's `.npy` arrays with one of JSON. Nothing in it is ever run.
"""

import io
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import numpy as np

from calculations.cases.interface import Cases, Understood
from calculations.code.register import Register
from calculations.engine.tables import Axis, Column, Columns, Places, Rows, Tables, grains
from calculations.engine.vector import Integers, Vector
from calculations.faults import Place
from calculations.plain import from_plain, to_plain
from calculations.verdicts.eras import eras_for
from calculations.verdicts.partitions.partition import Partition, Window
from calculations.verdicts.request import Request
from calculations.verdicts.setting import Setting
from calculations.verdicts.subject import Subject
from calculations.verdicts.vocabulary import vocabulary

_CONTENTS = "contents.json"


@dataclass(frozen=True)
class _Axis:
    labels: tuple[str, ...] | None
    dated: bool
    has_blanks: bool
    restarts: bool


@dataclass(frozen=True)
class _Rows:
    """Here and in `_Column`, an array is given by its name in the zip file."""

    keys: Mapping[str, str]
    size: int
    sheets: tuple[Place, ...]
    numbers: str | None
    sheet_of_row: str | None


@dataclass(frozen=True)
class _Column:
    role: str
    symbol: str
    table: int
    numerators: str
    denominator: str
    gaps: str | None
    header: str
    letters: str
    everywhere: bool


@dataclass(frozen=True)
class _Contents:
    window: Window
    days: tuple[date, ...]
    cut_inputs: tuple[str, ...]
    cut_events: tuple[str, ...]
    axes: Mapping[str, _Axis]
    tables: tuple[_Rows, ...]
    links: tuple[int, ...]
    columns: tuple[_Column, ...]
    period_is_pricing: bool
    headed: Mapping[str, str]
    understood: tuple[Understood, ...]
    notes: tuple[str, ...]


def write_partition(partition: Partition, target: IO[bytes]) -> None:
    """The same partition always gives the same bytes. What `following` adds is left out."""
    cases, tables = partition.cases, partition.cases.tables
    roles = {"inputs": tables.inputs, "openings": tables.openings, "sets": tables.sets, "ends": tables.ends}
    roles |= {"expected": cases.expected, "system": cases.system, "tolerances": cases.tolerances}
    with ZipFile(target, "w") as archive:
        writer = _Writer(archive)
        columns = []
        for role, by_symbol in roles.items():
            for symbol in by_symbol:
                columns += [writer.column(role, symbol, column) for column in grains(by_symbol, symbol)]
        links = tuple(map(writer.table, tables.links))
        contents = _Contents(
            window=partition.window,
            days=partition.days or (),
            cut_inputs=tuple(sorted(partition.cut_inputs)),
            cut_events=tuple(sorted(partition.cut_events)),
            axes={key: _stored_axis(axis) for key, axis in tables.axes.items()},
            tables=tuple(writer.tables.values()),
            links=links,
            columns=tuple(columns),
            period_is_pricing=tables.period_is_pricing,
            headed={letter: writer.array(members) for letter, members in tables.headed.items()},
            understood=tuple(cases.columns),
            notes=tuple(cases.notes),
        )
        writer.member(_CONTENTS, json.dumps(to_plain(contents)).encode())


def read_partition(file: Path | IO[bytes], register: Register, request: Request) -> tuple[Setting, Partition]:
    """`register` and `request` are those of the check that it was cut from. The tester's files are not opened."""
    with ZipFile(file) as archive:
        contents = from_plain(_Contents, json.loads(archive.read(_CONTENTS)))
        arrays = {name: _array(archive, name) for name in archive.namelist() if name != _CONTENTS}
    rows = [_rows(stored, arrays) for stored in contents.tables]
    subject = Subject.of(register, request)
    known = vocabulary(register, subject, request.today)

    def role(name: str) -> Columns:
        return _columns([stored for stored in contents.columns if stored.role == name], rows, arrays)

    tables = Tables(
        known.calendar_for(contents.period_is_pricing),
        {key: Axis(axis.labels, axis.dated, axis.has_blanks, axis.restarts) for key, axis in contents.axes.items()},
        role("inputs"),
        role("openings"),
        role("sets"),
        [rows[number] for number in contents.links],
        role("ends"),
        contents.period_is_pricing,
        {letter: arrays[name] for letter, name in contents.headed.items()},
        follows_another=contents.window.number > 0,
    )
    cases = Cases(tables, role("expected"), role("system"), role("tolerances"), contents.understood, contents.notes)
    days = (contents.days[0], contents.days[1]) if contents.days else None
    partition = Partition(contents.window, cases, days, frozenset(contents.cut_inputs), frozenset(contents.cut_events))
    eras = eras_for(register, request, subject, cases, known, days)
    return Setting(register, request, subject, cases, eras), partition


class _Writer:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self.tables: dict[Rows, _Rows] = {}

    def member(self, name: str, content: bytes) -> None:
        # A ZipInfo of its own has a fixed date.
        self._archive.writestr(ZipInfo(name), content, ZIP_DEFLATED, compresslevel=1)

    def array(self, values: Integers) -> str:
        name, content = f"{len(self._archive.filelist)}.npy", io.BytesIO()
        np.save(content, values.astype(str) if values.dtype == object else values, allow_pickle=False)
        self.member(name, content.getvalue())
        return name

    def optional(self, values: Integers | None) -> str | None:
        return None if values is None else self.array(values)

    def table(self, rows: Rows) -> int:
        if rows not in self.tables:
            keys, place = {key: self.array(members) for key, members in rows.keys.items()}, rows.place
            numbers, sheet_of_row = self.optional(place.numbers), self.optional(place.sheet_of_row)
            self.tables[rows] = _Rows(keys, rows.size, tuple(place.sheets), numbers, sheet_of_row)
        return list(self.tables).index(rows)

    def column(self, role: str, symbol: str, column: Column) -> _Column:
        values = column.values
        stored_values = self.array(values.numerators), str(values.denominators), self.optional(values.gaps)
        table = self.table(column.rows)
        return _Column(role, symbol, table, *stored_values, column.header, column.letters, column.everywhere)


def _stored_axis(axis: Axis) -> _Axis:
    return _Axis(None if axis.labels is None else tuple(axis.labels), axis.dated, bool(axis.has_blanks), axis.restarts)


def _array(archive: ZipFile, name: str) -> Integers:
    values = np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
    return np.array(list(map(int, values)), object) if values.dtype.kind == "U" else values


def _rows(stored: _Rows, arrays: Mapping[str, Integers]) -> Rows:
    places = Places(stored.sheets, arrays.get(stored.numbers or ""), arrays.get(stored.sheet_of_row or ""))
    return Rows({key: arrays[name] for key, name in stored.keys.items()}, stored.size, places)


def _columns(stored_columns: list[_Column], rows: list[Rows], arrays: Mapping[str, Integers]) -> Columns:
    by_symbol: dict[str, list[Column]] = {}
    for stored in stored_columns:
        values = Vector(arrays[stored.numerators], int(stored.denominator), arrays.get(stored.gaps or ""))
        column = Column(rows[stored.table], values, stored.header, stored.letters, stored.everywhere)
        by_symbol.setdefault(stored.symbol, []).append(column)
    return {symbol: replace(first, others=tuple(others)) for symbol, (first, *others) in by_symbol.items()}
