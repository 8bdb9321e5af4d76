"""What a run's page and PDF need besides its summary, worked out once as the run finishes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from calculations.code.entries import Paragraph, Provision, Term
from calculations.code.reading import sketch_of
from calculations.code.register import Register
from calculations.engine.steps import Working
from calculations.verdicts.check import Outcome
from calculations.verdicts.summary import ORIGIN, Summary, Verdict
from semcompliance.oracles.results import columns
from semcompliance.oracles.results.columns import TRACED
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
    """Of the `worked` results."""
    changes: Mapping[str, Change]
    """By identity."""
    origins: tuple[ShownRow, ...] = ()
    """The largest origin of each of the first few variables that have any."""

    @property
    def worked(self) -> list[tuple[ShownRow, Working]]:
        """Origins come first: the largest divergences are often totals, whose working shows nothing wrong."""
        return list(zip(_to_work(self.origins, self.largest), self.workings, strict=False))


def digest_of(outcome: Outcome, results: pa.Table, register: Register) -> Digest:
    """Of results that are in memory."""
    summary = outcome.summary
    numbers = columns.first(columns.sort_values(results, columns.ATTENTION), _count_to_show(summary))
    largest = results.take(numbers).append_column(columns.ROW, pa.array(numbers)).to_pylist()
    failing = results.select(columns.FACETS).filter(~columns.equal_to(results["verdict"], Verdict.CONFORMS))
    groups = []
    for (variable, paragraph, verdict, explained_by), rows in columns.grouped(failing) if len(failing) else ():
        groups.append(Group(variable, paragraph, verdict, explained_by, len(rows)))
    origins = []
    for origin in _origins_to_work(summary):
        rows = np.flatnonzero(columns.equal_to(results["variable"], origin) & columns.equal_to(results[TRACED], ORIGIN))
        [number] = rows[columns.first(columns.sort_values(results.take(rows), columns.ATTENTION), 1)].tolist()
        origins.append(results.slice(number, 1).to_pylist()[0] | {columns.ROW: number})
    return _digest(summary, series_of([results], summary), groups, largest, origins, outcome.working, register)


def digest_of_stored(
    summary: Summary, results: Results, working: Callable[[int], Working], register: Register
) -> Digest:
    """It holds one part of the results at a time."""
    charted = [*summary.keys, "variable", "verdict", *columns.VALUES]
    charts = series_of((results.part(part, charted) for part in results.parts), summary)
    largest = results.page(Query(), 0, _count_to_show(summary)).rows
    origins = []
    for origin in _origins_to_work(summary):
        rows = results.page(Query(variable=origin), 0, LARGEST).rows
        origins += [row for row in rows if row[TRACED] == ORIGIN][:1]
    return _digest(summary, charts, results.groups, largest, origins, working, register)


def _origins_to_work(summary: Summary) -> list[str]:
    """With no knock-ons, the largest divergences are origins already."""
    return [origin.variable for origin in summary.origins[:WORKED]] if summary.knock_on else []


def _to_work(origins: Sequence[ShownRow], largest: Sequence[ShownRow]) -> list[ShownRow]:
    numbers = {row.number for row in origins}
    return [*origins, *(row for row in largest if row.number not in numbers)]


def _count_to_show(summary: Summary) -> int:
    failing = summary.checks - summary.verdicts.get(Verdict.CONFORMS, 0)
    return min(failing or FIRST, LARGEST)


def _digest(
    summary: Summary,
    charts: tuple[Series, ...],
    groups: Iterable[Group],
    largest: Sequence[dict[str, Any]],
    origins: Sequence[dict[str, Any]],
    working: Callable[[int], Working],
    register: Register,
) -> Digest:
    causes = _causes(groups)
    shown_largest, shown_origins = (tuple(shown(row, summary) for row in rows) for rows in (largest, origins))
    return Digest(
        charts=charts,
        causes=causes,
        largest=shown_largest,
        workings=tuple(
            working(row.number) for row in _to_work(shown_origins, shown_largest)[: WORKED if causes else 1]
        ),
        changes=_changes(summary, register),
        origins=shown_origins,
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
