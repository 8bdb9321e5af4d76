"""Finds the distinct cells of a long column, such as its units or periods, without making a string of each."""

from itertools import count

import numpy as np

from calculations.cases.cells.bulk_runs import runs_in
from calculations.cases.cells.coded import Coded
from calculations.cases.formats.texts import MARGIN, WORD, Positions, Texts, Words, with_margins

_SCATTERING = 0x9E37_79B9_7F4A_7C15
"""2⁶⁴ over the golden ratio. Multiplying by it sends numbers that are alike far apart."""


def coded(cells: Texts) -> Coded[str]:
    """In the order in which they first occur. The values do not keep the piece of the file that they came from."""
    if runs := runs_in(cells):
        once = coded(runs.cells)
        return Coded(once.codes.repeat(runs.sizes), once.values)
    if not (words := cells.as_words()):
        return Coded.of(cells)
    first_alike = _first_alike(words)
    firsts = np.flatnonzero(first_alike == np.arange(len(cells)))
    codes = np.empty(len(cells), np.int32)
    codes[firsts] = np.arange(len(firsts), dtype=np.int32)
    content = np.stack([column.take(firsts) for column in words], axis=1).astype("<u8", copy=False)
    starts = np.arange(len(firsts)) * len(words) * WORD + MARGIN
    distinct = Texts(with_margins(content.view(np.uint8).ravel()), starts, starts + cells.take(firsts).lengths)
    return Coded(codes.take(first_alike), distinct)


def _first_alike(words: list[Words]) -> Positions:
    """For each row, the first that has the same words.

    Rows are hashed to slots, and each is compared with the first in its slot. Those that differ from it go round again
    with another hash, so a clash costs time but cannot give a wrong answer.
    """
    waiting = first_alike = np.arange(len(words[0]))
    for attempt in count():
        earliest = _first_in_its_slot(words, attempt)
        differs = np.logical_or.reduce([column != column.take(earliest) for column in words])
        if attempt:
            first_alike[waiting] = waiting.take(earliest)
        else:
            first_alike = earliest
        if not len(clashing := np.flatnonzero(differs)):
            break
        waiting, words = waiting.take(clashing), [column.take(clashing) for column in words]
    return first_alike


def _first_in_its_slot(words: list[Words], attempt: int) -> Positions:
    size = len(words[0])
    multiplier = pow(_SCATTERING, attempt + 1, 2**64)
    hashes = words[0] * multiplier
    for column in words[1:]:
        hashes ^= hashes >> 32
        hashes += column
        hashes *= multiplier
    bits = size.bit_length()
    hashes >>= 64 - bits
    slots = hashes.view(np.intp)
    first = np.empty(2**bits, np.intp)
    # Of several rows that are written to one slot, the last stays.
    first[slots[::-1]] = np.arange(size - 1, -1, -1)
    return first.take(slots)
