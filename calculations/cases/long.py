"""A long table's variables, each as the columns that it would have in a wide one.

Under `period, variable, value, system`, rows for QM that fill `value` and rows for CIMB that fill `system` are read as
if the table had the columns `QM` and `system CIMB`.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from calculations.cases import blocks, limits
from calculations.cases.formats.sheet import Header, Sheet, text_of
from calculations.cases.headers.meaning import LONG_VALUES, VARIABLE, Meaning, Role
from calculations.cases.headers.names import Names


@dataclass(frozen=True)
class LongColumn:
    variable: str
    """As it is typed."""
    role: Role
    column: int


def long_columns(
    sheet: Sheet, header: Header, positions: Mapping[Meaning, int], names: Names, head_only: bool
) -> list[LongColumn]:
    columns = {meaning.role: positions[meaning] for meaning in LONG_VALUES if meaning in positions}
    as_wide = []
    for variable, uses in _uses(sheet, header, positions[VARIABLE], columns, head_only).items():
        roles = {role for role in columns if role in uses}
        if Role.VALUE not in roles and names.for_variable(variable, Role.SYSTEM).meaning:
            # A row with nothing else in it stands for a value that the system failed to give.
            roles |= {Role.SYSTEM} if None in uses and Role.SYSTEM in columns else set()
        roles = roles or {Role.VALUE}
        as_wide += [LongColumn(variable, role, column) for role, column in columns.items() if role in roles]
    return as_wide


def _uses(
    sheet: Sheet, header: Header, variable: int, columns: Mapping[Role, int], head_only: bool
) -> dict[str, set[Role | None]]:
    """The columns that each variable has values in, with None where one of its rows has none."""

    def survey(block: blocks.Block) -> list[tuple[str, Role | None]]:
        variables = block.coded(variable)
        filled: dict[Role | None, np.ndarray] = {role: block.filled(column) for role, column in columns.items()}
        filled[None] = ~np.logical_or.reduce(list(filled.values()))
        counts = {}
        for role, rows in filled.items():
            counts[role] = np.bincount(variables.codes[rows], minlength=len(variables.values))
        pairs = []
        for code, name in enumerate(variables.values):
            pairs += [(text_of(name), role) for role in counts if counts[role][code]]
        return pairs

    shape = blocks.wanted(sheet, header, {variable, *columns.values()})
    uses: dict[str, set[Role | None]] = defaultdict(set)
    for _, pairs, _ in blocks.each_block(sheet, header, shape, survey, head_only=head_only):
        for name, role in pairs:
            uses[name].add(role)
        mend = "Check that the column headed variable holds the Code's symbols."
        limits.enforce(len(uses), limits.VARIABLES, "different variables", sheet.place(), mend)
    uses.pop("", None)
    return uses
