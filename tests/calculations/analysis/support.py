"""Drafting and case files from a few lines of text."""

from datetime import date

from calculations.analysis import proposed
from calculations.analysis.comparing.compare import compare
from calculations.analysis.explainers import EXPLAINERS
from calculations.analysis.lint.linter import lint_change
from calculations.cases.interface import CaseFile, ReadOptions
from calculations.code.selection import Selector
from calculations.verdicts.check import run_check
from calculations.verdicts.request import Request
from semcompliance.codebook.bundle import bundled_register

REGISTER = bundled_register()
TODAY = date(2026, 6, 1)
AMPLE = 600
"""Seconds, so that a busy machine proves as much as an idle one."""


def change(subject):
    """A modification's ID, or drafting."""
    if subject.startswith("Mod_"):
        return proposed.of_modification(REGISTER, subject)
    return proposed.of_drafting(REGISTER, "draft.md", subject, TODAY)


def linted(subject):
    return lint_change(change(subject), TODAY, AMPLE)


def compared(subject):
    return compare(change(subject), TODAY, AMPLE)


def redrafted(old, new, target=r"QX_\gamma"):
    return f"X.5.1 The result is:\n\n$${target} = {{--{old}--}}{{++{new}++}}$$"


def csv(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def saved(folder, *tables):
    files = [CaseFile(f"table-{number}.csv", folder / f"table-{number}.csv") for number in range(len(tables))]
    for file, table in zip(files, tables, strict=True):
        file.path.write_text(table, encoding="utf-8")
    return files


def checked(folder, subject, *tables, explainers=EXPLAINERS, settings=None, **selector):
    request = Request(saved(folder, *tables), subject, Selector(**selector), ReadOptions(settings or {}), today=TODAY)
    return run_check(REGISTER, request, explainers=explainers)
