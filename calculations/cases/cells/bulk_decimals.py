"""Reads a column of bare decimals exactly, eight characters at a time. `numbers.py` defines what they mean.

The last eight bytes of each cell are taken as one whole number, a word, and worked on together:

    the word        4 2 , 1 2 . 5 0     its first bytes are from the cell before
    as digits       0 0 0 1 2 . 5 0
    mark taken out  0 0 0 0 1 2 5 0     which had two places after it
    added up        1250
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from calculations.cases.cells.bulk_runs import runs_in
from calculations.cases.cells.coded import Coded, Numerals
from calculations.cases.cells.numbers import Notation
from calculations.cases.formats.sheet import Cell
from calculations.cases.formats.texts import WORD, Positions, Texts, Words
from calculations.engine.vector import Gap, Integers, Vector

_MOST_DIGITS = 18
"""Any number of this many fits in int64."""
_LONGEST_NUMERAL = 9
_POWERS_OF_TEN = 10 ** np.arange(_MOST_DIGITS + 1)
_EVERY_BYTE = 0x0101_0101_0101_0101
"""Times a byte, it gives a word of eight of them."""
_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(WORD + 1)], np.uint64)
"""For each count, the bits of that many bytes at the end of a word."""


class _Figure(NamedTuple):
    """Some characters of each cell. Where `marks` and `places` are the same for every cell, they are given once."""

    digits: Integers
    marks: Integers
    places: Integers


def short_decimals(cells: Texts, notation: Notation) -> Vector | None:
    """The column, if each cell is blank, or is up to 18 digits with perhaps a sign and a decimal mark."""
    if not (runs := runs_in(cells)):
        return _each_decimal(cells, notation)
    if (once := _each_decimal(runs.cells, notation)) is None:
        return None
    gaps = None if once.gaps is None else once.gaps.repeat(runs.sizes)
    return Vector(once.numerators.repeat(runs.sizes), once.denominators, gaps)


def _each_decimal(cells: Texts, notation: Notation) -> Vector | None:
    lengths = cells.lengths
    is_blank = lengths == 0
    first = cells.data.take(cells.starts)
    # A sign or a mark comes before the digits in ASCII, and in most columns every cell starts with a digit.
    starts_otherwise = first.min(initial=ord("0")) < ord("0")
    if starts_otherwise:
        lengths -= ((first == ord("-")) | (first == ord("+"))) & ~is_blank
    if not (figure := _figure(cells, lengths, notation.mark)):
        return None
    digits, marks, places = figure
    if marks.max() > 1 or (starts_otherwise and ((lengths == marks) & ~is_blank).any()):
        return None
    most_places = int(places.max())
    if len(places) > 1:
        if (lengths - marks - places).max() + most_places > _MOST_DIGITS:
            return None
        digits *= _POWERS_OF_TEN.take(most_places - places)
    if starts_otherwise:
        digits *= 1 - 2 * (first == ord("-")).view(np.int8)
    return _without_final_zeros(digits, most_places).with_gap(Gap.MISSING, is_blank)


def numerals(cells: Texts) -> Coded[Cell] | None:
    """The column, if each cell is a whole number from 1 that is typed in the one plain way."""
    lengths = cells.lengths
    if not len(cells) or not 1 <= lengths.min() <= lengths.max() <= _LONGEST_NUMERAL:
        return None
    figure = _figure(cells, lengths, ".")
    if not figure or figure.marks.any() or (cells.data.take(cells.starts) == ord("0")).any():
        return None
    return Coded(np.arange(len(cells), dtype=np.int32), Numerals(figure.digits.astype(np.int32)))


def _figure(cells: Texts, lengths: Positions, mark: str) -> _Figure | None:
    """Of this many characters at the end of each cell. None if they are too many, or not all digits and marks."""
    if not len(cells) or (longest := int(lengths.max())) > _MOST_DIGITS:
        return None
    count = max(ceil(longest / WORD), 1)
    words = cells.words_from(cells.ends - count * WORD, count)
    whole = None
    for turn in range(count):
        # As a byte, each digit now has its own value.
        word = words[:, turn] ^ np.uint64(ord("0") * _EVERY_BYTE)
        in_this_word = np.clip(np.arange(longest + 1) - (count - 1 - turn) * WORD, 0, WORD)
        word &= _LAST_BYTES[in_this_word].take(lengths)
        if not (part := _in_one_word(word, ord(mark) ^ ord("0"))):
            return None
        whole = _followed_by(whole, part) if whole else part
    return whole


def _in_one_word(word: Words, mark: int) -> _Figure | None:
    """It changes the word."""
    in_some, in_all = int(np.bitwise_or.reduce(word)), int(np.bitwise_and.reduce(word))
    # A point and a comma both have the bit that is worth 16, and no digit has. Neither has a higher one.
    if in_some & (32 | 64 | 128) * _EVERY_BYTE:
        return None
    are_aligned = not (in_some ^ in_all) & 16 * _EVERY_BYTE
    at_marks = ((word[:1] if are_aligned else word) >> 4) & np.uint64(_EVERY_BYTE)
    has_a_mark = at_marks > 0
    before_the_mark = at_marks - has_a_mark
    if has_a_mark.any():
        # This leaves 0 where such a byte was the mark, and something else where it was not.
        word ^= at_marks * mark
        if np.bitwise_or.reduce(word & at_marks * 255):
            return None
        # The digits before the mark each move one byte on, and so close the gap: 256 times them, less themselves.
        moved = word & before_the_mark
        moved *= 255
        word += moved
    # Adding 6 gives the bit that is worth 16 to any byte that is more than 9.
    if np.bitwise_or.reduce(word + 6 * _EVERY_BYTE) & 16 * _EVERY_BYTE:
        return None
    places = (WORD - 1 - (np.bitwise_count(before_the_mark) >> 3)) * has_a_mark
    return _Figure(_added_up(word).view(np.int64), np.bitwise_count(at_marks), places)


def _added_up(word: Words) -> Words:
    """Neighbouring digits make pairs, the pairs make fours, and those one number. It changes the word."""
    for digits, kept in ((1, 0x00FF_00FF_00FF_00FF), (2, 0x0000_FFFF_0000_FFFF), (4, 0xFFFF_FFFF)):
        bits = 8 * digits
        word *= (10**digits << bits) + 1
        word >>= bits
        word &= kept
    return word


def _followed_by(first: _Figure, second: _Figure) -> _Figure:
    digits = first.digits * _POWERS_OF_TEN.take(WORD - second.marks)
    digits += second.digits
    return _Figure(digits, first.marks + second.marks, first.places + WORD * first.marks + second.places)


def _without_final_zeros(digits: Integers, places: int) -> Vector:
    """Prices typed as 500.000000 would leave less room in int64 for what is made from them."""
    for spare in range(places, 0, -1):
        # The first few rule out most columns, without a pass over them.
        if not (digits[:64] % 10**spare).any() and ((fewer := digits // 10**spare) * 10**spare == digits).all():
            return Vector(fewer, 10 ** (places - spare))
    return Vector(digits, 10**places)
