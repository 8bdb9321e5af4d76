"""Reads a column of bare decimals exactly, eight characters at a time. `numbers.py` defines what they mean.

The last eight bytes of each cell are taken as one whole number, a word, and worked on together:

    the word        4 2 , 1 2 . 5 0     its first bytes are from the cell before
    as digits       0 0 0 1 2 . 5 0
    mark taken out  0 0 0 0 1 2 5 0     which had two places after it
    added up        1250
"""

from typing import NamedTuple

import numpy as np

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
    lengths = cells.lengths
    is_blank = lengths == 0
    first = cells.data.take(cells.starts)
    is_negative = first == ord("-")
    if (is_signed := (is_negative | (first == ord("+"))) & ~is_blank).any():
        lengths -= is_signed
    if not len(cells) or lengths.max() > _MOST_DIGITS or not (figure := _figure(cells, lengths, notation.mark)):
        return None
    digits, marks, places = figure
    if marks.max() > 1 or (lengths.min() <= 1 and ((lengths <= marks) & ~is_blank).any()):
        return None
    most_places = int(places.max())
    if len(places) > 1:
        if (lengths - marks - places).max() + most_places > _MOST_DIGITS:
            return None
        digits *= _POWERS_OF_TEN.take(most_places - places)
    if is_negative.any():
        digits *= 1 - 2 * is_negative.view(np.int8)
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
    """Of this many characters at the end of each cell. None if any is neither a digit nor the mark."""
    shortest, longest = int(lengths.min()), int(lengths.max())
    lengths = lengths[:1] if shortest == longest else lengths
    count = max(-(-longest // WORD), 1)
    words = cells.words_from(cells.ends - count * WORD, count)
    whole = None
    for turn in range(count):
        # As a byte, each digit now has its own value.
        word = words[:, turn] ^ np.uint64(ord("0") * _EVERY_BYTE)
        word &= _LAST_BYTES.take(lengths - (count - 1 - turn) * WORD, mode="clip")
        if not (part := _in_one_word(word, ord(mark) ^ ord("0"))):
            return None
        whole = _followed_by(whole, part) if whole else part
    return whole


def _in_one_word(word: Words, mark: int) -> _Figure | None:
    """It changes the word."""
    # A point and a comma both have the bit that is worth 16, and no digit has.
    at_marks = word >> 4
    at_marks &= _EVERY_BYTE
    if at_marks.min() == at_marks.max():
        at_marks = at_marks[:1]
    # That leaves 0 where the byte was the mark, and nowhere else that has the bit.
    word ^= at_marks * mark
    if not _are_digits(word) or (at_marks.any() and np.bitwise_or.reduce(word & at_marks * 255)):
        return None
    has_a_mark = at_marks > 0
    before_the_mark = at_marks - has_a_mark
    if has_a_mark.any():
        # The digits before the mark each move one byte on, and so close the gap: 256 times them, less themselves.
        moved = word & before_the_mark
        moved *= 255
        word += moved
    places = (WORD - 1 - (np.bitwise_count(before_the_mark) >> 3)) * has_a_mark
    return _Figure(_added_up(word).view(np.int64), np.bitwise_count(at_marks), places)


def _are_digits(word: Words) -> bool:
    # Adding 118 to a byte sets its top bit if it was from 10 to 127. A larger one has that bit already.
    return not (np.bitwise_or.reduce(word + 118 * _EVERY_BYTE) | np.bitwise_or.reduce(word)) & 128 * _EVERY_BYTE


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
