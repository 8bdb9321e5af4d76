"""JSON: a list of records, a record on each line, columns by name, or an object that holds such tables."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import chain
from typing import Any

from calculations.cases import limits
from calculations.cases.cells.numbers import looks_numeric
from calculations.cases.formats import json_stream, records, text
from calculations.cases.formats.json_stream import Streamed
from calculations.cases.formats.provenance import Page
from calculations.cases.formats.records import Path, Record
from calculations.cases.formats.sheet import Broken, ByteSource, Cell, Sheet
from calculations.faults import Fault, Place, Refusal

HELD_WHOLE = 8 * limits.MB
"""A file up to this size is parsed in one go, which is quicker and can name the line of any damage."""
_SPACE = re.compile(r"\s*")
_GROUPS = ("inputs", "input", "keys", "key")
"""Objects inside a record whose names add nothing to their fields', as `expected` does."""
_SAVE_RECORDS = "Save a list with an object for each row, or save the cases as CSV."


def read(source: ByteSource) -> list[Sheet]:
    document = json_stream.outline(source, _object) if source.size > HELD_WHOLE else _parsed(source)
    paging = document.get("pagination") if isinstance(document, dict) else None
    is_reply = isinstance(paging, dict) and isinstance(document.get("items"), list | Streamed)
    if is_reply:
        document = {name: value for name, value in document.items() if name != "pagination"}
    sheets = records.sheets_of(source.name, partial(_rows, document, (), {}, source.place))
    if not sheets:
        raise Refusal(Fault("The JSON holds no table.", _SAVE_RECORDS, source.place))
    page = _page(paging, sum(1 for _ in document["items"])) if is_reply and paging else None
    named = zip(records.short_names(list(sheets)), sheets.values(), strict=True)
    # SEMO's API gives its times in UTC, and does not say so.
    return [replace(sheet, name=name, packed=bool(name), utc=is_reply, page=page) for name, sheet in named]


def _parsed(source: ByteSource) -> Any:
    try:
        documents = list(_documents(text.whole(source)))
    except json.JSONDecodeError as error:
        cause = f"The JSON is damaged at line {error.lineno}, character {error.colno}: {error.msg}."
        raise Refusal(Fault(cause, "Mend it there, or save the file again.", source.place)) from None
    except RecursionError:
        documents = []
        _enforce_depth(limits.NESTING + 1, source.place)
    return documents[0] if len(documents) == 1 else documents


def _page(paging: dict[str, Any], items: int) -> Page:
    def count(name: str, default: int) -> int:
        typed = str(paging.get(name))
        return int(typed) if typed.isdecimal() else default

    return Page(count("currentPage", 1), count("totalPages", 1), items, count("totalItems", items))


