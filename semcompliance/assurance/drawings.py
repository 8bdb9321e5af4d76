"""Where the boxes, arrows and bars of two small drawings go. The templates turn them into SVG."""

from dataclasses import dataclass

from calculations.analysis.comparing.result import SAME, Comparison
from calculations.analysis.totals import Line, Totals

BOX_HEIGHT, GAP, ROW = 64, 46, 84
LETTER = 7.4
"""The width of a character in a box, at most."""
PLOT_LEFT, PLOT_WIDTH, PLOT_TOP, PLOT_HEIGHT = 10, 700, 26, 140


@dataclass(frozen=True)
class Box:
    variable: str
    where: str
    state: str
    x: int
    y: int


@dataclass(frozen=True)
class Chain:
    boxes: list[Box]
    arrows: list[str]
    """Each an SVG path that ends at the tip of its head."""
    heads: list[str]
    box_width: int
    width: int
    height: int
    in_words: str


def chain(comparison: Comparison) -> Chain | None:
    """Left to right, each value after those that it reads. A recurrence's link back runs underneath."""
    if not (links := comparison.links):
        return None
    depth = _depths(links)
    labels = {name: _labels(comparison, name) for name in depth}
    width = round(LETTER * max(max(len(name) * 1.35, *map(len, labels[name])) for name in depth)) + 24
    boxes: dict[str, Box] = {}
    for name, column in depth.items():
        row = sum(depth[each] == column for each in boxes)
        boxes[name] = Box(name, *labels[name], 1 + column * (width + GAP), 1 + row * ROW)
    bottom, arrows, heads = max(box.y for box in boxes.values()) + BOX_HEIGHT, [], []
    for one, other in ((boxes[read], boxes[reader]) for read, reader in links):
        start, end, middle = one.y + BOX_HEIGHT // 2, other.y + BOX_HEIGHT // 2, other.x - GAP // 2
        if other.x == one.x + width + GAP:
            arrows.append(f"M{one.x + width} {start} C{middle} {start} {middle - 6} {end} {other.x - 8} {end}")
        else:
            bottom += 12
            arrows.append(f"M{one.x + width} {start + 14} h12 V{bottom} H{other.x - 18} V{end + 14} h10")
            end += 14
        heads.append(f"M{other.x} {end} l-9 -5 v10 z")
    in_words = " ".join(f"{reader} reads {read}." for read, reader in links)
    return Chain(
        list(boxes.values()),
        arrows,
        heads,
        width,
        max(box.x for box in boxes.values()) + width + 14,
        bottom + 2,
        in_words,
    )


def _depths(links: list[tuple[str, str]]) -> dict[str, int]:
    """By the shortest way from a value that reads no other changed one."""
    readers = {reader for _, reader in links}
    depth = {read: 0 for read, _ in links if read not in readers}
    while waiting := [link for link in links if not depth.keys() >= set(link)]:
        reached = [(reader, depth[read] + 1) for read, reader in waiting if read in depth]
        depth |= dict(reached) or {waiting[0][0]: 0}
    return depth


def _labels(comparison: Comparison, variable: str) -> tuple[str, str]:
    own = [each for each in comparison.changes if each.variable == variable]
    changes = [each for each in own if each.outcome != SAME] or own
    places = list(dict.fromkeys(each.paragraph for each in changes))
    where = ", ".join("Definition" if " " in each else each for each in places[:2]) + ", …" * (len(places) > 2)
    outcome = {"differs": "changes", "unknown": "may change"}.get(changes[0].outcome, "is the same") if changes else ""
    return where, f"Redrafted; {outcome}" if any(each.redline for each in changes) else outcome.capitalize()


@dataclass(frozen=True)
class Bar:
    line: Line
    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Bars:
    bars: list[Bar]
    zero: float
    highest: float
    lowest: float


def differences(totals: Totals) -> Bars | None:
    lines = totals.over_time.lines if totals.over_time else ()
    values = [line.difference or 0 for line in lines]
    if len(lines) < 2 or not any(values):
        return None
    highest, lowest, step = max(0, *values), min(0, *values), PLOT_WIDTH / len(lines)
    scale, width = PLOT_HEIGHT / (highest - lowest), min(step * 0.75, 40)
    zero = PLOT_TOP + highest * scale
    bars = [
        Bar(line, PLOT_LEFT + (at + 0.5) * step - width / 2, zero - max(value, 0) * scale, width, abs(value) * scale)
        for at, (line, value) in enumerate(zip(lines, values, strict=True))
    ]
    return Bars(bars, zero, highest, lowest)
