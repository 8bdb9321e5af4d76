"""The texts and parameter values that the days in the cases call for."""

from datetime import date, timedelta

from calculations.binding.variables import Era
from calculations.cases.interface import Cases, Vocabulary
from calculations.code.calendar import CONTAINERS, PERIODS, day_of
from calculations.code.register import Register
from calculations.engine.tables import Rows, Tables
from calculations.verdicts.request import Request
from calculations.verdicts.subject import Subject

Days = tuple[date, date]
"""A first and a last."""


def eras_for(
    register: Register, request: Request, subject: Subject, cases: Cases, known: Vocabulary, days: Days | None
) -> list[Era]:
    """A parameter that the cases give starts no era."""
    return eras_over(register, request, subject, days, set(known.symbols) - set(cases.tables.inputs))


def eras(
    register: Register, request: Request, subject: Subject, tables: Tables, rows: list[Rows], symbols: set[str]
) -> list[Era]:
    return eras_over(register, request, subject, days_in(tables, rows), symbols)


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
    parameters = [text.parameters[each] for text in texts.values() for each in symbols if each in text.parameters]
    values = [value for parameter in parameters for value in parameter.values]
    changes = {value.start for value in values if value.start}
    changes |= {value.end + timedelta(days=1) for value in values if value.end and value.end < last}
    starts = sorted({*texts, *(day for day in changes if first < day <= last)})
    return [undated, *(Era(day, texts[max(each for each in texts if each <= day)]) for day in starts)]


def days_in(tables: Tables, rows: list[Rows]) -> Days | None:
    """From the first day that a table names to the last. A week or a month counts for its last day."""
    calendar, days = tables.calendar, []
    for table in dict.fromkeys(rows):
        dated = (key for key in (*PERIODS, *CONTAINERS) if key in table.keys and table.size and tables.is_dated(key))
        if key := next(dated, None):
            for member in (int(table.keys[key].min()), int(table.keys[key].max())):
                days.append(calendar.containing("day", "period", calendar.start(key, member + calendar.step(key)) - 1))
    return (day_of(min(days)), day_of(max(days))) if days else None
