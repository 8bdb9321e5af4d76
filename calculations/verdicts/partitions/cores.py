"""Does numbered pieces of work on every core, and gives the results in order.

Threads take turns between NumPy's calls, and so use little more than one core. Where it is safe, the process is forked
instead, which shares the tables without copying them.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from calculations import cores

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)
CORES = min(cores.CORES, 8)
"""Each holds a partition, so more would need more memory than a laptop has to spare."""
_inherited: list[Callable[..., Any]] = []
"""In a forked process, the work that it was forked for."""


class Round(Protocol[T_co]):
    def __call__(self, numbers: Sequence[int], *arguments: Any) -> Iterator[tuple[int, T_co]]:
        """Each number with what the work gives for it and the arguments."""


@contextmanager
def on_every_core(work: Callable[..., T], count: int) -> Iterator[Round[T]]:
    """For `count` pieces, in one round or several. The same processes serve every round, as a new one starts slowly.

    The work's arguments, and what it gives or raises, must be able to pass between processes.
    """
    at_once = min(CORES, count)
    pool: Executor
    task: Callable[..., T]
    if at_once > 1 and can_fork():
        pool, task = ProcessPoolExecutor(at_once, multiprocessing.get_context("fork"), _begin, (work,)), _do
    else:
        pool, task = ThreadPoolExecutor(at_once), work

    def one_round(numbers: Sequence[int], *arguments: Any) -> Iterator[tuple[int, T]]:
        waiting: deque[Future[T]] = deque(pool.submit(task, number, *arguments) for number in numbers)
        for number in numbers:
            yield number, waiting.popleft().result()

    try:
        yield one_round
    except BrokenProcessPool:
        # The system stops a process without a word when memory runs out.
        raise MemoryError from None
    finally:
        pool.shutdown(cancel_futures=True)


def can_fork() -> bool:
    """Another thread could be holding a lock, which would then stay held for ever in the copy."""
    return sys.platform == "linux" and threading.active_count() == 1 and not multiprocessing.current_process().daemon


def _begin(work: Callable[..., Any]) -> None:
    _inherited.append(work)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_parent, daemon=True).start()


def _do(*arguments: Any) -> Any:
    return _inherited[-1](*arguments)


def _end_with_the_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
