"""Reads the cells of one sheet: values as exact numbers, and keys as they are typed.

Under `unit, QM`, the rows `GU_1, 1.5` and `GU_1, 2.25` become the codes [0, 0] of ["GU_1"], and the numerators
[150, 225] over 100. Blocks are read on several threads, and joined here in order.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice

import numpy as np

from calculations.cases import blocks, limits
from calculations.cases.blocks import Block
from calculations.cases.cells import bulk_decimals, bulk_labels
from calculations.cases.cells.coded import Coded, Numerals, UnreadableCell, compact, read_each
from calculations.cases.cells.numbers import Notation, notation_of
from calculations.cases.cells.times import from_1900
from calculations.cases.cells.values import Kind, kind_of
from calculations.cases.cells.vectors import Growing, interleave, vector_of
from calculations.cases.findings import SHOWN_IN_A_COLUMN, Findings, row_list
from calculations.cases.footers import Footer, note_footers
from calculations.cases.formats.sheet import Cell, Sheet, text_of
from calculations.cases.formats.texts import Positions, Texts
from calculations.cases.headers.meaning import VARIABLE
from calculations.cases.interface import ColumnVocabulary
from calculations.cases.layout import Field, Layout
from calculations.cases.table import CaseTable
from calculations.code.keys import CASE, TIME_KEYS
from calculations.cores import in_threads
from calculations.engine.long_columns import LEAST_ROWS
from calculations.engine.vector import Gap, Integers, Vector

_SAMPLED_ROWS = 2000
_FEWEST_SERIAL = 200
_NUMERAL = re.compile(r"[1-9][0-9]{0,8}")
_DATED_KEYS = frozenset({*TIME_KEYS, "pricing_period", "t", "from", "to"})


@dataclass
class _BlockRows:
    """One block's rows: all of them, or in a long table one variable's."""

    rows: Positions
    keys: dict[Field, Coded[Cell]]
    values: dict[Field, Vector]


@dataclass
class _Gathered:
    """The parts so far."""

    numbers: list[Integers] = field(default_factory=list)
    keys: dict[Field, list[Coded[Cell]]] = field(default_factory=lambda: defaultdict(list))
    values: dict[Field, Growing] = field(default_factory=lambda: defaultdict(Growing))

    def add(self, part: _BlockRows, first: int, done: float) -> None:
        self.numbers.append(part.rows.astype(np.int32) + np.int32(first))
        # Room for a fifth more rows than the file seems to have, so that a column is seldom copied as it grows.
        expected = min(int(sum(map(len, self.numbers)) / (done or 1) * 1.2), limits.ROWS)
        for column, cells in part.keys.items():
            self.keys[column].append(cells)
        for column, vector in part.values.items():
            self.values[column].append(vector, expected)


@dataclass
class _Faulty:
    """The first few bad cells in one column of a block."""

    header: str
    first: Sequence[tuple[int, str, str]]
    count: int


@dataclass
class _BlockRead:
    remarks: Sequence[int]
    footers: Sequence[Footer]
    cases: int
    parts: dict[str | None, _BlockRows] = field(default_factory=dict)
    faulty: list[_Faulty] = field(default_factory=list)


def load(
    layout: Layout, vocabulary: ColumnVocabulary, findings: Findings, progress: Callable[[float], None]
) -> list[CaseTable]:
    """One table, or one for each variable of a long one."""
    sheet = layout.sheet
    kinds = {column: kind_of(column.meaning, vocabulary) for column in layout.values}
    serial = {key.column for key in layout.keys if _looks_serial(layout, key)}
    shape = blocks.wanted(sheet, layout.header, {column.column for column in layout.used})
    shape = replace(shape, keys={column.column: column.meaning.name for column in layout.keys})
    notation = _notation(layout, kinds, findings)
    work = partial(_read_block, layout, kinds, notation, serial)
    gathered: dict[str | None, _Gathered] = defaultdict(_Gathered)
    remarks, footers, cases = [], [], 0
    for first, read, done in blocks.each_block(sheet, layout.header, shape, work):
        for variable, part in read.parts.items():
            gathered[variable].add(part, first, done)
        for faulty in read.faulty:
            for row, cause, mend in faulty.first:
                findings.fault(cause, mend, (sheet.turned or sheet).place(first + row, faulty.header))
            findings.more(faulty.count - len(faulty.first), sheet.place(column=faulty.header))
        remarks += [_number(sheet, first + row) for row in read.remarks]
        footers += [replace(footer, row=_number(sheet, first + footer.row)) for footer in read.footers]
        cases += read.cases
        progress(done)
    note_footers(footers, cases, sheet, findings)
    if remarks:
        findings.note(f"Took {row_list(np.array(remarks))} for a remark, not a case.", sheet.place())
    tables = [_table(layout, variable, parts, notation) for variable, parts in gathered.items()]
    return [table for table in tables if table.size]


def _number(sheet: Sheet, row: int) -> int:
    """The row's number as the tester sees it."""
    return sheet.turned.cells[row][0] if sheet.turned else row


