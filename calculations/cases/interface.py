"""What `calculations.cases.read.read_cases` takes and gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from calculations.cases.source import SourceRows
from calculations.cases.spill import Spill
from calculations.code.calendar import Calendar
from calculations.code.entries import Term
from calculations.code.keys import Keys, keys_of
from calculations.engine.tables import Columns, Rows, Tables, grains


@dataclass(frozen=True)
class CaseFile:
    name: str
    """As the tester knows it."""
    path: Path


@dataclass(frozen=True)
class ReadOptions:
    set_values: Mapping[str, str] = field(default_factory=dict)
    """`--set`: a column, and the value that it has on every row."""
    header_map: Mapping[str, str] = field(default_factory=dict)
    """`--map`: a header, and the column that it means. An empty meaning leaves the column out."""
    timezone: str = ""
    period_ending: bool = False
    """`--period-ending`: a period's time is its end, except under a header that says it is the start."""


@dataclass(frozen=True)
class ColumnVocabulary:
    """The columns that one check can use."""

    calendar: Calendar
    is_input: Callable[[str], bool]
    """Whether a formula in the check reads this symbol, spelt exactly."""
    is_result: Callable[[str], bool]
    """Whether the check can calculate this symbol, spelt exactly. A paragraph about XXX can calculate any `…LF`."""
    symbols: Sequence[str]
    """The symbols of both kinds that are known by name, for forgiving letter case and finding near misses."""
    glossary: Mapping[str, Term]
    """By symbol, for the whole Code: long names, aliases, units, flags and choices."""
    unit_types: Mapping[str, str]
    letters: frozenset[str] = frozenset()
    """Every subscript in the formulas."""
    sets: frozenset[str] = frozenset()
    """The letters after `in` under a sum."""
    counted_keys: frozenset[str] = frozenset()
    """Keys that a formula steps along (`Θ-1`), so that their values must be whole numbers, or times."""
    period_minutes: int = 30
    """The length of the formulas' period, for a day with a period number."""
    daily_results: frozenset[str] = frozenset()
    """The results that have one value for a participant's whole day, as a statement's summary does."""
    keys: Keys = field(default_factory=keys_of)
    variables: Mapping[str, set[frozenset[str]]] = field(default_factory=dict)
    """For each symbol, the keys of each of its variables."""
    profiles: frozenset[str] = frozenset()

    @property
    def mentioned(self) -> set[str]:
        return set(map(self.keys.of, self.letters))

    def calendar_for(self, period_is_pricing: bool) -> Calendar:
        return replace(self.calendar, settlement_minutes=self.period_minutes) if period_is_pricing else self.calendar

    @property
    def has_periods(self) -> bool:
        return "period" in self.mentioned


@dataclass(frozen=True)
class Understood:
    """How one column of a file was read."""

    file: str
    sheet: str
    header: str
    meaning: str
    """In the form that `header_map` takes: `period`, `QM`, `system PRS`. Empty for a column that is ignored."""
    samples: tuple[str, ...]


@dataclass(frozen=True)
class Cases:
    tables: Tables
    expected: Columns
    """By variable. `undefined` is `Gap.UNDEFINED`."""
    system: Columns
    tolerances: Columns
    """By variable, where a `tolerance` column bears on it."""
    columns: Sequence[Understood]
    notes: Sequence[str]
    sources: Sequence[SourceRows] = ()
    spill: Spill = field(default_factory=lambda: Spill(to_disk=False))

    @property
    def rows(self) -> list[Rows]:
        """Of every table that has values."""
        columns = list(self.tables.columns())
        for stated in (self.expected, self.system):
            for symbol in stated:
                columns += grains(stated, symbol)
        return list(dict.fromkeys(column.rows for column in columns))
