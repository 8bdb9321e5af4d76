"""A request with its files read, ready to be bound under any text of the Code.

`Setting.read` is a check's first stage. From "F.4.3" and a workbook it gets the paragraphs, the workbook's tables, the
eras that its days fall in, and a `Target` for each variable that has a column such as "system CIMB".
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np

from calculations.binding.binder import Binding, bind
from calculations.binding.outline import Family, Outline, family_for, rules_of, united
from calculations.binding.survey import Survey
from calculations.binding.variables import Era, Variables
from calculations.cases.interface import Cases
from calculations.cases.read import read_cases
from calculations.code.entries import Paragraph
from calculations.code.keys import UNIT_TYPE, Keys, keys_of
from calculations.code.register import Register
from calculations.engine.plan import Variable
from calculations.engine.tables import Column, Rows, Tables, grains
from calculations.engine.vector import Vector
from calculations.faults import Place, Refusal
from calculations.progress import Progress
from calculations.verdicts.eras import days_in, eras_for
from calculations.verdicts.request import Request
from calculations.verdicts.subject import Subject
from calculations.verdicts.vocabulary import vocabulary

FROM_THE_TEXT = "Taken from the Code's text"
"""Heads a column that marks a file's expected values as the Code's own, and so no independent oracle."""


@dataclass(frozen=True, eq=False)
class Target:
    """A variable that the files give values to check for."""

    name: str
    """Its symbol, with its subscripts if another variable of that symbol is checked too."""
    family: Family
    expected: Sequence[Column]
    system: Sequence[Column]

    @property
    def variable(self) -> Variable:
        return united(self.family)

    @property
    def columns(self) -> tuple[Column, ...]:
        return *self.system, *self.expected


@dataclass(frozen=True, eq=False)
class Setting:
    register: Register
    request: Request
    subject: Subject
    cases: Cases
    eras: Sequence[Era]
    days: tuple[date, date] | None = None
    """The first and the last that the files name."""
    partitions: int = 1
    """How many the check was cut into. With several, `cases` are one partition's."""
    assumed_type: str = ""
    """The unit type of every row, where the cases give none and the one paragraph asked for implies it."""
    variables_of_the_whole: Variables | None = None
    """For a partition, so that the paragraphs are looked up once for them all."""

    @classmethod
    def read(cls, register: Register, request: Request, progress: Progress | None = None) -> "Setting":
        subject = Subject.of(register, request)
        known = vocabulary(register, subject, request.today)
        cases = read_cases(request.files, known, request.options, progress)
        cases = _without_borrowed_oracles(cases) if _is_from_the_text(cases) else cases
        days = days_in(cases.tables, cases.rows)
        cases.spill.free_memory()
        return cls(register, request, subject, cases, eras_for(register, request, subject, cases, known, days), days)

    @property
    def has_oracle(self) -> bool:
        return not _is_from_the_text(self.cases)

    @property
    def keys(self) -> Keys:
        return keys_of(self.subject.text.subscripts, self.cases.tables.period_is_pricing)

    @cached_property
    def variables(self) -> Variables:
        return self.variables_of_the_whole or Variables(self.eras, self.keys)

    @cached_property
    def targets(self) -> list[Target]:
        families: dict[Variable, Family] = {}
        system: dict[Variable, list[Column]] = defaultdict(list)
        expected: dict[Variable, list[Column]] = defaultdict(list)
        for stated, by_variable in ((self.cases.system, system), (self.cases.expected, expected)):
            for symbol in stated:
                for column in grains(stated, symbol):
                    family = self.family(symbol, column, self.variables)
                    families.setdefault(united(family), family)
                    by_variable[united(family)].append(column)
        symbols = Counter(variable.symbol for variable in families)
        targets = []
        for variable, family in families.items():
            name = str(variable) if symbols[variable.symbol] > 1 else variable.symbol
            targets.append(Target(name, family, expected[variable], system[variable]))
        return targets

    def family(self, symbol: str, column: Column, variables: Variables) -> Family:
        """Where a column fits several variables alike, it is for the one that the check is about."""
        defined, present = variables.defined(symbol), self.cases.tables.axes
        candidates = [variable for variable in defined if rules_of(variables, [variable], self.unit_types)] or defined
        asked = {provision.identity for provision in self.subject.provisions}
        own = []
        for candidate in candidates:
            if any(rule.provision.identity in asked for rule in variables.rules(candidate)):
                own.append(candidate)
        try:
            return family_for(column, symbol, candidates, variables, present)
        except Refusal:
            return family_for(column, symbol, own or candidates, variables, present)

    def bound(self) -> tuple["Setting", Binding]:
        """With the first of the paragraph's unit types for which the cases have every input."""
        families = [target.family for target in self.targets]
        only = self.subject.provisions[0] if len(self.subject.provisions) == 1 else None
        if UNIT_TYPE in self.cases.tables.inputs or not isinstance(only, Paragraph) or not only.applies_to:
            return self, self.bind(families)
        symbols = [family[0].symbol for family in families]
        covering_first = sorted(only.applies_to, key=lambda scope: not all(map(scope.covers, symbols)))
        refusals = []
        for unit_type in chain.from_iterable(scope.unit_types for scope in covering_first):
            assuming = replace(self, assumed_type=unit_type)
            try:
                return assuming, assuming.bind([target.family for target in assuming.targets])
            except Refusal as refusal:
                refusals.append(refusal)
        raise min(refusals, key=lambda refusal: len(refusal.faults))

    def bind(
        self, families: Collection[Family], variables: Variables | None = None, survey: Survey | None = None
    ) -> Binding:
        """Refuses unless the cases have all that these variables need."""
        outline = Outline.of(variables or self.variables, families, self.tables.inputs, self.unit_types)
        claims: list[Rows] = []
        for target in self.targets:
            claims += [column.rows for column in target.columns]
        files = self.request.files
        place = Place(files[0].name) if len(files) == 1 else Place()
        return bind(outline, survey or Survey(self.tables, self.keys, claims, outline.mentioned), place)

    def bind_under(
        self, texts: Sequence[Era], targets: Collection[Target], survey: Survey | None
    ) -> tuple[Binding, Mapping[str, Variable]]:
        """Under other texts of the Code, in which a result may have other subscripts.

        With each target's variable there.
        """
        return self.bind_with(Variables(texts, self.keys), targets, survey)

    def bind_with(
        self, variables: Variables, targets: Collection[Target], survey: Survey | None
    ) -> tuple[Binding, Mapping[str, Variable]]:
        families = {
            target.name: self.family(target.variable.symbol, target.columns[0], variables) for target in targets
        }
        renamed = {name: united(family) for name, family in families.items()}
        return self.bind(families.values(), variables, survey), renamed

    @cached_property
    def tables(self) -> Tables:
        tables = self.cases.tables
        if not self.assumed_type:
            return tables
        position = Fraction(list(self.subject.text.unit_types).index(self.assumed_type))
        assumed = Column(Rows({}, 1), Vector.of([position]), everywhere=True)
        return replace(tables, inputs={**tables.inputs, UNIT_TYPE: assumed})

    @cached_property
    def unit_types(self) -> list[str] | None:
        """Those that the rows have."""
        if not (columns := grains(self.tables.inputs, UNIT_TYPE)):
            return None
        present: set[int] = set()
        for column in columns:
            counts = np.bincount(column.values.numerators[column.values.is_number])
            present.update(np.flatnonzero(counts).tolist())
        return [name for position, name in enumerate(self.subject.text.unit_types) if position in present]


def _is_from_the_text(cases: Cases) -> bool:
    return any(column.header == FROM_THE_TEXT for column in cases.columns)


def _without_borrowed_oracles(cases: Cases) -> Cases:
    """Beside system output they could only make a later text look suspect. Alone, they show how two texts differ."""
    alone = {symbol: columns for symbol, columns in cases.expected.items() if symbol not in cases.system}
    note = "The expected values were taken from the Code's text, so they are no independent check."
    return replace(cases, expected=alone, notes=[*cases.notes, note] if cases.expected else cases.notes)
