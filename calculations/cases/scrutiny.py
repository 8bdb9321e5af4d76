"""Refuses the headers that could lead to a misreading, and notes those that were ignored or read by another name."""

from collections.abc import Collection, Sequence
from datetime import datetime
from itertools import chain, islice

from calculations.cases.cells.coded import read_each
from calculations.cases.cells.numbers import looks_numeric
from calculations.cases.cells.times import read_moment
from calculations.cases.findings import Findings
from calculations.cases.formats.provenance import Statement
from calculations.cases.formats.sheet import Sheet, is_blank, quoted, text_of
from calculations.cases.headers import units
from calculations.cases.headers.finding import SEARCHED_ROWS
from calculations.cases.headers.meaning import Meaning, Role
from calculations.cases.headers.names import Names
from calculations.cases.headers.spelling import slips_of
from calculations.cases.headers.symbols import folded
from calculations.cases.interface import ReadOptions
from calculations.cases.layout import Field, Layout
from calculations.faults import Place, listed

_OR_LEAVE_OUT = "Correct it, or if it is something else, rename it or leave it out when mapping the columns."


def scrutinise(layouts: Sequence[Layout], names: Names, options: ReadOptions, findings: Findings) -> None:
    given = {meaning for name in options.set_values if (meaning := names.unmapped(name).meaning)}
    for layout in layouts:
        given.update(field.meaning for field in layout.values)
    for layout in layouts:
        own = {field.meaning for field in layout.used}
        for field in layout.fields:
            if field.sense.meaning:
                _check_unit(layout, field, names, findings)
            elif names.mapping_of(field.variable or field.header) is None:
                _check_spelling(layout, field, own, given, findings)
        _note_columns(layout, names, findings)
        _note_unread_dates(layout, findings)
        _check_titles(layout, names, findings)
    _check_map(layouts, names, options, findings)


def refuse_if_sideways(sheet: Sheet, names: Names, findings: Findings) -> bool:
    """A list of parameters with no header would otherwise be passed over, and the register's values used."""
    for at, row in enumerate(islice(sheet.head, SEARCHED_ROWS)):
        name, value, *_ = [*filter(None, map(text_of, row)), "", ""]
        meaning = names.sense(name).meaning
        if meaning and meaning.name and meaning.role is not Role.KEY and looks_numeric(value):
            cause = f"{quoted(name)} has its value beside it, with no header above."
            mend = 'Put the names in a row with their values beneath, or head the two columns "variable" and "value".'
            findings.fault(cause, mend, sheet.place(sheet.first_row + at))
            return True
    return False


def _check_unit(layout: Layout, field: Field, names: Names, findings: Findings) -> None:
    meaning, typed = field.meaning, field.sense.unit
    proper = names.symbols.unit_of(meaning.name) if meaning.role is not Role.KEY else ""
    if typed and units.contradicts(typed, proper):
        if typed == "%" and _has_percent_signs(layout, field):
            return
        measure = f"is in {proper}" if units.unit_in(proper) else "is not a percentage"
        cause = f"{quoted(field.header)} is headed {typed}, but {meaning.name or meaning} {measure}."
        findings.fault(cause, "Convert the values and the header, or correct the header.", layout.place(field))


def _has_percent_signs(layout: Layout, field: Field) -> bool:
    rows = islice(layout.sheet.head, layout.header.below, None)
    return all(text_of(row[field.column])[-1:] in "%" for row in rows if field.column < len(row))


def _check_spelling(
    layout: Layout, field: Field, own: Collection[Meaning], given: Collection[Meaning], findings: Findings
) -> None:
    """A header beside the one that it resembles is a neighbour, not a slip."""
    near = field.sense.near
    if not near or all(meaning in own or (meaning.role is Role.INPUT and meaning in given) for meaning in near):
        return
    header, place = quoted(field.header), layout.place(field)
    if field.variable and not near[0].is_result and folded(str(near[0])) == folded(field.variable):
        findings.fault(f"{header} cannot be a variable.", "Give it a column of its own.", place)
    elif near[0].is_result and not near[0].name and not layout.is_long:
        mend = f'Add its symbol, as in "{near[0]} QMLF", or add a column "variable" that names it on each row.'
        findings.fault(f"{header} does not say which variable it holds.", mend, place)
    else:
        meant = listed((f'"{meaning}"' for meaning in near), "or")
        findings.fault(f"{header} is not a known column. Did you mean {meant}?", _OR_LEAVE_OUT, place)


