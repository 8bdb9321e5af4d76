"""How many cores there are, and a way to keep them all busy with work that NumPy or the disk does."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
"""Those that this process may run on, which in a container are often fewer than the machine has."""
THREADS = min(CORES, 4)
"""More would only wait for memory, or for one another."""


def in_threads(work: Callable[[T], U], items: Iterable[T]) -> list[U]:
    """In order."""
    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(work, items))
