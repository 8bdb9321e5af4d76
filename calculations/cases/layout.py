"""What each column of one sheet means, once its neighbours are taken into account."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from calculations.cases.findings import Findings
from calculations.cases.formats.sheet import Header, Sheet, column_letters
from calculations.cases.headers.meaning import LONG_VALUES, VARIABLE, Meaning, Role, Sense
from calculations.cases.headers.names import Names
from calculations.cases.long import LongColumn
from calculations.faults import Place, listed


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

    @property
    def used(self) -> list[Field]:
        return [each for each in self.fields if each.sense.meaning]

    @property
    def keys(self) -> list[Field]:
        return [each for each in self.used if each.meaning.role is Role.KEY]

    @property
    def values(self) -> list[Field]:
        structure = (VARIABLE, *LONG_VALUES)
        return [each for each in self.used if each.meaning.role is not Role.KEY and each.meaning not in structure]

    @property
    def positions(self) -> dict[Meaning, int]:
        return {each.meaning: each.column for each in self.used if each.variable is None}

    @property
    def is_long(self) -> bool:
        return VARIABLE in self.positions

    def place(self, field: Field) -> Place:
        return self.sheet.place(column="variable" if field.variable else field.header)


def lay_out(sheet: Sheet, header: Header, names: Names, long: Sequence[LongColumn] = ()) -> Layout:
    fields = [Field(column, name, names.sense(name)) for column, name in enumerate(header.names) if name]
    proper = {each.sense.meaning for each in fields if not each.sense.loose}
    fields = [_unused(each) if each.sense.loose and each.sense.meaning in proper else each for each in fields]
    meanings = {each.sense.meaning for each in fields}
    if VARIABLE not in meanings or meanings.isdisjoint(LONG_VALUES):
        fields = [_in_wide_table(each, fields) for each in fields]
    fields += [_of_variable(each, names) for each in long]
    return Layout(sheet, header, fields)


def find_repeats(layout: Layout, findings: Findings) -> None:
    by_meaning = defaultdict(list)
    for each in layout.used:
        if each.variable is None:
            by_meaning[each.meaning].append(each)
    for meaning, fields in by_meaning.items():
        if len(fields) > 1:
            columns = listed(f'{column_letters(each.column)} ("{each.header}")' for each in fields)
            mend = "Keep one: delete or rename the others, or leave them out when mapping the columns."
            findings.fault(f"Columns {columns} each mean {meaning}.", mend, layout.sheet.place())


def _unused(field: Field) -> Field:
    return replace(field, sense=Sense())


def _in_wide_table(field: Field, fields: Sequence[Field]) -> Field:
    """The headers of a long table mean nothing here, though `expected` alone is plainly a result without its name."""
    meaning = field.sense.meaning
    if meaning not in (VARIABLE, *LONG_VALUES):
        return field
    named = any(each.sense.meaning and each.meaning.role is meaning.role and each.meaning.name for each in fields)
    return replace(field, sense=Sense(near=(meaning,))) if meaning.is_result and not named else _unused(field)


def _of_variable(long: LongColumn, names: Names) -> Field:
    header = long.variable if long.role is Role.VALUE else f"{long.role} {long.variable}"
    return Field(long.column, header, names.for_variable(long.variable, long.role), long.variable)
