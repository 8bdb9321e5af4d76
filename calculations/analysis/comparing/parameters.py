"""A change to a parameter's value, which no formula shows."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

from calculations.analysis.comparing.result import DIFFERS, Change
from calculations.analysis.proposed import Proposed
from calculations.code.entries import Parameter, Reading, Term
from calculations.drafting.latex import name_latex, to_latex
from calculations.drafting.tree import Number

Cells = tuple[Fraction | str, ...]


def with_parameters_as_formulas(proposed: Proposed) -> tuple[Proposed, list[Change]]:
    """A plain number becomes a formula on each side, to be followed like any other. The rest are only reported."""
    before, after, others = [], [], []
    for old, new in proposed.versions():
        parameter = new or old
        if not isinstance(parameter, Parameter):
            continue
        for symbol, day, one, other in _differences(
            *(each if isinstance(each, Parameter) and not each.blank else None for each in (old, new))
        ):
            if len(one) == len(other) == 1 and isinstance(one[0], Fraction) and isinstance(other[0], Fraction):
                before.append(_as_formula(parameter, symbol, one[0]))
                after.append(_as_formula(parameter, symbol, other[0]))
            else:
                when = f" on {day.day} {day:%B %Y}" if day != date.min else ""
                reason = f"Its value{when} was {_words(one)}, and becomes {_words(other)}. What reads it may change."
                others.append(Change(symbol, parameter.label, parameter.identity, DIFFERS, reason))
    texts = (
        proposed.before.with_entries(before, proposed.before.label),
        proposed.after.with_entries(after, proposed.after.label),
    )
    identities = (*proposed.identities, *(each.identity for each in after))
    return replace(proposed, before=texts[0], after=texts[1], identities=identities), others


def _differences(old: Parameter | None, new: Parameter | None) -> Iterator[tuple[str, date, Cells, Cells]]:
    """For each symbol, the latest day from which the two differ."""
    values = [value for each in (old, new) if each for value in each.values]
    days = {date.min, *(value.start for value in values if value.start)}
    days |= {value.end + timedelta(days=1) for value in values if value.end and value.end < date.max}
    for symbol in dict.fromkeys(name for each in (old, new) if each for name in each.symbols):
        on_each = (
            (symbol, day, _cells(old, symbol, day), _cells(new, symbol, day)) for day in sorted(days, reverse=True)
        )
        if found := next((each for each in on_each if each[2] != each[3]), None):
            yield found


def _cells(parameter: Parameter | None, symbol: str, day: date) -> Cells:
    if not parameter or symbol not in parameter.symbols or not (value := parameter.on(day)):
        return ()
    return tuple(_number(row[parameter.symbols.index(symbol)].strip()) for row in value.rows)


def _number(cell: str) -> Fraction | str:
    try:
        return Fraction(cell.replace("−", "-").rstrip("% ")) / (100 if cell.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        return cell


def _as_formula(parameter: Parameter, symbol: str, value: Fraction) -> Term:
    reading = Reading(f"$${name_latex(symbol)} = {to_latex(Number(value))}$$", "", confirmed=True)
    return Term(f"{parameter.identity} {symbol}", f"the {parameter.name}", reading=reading)


def _words(cells: Cells) -> str:
    return ", ".join(each if isinstance(each, str) else to_latex(Number(each)) for each in cells) or "not set"
