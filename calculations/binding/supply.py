"""Which of a symbol's variables a column holds, where a check has several: PIMB by period is PIMB_γ, not PIMB_d."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from calculations.code.keys import CASE, INSTANT, SPAN, Keys
from calculations.engine.plan import Variable
from calculations.engine.tables import Column
from calculations.faults import Fault, Place, listed


@dataclass(frozen=True)
class Occasion:
    """When a formula applies."""

    unit_types: frozenset[str] | None
    eras: frozenset[int]

    def overlaps(self, other: "Occasion") -> bool:
        if self.eras.isdisjoint(other.eras):
            return False
        return self.unit_types is None or other.unit_types is None or bool(self.unit_types & other.unit_types)


Uses = Mapping[Variable, Collection[Occasion]]
"""The variables of one symbol."""


def misfit(column: Column, variable: Variable, keys: Keys) -> tuple[int, int]:
    """How many of the table's keys the subscripts do not account for, and how many subscripts the table lacks."""
    table_keys = set(map(keys.of, column.letters)) or set(column.rows.keys) - {CASE, INSTANT, *SPAN}
    accounted_for = variable.keys.union(*map(keys.containers, variable.keys))
    return len(table_keys - accounted_for), len(variable.keys - table_keys)


def best_fits(column: Column, variables: Collection[Variable], keys: Keys) -> list[Variable]:
    """Several if they fit alike. None if the header's subscripts are those of another variable."""
    if column.letters:
        headed = set(map(keys.of, column.letters))
        variables = [variable for variable in variables if headed >= variable.keys or headed <= variable.keys]
    least = min((misfit(column, variable, keys) for variable in variables), default=None)
    return [variable for variable in variables if misfit(column, variable, keys) == least]


def supplying(variable: Variable, columns: Sequence[Column], uses: Uses, keys: Keys) -> list[Column]:
    """Those that fit it best, or failing that, those whose better fits are only in paragraphs for other rows."""
    if own := [column for column in columns if variable in best_fits(column, uses.keys(), keys)]:
        return own
    rivals = [other for other in uses if other == variable or are_rivals(variable, other, uses)]
    return [column for column in columns if variable in best_fits(column, rivals, keys)]


def are_rivals(first: Variable, second: Variable, uses: Uses) -> bool:
    """Whether both are used for the same rows, so that one column cannot serve both.

    A symbol with no subscripts is no rival: it is the drafter's short way to write whichever is meant.
    """
    at_once = any(here.overlaps(there) for here, there in product(uses[first], uses[second]))
    return first != second and at_once and bool(first.keys) and bool(second.keys)


def has_rivals(variables: Collection[Variable], uses: Uses) -> bool:
    return any(are_rivals(first, second, uses) for first, second in product(variables, variables))


def doubt(column: Column, variables: Sequence[Variable], role: str = "") -> Fault:
    place = column.rows.place(0) if column.rows.size else Place()
    cause = f"The column could be {listed(variables, 'or')}: its table's keys fit them equally well."
    mend = f'Put the subscripts in its header, as in "{role}{variables[0]}".'
    return Fault(cause, mend, Place(place.file, place.sheet, column=column.header))
