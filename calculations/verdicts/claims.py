"""What the tester and the system say that a variable is, and the keys at which there is a result to check.

If the system gives periods 1 and 2, the tester expects a value in 3, and the inputs have 1 to 4, there are four
results. The system's value is missing in 3 and 4, so a system that leaves a row out cannot conform.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from calculations.binding import inputs, results
from calculations.binding.binder import Binding
from calculations.code.keys import INSTANT, SPAN
from calculations.code.text import CodeText
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.calculation import Calculation
from calculations.engine.figures import figure
from calculations.engine.frames import Frame, alike, stack
from calculations.engine.plan import ERA
from calculations.engine.sources import Source
from calculations.engine.tables import BLANK, UNKNOWN, Column, Rows, grains
from calculations.engine.vector import Gap, Vector
from calculations.faults import Fault, Place, Refusal, listed
from calculations.verdicts.setting import Setting, Target

_MONEY, _QUANTITY, _OTHER = Fraction("0.005"), Fraction("0.0005"), Fraction("0.000001")
# The Code's own convention, for a variable that new drafting has not yet put in the glossary.
_UNIT_BY_INITIAL = {"C": "€", "P": "€/MWh", "Q": "MWh", "q": "MW"}


@dataclass(frozen=True)
class Claims:
    frame: Frame
    """With the variable's keys, and any others that label its rows."""
    keys: Sequence[str]
    """Those that tell one result from another."""
    expected: Vector
    system: Vector
    has_system: bool
    tolerance: Vector
    tolerance_in_words: str
    only_inputs: int
    """Results with inputs, but no row of system output."""
    passed_over: Frame
    """Keys with no system output that only some of the inputs have, as when prices cover more days than the cases."""


def unit_of(text: CodeText, variable: str) -> str:
    if term := text.glossary.get(variable):
        return term.unit
    return _UNIT_BY_INITIAL.get(variable[0], "") if variable[1:2].isupper() else ""


def default_tolerance(unit: str) -> Fraction:
    if "€" in unit or "£" in unit:
        return _MONEY
    return _QUANTITY if unit in ("MW", "MWh") else _OTHER


def claims(setting: Setting, binding: Binding, calculation: Calculation, target: Target) -> Claims:
    result_rows = _ResultRows(binding, calculation, target)
    system, expected = result_rows.by_result(target.system), result_rows.by_result(target.expected)
    stated = [system.frame] if system else []
    stated += [expected.frame.where(~expected.values.has(Gap.MISSING))] if expected else []
    frame = stated[0] if len(stated) == 1 else result_rows.either(*stated)
    with_a_row, passed_over = frame.size, Frame({}, 0)
    if system and set(result_rows.keys) <= set(binding.plan.definitions[target.variable].keys):
        owed = results.owed(binding, calculation, target.variable)
        frame, passed_over = result_rows.either(frame, owed.frame), owed.passed_over
        if passed_over.size and passed_over.keys.keys() <= frame.keys.keys():
            passed_over = passed_over.where(passed_over.groups_in(frame, alike(passed_over.keys)) < 0)
    blank = Vector.filled(Gap.MISSING, frame.size)
    return Claims(
        frame,
        result_rows.keys,
        result_rows.at(expected, frame) if expected else blank,
        result_rows.at(system, frame) if system else blank,
        system is not None,
        *_tolerance(setting, result_rows, frame),
        only_inputs=frame.size - with_a_row,
        passed_over=passed_over,
    )


