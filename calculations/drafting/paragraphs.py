"""Drafting, with its tracked changes resolved, to its numbered paragraphs."""

import re
from dataclasses import dataclass

NUMBER = r"[A-Z]{1,2}\.\d+[A-Z]?(?:\.\d+[A-Z]?)*"
_START = re.compile(
    rf"[ \t]*(?:#+[ \t]+)?(?P<bold>\*\*|__)?(?P<number>{NUMBER})\.?(?P<closed>\*\*|__)?(?:[ \t\xa0]+|$)"
)
# A wrapped line can begin with a cross-reference.
_RUNS_ON = re.compile(r"(?:\b(?:paragraphs?|sections?|and|or|in|with|under|to|of|by|see)|,)\s*$")


@dataclass(frozen=True)
class DraftedParagraph:
    number: str
    """Empty for whatever comes before the first number."""
    text: str
    line: int


def split(text: str) -> tuple[DraftedParagraph, ...]:
    found: list[tuple[str, list[str], int]] = [("", [], 1)]
    previous = ""
    for count, line in enumerate(text.splitlines(), 1):
        start = _START.match(line)
        if start and not _RUNS_ON.search(previous[-20:]):
            still_bold = start["bold"] if start["bold"] and not start["closed"] else ""
            found.append((start["number"], [still_bold + line[start.end() :]], count))
        else:
            found[-1][1].append(line)
        previous = line
    paragraphs = (DraftedParagraph(number, "\n".join(lines).strip(), line) for number, lines, line in found)
    return tuple(paragraph for paragraph in paragraphs if paragraph.number or paragraph.text)
