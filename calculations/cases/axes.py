"""Gives each key one axis, shared by every table that has it.

If one table has the units GU_10 and GU_2, and another GU_2 and GU_7, both number them GU_2 = 0, GU_7 = 1, GU_10 = 2.
Whole numbers and times stand for themselves.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import overload

import numpy as np

from calculations.cases.findings import Findings
from calculations.cases.formats.sheet import quoted
from calculations.cases.table import CaseTable, Form, Key
from calculations.code.keys import CASE, MADE_UP_KEYS, TIME_KEYS
from calculations.engine import index
from calculations.engine.tables import BLANK, Axis
from calculations.engine.vector import Integers

_DIGITS = re.compile(r"[0-9]+")
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,8}")


@dataclass(frozen=True)
class Scale:
    """A key's axis, and the integers on it that occur, in order."""

    axis: Axis
    values: Integers
    positions: Mapping[str, int] | None = None

    def ranks(self, key: Key) -> Integers:
        """Where each of the key's distinct values stands in `values`."""
        if self.positions is None:
            return np.searchsorted(self.values, np.asarray(key.coded.values, np.int64))
        return np.array([self.positions[str(label)] for label in key.coded.values], np.int64)


class RowLabels(Sequence[str]):
    """The names of cases that are only rows, made when they are asked for, since there may be millions."""

    def __init__(self, numbers: Integers) -> None:
        self._numbers = numbers

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[str]:
        return (f"row {number}" for number in self._numbers.tolist())

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[str]: ...
    def __getitem__(self, at: int | slice) -> str | Sequence[str]:
        return RowLabels(self._numbers[at]) if isinstance(at, slice) else f"row {self._numbers[at]}"


def rows_as_cases(tables: Sequence[CaseTable], findings: Findings) -> CaseTable | None:
    """The table with no key, whose rows are each a case."""
    keyless = [table for table in tables if not table.typed and table.variable is None]
    of_cases = [table for table in keyless if table.size > 1 or len(tables) == 1]
    if not of_cases:
        return None
    rivals = [*of_cases[1:], *(table for table in tables if CASE in table.typed)]
    if rivals:
        cause = f"The table has no key column, so its rows cannot be matched with those of {rivals[0].place()}."
        mend = 'Give both a column such as "case" or "period". Rows are never matched by their order.'
        findings.fault(cause, mend, of_cases[0].place())
        return None
    return of_cases[0]


def scales(tables: Sequence[CaseTable], findings: Findings) -> dict[str, Scale]:
    _date_years(tables)
    by_key = {}
    for key in dict.fromkeys(chain.from_iterable(table.keys for table in tables)):
        having = [table for table in tables if key in table.keys]
        # The first table with each form of the key.
        by_form = {table.keys[key].form: table for table in reversed(having)}
        if Form.DATED in by_form and len(by_form) > 1:
            dated, (form, other) = by_form.pop(Form.DATED), by_form.popitem()
            with_a_day = ", with a day beside any number" if key == "period" else ""
            mend = f"Write the {key} the same way in both{with_a_day}."
            cause = f"These are {form.value}, but {dated.place()} has dates or times."
            findings.fault(cause, mend, other.place(key=key))
        else:
            by_key[key] = _scale(key, [table.keys[key] for table in having])
            _note_lookalikes(key, having, findings)
    _refuse_unrelated_times(tables, findings)
    return by_key


def _scale(name: str, keys: Sequence[Key]) -> Scale:
    if all(key.form is not Form.LABEL for key in keys):
        values = index.distinct(np.concatenate([np.asarray(key.coded.values, np.int64) for key in keys]))
        return Scale(Axis(dated=keys[0].form is Form.DATED, has_blanks=values[0] == BLANK), values)
    distinct: set[str] = set()
    for key in keys:
        distinct.update(map(str, key.coded.values))
    has_blanks = "" in distinct
    if name != CASE and all(map(_WHOLE_NUMBER.fullmatch, distinct - {""})):
        numbers = {label: int(label) if label else BLANK for label in distinct}
        labels = sorted(distinct, key=numbers.__getitem__)
        axis, values = Axis(has_blanks=has_blanks), np.array([numbers[label] for label in labels])
    else:
        labels = sorted(distinct, key=_naturally)
        axis, values = Axis(labels, has_blanks=has_blanks), np.arange(len(labels))
        if has_blanks:
            values[0] = BLANK
    return Scale(axis, values, {label: at for at, label in enumerate(labels)})


def _note_lookalikes(key: str, tables: Sequence[CaseTable], findings: Findings) -> None:
    """A spreadsheet turns 007 into 7, after which the rows of two files no longer meet."""
    tables = [tables[0], tables[-1]]
    if any(table.keys[key].form is not Form.LABEL or len(table.keys[key].coded.values) > 10_000 for table in tables):
        return
    in_first, in_last = (set(table.keys[key].coded.values) for table in tables)
    alone = {_likeness(label): label for label in sorted(in_last - in_first)}
    lookalikes = (label for label in sorted(in_first - in_last) if _likeness(label) in alone)
    if label := next(lookalikes, None):
        text = f"{quoted(label)} was not taken for {quoted(alone[_likeness(label)])} in {tables[1].place()}."
        findings.note(f"{text} If they are the same {key}, spell them alike.", tables[0].place(key=key))


def _likeness(label: str) -> str:
    return re.sub(r"(?<![0-9])0+|[\W_]", "", label).casefold()


def _naturally(label: str) -> str:
    """GU_2 before GU_10."""
    return f"{_DIGITS.sub(lambda digits: digits[0].zfill(20), label).casefold()}\0{label}"


def _date_years(tables: Sequence[CaseTable]) -> None:
    """Beside dates, a Capacity Year of 2023 is the one that began then."""
    every_key = chain.from_iterable(table.keys.values() for table in tables)
    if any(key.form is Form.DATED for key in every_key):
        for table in tables:
            years = table.keys.get("capacity_year")
            if years and years.form is Form.WHOLE and all(2000 <= year < 2100 for year in years.coded.values):
                table.keys["capacity_year"] = Key(Form.DATED, years.coded)


def _refuse_unrelated_times(tables: Sequence[CaseTable], findings: Findings) -> None:
    """Month 1 cannot be derived from a date, so unless some table relates them every row would meet every month."""
    shapes = {frozenset((name, key.form) for name, key in table.keys.items()): table for table in tables}
    for inner in TIME_KEYS:
        if not any((inner, Form.DATED) in shape for shape in shapes):
            continue
        for outer in MADE_UP_KEYS.containers(inner):
            having = [table for table in shapes.values() if outer in table.keys]
            undated = [table for table in having if table.keys[outer].form is not Form.DATED]
            related = any(set(table.keys).intersection(TIME_KEYS) - {outer} for table in undated)
            if undated and not related and len(set(undated[0].keys[outer].coded.values)) > 1:
                cause = f"These are not dates, so nothing says which {outer} each dated {inner} is in."
                mend = f"Write each {outer} as a date in it, or add the column to the table that has the {inner}s."
                findings.fault(cause, mend, undated[0].place(key=outer))
