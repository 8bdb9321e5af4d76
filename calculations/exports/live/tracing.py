"""Follows a plan from some results back to their inputs, and writes each step as a formula.

Each calculated variable has a sheet with a row for each key: a column for every value that its paragraph reads, and
last the paragraph's own formula over those columns. Each sum has a sheet with a row for each of its terms.
"""

from collections import deque
from collections.abc import Hashable, Sequence

import numpy as np

from calculations.code.keys import in_display_order
from calculations.engine import shifts
from calculations.engine.frames import Frame
from calculations.engine.plan import ERA, Apply, Area, Choice, Expression, Fold, Read, Shifted, Use, Variable
from calculations.engine.tables import UNKNOWN
from calculations.engine.vector import Mask
from calculations.exports.live import areas, spelling
from calculations.exports.live.desk import Desk, PageRows, identity, is_fixed, label
from calculations.exports.live.folds import Folds
from calculations.exports.live.pages import WorkingPage
from calculations.exports.live.spelling import Fragment

MOST_STEPS_BACK = 400
"""From a result to what it rests on, and so on: more than a week of periods, for a recurrence."""


class Tracer:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._calculation = desk, desk.calculation
        self._folds = Folds(desk, self._spell)
        self._written: dict[Hashable, int] = {}
        self._waiting: deque[tuple[Variable, Frame, PageRows, int]] = deque()
        self._steps_back = 0

    def variable(self, variable: Variable, frame: Frame) -> list[Fragment]:
        """The cell that calculates it at each row of the frame. `finish` fills them in."""
        desk = self._desk
        keys = in_display_order(set(self._calculation.plan.definitions[variable].keys))
        page = desk.pages.page(variable, str(variable), str(variable))
        # The results themselves always have their formulas.
        has_room = not self._steps_back or (desk.has_room(frame.size) and self._steps_back < MOST_STEPS_BACK)
        values = None if has_room else self._calculation.calculate(variable, frame)
        fragments = []
        added: dict[int, int] = {}  # The page's new rows, by their rows in the frame.
        for at in range(frame.size):
            members = {key: int(frame[key][at]) for key in keys}
            result = (variable, *members.values())
            if UNKNOWN in members.values():
                fragments.append(spelling.MISSING)
                continue
            if result not in self._written and values is not None:
                fragments.append(desk.inputs.fixed(str(variable), members, values[at]))
                continue
            if result not in self._written:
                labels = {key: desk.tables.label(key, member) for key, member in members.items() if key != ERA}
                added[at] = self._written[result] = page.add_row(labels)
                page.sort_keys.append(tuple(members.values()))
            fragments.append(Fragment(page.tag(WorkingPage.RESULT, self._written[result])))
        if added:
            desk.rows_used += len(added)
            new = frame.only(keys).take(np.array(list(added)))
            self._waiting.append((variable, new, PageRows(page, list(added.values())), self._steps_back + 1))
        return fragments

    def finish(self) -> None:
        while self._waiting:
            variable, frame, rows, self._steps_back = self._waiting.popleft()
            self._desk.current_variable = str(variable)
            self._work_out(variable, frame, rows)

    def _work_out(self, variable: Variable, frame: Frame, rows: PageRows) -> None:
        values = self._calculation.calculate(variable, frame)
        # For each row, the position among `formulas` of the one that applies, or -1.
        applying = self._calculation.applying(variable, frame)
        formulas = list(self._calculation.plan.definitions[variable].formulas.items())
        page, column = rows.page, rows.page.column("paragraph", "paragraph")
        for position in np.unique(applying).tolist():
            chosen = np.flatnonzero(applying == position)
            own = PageRows(page, [rows.numbers[at] for at in chosen.tolist()])
            if position < 0:
                paragraph, fragments = "None applies", [spelling.literal(values[at]) for at in chosen.tolist()]
            else:
                rule, formula = formulas[position]
                paragraph, fragments = rule.provision.label, self._spell(formula, frame.take(chosen), own)
            for number in own.numbers:
                page.rows[number][column] = paragraph
            self._desk.write(own, WorkingPage.RESULT, fragments, values.take(chosen))

    def _spell(self, node: Expression, frame: Frame, rows: PageRows | None) -> list[Fragment]:
        if not frame.size:
            return []
        # A test of keys alone, such as k' < k, has no cells to point to, and is written as its answer.
        if isinstance(node, Apply) and (not is_fixed(node) or not node.needs):
            return self._applied(node, frame, rows)
        if isinstance(node, Choice):
            return self._choice(node, frame, rows)
        if not isinstance(node, Read | Use | Fold | Shifted | Area):
            values = self._calculation.value(node, frame)
            return [spelling.literal(values[at]) for at in range(frame.size)]
        fragments = self._desk.inputs.read(node, frame) if isinstance(node, Read) else self._calculated(node, frame)
        if rows is None:
            return fragments
        column = rows.page.column(identity(node), label(node))
        return self._desk.write(rows, column, fragments, self._calculation.value(node, frame))

    def _applied(self, node: Apply, frame: Frame, rows: PageRows | None) -> list[Fragment]:
        operands = zip(*(self._spell(operand, frame, rows) for operand in node.arguments), strict=True)
        if node.operator not in ("and", "or"):
            return [spelling.applied(node.operator, row) for row in operands]
        known = np.logical_and.reduce([self._calculation.value(part, frame).is_number for part in node.arguments])
        spellers = (spelling.applied if all_known else spelling.settled_despite_gaps for all_known in known)
        return [spell(node.operator, row) for spell, row in zip(spellers, operands, strict=True)]

    def _choice(self, node: Choice, frame: Frame, rows: PageRows | None) -> list[Fragment]:
        branches = [(self._spell(test, frame, rows), self._spell(value, frame, rows)) for test, value in node.branches]
        fragments = []
        for at, otherwise in enumerate(self._spell(node.otherwise, frame, rows)):
            fragments.append(spelling.chosen([(tests[at], values[at]) for tests, values in branches], otherwise))
        return fragments

    def _calculated(self, node: Use | Fold | Shifted | Area, frame: Frame) -> list[Fragment]:
        """Missing where a relation gives no member, as for a unit that has no participant."""
        self._desk.locator.locate(node.needs, frame)
        known = ~self._desk.locator.unknown(node.needs, frame)
        known_rows = frame.only(node.needs).where(known)
        missing = [spelling.MISSING] * frame.size
        if not known_rows.size:
            return missing
        match node:
            case Use():
                fragments = self.variable(node.variable, known_rows.named(node.at))
            case Fold():
                fragments = self._folds.fragments(node, known_rows)
            case Shifted():
                fragments = self._shifted(node, known_rows)
            case Area():
                fragments = areas.fragments(self._desk, self._spell, node, known_rows)
        return _overlaid(missing, known, fragments)

    def _shifted(self, node: Shifted, frame: Frame) -> list[Fragment]:
        move = shifts.move_of(self._desk.locator, node, frame)
        moved = frame.with_keys({node.slot: move.target}).where(move.inside)
        fragments = _overlaid([spelling.MISSING] * frame.size, move.inside, self._spell(node.term, moved, None))
        if node.absent:
            absent = ~move.inside & ~move.opening
            fragments = _overlaid(fragments, absent, self._spell(node.absent, frame.where(absent), None))
        return _overlaid(fragments, move.opening, self._spell(node.opening, frame.where(move.opening), None))


def _overlaid(fragments: Sequence[Fragment], where: Mask, others: Sequence[Fragment]) -> list[Fragment]:
    """`others` has one for each true row."""
    remaining = iter(others)
    return [
        next(remaining) if is_other else fragment for fragment, is_other in zip(fragments, where.tolist(), strict=True)
    ]
