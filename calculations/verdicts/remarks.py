"""Sentences that hold counts, kept in phrases so that those of several partitions can be added up.

"The ranking left 2 ties." and "The ranking left 3 ties." become "The ranking left 5 ties."
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from calculations.faults import counted


@dataclass(frozen=True)
class Phrase:
    words: str
    """For a count, the noun."""
    merging: Literal["same", "first", "sum", "most"] = "same"
    count: int = 0

    def __str__(self) -> str:
        return counted(self.count, self.words) if self.merging in ("sum", "most") else self.words


Remark = tuple[Phrase, ...]


def remark(*phrases: str | Phrase) -> Remark:
    return tuple(Phrase(phrase) if isinstance(phrase, str) else phrase for phrase in phrases)


def total(count: int, noun: str) -> Phrase:
    """Of things that each partition has its own of, such as periods."""
    return Phrase(noun, "sum", count)


def most(count: int, noun: str) -> Phrase:
    """Of things that partitions share, such as units."""
    return Phrase(noun, "most", count)


def first(example: str) -> Phrase:
    return Phrase(example, "first")


def added_up(partitions: Iterable[Iterable[Remark]]) -> list[str]:
    merged: dict[tuple[str, ...], Remark] = {}
    for remarks in partitions:
        for phrases in remarks:
            pattern = tuple("" if phrase.merging == "first" else phrase.words for phrase in phrases)
            merged[pattern] = tuple(map(_merged, merged[pattern], phrases)) if pattern in merged else phrases
    return ["".join(map(str, phrases)) for phrases in merged.values()]


def _merged(earlier: Phrase, later: Phrase) -> Phrase:
    count = earlier.count + later.count if earlier.merging == "sum" else max(earlier.count, later.count)
    return replace(earlier, count=count)
