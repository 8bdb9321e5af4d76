"""The texts and parameter values that the days in the cases call for."""

from collections.abc import Iterator
from datetime import date, timedelta

from calculations.binding.variables import Era
from calculations.cases.interface import Cases, ColumnVocabulary
from calculations.code.calendar import CONTAINERS, PERIODS, day_of
from calculations.code.entries import Parameter
from calculations.code.register import Register
from calculations.engine.tables import Rows, Tables
from calculations.verdicts.request import Request
from calculations.verdicts.subject import Subject

Days = tuple[date, date]
"""A first and a last."""


def eras_for(
    register: Register, request: Request, subject: Subject, cases: Cases, known: ColumnVocabulary, days: Days | None
) -> list[Era]:
    """A parameter that the cases give starts no era."""
    return eras_over(register, request, subject, days, set(known.symbols) - set(cases.tables.inputs))


def eras_over(
    register: Register, request: Request, subject: Subject, days: Days | None, symbols: set[str]
) -> list[Era]:
    """The era for undated rows, then one from each day on which the text, or a parameter among `symbols`, changes."""
    undated = Era(request.selector.as_of or request.today, subject.text)
    if not days:
        return [undated]
    first, last = days
    texts = {first: subject.text}
    if request.selector.by_row:
        turning = (first, *(day for day in register.turning_days if first < day <= last))
        texts = {day: subject.within(register.on(day)) for day in turning}
    starts = set(texts)
    for text in texts.values():
        for symbol in symbols & text.parameters.keys():
            starts.update(_changes(text.parameters[symbol], first, last))
    dated, text = [], texts[first]
    for day in sorted(starts):
        text = texts.get(day, text)
        dated.append(Era(day, text))
    return [undated, *dated]


def _changes(parameter: Parameter, first: date, last: date) -> Iterator[date]:
    """The days after the first, up to the last, on which a value begins or has just ended."""
    for value in parameter.values:
        if value.start and first < value.start <= last:
            yield value.start
        if value.end and first <= value.end < last:
            yield value.end + timedelta(days=1)


def days_in(tables: Tables, rows: list[Rows]) -> Days | None:
    """From the first day that a table names to the last. A week or a month counts for its last day."""
    calendar, days = tables.calendar, []
    for table in dict.fromkeys(rows):
        dated = (key for key in (*PERIODS, *CONTAINERS) if key in table.keys and table.size and tables.is_dated(key))
        if key := next(dated, None):
            for member in (int(table.keys[key].min()), int(table.keys[key].max())):
                last_minute = calendar.start(key, member + calendar.step(key)) - 1
                days.append(calendar.containing("day", "period", last_minute))
    return (day_of(min(days)), day_of(max(days))) if days else None
