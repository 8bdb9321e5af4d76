"""Values in words and digits."""

from decimal import Decimal, localcontext
from fractions import Fraction
from math import floor

from calculations.arithmetic import Value
from calculations.code.entries import Term
from calculations.engine.estimate import MARGIN, Estimate
from calculations.engine.vector import Gap, Vector

_PLACES = 10
_FEWEST_PLACES = 2


def figure(value: Value, term: Term | None = None) -> str:
    """In full where it ends within twenty places; otherwise cut short, with an ellipsis to say so."""
    if isinstance(value, Gap):
        return value.name.lower()
    if term and term.kind == "flag" and value in (0, 1):
        return "yes" if value else "no"
    if term and term.kind == "choice" and value.denominator == 1 and 0 <= value < len(term.choices):
        return term.choices[value.numerator]
    if abs(value) >= 10**30 or 0 < abs(value) < Fraction(1, 10**20):
        with localcontext(prec=_PLACES):
            return f"{Decimal(value.numerator) / value.denominator:e}"
    exact = 10 ** (2 * _PLACES) % value.denominator == 0
    places = 2 * _PLACES if exact or abs(value) < Fraction(1, 10**4) else _PLACES
    whole, rest = divmod(int(abs(value) * 10**places), 10**places)
    digits = f"{'-' * (value < 0)}{whole}.{rest:0{places}}"
    return digits.rstrip("0").rstrip(".") if exact else f"{digits}…"


def figure_at(values: Vector, row: int, term: Term | None = None) -> str:
    """An estimate gives fewer places, if its bound shows what they are and that more follow."""
    if isinstance(values, Estimate) and values.is_number[row] and abs(values.near[row]) > 0.01:
        near, room = Fraction(values.near[row]), Fraction(MARGIN * values.slack[row])
        for places in range(_PLACES, _FEWEST_PLACES - 1, -1):
            least, most = ((abs(near) + side * room) * 10**places for side in (-1, 1))
            if floor(most) < least:
                whole, rest = divmod(floor(most), 10**places)
                return f"{'-' * (near < 0)}{whole}.{rest:0{places}}…"
    return figure(values[row], term)


def figure_latex(value: Value, term: Term | None = None) -> str:
    text = figure(value, term)
    if text.lstrip("-").replace(".", "").rstrip("…").isdigit():
        return text.replace("…", r"\ldots ")
    plain = "".join(character for character in text if character.isalnum() or character in " .+-")
    return rf"\text{{{plain}}}"
