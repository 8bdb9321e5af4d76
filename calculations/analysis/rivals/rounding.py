"""Rivals that round or truncate a result, or a value on the way to it."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from calculations.analysis.rivals.altering import Evaluate, altered, values_in
from calculations.analysis.rivals.rival import Rival
from calculations.analysis.rivals.suspects import Suspects
from calculations.engine import exact
from calculations.engine.frames import Frame
from calculations.engine.plan import Expression
from calculations.engine.vector import INT64_LIMIT, Vector, largest
from calculations.faults import counted
from calculations.verdicts.fed import fed, feedable
from calculations.verdicts.fitting import Chosen
from calculations.verdicts.judging import Judged
from calculations.verdicts.tracing import as_printed

WAYS = ("rounded", "truncated", "rounded half to even", "rounded down", "rounded up")
PLACES = (0, 1, 2, 3, 4, 5, 6)


def rounded(values: Vector, way: str, places: int) -> Vector:
    """`rounded` takes a half away from zero, as Excel does. `truncated` drops digits, whatever the sign."""
    scaled = exact.binary("×", replace(values.exact, inexact=False), Vector.filled(Fraction(10**places), len(values)))
    numerators, denominators = scaled.numerators, scaled.denominators
    if largest(denominators) > INT64_LIMIT // 2:
        numerators = numerators.astype(object)
    floors = numerators // denominators
    remainders, negative = numerators - floors * denominators, numerators < 0
    goes_up = {
        "rounded": lambda: (2 * remainders > denominators) | ((2 * remainders == denominators) & ~negative),
        "truncated": lambda: (remainders > 0) & negative,
        "rounded half to even": lambda: (
            (2 * remainders > denominators) | ((2 * remainders == denominators) & (floors % 2 == 1))
        ),
        "rounded down": lambda: remainders < 0,
        "rounded up": lambda: remainders > 0,
    }[way]()
    return Vector(floors + np.asarray(goes_up, np.int64), 10**places, values.gaps)


def of_results(judged: Judged, origins: Chosen) -> Iterator[Rival]:
    """All results alike, then each variable alone."""
    names = list(dict.fromkeys(judged.results[name].symbol for name in origins))
    singly = [[name] for name in names] if len(names) > 1 else []
    for chosen in (names, *singly):
        for way in WAYS:
            for places in PLACES:
                cause = _words(chosen[0] if len(chosen) == 1 else "each result", way, places)
                yield Rival("rounding", cause, frozenset(chosen), finish=partial(rounded, way=way, places=places))


def of_earlier_results(suspects: Suspects) -> Iterator[Rival]:
    """A total of amounts in cents differs by a few cents from the rounded total."""
    judged, checked = suspects.judged, feedable(suspects.judged)
    read = judged.outline.mentions_by(suspects.variables)
    if any(mention.variable in checked for mention in read):
        cause = "worked out from the system's own rounded values"
        symbols = frozenset(variable.symbol for variable in suspects.variables)
        evaluation = fed(judged, checked, as_printed)
        yield Rival("rounding", cause, symbols, evaluate=lambda _: evaluation, origins_only=True)


def on_the_way(suspects: Suspects) -> Iterator[Rival]:
    for value in values_in(suspects.judged.code, suspects.variables):
        for places in PLACES[:5]:
            for way in WAYS[:2]:
                cause = f"{_words(value.name, way, places)} before it is used"
                evaluate = partial(altered, value=value, alteration=partial(_rounding, way, places))
                yield Rival("rounding", cause, frozenset(owner.symbol for owner in value.owners), evaluate=evaluate)


def _rounding(way: str, places: int, evaluate: Evaluate, node: Expression, frame: Frame) -> Vector:
    return rounded(evaluate(node, frame), way, places)


def _words(name: str, way: str, places: int) -> str:
    return f"{name} {way} to {counted(places, 'decimal place') if places else 'a whole number'}"
