"""Lint of what the register holds, and of what is being typed into it."""

from dataclasses import replace

from django.utils import timezone

from calculations.analysis import proposed
from calculations.analysis.lint.findings import Lint
from calculations.analysis.lint.linter import SECONDS, lint_change, lint_text
from calculations.analysis.lint.objectives import mislettered
from calculations.code.entries import Entry
from calculations.code.register import Register
from calculations.code.text import CodeText
from calculations.documents.objectives import cited_objectives
from semcompliance.modifications.models import Modification

WHILE_WAITING = 3.0
"""The prover's seconds when someone is waiting for a page."""
WHOLE_CODE = 300.0


def of_modification(register: Register, reference: str, seconds: float = SECONDS) -> Lint:
    lint = lint_change(proposed.of_modification(register, reference), timezone.localdate(), seconds)
    form = Modification.objects.get(reference=reference)
    cited = [
        *cited_objectives(form.objectives_note, lettered_only=False),
        *cited_objectives(f"{form.explanation}\n{form.justification}", lettered_only=True),
    ]
    # The ID keeps one proposal's dismissal from hiding the same slip in another.
    objectives = (
        replace(each, paragraph=f"{each.paragraph} of {reference}") for each in mislettered(cited, form.objectives)
    )
    return replace(lint, found=(*lint.found, *objectives))


def of_text(register: Register, text: CodeText) -> Lint:
    return lint_text(register, text, timezone.localdate(), seconds=WHOLE_CODE)


def of_entry(register: Register, text: CodeText, entry: Entry) -> Lint:
    return lint_text(register, text, timezone.localdate(), [entry], WHILE_WAITING)