def _notation(layout: Layout, kinds: Mapping[Field, Kind], findings: Findings) -> Notation:
    sheet = layout.sheet
    if sheet.decimal_point:
        return Notation(trusted=False)
    positions = {column.column for column, kind in kinds.items() if not (kind.words or kind.dated)}
    rows = islice(sheet.head, layout.header.below, layout.header.below + _SAMPLED_ROWS)
    sampled: list[Cell] = []
    for row in rows:
        sampled += [row[position] for position in positions if position < len(row)]
    cells = dict.fromkeys(sampled)
    notation, doubtful = notation_of(cells, sheet.delimiter)
    if doubtful and sheet.delimiter in (",", ";"):
        use = "marks decimals" if notation.mark == "," else "separates thousands"
        findings.note(f'Took it that the comma in numbers such as "{doubtful}" {use}.', sheet.place())
    if foreign := next((cell for cell in cells if isinstance(cell, str) and ("£" in cell or "$" in cell)), None):
        findings.note(f'Amounts such as "{text_of(foreign)}" were not converted to euro.', sheet.place())
    return notation


def _looks_serial(layout: Layout, key: Field) -> bool:
    """Whether the first rows of a long file each have a number of their own, as trades do."""
    if not layout.sheet.rest or key.meaning.name in (CASE, *_DATED_KEYS):
        return False
    rows = layout.sheet.head[layout.header.below :]
    cells = {row[key.column] for row in rows if key.column < len(row)}
    return len(cells) == len(rows) > _FEWEST_SERIAL and all(map(_is_numeral, cells))


def _is_numeral(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_NUMERAL.fullmatch(cell))


def _key_cells(block: Block, column: int, serial: Collection[int]) -> Coded[Cell]:
    if column in serial and not isinstance(cells := block.columns[column], list):
        return bulk_decimals.numerals(cells) or block.coded(column)
    return block.coded(column)


def _read_block(
    layout: Layout, kinds: Mapping[Field, Kind], notation: Notation, serial: Collection[int], block: Block
) -> _BlockRead:
    misshapen = _Faulty("", block.misshapen[:SHOWN_IN_A_COLUMN], len(block.misshapen))
    read = _BlockRead(block.remarks, block.footers, len(block.rows), faulty=[misshapen])
    for variable, rows in _by_variable(layout, block, read):
        fields = [column for column in kinds if column.variable in (None, variable)]
        values = {column: _values(rows, column, kinds[column], notation, read) for column in fields}
        part = _BlockRows(rows.rows, {key: _key_cells(rows, key.column, serial) for key in layout.keys}, values)
        read.parts[variable] = part if variable else _without_blank_rows(part)
    return read


def _by_variable(layout: Layout, block: Block, read: _BlockRead) -> Iterator[tuple[str | None, Block]]:
    if not layout.is_long:
        yield None, block
        return
    typed = block.coded(layout.positions[VARIABLE])
    distinct = Coded.of([text_of(cell) for cell in typed.values])
    codes = distinct.codes[typed.codes]
    used = {column.variable for column in layout.values}
    for code, variable in enumerate(distinct.values):
        if variable in used:
            yield variable, block.take(np.flatnonzero(codes == code))
        elif not variable:
            nameless = block.take(np.flatnonzero(codes == code))
            has_a_value = np.logical_or.reduce([nameless.filled(position) for position in nameless.columns])
            rows = nameless.rows[has_a_value]
            first = [
                (row, "The row names no variable.", "Enter its symbol.") for row in rows[:SHOWN_IN_A_COLUMN].tolist()
            ]
            read.faulty.append(_Faulty("variable", first, len(rows)))


