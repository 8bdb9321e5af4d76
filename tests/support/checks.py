"""The library's check, on cases typed in a test."""

from datetime import date
from fractions import Fraction
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import dedent

import pytest

from calculations.cases.interface import CaseFile, ReadOptions
from calculations.code.selection import Selector
from calculations.engine.vector import Gap
from calculations.faults import Refusal
from calculations.verdicts.check import run_check
from calculations.verdicts.request import Drafting, Request
from semcompliance.codebook.bundle import bundled_register

TODAY = date(2026, 6, 1)
UNDEFINED, MISSING = Gap.UNDEFINED, Gap.MISSING
bundled = cache(bundled_register)


def check(subject, *tables, register=None, tolerance=None, given=None, **selector):
    """`subject` is a paragraph's number, or drafting. Each table is the text of a CSV file: 1.csv, 2.csv and so on."""
    with TemporaryDirectory() as folder:
        files = [CaseFile(f"{number}.csv", Path(folder, f"{number}.csv")) for number in range(1, len(tables) + 1)]
        for file, table in zip(files, tables, strict=True):
            file.path.write_text(dedent(table).strip() + "\n", encoding="utf-8")
        request = Request(
            files,
            Drafting("new.md", dedent(subject)) if " " in subject else subject,
            Selector(**selector),
            ReadOptions(given or {}),
            None if tolerance is None else Fraction(tolerance),
            TODAY,
        )
        return run_check(register or bundled(), request)


def refusal(*arguments, **options):
    with pytest.raises(Refusal) as refused:
        check(*arguments, **options)
    return str(refused.value)


def values(outcome, variable=None):
    """The Code's exact values, in the order of the file."""
    results = outcome.judged.results[variable] if variable else next(iter(outcome.judged.results.values()))
    return [results.code[row] for row in range(len(results.code))]


def verdicts(outcome):
    return outcome.results()["verdict"].to_pylist()


def notes(outcome):
    return "\n".join(outcome.summary.notes)
