"""The Code Objectives that a document cites, told by their wording, since authors often get the letter wrong."""

import re
from dataclasses import dataclass

from calculations.documents.model import BREAK

KEY_WORDS = {
    "a": ("discharge", "obligation", "licence", "marketoperator"),
    "b": ("efficient", "economic", "coordinated", "administration", "development", "financiallysecure"),
    "c": ("participation", "undertakings", "tradingarrangements"),
    "d": ("competition",),
    "e": ("transparen",),
    "f": ("discriminat",),
    "g": ("consumers", "interests", "securityofsupply"),
}
"""What sets each objective of A.2.1.4 apart from the others, without spaces, because scans split words."""

_LETTERS = r"(?:(?:\([a-z]\)|(?<!\w)[a-g][.)])\s*)"
_CITED = re.compile(
    rf"(?P<letters>{_LETTERS}{{0,4}})[“\"]?(?P<wording>\bto\s+(?:facilitate|promote|provide|ensure)\b"
    rf"(?:(?!{_LETTERS}{{1,4}}to\b)(?:[^;.\n{BREAK}]|\n(?-i:(?=[a-z])(?!to\b|by\b))))*)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Objective:
    printed: tuple[str, ...]
    """The letters in front of it. A flattened change leaves two: `(c)(e)`."""
    wording: str
    letter: str
    """The objective that the wording belongs to."""

    @property
    def mislettered(self) -> bool:
        return bool(self.printed) and self.printed != (self.letter,)


def cited_objectives(text: str, lettered_only: bool) -> list[Objective]:
    cited = []
    for match in _CITED.finditer(text):
        printed = tuple(re.findall("[a-z]", match["letters"].lower()))
        starts_line = not text[: match.start()].rpartition("\n")[2].rpartition(BREAK)[2].strip(" \t-•·*")
        if (letter := _by_wording(match["wording"])) and (printed or (starts_line and not lettered_only)):
            cited.append(Objective(printed, " ".join(match["wording"].split()), letter))
    return cited


def bare_letters(text: str) -> list[str]:
    """From "furthers objectives (b) and (e)"."""
    return re.findall(r"\(([a-g])\)", text)


def _by_wording(wording: str) -> str:
    squeezed = re.sub(r"[\s-]", "", wording.lower())
    shares = {letter: sum(word in squeezed for word in words) / len(words) for letter, words in KEY_WORDS.items()}
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] >= 1 / 3 else ""