def _note_columns(layout: Layout, names: Names, findings: Findings) -> None:
    place = layout.sheet.place()
    unused = [field for field in layout.fields if not field.sense.meaning]
    ignored = [
        field for field in unused if names.mapping_of(field.variable or field.header) is None or field.sense.known
    ]
    if left_out := [field for field in unused if field not in ignored]:
        findings.note(f"Left out {_headers(left_out)}, as the mapping asks.", place)
    results = [field for field in ignored if _names_a_result(field)]
    bare = [field for field in ignored if (known := field.sense.known) and names.symbols.is_result(known.name)]
    if results and layout.sheet.statement and layout.sheet.name == Statement.SUMMARY:
        text = "A summary is checked only where the drafting calculates that variable for the whole day."
        findings.note(f"Did not check {_headers(results)}. {text}", place)
    elif results:
        findings.note(f"Ignored {_headers(results)}, which this check does not calculate.", place)
    if bare := [field for field in bare if field not in results]:
        findings.note(f'Ignored {_headers(bare)}. To check a result, put "expected" or "system" before it.', place)
    if others := [field for field in ignored if field not in results and field not in bare]:
        findings.note(f"Ignored {_headers(others)}, which this check does not use.", place)
    if loose := [field for field in layout.used if field.sense.loose]:
        findings.note(f"Read {listed(f'{quoted(field.header)} as {field.meaning}' for field in loose)}.", place)


def _note_unread_dates(layout: Layout, findings: Findings) -> None:
    """Undated rows are judged by today's text, and are not gathered into days."""
    row = next((row for row in islice(layout.sheet.head, layout.header.below, None) if not is_blank(row)), ())

    def is_dated(field: Field) -> bool:
        return isinstance(read_each(row[field.column : field.column + 1] or [""], read_moment)[0], datetime)

    if any(field.meaning.name == "day" or is_dated(field) for field in layout.keys):
        return
    if dated := next((field for field in layout.fields if not field.sense.meaning and is_dated(field)), None):
        text = f"The rows have no date. To date them by {quoted(dated.header)}, map it to period or day."
        findings.note(text, layout.sheet.place())


def _names_a_result(field: Field) -> bool:
    return field.header.lower().startswith((f"{Role.EXPECTED} ", f"{Role.SYSTEM} "))


def _headers(fields: Sequence[Field]) -> str:
    more = [f"{len(fields) - 30:,} more"] if len(fields) > 30 else []
    return listed([*(quoted(field.header) for field in fields[:30]), *more])


def _check_titles(layout: Layout, names: Names, findings: Findings) -> None:
    sheet = layout.sheet
    titles = sheet.head[: layout.header.top]
    if refuse_if_sideways(sheet.part(range(layout.header.top)), names, findings) or all(map(is_blank, titles)):
        return
    row = sheet.first_row + layout.header.top
    findings.note(f"The header is row {row}. What is above it was not read.", sheet.place())


def _check_map(layouts: Sequence[Layout], names: Names, options: ReadOptions, findings: Findings) -> None:
    if not options.header_map:
        return
    fields = list(chain.from_iterable(layout.fields for layout in layouts))
    headers = {field.variable or field.header for field in fields}
    ignored = {folded(field.header): field.header for field in fields if not field.sense.meaning}
    applied = set(map(names.mapping_of, headers))
    for header, column in options.header_map.items():
        sense = names.unmapped(column)
        if header not in applied and (near := slips_of(folded(header), ignored)) and column:
            cause = f'There is no column {quoted(header)} to map. Did you mean "{ignored[near[0]]}"?'
            findings.fault(cause, "Give the header as it stands in the file.", Place())
        elif header not in applied:
            findings.note(f"There is no column {quoted(header)}, so its mapping was not used.")
        elif column and not sense.recognised:
            nearest = f' Did you mean "{sense.near[0]}"?' if sense.near else ""
            cause = f"{quoted(header)} is mapped to {quoted(column)}, which this check does not know.{nearest}"
            findings.fault(cause, 'Map it to a key such as "period", a symbol, "expected X" or "system X".', Place())
