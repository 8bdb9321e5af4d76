"""Words for where a value came from, and for why there is none.

A gap is followed down the formula to where it began: "It divides by QM, which is zero", or "QM has no row for unit
GU_1, period 3".
"""

from dataclasses import replace

import numpy as np

from calculations.arithmetic import Value
from calculations.code.text import CodeText
from calculations.drafting.latex import to_latex
from calculations.drafting.spoken import spoken
from calculations.engine import ranges, reading, shifts
from calculations.engine.calculation import Calculation
from calculations.engine.figures import figure
from calculations.engine.frames import Frame, positions
from calculations.engine.plan import (
    NO_UNIT_TYPE,
    SEVERAL_RULES,
    Apply,
    Area,
    Choice,
    Constant,
    Coordinate,
    Expression,
    Fold,
    Listed,
    Only,
    Ranking,
    Read,
    Rule,
    Shifted,
    Use,
    Variable,
)
from calculations.engine.tables import UNKNOWN
from calculations.engine.vector import Gap
from calculations.faults import listed


class Reasons:
    """Each frame here has one row."""

    def __init__(self, calculation: Calculation, text: CodeText) -> None:
        self.calculation, self.text = calculation, text
        self.locator, self.tables = calculation.locator, calculation.plan.tables

    def value(self, node: Expression, at: Frame) -> Value:
        return self.calculation.value(node, at)[0]

    def formula(self, variable: Variable, at: Frame) -> tuple[Rule, Expression] | int:
        """The one that applies, or why there is none."""
        position = int(self.calculation.applying(variable, at)[0])
        if position < 0:
            return position
        return list(self.calculation.plan.definitions[variable].formulas.items())[position]

    def there(self, node: Read | Use, at: Frame) -> Frame:
        """The keys that it is read at."""
        self.locator.locate(node.needs, at)
        return at.named(node.at)

    def moved(self, node: Shifted, at: Frame) -> tuple[Expression | None, Frame]:
        """What it reads, and where. None where its series has no such member."""
        self.locator.locate(node.needs, at)
        move = shifts.move_of(self.locator, node, at)
        if move.opening[0]:
            return node.opening, at
        return (node.term if move.inside[0] else node.absent), at.with_keys({node.slot: move.target})

    def terms(self, node: Fold, at: Frame) -> ranges.Members:
        self.locator.locate(node.needs, at)
        return ranges.terms(self.calculation, self.locator, node.range, at.only(node.needs))

    def member(self, node: Fold, term: Frame) -> str:
        slot = node.range.slot
        return self.tables.label(node.range.key, int(term[slot][0])) if slot in term.keys else "1"

    def origin(self, node: Read | Use, at: Frame) -> str:
        if isinstance(node, Use):
            applying = self.formula(node.variable, self.there(node, at))
            if isinstance(applying, int):
                return "no paragraph applies"
            rule, _ = applying
            return f"calculated by {rule.provision.label}"
        if not node.source.place:
            return "the register's parameter"
        for source in filter(None, (node.source, node.repeated and node.repeated())):
            rows = positions(reading.rows_of(self.locator, node, source, at), 1)
            if (row := int(rows[0])) >= 0:
                return str(replace(source.cell(row), column="")) or "set for every row"
        return "no row"

    def of_variable(self, variable: Variable, at: Frame) -> str:
        """Why a calculated variable is undefined or missing."""
        definition = self.calculation.plan.definitions[variable]
        if unknown := [key for key in definition.keys if at[key][0] == UNKNOWN]:
            return f"No table says which {unknown[0]} this is."
        applying = self.formula(variable, at)
        if not isinstance(applying, int):
            return self.of(applying[1], at)
        if applying == NO_UNIT_TYPE:
            return f"The unit type is not given, so the paragraph for {variable.symbol} is not known."
        position = self.value(definition.unit_type, at) if definition.unit_type else Gap.MISSING
        where = "here"
        if not isinstance(position, Gap):
            where = f"to unit type {list(self.text.unit_types)[position.numerator]}"
        how_many = "More than one" if applying == SEVERAL_RULES else "No"
        return f"{how_many} paragraph for {variable.symbol} applies {where}."

    def of(self, node: Expression, at: Frame) -> str:
        """Why it is undefined or missing."""
        if not isinstance(node, Apply | Choice) and (unrelated := self._unrelated(node.needs, at)):
            return unrelated
        match node:
            case Read():
                return self._of_input(node, at)
            case Use():
                return self.of_variable(node.variable, self.there(node, at))
            case Shifted():
                return self._of_shifted(node, at)
            case Fold():
                return self._of_range(node, at)
            case Area():
                names = listed(dict.fromkeys(read.source.name for read in node.profiles), "or")
                return f"The points of {names} do not cover the whole {node.during.key}, or a value in it is blank."
        gap = self.value(node, at)
        for operand in self._consulted(node, at):
            is_unwritten = isinstance(operand, Constant) and not operand.drafted
            if not is_unwritten and self.value(operand, at) == gap:
                return self.of(operand, at)
        return self._of_operator(node, at)

    def _of_operator(self, node: Expression, at: Frame) -> str:
        match node:
            case Apply("/", (_, divisor)):
                return f"It divides by {_words(divisor)}, which is zero."
            case Apply("sqrt", (operand,)):
                return f"It takes the square root of {_signed(self.value(operand, at))}, which is negative."
            case Apply("^", operands):
                return "{} to the power {} has no value.".format(*(_signed(self.value(part, at)) for part in operands))
            case Choice():
                return "None of the text's conditions holds, and it does not say what happens otherwise."
        return f"{_words(node)} has no value."

    def _consulted(self, node: Expression, at: Frame) -> tuple[Expression, ...]:
        if not isinstance(node, Choice):
            return node.operands
        return next((branch for branch in node.branches if self.value(branch[0], at)), (node.otherwise,))

    def _unrelated(self, needs: frozenset[Coordinate], at: Frame) -> str:
        for coordinate in needs:
            if isinstance(coordinate, Only) and self.locator.members(coordinate, at)[0] == UNKNOWN:
                lookup = next(iter(coordinate.lookups), None)
                if lookup and isinstance(lookup.table, Ranking):
                    return f"The ranking in {lookup.table.label} has no such position, or lacks a value to rank by."
                given = self.tables.describe(at.named(dict(lookup.given)).at(0)) if lookup else ""
                return f"No table gives a {coordinate.key}{given and f' for {given}'}."
        return ""

    def _of_input(self, node: Read, at: Frame) -> str:
        name = node.source.name
        if not node.source.place:
            return f"The register has no value of {name} for that day."
        key = self.tables.describe(self.there(node, at).only(node.source.keys).at(0))
        if (origin := self.origin(node, at)) != "no row":
            return f"{name} is blank in {origin}{key and f' ({key})'}."
        time = self.tables.describe({node.when.key: int(at[node.when.at][0])}) if node.when else ""
        return f"{name} has no row for {', '.join(filter(None, (key, time)))}."

    def _of_shifted(self, node: Shifted, at: Frame) -> str:
        read, there = self.moved(node, at)
        if read is None:
            return f"{_words(node)} has no row."
        if isinstance(read, Constant):
            return f"There is no {node.series.key} for {_words(node)}."
        if isinstance(read, Use) and read.variable in self.calculation.plan.recurrences:
            key = self.tables.describe(self.there(read, there).at(0))
            return f"{read.variable.symbol} is {figure(self.value(read, there))} for {key}, which this one rests on."
        return self.of(read, there)

    def _of_range(self, node: Fold, at: Frame) -> str:
        over, gap = node.range, self.value(node, at)
        assert isinstance(gap, Gap)
        candidates = ranges.candidates(self.calculation, self.locator, over, at.only(node.needs))
        if candidates.gaps[0]:
            given = over.members.lookups[0].given if isinstance(over.members, Listed) and over.members.lookups else ()
            container = self.tables.describe(at.named(dict(given)).at(0))
            return f"No table names any {over.key}{container and f' in {container}'}."
        terms = self.terms(node, at).frame
        tests = [(condition, candidates.frame) for condition in over.conditions]
        for part, members in (*tests, (node.term, terms)):
            if len(lacking := np.flatnonzero(self.calculation.value(part, members).has(gap))):
                return self.of(part, members.row(int(lacking[0])))
        if node.function != "the":
            return f"{node.function} has no values to choose from."
        letter = getattr(node.drafted, "letter", over.key)
        if terms.size:
            fitting = listed(self.member(node, terms.row(row)) for row in range(terms.size))
            return f"{letter} = {fitting} all fit, and give different values."
        return f"No value of {letter} satisfies {_words(over.conditions[-1])}."


def _words(node: Expression) -> str:
    return spoken(to_latex(node.drafted)) if node.drafted else "It"


def _signed(value: Value) -> str:
    return figure(value).replace("-", "−")
