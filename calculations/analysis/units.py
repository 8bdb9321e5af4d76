"""Units of measure, and how a symbol's unit is known."""

import re
from dataclasses import dataclass
from fractions import Fraction

from calculations.code.text import CodeText

_SPELLINGS = {"eur": "€", "euro": "€", "euros": "€", "gbp": "£", "hour": "h", "hours": "h", "days": "day", "yr": "year"}
_BASE = r"(?:€|£|EUR|GBP|[Ee]uros?|[kMG]Wh?|hours?|days?|year)"
_STATED = re.compile(
    rf"(?:\b(?:in|units?:?) |[(\[]|, )({_BASE}(?: ?(?:/|per) ?(?:{_BASE}|h))*)"
    r"(?=\s*(?:[,;:.()\]]|$)|\s+(?:for|in|of|at|and|is|shall)\b)"
)
# The Code starts a symbol with a letter for its kind. That is trusted only where the words bear it out.
_BY_CONVENTION = [
    (re.compile(start), re.compile(words, re.IGNORECASE | re.DOTALL), unit)
    for start, words, unit in (
        (r"Q[A-Z]", r"", "MWh"),
        (r"q[A-Z]", r"", "MW"),
        (r"P[A-Z]", r"^(?!.*(?:capacity (?:payment|price|charge)|annual|per year)).*\bprice", "€/MWh"),
        (r"C[A-Z]", r"\b(?:charge|payment|cost|amount|premium|rebate|levy|credit)s?\b", "€"),
        (r"F[A-Z]", r"\b(?:factor|fraction|share|ratio)\b", "1"),
        (r"N[A-Z]", r"\bnumber of\b", "1"),
        (r"", r"\bis (?:the|a) (?:percentage|proportion)\b", "1"),
    )
]


@dataclass(frozen=True)
class Unit:
    powers: frozenset[tuple[str, Fraction]] = frozenset()

    @classmethod
    def read(cls, typed: str) -> "Unit":
        """`€/MWh` is € over MW and h, so that MW × h comes out as MWh."""
        unit = cls()
        for position, part in enumerate(re.split(r"/|\bper\b", typed)):
            name = _SPELLINGS.get(part.strip().lower(), part.strip())
            if name not in ("1", "%", "-"):
                bases = [name[:-1], "h"] if name.endswith("Wh") else [name]
                power = Fraction(-1 if position else 1)
                unit *= cls(frozenset((base, power) for base in bases))
        return unit

    def __mul__(self, other: "Unit") -> "Unit":
        powers = dict(self.powers)
        for name, power in other.powers:
            powers[name] = powers.get(name, 0) + power
        return Unit(frozenset((name, power) for name, power in powers.items() if power))

    def __pow__(self, exponent: Fraction | int) -> "Unit":
        return Unit(frozenset((name, power * exponent) for name, power in self.powers if exponent))

    def __str__(self) -> str:
        powers = dict(self.powers)
        watts = next((name for name in powers if name.endswith("W") and powers[name] == powers.get("h")), None)
        if watts:
            powers[f"{watts}h"] = powers.pop(watts)
            del powers["h"]
        above = [_raised(name, power) for name, power in sorted(powers.items()) if power > 0]
        below = [_raised(name, -power) for name, power in sorted(powers.items()) if power < 0]
        return "/".join(["·".join(above) or "1", *below]) if powers else "a plain number"


def _raised(name: str, power: Fraction) -> str:
    if power == 1:
        return name
    return f"{name}²" if power == 2 else f"{name}^{power}"


def unit_of(name: str, text: CodeText, description: str = "") -> Unit | None:
    """From the paragraph's own words, else the glossary, else the Code's way of naming. None where it is not known."""
    term = text.glossary.get(name)
    if stated := _STATED.search(description):
        return Unit.read(stated[1])
    if term and term.unit:
        return Unit.read(term.unit)
    words = f"{description} {term.name if term else ''}"
    for start_of_symbol, telltale_words, unit in _BY_CONVENTION:
        if start_of_symbol.match(name) and telltale_words.search(words):
            return Unit.read(unit)
    return None
