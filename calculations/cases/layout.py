"""What each column of one sheet means, once its neighbours are taken into account."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time

from calculations.cases.cells.coded import read_each
from calculations.cases.cells.times import read_end
from calculations.cases.findings import Findings
from calculations.cases.formats.provenance import Statement
from calculations.cases.formats.sheet import Header, Sheet, column_letters
from calculations.cases.headers import clock_words
from calculations.cases.headers.meaning import LONG_VALUES, VARIABLE, Meaning, Role, Sense
from calculations.cases.headers.names import Names
from calculations.cases.long import LongColumn
from calculations.faults import Place, listed

_PERIODS = ("period", "pricing_period")
_NOTIFIED = "qFPN"
_SAMPLED_ROWS = 500


@dataclass(frozen=True)
class Field:
    column: int
    header: str
    sense: Sense
    variable: str | None = None
    """In a long table, the field is only this variable's rows of the column."""

    @property
    def meaning(self) -> Meaning:
        assert self.sense.meaning
        return self.sense.meaning


@dataclass(frozen=True, eq=False)
class Layout:
    sheet: Sheet
    header: Header
    fields: Sequence[Field]
    """One for every named column, used or not, and then those of a long table's variables."""
    period_ending: bool = False
    """The tester says that its times mark the ends of periods."""

    @property
    def used(self) -> list[Field]:
        return [field for field in self.fields if field.sense.meaning]

    @property
    def keys(self) -> list[Field]:
        return [field for field in self.used if field.meaning.role is Role.KEY]

    @property
    def values(self) -> list[Field]:
        structure = (VARIABLE, *LONG_VALUES)
        return [field for field in self.used if field.meaning.role is not Role.KEY and field.meaning not in structure]

    @property
    def positions(self) -> dict[Meaning, int]:
        return {field.meaning: field.column for field in self.used if field.variable is None}

    @property
    def is_long(self) -> bool:
        return VARIABLE in self.positions

    def place(self, field: Field) -> Place:
        return self.sheet.place(column="variable" if field.variable else field.header)


def lay_out(sheet: Sheet, header: Header, names: Names, long: Sequence[LongColumn] = ()) -> Layout:
    fields = [Field(column, name, names.sense(name)) for column, name in enumerate(header.names) if name]
    fields = _as_pieces_of_a_profile(fields, names)
    # A header that is only loosely like a column's name gives way to one that is that name.
    proper = {field.sense.meaning for field in fields if not field.sense.loose}
    fields = [_unused(field) if field.sense.loose and field.sense.meaning in proper else field for field in fields]
    fields = _with_period_end(fields, sheet, header, names)
    fields = _with_trading_day(fields, sheet, header, names)
    meanings = {field.sense.meaning for field in fields}
    if VARIABLE not in meanings or meanings.isdisjoint(LONG_VALUES):
        fields = [_in_wide_table(field, fields) for field in fields]
    fields += [_of_variable(column, sheet, names) for column in long]
    return Layout(sheet, header, fields)


def find_repeats(layout: Layout, findings: Findings) -> None:
    by_meaning = defaultdict(list)
    for field in layout.used:
        if field.variable is None:
            by_meaning[field.meaning].append(field)
    for meaning, fields in by_meaning.items():
        if len(fields) > 1:
            columns = listed(
                f'{column_letters(layout.sheet.first_column + field.column)} ("{field.header}")' for field in fields
            )
            mend = "Keep one: delete or rename the others, or leave them out when mapping the columns."
            findings.fault(f"Columns {columns} each mean {meaning}.", mend, layout.sheet.place())


def _as_pieces_of_a_profile(fields: list[Field], names: Names) -> list[Field]:
    """Each row of SEMO's report of physical notifications is one straight piece of qFPN."""
    by_header = {field.header: field for field in fields}
    if not by_header.keys() >= {"StartTime", "StartMW", "EndTime", "EndMW"}:
        return fields
    mapped = by_header["StartMW"].sense.meaning
    symbol = mapped.name if mapped else _NOTIFIED
    if symbol not in names.vocabulary.profiles:
        return fields
    meanings = {
        "StartTime": Meaning(Role.KEY, "from"),
        "EndTime": Meaning(Role.KEY, "to"),
        "StartMW": Meaning(Role.INPUT, symbol),
        "EndMW": Meaning(Role.END, symbol),
    }
    senses = {header: Sense(meaning, loose=True) for header, meaning in meanings.items()}
    return [replace(field, sense=senses.get(field.header, field.sense)) for field in fields]


