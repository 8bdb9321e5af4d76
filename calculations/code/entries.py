"""One version of each thing that a modification can change.

An entry's `identity` stays the same through every version, whatever happens to its number or name.
`source` is the modification or baseline that made this version.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Literal


@dataclass(frozen=True)
class Reading:
    """Drafting that runs in place of a text that is prose or cannot run as printed."""

    text: str
    reason: str
    confirmed: bool = False


@dataclass(frozen=True)
class Scope:
    """Some unit types, and for a paragraph about any variable (XXX), the results that it does or does not give."""

    unit_types: tuple[str, ...]
    only: tuple[str, ...] = ()
    excepting: tuple[str, ...] = ()

    def covers(self, variable: str) -> bool:
        return variable not in self.excepting and (not self.only or variable in self.only)


@dataclass(frozen=True)
class Paragraph:
    identity: str
    number: str
    text: str
    """Markdown with LaTeX formulas, without its number and with no tracked changes."""
    title: str = ""
    source: str = ""
    blank: bool = False
    summary: bool = False
    """The prose is a summary, not the Code's own wording."""
    reading: Reading | None = None
    applies_to: tuple[Scope, ...] = ()
    """Empty: to everything."""
    placeholder: str = ""
    """Letters that stand for any variable's symbol: with `XXX`, a formula for XXXLF gives QMLF from QM."""
    heading: str = ""
    """The Code's own, a line for each. With no text, the entry is just the heading of a section or a document."""

    @property
    def is_heading(self) -> bool:
        return bool(self.heading) and not self.text and not self.blank

    @property
    def is_removed(self) -> bool:
        """A baseline no longer has it at all. One that is intentionally blank keeps its number."""
        return self.blank and not self.number

    @property
    def label(self) -> str:
        return self.number

    @property
    def runnable_text(self) -> str:
        if self.blank:
            return ""
        return self.reading.text if self.reading else self.text


@dataclass(frozen=True)
class Term:
    """A glossary entry: a defined term, a variable, or both."""

    identity: str
    name: str
    text: str = ""
    source: str = ""
    blank: bool = False
    summary: bool = False
    reading: Reading | None = None
    symbol: str = ""
    unit: str = ""
    kind: Literal["number", "flag", "choice", "date", "workday", "worktime"] = "number"
    """A flag is yes or no. A choice is one of `choices`. The rest are read as `cases.cells.dated` says."""
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    """Other headers that mean this symbol, such as the names in SEMO's reports."""
    topic: str = ""
    """The list of the Glossary that has it: Variable, Parameter, Subscript or Set. A mere definition has none."""
    element: str = ""
    """As that list prints it, with its subscripts."""
    part: str = "B"
    """The Part of the Code whose Glossary has it."""

    @property
    def of_its_part(self) -> str:
        """To follow its name. Part B is the Code in force, so that is left unsaid."""
        return "" if self.part == "B" else f" in Part {self.part}"

    @property
    def label(self) -> str:
        return f"the definition of {self.symbol or self.name}{self.of_its_part}"

    @property
    def runnable_text(self) -> str:
        return self.reading.text if self.reading and not self.blank else ""


@dataclass(frozen=True)
class DatedValue:
    rows: tuple[tuple[str, ...], ...]
    """As typed, a cell for each of the parameter's symbols. A plain value is one row; a curve has one a point."""
    start: date | None = None
    end: date | None = None
    """The last Settlement Day on which it holds."""
    origin: str = ""
    """Where the value was published."""
    confirmed: bool = True

    def holds_on(self, day: date) -> bool:
        return (self.start or date.min) <= day <= (self.end or date.max)


@dataclass(frozen=True)
class Parameter:
    identity: str
    name: str
    symbols: tuple[str, ...]
    values: tuple[DatedValue, ...]
    source: str = ""
    blank: bool = False
    key: str = ""
    """The key that numbers a curve's rows from 1, such as `point`."""

    @property
    def label(self) -> str:
        return self.name

    def on(self, day: date) -> DatedValue | None:
        """Of the values that hold on `day`, the one that began last."""
        holding = [value for value in self.values if value.holds_on(day)]
        return max(holding, key=lambda value: value.start or date.min, default=None)


Entry = Paragraph | Term | Parameter
Provision = Paragraph | Term
"""An entry whose text can define a variable."""


def by_identity(entries: Iterable[Entry]) -> dict[str, Entry]:
    """Of two versions of one entry, the later stands."""
    return {entry.identity: entry for entry in entries}
