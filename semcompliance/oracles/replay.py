"""Reading a run's results, and working it out again from what it pinned."""

import threading
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from calculations.faults import Fault, Refusal, counted, listed, refuse_any
from calculations.verdicts.check import Outcome, run_check
from calculations.verdicts.judging import Judged
from calculations.verdicts.partitions.checking import check_partition
from calculations.verdicts.partitions.partition import NotIndependent, partition_of
from calculations.verdicts.results_table import results_of
from calculations.verdicts.summary import Summary, Verdict
from semcompliance import __version__
from semcompliance.oracles import checking, evidence, suites
from semcompliance.oracles.models import Run
from semcompliance.oracles.partitions import files
from semcompliance.oracles.results import columns
from semcompliance.oracles.results.columns import ROW, TRACED
from semcompliance.oracles.results.comparison import counterparts, looked_up
from semcompliance.oracles.results.store import Results

KEPT_SECONDS = 120
"""How long a replay stays in memory, for the next working that its reader opens."""

_lock = threading.Lock()
_kept: dict[tuple[int, str], Outcome] = {}


@dataclass(frozen=True)
class Replayed:
    summary: Summary | None
    """None if the replay was refused."""
    differences: list[str]


def results(run: Run) -> Results:
    parts = [kept.rows_sha256 for kept in run.partitions] or [run.rows_sha256]
    return results_in(run.results_folder, parts, run.leading_sha256)


def results_in(folder: str, parts: Sequence[str], leading_sha256: str) -> Results:
    return Results([partial(_path, sha256, folder) for sha256 in parts], _path(leading_sha256, folder))


def _path(sha256: str, folder: str) -> Path:
    if not (path := evidence.local_path(sha256, folder)).exists():
        raise Refusal(evidence.MISSING)
    return path


def checked_results(run: Run) -> Results:
    """For whatever leaves the site. A page reads too little of a large file to hash all of it each time."""
    for sha256 in (run.rows_sha256, run.leading_sha256, *(kept.rows_sha256 for kept in run.partitions)):
        evidence.refuse_damage(sha256, f"The results of run {run.pk}", run.results_folder)
    return results(run)


def reproduced(run: Run, numbers: Sequence[int]) -> tuple[Outcome, list[int]]:
    """A replay that gives the run's own verdicts, and so can show the working behind these results.

    With their numbers in it. It is of one partition alone, if that has them all.
    """
    stored = results(run)
    positions = {partition_of(run.summary.partitions, number)[0] for number in numbers} if run.partitions else set()
    if len(positions) == 1:
        (position,) = positions
        replayed = _of_partition(run, position)
        verdicts, replayed_verdicts = _verdicts_in(stored.part(position, ["verdict"])), _verdicts_in(replayed.results())
    else:
        checking.refuse_if_too_large_to_make_whole(
            run, "Working out results from several partitions", "Filter the results to one day."
        )
        replayed = _whole(run)
        verdicts, replayed_verdicts = run.summary.verdicts, replayed.summary.verdicts
    if verdicts != replayed_verdicts:
        raise _not_reproduced(run)
    if not numbers or (run.program_version == __version__ and not run.partitions):
        return replayed, list(numbers)
    fresh = replayed.results()
    sought = pa.Table.from_pylist(stored.take(np.array(numbers)), stored.schema)
    # Results with no keys to tell them apart can be known only by their numbers.
    if not run.partitions and (counterparts(sought, fresh.take(numbers)) == np.arange(len(numbers))).all():
        return replayed, list(numbers)
    if (places := counterparts(sought, fresh)).min() < 0:
        raise _not_reproduced(run)
    return replayed, places.tolist()


def _whole(run: Run) -> Outcome:
    """One large replay at a time, and only the last is kept, so that readers cannot fill the memory between them."""
    if suites.contents_of(run.version).is_small:
        return run_check(*checking.pinned_request(run), whole=True)
    key = run.pk, run.rows_sha256
    with _lock:
        if (outcome := _kept.get(key)) is None:
            _kept.clear()
            outcome = _kept[key] = run_check(*checking.pinned_request(run), whole=True)
            timer = threading.Timer(KEPT_SECONDS, _kept.pop, [key, None])
            timer.daemon = True
            timer.start()
        return outcome


def _of_partition(run: Run, position: int) -> Outcome:
    try:
        _, judged = check_partition(*files.read_cases(run, run.partitions[position]), ())
    except NotIndependent:
        raise _not_reproduced(run) from None
    return Outcome(run.summary, judged)


