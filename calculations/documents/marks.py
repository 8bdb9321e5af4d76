"""Writing CriticMarkup, and taking one side of it."""

import re
from enum import IntFlag

from calculations.drafting.changes import accept, reject

_LIST_GAP = re.compile(r"^( *- .*)\n\n(?= *- )", re.MULTILINE)


class Side(IntFlag):
    """The texts in which something stands."""

    NEITHER = 0
    BEFORE = 1
    AFTER = 2
    BOTH = 3


SIDES = (Side.BEFORE, Side.AFTER)


def side_of(before: object, after: object) -> Side:
    """The sides on which there is something."""
    return Side((Side.BEFORE if before else 0) | (Side.AFTER if after else 0))


def marked(text: str, side: Side) -> str:
    if not text or side == Side.NEITHER:
        return ""
    if side == Side.BOTH:
        return text
    return f"{{--{text}--}}" if side == Side.BEFORE else f"{{++{text}++}}"


def swapped(before: str, after: str) -> str:
    return before if before == after else marked(before, Side.BEFORE) + marked(after, Side.AFTER)


def sides(text: str) -> tuple[str, str]:
    """The text with its changes rejected and accepted, without the gaps that they leave."""
    return _tidy(reject(text)), _tidy(accept(text))


def has_changes(text: str) -> bool:
    return accept(text) != text


def _tidy(text: str) -> str:
    # The spaces before an item's bullet are its depth in the list.
    text = re.sub(r" +$|^ +(?![ -])", "", text, flags=re.MULTILINE)
    text = re.sub(r"(?<=\S) {2,}", " ", text)
    text = re.sub(r"\n{3,}", "\n\n", text)
    return _LIST_GAP.sub("\\1\n", text).strip()