def _documents(content: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(parse_float=Decimal, parse_int=Decimal, parse_constant=str, object_pairs_hook=_object)
    position = 0
    while (space := _SPACE.match(content, position)) and space.end() < len(content):
        document, position = decoder.raw_decode(content, space.end())
        yield document


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            value = Broken("…", "The record gives this field twice.", "Keep one.")
        fields[_valid(name)] = value
    return fields


def _rows(value: Any, path: Path, labels: Record, place: Place) -> Iterator[tuple[Path, Record]]:
    """`labels` are the words beside the table and beside the objects that hold it, such as "unit": "GU_1"."""
    _enforce_depth(len(path) + 1, place)
    if (table := _records(value, place)) is not None:
        for record in table:
            yield from _leaves(record, path or ("(top level)",), [("file", labels)] if labels else [], place)
    elif isinstance(value, dict):
        loose = {name: _cell(part) for name, part in value.items() if not _is_nested(part)}
        figures = {name: cell for name, cell in loose.items() if not isinstance(cell, str) or looks_numeric(cell)}
        words = {name: cell for name, cell in loose.items() if name not in figures}
        labels = {**labels, **records.of_the_file(words)}
        has_tables = False
        for name, part in value.items():
            for row in _rows(part, (*path, name), labels, place):
                has_tables = True
                yield row
        # Values beside a table, such as "PFLOOR": -500, hold for all of it; they must not be passed over.
        if figures or (loose and not has_tables):
            table_path = (*path, "(values)") if path else ("(top level)",)
            yield table_path, {**labels, **figures}


def _leaves(
    record: Any, path: Path, ancestors: list[tuple[str, Record]], place: Place
) -> Iterator[tuple[Path, Record]]:
    """The record itself or, where it holds lists of records, each of those with its fields."""
    _enforce_depth(len(path), place)
    if not isinstance(record, dict):
        raise Refusal(Fault("A list of records has something else among them.", _SAVE_RECORDS, place))
    fields: dict[str, Cell] = {}
    lists = []
    for name, value in _fields(record, "", place, len(path)):
        if isinstance(value, list) and value and all(isinstance(inner, dict) for inner in value):
            lists.append((name, value))
        else:
            fields[name] = _cell(value)
    if not lists:
        yield path, records.with_ancestors(ancestors, fields) if ancestors else fields
    for name, inner_records in lists:
        for inner in inner_records:
            yield from _leaves(inner, (*path, name), [*ancestors, (path[-1], fields)], place)


def _records(value: Any, place: Place) -> Iterable[Any] | None:
    """The rows of a value that has the shape of a table, in any of the ways that pandas writes one."""
    if isinstance(value, Streamed):
        return value
    if not value:
        return None
    if isinstance(value, list):
        if _all_are(dict, value):  # [{"QM": 1}, {"QM": 2}]
            return value
        if _all_are(list, value):  # [["QM"], [1], [2]]
            return _zipped(value[0], value[1:], place)
    return _records_in_object(value, place) if isinstance(value, dict) else None


def _records_in_object(value: dict[str, Any], place: Place) -> Iterable[Any] | None:
    parts = list(value.values())
    # {"columns": ["QM"], "data": [[1], [2]]}
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        return _zipped(value["columns"], value["data"], place)
    # {"QM": [1, 2]}
    if _all_are(list, parts) and not any(map(_is_nested, chain.from_iterable(parts))):
        if len(set(map(len, parts))) > 1:
            raise Refusal(Fault("The columns are of different lengths.", "Give null for each blank.", place))
        return [dict(zip(value, cells, strict=True)) for cells in zip(*parts, strict=True)]
    # {"QM": {"0": 1, "1": 2}}
    if _all_are(dict, parts) and all(map(str.isdigit, chain.from_iterable(parts))):
        rows = []
        for number in dict.fromkeys(chain.from_iterable(parts)):
            rows.append({name: column.get(number) for name, column in value.items()})
        return rows
    # {"0": {"QM": 1}, "1": {"QM": 2}}
    if _all_are(dict, parts) and all(map(str.isdigit, value)):
        return parts
    # One case: {"inputs": {"QM": 1}, "expected": {"QMLF": 2}}
    nested = {name: part for name, part in value.items() if _is_nested(part)}
    if _all_are(dict, nested.values()) and all(name.lower() in (*_GROUPS, "expected", "system") for name in nested):
        return [value]
    return None


def _all_are(kind: type, values: Iterable[Any]) -> bool:
    return all(isinstance(value, kind) for value in values)


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict | list | Streamed)


def _zipped(names: list[Any], rows: list[Any], place: Place) -> list[dict[str, Any]]:
    if any(not isinstance(row, list) or len(row) != len(names) for row in rows):
        raise Refusal(Fault("The rows are not all as long as the list of columns.", _SAVE_RECORDS, place))
    return [_object(list(zip(map(str, names), row, strict=True))) for row in rows]


def _fields(record: dict[str, Any], prefix: str, place: Place, depth: int) -> Iterator[tuple[str, Any]]:
    _enforce_depth(depth, place)
    for name, value in record.items():
        if isinstance(value, dict):
            yield from _fields(value, prefix if name.lower() in _GROUPS else f"{prefix}{name} ", place, depth + 1)
        else:
            yield prefix + name, value


def _cell(value: Any) -> Cell:
    if isinstance(value, list | Streamed):
        return Broken("[…]", "This is a list, where one value belongs.", "Give each value a record of its own.")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str):
        return _valid(value)
    return "" if value is None else value


def _valid(string: str) -> str:
    """JSON can spell half of a surrogate pair, which could be neither stored nor printed."""
    return string if string.isascii() else string.encode(errors="replace").decode()


def _enforce_depth(depth: int, place: Place) -> None:
    limits.enforce(depth, limits.NESTING, "levels of nesting", place, _SAVE_RECORDS)
