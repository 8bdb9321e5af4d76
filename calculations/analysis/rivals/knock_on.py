"""Tells a first wrong value from those that are wrong only because they rest on it.

A result is a knock-on effect if the Code's formula gives it once it is fed the system's own earlier values.
"""

from collections.abc import Mapping

import numpy as np

from calculations.analysis.rivals import one_step
from calculations.analysis.rivals.rival import Rival
from calculations.analysis.rivals.sample import SEEDS, Bench, Chosen, earliest, spread
from calculations.code.keys import TIME_KEYS
from calculations.engine.columns import Columns
from calculations.engine.tables import Column, Rows
from calculations.faults import Refusal, counted
from calculations.verdicts.judging import Judged

KIND, CAUSE = "knock-on", "follows from an earlier wrong value"
MOST_SORTED = 500_000
"""Past this many results, another pass over them all needs a reason."""
LEAST_SHARE = 0.1


def note_first_wrong_value(judged: Judged, rows: Chosen) -> None:
    """Among results that a slip explains."""
    if _fed_back(judged, rows):
        following = None if _is_large(judged) else _knock_ons(Bench.whole(judged), rows)
        if following is None or _some_but_not_all(following, rows):
            judged.notes.append(_note(judged, rows, following, "that a slip explains"))


def explain(judged: Judged) -> None:
    rows = {name: found for name, each in judged.results.items() if len(found := each.unexplained())}
    if not _fed_back(judged, rows) or (_is_large(judged) and not _worth_a_pass(judged, rows)):
        return
    following = _knock_ons(Bench.whole(judged), rows)
    if _some_but_not_all(following, rows):
        judged.notes.append(_note(judged, rows, following, "that no version or slip explains"))
    judged.explain(KIND, CAUSE, following)


def _is_large(judged: Judged) -> bool:
    return sum(each.frame.size for each in judged.results.values()) > MOST_SORTED


def _worth_a_pass(judged: Judged, rows: Chosen) -> bool:
    """Whether a sample has any knock-on effect."""
    seeds = {name: spread(found, SEEDS) for name, found in rows.items()}
    if len(judged.results) == 1 and one_step.suits(judged.space.plan):
        wider = {name: spread(found, 8 * SEEDS) for name, found in rows.items()}
        if one_step.OneStep(judged, judged.columns, wider).share_within_reach_of_totals() < LEAST_SHARE:
            return False
    sample = Bench.around(judged, seeds, 8 * SEEDS)
    sampled = {name: found[judged.results[name].astray[found]] for name, found in sample.rows.items() if name in rows}
    return any(map(len, _knock_ons(sample, sampled).values()))


def _some_but_not_all(following: Chosen, rows: Chosen) -> bool:
    return 0 < sum(map(len, following.values())) < sum(map(len, rows.values()))


def _knock_ons(bench: Bench, rows: Chosen) -> Chosen:
    judged = bench.judged
    fed = _fed_back(judged, rows)

    def observed(code: Columns) -> Mapping[str, Column]:
        held = {name: (judged.results[name], bench.held.get(name, slice(None))) for name in fed}
        frames = {name: each.frame.take(kept) for name, (each, kept) in held.items()}
        return {
            name: Column(Rows(frames[name].keys, frames[name].size), each.observed.take(kept))
            for name, (each, kept) in held.items()
        }

    rival = Rival(KIND, CAUSE, frozenset(fed), inputs=observed)
    try:
        columns = rival.columns(bench.code)
        resting = {name: found for name, found in rows.items() if rival.affects(name, judged.space.plan)}
        return {name: found[judged.results[name].reproduced(columns, found)] for name, found in resting.items()}
    except Refusal:
        return {}


def _note(judged: Judged, rows: Chosen, following: Chosen | None, among: str) -> str:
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
