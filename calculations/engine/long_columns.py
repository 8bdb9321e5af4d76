"""Shares one NumPy call on a very long column among the cores.

Most of such a call's time goes on fetching fresh memory from the system, which two threads do twice as fast.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np

LEAST_ROWS = 1_000_000
_CORES = min(os.cpu_count() or 1, 4)


def apply(function: np.ufunc, column: np.ndarray, *others: Any, dtype: Any = None) -> np.ndarray:
    """Each of `others` is a column of the same length, or one number."""
    operands = (column, *others)
    if len(column) < LEAST_ROWS or any(np.asarray(operand).dtype == object for operand in operands):
        result: np.ndarray = function(*operands, dtype=dtype)
        return result
    result = np.empty(len(column), dtype or np.result_type(*operands))

    def work(part: slice) -> None:
        parts = (operand[part] if np.ndim(operand) else operand for operand in operands)
        function(*parts, out=result[part], dtype=dtype)

    in_parts(work, len(column))
    return result


def take(values: np.ndarray, rows: np.ndarray, *, clip: bool = False) -> np.ndarray:
    """With `clip`, a row beyond either end is taken as that end. Otherwise -1 is the last."""
    if len(rows) < LEAST_ROWS or values.dtype == object or not len(values):
        return values.take(rows, mode="clip" if clip else "raise")
    result = np.empty(len(rows), values.dtype)
    in_parts(lambda part: values.take(rows[part], out=result[part], mode="clip" if clip else "wrap"), len(rows))
    return result


def in_parts(work: Callable[[slice], Any], size: int) -> list[Any]:
    edges = np.linspace(0, size, _CORES + 1, dtype=int).tolist()
    first, *others = (slice(start, stop) for start, stop in pairwise(edges))
    with ThreadPoolExecutor(_CORES) as pool:
        later = pool.map(work, others)
        return [work(first), *later]
