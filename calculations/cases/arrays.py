"""Between NumPy and Arrow by their buffers.

Arrow's own ways, `pyarrow.array` among them, import pandas, which takes longer than reading a hundred megabytes.
"""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import DTypeLike, NDArray

from calculations.cases.formats.texts import Texts


def to_arrow(values: np.ndarray, kind: pa.DataType | None = None, mask: NDArray[np.bool_] | None = None) -> pa.Array:
    """Numbers, null where `mask` is true. `kind` must be as wide as they are."""
    valid = None if mask is None or not mask.any() else pa.py_buffer(np.packbits(~mask, bitorder="little"))
    buffers = [valid, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(kind or pa.from_numpy_dtype(values.dtype), len(values), buffers)


def strings(texts: Sequence[object]) -> pa.Array:
    return from_texts(Texts.of(texts))


def from_texts(cells: Texts) -> pa.Array:
    offsets = np.append(0, np.cumsum(cells.lengths)).astype(np.int32)
    return pa.Array.from_buffers(pa.string(), len(cells), [None, pa.py_buffer(offsets), pa.py_buffer(cells.content())])


def to_texts(column: pa.Array) -> Texts:
    """Of strings. A null is an empty cell."""
    offsets = np.frombuffer(column.buffers()[1], np.int32, len(column) + 1, column.offset * 4)
    content = np.frombuffer(column.buffers()[2] or b"", np.uint8)[offsets[0] : offsets[-1]]
    cells = Texts.end_to_end(content, np.diff(offsets).astype(np.intp))
    if not column.null_count:
        return cells
    is_null = to_numpy(column.is_null().cast(pa.uint8()), np.bool_)
    return Texts(cells.data, cells.starts, np.where(is_null, cells.starts, cells.ends))


def to_numpy(array: pa.Array, dtype: DTypeLike) -> np.ndarray:
    """What lies under a null is any number."""
    if not len(array):
        return np.empty(0, dtype)
    return np.frombuffer(array.buffers()[1], dtype, len(array), array.offset * np.dtype(dtype).itemsize)
