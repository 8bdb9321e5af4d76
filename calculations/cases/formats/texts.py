"""A long column of cells, left as the bytes that they were read in."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Positions = NDArray[np.intp]
Words = NDArray[np.uint64]
WORD = 8
"""How many bytes NumPy can work on as one number."""
MARGIN = 64
"""Spare bytes before and after the cells, so that a few words can be read from any cell without going off the end."""
_FIRST_BYTES = np.array([2 ** (8 * bytes_) - 1 for bytes_ in range(WORD + 1)], np.uint64)
"""For each count, the bits of that many bytes at the start of a word."""


class Texts(Sequence[str]):
    """Cell n is the UTF-8 from `starts[n]` up to `ends[n]`. The columns of one piece of a file share its bytes."""

    def __init__(self, data: Bytes, starts: Positions, ends: Positions) -> None:
        """`data` is `with_margins`."""
        self.data, self.starts, self.ends = data, starts, ends

    @staticmethod
    def end_to_end(content: bytes | Bytes, lengths: Positions) -> "Texts":
        ends = np.cumsum(lengths, dtype=np.intp) + MARGIN
        return Texts(with_margins(content), ends - lengths, ends)

    @staticmethod
    def of(cells: Sequence[object]) -> "Texts":
        if isinstance(cells, Texts):
            return cells
        encoded = [str(cell).encode() for cell in cells]
        return Texts.end_to_end(b"".join(encoded), np.array(list(map(len, encoded)), np.intp))

    @staticmethod
    def joined(parts: Sequence["Texts"]) -> "Texts":
        offsets = np.cumsum([0, *(len(part.data) for part in parts[:-1])])
        starts = np.concatenate([part.starts + offset for part, offset in zip(parts, offsets, strict=True)])
        ends = np.concatenate([part.ends + offset for part, offset in zip(parts, offsets, strict=True)])
        return Texts(np.concatenate([part.data for part in parts]), starts, ends)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, at: Any) -> Any:
        return self.take(at) if isinstance(at, slice) else str(self.data[self.starts[at] : self.ends[at]].data, "utf-8")

    def __iter__(self) -> Iterator[str]:
        data = self.data.data
        for start, end in zip(self.starts.tolist(), self.ends.tolist(), strict=True):
            yield str(data[start:end], "utf-8")

    @property
    def lengths(self) -> Positions:
        return self.ends - self.starts

    def take(self, rows: Positions | slice) -> "Texts":
        return Texts(self.data, self.starts[rows], self.ends[rows])

    def content(self) -> Bytes:
        """The cells' bytes, end to end."""
        lengths = self.lengths
        places = np.repeat(self.starts - (np.cumsum(lengths) - lengths), lengths)
        places += np.arange(len(places))
        return self.data.take(places)

    def as_words(self) -> list[Words]:
        """Each cell as a few numbers that no other cell has: its bytes, then zeros, and in the last byte its length.

        The list is empty where there is no cell, or one is too long.
        """
        lengths = self.lengths
        if not len(self) or (longest := int(lengths.max())) >= MARGIN:
            return []
        lengths = lengths[:1] if lengths.min() == longest else lengths
        table = self.words_from(self.starts, longest // WORD + 1)
        words = [column & _FIRST_BYTES.take(lengths - turn * WORD, mode="clip") for turn, column in enumerate(table.T)]
        words[-1] |= lengths.astype(np.uint64) << 8 * (WORD - 1)
        return words

    def words_from(self, places: Positions, count: int) -> Words:
        """A row of `count` words for each place in `data`. A word's lowest byte is the one that comes first."""
        width = count * WORD
        from_every_byte = np.ndarray(len(self.data) - width + 1, f"V{width}", self.data, strides=(1,))
        words: Words = from_every_byte[places].view("<u8").reshape(-1, count)
        return words


def with_margins(content: bytes | Bytes) -> Bytes:
    margin = np.zeros(MARGIN, np.uint8)
    return np.concatenate([margin, np.frombuffer(content, np.uint8), margin])
