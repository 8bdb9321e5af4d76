"""What the tester and the system say that a variable is, and the keys at which there is a result to check."""

from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import numpy as np

from calculations.code.keys import CASE
from calculations.code.text import CodeText
from calculations.engine import vector_arithmetic as vectors
from calculations.engine.figures import figure
from calculations.engine.frames import Frame, join, reach
from calculations.engine.sources import Source
from calculations.engine.space import Space
from calculations.engine.tables import Column
from calculations.engine.vector import Gap, Vector
from calculations.faults import Fault, Refusal, listed
from calculations.verdicts.setting import Setting

_MONEY, _QUANTITY, _OTHER = Fraction("0.005"), Fraction("0.0005"), Fraction("0.000001")
# The Code's own convention, for a variable that new drafting has not yet put in the glossary.
_UNIT_BY_INITIAL = {"C": "€", "P": "€/MWh", "Q": "MWh", "q": "MW"}


@dataclass(frozen=True)
class Claims:
    frame: Frame
    expected: Vector
    system: Vector
    has_system: bool
    tolerance: Vector
    tolerance_in_words: str
    only_claimed: int
    """Results with a value to check, but no row of inputs."""
    only_inputs: int
    """Results with inputs, but no row of system output."""
    passed_over: Frame
    """Keys with no system output that only some of the inputs have, as when prices cover more days than the cases."""


def unit_of(text: CodeText, variable: str) -> str:
    if term := text.glossary.get(variable):
        return term.unit
    return _UNIT_BY_INITIAL.get(variable[0], "") if variable[1:2].isupper() else ""


def default_tolerance(unit: str) -> Fraction:
    if "€" in unit or "£" in unit:
        return _MONEY
    return _QUANTITY if unit in ("MW", "MWh") else _OTHER


def claims(setting: Setting, space: Space, variable: str) -> Claims:
    cases = setting.cases
    expected, system = (_by_result(space, variable, each.get(variable)) for each in (cases.expected, cases.system))
    stated = [system.frame] if system else []
    if expected:
        filled = ~expected.values.has(Gap.MISSING)
        stated.append(expected.frame if filled.all() else expected.frame.take(np.flatnonzero(filled)))
    claimed = reduce(_both, sorted(stated, key=lambda frame: -len(frame.reach)))
    domain = space.domain(variable)
    frame = join(claimed, domain, keep_left=True)
    passed_over = domain.take(slice(0))
    if system and domain.reach.issuperset(frame.keys):
        frame = join(frame, complete := space.domain(variable, complete=True), keep_left=True, keep_right=True)
        if complete.size < domain.size:
            passed_over = domain.take(np.flatnonzero(domain.groups_in(frame, frame.keys) < 0))
    blank = Vector.filled(Gap.MISSING, frame.size)
    return Claims(
        frame,
        expected.at(frame) if expected else blank,
        system.at(frame) if system else blank,
        system is not None,
        *_tolerance(setting, space, variable, frame),
        only_claimed=_absent(frame, domain),
        only_inputs=_absent(frame, system.frame) if system else 0,
        passed_over=passed_over,
    )


def _both(finer: Frame, other: Frame) -> Frame:
    return join(finer, other, keep_left=True, keep_right=True)


def _absent(frame: Frame, table: Frame) -> int:
    rows = frame.rows_in(table, table.keys)
    return 0 if isinstance(rows, slice) else int((rows < 0).sum())


def _by_result(space: Space, variable: str, column: Column | None) -> Source | None:
    """A total may stand on one of the rows that it totals, or on them all."""
    if column is None:
        return None
    source, free = space.catalogue.source(column), space.keys_of(variable)
    summed = (source.keys & space.summed_beneath(variable)) - reach(space.tables, free)
    why = f"{variable} has one value for every {listed(sorted(summed - {CASE}))}"
    return source.by((source.keys - summed) | (free & source.frame.reach), why) if summed else source


def _tolerance(setting: Setting, space: Space, variable: str, frame: Frame) -> tuple[Vector, str]:
    usual = setting.request.tolerance
    if usual is None:
        usual = default_tolerance(unit_of(setting.subject.text, variable))
    elif usual < 0:
        raise Refusal(Fault(f"The tolerance, {figure(usual)}, is negative.", "Give zero or more."))
    everywhere = Vector.filled(usual, frame.size)
    if not (column := setting.cases.tolerances.get(variable)):
        return everywhere, figure(usual)
    source = space.catalogue.source(column)
    if not source.keys.issubset(frame.reach):
        source = source.by(
            (source.keys & frame.reach) | (source.frame.reach & set(frame.keys)),
            f"both are for one result of {variable}",
        )
    by_row = source.at(frame)
    return vectors.select(by_row.is_number, by_row, everywhere), f"by row, else {figure(usual)}"
