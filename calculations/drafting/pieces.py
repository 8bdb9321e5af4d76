"""A paragraph's text as alternating prose and maths.

If $A > 0$, then  →  "If ", maths "A > 0", ", then"
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from calculations.drafting.vocabulary import PLAIN, Vocabulary

_MATHS = re.compile(
    r"(?<!\\)\$\$(?P<display>.+?)\$\$|(?<![\\$])\$(?P<inline>(?:[^$\n]|\n(?!\s*\n))+?)(?<!\\)\$", re.DOTALL
)


@dataclass(frozen=True)
class Piece:
    text: str
    """For maths, without its dollar signs."""
    start: int
    maths: bool = False
    display: bool = False
    vocabulary: Vocabulary = PLAIN

    @property
    def end(self) -> int:
        """Just past its closing dollar signs."""
        return self.start + len(self.text) + len(self.fence)

    @property
    def fence(self) -> str:
        if not self.maths:
            return ""
        return "$$" if self.display else "$"

    @property
    def source(self) -> str:
        return f"{self.fence}{self.text}{self.fence}"


def pieces(text: str, vocabulary: Vocabulary = PLAIN) -> list[Piece]:
    """Prose comes first and last and between any two formulas, even where it is empty."""
    in_turn: list[Piece] = []
    position = 0
    for match in _MATHS.finditer(text):
        group = "display" if match["display"] else "inline"
        in_turn += [
            Piece(text[position : match.start()], position, vocabulary=vocabulary),
            Piece(match[group], match.start(group), maths=True, display=group == "display", vocabulary=vocabulary),
        ]
        position = match.end()
    return [*in_turn, Piece(text[position:], position, vocabulary=vocabulary)]


def maths_in(text: str) -> list[Piece]:
    return pieces(text)[1::2]


def with_maths_blanked(text: str, filler: str) -> str:
    """For searching the prose alone. The dollar signs stay, and so does every position."""
    return blanked(text, [(maths.start, maths.start + len(maths.text)) for maths in maths_in(text)], filler)


def blanked(text: str, spans: Iterable[tuple[int, int]], filler: str = " ") -> str:
    """The text with some stretches taken out, and everything else where it was."""
    characters = list(text)
    for start, end in spans:
        characters[start:end] = filler * (end - start)
    return "".join(characters)


def without_scripts(latex: str) -> str:
    """The "=" of `X_{k=0}` and the "<" under a sum make no equation or condition."""
    return re.sub(r"[_^]\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}", "", latex)
