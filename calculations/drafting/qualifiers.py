"""Words that round, cap or floor a value.

"subject to a maximum of 9"  →  X becomes Min(X, 9)
"rounded down to the nearest 5"  →  X becomes ⌊X / 5⌋ × 5
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Literal

from calculations.drafting.errors import Problem, Unreadable
from calculations.drafting.parts import Amends
from calculations.drafting.pieces import Piece, with_maths_blanked
from calculations.drafting.tree import Binary, Call, Extreme, Node, Number, Symbol, is_condition
from calculations.drafting.values import MATHS, NAMED, NUMBER_OF_WORD, VALUE, value_of
from calculations.drafting.vocabulary import Vocabulary

_ROUNDED = (
    r"(?:rounded(?: off)?(?: (?P<direction>up|down|towards? zero)(?:wards?)?)?|(?P<truncated>truncated))(?: to (?:"
    rf"(?P<places>\d{{1,2}}|{'|'.join(NUMBER_OF_WORD)})(?: \(\d\))? (?:decimal places?|d\.?p)"
    r"|(?:the (?:nearest|next)|a) (?:whole number|integer|(?P<cent>cent|penny)"
    r"|(?:multiple of )?(?P<step>[1-9]\d{0,8}(?:\.\d{1,9})?|0\.0{0,8}[1-9]\d{0,8})(?![.,]?\d))))?\b"
)
_MOST = (
    r"(?:subject to|and|up to) a (?:maximum|cap)(?: value)? of|capped at|(?:but )?not? (?:more|greater|higher) than"
    r"|(?:but )?not (?:exceeding|to exceed)|(?:shall|must|may) not (?:exceed|be (?:more|greater) than)"
    r"|(?:(?:shall|must) be|and) (?:equal to or less than|less than or equal to)"
)
_LEAST = (
    r"(?:subject to|and) a (?:minimum|floor)(?: value)? of|floored at|(?:but )?not? (?:less|lower) than"
    r"|(?:shall|must|may) not be (?:less|lower) than"
    r"|(?:(?:shall|must) be|and) (?:equal to or greater than|greater than or equal to)"
)
_LIMITED = rf"(?:(?P<most>{_MOST})|{_LEAST}) (?P<named>{NAMED})?(?P<limit>{MATHS}|{VALUE})(?(named)\))"
_NEVER_NEGATIVE = r"(?P<never_negative>(?:shall|must|may) not be negative)"
_SUBJECT = (
    rf"(?:provided that )?(?:(?:the(?: [\w-]+){{1,8}} )?\(?(?P<subject>{MATHS})\)?"
    r"|(?P<result>the result|this (?:amount|value)|in (?:each|either) case|as follows(?=,)))"
)
_PHRASE = re.compile(
    (
        rf"(?:{_SUBJECT}(?: (?:is|shall be|shall then be|will be)(?: then)?"
        r"| (?=shall|must|may)|(?<=case) |(?P<aside>,))\s*)?"
        rf"\b(?:{_ROUNDED}|{_LIMITED}|{_NEVER_NEGATIVE})"
    ).replace(" ", r"\s+"),
    re.IGNORECASE,
)
_ASIDE_ENDS = re.compile(r"\s*,\s*(?:is|shall be)\b")


def qualifiers(text: str, vocabulary: Vocabulary) -> Iterator[Amends | Problem]:
    """Every such phrase in the prose. Whether it belongs to a formula is for `amending` to say."""
    prose = with_maths_blanked(text, "\0")
    for phrase in _PHRASE.finditer(prose):
        try:
            if amends := _amends(phrase, text, vocabulary):
                yield amends
        except Unreadable as unreadable:
            yield replace(unreadable.problem, in_prose=True)


def _amends(phrase: re.Match[str], text: str, vocabulary: Vocabulary) -> Amends | None:
    def value(group: str) -> Node:
        start, end = phrase.span(group)
        return value_of(Piece(text[start:end], start, vocabulary=vocabulary))

    # A bare "rounded" does not say to what, so it is left to be quoted.
    is_unfinished = phrase[0].split()[-1].lower() in ("rounded", "off", "truncated")
    if phrase["never_negative"]:
        change = _limiting("Max", Number(Fraction(0)))
    elif phrase["limit"] and not is_condition(limit := value("limit")):
        change = _limiting("Min" if phrase["most"] else "Max", limit)
    elif not phrase["limit"] and not is_unfinished:
        change = _rounding(phrase)
    else:
        return None
    subject = value("subject") if phrase["subject"] else None
    if isinstance(subject, Symbol) and (not phrase["aside"] or _ASIDE_ENDS.match(text, phrase.end())):
        return Amends(change, phrase.start(), phrase.end(), stands_alone=True, subject=subject)
    if subject:  # That maths is the formula itself, or something that the phrase is not about.
        start = phrase.end("subject")
        return Amends(change, start + (text[start] == ")"), phrase.end()) if phrase["aside"] else None
    return Amends(change, phrase.start(), phrase.end(), stands_alone=bool(phrase["result"]))


def _limiting(function: Literal["Max", "Min"], limit: Node) -> Callable[[Node], Node]:
    return lambda value: Extreme(function, (value, limit))


def _rounding(phrase: re.Match[str]) -> Callable[[Node], Node]:
    """Down is towards minus infinity, as ⌊X⌋ is."""
    typed = (phrase["places"] or "0").lower()
    places = 2 if phrase["cent"] else int(NUMBER_OF_WORD.get(typed, typed))
    step = Number(Fraction(phrase["step"]) if phrase["step"] else Fraction(1, 10**places))
    direction = (phrase["direction"] or phrase["truncated"] or "").lower()

    def to_places(value: Node) -> Node:
        return Call("Round", (value, Number(Fraction(places))))

    def to_whole(value: Node) -> Node:
        if not direction:
            return Call("Round", (value, Number(Fraction(0))))
        return Call({"up": "Ceiling", "down": "Floor"}.get(direction, "Trunc"), (value,))

    def to_step(value: Node) -> Node:
        return Binary("×", to_whole(Binary("/", value, step)), step)

    if not direction and not phrase["step"]:
        return to_places
    return to_whole if step.value == 1 else to_step
