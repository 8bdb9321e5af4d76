"""Sentences that hold counts, kept in pieces so that those of several partitions can be added up.

"The ranking left 2 ties." and "The ranking left 3 ties." become "The ranking left 5 ties."
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from calculations.faults import counted


@dataclass(frozen=True)
class Piece:
    words: str
    """For a count, the noun."""
    merging: Literal["same", "first", "sum", "most"] = "same"
    count: int = 0

    def __str__(self) -> str:
        return counted(self.count, self.words) if self.merging in ("sum", "most") else self.words


Remark = tuple[Piece, ...]


def remark(*pieces: str | Piece) -> Remark:
    return tuple(Piece(piece) if isinstance(piece, str) else piece for piece in pieces)


def total(count: int, noun: str) -> Piece:
    """Of things that each partition has its own of, such as periods."""
    return Piece(noun, "sum", count)


def most(count: int, noun: str) -> Piece:
    """Of things that partitions share, such as units."""
    return Piece(noun, "most", count)


def first(example: str) -> Piece:
    return Piece(example, "first")


def added_up(partitions: Iterable[Iterable[Remark]]) -> list[str]:
    merged: dict[tuple[str, ...], Remark] = {}
    for remarks in partitions:
        for pieces in remarks:
            pattern = tuple("" if piece.merging == "first" else piece.words for piece in pieces)
            merged[pattern] = tuple(map(_merged, merged[pattern], pieces)) if pattern in merged else pieces
    return ["".join(map(str, pieces)) for pieces in merged.values()]


def _merged(earlier: Piece, later: Piece) -> Piece:
    count = earlier.count + later.count if earlier.merging == "sum" else max(earlier.count, later.count)
    return replace(earlier, count=count)
