"""A casebook as the tables of a file, and as words."""

import csv
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from io import StringIO

from calculations.analysis.casebook import Casebook, KeySet, Row
from calculations.code.keys import CASE, in_display_order
from calculations.engine.figures import figure

ExtraColumns = dict[str, Callable[[Row], str]]
"""By header, the way to get each cell."""


@dataclass(frozen=True)
class Table:
    name: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    def as_csv(self) -> str:
        text = StringIO()
        csv.writer(text).writerows([self.header, *self.rows])
        return text.getvalue()

    def without(self, column: str) -> "Table":
        def kept(cells: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(cell for cell, title in zip(cells, self.header, strict=True) if title != column)

        return Table(self.name, kept(self.header), tuple(map(kept, self.rows)))


def tables_of(book: Casebook, extras: Mapping[KeySet, ExtraColumns] | None = None) -> Iterator[Table]:
    """One for each set of keys, with any further columns for those keys."""
    extras = extras or {}
    for keys in sorted(dict.fromkeys([*book.columns, *extras]), key=len):
        headings, further = book.columns.get(keys, []), extras.get(keys, {})
        rows = []
        for row in book.rows(keys):
            inputs = [typed(book.shown(heading, row)) for heading in headings]
            rows.append((*book.labels(keys, row).values(), *inputs, *(cell(row) for cell in further.values())))
        name = f"by {' and '.join(in_display_order(keys))}" if keys else "cases"
        yield Table(name, (*in_display_order({CASE, *keys}), *map(str, headings), *further), tuple(rows))


def typed(value: Fraction | str) -> str:
    """A value with no end to its digits is cut short, as it would have to be in a file."""
    return value if isinstance(value, str) else figure(value).rstrip("…")


def in_words(book: Casebook) -> str:
    """Of a book with one case: `qSTR = 50, qORR = 100; point 1: qRSC = 100; point 2: qRSC = 500`."""
    lines = []
    for keys, headings in book.columns.items():
        rows = book.rows(keys)
        # A lone period is named too, if it matters that it is the last of its week.
        names_rows = len(rows) > 1 or book.scenarios[0].ends
        for row in rows:
            where = ", ".join(f"{key} {label}" for key, label in book.labels(keys, row).items() if key != CASE)
            values = ", ".join(f"{heading} = {typed(book.shown(heading, row))}" for heading in headings)
            lines.append(f"{where}: {values}" if where and names_rows else values)
    return "; ".join(lines)
