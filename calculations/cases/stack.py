"""Makes one column of all the tables that give it, and refuses a key that occurs twice with different values.

QM by unit and period in twelve monthly files becomes one column. A period that two of them share is kept once if they
agree. If they do not, the fault names both rows.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from calculations.cases.axes import Scale
from calculations.cases.cells.coded import compact, is_dense
from calculations.cases.cells.vectors import concatenate
from calculations.cases.findings import SHOWN_IN_A_COLUMN, Findings, row_list
from calculations.cases.formats.sheet import quoted
from calculations.cases.headers.meaning import Meaning
from calculations.cases.settings import SET
from calculations.cases.spill import Spill
from calculations.cases.table import CaseTable, Key
from calculations.code.calendar import Calendar
from calculations.code.keys import in_display_order
from calculations.engine import long_columns
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.index import paired, strictly_ascending
from calculations.engine.tables import Column, Places, Rows, Tables
from calculations.engine.vector import Gap, Integers, Vector
from calculations.faults import Place, listed


@dataclass(frozen=True)
class _Stack:
    """The rows of some tables, end to end."""

    rows: Rows
    groups: Integers | None = None
    """Where keys repeat, each row's position in `distinct`."""
    distinct: Rows | None = None


class Stacker:
    def __init__(self, calendar: Calendar, scales: Mapping[str, Scale], spill: Spill, findings: Findings) -> None:
        self._scales, self._spill, self._findings = scales, spill, findings
        self._describe = Tables(calendar, {key: scale.axis for key, scale in scales.items()}, {}).describe
        self._stacks: dict[tuple[CaseTable, ...], _Stack] = {}

    def rows(self, table: CaseTable) -> Rows:
        """Every row, repeats and all."""
        return self._stack((table,)).rows

    def link(self, tables: Sequence[CaseTable]) -> Rows:
        stack = self._stack(tuple(tables))
        return stack.distinct or stack.rows

    def refuse_repeats(self, table: CaseTable) -> None:
        if table.size == 1 or (stack := self._stack((table,))).groups is None:
            return
        first = np.unique(stack.groups, return_index=True)[1][stack.groups]
        repeats = np.flatnonzero(first != np.arange(table.size))
        same = np.logical_and.reduce([vectors.same(values, values.take(first)) for values in table.values.values()])
        if same[repeats].all():
            text = f"Counted {row_list(table.numbers[repeats])} once: an earlier row has the same keys and values."
            self._findings.note(text, table.place())
        repeats = repeats[~same[repeats]]
        column = listed(table.place(key=key).column for key in stack.rows.keys) or "variable"
        mend = "Delete one of them, or add a column such as case to tell them apart."
        if unread := [quoted(field.header) for field in table.layout.fields if not field.sense.meaning][:5]:
            mend += f" If {listed(unread, 'or')} does that, map it to a key."
        for row in repeats[:SHOWN_IN_A_COLUMN].tolist():
            its_key = ", ".join(filter(None, (table.variable, self._key_of(stack.rows, row))))
            cause = f"{its_key} occurs twice, in rows {table.numbers[first[row]]} and {table.numbers[row]}."
            self._findings.fault(f"The key {cause}", mend, table.layout.sheet.place(int(table.numbers[row]), column))
        self._findings.more(len(repeats) - SHOWN_IN_A_COLUMN, table.layout.sheet.place(column=column))

    def columns(self, meaning: Meaning, tables: Sequence[CaseTable]) -> list[Column]:
        """One for each set of keys that it is given by."""
        by_keys = defaultdict(list)
        for table in tables:
            by_keys[frozenset(table.keys)].append(table)
        columns = [self._column(meaning, alike) for alike in by_keys.values()]
        filled = [column for column in columns if not column.values.has(Gap.MISSING).all()]
        return filled if filled and not meaning.is_result else columns

    def _column(self, meaning: Meaning, tables: Sequence[CaseTable]) -> Column:
        header = tables[0].headers[meaning]
        stack = self._stack(tuple(tables))
        parts = [table.values[meaning] for table in tables]
        values = parts[0] if len(parts) == 1 else self._spill.vector(concatenate(parts))
        self._spill.free_memory()
        if stack.groups is None or stack.distinct is None:
            return Column(stack.rows, values, header, meaning.letters, tables[0].layout.sheet.file == SET)
        return Column(stack.distinct, self._agreed(meaning, values, stack.rows, stack.groups), header, meaning.letters)

    def _agreed(self, meaning: Meaning, values: Vector, rows: Rows, groups: Integers) -> Vector:
        """One value for each key. A blank in one table does not contradict a value in another."""
        given = ~values.has(Gap.MISSING)
        order = np.lexsort((~given, groups))
        chosen = order[np.flatnonzero(np.diff(groups[order], prepend=-1))]
        rival = values.take(chosen[groups])
        unequal = (values.is_number != rival.is_number) | (values.is_number & (values.numerators != rival.numerators))
        conflicts = np.flatnonzero(given & unequal)
        for row in conflicts[:SHOWN_IN_A_COLUMN].tolist():
            key, other = self._key_of(rows, row), rows.place(chosen[groups[row]])
            cause = f"{meaning}{key and f' for {key}'} occurs twice, with another value in {other}."
            self._findings.fault(cause, "Keep the right one.", replace(rows.place(row), column=str(meaning)))
        if len(conflicts):
            column = replace(rows.place(conflicts[0]), column=str(meaning))
            self._findings.more(len(conflicts) - SHOWN_IN_A_COLUMN, column)
        return values.take(chosen)

    def _key_of(self, rows: Rows, row: int) -> str:
        return self._describe({key: int(values[row]) for key, values in rows.keys.items()})

    def _stack(self, tables: tuple[CaseTable, ...]) -> _Stack:
        if tables not in self._stacks:
            self._stacks[tables] = self._build(tables)
            self._spill.free_memory()
        return self._stacks[tables]

    def _build(self, tables: tuple[CaseTable, ...]) -> _Stack:
        size = sum(table.size for table in tables)
        keys, identities, span = {}, np.broadcast_to(np.int32(0), size), 1
        # Each row's keys are the digits of one number below `span`, so repeats are found in a single column.
        for key in in_display_order(set(tables[0].keys)):
            scale = self._scales[key]
            parts = [_ranks(scale, table.keys[key]) for table in tables]
            ranks = parts[0] if len(parts) == 1 else np.concatenate(parts)
            plain = scale.axis.labels is not None and not scale.axis.has_blanks
            keys[key] = self._spill.array(ranks if plain else long_columns.take(scale.values.astype(np.int32), ranks))
            self._spill.free_memory()
            if span * len(scale.values) >= 2**62:
                identities, span = compact(identities, span)[0], size
            span *= len(scale.values)
            digit_added = partial(paired, len(scale.values), np.int32 if span < 2**31 else np.int64)
            identities = long_columns.row_by_row(digit_added, identities, ranks)
        rows = Rows(keys, size, _places(tables).changed(self._spill.array))
        if _all_differ(identities, span):
            return _Stack(rows)
        _, first, groups = np.unique(identities, return_index=True, return_inverse=True)
        distinct_keys = {key: members[first] for key, members in keys.items()}
        return _Stack(rows, groups, Rows(distinct_keys, len(first), rows.place.changed(lambda column: column[first])))


def _ranks(scale: Scale, key: Key) -> Integers:
    return long_columns.take(scale.ranks(key).astype(np.int32), key.coded.codes)


def _places(tables: Sequence[CaseTable]) -> Places:
    """Holds only what naming a row needs, so that the tables themselves can be let go."""
    sheets = [Place(table.layout.sheet.file, table.layout.sheet.name) for table in tables]
    if len(tables) == 1:
        return Places(sheets, tables[0].numbers)
    sheet_of_row = np.repeat(np.arange(len(tables), dtype=np.int32), [table.size for table in tables])
    return Places(sheets, np.concatenate([table.numbers for table in tables]), sheet_of_row)


def _all_differ(identities: Integers, span: int) -> bool:
    if strictly_ascending(identities):
        return True
    if not is_dense(span, len(identities)):
        return bool(np.diff(np.sort(identities)).all())
    seen = np.zeros(span, bool)
    seen[identities] = True
    return int(np.count_nonzero(seen)) == len(identities)
