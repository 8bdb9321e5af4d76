"""What a run's page and PDF need besides its summary, worked out once while the results are in memory."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from calculations.code.entries import Paragraph, Provision, Term
from calculations.code.reading import sketch_of
from calculations.code.register import Register
from calculations.engine.steps import Working
from calculations.verdicts.check import Outcome
from calculations.verdicts.summary import Summary, Verdict
from semcompliance.oracles.results import columns
from semcompliance.oracles.results.figures import ShownRow, shown
from semcompliance.oracles.results.series import Series, series_of

LARGEST = 20
FIRST = 10
WORKED = 3


@dataclass(frozen=True)
class Change:
    """What a modification does to a provision that the run used."""

    modification: str
    before: Paragraph | Term | None
    after: Paragraph | Term


@dataclass(frozen=True)
class Cause:
    """Results that do not conform for what looks like one reason."""

    paragraph: str
    variable: str
    verdict: str
    explained_by: str
    checks: int


@dataclass(frozen=True)
class Digest:
    charts: tuple[Series, ...]
    causes: tuple[Cause, ...]
    largest: tuple[ShownRow, ...]
    """The largest divergences or, where all conform, the first results."""
    workings: tuple[Working, ...]
    """Of the first few of those."""
    changes: Mapping[str, Change]
    """By identity."""


def digest_of(outcome: Outcome, results: pa.Table, register: Register) -> Digest:
    summary = outcome.summary
    failing = summary.checks - summary.verdicts.get(Verdict.CONFORMS, 0)
    numbers = columns.first(columns.sort_values(results, columns.ATTENTION), min(failing or FIRST, LARGEST))
    rows = results.take(numbers).append_column(columns.ROW, pa.array(numbers)).to_pylist()
    return Digest(
        charts=series_of(results, summary),
        causes=_causes(results) if failing else (),
        largest=tuple(shown(row, summary) for row in rows),
        workings=tuple(outcome.working(int(number)) for number in numbers[: WORKED if failing else 1]),
        changes=_changes(summary, register),
    )


def untested_in(summary: Summary) -> list[Provision]:
    """The paragraphs asked for that neither gave a result nor fed one."""
    fed = {word.strip(",") for each in summary.inputs if each.origin == "calculated" for word in each.detail.split()}
    idle = (used.entry for used in summary.provisions if used.tested and not used.verdicts)
    return [entry for entry in idle if entry.label not in fed and sketch_of(entry.runnable_text).equations]


def _causes(results: pa.Table) -> tuple[Cause, ...]:
    failing = results.select(columns.FACETS).take(
        np.flatnonzero(~columns.equal_to(results["verdict"], Verdict.CONFORMS))
    )
    causes = [
        Cause(paragraph, variable, verdict, explained_by, len(rows))
        for (variable, paragraph, verdict, explained_by), rows in columns.grouped(failing)
    ]
    return tuple(sorted(causes, key=lambda cause: -cause.checks))


def _changes(summary: Summary, register: Register) -> dict[str, Change]:
    """For each provision, the modification that explains divergences or else the one that made its text."""
    explaining = [each.cause.rpartition(" ")[2] for each in summary.explanations if each.kind == "version"]
    changes = {}
    for entry in (used.entry for used in summary.provisions):
        candidates = (change_by(name, entry.identity, register) for name in (*explaining, entry.source))
        if change := next(filter(None, candidates), None):
            changes[entry.identity] = change
    return changes


def change_by(name: str, identity: str, register: Register) -> Change | None:
    """None unless `name` is a modification that changes this provision."""
    entries = (entry for each in register.modifications if each.id == name for entry in each.entries)
    if not isinstance(after := next((each for each in entries if each.identity == identity), None), Paragraph | Term):
        return None
    before = register.before(name).entries.get(identity)
    return Change(name, before if isinstance(before, Paragraph | Term) else None, after)
