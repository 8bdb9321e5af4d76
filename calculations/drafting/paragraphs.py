"""Drafting, with its tracked changes resolved, to its numbered paragraphs.

A paragraph starts with its number in full (`F.4.3.2`, `AP12 3.1`), or with the number that its document prints
(`3.`), under a heading that names the document (`## Appendix E`).
"""

import re
from dataclasses import dataclass

from calculations.drafting import numbers
from calculations.drafting.numbers import IN_FULL, LETTERED, PLACE, Number
from calculations.drafting.outline import DocumentOutline

NUMBER = LETTERED
_START = re.compile(
    r"(?P<indent>[ \t]*)(?P<heading>#+[ \t]+)?(?P<bold>\*\*|__)?"
    rf"(?:(?P<number>{LETTERED}|{IN_FULL}(?![.:]? [a-z]))[.:]?|(?P<place>{PLACE}\.?))"
    r"(?P<closed>\*\*|__)?(?:[ \t\xa0]+|$)"
)
# A wrapped line can begin with a cross-reference.
_RUNS_ON = re.compile(r"(?:\b(?:paragraphs?|sections?|and|or|in|with|under|to|of|by|see)|,)\s*$")


@dataclass(frozen=True)
class DraftedParagraph:
    number: str
    """Empty for whatever comes before the first number."""
    text: str
    line: int


@dataclass
class _Begun:
    number: str
    lines: list[str]
    line: int
    is_a_heading: bool = False


def split(text: str) -> tuple[DraftedParagraph, ...]:
    paragraphs = []
    for begun in _divided(text):
        whole = "\n".join(begun.lines)
        # A number with no text is a paragraph left blank. A heading with none is nothing.
        if whole.strip() or (begun.number and not begun.is_a_heading):
            blank_lines = whole.removesuffix(whole.lstrip()).count("\n") if begun.is_a_heading else 0
            paragraphs.append(DraftedParagraph(begun.number, whole.strip(), begun.line + blank_lines))
    return tuple(paragraphs)


def _divided(text: str) -> list[_Begun]:
    begun = [_Begun("", [], 1)]
    outline = DocumentOutline()
    previous = ""
    last_words = ""
    in_formula = False
    for line_number, line in enumerate(text.splitlines(), 1):
        may_start = not _RUNS_ON.search(previous[-20:])
        if may_start and (start := _start(line, outline, last_words, in_formula)):
            number, rest = start
            begun.append(_Begun(str(number), [rest], line_number))
            outline.reach(number)
            in_formula = False
        elif may_start and (heading := _heading(line, outline, stands_alone=not previous.strip())):
            begun.append(_Begun(str(heading), [""], line_number, is_a_heading=True))
            outline.reach(heading)
        else:
            begun[-1].lines.append(line)
        previous = line
        last_words = line.strip() or last_words
        if line.count("$$") % 2:
            in_formula = not in_formula
    return begun


def _start(line: str, outline: DocumentOutline, last_words: str, in_formula: bool) -> tuple[Number, str] | None:
    """The number that the line starts with, and the rest of it."""
    start = _START.match(line)
    if not start:
        return None
    rest = line[start.end() :]
    if start["number"]:
        number = numbers.parse(start["number"])
    elif in_formula or start["indent"]:
        number = None
    else:
        number = outline.number_of(start["place"], rest.strip("*_ "), last_words, bool(start["heading"]))
    still_bold = start["bold"] if start["bold"] and not start["closed"] else ""
    return (number, still_bold + rest) if number else None


def _heading(line: str, outline: DocumentOutline, stands_alone: bool) -> Number | None:
    words = line.strip("#*_ \t")
    is_set_as_heading = line.lstrip().startswith("#")
    is_bold_or_bare = line.startswith(("**", "__")) or line == words
    if not is_set_as_heading and not (stands_alone and is_bold_or_bare):
        return None
    named = outline.document_named(words)
    if not named and (is_set_as_heading or words.isupper() or words.startswith("Chapter")):
        named = outline.chapter_named(words, is_set_as_heading=False)
    return named[0] if named else None
