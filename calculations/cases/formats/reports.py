"""XML such as SEMO's reports: a row for each innermost element that has fields, with its ancestors'. Times are UTC."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

from calculations.cases.formats import records, statements, text
from calculations.cases.formats.markup import events, fields_of, local
from calculations.cases.formats.records import Path, Record
from calculations.cases.formats.sheet import Broken, ByteSource, Cell, Sheet
from calculations.faults import Fault, Refusal

_SEMO_ROOT = "OutboundData"
"""Its attributes describe the report, and none of them the rows."""


@dataclass
class _Element:
    name: str
    ordinal: int
    fields: dict[str, Cell]
    """Its attributes, and its children that are only text."""
    text: str = ""
    has_rows: bool = False
    given: set[str] = field(default_factory=set)


@dataclass
class _Hindsight:
    """What a walk learns too late to use, for the next to start with."""

    late_fields: dict[int, dict[str, Cell]] = field(default_factory=lambda: defaultdict(dict))
    """Those that follow an element's first row, by the element's ordinal."""
    repeated: set[tuple[str, str]] = field(default_factory=set)
    """With its parent, an element such as `<QM period="1">5</QM>` that comes more than once, and so is a row."""

    @property
    def size(self) -> int:
        return len(self.late_fields) + len(self.repeated)


def read(source: ByteSource) -> list[Sheet]:
    starts = (local(name) for kind, name, _ in events(text.stream(source), source.place) if kind == "start")
    opening = list(islice(starts, 5))
    if opening[0].lower() == "workbook":
        mend = "Open it in a spreadsheet program, and save it as XLSX or CSV."
        raise Refusal(Fault("The file is an Excel 2003 XML spreadsheet, whatever its name says.", mend, source.place))
    if statements.is_statement(opening):
        return statements.read(source)
    # Most files are walked once. One that teaches the walk something too late is walked again.
    hindsight = _Hindsight()
    while True:
        known = hindsight.size
        sheets = records.sheets_of(source.name, partial(_rows, source, hindsight))
        if hindsight.size == known:
            break
    named = zip(records.short_names(list(sheets)), sheets.values(), strict=True)
    tables = [replace(sheet, name=name, decimal_point=True, utc=True, packed=bool(name)) for name, sheet in named]
    return tables or [Sheet(source.name, "", [[]], first_row=0)]


def _rows(source: ByteSource, hindsight: _Hindsight) -> Iterator[tuple[Path, Record]]:
    opened: list[_Element] = []
    ordinal = 0
    for kind, name, attributes in events(text.stream(source), source.place):
        if kind == "start":
            ordinal += 1
            fields: dict[str, Cell] = {**fields_of(attributes), **hindsight.late_fields.get(ordinal, {})}
            opened.append(_Element(local(name), ordinal, fields))
        elif kind == "text":
            if not name.isspace():
                opened[-1].text += name
        elif len(opened) > 1:
            element, parent = opened.pop(), opened[-1]
            if element.has_rows:
                parent.has_rows = True
            elif element.fields and (not element.text or (parent.name, element.name) in hindsight.repeated):
                parent.has_rows = True
                yield _row(element, opened)
            else:
                _add_field(element, parent, hindsight)


def _row(leaf: _Element, opened: list[_Element]) -> tuple[Path, Record]:
    own = leaf.fields | {leaf.name: leaf.text} if leaf.text else leaf.fields
    root = opened[0]
    ancestors: list[tuple[str, Record]] = [(element.name, element.fields) for element in opened[1:] if element.fields]
    path = (*(name for name, _ in ancestors), leaf.name)
    if root.fields and root.name != _SEMO_ROOT:
        ancestors.insert(0, (root.name, records.of_the_file(root.fields)))
    return path, records.with_ancestors(ancestors, own) if ancestors else own


def _add_field(element: _Element, parent: _Element, hindsight: _Hindsight) -> None:
    cell: Cell = element.text
    is_known = element.name in hindsight.late_fields.get(parent.ordinal, ())
    if element.name in parent.given or (element.name in parent.fields and not is_known):
        cell = Broken("…", f"The row gives {element.name} twice.", "Keep one.")
        if element.fields:
            hindsight.repeated.add((parent.name, element.name))
    parent.given.add(element.name)
    if not is_known:
        parent.fields[element.name] = cell
    if parent.has_rows and (not is_known or isinstance(cell, Broken)):
        hindsight.late_fields[parent.ordinal][element.name] = cell