def _values(block: Block, column: Field, kind: Kind, notation: Notation, read: _BlockRead) -> Vector:
    cells = block.columns[column.column]
    if isinstance(cells, list) or kind.words or kind.tolerance or kind.dated:
        return _cell_by_cell(block, column, kind, notation, read)
    if (short := bulk_decimals.short_decimals(cells, notation)) is not None:
        return short
    # Imported here, as most files have no need of Arrow, which is slow to load.
    from calculations.cases.cells.dressed_decimals import regular_decimals

    regular, values = regular_decimals(cells, notation)
    others = np.delete(np.arange(len(cells)), regular)
    remainder = replace(block, columns={column.column: cells}).take(others)
    rest = _cell_by_cell(remainder, column, kind, notation, read)
    return interleave(len(cells), [(regular, values), (others, rest)])


def _cell_by_cell(block: Block, column: Field, kind: Kind, notation: Notation, read: _BlockRead) -> Vector:
    cells = block.coded(column.column)
    values = Coded(cells.codes, read_each(cells.values, lambda cell: kind.read(cell, notation)))
    first, count = values.unreadable()
    if count:
        rows = [(int(block.rows[at]), problem.cause, problem.mend) for at, problem in first]
        read.faulty.append(_Faulty(column.header, rows, count))
    usable = [Gap.UNDEFINED if isinstance(value, UnreadableCell) else value or Gap.MISSING for value in values.values]
    return vector_of(usable).take(cells.codes)


def _without_blank_rows(part: _BlockRows) -> _BlockRows:
    if any(vector.gaps is None for vector in part.values.values()):
        return part
    blanks = [vector.has(Gap.MISSING) for vector in part.values.values()]
    blanks += [cells.where(lambda cell: not text_of(cell)) for cells in part.keys.values()]
    kept = np.flatnonzero(~np.logical_and.reduce(blanks))
    keys = {column: cells.take(kept) for column, cells in part.keys.items()}
    return _BlockRows(part.rows[kept], keys, {column: vector.take(kept) for column, vector in part.values.items()})


def _table(layout: Layout, variable: str | None, gathered: _Gathered, notation: Notation) -> CaseTable:
    sheet, numbers = layout.sheet, np.concatenate(gathered.numbers)
    if sheet.turned:
        numbers = np.array([_number(sheet, row) for row in numbers.tolist()], np.int32)
    parts = [gathered.keys.pop(column) for column in layout.keys]
    joined = in_threads(_joined, parts) if len(numbers) >= LEAST_ROWS else map(_joined, parts)
    typed = {column.meaning.name: cells for column, cells in zip(layout.keys, joined, strict=True)}
    for key in _DATED_KEYS.intersection(typed) if sheet.date_offset else ():
        typed[key] = typed[key].map(partial(from_1900, date_offset=sheet.date_offset))
    return CaseTable(
        layout,
        variable,
        numbers=numbers,
        typed=typed,
        values={column.meaning: growing.vector for column, growing in gathered.values.items()},
        headers={column.meaning: column.header for column in (*layout.keys, *gathered.values)},
        notation=notation,
    )


def _joined_numerals(parts: Sequence[Coded[Cell]]) -> Coded[Cell] | None:
    """None if some other part holds anything else."""
    columns = []
    for part in parts:
        if isinstance(part.values, Numerals):
            columns.append(part.values.numbers[part.codes])
        elif all(map(_is_numeral, part.values)):
            columns.append(np.array(list(part.values), np.int32)[part.codes])
        else:
            return None
    numbers = np.concatenate(columns)
    codes, distinct = compact(numbers, int(numbers.max()) + 1)
    return Coded(codes, Numerals(distinct.astype(np.int32)))


def _joined(parts: Sequence[Coded[Cell]]) -> Coded[Cell]:
    if len(parts) == 1:
        return parts[0]
    if any(isinstance(part.values, Numerals) for part in parts) and (numerals := _joined_numerals(parts)):
        return numerals
    if any(isinstance(part.values, list) and not all(isinstance(cell, str) for cell in part.values) for part in parts):
        return Coded.joined(parts, Coded.of(list(chain.from_iterable(part.values for part in parts))))
    distinct = bulk_labels.coded(Texts.joined([Texts.of(part.values) for part in parts]))
    return Coded.joined(parts, Coded(distinct.codes, list(distinct.values)))
