"""The Code's value, the oracle's and the system's, to a verdict."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from calculations.engine import vector_arithmetic as vectors
from calculations.engine.columns import Columns
from calculations.engine.frames import Frame
from calculations.engine.space import Space
from calculations.engine.vector import Gap, Integers, Mask, Vector
from calculations.faults import Fault, Refusal, listed
from calculations.verdicts.claims import Claims, claims
from calculations.verdicts.needs import needs_of
from calculations.verdicts.setting import Progress, Setting
from calculations.verdicts.summary import Explanation, Verdict

VERDICTS = tuple(Verdict)
INCOMPLETE, CONFORMS = VERDICTS.index(Verdict.INCOMPLETE), VERDICTS.index(Verdict.CONFORMS)


def agree(one: Vector, other: Vector, tolerance: Vector) -> Mask:
    within = vectors.within(one, other, tolerance)
    if one.gaps is None and other.gaps is None:
        return within
    return (within & one.is_number & other.is_number) | (one.has(Gap.UNDEFINED) & other.has(Gap.UNDEFINED))


def verdicts(code: Vector, expected: Vector, system: Vector | None, tolerance: Vector) -> NDArray[np.int8]:
    """Positions in `VERDICTS`."""
    nowhere = np.zeros(len(code), bool)
    no_oracle = expected.has(Gap.MISSING)
    oracle_out = nowhere if no_oracle.all() else ~no_oracle & ~agree(code, expected, tolerance)
    system_out = ~agree(code, system, tolerance) if system is not None else nowhere
    both_out = oracle_out & system_out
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
        [np.int8(VERDICTS.index(each)) for each in fits],
        np.int8(VERDICTS.index(Verdict.ALL_DIFFER)),
    )


@dataclass(frozen=True, eq=False)
class Results:
    """One variable at every key where it is checked."""

    variable: str
    claims: Claims
    code: Vector
    verdicts: NDArray[np.int8]
    rules: NDArray[np.int8]
    """The position, among the plan's rules for the variable, of the one that applied. Negative where none did."""
    explained_by: NDArray[np.int16]
    """A position in `Judged.explanations`, or -1."""

    @property
    def frame(self) -> Frame:
        return self.claims.frame

    @property
    def observed(self) -> Vector:
        """What an explanation must reproduce: the system's value, or the oracle's where there is no system column."""
        return self.claims.system if self.claims.has_system else self.claims.expected

    @cached_property
    def astray(self) -> Mask:
        """Where the observed value is there, and is not the Code's."""
        settled = [INCOMPLETE, CONFORMS, *([VERDICTS.index(Verdict.ORACLE_DIVERGES)] * self.claims.has_system)]
        astray: Mask = np.isin(np.arange(len(VERDICTS)), settled, invert=True)[self.verdicts]
        both_undefined = self.code.has(Gap.UNDEFINED) & self.observed.has(Gap.UNDEFINED)
        return astray & ~both_undefined

    @cached_property
    def differences(self) -> tuple[Integers, NDArray[np.float64]]:
        """The rows that do not conform, and for each the observed value less the Code's, or 0 if either has none."""
        rows = np.flatnonzero(self.verdicts != CONFORMS)
        differences = vectors.binary("-", self.observed.take(rows), self.code.take(rows)).floats()
        return rows, np.nan_to_num(differences, copy=False, nan=0, posinf=1e300, neginf=-1e300)

    def unexplained(self) -> Integers:
        return np.flatnonzero(self.astray & (self.explained_by < 0))

    def reproduced(self, rival: Columns, rows: Integers) -> Mask:
        """For each of these rows, whether a rival calculation gives the observed value."""
        frame = self.frame if len(rows) == self.frame.size and (rows[1:] > rows[:-1]).all() else self.frame.take(rows)
        return agree(rival.calculate(self.variable, frame), self.observed.take(rows), self.claims.tolerance.take(rows))


@dataclass(frozen=True, eq=False)
class Judged:
    setting: Setting
    columns: Columns
    results: Mapping[str, Results]
    explanations: list[Explanation] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def space(self) -> Space:
        return self.columns.space

    def explain(self, kind: str, cause: str, rows: Mapping[str, Integers], redline: str = "") -> None:
        """Records an explanation for these rows of each variable, leaving out those that have one or need none."""
        checks = 0
        for variable, found in rows.items():
            results = self.results[variable]
            fresh = found[results.astray[found] & (results.explained_by[found] < 0)]
            results.explained_by[fresh] = len(self.explanations)
            checks += len(fresh)
        if checks:
            self.explanations.append(Explanation(kind, cause, checks, redline))


def judge(setting: Setting, progress: Progress) -> Judged:
    targets = list(dict.fromkeys([*setting.cases.system, *setting.cases.expected]))
    if not targets:
        raise _nothing_to_check(setting)
    setting = setting.settled(targets)
    columns = Columns(setting.space(targets))
    stated = {variable: claims(setting, columns.space, variable) for variable in targets}
    total, done = sum(each.frame.size for each in stated.values()), 0
    if not total:
        raise _nothing_to_check(setting)
    results = {}
    for variable, each in stated.items():
        if each.frame.size:
            results[variable] = _results(
                columns, variable, each, lambda rows, done=done: progress("Calculating", (done + rows) / total)
            )
            done += each.frame.size
    return Judged(setting, columns, results)


def _results(columns: Columns, variable: str, stated: Claims, reached: Callable[..., None]) -> Results:
    size = stated.frame.size
    parts, found, rules, start = [], np.empty(size, np.int8), np.empty(size, np.int8), 0
    for batch in columns.batches(stated.frame):
        reached(start)
        rows = slice(start, start := start + batch.frame.size)
        parts.append(batch.calculate(variable))
        system = stated.system.take(rows) if stated.has_system else None
        found[rows] = verdicts(parts[-1], stated.expected.take(rows), system, stated.tolerance.take(rows))
        rules[rows] = columns.space.choose(variable, batch.frame)
    return Results(variable, stated, vectors.concatenate(parts), found, rules, np.full(size, -1, np.int16))


def _nothing_to_check(setting: Setting) -> Refusal:
    example = needs_of(setting.subject.text, setting.subject.provisions).results[0]
    files = listed(each.name for each in setting.request.files) or "The case"
    mend = (
        f'Add a column headed "expected {example}" with your own values, or "system {example}" with the system\'s, '
        "or map one of your columns to it."
    )
    return Refusal(
        Fault(
            f"{files}: there is nothing to check, as no row has an expected or system value for "
            f"{setting.subject.name}.",
            mend,
        )
    )