def _verdicts_in(table: pa.Table) -> Mapping[str, int]:
    counts = pc.value_counts(table["verdict"].cast(pa.string())).to_pylist()
    return {count["values"]: count["counts"] for count in counts}


def _not_reproduced(run: Run) -> Refusal:
    cause = f"This program does not reproduce the verdicts that version {run.program_version} gave in {run}."
    return Refusal(Fault(cause, "Run the suite again to see its working, and tell an administrator."))


def damage(run: Run) -> list[str]:
    faults = [(file.name, evidence.damage(file.sha256)) for file in run.version.files.all()]
    faults += [(file.what, evidence.damage(file.sha256, file.folder)) for file in run.kept_files()]
    return [f"{name}: the stored file {fault}." for name, fault in faults if fault]


def verify(run: Run) -> list[str]:
    """Every way in which a run's files, or a replay of it, differ from what was stored."""
    damaged = damage(run)
    return damaged if damaged or not run.done else again(run).differences


def again(run: Run) -> Replayed:
    """The run, worked out by this version of the program. Refuses if one of its files is damaged."""
    refuse_any(Fault(cause, evidence.MISSING.mend) for cause in damage(run))
    stored = results(run)
    try:
        if run.partitions:
            summary, by_part = checking.in_parts(*checking.pinned_request(run), partial(_differing_by_key, stored))
        else:
            # As it was made, though a new run of its size might be cut and have its results in another order.
            outcome = run_check(*checking.pinned_request(run), whole=True)
            summary = outcome.summary
    except Refusal as refusal:
        return Replayed(None, [f"The replay is refused: {fault.cause}" for fault in refusal.faults])
    if (summary.checks, summary.verdicts) != (run.summary.checks, run.summary.verdicts):
        return Replayed(summary, [f"The replay gives {_in_words(summary)}, not {_in_words(run.summary)}."])
    counts = sum(by_part, Counter[str]()) if run.partitions else _differing_in_order(run, stored.table(), outcome)
    differences = [f"The replay differs in {name} for {counted(count, 'result')}." for name, count in counts.items()]
    return Replayed(summary, differences)


def _differing_in_order(run: Run, stored: pa.Table, replayed: Outcome) -> Counter[str]:
    fresh, names = replayed.results(), _compared(stored.schema)
    # Another version may order the same results differently.
    if run.program_version != __version__ and (places := counterparts(stored, fresh)).min() >= 0:
        fresh = fresh.take(places)
        names = [name for name in names if name in fresh.column_names]
    counts = Counter[str]()
    for name in names:
        counts[name] = _differing(stored, fresh, name) if name in fresh.column_names else len(stored)
    return +counts


def _differing_by_key(stored: Results, judged: Judged) -> Counter[str]:
    """The replay need not be cut where the run was."""
    fresh = results_of(judged)
    names = [name for name in _compared(stored.schema) if name not in (*stored.keys, "variable")]
    numbers, stored_rows = looked_up(fresh, stored, names)
    is_stored = numbers >= 0
    counts = Counter({"its keys": int(np.count_nonzero(~is_stored))})
    stored_rows, fresh = stored_rows.filter(is_stored), fresh.filter(is_stored)
    for name in names:
        counts[name] = _differing(stored_rows, fresh, name)
    return counts


def _compared(schema: pa.Schema) -> list[str]:
    """Explanations and origins are left out: they never change a verdict, and a later program may find more of them."""
    return [name for name in schema.names if name not in ("explained_by", TRACED, ROW)]


def _in_words(summary: Summary) -> str:
    return listed(f'{count:,} "{Verdict(verdict).label}"' for verdict, count in summary.verdicts.items())


def _differing(stored_rows: pa.Table, fresh_rows: pa.Table, name: str) -> int:
    stored, again = stored_rows[name], fresh_rows[name]
    if pa.types.is_floating(stored.type):
        same = columns.same_values(stored_rows, fresh_rows, name)
    elif pa.types.is_timestamp(stored.type):
        # A day's total has no period, and NumPy's "not a time" is unequal to itself.
        then, now = stored.to_numpy(), again.cast(stored.type).to_numpy()
        same = (then == now) | (np.isnat(then) & np.isnat(now))
    else:
        same = pc.equal(*(column.cast(pa.string()).fill_null("") for column in (stored, again))).to_numpy()
    return int((~same).sum())
