"""`--set`: a column with one value on every row. A file that says otherwise is refused, never overruled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from functools import partial
from operator import ne

import numpy as np

from calculations.cases import keys
from calculations.cases.cells.coded import Coded, UnreadableCell, read_each
from calculations.cases.cells.numbers import Notation
from calculations.cases.cells.values import kind_of
from calculations.cases.cells.vectors import concatenate, vector_of
from calculations.cases.findings import Findings
from calculations.cases.formats.sheet import Cell, Header, Sheet, quoted
from calculations.cases.headers import units
from calculations.cases.headers.meaning import LONG_VALUES, VARIABLE, Meaning, Role
from calculations.cases.headers.names import Names
from calculations.cases.interface import ColumnVocabulary
from calculations.cases.layout import Layout
from calculations.cases.table import CaseTable
from calculations.engine.vector import Gap, Vector
from calculations.faults import Place

SET = "--set"
_MEND = "Remove the setting, or leave the column out when mapping the columns."


@dataclass
class Settings:
    keys: dict[str, str] = field(default_factory=dict)
    values: dict[Meaning, Vector] = field(default_factory=dict)
    typed: dict[Meaning, str] = field(default_factory=dict)

    def table(self) -> CaseTable:
        """The values, as a table of one row with no key."""
        layout = Layout(Sheet(SET, "", []), Header([], 0, 0), [])
        headers = {meaning: str(meaning) for meaning in self.values}
        return CaseTable(layout, None, np.ones(1, np.int32), {}, dict(self.values), headers)


def read_settings(given: Mapping[str, str], names: Names, findings: Findings) -> Settings:
    settings = Settings()
    for name, typed in given.items():
        sense, place = names.unmapped(name), Place(SET, column=name)
        meaning = sense.meaning
        if sense.known:
            findings.note(f"{quoted(name)} is set, but this check does not use it.")
        elif not meaning or meaning in (VARIABLE, *LONG_VALUES):
            mend = f'Did you mean "{sense.near[0]}"?' if sense.near else "Give a key, a symbol or unit_type."
            findings.fault(f"{quoted(name)} is not a column that this check can set.", mend, place)
        elif meaning in settings.typed or not typed.strip():
            findings.fault(f"{meaning} must be set to one value.", f"Set it once, as {meaning}=VALUE.", place)
        elif units.contradicts(sense.unit, names.symbols.unit_of(meaning.name)):
            findings.fault(f"{meaning.name} is not measured in {sense.unit}.", "Convert the value.", place)
        else:
            settings.typed[meaning] = typed
            _read_setting(settings, meaning, names.vocabulary, place, findings)
    return settings


def _read_setting(
    settings: Settings, meaning: Meaning, vocabulary: ColumnVocabulary, place: Place, findings: Findings
) -> None:
    if meaning.role is Role.KEY:
        settings.keys[meaning.name] = settings.typed[meaning]
        return
    kind = kind_of(meaning, vocabulary)
    (value,) = read_each([settings.typed[meaning]], lambda cell: kind.read(cell, Notation(trusted=False)))
    if isinstance(value, UnreadableCell):
        findings.fault(value.cause, value.mend.partition(", or leave the cell")[0].rstrip(".") + ".", place)
    else:
        settings.values[meaning] = vector_of([value or Gap.MISSING])


def apply_keys(
    settings: Settings, tables: Sequence[CaseTable], vocabulary: ColumnVocabulary, zone: tzinfo, findings: Findings
) -> None:
    for key, typed in settings.keys.items():
        cell: list[Cell] = [typed]
        alone = replace(settings.table(), typed={key: Coded.of(cell)})
        if not keys.read_keys(alone, vocabulary, zone, findings):
            continue
        for table in tables:
            own = replace(table, typed={name: cells for name, cells in table.typed.items() if name == key}, keys={})
            if not own.typed:
                table.typed[key] = Coded(np.zeros(table.size, np.int32), cell)
            elif keys.read_keys(own, vocabulary, zone, Findings()):
                differs = own.keys[key].coded.where(partial(ne, alone.keys[key].coded[0]))
                _refuse_contradiction(table, Meaning(Role.KEY, key), differs, settings, findings)


def apply_values(settings: Settings, tables: Sequence[CaseTable], findings: Findings) -> None:
    """The tables' own columns go, once they are seen to agree."""
    for meaning, value in settings.values.items():
        for table in tables:
            if meaning not in table.values:
                continue
            # Joined, they have one denominator, so their numerators can be compared.
            both = concatenate([value, table.values.pop(meaning)])
            numbers = both.is_number
            differs = ~both.has(Gap.MISSING) & ((numbers != numbers[0]) | (both.numerators != both.numerators[0]))
            _refuse_contradiction(table, meaning, differs[1:], settings, findings)


def _refuse_contradiction(
    table: CaseTable, meaning: Meaning, differs: np.ndarray, settings: Settings, findings: Findings
) -> None:
    if differs.any():
        place = table.layout.sheet.place(int(table.numbers[differs.argmax()]), table.headers[meaning])
        findings.fault(f"{meaning} is set to {quoted(settings.typed[meaning])}, but this row differs.", _MEND, place)
