"""One case, typed into a form and put through the same check as a file. Nothing is stored."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from django.utils import timezone

from calculations.cases.interface import CaseFile
from calculations.code.entries import Paragraph, Provision
from calculations.code.keys import CASE
from calculations.code.register import Register
from calculations.code.selection import Selector
from calculations.engine.steps import Step, Working
from calculations.verdicts.request import Request
from semcompliance.oracles import checking
from semcompliance.oracles.results.columns import ROW
from semcompliance.oracles.results.figures import ShownRow, shown

SINGLE, SUMMED = "case.csv", "rows.csv"


@dataclass(frozen=True)
class Case:
    single: Mapping[str, str]
    """By header."""
    summed: Mapping[str, Sequence[str]]
    """The columns of the rows that a sum runs over."""


@dataclass(frozen=True)
class Answer:
    row: ShownRow
    working: Working

    @property
    def judged(self) -> bool:
        """There was a value to compare with the Code's."""
        return bool(self.row.system)


def subject_of(entry: Provision) -> str:
    """What a check calls it."""
    return entry.number if isinstance(entry, Paragraph) else entry.symbol


def answers(case: Case, entry: Provision, register: Register, selector: Selector) -> list[Answer]:
    tables = {SINGLE: {header: [cell] for header, cell in case.single.items()}, SUMMED: case.summed}
    with TemporaryDirectory() as folder:
        files = [_written(Path(folder) / name, columns) for name, columns in tables.items() if columns]
        outcome = checking.check(register, Request(files, subject_of(entry), selector, today=timezone.localdate()))
        found = []
        for number, row in enumerate(outcome.results().to_pylist()):
            working = outcome.working(number)
            working = replace(working, steps=tuple(map(_as_entered, working.steps)))
            found.append(Answer(shown({**row, ROW: number}, outcome.summary), working))
    return found


def _written(path: Path, columns: Mapping[str, Sequence[str]]) -> CaseFile:
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = (["this case", *cells] for cells in zip(*columns.values(), strict=True))
        csv.writer(file).writerows([[CASE, *columns], *rows])
    return CaseFile(path.name, path)


def _as_entered(step: Step) -> Step:
    """The reader typed values, and knows nothing of the files that carried them."""
    operands = (
        replace(each, origin="as entered") if each.origin.startswith((SINGLE, SUMMED)) else each
        for each in step.operands
    )
    return replace(step, key="", operands=tuple(operands))
