"""SEMO's XML reports: an element for each row, with its fields as attributes or as children. Times are UTC."""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from calculations.cases.formats import text
from calculations.cases.formats.markup import Event, events
from calculations.cases.formats.records import Record, sheet_of
from calculations.cases.formats.sheet import Broken, Cell, Sheet, Source
from calculations.faults import Fault, Place, Refusal

_NOT_REPORTS = {"html": "a web page", "workbook": "an Excel 2003 XML spreadsheet"}


@dataclass
class _Element:
    name: str
    fields: dict[str, Cell]
    text: str = ""
    rows: list[tuple[str, dict[str, Cell]]] = field(default_factory=list)
    """The rows inside it, each with its element's name."""


def read(source: Source) -> list[Sheet]:
    by_name: dict[str, list[Record]] = defaultdict(list)
    for name, record in _rows(events(io.StringIO(text.whole(source).lstrip()), source.place), source.place):
        by_name[name].append(record)
    if not by_name:
        return [sheet_of(source.name, "", [], xml=True)]
    return [sheet_of(source.name, name if len(by_name) > 1 else "", each, xml=True) for name, each in by_name.items()]


def _rows(document: Iterable[Event], place: Place) -> Iterator[tuple[str, Record]]:
    """The innermost elements that have fields. Each takes on those of its parents, but not the report's own."""
    opened: list[_Element] = []
    for kind, name, attributes in document:
        if kind == "start":
            if not opened and (other := _NOT_REPORTS.get(_local(name).lower())):
                mend = "Open it in a spreadsheet program, and save it as XLSX or CSV."
                raise Refusal(Fault(f"The file is {other}, whatever its name says.", mend, place))
            fields = {_local(key): value for key, value in attributes.items() if not key.startswith(("xmlns", "xsi:"))}
            opened.append(_Element(_local(name), dict(fields)))
        elif kind == "text":
            opened[-1].text += name.strip() and name
        elif len(opened) > 1:
            _close(opened.pop(), opened[-1])
        else:
            yield from opened.pop().rows


def _close(element: _Element, parent: _Element) -> None:
    if element.rows:
        parent.rows += [(name, element.fields | record) for name, record in element.rows]
    elif element.fields and not element.text:
        parent.rows.append((element.name, element.fields))
    elif element.name in parent.fields:
        parent.fields[element.name] = Broken("…", f"The row gives {element.name} twice.", "Keep one.")
    else:
        parent.fields[element.name] = element.text


def _local(name: str) -> str:
    return name.rpartition(":")[2]
