"""Formatted runs of text, as Word, HTML and PDF hold them, to one paragraph of drafting."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby, takewhile
from typing import Literal

from calculations.documents import notation
from calculations.documents.marks import SIDES, Side, marked, side_of, sides
from calculations.documents.model import BREAK, UNREAD
from calculations.drafting.redline import redline

Kind = Literal["text", "below", "above", "drafting"]

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_TYPOGRAPHY = str.maketrans(
    {
        "ﬀ": "ff",
        "ﬁ": "fi",
        "ﬂ": "fl",
        "ﬃ": "ffi",
        "ﬄ": "ffl",
        "\xa0": " ",
        # Word's bullets, as they are copied out of the Symbol and Wingdings fonts.
        **dict.fromkeys("\uf0b7\uf0a7\uf0d8\uf076\uf0fc\uf06e\uf06c", "•"),
        **dict.fromkeys("\xad\u200b\u2060\ufeff", ""),
    }
)
_ORDINAL = ("st", "nd", "rd", "th")
_RAISED_AFTER_A_DIGIT = re.compile(rf"(?:^|(?<=\d))({notation.RAISED})")
_LAST_NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d+)?$")
_DEFINITION = re.compile(r"\$[^=(]+(?:\([^=()]*\)[^=(]*)* = ")


@dataclass(frozen=True, slots=True)
class Span:
    text: str
    side: Side = Side.BOTH
    kind: Kind = "text"
    """`drafting` is ready as it stands; the others are characters on, below or above the line."""


def formula(before: str, after: str, fence: str = "$") -> Span:
    return drafted(before and f"{fence}{before}{fence}", after and f"{fence}{after}{fence}")


def drafted(before: str, after: str) -> Span:
    text = redline(before, after) if before and after and before != after else before or after
    return Span(text, side_of(before, after), "drafting")


def by_hand(struck: bool, underlined: bool) -> Side:
    if struck:
        return Side.BEFORE
    return Side.AFTER if underlined else Side.BOTH


def legible(text: str) -> str:
    """Without the ligatures and invisible characters that would keep a word from being recognised."""
    return text.translate(_TYPOGRAPHY)


def escaped(text: str) -> str:
    """Prose in which nothing can be taken for a formula or a tracked change."""
    return re.sub(r"(?<=\{)(?=--|\+\+|~~|>>)|(?<=--|\+\+|~~)(?=\})", " ", legible(text).replace("$", r"\$"))


def to_drafting(spans: Iterable[Span]) -> str:
    """`Pay QM`, a lowered `u`, and a struck-out ` now` become `Pay $QM_{u}${-- now--}`."""
    parts: list[Span] = []
    for span in spans:
        parts += [part for part in _parts(span) if part.text and part.side]
    parts = _run_together(_with_scripts(parts))
    if not any(part.text.strip() for part in parts):
        return ""
    text = ""
    for side, run in groupby(parts, lambda part: part.side):
        text += marked("".join(part.text for part in run), side)
    return re.sub(r"[^\S\v]+", " ", text).strip()


def _parts(span: Span) -> Iterator[Span]:
    """10³ is a power whether the 3 is formatted or is a character of its own."""
    texts = _RAISED_AFTER_A_DIGIT.split(span.text) if span.kind == "text" and not span.text.isascii() else [span.text]
    for index, text in enumerate(texts):
        yield Span(unicodedata.normalize("NFKC", text), span.side, "above") if index % 2 else replace(span, text=text)


def _with_scripts(spans: list[Span]) -> list[Span]:
    """A word with a subscript or a power is a symbol, so it becomes a formula."""
    result: list[Span] = []
    for scripted, group in groupby(spans, lambda span: span.kind in ("below", "above")):
        run = list(group)
        printed = "".join(span.text for span in run).strip()
        if not scripted or not printed:
            result += run
        elif fraction := _typed_fraction(result, run):
            result[-2:] = [fraction]
        elif all(span.kind == "above" for span in run) and _is_only_a_mark(printed, result):
            result += [replace(span, text=span.text.translate(_RAISED)) for span in run]
        else:
            base = list(_take_last_word(result))[::-1]
            result.append(formula(*(_symbol(base, run, side) for side in SIDES)))
            result += [Span(" ", run[-1].side)] if run[-1].text[-1].isspace() else []
    return result


def _is_only_a_mark(raised: str, before: list[Span]) -> bool:
    """An ordinal's ending, or figures after a word, which may point to a footnote. After a number they are a power."""
    line = "".join(span.text for span in before[-3:])
    return raised.lower() in _ORDINAL or (raised.isdigit() and not _LAST_NUMBER.search(line))


