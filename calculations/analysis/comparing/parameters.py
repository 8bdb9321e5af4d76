"""A change to a parameter's value, which no formula shows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from fractions import Fraction

from calculations.analysis.comparing.result import DIFFERS, CaseSet, Change
from calculations.analysis.proposed import Proposed
from calculations.analysis.tables import Table, typed
from calculations.code.entries import Parameter, Reading, Term
from calculations.code.keys import CASE, keys_of
from calculations.code.text import CodeText
from calculations.drafting.latex import name_latex, to_latex
from calculations.drafting.tree import Equation, Number, Subscript, Symbol
from calculations.verdicts.setting import FROM_THE_TEXT

IN_USE = "InUse"
"""The result that a parameter's own case files check."""

Cells = tuple[Fraction | str, ...]
"""One for a plain value, one for each point of a curve, and none where no value is set."""


@dataclass(frozen=True)
class NewValue:
    parameter: Parameter
    symbol: str
    day: date
    """One on which the two texts differ: today, if they do so today."""
    before: Cells
    after: Cells
    is_the_only_change: bool
    """On every day that they differ, they have these two values."""

    @property
    def can_be_a_formula(self) -> bool:
        cells = (*self.before, *self.after)
        is_plain = len(self.before) == len(self.after) == 1 and not self.parameter.key
        return self.is_the_only_change and is_plain and all(isinstance(cell, Fraction) for cell in cells)

    @property
    def change(self) -> Change:
        when = f"{self.day.day} {self.day:%B %Y}"
        reason = f"Its value on {when} was {_words(self.before)}, and becomes {_words(self.after)}."
        if not self.can_be_a_formula:
            reason += " What reads it may change."
        return Change(self.symbol, self.parameter.label, self.parameter.identity, DIFFERS, reason)

    def cases(self, text: CodeText) -> CaseSet:
        """No paragraph need read a parameter, so its files come with drafting that does: `InUse = PFLOOR`."""
        point = next(at for at in range(len(self.before) + 1) if self.before[at : at + 1] != self.after[at : at + 1])
        row = {CASE: "case 1", "day": self.day.isoformat()}
        subscripts: tuple[Subscript, ...] = ()
        if key := self.parameter.key:
            keys = keys_of(text.subscripts)
            subscripts = (Subscript(next((letter for letter in keys.letters if keys.of(letter) == key), key)),)
            row[key] = str(point + 1)
        row[f"expected {IN_USE}"] = typed(self.after[point]) if point < len(self.after) else "undefined"
        row["tolerance"] = "0"
        row[FROM_THE_TEXT] = f"expected values are those of {text.label}, and are no oracle"
        formula = to_latex(Equation(Symbol(IN_USE, subscripts), Symbol(self.symbol, subscripts)))
        table = Table("cases", tuple(row), (tuple(row.values()),))
        return CaseSet(self.symbol, (table,), drafting=f"$${formula}$$\n")


def new_values(proposed: Proposed, today: date) -> Iterator[NewValue]:
    drafted: dict[str, Parameter] = {}
    for versions in proposed.versions():
        for entry in versions:
            if isinstance(entry, Parameter):
                drafted |= dict.fromkeys(entry.symbols, entry)
    for symbol, parameter in drafted.items():
        old, new = proposed.before.parameters.get(symbol), proposed.after.parameters.get(symbol)
        differences: dict[tuple[Cells, Cells], date] = {}
        for day in _days_to_try([old, new], today):
            cells = _cells(old, symbol, day), _cells(new, symbol, day)
            if cells[0] != cells[1]:
                differences.setdefault(cells, day)
        if differences:
            (before, after), day = next(iter(differences.items()))
            yield NewValue(parameter, symbol, day, before, after, is_the_only_change=len(differences) == 1)


def with_values_as_formulas(proposed: Proposed, values: Sequence[NewValue]) -> Proposed:
    """`PFLOOR = -1000` before and `PFLOOR = -500` after, to be followed into whatever reads it."""
    before = [_as_formula(value, value.before) for value in values]
    after = [_as_formula(value, value.after) for value in values]
    return replace(
        proposed,
        before=proposed.before.with_entries(before, proposed.before.label),
        after=proposed.after.with_entries(after, proposed.after.label),
        identities=(*proposed.identities, *(term.identity for term in after)),
    )


def _days_to_try(versions: Sequence[Parameter | None], today: date) -> list[date]:
    """Today, and then a day in each stretch over which neither version changes, latest first."""
    turning_days = set()
    for parameter in filter(None, versions):
        for value in parameter.values:
            if value.start and value.start > date.min:
                turning_days.add(value.start)
            if value.end and value.end < date.max:
                turning_days.add(value.end + timedelta(days=1))
    before_them_all = min(turning_days, default=today) - timedelta(days=1)
    return [today, *sorted(turning_days, reverse=True), before_them_all]


def _cells(parameter: Parameter | None, symbol: str, day: date) -> Cells:
    if not parameter or not (value := parameter.on(day)):
        return ()
    column = parameter.symbols.index(symbol)
    return tuple(_number(row[column].strip()) for row in value.rows)


def _number(cell: str) -> Fraction | str:
    try:
        return Fraction(cell.replace("−", "-").rstrip("% ")) / (100 if cell.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        return cell


def _as_formula(value: NewValue, cells: Cells) -> Term:
    formula = f"$${name_latex(value.symbol)} = {to_latex(Number(Fraction(cells[0])))}$$"
    parameter = value.parameter
    return Term(f"{parameter.identity} {value.symbol}", parameter.name, reading=Reading(formula, "", confirmed=True))


def _words(cells: Cells) -> str:
    return ", ".join(map(typed, cells)) or "not set"
