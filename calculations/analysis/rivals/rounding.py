"""Rivals that round or truncate a result, or a value on the way to it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from calculations.analysis.rivals.rival import Rival
from calculations.code.keys import UNIT_TYPE
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.columns import Columns
from calculations.engine.tables import Column, Rows
from calculations.engine.vector import INT64_LIMIT, Vector, largest
from calculations.faults import counted
from calculations.verdicts.judging import Judged

WAYS = ("rounded", "truncated", "rounded half to even", "rounded down", "rounded up")
PLACES = (0, 1, 2, 3, 4, 5, 6)


def rounded(values: Vector, way: str, places: int) -> Vector:
    """`rounded` takes a half away from zero, as Excel does. `truncated` drops digits, whatever the sign."""
    scaled = vectors.binary("×", replace(values, inexact=False), Vector.filled(Fraction(10**places), len(values)))
    top, bottom = scaled.numerators, scaled.denominators
    if largest(bottom) > INT64_LIMIT // 2:
        top = top.astype(object)
    low = top // bottom
    rest, negative = top - low * bottom, top < 0
    up = {
        "rounded": lambda: (2 * rest > bottom) | ((2 * rest == bottom) & ~negative),
        "truncated": lambda: (rest > 0) & negative,
        "rounded half to even": lambda: (2 * rest > bottom) | ((2 * rest == bottom) & (low % 2 == 1)),
        "rounded down": lambda: rest < 0,
        "rounded up": lambda: rest > 0,
    }[way]()
    return Vector(low + np.asarray(up, np.int64), 10**places, values.gaps)


def of_results(judged: Judged) -> Iterator[Rival]:
    """All results alike, then each variable alone."""
    names = list(judged.results)
    for chosen in [names, *([name] for name in names if len(names) > 1)]:
        for way in WAYS:
            for places in PLACES:
                cause = _words(chosen[0] if len(chosen) == 1 else "each result", way, places)
                yield Rival("rounding", cause, frozenset(chosen), finish=partial(rounded, way=way, places=places))


def on_the_way(code: Columns) -> Iterator[Rival]:
    plan = code.space.plan
    read = dict.fromkeys(symbol.name for name in plan.rules for symbol in plan.reads(name))
    for name in read:
        if name == UNIT_TYPE or name in plan.recurrences or not (plan.calculates(name) or name in plan.given):
            continue
        values = _column(code, name).values
        for places in PLACES[:5]:
            if vectors.same(values, rounded(values, WAYS[0], places)).all():
                break
            for way in WAYS[:2]:
                cause = f"{_words(name, way, places)} before it is used"
                yield Rival("rounding", cause, frozenset([name]), inputs=partial(_rounding, name, way, places))


def _rounding(name: str, way: str, places: int, code: Columns) -> Mapping[str, Column]:
    column = _column(code, name)
    return {name: replace(column, values=rounded(column.values, way, places))}


def _column(code: Columns, name: str) -> Column:
    if not code.space.plan.calculates(name):
        return code.space.tables.inputs[name]
    domain = code.space.domain(name)
    return Column(Rows(domain.keys, domain.size), code.over_domain(name))


def _words(name: str, way: str, places: int) -> str:
    return f"{name} {way} to {counted(places, 'decimal place') if places else 'a whole number'}"
