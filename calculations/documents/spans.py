"""Formatted runs of text, as Word, HTML and PDF hold them, to one paragraph of drafting."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby, takewhile
from typing import Literal

from calculations.documents import notation
from calculations.documents.marks import SIDES, Side, marked, side_of, sides
from calculations.documents.model import UNREAD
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
        **dict.fromkeys("\xad\u200b\u2060\ufeff", ""),
    }
)
_ORDINAL = ("st", "nd", "rd", "th")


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
    return Side.BEFORE if struck else Side.AFTER if underlined else Side.BOTH


def legible(text: str) -> str:
    """Without the ligatures and invisible characters that would keep a word from being recognised."""
    return text.translate(_TYPOGRAPHY)


def escaped(text: str) -> str:
    """Prose in which nothing can be taken for a formula or a tracked change."""
    return re.sub(r"(?<=\{)(?=--|\+\+|~~|>>)|(?<=--|\+\+|~~)(?=\})", " ", legible(text).replace("$", r"\$"))


def to_drafting(spans: Iterable[Span]) -> str:
    pieces = _run_together(_with_scripts([span for span in spans if span.text and span.side]))
    groups = [(side, "".join(span.text for span in group)) for side, group in groupby(pieces, lambda span: span.side)]
    text = "".join(marked(text, side) for side, text in groups)
    return re.sub(r"[^\S\v]+", " ", text).strip() if any(text.strip() for _, text in groups) else ""


def _with_scripts(spans: list[Span]) -> list[Span]:
    """A word with a subscript or a power is a symbol, so it becomes a formula."""
    done: list[Span] = []
    for scripted, group in groupby(spans, lambda span: span.kind in ("below", "above")):
        run = list(group)
        printed = "".join(span.text for span in run).strip()
        if not scripted or not printed:
            done += run
        elif all(span.kind == "above" for span in run) and (printed.isdigit() or printed.lower() in _ORDINAL):
            done += [replace(span, text=span.text.translate(_RAISED)) for span in run]
        else:
            base = list(_take_last_word(done))[::-1]
            done.append(formula(*(_symbol(base, run, side) for side in SIDES)))
            done += [Span(" ", run[-1].side)] if run[-1].text[-1].isspace() else []
    return done


def _run_together(spans: list[Span]) -> list[Span]:
    """Two formulas with nothing between them print as one."""
    done: list[Span] = []
    for span in spans:
        last = done[-1] if done else None
        if last and _is_inline(last) and _is_inline(span):
            texts = (sides(marked(each.text, each.side)) for each in (last, span))
            done[-1] = formula(
                *(notation.neat(notation.join(each.strip("$") for each in side)) for side in zip(*texts, strict=True))
            )
        else:
            done.append(span)
    return done


def _is_inline(span: Span) -> bool:
    return (
        span.kind == "drafting" and re.fullmatch(r"\$[^$]+\$", span.text) is not None and not UNREAD.search(span.text)
    )


def _take_last_word(spans: list[Span]) -> Iterator[Span]:
    while spans and spans[-1].kind == "text":
        span = spans.pop()
        start = len(span.text) - len(list(takewhile(str.isalnum, reversed(span.text))))
        yield replace(span, text=span.text[start:])
        if start:
            spans.append(replace(span, text=span.text[:start]))
            return


def _symbol(base: list[Span], scripts: list[Span], side: Side) -> str:
    parts = (base, *([span for span in scripts if span.kind == kind] for kind in ("below", "above")))
    printed = ("".join(span.text for span in part if span.side & side) for part in parts)
    return notation.scripted(*map(notation.from_characters, printed))