class _ResultRows:
    """Lines up the columns of one variable, from whichever tables, so that each result has one row."""

    def __init__(self, binding: Binding, calculation: Calculation, target: Target) -> None:
        self.binding, self.calculation, self.target = binding, calculation, target
        own = [key for key in binding.plan.definitions[target.variable].keys if key != ERA]
        scenarios = []
        for column in target.columns:
            scenarios += [key for key in column.rows.keys if key in binding.survey.scenarios]
        self.keys = list(dict.fromkeys([*own, *scenarios]))

    def by_result(self, columns: Sequence[Column]) -> Source | None:
        """A total may stand on one of the rows that it totals, or on them all."""
        if not columns:
            return None
        parts = [self._with_keys(column) for column in columns]
        if len(parts) > 1:
            shared = [key for key in parts[0].frame.keys if all(key in part.frame.keys for part in parts)]
            parts = [inputs.joined([replace(part, frame=part.frame.only(shared)) for part in parts])]
        source = parts[0]
        if source.frame.is_unique(self.keys):
            return source
        # A key that is the same on all of a result's rows still labels it.
        count = source.frame.index(self.keys).count
        labels = [key for key in source.frame.keys if source.frame.index({key, *self.keys}).count == count]
        others = listed(key for key in source.frame.keys if key not in labels)
        return source.by(labels, f"{self.target.name} has one value for every {others or 'row of these keys'}")

    def either(self, first: Frame, second: Frame) -> Frame:
        """The rows of the first, and then those that only the second has."""
        rows = second.rows_in(first, alike(self.keys))
        if rows is None or not (absent := rows < 0).any():
            return first
        extra = second.where(absent)
        unlabelled = {key: np.full(extra.size, UNKNOWN, np.int32) for key in first.keys if key not in extra.keys}
        return stack([first, extra.with_keys(unlabelled)])

    def at(self, source: Source, frame: Frame) -> Vector:
        rows = frame.rows_in(source.frame, alike(self.keys))
        return source.values if rows is None else source.values.look_up(rows)

    def _with_keys(self, column: Column) -> Source:
        source = inputs.column_source(self.binding.survey, self.target.name, column)
        if column.everywhere:
            everywhere = results.domain(self.binding, self.calculation, self.target.variable)
            source = source.take(np.zeros(everywhere.size, int), everywhere)
        source = self._without_strays(source)
        place = replace(source.cell(0), row=None) if source.frame.size else Place()
        frame = source.frame.only(key for key in source.frame.keys if key not in (*SPAN, INSTANT))
        frame = results.located(self.binding, self.calculation, self.target.variable, frame, self.keys, place)
        return replace(source, frame=frame.only(key for key in frame.keys if key != ERA))

    def _without_strays(self, source: Source) -> Source:
        """A row with no unit is no unit's result. In a table of mixed units, a row with no CMU may be a site's."""
        tables, keys = self.binding.plan.tables, source.frame.keys
        may_be_blank = []
        for variable in self.target.family:
            may_be_blank.append([key for key in variable.keys if key in keys and tables.may_be_blank(key)])
        if not all(may_be_blank):
            return source
        # A row is a stray if, for every variable of the family, one of that variable's keys is blank.
        lacks_a_key = []
        for its_keys in may_be_blank:
            lacks_a_key.append(np.logical_or.reduce([keys[key] == BLANK for key in its_keys]))
        stray = np.logical_and.reduce(lacks_a_key)
        if (filled := stray & ~source.values.has(Gap.MISSING)).any() and not self._is_of_mixed_units():
            key = next(key for key in may_be_blank[0] if keys[key][filled.argmax()] == BLANK)
            place = replace(source.cell(int(filled.argmax())), column=key)
            raise Refusal(Fault(f"The row has no {key}.", f"Enter it on every row that gives {source.name}.", place))
        return source.take(np.flatnonzero(~stray | filled)) if stray.any() else source

    def _is_of_mixed_units(self) -> bool:
        return self.binding.plan.definitions[self.target.variable].unit_type is not None


def _tolerance(setting: Setting, result_rows: _ResultRows, frame: Frame) -> tuple[Vector, str]:
    target, usual = result_rows.target, setting.request.tolerance
    if usual is None:
        usual = default_tolerance(unit_of(setting.subject.text, target.variable.symbol))
    elif usual < 0:
        raise Refusal(Fault(f"The tolerance, {figure(usual)}, is negative.", "Give zero or more."))
    tolerance, words = Vector.filled(usual, frame.size), figure(usual)
    # A tolerance in the table of CIMB by day is not for CIMB by period.
    target_of_table: dict[Rows, Target] = {}
    for other in setting.targets:
        if other.variable.symbol == target.variable.symbol:
            target_of_table |= {column.rows: other for column in other.columns}
    for column in grains(setting.cases.tolerances, target.variable.symbol):
        if target_of_table.get(column.rows, target) is not target:
            continue
        if column.rows in target_of_table and (source := result_rows.by_result([column])):
            by_row = result_rows.at(source, frame)
        else:
            scope = results.scope_of(result_rows.binding, target.variable, frame, Place())
            source = inputs.column_source(scope.survey, "tolerance", column)
            by_row = result_rows.calculation.value(
                inputs.read(scope, source, (), scope.demand, blanks_agree=True), frame
            )
        tolerance, words = vectors.select(by_row.is_number, by_row, tolerance), f"by row, else {figure(usual)}"
    return tolerance, words
