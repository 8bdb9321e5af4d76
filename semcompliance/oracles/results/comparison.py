"""Two runs' results, matched by variable and key."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pyarrow as pa

from calculations.faults import Fault, Refusal, counted, listed
from semcompliance.oracles.results import columns, tiles
from semcompliance.oracles.results.columns import ROW, Rows
from semcompliance.oracles.results.query import FAILING_VERDICTS, Mask, Query
from semcompliance.oracles.results.store import Results

BATCH = 500_000


class Movement(StrEnum):
    NEW = "new"
    STILL = "still"
    FIXED = "fixed"
    DROPPED = "dropped"

    @property
    def label(self) -> str:
        return {"new": "New", "still": "Still diverging", "fixed": "Fixed", "dropped": "No longer checked"}[self]


@dataclass(frozen=True)
class Comparison:
    pairs: dict[Movement, tuple[Rows, Rows]]
    """The results' numbers in the earlier run and in the later, with -1 where a run lacks the result."""

    def count(self, movement: Movement) -> int:
        return len(self.pairs[movement][0])

    @property
    def tone(self) -> str:
        if self.count(Movement.NEW) or self.count(Movement.STILL):
            return "bad"
        return "warn" if self.count(Movement.DROPPED) else "good"

    @property
    def sentence(self) -> str:
        order = (Movement.FIXED, Movement.NEW, Movement.STILL, Movement.DROPPED)
        found = [(each, count) for each in order if (count := self.count(each))]
        words = {Movement.STILL: "still there"}
        parts = [
            f"{f'{count:,}' if at else counted(count, 'divergence')} {'is' if count == 1 else 'are'} "
            + words.get(each, each.label.lower())
            for at, (each, count) in enumerate(found)
        ]
        return f"{listed(parts)}." if parts else "Neither run has a divergence."


def refuse_other_keys(earlier: Results, later: Results) -> None:
    if (earlier.keys, earlier.times) != (later.keys, later.times):
        keys = (listed(results.keys) or "no key" for results in (earlier, later))
        cause = "The runs' results cannot be matched: one is by {}, and the other by {}.".format(*keys)
        raise Refusal(Fault(cause, "Compare runs whose files have the same key columns."))


def compare(earlier: Results, later: Results) -> Comparison:
    refuse_other_keys(earlier, later)
    old, successors, successor_fails = _divergences_followed(earlier, later)
    new, predecessors, still = _divergences_followed(later, earlier)
    fixed = (successors >= 0) & ~successor_fails
    return Comparison(
        {
            Movement.NEW: (predecessors[~still], new[~still]),
            Movement.STILL: (predecessors[still], new[still]),
            Movement.FIXED: (old[fixed], successors[fixed]),
            Movement.DROPPED: (old[successors < 0], successors[successors < 0]),
        }
    )


def _divergences_followed(results: Results, others: Results) -> tuple[Rows, Rows, Mask]:
    """The numbers of the results that do not conform, their counterparts' numbers, and whether those fail too."""
    numbers, other_numbers, other_fails = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)], [np.zeros(0, bool)]
    for failing in in_batches(results.matching(Query(verdicts=FAILING_VERDICTS))):
        matched, other_rows = looked_up(failing, others, ["verdict"])
        numbers.append(failing[ROW].to_numpy())
        other_numbers.append(matched)
        other_fails.append(columns.equal_to(other_rows["verdict"], *FAILING_VERDICTS))
    return np.concatenate(numbers), np.concatenate(other_numbers), np.concatenate(other_fails)


def in_batches(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    """Small tables put together, as each call of `looked_up` may read a whole run. None is empty."""
    batch: list[pa.Table] = []
    for table in filter(len, tables):
        batch.append(table)
        if sum(map(len, batch)) >= BATCH:
            yield pa.concat_tables(batch)
            batch = []
    if batch:
        yield pa.concat_tables(batch)


def looked_up(sought: pa.Table, among: Results, names: Sequence[str]) -> tuple[Rows, pa.Table]:
    """The number of each result's counterpart in a stored run, or -1, and these columns of it, or blanks.

    It holds one part of that run at a time.
    """
    numbers, places = np.full(len(sought), -1), np.full(len(sought), -1)
    matched_rows: list[pa.Table] = []
    # Where a key is left out, no one part can show that a result has only one counterpart.
    can_match = len(among.parts) == 1 or set(columns.keys_of(sought.schema)) == set(among.keys)
    for position in among.parts_by_likelihood(tiles.times_of(sought)):
        part = among.part(position, list(dict.fromkeys([*among.keys, "variable", *names])))
        unmatched = np.flatnonzero(numbers < 0)
        in_part = counterparts(sought.take(unmatched), part) if can_match else np.full(len(unmatched), -1)
        matched, in_part = unmatched[in_part >= 0], in_part[in_part >= 0]
        numbers[matched] = part[ROW].to_numpy()[in_part]
        places[matched] = sum(map(len, matched_rows)) + np.arange(len(matched))
        matched_rows.append(part.select(names).take(in_part))
        if len(matched) == len(unmatched) or not can_match:
            break
    return numbers, pa.concat_tables(matched_rows).take(pa.array(places, mask=places < 0))


def counterparts(sought: pa.Table, among: pa.Table) -> Rows:
    """For each result, the row of the one with the same variable and key, or -1.

    A key that only one side has is left out, unless that would leave a result with more than one counterpart.
    """
    theirs = columns.keys_of(among.schema)
    shared = [key for key in columns.keys_of(sought.schema) if key in theirs]
    sides = [_plainly(table.select([*shared, "variable"])) for table in (sought, among)]
    if sides[0].schema != sides[1].schema:
        return np.full(len(sought), -1)
    ours, others = np.split(_identities(pa.concat_tables(sides)), [len(sought)])
    same_keys = len(shared) == len(theirs) == len(columns.keys_of(sought.schema))
    if not same_keys and any(len(np.unique(side)) < len(side) for side in (ours, others)):
        return np.full(len(sought), -1)
    return _places(ours, others)


def _plainly(table: pa.Table) -> pa.Table:
    """Stored results and fresh ones hold the same keys in different ways."""
    texts, times = pa.dictionary(pa.int32(), pa.string()), pa.timestamp("ms", "UTC")
    fields = [pa.field(field.name, times if pa.types.is_timestamp(field.type) else texts) for field in table.schema]
    return table.cast(pa.schema(fields))


def _identities(table: pa.Table) -> Rows:
    """One number for each combination of the columns' values."""
    combined = np.zeros(len(table), np.int64)
    for column in table.columns:
        if pa.types.is_timestamp(column.type):
            codes = _numbered(column.cast(pa.int64()).fill_null(0).combine_chunks())
        else:
            codes = columns.coded(column)[0].astype(np.int64)
        if combined.max() >= 2**31:
            combined = _numbered(pa.array(combined))
        combined = combined * (codes.max() + 1) + codes
    return combined


def _numbered(values: pa.Array) -> Rows:
    return np.asarray(values.dictionary_encode().indices, np.int64)


def _places(sought: Rows, among: Rows) -> Rows:
    """Where each is, or -1."""
    order = np.argsort(among, kind="stable")
    nearest = order[np.minimum(np.searchsorted(among, sought, sorter=order), len(among) - 1)]
    return np.where(among[nearest] == sought, nearest, -1)
