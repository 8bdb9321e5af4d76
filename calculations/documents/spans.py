"""Formatted runs of text, as Word, HTML and PDF hold them, to one paragraph of drafting."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby, takewhile
from typing import Literal

from calculations.documents import notation
from calculations.documents.marks import SIDES, Side, marked, side_of
from calculations.drafting.redline import redline

Kind = Literal["text", "below", "above", "drafting"]

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True, slots=True)
class Span:
    text: str
    side: Side = Side.BOTH
    kind: Kind = "text"
    """`drafting` is ready as it stands; the others are characters on, below or above the line."""


def formula(before: str, after: str, fence: str = "$") -> Span:
    if before and after and before != after:
        return Span(redline(f"{fence}{before}{fence}", f"{fence}{after}{fence}"), Side.BOTH, "drafting")
    side = side_of(before, after)
    return Span(f"{fence}{before or after}{fence}", side, "drafting")


def by_hand(struck: bool, underlined: bool) -> Side:
    return Side.BEFORE if struck else Side.AFTER if underlined else Side.BOTH


def escaped(text: str) -> str:
    """Prose in which nothing can be taken for a formula or a tracked change."""
    return re.sub(r"(?<=\{)(?=--|\+\+|~~|>>)|(?<=--|\+\+|~~)(?=\})", " ", text.replace("$", r"\$"))


def to_drafting(spans: Iterable[Span]) -> str:
    pieces = _with_symbols([span for span in spans if span.text and span.side])
    groups = [(side, "".join(map(_text, group))) for side, group in groupby(pieces, lambda span: span.side)]
    text = "".join(marked(text, side) for side, text in groups)
    return re.sub(r"[^\S\v]+", " ", text).strip() if any(text.strip() for _, text in groups) else ""


def _text(span: Span) -> str:
    return span.text.translate(_RAISED) if span.kind == "above" else span.text


def _with_symbols(spans: list[Span]) -> list[Span]:
    """A word with a subscript is a symbol, so it becomes a formula."""
    done: list[Span] = []
    for lowered, group in groupby(spans, lambda span: span.kind == "below"):
        run = list(group)
        if not lowered or all(span.text.isspace() for span in run):
            done += run
            continue
        base = list(_take_last_word(done))[::-1]
        done.append(formula(*(_symbol(base, run, side) for side in SIDES)))
        if run[-1].text[-1].isspace():
            done.append(Span(" ", run[-1].side))
    return done


def _take_last_word(spans: list[Span]) -> Iterator[Span]:
    while spans and spans[-1].kind == "text":
        span = spans.pop()
        start = len(span.text) - len(list(takewhile(str.isalnum, reversed(span.text))))
        yield replace(span, text=span.text[start:])
        if start:
            spans.append(replace(span, text=span.text[:start]))
            return


def _symbol(base: list[Span], below: list[Span], side: Side) -> str:
    name, letters = ("".join(span.text for span in part if span.side & side) for part in (base, below))
    return notation.scripted(notation.from_characters(name), notation.from_characters(letters))
