"""JSON: a list of records, a record on each line, columns by name, or an object that holds such tables."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from calculations.cases import limits
from calculations.cases.formats import text
from calculations.cases.formats.records import Record, sheet_of
from calculations.cases.formats.sheet import Broken, Cell, Sheet, Source
from calculations.faults import Fault, Place, Refusal

_SPACE = re.compile(r"\s*")
_GROUPS = ("inputs", "input", "keys", "key")
"""Objects inside a record whose names add nothing to their fields', as `expected` does."""
_SAVE_RECORDS = "Save a list with an object for each row, or save the cases as CSV."


def read(source: Source) -> list[Sheet]:
    try:
        documents = list(_documents(text.whole(source)))
    except json.JSONDecodeError as error:
        cause = f"The JSON is damaged at line {error.lineno}, character {error.colno}: {error.msg}."
        raise Refusal(Fault(cause, "Mend it there, or save the file again.", source.place)) from None
    except RecursionError:
        documents = []
        _enforce_depth(limits.NESTING + 1, source.place)
    tables = list(_tables(documents[0] if len(documents) == 1 else documents, "", source.place, 1))
    if not tables:
        raise Refusal(Fault("The JSON holds no table.", _SAVE_RECORDS, source.place))
    return [sheet_of(source.name, name if len(tables) > 1 else "", records) for name, records in tables]


def _documents(content: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(parse_float=Decimal, parse_int=Decimal, parse_constant=str, object_pairs_hook=_object)
    position = 0
    while (space := _SPACE.match(content, position)) and space.end() < len(content):
        document, position = decoder.raw_decode(content, space.end())
        yield document


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        found[_valid(name)] = Broken("…", "The record gives this field twice.", "Keep one.") if name in found else value
    return found


def _tables(value: Any, name: str, place: Place, depth: int) -> Iterator[tuple[str, list[Record]]]:
    _enforce_depth(depth, place)
    if (records := _records(value, place)) is not None:
        yield name, [dict(_fields(record, "", place, depth)) for record in records]
    elif isinstance(value, dict):
        inner = [table for key, each in value.items() for table in _tables(each, key, place, depth + 1)]
        # Values beside a table, such as "PFLOOR": -500, hold for all of it; they must not be passed over.
        loose = {key: each for key, each in value.items() if not isinstance(each, dict | list)}
        yield from inner
        if loose:
            yield name or "(top level)", [dict(_fields(loose, "", place, depth))]


def _records(value: Any, place: Place) -> list[dict[str, Any]] | None:
    """The rows of a value that has the shape of a table."""
    if isinstance(value, list) and value:
        if all(isinstance(each, dict) for each in value):
            return value
        return _zipped(value[0], value[1:], place) if all(isinstance(each, list) for each in value) else None
    if not isinstance(value, dict) or not value:
        return None
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        return _zipped(value["columns"], value["data"], place)
    parts = list(value.values())
    if all(isinstance(each, list) and not any(isinstance(cell, dict | list) for cell in each) for each in parts):
        if len(set(map(len, parts))) > 1:
            raise Refusal(Fault("The columns are of different lengths.", "Give null for each blank.", place))
        return [dict(zip(value, cells, strict=True)) for cells in zip(*parts, strict=True)]
    if all(isinstance(each, dict) and all(map(str.isdigit, each)) for each in parts):
        return [{name: each.get(row) for name, each in value.items()} for row in {r: 0 for p in parts for r in p}]
    if all(isinstance(each, dict) for each in parts) and all(map(str.isdigit, value)):
        return parts
    if all(name.lower() in (*_GROUPS, "expected", "system") for name, each in value.items() if _is_nested(each)):
        return [value] if not any(isinstance(each, list) for each in parts) else None
    return None


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict | list)


def _zipped(names: list[Any], rows: list[Any], place: Place) -> list[dict[str, Any]]:
    if any(not isinstance(row, list) or len(row) != len(names) for row in rows):
        raise Refusal(Fault("The rows are not all as long as the list of columns.", _SAVE_RECORDS, place))
    return [_object(list(zip(map(str, names), row, strict=True))) for row in rows]


def _fields(record: dict[str, Any], prefix: str, place: Place, depth: int) -> Iterator[tuple[str, Cell]]:
    _enforce_depth(depth, place)
    for name, value in record.items():
        if isinstance(value, dict):
            yield from _fields(value, prefix if name.lower() in _GROUPS else f"{prefix}{name} ", place, depth + 1)
        else:
            yield prefix + name, _cell(value)


def _cell(value: Any) -> Cell:
    if isinstance(value, list):
        return Broken("[…]", "This is a list, where one value belongs.", "Give each value a record of its own.")
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else _valid(value) if isinstance(value, str) else value


def _valid(string: str) -> str:
    """JSON can spell half of a surrogate pair, which could be neither stored nor printed."""
    return string if string.isascii() else string.encode(errors="replace").decode()


def _enforce_depth(depth: int, place: Place) -> None:
    limits.enforce(depth, limits.NESTING, "levels of nesting", place, _SAVE_RECORDS)
