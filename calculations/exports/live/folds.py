"""A sum, or any other fold over a range, as a sheet with a row for each term."""

from collections.abc import Hashable
from fractions import Fraction

import numpy as np

from calculations.arithmetic import Gap, Value
from calculations.engine import ranges
from calculations.engine.frames import Frame
from calculations.engine.plan import Choice, Constant, Expression, Fold
from calculations.engine.vector import Vector
from calculations.engine.vector_arithmetic import is_true
from calculations.exports.live import spelling
from calculations.exports.live.desk import Desk, PageRows, Spell, is_fixed, label
from calculations.exports.live.pages import WorkingPage
from calculations.exports.live.spelling import Fragment

_RANGES_AT_ONCE = 50
"""Each may have a year of members, and those that do not fit are given up together."""
_IN_THE_RANGE = "in the range"


class Folds:
    def __init__(self, desk: Desk, spell: Spell) -> None:
        self._desk, self._spell = desk, spell
        self._written: dict[Hashable, Fragment] = {}

    def fragments(self, node: Fold, frame: Frame) -> list[Fragment]:
        """PageRows that have the same range, as each unit's share of one total has, share its terms."""
        needs = list(node.needs)
        identities = []
        row_of_new: dict[Hashable, int] = {}
        for at in range(frame.size):
            identity = (node, *(int(frame[need][at]) for need in needs))
            identities.append(identity)
            if identity not in self._written:
                row_of_new[identity] = at
        new = list(row_of_new.values())
        for start in range(0, len(new), _RANGES_AT_ONCE):
            batch = new[start : start + _RANGES_AT_ONCE]
            fragments = self._ranges(node, frame.take(np.array(batch)))
            self._written.update(zip((identities[at] for at in batch), fragments, strict=True))
        return [self._written[identity] for identity in identities]

    def _ranges(self, node: Fold, totals: Frame) -> list[Fragment]:
        desk = self._desk
        terms, tests = self._members(node, totals)
        if not desk.has_room(terms.frame.size):
            return desk.fixed(node, totals)
        page = desk.pages.page(node, f"{desk.current_variable} {label(node)}", "term")
        rows = desk.add_terms(page, totals, terms.groups)
        if node.range.slot in terms.frame.keys:
            column = page.column("member", node.range.key)
            for number, member in zip(rows.numbers, terms.frame[node.range.slot].tolist(), strict=True):
                page.rows[number][column] = desk.tables.label(node.range.key, member)
        if terms.frame.size:
            self._write_terms(node, tests, terms.frame, rows)
        fragments = []
        for group, gap in enumerate(terms.gaps.tolist()):
            own = np.flatnonzero(terms.groups == group)
            if gap or not len(own):
                fragments.append(spelling.literal(Gap(gap)) if gap else spelling.of_nothing(node.function))
                continue
            first, last = rows.numbers[own[0]], rows.numbers[own[-1]]
            conditions = page.tag(page.column(_IN_THE_RANGE, _IN_THE_RANGE), first, last) if tests else ""
            fragments.append(spelling.folded(node.function, page.tag(WorkingPage.RESULT, first, last), conditions))
        return fragments

    def _members(self, node: Fold, totals: Frame) -> tuple[ranges.Members, list[Expression]]:
        """A condition on the keys alone is settled here. Those on values are left for the sheet to test."""
        calculation = self._desk.calculation
        candidates = ranges.candidates(calculation, self._desk.locator, node.range, totals)
        members, groups, tests = candidates.frame, candidates.groups, []
        for condition in node.range.conditions:
            if is_fixed(condition) and (tested := calculation.value(condition, members)).is_number.all():
                members, groups = members.where(is_true(tested)), groups[is_true(tested)]
            else:
                tests.append(condition)
        return ranges.Members(members, groups, candidates.gaps), tests

    def _write_terms(self, node: Fold, tests: list[Expression], members: Frame, rows: PageRows) -> None:
        desk = self._desk
        terms, calculated = self._spell(node.term, members, rows), desk.calculation.value(node.term, members)
        values: list[Value] = [calculated[at] for at in range(members.size)]
        if node.function == "count":
            terms = list(map(spelling.counted, terms))
            values = [value if isinstance(value, Gap) else Fraction(1) for value in values]
        if not tests:
            desk.write(rows, WorkingPage.RESULT, terms, Vector.of(values))
            return
        # A member that fails one condition is not asked the next.
        test = tests[-1]
        for earlier in reversed(tests[:-1]):
            test = Choice(((earlier, test),), Constant(Fraction(0)))
        spelt, tested = self._spell(test, members, rows), desk.calculation.value(test, members)
        conditions = desk.write(rows, rows.page.column(_IN_THE_RANGE, _IN_THE_RANGE), spelt, tested)
        left_out = spelling.left_out(node.function)
        otherwise = Fragment('""') if left_out is None else spelling.literal(left_out)
        for at, pair in enumerate(zip(conditions, terms, strict=True)):
            is_in = tested[at]
            value: Value | None = values[at] if is_in else left_out
            if isinstance(is_in, Gap):
                value = is_in
            desk.put(rows.page, rows.numbers[at], WorkingPage.RESULT, spelling.chosen([pair], otherwise), value)
