"""Works through a very long column a block at a time, on every core.

A block stays in the processor's cache from one NumPy call to the next, and what is made on the way is never as long as
the column. That matters because fetching fresh memory from the system takes longer than the arithmetic.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, pairwise
from typing import TypeVar

import numpy as np

from calculations.cores import THREADS

T = TypeVar("T")
LEAST_ROWS = 1_000_000
BLOCK_ROWS = 2**17


def row_by_row(function: Callable[..., np.ndarray], *columns: np.ndarray) -> np.ndarray:
    """For a function in which each row's answer rests on that row alone. The columns are equally long."""
    if (size := len(columns[0])) < LEAST_ROWS or any(column.dtype == object for column in columns):
        return function(*columns)
    result = np.empty(size, function(*(column[:1] for column in columns)).dtype)

    def work(block: slice) -> None:
        result[block] = function(*(column[block] for column in columns))

    in_blocks(work, size)
    return result


def take(values: np.ndarray, rows: np.ndarray) -> np.ndarray:
    return values.take(rows) if values.dtype == object else row_by_row(values.take, rows)


def in_blocks(work: Callable[[slice], T], size: int) -> list[T]:
    """In order."""
    if size < LEAST_ROWS:
        return [work(slice(0, size))]

    def in_turn(start: int, stop: int) -> list[T]:
        return [work(slice(row, min(row + BLOCK_ROWS, stop))) for row in range(start, stop, BLOCK_ROWS)]

    first, *others = pairwise(size * thread // THREADS for thread in range(THREADS + 1))
    with ThreadPoolExecutor(THREADS) as pool:
        later = pool.map(lambda stretch: in_turn(*stretch), others)
        return [*in_turn(*first), *chain.from_iterable(later)]
