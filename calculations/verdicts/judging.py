"""The Code's value, the oracle's and the system's, to a verdict.

Three stages are here: `bind`, `evaluate` and `judge`. With a tolerance of 0.005:

    Code   expected  system
    500    500       500.004   conforms
    500    500       490       system diverges
    500    490       490       Code suspect
    500    (blank)   (blank)   incomplete
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from calculations.binding.binder import Binding, rebind
from calculations.binding.outline import Outline
from calculations.binding.results import located, values_at
from calculations.code.keys import in_display_order
from calculations.drafting.tree import Node
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.calculation import Calculation
from calculations.engine.frames import Frame
from calculations.engine.plan import Fold, Rule, Variable
from calculations.engine.tables import Column, Tables
from calculations.engine.vector import Gap, Integers, Mask, Vector
from calculations.faults import Fault, Refusal, listed
from calculations.progress import Progress
from calculations.verdicts.claims import Claims, claims
from calculations.verdicts.needs import needs_of
from calculations.verdicts.setting import Setting, Target
from calculations.verdicts.summary import Explanation, Verdict

VERDICTS = tuple(Verdict)
INCOMPLETE, CONFORMS = VERDICTS.index(Verdict.INCOMPLETE), VERDICTS.index(Verdict.CONFORMS)


def agree(values: Vector, other: Vector, tolerance: Vector) -> Mask:
    within = vectors.within(values, other, tolerance)
    if values.gaps is None and other.gaps is None:
        return within
    return (within & values.is_number & other.is_number) | (values.has(Gap.UNDEFINED) & other.has(Gap.UNDEFINED))


def verdicts(code: Vector, expected: Vector, system: Vector | None, tolerance: Vector) -> NDArray[np.int8]:
    """Positions in `VERDICTS`."""
    nowhere = np.zeros(len(code), bool)
    no_oracle = expected.has(Gap.MISSING)
    oracle_out = nowhere if no_oracle.all() else ~no_oracle & ~agree(code, expected, tolerance)
    system_out = ~agree(code, system, tolerance) if system is not None else nowhere
    both_out = oracle_out & system_out
    # The first that fits is the verdict, so each test takes for granted that those above it failed.
    fits = {
        Verdict.INCOMPLETE: code.has(Gap.MISSING) | (system.has(Gap.MISSING) if system is not None else nowhere),
        Verdict.CONFORMS: ~(oracle_out | system_out),
        Verdict.CODE_UNDEFINED: code.has(Gap.UNDEFINED),
        Verdict.SYSTEM_DIVERGES: ~oracle_out,
        Verdict.ORACLE_DIVERGES: ~system_out,
        Verdict.CODE_SUSPECT: agree(expected, system, tolerance) if system is not None and both_out.any() else nowhere,
    }
    return np.select(
        list(fits.values()),
        [np.int8(VERDICTS.index(verdict)) for verdict in fits],
        np.int8(VERDICTS.index(Verdict.ALL_DIFFER)),
    )


@dataclass(frozen=True, eq=False)
class Results:
    """One variable at every key where it is checked."""

    target: Target
    claims: Claims
    code: Vector
    verdicts: NDArray[np.int8]
    rules: NDArray[np.int8]
    """The position, among the plan's rules for the variable, of the one that applied. Negative where none did."""
    explained_by: NDArray[np.int16]
    """A position in `Judged.explanations`, or -1."""

    @property
    def variable(self) -> str:
        return self.target.name

    @property
    def symbol(self) -> str:
        return self.target.variable.symbol

    @property
    def frame(self) -> Frame:
        return self.claims.frame

    @property
    def observed(self) -> Vector:
        """What an explanation must reproduce: the system's value, or the oracle's where there is no system column."""
        return self.claims.system if self.claims.has_system else self.claims.expected

    @cached_property
    def diverging(self) -> Mask:
        """Where the observed value is there, and is not the Code's."""
        diverging: Mask = (self.verdicts != CONFORMS) & (self.verdicts != INCOMPLETE)
        if self.claims.has_system:
            diverging &= self.verdicts != VERDICTS.index(Verdict.ORACLE_DIVERGES)
        both_undefined = self.code.has(Gap.UNDEFINED) & self.observed.has(Gap.UNDEFINED)
        return diverging & ~both_undefined

    @cached_property
    def differences(self) -> tuple[Integers, NDArray[np.float64]]:
        """The rows that do not conform, and for each the observed value less the Code's, or 0 if either has none."""
        rows = np.flatnonzero(self.verdicts != CONFORMS)
        differences = vectors.binary("-", self.observed.take(rows), self.code.take(rows)).floats()
        return rows, np.nan_to_num(differences, copy=False, nan=0, posinf=1e300, neginf=-1e300)

    def unexplained(self) -> Integers:
        return np.flatnonzero(self.diverging & (self.explained_by < 0))

    def under(self, rival: "Evaluation", rows: Integers) -> Vector:
        """These rows, as another calculation gives them."""
        whole = len(rows) == self.frame.size and bool((rows[1:] > rows[:-1]).all())
        return self.at(rival, self.frame if whole else self.frame.take(rows))

    def at(self, rival: "Evaluation", frame: Frame) -> Vector:
        variable = rival.renamed.get(self.variable, self.target.variable)
        return values_at(rival.binding, rival.calculation, variable, frame)

    def reproduced(self, rival: "Evaluation", rows: Integers) -> Mask:
        """For each of these rows, whether a rival calculation gives the observed value."""
        return agree(self.under(rival, rows), self.observed.take(rows), self.claims.tolerance.take(rows))


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A binding, and all that has been calculated from its plan."""

    binding: Binding
    calculation: Calculation
    renamed: Mapping[str, Variable] = field(default_factory=dict)
    """For another text of the Code, each result's variable in it."""

    @classmethod
    def of(cls, binding: Binding, renamed: Mapping[str, Variable] | None = None) -> "Evaluation":
        return cls(binding, Calculation(binding.plan), renamed or {})

    def varied(
        self,
        slips: Mapping[Rule, Node],
        given: Mapping[Variable, Column],
        unknown_openings: frozenset[str] = frozenset(),
    ) -> "Evaluation":
        """With some formulas changed, and some values read in place of the variables' own.

        Nothing else is recalculated.
        """
        outline = self.binding.outline.varied(slips, given, unknown_openings)
        changed = set(given)
        changed.update(variable for variable, rules in outline.rules.items() if not slips.keys().isdisjoint(rules))
        rival = Evaluation.of(rebind(self.binding, outline, changed), self.renamed)
        rival.calculation.borrow(self.calculation, outline.above(changed))
        return rival

    def located(self, variable: Variable, frame: Frame) -> Frame:
        return located(self.binding, self.calculation, variable, frame)


