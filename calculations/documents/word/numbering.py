"""Automatic numbering. Word stores no `F.4.3.2`: it counts the paragraphs of a list each time it shows them."""

import re
from dataclasses import dataclass, field, replace

from calculations.documents.marks import Side
from calculations.documents.word.revisions import paragraph_properties, tracked_in
from calculations.documents.word.styles import Styles
from calculations.documents.word.xml import Element, W, is_on, value, whole

BULLET = "-"
_ROMAN = tuple(
    zip(
        (1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1),
        ("m", "cm", "d", "cd", "c", "xc", "l", "xl", "x", "ix", "v", "iv", "i"),
        strict=True,
    )
)
_LARGEST_IN_LETTERS = 4000


@dataclass(frozen=True)
class Level:
    start: int = 1
    format: str = "decimal"
    pattern: str = ""
    style: str = ""
    restarts_after: int = 9
    """It starts again after any level above this one, counted from 1."""
    all_decimal: bool = False


@dataclass
class NumberedList:
    family: str
    """Lists of one family share their counters."""
    levels: dict[int, Level]
    restarted: set[int] = field(default_factory=set)
    """The levels that start again when this list first uses them."""


def read_lists(part: Element | None, styles: Styles) -> dict[str, NumberedList]:
    if part is None:
        return {}
    families = {element.get(f"{W}abstractNumId", ""): element for element in part.iterfind(f"{W}abstractNum")}
    numbers = {element.get(f"{W}numId", ""): element for element in part.iterfind(f"{W}num")}
    lists = {}
    for key, number in numbers.items():
        family = value(number, f"{W}abstractNumId") or ""
        if link := value(families.get(family), f"{W}numStyleLink"):
            linked = numbers.get(styles.value(link, f"{W}pPr/{W}numPr/{W}numId") or "")
            family = value(linked, f"{W}abstractNumId") or family
        if family in families:
            lists[key] = _list(family, families[family], number)
    return lists


def _list(family: str, definition: Element, number: Element) -> NumberedList:
    numbered = NumberedList(family, {_depth(element): _level(element) for element in definition.iterfind(f"{W}lvl")})
    for override in number.iterfind(f"{W}lvlOverride"):
        depth = _depth(override)
        if (level := override.find(f"{W}lvl")) is not None:
            numbered.levels[depth] = _level(level)
        if (start := value(override, f"{W}startOverride")) is not None:
            numbered.levels[depth] = replace(numbered.levels.get(depth, Level()), start=whole(start, 1))
            numbered.restarted.add(depth)
    return numbered


def _depth(element: Element) -> int:
    return whole(element.get(f"{W}ilvl"), 0)


def _level(element: Element) -> Level:
    return Level(
        start=whole(value(element, f"{W}start"), 0),
        format=value(element, f".//{W}numFmt") or "decimal",
        pattern=value(element, f"{W}lvlText") or "",
        style=value(element, f"{W}pStyle") or "",
        restarts_after=whole(value(element, f"{W}lvlRestart"), 9),
        all_decimal=is_on(value(element, f"{W}isLgl")),
    )


class ParagraphCounter:
    """Numbers the paragraphs of one side, which must be given in order."""

    def __init__(self, lists: dict[str, NumberedList], styles: Styles, side: Side) -> None:
        self._lists, self._styles, self._side = lists, styles, side
        self._counts: dict[str, dict[int, int]] = {}
        self._begun: set[tuple[str, int]] = set()

    def next(self, paragraph: Element) -> str:
        key, depth = self._place(paragraph)
        if key not in self._lists or depth not in self._lists[key].levels:
            return ""
        numbered = self._lists[key]
        counts = self._counts.setdefault(numbered.family, {})
        for level_depth, level in numbered.levels.items():
            if level_depth > depth:
                if depth < level.restarts_after:
                    counts.pop(level_depth, None)
            elif level_depth not in counts or (
                level_depth in numbered.restarted and (key, level_depth) not in self._begun
            ):
                counts[level_depth] = level.start
                self._begun.add((key, level_depth))
            elif level_depth == depth:
                counts[level_depth] += 1
        return _label(numbered.levels, depth, counts)

    def _place(self, paragraph: Element) -> tuple[str, int]:
        properties = paragraph_properties(paragraph, self._side)
        own = None if properties is None else properties.find(f"{W}numPr")
        if not tracked_in(own) & self._side:
            own = None
        style = value(properties, f"{W}pStyle")
        key = value(own, f"{W}numId") or self._styles.value(style, f"{W}pPr/{W}numPr/{W}numId") or ""
        if (depth := value(own, f"{W}ilvl")) is not None:
            return key, whole(depth, 0)
        levels = self._lists[key].levels if key in self._lists else {}
        # A level may name the style that it numbers, which then need not name the level.
        for ancestor in self._styles.lineage(style):
            for level_depth, level in levels.items():
                if level.style == ancestor:
                    return key, level_depth
        return key, whole(self._styles.value(style, f"{W}pPr/{W}numPr/{W}ilvl"), 0)


def _label(levels: dict[int, Level], depth: int, counts: dict[int, int]) -> str:
    own = levels[depth]
    if own.format == "bullet":
        return BULLET

    def counted(match: re.Match[str]) -> str:
        level = levels.get(index := int(match[1]) - 1, Level())
        return spelt(counts.get(index, level.start), "decimal" if own.all_decimal else level.format)

    return re.sub(r"%([1-9])", counted, own.pattern).strip()


def spelt(count: int, style: str) -> str:
    if style == "none":
        return ""
    if not style.endswith(("Letter", "Roman")) or not 0 < count < _LARGEST_IN_LETTERS:
        return f"{count:02}" if style == "decimalZero" else str(count)
    letters = chr(ord("a") + (count - 1) % 26) * ((count + 25) // 26) if style.endswith("Letter") else _roman(count)
    return letters.upper() if style.startswith("upper") else letters


def _roman(count: int) -> str:
    letters = ""
    for worth, numeral in _ROMAN:
        times, count = divmod(count, worth)
        letters += numeral * times
    return letters
