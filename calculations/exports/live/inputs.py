"""The sheet of inputs, on which each value that a formula reads has one cell."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from calculations.arithmetic import Gap, Value
from calculations.code.keys import SPAN
from calculations.engine import reading
from calculations.engine.calculation import Calculation
from calculations.engine.frames import Frame, positions
from calculations.engine.plan import ERA, Read
from calculations.engine.sources import Source
from calculations.exports.live import spelling
from calculations.exports.live.pages import Cell, Pages, WorkingPage
from calculations.exports.live.spelling import Fragment
from calculations.exports.workbook import Formula
from calculations.faults import Place

NOT_LAID_OUT = "Calculated by the check, and not here"


class Inputs:
    def __init__(self, calculation: Calculation, pages: Pages) -> None:
        self._calculation, self._tables = calculation, calculation.plan.tables
        self.page = pages.page(self, "Inputs", "value")
        self._rows: dict[Hashable, int] = {}
        self.not_laid_out = 0

    def read(self, node: Read, frame: Frame) -> list[Fragment]:
        locator, source = self._calculation.locator, node.source
        values = self._calculation.value(node, frame)
        locator.locate(node.needs, frame)
        # Where the source has no row, -1. One with no keys has a single row, or none.
        rows = np.full(frame.size, source.frame.size - 1)
        if source.frame.keys:
            rows = positions(reading.rows_of(locator, node, source, frame), frame.size)
        fragments = []
        for at, row in enumerate(rows.tolist()):
            if row >= 0:
                fragments.append(
                    self._cell(source.name, self._key(source, row), _origin(source, row), source.values[row])
                )
                continue
            key = self._describe({key: int(frame[node.at[key]][at]) for key in source.keys})
            origin = "No row of the files gives it" if values[at] is Gap.MISSING else "As on the files' other rows"
            fragments.append(self._cell(source.name, key, origin, values[at]))
        return fragments

    def point(self, profile: Source, row: int, minute: int) -> Fragment:
        """One end of a straight piece. Two pieces that meet share the cell."""
        when = self._tables.calendar.label("period", minute)
        key = ", ".join(filter(None, [self._key(profile, row), f"t {when}"]))
        return self._cell(profile.name, key, replace(profile.cell(row), row=None, column=""), profile.values[row])

    def fixed(self, name: str, members: Mapping[str, int], value: Value) -> Fragment:
        """A calculated value that the workbook has no room to work out."""
        known = len(self._rows)
        fragment = self._cell(name, self._describe(members), NOT_LAID_OUT, value)
        self.not_laid_out += len(self._rows) - known
        return fragment

    def _key(self, source: Source, row: int) -> str:
        return self._describe({key: member for key, member in source.frame.at(row).items() if key not in SPAN})

    def _describe(self, members: Mapping[str, int]) -> str:
        return self._tables.describe({key: member for key, member in members.items() if key != ERA})

    def _cell(self, name: str, key: str, origin: Place | str, value: Value) -> Fragment:
        identity = (name, key, origin, value)
        if identity not in self._rows:
            row = self._rows[identity] = self.page.add_row({"variable": name, "for": key, "from": str(origin)})
            self.page.rows[row][WorkingPage.RESULT] = _constant(value)
        return Fragment(self.page.tag(WorkingPage.RESULT, self._rows[identity]))


def _origin(source: Source, row: int) -> Place | str:
    return source.cell(row) if source.place else "The register"


def _constant(value: Value) -> Cell:
    """A number, even if it has more digits than Excel keeps, for as text it would drop out of a sum."""
    shown = spelling.saved(value)
    return Formula(spelling.literal(value).text, shown) if isinstance(shown, str) else float(shown)
