"""Opens a check's files, and decides which of their sheets and columns it will read.

For a workbook with a sheet of notes and a sheet headed `Unit, Period, QM, Comment`, the plan has one layout, with two
keys and the input QM. The notes and the comments are said to have been ignored. No value is read yet.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

from calculations.cases import editions, scrutiny
from calculations.cases.findings import Findings
from calculations.cases.formats.files import sheets_in
from calculations.cases.formats.sheet import Header, Sheet, is_blank, text_of
from calculations.cases.headers.finding import find_header, first_filled_row
from calculations.cases.headers.meaning import Role, Sense
from calculations.cases.headers.names import Names
from calculations.cases.interface import CaseFile, ColumnVocabulary, ReadOptions, Understood
from calculations.cases.layout import Field, Layout, find_repeats, lay_out
from calculations.cases.long import LongColumn, long_columns
from calculations.cases.shapes.tables import tables_in
from calculations.code.keys import Keys
from calculations.faults import Place, listed

_SAMPLES = 3


@dataclass(frozen=True)
class ReadingPlan:
    names: Names
    layouts: Sequence[Layout]
    """The tables to read."""
    columns: Sequence[Understood]


def make_plan(
    files: Sequence[CaseFile], vocabulary: ColumnVocabulary, options: ReadOptions, findings: Findings, *, preview: bool
) -> ReadingPlan:
    # Twice over, because which inputs a paragraph about any variable needs depends on the results that are given.
    names = Names(vocabulary, options)
    headed, unheaded = _headers(files, names, findings)
    tables = []
    senses = []
    for sheet, header in headed:
        long = _long_columns(sheet, header, names, findings, preview)
        tables.append((sheet, header, long))
        senses += [field.sense for field in lay_out(sheet, header, names, long).fields]
    names = Names(vocabulary, options, _results([*senses, *map(names.unmapped, options.set_values)]))
    layouts = [lay_out(sheet, header, names, long) for sheet, header, long in tables]
    layouts = [replace(layout, period_ending=options.period_ending) for layout in layouts]
    for layout in layouts:
        find_repeats(layout, findings)
    scrutiny.scrutinise(layouts, names, options, findings)
    shown = [*layouts, *(lay_out(sheet, first_filled_row(sheet), names) for sheet in unheaded)]
    return ReadingPlan(names, [layout for layout in layouts if _is_useful(layout, names, findings)], _understood(shown))


def _headers(
    files: Sequence[CaseFile], names: Names, findings: Findings
) -> tuple[list[tuple[Sheet, Header]], list[Sheet]]:
    opened = []
    for file in files:
        with findings.gathering():
            opened.append((file, sheets_in(file, names.count)))
    every_sheet = list(chain.from_iterable(sheets for _, sheets in opened))
    editions.refuse_missing_pages(every_sheet, findings)
    superseded = editions.superseded(every_sheet, findings)
    headed, unheaded = [], []
    for file, whole_sheets in opened:
        standing = [sheet for sheet in whole_sheets if sheet.statement not in superseded]
        if whole_sheets and not standing:
            continue
        with findings.gathering():
            sheets: list[Sheet] = []
            for sheet in standing:
                sheets += tables_in(sheet, names, findings)
            headers = [find_header(sheet, names) for sheet in sheets]
            headed += [(sheet, header) for sheet, header in zip(sheets, headers, strict=True) if header]
            others = [sheet for sheet, header in zip(sheets, headers, strict=True) if not header]
            if any(headers):
                _pass_over(others, names, findings)
            else:
                unheaded += _refuse_unknown(file, others, names, findings)
    return headed, unheaded


def _pass_over(sheets: Iterable[Sheet], names: Names, findings: Findings) -> None:
    for sheet in sheets:
        if not scrutiny.refuse_if_sideways(sheet, names, findings):
            findings.note("Ignored, because it holds no table that this check can use.", sheet.place())


def _refuse_unknown(file: CaseFile, sheets: Sequence[Sheet], names: Names, findings: Findings) -> list[Sheet]:
    filled = [sheet for sheet in sheets if not all(map(is_blank, sheet.head))]
    refused = [scrutiny.refuse_if_sideways(sheet, names, findings) for sheet in filled]
    if not filled:
        cause = "The file is empty, or holds no table."
        findings.fault(cause, "Give it a header row, and a row for each case.", Place(file.name))
    elif not any(refused):
        sheet = filled[0]
        first = listed(f'"{name[:40]}"' for name in islice(filter(None, first_filled_row(sheet).names), 8))
        mend = 'Head each column with a key such as "period", a symbol, "expected X" or "system X", or map its header.'
        findings.fault(f"No column is one that this check knows. The first are {first}.", mend, sheet.place())
    return filled[:20]


def _long_columns(sheet: Sheet, header: Header, names: Names, findings: Findings, preview: bool) -> list[LongColumn]:
    with findings.gathering():
        if (layout := lay_out(sheet, header, names)).is_long:
            return long_columns(sheet, header, layout.positions, names, head_only=preview)
    return []


def _results(senses: Iterable[Sense]) -> set[str]:
    results: set[str] = set()
    for sense in senses:
        results.update(meaning.name for meaning in (sense.meaning, *sense.near) if meaning and meaning.is_result)
    return results


def _is_useful(layout: Layout, names: Names, findings: Findings) -> bool:
    sheet = layout.sheet
    for note in sheet.notes:
        findings.note(note)
    if all(map(is_blank, islice(sheet.head, layout.header.below, None))) and not sheet.rest:
        if sheet.packed and not any(field.meaning.is_result for field in layout.used):
            findings.note("Ignored, because it is empty below its header.", sheet.place())
        else:
            findings.fault("The table is empty below its header.", "Add a row for each case.", sheet.place())
        return False
    if not layout.values and not _is_link(layout, names.vocabulary.keys):
        if layout.is_long or not scrutiny.refuse_if_sideways(sheet, names, findings):
            findings.note("Ignored, because it holds no value that this check can use.", sheet.place())
        return False
    return True


def _is_link(layout: Layout, known: Keys) -> bool:
    """Keys alone, or beside other columns where one of the keys says what another belongs to."""
    keys = {field.meaning.name for field in layout.keys}
    belongs = any(keys.intersection(known.containers(key)) for key in keys if known.kind(key) != "time")
    return len(keys) > 1 and not layout.is_long and (belongs or len(keys) == len(layout.fields))


def _understood(layouts: Iterable[Layout]) -> list[Understood]:
    """The reports in a zip file that have the same columns are shown once."""
    by_shape: dict[object, list[Understood]] = {}
    for layout in layouts:
        sheet = layout.sheet
        archive, _, member = sheet.file.partition(".zip/")
        shape = (archive, sheet.name, *layout.header.names) if member else layout
        if shape not in by_shape:
            # A long table's variable is shown once, by the field that bears its bare name.
            shown = [field for field in layout.fields if not field.variable or field.header == field.variable]
            by_shape[shape] = [_describe(layout, field) for field in shown]
    return list(chain.from_iterable(by_shape.values()))


def _describe(layout: Layout, field: Field) -> Understood:
    sheet, meaning = layout.sheet, field.sense.meaning
    rows = islice(sheet.head, layout.header.below, layout.header.below + 200)
    if field.variable:
        at = next(column for meant, column in layout.positions.items() if meant.role is Role.VARIABLE)
        rows = islice((row for row in rows if at < len(row) and text_of(row[at]) == field.variable), None)
    cells = (text_of(row[field.column])[:60] for row in rows if field.column < len(row))
    samples = tuple(islice(filter(None, cells), _SAMPLES))
    return Understood(sheet.file, sheet.name, field.header, str(meaning or ""), samples)