def _typed_fraction(before: list[Span], lowered: list[Span]) -> Span | None:
    """A raised figure, a stroke and a lowered one, perhaps after a whole number."""
    below = "".join(span.text for span in lowered if span.kind == "below")
    if len(before) < 2 or before[-1].text not in ("/", "⁄") or not below.isdigit():
        return None
    top = re.fullmatch(r"\$(\d+)\^\{(\d+)\}\$|()([⁰¹²³⁴-⁹]+)", before[-2].text)
    if not top:
        return None
    above = unicodedata.normalize("NFKC", top[2] or top[4])
    return Span(rf"${top[1] or ''}\frac{{{above}}}{{{below}}}$", before[-2].side, "drafting")


def _run_together(spans: list[Span]) -> list[Span]:
    """Two formulas with nothing between them print as one, unless each is a whole equation."""
    result: list[Span] = []
    for span in spans:
        last = result[-1] if result else None
        if _follows_an_equation(result, span):
            if last and not _is_inline(last):
                result.pop()
            result += [Span(BREAK, result[-1].side & span.side), span]
        elif last and _is_inline(last) and _is_inline(span):
            result[-1] = _as_one_formula(last, span)
        else:
            result.append(span)
    return result


def _as_one_formula(first: Span, second: Span) -> Span:
    joined = []
    for left, right in zip(sides(marked(first.text, first.side)), sides(marked(second.text, second.side)), strict=True):
        joined.append(notation.neat(notation.join([left.strip("$"), right.strip("$")])))
    return formula(*joined)


def _follows_an_equation(before: list[Span], span: Span) -> bool:
    """Straight after it, or in a line of equations with only a space or a comma between them."""
    if not before or not _is_equation(span):
        return False
    if not _is_inline(before[-1]):
        starts_the_line = len(before) == 2 or (len(before) > 2 and before[-3].text == BREAK)
        if not starts_the_line or before[-1].text.strip(" ,;"):
            return False
        before = before[:-1]
    last = before[-1]
    is_broken = notation.continues(last.text.strip("$"), span.text.strip("$"))
    return _is_equation(last) and bool(last.side & span.side) and not is_broken


def _is_equation(span: Span) -> bool:
    return _is_inline(span) and bool(_DEFINITION.match(span.text))


def _is_inline(span: Span) -> bool:
    return (
        span.kind == "drafting" and re.fullmatch(r"\$[^$]+\$", span.text) is not None and not UNREAD.search(span.text)
    )


def _take_last_word(spans: list[Span]) -> Iterator[Span]:
    while spans and spans[-1].kind == "text":
        span = spans.pop()
        number = _LAST_NUMBER.search(span.text)
        word_length = len(list(takewhile(str.isalnum, reversed(span.text))))
        start = number.start() if number else len(span.text) - word_length
        yield replace(span, text=span.text[start:])
        if start:
            spans.append(replace(span, text=span.text[:start]))
            return


def _symbol(base: list[Span], scripts: list[Span], side: Side) -> str:
    below = [span for span in scripts if span.kind == "below"]
    above = [span for span in scripts if span.kind == "above"]
    printed = ("".join(span.text for span in part if span.side & side) for part in (base, below, above))
    return notation.symbol(*map(notation.from_characters, printed))
