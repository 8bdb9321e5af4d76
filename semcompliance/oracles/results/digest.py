"""What a run's page and PDF need besides its summary, worked out once as the run finishes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import pyarrow as pa

from calculations.code.entries import Paragraph, Provision, Term
from calculations.code.reading import sketch_of
from calculations.code.register import Register
from calculations.engine.steps import Working
from calculations.verdicts.check import Outcome
from calculations.verdicts.summary import Summary, Verdict
from semcompliance.oracles.results import columns
from semcompliance.oracles.results.figures import ShownRow, shown
from semcompliance.oracles.results.query import Query
from semcompliance.oracles.results.series import Series, series_of
from semcompliance.oracles.results.store import Group, Results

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
    """Of results that are in memory."""
    summary = outcome.summary
    numbers = columns.first(columns.sort_values(results, columns.ATTENTION), _count_to_show(summary))
    largest = results.take(numbers).append_column(columns.ROW, pa.array(numbers)).to_pylist()
    failing = results.select(columns.FACETS).filter(~columns.equal_to(results["verdict"], Verdict.CONFORMS))
    groups = []
    for (variable, paragraph, verdict, explained_by), rows in columns.grouped(failing) if len(failing) else ():
        groups.append(Group(variable, paragraph, verdict, explained_by, len(rows)))
    return _digest(summary, series_of([results], summary), groups, largest, outcome.working, register)


def digest_of_stored(
    summary: Summary, results: Results, working: Callable[[int], Working], register: Register
) -> Digest:
    """It holds one part of the results at a time."""
    charted = [*summary.keys, "variable", "verdict", *columns.VALUES]
    charts = series_of((results.part(part, charted) for part in results.parts), summary)
    largest = results.page(Query(), 0, _count_to_show(summary)).rows
    return _digest(summary, charts, results.groups, largest, working, register)


def _count_to_show(summary: Summary) -> int:
    failing = summary.checks - summary.verdicts.get(Verdict.CONFORMS, 0)
    return min(failing or FIRST, LARGEST)


def _digest(
    summary: Summary,
    charts: tuple[Series, ...],
    groups: Iterable[Group],
    largest: Sequence[dict[str, Any]],
    working: Callable[[int], Working],
    register: Register,
) -> Digest:
    causes = _causes(groups)
    return Digest(
        charts=charts,
        causes=causes,
        largest=tuple(shown(row, summary) for row in largest),
        workings=tuple(working(row[columns.ROW]) for row in largest[: WORKED if causes else 1]),
        changes=_changes(summary, register),
    )


def untested_in(summary: Summary) -> list[Provision]:
    """The paragraphs asked for that neither gave a result nor fed one."""
    fed = {word.strip(",") for each in summary.inputs if each.origin == "calculated" for word in each.detail.split()}
    idle = (used.entry for used in summary.provisions if used.tested and not used.verdicts)
    return [entry for entry in idle if entry.label not in fed and sketch_of(entry.runnable_text).equations]


def _causes(groups: Iterable[Group]) -> tuple[Cause, ...]:
    causes = [Cause(**asdict(group)) for group in groups if group.verdict != Verdict.CONFORMS]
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
