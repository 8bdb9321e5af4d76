"""Finds where a long column repeats the cell above, as a unit's name or its limit does, so that each is read once.

GU_1, GU_1, GU_1, GU_2 is the runs GU_1 and GU_2, of sizes 3 and 1.
"""

from typing import NamedTuple

import numpy as np

from calculations.cases.formats.texts import Positions, Texts

_FEWEST_CELLS = 1000
_SAMPLED = 8


class Runs(NamedTuple):
    cells: Texts
    sizes: Positions


def runs_in(cells: Texts) -> Runs | None:
    """None where too few cells repeat for this to save time."""
    if len(cells) < _FEWEST_CELLS or not _seems_to_repeat(cells) or not (words := cells.as_words()):
        return None
    is_first = np.zeros(len(cells), bool)
    is_first[0] = True
    for column in words:
        is_first[1:] |= column[1:] != column[:-1]
    firsts = np.flatnonzero(is_first)
    return Runs(cells.take(firsts), np.diff(firsts, append=len(cells)))


def _seems_to_repeat(cells: Texts) -> bool:
    """By a few cells from all along the column, of which one may differ from the cell above."""
    rows = range(1, len(cells), len(cells) // _SAMPLED)
    return sum(cells[row] != cells[row - 1] for row in rows) <= 1
