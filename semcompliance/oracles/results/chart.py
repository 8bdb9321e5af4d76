"""Lays a series out for `oracles/chart.svg`, which uses only attributes, as a strict CSP and WeasyPrint both need."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from calculations.faults import counted
from semcompliance.oracles.results.figures import MINUS, figure
from semcompliance.oracles.results.series import Series, Slot

ON_PAPER, ON_A_PAGE = 760, 1100
LEFT, MARGIN = 84, 12
VALUES_TOP, VALUES_HEIGHT, DIFFERENCES_HEIGHT, COUNTS_HEIGHT, GAP = 44, 140, 90, 56, 54
LONGEST_LABEL = 26

Box = tuple[float, float, float, float]
"""x, y, width and height."""


@dataclass(frozen=True)
class Scale:
    ticks: tuple[float, ...]
    top: float
    height: float

    def y(self, value: float) -> float:
        return round(self.top + self.height * (self.ticks[-1] - value) / (self.ticks[-1] - self.ticks[0]), 1)

    def labelled(self) -> list[tuple[float, str]]:
        places = max(0, -math.floor(math.log10(self.ticks[1] - self.ticks[0]) + 1e-9))
        return [(self.y(tick), _short(tick, places)) for tick in self.ticks]


@dataclass(frozen=True)
class Panel:
    title: str
    title_y: float
    ticks: list[tuple[float, str]]


@dataclass(frozen=True)
class Chart:
    description: str
    compared: str
    axis: str
    width: int
    height: float
    panels: list[Panel]
    bands: list[Box]
    """Behind each slot that holds a result that does not conform."""
    bars: list[Box]
    zeros: list[float]
    code: list[tuple[float, float]]
    given: list[tuple[float, float]]
    labels_y: float
    labels: list[tuple[float, str]]

    left = LEFT

    @property
    def right(self) -> int:
        return self.width - MARGIN

    @property
    def middle(self) -> float:
        return (LEFT + self.right) / 2

    @property
    def legend(self) -> int:
        return self.right - (292 if self.bands else 144)


def ticks_for(low: float, high: float, about: int) -> tuple[float, ...]:
    """Round numbers that span the values."""
    if high - low <= max(abs(low), abs(high)) * 1e-9 + 1e-300:
        margin = abs(high) / 10 if abs(high) > 1e-200 else 1
        low, high = low - margin, high + margin
    rough = high / about - low / about
    power = 10 ** math.floor(math.log10(rough))
    step = power * next(each for each in (1, 2, 5, 10, 20) if each * power >= rough)
    return tuple(each * step for each in range(math.floor(low / step), math.ceil(high / step) + 1))


def lay_out(series: Series, width: int) -> Chart:
    slots, pitch = series.slots, (width - MARGIN - LEFT) / len(series.slots)
    middles = [round(LEFT + pitch * (index + 0.5), 1) for index in range(len(slots))]
    placed = list(zip(middles, slots, strict=True))
    values, differences, counts = _scales(series)
    lowest = counts or differences or values
    bottom, bar = lowest.top + lowest.height, round(min(pitch * 0.6, 28), 1)
    band = round(min(pitch, 56), 1)

    def bars(scale: Scale | None, ends: Callable[[Slot], tuple[float, float]]) -> Iterator[Box]:
        for x, (high, low) in ((x, ends(slot)) for x, slot in placed):
            if scale and (high or low):
                yield x - bar / 2, scale.y(high), bar, round(max(1.5, scale.y(low) - scale.y(high)), 1)

    # Shading a slot of many results would say that none of them conforms, so those are counted instead.
    shaded = [] if counts else [x for x, slot in placed if slot.failing]
    return Chart(
        description=describe(series),
        compared=series.compared,
        axis=series.axis,
        width=width,
        height=bottom + 44,
        panels=_panels(series, values, differences, counts),
        bands=[(x - band / 2, values.top - 6, band, values.height + 12) for x in shaded],
        bars=[*bars(differences, lambda slot: (slot.above, slot.below)), *bars(counts, lambda slot: (slot.failing, 0))],
        zeros=[scale.y(0) for scale in (differences, counts) if scale],
        code=[(x, values.y(slot.code)) for x, slot in placed if slot.code is not None],
        given=[(x, values.y(slot.given)) for x, slot in placed if slot.given is not None],
        labels_y=bottom + 21,
        labels=_labels(middles, [slot.label for slot in slots], pitch, width),
    )


def describe(series: Series) -> str:
    failing = [slot for slot in series.slots if slot.failing]
    opening = f"The Code's value of {series.variable} and the {series.compared.lower()} value"
    if not failing:
        return f"{opening} agree in {'all ' if series.checks > 1 else ''}{counted(series.checks, 'result')}."
    count = sum(slot.failing for slot in failing)
    words = f"{opening}: {count:,} of {counted(series.checks, 'result')} {'does' if count == 1 else 'do'} not conform."
    worst = max(failing, key=lambda slot: max(slot.above, -slot.below))
    if (size := max(worst.above, worst.below, key=abs)) and not series.flag:
        amount = f"{figure(size, max(2, 2 - math.floor(math.log10(abs(size)))), signed=True)} {series.unit}".strip()
        words += f" The largest difference is {amount}, {'near' if _gathered(series) else 'at'} {worst.label}."
    if any(slot.code is None for slot in failing) and not _gathered(series):
        words += " A shaded result with no circle has no value from the Code."
    return words


def _gathered(series: Series) -> bool:
    return series.checks > len(series.slots)


def _scales(series: Series) -> tuple[Scale, Scale | None, Scale | None]:
    """For the values, the differences and the counts."""
    known = [each for slot in series.slots for each in (slot.code, slot.given) if each is not None] or [0.0]
    values = Scale((0, 1) if series.flag else ticks_for(min(known), max(known), 4), VALUES_TOP, VALUES_HEIGHT)
    low, high = min(slot.below for slot in series.slots), max(slot.above for slot in series.slots)
    most, top = max(slot.failing for slot in series.slots), VALUES_TOP + VALUES_HEIGHT + GAP
    differences = None if series.flag or low == high else Scale(ticks_for(low, high, 3), top, DIFFERENCES_HEIGHT)
    top += DIFFERENCES_HEIGHT + GAP if differences else 0
    counts = Scale(ticks_for(0, max(most, 2), 2), top, COUNTS_HEIGHT) if most and _gathered(series) else None
    return values, differences, counts


def _panels(series: Series, values: Scale, differences: Scale | None, counts: Scale | None) -> list[Panel]:
    unit = f" ({series.unit})" if series.unit else ""
    mean, largest = ("Mean ", "Largest difference") if _gathered(series) else ("", "Difference")
    ticks = [(values.y(0), "no"), (values.y(1), "yes")] if series.flag else values.labelled()
    panels = [Panel(f"{mean}{series.variable}{unit}", values.top - 22, ticks)]
    if differences:
        title = f"{largest}: {series.compared.lower()} less Code{unit}"
        panels.append(Panel(title, differences.top - 14, differences.labelled()))
    if counts:
        panels.append(Panel("Results that do not conform", counts.top - 14, counts.labelled()))
    return panels


def _labels(middles: list[float], texts: list[str], pitch: float, width: int) -> list[tuple[float, str]]:
    """As many as fit without touching each other or the edge."""
    texts = [text if len(text) <= LONGEST_LABEL else f"…{text[1 - LONGEST_LABEL :]}" for text in texts]
    step = math.ceil((max(map(_breadth, texts)) + 12) / pitch)
    inside = [(x, text) for x, text in zip(middles, texts, strict=True) if _breadth(text) / 2 <= min(x, width - x)]
    return inside[::step]


def _breadth(text: str) -> float:
    """At least that of the text in 12-pixel Arial."""
    return sum(12 if each in "MWmw…@%" or not each.isascii() else 9 if each.isupper() else 6.7 for each in text)


def _short(value: float, places: int) -> str:
    words = figure(value, places)
    if len(words) <= 12:
        return words
    size, letters = (1e9, "bn") if abs(value) >= 1e9 else (1e6, "m") if abs(value) >= 1e6 else (1, "")
    return f"{value / size:.6g}{letters}".replace("-", MINUS)