@dataclass(frozen=True, eq=False)
class Judged:
    setting: Setting
    code: Evaluation
    results: Mapping[str, Results]
    keys: tuple[str, ...]
    """The results' key columns."""
    empty_ranges: Mapping[Fold, int]
    """How many times each had no member, in giving those results."""
    explanations: list[Explanation] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    knock_ons: dict[str, Integers] = field(default_factory=dict)
    """For each variable, the diverging rows that only follow from earlier ones."""

    @property
    def outline(self) -> Outline:
        return self.code.binding.outline

    @property
    def tables(self) -> Tables:
        return self.code.binding.plan.tables

    def describe(self, results: Results, row: int) -> str:
        """`unit GU_1, period 3`."""
        return self.tables.describe(results.frame.at(row))

    def origins(self, results: Results) -> Integers:
        """The diverging rows that are not knock-ons."""
        rows = np.flatnonzero(results.diverging)
        return np.setdiff1d(rows, self.knock_ons.get(results.variable, rows[:0]), assume_unique=True)

    def earliest(self, results: Results, rows: Integers) -> int:
        time = self.code.binding.survey.finest_time(results.frame.keys)
        return int(rows[results.frame[time][rows].argmin() if time else 0])

    def explain(self, kind: str, cause: str, rows: Mapping[str, Integers], redline: str = "", *further: str) -> None:
        """Records an explanation for these rows of each variable, leaving out those that have one or need none."""
        checks = 0
        for variable, its_rows in rows.items():
            results = self.results[variable]
            unexplained = its_rows[results.diverging[its_rows] & (results.explained_by[its_rows] < 0)]
            results.explained_by[unexplained] = len(self.explanations)
            checks += len(unexplained)
        if checks:
            self.explanations.append(Explanation(kind, cause, checks, redline, further))


def bind(setting: Setting) -> tuple[Setting, Binding]:
    if not setting.targets:
        raise _nothing_to_check(setting)
    return setting.bound()


@dataclass(frozen=True, eq=False)
class Evaluated:
    """The Code's value of every result that is to be checked."""

    code: Evaluation
    values: Mapping[Target, tuple[Claims, Vector]]
    keys: tuple[str, ...]


def evaluate(setting: Setting, binding: Binding, progress: Progress) -> Evaluated:
    code = Evaluation.of(binding)
    stated = {target: claims(setting, binding, code.calculation, target) for target in setting.targets}
    total, done = sum(its_claims.frame.size for its_claims in stated.values()), 0
    if not total:
        raise _nothing_to_check(setting)
    values = {}
    for target, its_claims in stated.items():
        if its_claims.frame.size:
            progress("Calculating", done / total)
            values[target] = its_claims, values_at(binding, code.calculation, target.variable, its_claims.frame)
            done += its_claims.frame.size
    # Every partition has the same columns, even for a variable that has no result in it.
    shown = [its_claims for its_claims in stated.values() if its_claims.frame.size or setting.partitions > 1]
    keys: set[str] = set()
    for its_claims in shown:
        keys.update(its_claims.frame.keys)
    return Evaluated(code, values, in_display_order(keys))


def judge(setting: Setting, evaluated: Evaluated) -> Judged:
    code, results = evaluated.code, {}
    for target, (stated, values) in evaluated.values.items():
        its_verdicts = verdicts(values, stated.expected, stated.system if stated.has_system else None, stated.tolerance)
        rules = code.calculation.applying(target.variable, code.located(target.variable, stated.frame))
        unexplained = np.full(stated.frame.size, -1, np.int16)
        results[target.name] = Results(target, stated, values, its_verdicts, rules, unexplained)
    return Judged(setting, code, results, evaluated.keys, dict(code.calculation.empty_ranges))


def _nothing_to_check(setting: Setting) -> Refusal:
    example = needs_of(setting.subject.text, setting.subject.provisions).results[0]
    files = listed(file.name for file in setting.request.files) or "The case"
    mend = (
        f'Add a column headed "expected {example}" with your own values, or "system {example}" with the system\'s, '
        "or map one of your columns to it."
    )
    cause = f"{files}: there is nothing to check, as no row has an expected or system value for {setting.subject.name}."
    return Refusal(Fault(cause, mend))
