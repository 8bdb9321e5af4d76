"""A few of a check's results. Evaluation reads only what they rest on, so a rival is cheap to try on them."""

import numpy as np

from calculations.code.calendar import CONTAINERS, PERIODS
from calculations.engine.frames import Frame
from calculations.engine.index import distinct
from calculations.engine.vector import Integers
from calculations.verdicts.fitting import Chosen as Chosen
from calculations.verdicts.judging import Judged

SEEDS = 32
TIMES = (*PERIODS, *CONTAINERS)


def around(judged: Judged, seeds: Chosen, most: int) -> Chosen:
    """The seeds, and up to `most` other results of each variable for the same units and times."""
    frames = [judged.results[name].frame.take(rows) for name, rows in seeds.items() if len(rows)]
    shared = [key for key in frames[0].keys if all(key in frame.keys for frame in frames)] if frames else []
    chosen = {}
    for name, results in judged.results.items():
        others = np.arange(results.frame.size if set(shared) <= set(results.frame.keys) else 0)
        for key in shared if len(others) else ():
            members, column = np.concatenate([frame[key] for frame in frames]), results.frame[key][others]
            # A recurrence passes through the earlier periods anyway.
            earlier = key in TIMES and bool(judged.outline.recurrences)
            others = others[column <= members.max() if earlier else np.isin(column, members)]
        rows = distinct(np.concatenate([spread(others, most), seeds.get(name, others[:0])])).astype(int)
        if len(rows):
            chosen[name] = rows
    return chosen


def spread(rows: Integers, most: int) -> Integers:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(int)]


def earliest(frame: Frame, rows: Integers, most: int) -> Integers:
    """In order of time, where the results have any."""
    key = next((key for key in TIMES if key in frame.keys), None)
    if key is None:
        return rows[:most]
    when = frame[key][rows]
    first = np.argpartition(when, most)[:most] if len(rows) > most else np.arange(len(rows))
    return rows[first[np.lexsort((first, when[first]))]]
