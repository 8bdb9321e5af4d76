"""Keeps large columns on disk, so that a year of tables is never in memory at once.

The file has no name. The system removes it when it is closed, so even a check that is killed leaves nothing behind.
"""

import mmap
import tempfile
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from calculations.engine.vector import Integers, Vector
from calculations.faults import Fault, Refusal, is_out_of_room

LEAST_BYTES = 2**20
"""A smaller column is not worth a trip to the disk."""


class Spill:
    def __init__(self, *, to_disk: bool) -> None:
        """Without `to_disk` everything stays in memory, which is quicker where there is room."""
        self.to_disk = to_disk
        self._maps: weakref.WeakSet[mmap.mmap] = weakref.WeakSet()
        self._lock = threading.Lock()

    def array(self, values: Integers) -> Integers:
        """The same values, read from the disk as they are wanted."""
        if not self.to_disk or values.nbytes < max(LEAST_BYTES, 1) or values.dtype == object or _is_mapped(values):
            return values
        return np.frombuffer(self.mapped(np.ascontiguousarray(values).data), values.dtype)

    def vector(self, values: Vector) -> Vector:
        gaps = None if values.gaps is None else self.array(values.gaps)
        return replace(values, numerators=self.array(values.numerators), gaps=gaps)

    def mapped(self, content: memoryview) -> mmap.mmap:
        with _full_disk_refused(), tempfile.TemporaryFile() as file:
            file.write(content)
            file.flush()
            mapping = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        with self._lock:
            self._maps.add(mapping)
        return mapping

    def free_memory(self) -> None:
        """Gives back the pages that have been read. Windows has no such call, and takes them back by itself."""
        with self._lock:
            mappings = list(self._maps) if hasattr(mmap, "MADV_DONTNEED") else []
        for mapping in mappings:
            mapping.madvise(mmap.MADV_DONTNEED)


def _is_mapped(values: Integers) -> bool:
    return isinstance(values.base, memoryview) and isinstance(values.base.obj, mmap.mmap)


@contextmanager
def _full_disk_refused() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if not is_out_of_room(error):
            raise
        cause = f"The disk is full. A check of this size keeps its tables in {tempfile.gettempdir()} while it runs."
        mend = "Free three times the size of the files there, or set TMPDIR to a folder that has room."
        raise Refusal(Fault(cause, mend)) from None