def _with_period_end(fields: list[Field], sheet: Sheet, header: Header, names: Names) -> list[Field]:
    """`Period ending` gives the periods only where no other column does. Beside a start, it adds nothing."""
    if _keys_among(fields) & {*_PERIODS, "t", "from"}:
        return fields
    for at, field in enumerate(fields):
        end = _is_spare(field, names) and clock_words.period_end(field.header)
        # The same header may stand over the last dates of Billing Periods.
        if end and any(map(_has_time_of_day, _first_moments(field, sheet, header))):
            sense = replace(names.unmapped("period"), unit=end["zone"] or "")
            return [*fields[:at], replace(field, sense=sense), *fields[at + 1 :]]
    return fields


def _with_trading_day(fields: list[Field], sheet: Sheet, header: Header, names: Names) -> list[Field]:
    """A Trading Day is not a Settlement Day, so it is read only to date periods that have a number or a bare time."""
    period = next((field for field in fields if _keys_among([field]).intersection(_PERIODS)), None)
    trading = [field for field in fields if _is_spare(field, names) and clock_words.is_trading_day(field.header)]
    if not period or not trading or "day" in _keys_among(fields):
        return fields
    if any(isinstance(moment, datetime) for moment in _first_moments(period, sheet, header)):
        return fields
    return [replace(field, sense=Sense(Meaning(Role.KEY, "day"))) if field is trading[0] else field for field in fields]


def _first_moments(field: Field, sheet: Sheet, header: Header) -> Sequence[object]:
    rows = sheet.head[header.below : header.below + _SAMPLED_ROWS]
    return read_each([row[field.column] for row in rows if field.column < len(row)], read_end)


def _has_time_of_day(moment: object) -> bool:
    return isinstance(moment, time) or (isinstance(moment, datetime) and moment.time() != time())


def _keys_among(fields: Sequence[Field]) -> set[str]:
    return {field.meaning.name for field in fields if field.sense.meaning and field.meaning.role is Role.KEY}


def _is_spare(field: Field, names: Names) -> bool:
    return not field.sense.meaning and names.mapping_of(field.header) is None


def _unused(field: Field) -> Field:
    return replace(field, sense=Sense())


def _in_wide_table(field: Field, fields: Sequence[Field]) -> Field:
    """The headers of a long table mean nothing here, though `expected` alone is plainly a result without its name."""
    meaning = field.sense.meaning
    if meaning not in (VARIABLE, *LONG_VALUES):
        return field
    named = any(other.sense.meaning and other.meaning.role is meaning.role and other.meaning.name for other in fields)
    return replace(field, sense=Sense(near=(meaning,))) if meaning.is_result and not named else _unused(field)


def _of_variable(long: LongColumn, sheet: Sheet, names: Names) -> Field:
    header = long.variable if long.role is Role.VALUE else f"{long.role} {long.variable}"
    sense = names.for_variable(long.variable, long.role)
    if sheet.statement:
        sense = _in_statement(long, sense, sheet.statement, sheet.name == Statement.SUMMARY, names)
    return Field(long.column, header, sense, long.variable)


def _in_statement(long: LongColumn, sense: Sense, statement: Statement, is_summary: bool, names: Names) -> Sense:
    if is_summary:
        # The day's total of a charge by unit and period is a value that the drafting does not have.
        return sense if sense.meaning and sense.meaning.name in names.vocabulary.daily_results else Sense()
    if not sense.meaning and long.role is Role.SYSTEM:
        # A charge that this check does not calculate may go into one that it does.
        sense = names.for_variable(long.variable, Role.VALUE)
    # A system's names are not slips of the fingers, however like another they are.
    return replace(sense, near=(), unit=statement.units.get(long.variable, ""))
