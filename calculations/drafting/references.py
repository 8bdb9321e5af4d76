"""The cross-references in a paragraph's prose.

"under F.4.3.2 and paragraphs 3 and 4 of Appendix E"  →  F.4.3.2, Appendix E paragraph 3, Appendix E paragraph 4
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from calculations.drafting import numbers
from calculations.drafting.numbers import DIVISION, DOCUMENT, LETTERED, PLACE, Number

_ITEM = r"(?:\(\w{1,4}\))*"
_ONE = rf"{PLACE}(?![\w%]|\.\d){_ITEM}"
_PLURAL = r"(?i:paragraphs|sections|clauses)"
_PLACES = rf"(?:{_PLURAL} {_ONE}(?:(?:,| and| or| to|, and|, or) {_ONE})+|{DIVISION} {_ONE})"
_REFERENCE = re.compile(
    rf"(?<![\w.])(?P<lettered>{LETTERED})(?!\w)"
    rf"|(?P<before>{DOCUMENT}),? (?P<following>{_PLACES}|(?=\d+\.\d){_ONE})"
    rf"|\b(?P<places>(?>{_PLACES}))(?: (?:of|in) (?:the )?(?:(?P<after>{DOCUMENT})|(?P<elsewhere>[A-Z])))?"
)
_ANOTHER_CODE = re.compile(
    rf"(?:\(\w+\)|,| and| or| to| {LETTERED})* (?:of|in) (?:the )?(?:[A-Z]\w+ ){{1,3}}(?:Code|Rules|Procedure)"
    r"|.{0,4} of Part [AC]"
)
_PLACE = re.compile(rf"(?<![\w(.]){PLACE}")


@dataclass(frozen=True)
class Reference:
    number: str
    start: int
    end: int
    """With `start`, spans just the number as printed: the 3 of "paragraph 3 of Appendix E"."""
    is_to_another_code: bool = False
    """As "section C.3.1 of the Capacity Market Code" is."""


def references(text: str, within: str = "") -> Iterator[Reference]:
    """`within` is the number of the paragraph that has this text. In an Appendix, "paragraph 3" is its own."""
    home = (numbers.parse(within) or Number()).document
    for match in _REFERENCE.finditer(text):
        if match["lettered"]:
            yield Reference(match[0], *match.span(), _ANOTHER_CODE.match(text, match.end()) is not None)
            continue
        document = _named(match["before"] or match["after"] or "", home)
        # "paragraph 3 of Schedule 2" is outside the Code, and Part B itself has no paragraph 3.
        if match["elsewhere"] or document == Number():
            continue
        for place in _PLACE.finditer(text, *match.span("following" if match["before"] else "places")):
            yield Reference(str(document.at(place[0])), *place.span())


def following(text: str, within: str, moves: Mapping[str, str]) -> str:
    """The text with each reference to a paragraph that has moved given the new number, in the same words."""
    for reference in reversed(list(references(text, within))):
        old, new = numbers.parse(reference.number), numbers.parse(moves.get(reference.number, ""))
        # The words round it name the document, so one that has left its document is for a person to mend.
        if old and new and old.document == new.document and not reference.is_to_another_code:
            text = text[: reference.start] + new.printed + text[reference.end :]
    return text


def _named(name: str, home: Number) -> Number:
    document = numbers.parse(name) or home
    if name and home.procedure and document.appendix.isdigit() and not document.procedure:
        document = replace(document, procedure=home.procedure)
    return document if name.lower().startswith("part") else replace(document, part=home.part)
