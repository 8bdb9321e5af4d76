"""A request with its files read, ready to be evaluated under any text of the Code."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from calculations.cases.interface import Cases
from calculations.cases.read import read_cases
from calculations.code.entries import Paragraph
from calculations.code.keys import UNIT_TYPE
from calculations.code.register import Register
from calculations.engine.plan import Era, Plan
from calculations.engine.sources import Catalogue
from calculations.engine.space import Space
from calculations.engine.tables import Column, Rows, Tables
from calculations.engine.vector import Vector
from calculations.faults import Refusal, refuse_any
from calculations.verdicts import shortfalls
from calculations.verdicts.eras import eras
from calculations.verdicts.request import Request
from calculations.verdicts.subject import Subject
from calculations.verdicts.vocabulary import vocabulary

Progress = Callable[[str, float], None]
FROM_THE_TEXT = "Taken from the Code's text"
"""Heads a column that marks a file's expected values as the Code's own, and so no independent oracle."""


@dataclass(frozen=True, eq=False)
class Setting:
    register: Register
    request: Request
    subject: Subject
    cases: Cases
    eras: Sequence[Era]
    assumed_type: str = ""
    """The unit type of every row, where the cases give none and the one paragraph asked for implies it."""

    @classmethod
    def read(cls, register: Register, request: Request, progress: Progress | None = None) -> "Setting":
        subject = Subject.of(register, request)
        known = vocabulary(register, subject, request.today)
        cases = read_cases(request.files, known, request.options, progress)
        cases = _without_borrowed_oracles(cases) if _is_from_the_text(cases) else cases
        columns = (*cases.tables.inputs.values(), *cases.expected.values(), *cases.system.values())
        wanted = set(known.symbols) - set(cases.tables.inputs)
        return cls(
            register,
            request,
            subject,
            cases,
            eras(register, request, subject, cases.tables, [each.rows for each in columns], wanted),
        )

    def has_oracle(self, variable: str) -> bool:
        return variable in self.cases.expected and not _is_from_the_text(self.cases)

    def settled(self, targets: Collection[str]) -> "Setting":
        """With the first of the paragraph's unit types for which the cases have every input."""
        only = self.subject.provisions[0] if len(self.subject.provisions) == 1 else None
        if UNIT_TYPE in self.cases.tables.inputs or not isinstance(only, Paragraph) or not only.applies_to:
            return self
        scopes = sorted(only.applies_to, key=lambda scope: not all(map(scope.covers, targets)))
        refusals = []
        for unit_type in (each for scope in scopes for each in scope.unit_types):
            assuming = replace(self, assumed_type=unit_type)
            try:
                assuming.space(targets)
            except Refusal as refusal:
                refusals.append(refusal)
            else:
                return assuming
        raise min(refusals, key=lambda refusal: len(refusal.faults))

    def space(self, targets: Collection[str], eras: Sequence[Era] | None = None) -> Space:
        """Refuses unless the cases have all that these variables need under these texts, by default the check's own."""
        return self.space_for(Plan.of(eras or self.eras, targets, self.tables.inputs, self.unit_types), targets)

    def space_for(self, plan: Plan, targets: Collection[str]) -> Space:
        space = Space(plan, self._catalogue)
        refuse_any(shortfalls.of(space, targets, self.request.files))
        return space

    @cached_property
    def tables(self) -> Tables:
        tables = self.cases.tables
        if not self.assumed_type:
            return tables
        position = Fraction(list(self.subject.text.unit_types).index(self.assumed_type))
        return replace(tables, inputs={**tables.inputs, UNIT_TYPE: Column(Rows({}, 1), Vector.of([position]))})

    @cached_property
    def unit_types(self) -> list[str] | None:
        """Those that the rows have."""
        if not (column := self.tables.inputs.get(UNIT_TYPE)):
            return None
        present = np.bincount(column.values.numerators[column.values.is_number])
        return [name for name, count in zip(self.subject.text.unit_types, present, strict=False) if count]

    @cached_property
    def _catalogue(self) -> Catalogue:
        return Catalogue(self.tables)


def _is_from_the_text(cases: Cases) -> bool:
    return any(column.header == FROM_THE_TEXT for column in cases.columns)


def _without_borrowed_oracles(cases: Cases) -> Cases:
    """Beside system output they could only make a later text look suspect. Alone, they show how two texts differ."""
    alone = {variable: column for variable, column in cases.expected.items() if variable not in cases.system}
    note = "The expected values were taken from the Code's text, so they are no independent oracle."
    return replace(cases, expected=alone, notes=[*cases.notes, note] if cases.expected else cases.notes)
