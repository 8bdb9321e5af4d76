"""How many results conform only because the tester widened a tolerance or overrode one of the register's parameters."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from calculations.binding.variables import Era
from calculations.code.entries import Parameter
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.figures import figure
from calculations.engine.plan import ERA, Variable
from calculations.engine.tables import grains
from calculations.engine.vector import Gap, Mask, Vector
from calculations.faults import Refusal, listed
from calculations.verdicts.claims import default_tolerance, unit_of
from calculations.verdicts.eras import eras_over
from calculations.verdicts.judging import CONFORMS, INCOMPLETE, Evaluation, Judged, Results, verdicts
from calculations.verdicts.setting import Setting
from calculations.verdicts.summary import Concession


def concessions(judged: Judged) -> Iterator[Concession]:
    """A result that needs both to conform is counted under the tolerance."""
    tolerances, conforming = {}, {}
    widened: dict[tuple[Fraction, Fraction], list[str]] = {}
    lost = 0
    for variable, results in judged.results.items():
        default = default_tolerance(unit_of(judged.setting.subject.text, results.symbol))
        tolerances[variable], conforming[variable] = results.claims.tolerance, results.verdicts == CONFORMS
        if not (widest := _widest_beyond(default, results.claims.tolerance)):
            continue
        widened.setdefault((widest, default), []).append(variable)
        tolerances[variable] = vectors.extreme("Min", [tolerances[variable], Vector.filled(default, len(results.code))])
        conforming_anyway = _verdicts(results, results.code, tolerances[variable]) == CONFORMS
        lost += int(np.count_nonzero(conforming[variable] & ~conforming_anyway))
        conforming[variable] = conforming_anyway
    if widened:
        details = (
            f"up to {figure(widest)} for {listed(variables)}, where the default is {figure(default)}"
            for (widest, default), variables in widened.items()
        )
        yield Concession("tolerance", "; ".join(details), lost)
    yield from _overrides(judged, tolerances, conforming)


def _widest_beyond(default: Fraction, tolerance: Vector) -> Fraction | None:
    wider = np.flatnonzero(vectors.holds(">", tolerance, Vector.filled(default, len(tolerance))))
    widest = tolerance[int(wider[tolerance.take(wider).floats().argmax()])] if len(wider) else None
    return widest if isinstance(widest, Fraction) else None


def _verdicts(results: Results, code: Vector, tolerance: Vector) -> np.ndarray:
    claims = results.claims
    return verdicts(code, claims.expected, claims.system if claims.has_system else None, tolerance)


def _overrides(
    judged: Judged, tolerances: Mapping[str, Vector], conforming: Mapping[str, Mask]
) -> Iterator[Concession]:
    setting, outline = judged.setting, judged.outline
    registered: dict[str, Parameter] = {}
    for era in setting.eras:
        registered.update(era.text.parameters)
    given = [leaf.symbol for leaf in outline.leaves if leaf in outline.given and leaf.symbol in registered]
    if not given:
        return
    # The check's own eras do not part at the new values of a parameter that the cases give.
    symbols = {leaf.symbol for leaf in outline.leaves}
    eras = partial(eras_over, setting.register, setting.request, setting.subject, setting.days, symbols)
    dated = setting.variables.under(frozenset(symbols), eras)
    differing = []
    for symbol in given:
        if any(_differs(column.values, symbol, dated.eras) for column in grains(setting.tables.inputs, symbol)):
            differing.append(symbol)
    if not (overridden := list(dict.fromkeys(registered[symbol] for symbol in differing))):
        return
    names = listed(f"the {parameter.name} ({', '.join(parameter.symbols)})" for parameter in overridden)
    overridden_symbols = _symbols_of(overridden)
    affected = outline.above([leaf for leaf in outline.leaves if leaf.symbol in overridden_symbols])
    at_stake = {}
    for name, results in judged.results.items():
        if not affected.isdisjoint([results.target.variable, *results.target.family]):
            at_stake[name] = results
    if not at_stake:
        yield Concession("parameter", names, 0)
        return
    try:
        targets = [results.target for results in at_stake.values()]
        rival = Evaluation.of(*_without(setting, overridden).bind_with(dated, targets, judged.code.binding.survey))
        rival.calculation.borrow(judged.code.calculation, _may_differ(judged.code, rival, overridden))
        lost = 0
        for variable, results in at_stake.items():
            again = _verdicts(results, results.under(rival, np.arange(results.frame.size)), tolerances[variable])
            # On a day for which the register has no value, the cases supply the parameter and override nothing.
            lost += int(np.count_nonzero(conforming[variable] & (again != CONFORMS) & (again != INCOMPLETE)))
    except Refusal:
        yield Concession("parameter", names, None)
    else:
        yield Concession("parameter", names, lost)


def _may_differ(code: Evaluation, rival: Evaluation, overridden: list[Parameter]) -> set[Variable]:
    """All that rests on the parameters, or on the eras, which the two number differently."""
    symbols = _symbols_of(overridden)
    outline, ours = rival.binding.outline, code.binding.plan.definitions
    changed = {variable for variable in (*outline.leaves, *outline.rules) if variable.symbol in symbols}
    for variable, definition in rival.binding.plan.definitions.items():
        if variable not in ours or ours[variable].keys != definition.keys or ERA in definition.keys:
            changed.add(variable)
    return outline.above(changed)


def _differs(given: Vector, symbol: str, dated: Sequence[Era]) -> bool:
    """False where the register has no value for these days, or has just the values that the cases give."""
    registered = set()
    for era in dated[1:] or dated:
        if value := era.value_of(symbol):
            position = era.text.parameters[symbol].symbols.index(symbol)
            registered.add(tuple(row[position] for row in value.rows))
    if len(registered) != 1:
        return bool(registered)
    try:
        values = [Fraction(cell) for cell in registered.pop()]
    except (ValueError, ZeroDivisionError):
        return True
    if len(values) == 1:
        same = vectors.holds("=", given, Vector.filled(values[0], len(given)))
        return not (same | given.has(Gap.MISSING)).all()
    return len(given) != len(values) or any(given[row] != value for row, value in enumerate(values))


def _symbols_of(parameters: list[Parameter]) -> set[str]:
    return set().union(*(parameter.symbols for parameter in parameters))


def _without(setting: Setting, parameters: list[Parameter]) -> Setting:
    tables, symbols = setting.cases.tables, _symbols_of(parameters)
    inputs = {symbol: column for symbol, column in tables.inputs.items() if symbol not in symbols}
    return replace(setting, cases=replace(setting.cases, tables=replace(tables, inputs=inputs)))
