"""Variables that rest on their own earlier values, stepped through time with all units at once."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np

from calculations.code.keys import key_of
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.forecast import forecast
from calculations.engine.vector import Gap, Integers, Vector

if TYPE_CHECKING:
    from calculations.engine.columns import Columns


def solve(columns: Columns, group: Collection[str]) -> None:
    """Puts the group's values in `columns.proved`, or those that it carries from step to step in `columns.known`.

    A forecast that is not sure of itself is kept only if the exact evaluator, reading each earlier value from it,
    reproduces it on every row. Each row rests on earlier rows alone, so by induction it is then the exact answer.
    """
    carried = columns.space.plan.carried(group)
    names = list(dict.fromkeys(symbol.name for symbol in carried))
    if guessed := forecast(columns, group):
        if guessed.sure:
            columns.proved |= guessed.values
            return
        columns.known |= {name: guessed.values[name].take(slice(None)) for name in names}
        del guessed
        if _reproduced(columns, names):
            return
    _step(columns, names, key_of(carried[0].moved[0].letter))


def _reproduced(columns: Columns, names: list[str]) -> bool:
    domain = columns.space.domain(names[0])
    for batch in columns.batches(domain):
        rows = batch.frame.rows_in(domain, domain.keys)
        if not all(vectors.same(batch.calculate(name), columns.known[name].take(rows)).all() for name in names):
            return False
    return True


def _step(columns: Columns, names: list[str], key: str) -> None:
    domains = {name: columns.space.domain(name) for name in names}
    steps: dict[int, list[tuple[str, Integers]]] = {}
    for name, domain in domains.items():
        unfilled = np.full(domain.size, Gap.MISSING.value, np.int8)
        columns.known[name] = Vector(np.zeros(domain.size, object), np.ones(domain.size, object), unfilled)
        index = domain.index({key} & domain.reach)
        for rows in filter(len, np.split(index.in_order, np.cumsum(index.sizes)[:-1])):
            steps.setdefault(int(domain[key][rows[0]]) if key in domain.reach else 0, []).append((name, rows))
    for moment in sorted(steps):
        batches = {id(domains[name]): columns.at(domains[name].take(rows)) for name, rows in steps[moment]}
        for name, rows in steps[moment]:
            columns.known[name] = _stored(columns.known[name], rows, batches[id(domains[name])].calculate(name))


def _stored(store: Vector, rows: Integers, values: Vector) -> Vector:
    assert not isinstance(store.denominators, int)
    assert store.gaps is not None
    numerators = np.where(values.is_number, values.numerators, 0).astype(object)
    denominators = np.broadcast_to(np.asarray(values.denominators, object), len(rows))
    common = np.gcd(numerators, denominators)
    store.numerators[rows], store.denominators[rows] = numerators // common, denominators // common
    store.gaps[rows] = 0 if values.gaps is None else values.gaps
    return Vector(store.numerators, store.denominators, store.gaps, store.inexact or values.inexact)
