"""Which row of a document each thing was read from, so that a review can show it."""

from collections.abc import Sequence

from calculations.documents.form import LABELS
from calculations.documents.lines import numbered
from calculations.documents.marks import sides
from calculations.documents.matching import Item
from calculations.documents.model import Row


class RowFinder:
    """A report repeats itself before its form, which comes last, so every search runs from the end."""

    def __init__(self, rows: Sequence[Row]) -> None:
        lines = [" ".join(" ".join(row).split()) for row in rows]
        self._texts = [_squeezed("".join(sides(line))) for line in lines]
        self._numbers = [(numbered(line) or ("", ""))[:2] for line in lines]
        self._end = self._last(LABELS["end"][0], len(rows)) or len(rows)

    def of_field(self, name: str) -> int | None:
        return self._last(LABELS[name][0], self._end) if name in LABELS else None

    def of_item(self, item: Item) -> int | None:
        row = None
        if not item.is_term:
            rows = reversed(list(enumerate(self._numbers[: self._end])))
            row = next((index for index, pair in rows if item.label and pair == (item.old_label, item.new_label)), None)
        if row is None and (opening := (item.after or item.before)[:40]):
            # Its row may give only the number that its own document prints.
            row = self._last(opening, self._end)
        return self.of_field("drafting") if row is None else row

    def _last(self, wording: str, end: int) -> int | None:
        wanted = _squeezed(wording)
        return next((index for index in reversed(range(end)) if wanted in self._texts[index]), None)


def _squeezed(text: str) -> str:
    return "".join(text.split())
