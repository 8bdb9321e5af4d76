"""A value as prose gives it: "zero", "€1,000", "5%", "PFLOOR", or maths."""

import re
from dataclasses import replace

from calculations.drafting.errors import FormulaError, Problem, Unreadable
from calculations.drafting.parser import parse
from calculations.drafting.pieces import Piece
from calculations.drafting.tokens import VULGAR
from calculations.drafting.tree import Node

_WORDS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
NUMBER_OF_WORD = {"nil": 0} | {word: number for number, word in enumerate(_WORDS)}
MATHS = r"\$[^$]+\$"
NAMED = r"the(?:\s+(?-i:[A-Z])[\w-]*)+\s+\("
"""What comes before the symbol in "the Price Cap ($PCAP$)"."""
BARE_SYMBOL = r"(?-i:[a-z]?[A-Z][A-Za-z]*[A-Z]\d*)\b"
_FIGURE = rf"\d*[{VULGAR}]|(?:\d{{1,3}}(?:,\d{{3}})+|\d+)(?:\.\d+)?(?:\s?%|\s+per\s?cent\b)?"
# Only the units that the Code calculates in. "30 minutes" and "500 kW" would need converting, so they are left unread.
_UNIT = r"(?-i:\s?(?:[€£]?/|per\s)?MWh?\b|\s+euro\b)"
NUMBER = rf"(?:[-−]?[€£]?[-−]?(?:{_FIGURE})(?![.,]?\d)|(?:{'|'.join(NUMBER_OF_WORD)})\b){_UNIT}?"
VALUE = rf"(?:{NUMBER}|{BARE_SYMBOL})"


def value_of(piece: Piece) -> Node:
    """The piece's text matches `VALUE` or `MATHS`."""
    start = piece.start + 1 if piece.text.startswith("$") else piece.start
    return parsed(replace(piece, text=as_latex(piece.text), start=start))


def as_latex(value: str) -> str:
    if value.startswith("$"):
        return value.strip("$")
    plain = re.sub(rf"(?<=\w){_UNIT}$", "", value) if re.fullmatch(NUMBER, value, re.IGNORECASE) else value
    plain = re.sub("[€£,]", "", re.sub(r"\s+per\s?cent", "%", plain))
    return str(NUMBER_OF_WORD.get(plain.lower(), plain))


def parsed(maths: Piece) -> Node:
    try:
        return parse(maths.text, maths.vocabulary)
    except FormulaError as error:
        problem = Problem(error.cause, error.mend, maths.start + error.position, maths.text.strip())
        raise Unreadable(problem) from None
