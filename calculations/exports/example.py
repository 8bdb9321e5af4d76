"""Made-up rows that show how a paragraph's cases are laid out."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from calculations.cases.cells.dated import KINDS as DATED
from calculations.code.calendar import Calendar
from calculations.code.keys import CASE, FROM, INSTANT, TO, UNIT_TYPE
from calculations.code.text import CodeText
from calculations.exports.workbook import Value
from calculations.verdicts.needs import Needs
from calculations.verdicts.subject import provisions_at

ROWS = 3
_LABELS = {"unit": "GU_1", "cmu": "CMU_1", "site": "SITE_1", "interconnector": "IC_1", "participant": "PT_1"}
_TYPICAL = {"MW": 300, "MWh": 40, "€/MWh": 450, "€": 20_000, "days": 100}
_DAYS_APART = {"day": 1, "billing_period": 7, "month": 31, "capacity_year": 366}

Columns = dict[str, list[Value]]


@dataclass(frozen=True)
class ExampleRows:
    cases: Columns
    """A row for each result, in the results' own order."""
    summed: Columns
    """Where a result is a sum, the rows that it runs over."""


def example_of(needs: Needs, text: CodeText, number: str, today: date) -> ExampleRows:
    calendar = Calendar.of(text, today)
    minutes = calendar.settlement_minutes
    own_keys = [key for key in needs.keys if key not in needs.summed]
    rows = 1 if needs.summed else ROWS

    # With periods, the rows are one case through time. With none, each row is a case of its own.
    cases: Columns = {CASE: ["example" if "period" in own_keys else f"example {row + 1}" for row in range(rows)]}
    for key in own_keys:
        cases[key] = [_key(key, row if key == "period" else 0, today, minutes) for row in range(rows)]

    summed: Columns = {}
    if needs.summed:
        # A sum over a period's pricing periods is incomplete unless it has every one.
        terms = minutes // calendar.pricing_minutes if "pricing_period" in needs.summed else ROWS
        summed = {key: cells * terms for key, cells in cases.items()}
        for key in needs.summed:
            summed[key] = [_key(key, row, today, minutes, terms) for row in range(terms)]
        summed |= {f"in {letter}": ["yes"] * terms for letter in needs.sets}

    if len(needs.unit_types) > 1 or (needs.unit_types and len(provisions_at(text, number)) > 1):
        cases[UNIT_TYPE] = [needs.unit_types[0]] * rows
    for position, symbol in enumerate(needs.inputs):
        sheet = summed if symbol in needs.listed else cases
        sheet[symbol] = [_value(text, symbol, position, row) for row in range(len(sheet[CASE]))]
    for name in needs.optional:
        if name.startswith("opening "):
            cases[name] = [0 if row == 0 else None for row in range(rows)]
    return ExampleRows(cases, summed)


def _key(key: str, row: int, today: date, minutes: int, rows: int = ROWS) -> Value:
    """The example's first period starts at 10:00, and all that is finer lies within it."""
    later = {"period": minutes * row, "pricing_period": minutes * row // rows, INSTANT: minutes * row // (rows - 1)}
    later |= {FROM: 0, TO: minutes * rows}
    if key in later:
        return datetime.combine(today, time(10)) + timedelta(minutes=later[key])
    if key in _DAYS_APART:
        return today + timedelta(days=_DAYS_APART[key] * row)
    return _LABELS[key].replace("1", str(row + 1)) if key in _LABELS else row + 1


def _value(text: CodeText, symbol: str, position: int, row: int) -> Value:
    term = text.glossary.get(symbol)
    if term and term.kind in DATED:
        return datetime.combine(date.today(), time(9, 30)) + timedelta(days=position + 3 * row)
    if term and term.kind != "number":
        words = term.choices or ("yes", "no")
        return words[row % len(words)]
    if term and term.unit in _TYPICAL:
        # Different inputs cross over from row to row, so that comparisons go both ways.
        return _TYPICAL[term.unit] * (4 + (position + row * (position + 1)) % 3) // 4
    return Decimal(97 + row) / 100
