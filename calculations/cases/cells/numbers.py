"""Numbers as people type them, read exactly. This defines the reading; `bulk_decimals.py` only makes it fast."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, time

from calculations.cases import limits
from calculations.cases.cells.coded import UnreadableCell
from calculations.cases.formats.sheet import Cell, quoted, text_of

Scaled = tuple[int, int]
"""Digits, and how many of them follow the decimal point."""

CURRENCY = r"(?:[€£$]|EUR|GBP)"
_SIGNED = re.compile(
    rf"(?:{CURRENCY} ?)?(?P<open>\( ?)?(?:{CURRENCY} ?)?(?P<sign>[-+] ?)?(?:{CURRENCY} ?)?"
    r"(?P<figure>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?:[eE](?P<exponent>[-+]?[0-9]{1,9}))?"
    rf"(?P<percent> ?%)?(?: ?{CURRENCY})?(?P<after>-)?(?P<close> ?\))?(?: ?{CURRENCY})?"
)
_FIGURE = {
    mark: re.compile(rf"([0-9]*|[1-9][0-9]{{0,2}}([{other}' ])[0-9]{{3}}(?:\2[0-9]{{3}})*)(?:[{mark}]([0-9]*))?")
    for mark, other in (".,", ",.")
}
_PLAIN = re.compile(r"(-?[0-9]{1,30})(?:\.([0-9]{1,30}))?")
_TYPESET = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("’", "'"))
_MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Notation:
    mark: str = "."
    """The decimal mark."""
    trusted: bool = True
    """Whether the other mark, alone before three digits, can be taken to separate thousands."""


def notation_of(cells: Iterable[Cell], delimiter: str) -> tuple[Notation, str]:
    """The notation that a table's numbers show, and any cell that was read by custom because none of them shows it."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    # Most files have nothing that could be a decimal comma or a point between thousands.
    if delimiter == "," and not any("," in text or text.count(".") > 1 for text in texts):
        return Notation(), ""
    votes: Counter[str] = Counter()
    grouping = set()
    doubtful = ""
    for cell in texts:
        if match := _SIGNED.fullmatch(_tidy(cell)):
            figures = {mark: figure for mark in ".," if (figure := _figure(match, mark))}
            if len(figures) == 1:
                votes.update(list(figures))
                grouping |= {figure[2] for figure in figures.values()}
            elif figures and "," in cell:
                doubtful = doubtful or text_of(cell)
    if not votes:
        # A program that separates cells with commas writes decimal points, and one that uses semicolons, commas.
        return Notation("," if delimiter == ";" else ".", trusted=delimiter == ","), doubtful
    # Among decimal commas, 62.472 is as likely to have been typed in by hand as to mean sixty-two thousand.
    if votes[","] > votes["."] or (votes[","] == votes["."] and delimiter == ";"):
        return Notation(",", trusted="." in grouping), ""
    return Notation(".", trusted="," in grouping or delimiter != ";"), ""


def read_number(cell: Cell, notation: Notation) -> Scaled:
    if isinstance(cell, date | time):
        mend = "Format the cell as a number and enter it again: a spreadsheet may have taken it for a date."
        raise UnreadableCell(f"{quoted(cell)} is a date or time, not a number.", mend)
    if not isinstance(cell, str):
        # A float prints as the shortest decimal that gives it back, which is the one that was typed.
        cell, notation = str(cell), Notation()
    if (plain := _PLAIN.fullmatch(cell)) and (notation.mark == "." or not plain[2]):
        decimals = (plain[2] or "").rstrip("0")
        return int(plain[1] + decimals), len(decimals)
    match = _SIGNED.fullmatch(_tidy(cell))
    if not match or bool(match["open"]) != bool(match["close"]) or _signs(match) > 1:
        raise _not_a_number(cell)
    digits, places = _digits(match, cell, notation)
    places += 2 * bool(match["percent"]) - int(match["exponent"] or 0)
    if places > limits.DIGITS or len(digits) - places > limits.DIGITS or len(digits) > 2 * limits.DIGITS:
        cause = f"{quoted(cell)} has more than {limits.DIGITS} digits on one side of the decimal point."
        raise UnreadableCell(cause, "Check the number, or round it.")
    sign = -1 if _signs(match) and not (match["sign"] or "").startswith("+") else 1
    return sign * int(digits or 0) * 10 ** max(-places, 0), max(places, 0)


def looks_numeric(cell: Cell) -> bool:
    return isinstance(cell, int | float) or bool(_SIGNED.fullmatch(_tidy(str(cell))))


def _tidy(text: str) -> str:
    # Not NFKC throughout, which would make 10² into 102.
    text = text_of(text).translate(_TYPESET).removeprefix("'")
    if text.isascii():
        return text
    return "".join(map(_ordinary, text))


def _ordinary(character: str) -> str:
    """Any kind of space as a plain one, and a full-width character as its usual self."""
    is_variant = character.isspace() or "！" <= character <= "～"
    return unicodedata.normalize("NFKC", character) if is_variant else character


def _signs(match: re.Match[str]) -> int:
    return sum(map(bool, match.group("open", "sign", "after")))


def _figure(match: re.Match[str], mark: str) -> re.Match[str] | None:
    """The number read with this decimal mark, if it can be. The groups are its whole part, separator and decimals."""
    figure = _FIGURE[mark].fullmatch(match["figure"])
    if not figure:
        return None
    whole, separator, decimals = figure.groups()
    # With an exponent there is no call for thousands separators: 1,250E+03 has a decimal comma.
    return figure if (whole or decimals) and not (separator and match["exponent"]) else None


def _digits(match: re.Match[str], cell: str, notation: Notation) -> tuple[str, int]:
    other = "," if notation.mark == "." else "."
    figure, rival = _figure(match, notation.mark), _figure(match, other)
    if rival and not figure:
        used, usual = _MARK_NAMES[other], _MARK_NAMES[notation.mark]
        cause = f"{quoted(cell)} has a decimal {used}, but this table's numbers are read with a decimal {usual}."
        raise UnreadableCell(cause, "Use one decimal mark throughout the table.")
    if not figure:
        raise _not_a_number(cell)
    if rival and figure[2] == other and not notation.trusted:
        cause = f"In {quoted(cell)} the {_MARK_NAMES[other]} could mark decimals or thousands, and nothing shows which."
        plainly = cell.replace(other, notation.mark)
        raise UnreadableCell(cause, f"Remove it if it separates thousands. If it marks decimals, write {plainly}0.")
    decimals = (figure[3] or "").rstrip("0")
    return re.sub(r"\D", "", figure[1]) + decimals, len(decimals)


def _not_a_number(cell: Cell) -> UnreadableCell:
    if re.fullmatch(rf"(?:{CURRENCY} *)?-+(?: *{CURRENCY})?", _tidy(str(cell))):
        cause = f"{quoted(cell)} is not a number. Accounts write a dash for zero, but others for no value."
        return UnreadableCell(cause, "Enter 0, or leave the cell empty to mark the result incomplete.")
    mend = "Enter a number, or leave the cell empty to mark the result incomplete."
    return UnreadableCell(f"{quoted(cell)} is not a number.", mend)
