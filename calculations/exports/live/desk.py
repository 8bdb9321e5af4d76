"""What the parts of a tracing share: the calculation, the pages, and how much room is left on them."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from calculations.arithmetic import Value
from calculations.engine.calculation import Calculation
from calculations.engine.frames import Frame
from calculations.engine.plan import (
    ERA,
    Apply,
    Area,
    Choice,
    Constant,
    Expression,
    Fold,
    Member,
    Read,
    Shifted,
    Use,
    walk,
)
from calculations.engine.vector import Integers, Vector
from calculations.exports.live import spelling
from calculations.exports.live.inputs import Inputs
from calculations.exports.live.pages import Pages, WorkingPage
from calculations.exports.live.spelling import Fragment
from calculations.exports.workbook import Formula

MOST_ROWS = 100_000
"""Of working, on all the sheets. Past it, a value is given as the check calculated it."""
_LONGEST_FORMULA = 4000
"""Excel allows 8,192 characters, and an address may be twice as long as its tag."""
_DEEPEST_FORMULA = 60
"""Excel allows 64 levels of functions."""


@dataclass(frozen=True)
class PageRows:
    """The rows of a page that a frame's rows are written on."""

    page: WorkingPage
    numbers: Sequence[int]


Spell = Callable[[Expression, Frame, PageRows | None], list[Fragment]]
"""A formula for each row of the frame. On the `PageRows`, each value that it reads is first given a column."""


class Desk:
    def __init__(self, calculation: Calculation, pages: Pages) -> None:
        self.calculation, self.pages = calculation, pages
        self.tables, self.locator = calculation.plan.tables, calculation.locator
        self.inputs = Inputs(calculation, pages)
        self.rows_used = 0
        self.current_variable = ""
        """The variable being worked out, for which its sums' sheets are named."""

    def has_room(self, rows: int) -> bool:
        return self.rows_used + rows <= MOST_ROWS

    def add_terms(self, page: WorkingPage, totals: Frame, groups: Integers) -> PageRows:
        """A row for each term, which says what it is a term for. `groups` are their rows of `totals`."""
        labels = [self.tables.describe(_members(totals, at)) for at in range(totals.size)]
        self.rows_used += len(groups)
        return PageRows(page, [page.add_row({"for": labels[group]}) for group in groups.tolist()])

    def write(self, rows: PageRows, column: int, fragments: Sequence[Fragment], values: Vector) -> list[Fragment]:
        """Fills a column, and gives the cells that it filled."""
        for at, (number, fragment) in enumerate(zip(rows.numbers, fragments, strict=True)):
            self.put(rows.page, number, column, fragment, values[at])
        return [Fragment(rows.page.tag(column, number)) for number in rows.numbers]

    def put(self, page: WorkingPage, row: int, column: int, fragment: Fragment, value: Value | None) -> None:
        """`value` is the check's own for the cell, or None where the cell is to be empty text."""
        if value is not None and (len(fragment.text) > _LONGEST_FORMULA or _is_too_deep(fragment.text)):
            fragment = self.inputs.fixed(f"{page.name}, whose formula is too long for Excel", {}, value)
        page.rows[row][column] = Formula(fragment.number, "" if value is None else spelling.saved(value))

    def fixed(self, node: Fold | Area, frame: Frame) -> list[Fragment]:
        """Where there is no room for the terms: the check's own values, listed among the inputs and marked so."""
        values, name = self.calculation.value(node, frame), f"{self.current_variable}: {label(node)}"
        return [self.inputs.fixed(name, _members(frame, at), values[at]) for at in range(frame.size)]


def label(node: Expression) -> str:
    """A header for the column that holds its value."""
    match node:
        case Read():
            return node.source.name
        case Use():
            return str(node.variable)
        case Fold():
            return f"{'the value that fits' if node.function == 'the' else node.function} over {node.range.key}"
        case Area():
            return "integral"
        case Shifted():
            read = next((part for part in walk(node.term) if isinstance(part, Read | Use)), node.term)
            where = f"{node.offset:+}" if node.origin else f"= {node.position}"
            return f"{label(read)} at {node.series.key} {where}"
    return "value"


def identity(node: Expression) -> Hashable:
    """The same for two mentions of one symbol, so that they share a column."""
    if isinstance(node, Read):
        return node.source, frozenset(node.at.items()), node.when
    return (node.variable, frozenset(node.at.items())) if isinstance(node, Use) else node


def is_fixed(node: Expression) -> bool:
    """No input goes into it: it is a number, or a test of keys such as k' < k."""
    return all(isinstance(part, Constant | Member | Apply | Choice) for part in walk(node))


def _members(frame: Frame, row: int) -> dict[str, int]:
    """By key. A range's own member is held under its key with a mark after it."""
    members = {}
    for name, member in frame.at(row).items():
        key = name.partition("#")[0] if isinstance(name, str) else name.key
        if key != ERA:
            members[key] = member
    return members


def _is_too_deep(formula: str) -> bool:
    if formula.count("(") <= _DEEPEST_FORMULA:
        return False
    depth = 0
    for character in formula:
        depth += (character == "(") - (character == ")")
        if depth > _DEEPEST_FORMULA:
            return True
    return False
