"""Linting and comparing a file that is not in the register."""

from dataclasses import replace
from datetime import date

from calculations.analysis.lint.findings import Lint
from calculations.analysis.lint.linter import lint_change
from calculations.analysis.lint.objectives import mislettered
from calculations.analysis.proposed import Proposed, of_drafting
from calculations.code.register import Register
from calculations.documents.formats import read_document
from calculations.documents.objectives import cited_objectives
from calculations.documents.read import read_drafting
from calculations.documents.slides import is_presentation
from calculations.drafting.changes import accept
from calculations.faults import Fault, Place, Refusal


def proposed_in(register: Register, name: str, data: bytes, today: date) -> Proposed:
    proposed = of_drafting(register, name, read_drafting(name, data), today)
    if not proposed.identities:
        mend = "Start each paragraph with its number, and put each formula between dollar signs."
        raise Refusal(Fault("There is no drafting in the file.", mend, Place(name)))
    return proposed


def lint_document(register: Register, name: str, data: bytes, today: date) -> tuple[Lint, Proposed]:
    words = accept(read_document(name, data).text)
    proposed = of_drafting(register, name, read_drafting(name, data), today)
    lint = lint_change(proposed, today)
    found = (*lint.found, *mislettered(cited_objectives(words, lettered_only=True)))
    if not is_presentation(words):
        return replace(lint, found=found), proposed
    # Slides print the current text in full beside the proposed, so the faults of both are in the file.
    current = (replace(each, cause=f"In the current text: {each.cause}") for each in lint.mended)
    return replace(lint, found=(*current, *found)), proposed
