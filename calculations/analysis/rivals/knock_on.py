"""Tells a first wrong value from those that are wrong only because they rest on it.

A result is a knock-on effect if the Code's formula gives it once it is fed the system's own earlier values.
"""

from collections.abc import Mapping

import numpy as np

from calculations.analysis.rivals.rival import Rival
from calculations.analysis.rivals.sample import Bench, Chosen, earliest
from calculations.code.keys import TIME_KEYS
from calculations.engine.columns import Columns
from calculations.engine.tables import Column, Rows
from calculations.faults import Refusal, counted
from calculations.verdicts.judging import Judged

KIND, CAUSE = "knock-on", "follows from an earlier wrong value"


def feeds_back(judged: Judged, rows: Chosen) -> bool:
    return bool(_fed_back(judged, rows))


def knock_ons(bench: Bench, rows: Chosen) -> Chosen:
    judged = bench.judged
    fed = _fed_back(judged, rows)

    def observed(code: Columns) -> Mapping[str, Column]:
        results = (judged.results[name] for name in fed)
        return {each.variable: Column(Rows(each.frame.keys, each.frame.size), each.observed) for each in results}

    rival = Rival(KIND, CAUSE, frozenset(fed), inputs=observed)
    try:
        columns = rival.columns(bench.code)
        resting = {name: found for name, found in rows.items() if rival.affects(name, judged.space.plan)}
        return {name: found[judged.results[name].reproduced(columns, found)] for name, found in resting.items()}
    except Refusal:
        return {}


def note(judged: Judged, rows: Chosen, following: Chosen | None, among: str) -> str:
    """`following` is None where there were too many results to sort them all."""
    origins = {
        name: np.setdiff1d(found, (following or {}).get(name, found[:0]), assume_unique=True)
        for name, found in rows.items()
    }
    first = (
        f"The first wrong value is {_first(judged, {name: found for name, found in origins.items() if len(found)})}."
    )
    if following is None:
        return f"{first} Later results rest on it."
    total, later = sum(map(len, rows.values())), sum(map(len, following.values()))
    return (
        f"{first} Of the {counted(total, 'result')} {among}, {total - later:,} went wrong in "
        f"{'itself' if total - later == 1 else 'themselves'} and {later:,} only followed from an earlier wrong value."
    )


def _fed_back(judged: Judged, rows: Chosen) -> list[str]:
    plan = judged.space.plan
    beneath = {each for name in rows for each in plan.beneath(name) if plan.calculates(each)}
    return [name for name, results in judged.results.items() if name in beneath and results.astray.any()]


def _first(judged: Judged, origins: Chosen) -> str:
    def order(name: str) -> tuple[int, int]:
        frame = judged.results[name].frame
        row = earliest(frame, origins[name], 1)[0]
        return next((int(frame[key][row]) for key in TIME_KEYS if key in frame.keys), 0), _depth(judged, name)

    name = min(origins, key=order)
    frame = judged.results[name].frame
    where = judged.space.tables.describe(frame.key_at(int(earliest(frame, origins[name], 1)[0])))
    return f"{name} at {where}" if where else name


def _depth(judged: Judged, name: str) -> int:
    """How many formulas come before this one within a period."""
    plan = judged.space.plan
    earlier = (each.name for each in plan.reads(name) if plan.calculates(each.name) and not each.moved)
    return 1 + max((_depth(judged, each) for each in set(earlier)), default=0)
