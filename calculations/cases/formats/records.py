"""Records with named fields, as XML and JSON hold them, laid out as sheets.

A file is walked once to find its tables and their fields. A table too long to keep is walked again as it is read.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from calculations.cases import limits
from calculations.cases.formats.sheet import Cell, Chunk, Row, Sheet, Wanted
from calculations.faults import Place

Record = Mapping[str, Cell]
Path = tuple[str, ...]
"""The names that lead to a table's records."""
Walk = Callable[[], Iterator[tuple[Path, Record]]]
KEPT_ROWS = 5000
_CHUNK_ROWS = 20_000
_OF_THE_FILE = re.compile(r"date|time|version|^id$|^name$", re.IGNORECASE)


@dataclass
class _TableSoFar:
    fields: dict[str, Cell] = field(default_factory=dict)
    first: list[Record] = field(default_factory=list)
    count: int = 0


def sheets_of(file: str, walk: Walk) -> dict[Path, Sheet]:
    """They have no names yet."""
    tables: dict[Path, _TableSoFar] = defaultdict(_TableSoFar)
    for path, record in walk():
        table = tables[path]
        table.fields.update(record)
        table.count += 1
        if table.count <= KEPT_ROWS:
            table.first.append(record)
        if len(table.fields) > limits.COLUMNS or len(tables) > limits.COLUMNS:
            limits.enforce(len(table.fields), limits.COLUMNS, "different fields", Place(file))
            limits.enforce(len(tables), limits.COLUMNS, "different tables", Place(file))
    sheets = {}
    for path, table in tables.items():
        fields = list(table.fields)
        rest = partial(_rest, walk, path, fields, table.count) if table.count > KEPT_ROWS else None
        sheets[path] = Sheet(file, "", [fields, *_rows(table.first, fields)], rest, first_row=0)
    return sheets


def short_names(paths: Sequence[Path]) -> list[str]:
    """Each table's last name where that tells it apart, and no name at all for a file's only table."""
    if len(paths) == 1:
        return [""]
    last_names = [path[-1] for path in paths]
    return [path[-1] if last_names.count(path[-1]) == 1 else "/".join(path) for path in paths]


def with_ancestors(ancestors: Iterable[tuple[str, Record]], own: Record) -> Record:
    """The innermost field keeps its name. An outer one of the same name takes its element's too: `RESOURCE name`."""
    record: dict[str, Cell] = {}
    owners: dict[str, str] = {}
    for owner, fields in (*ancestors, ("", own)):
        for name in [name for name in fields if name in record]:
            record[f"{owners[name]} {name}"] = record.pop(name)
        record.update(fields)
        owners.update(dict.fromkeys(fields, owner))
    return record


def of_the_file(fields: Record) -> Record:
    """The outermost fields, for its rows to take on. A `date` there is as likely to be when the file was made."""
    return {f"file {name}" if _OF_THE_FILE.search(name) else name: cell for name, cell in fields.items()}


def _rows(records: Iterable[Record], fields: Sequence[str]) -> list[Row]:
    rows: list[Row] = []
    for record in records:
        rows.append([record.get(name, "") for name in fields])
    return rows


def _rest(walk: Walk, path: Path, fields: Sequence[str], count: int, wanted: Wanted) -> Iterator[Chunk]:
    records = islice((record for own, record in walk() if own == path), KEPT_ROWS, None)
    done = KEPT_ROWS
    while batch := list(islice(records, _CHUNK_ROWS)):
        done += len(batch)
        yield Chunk(partial(_rows, batch, fields), done / max(count, done))
