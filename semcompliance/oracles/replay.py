"""Reading a run's results, and working it out again from what it pinned."""

import threading

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from calculations.engine.steps import Working
from calculations.faults import Fault, Refusal, counted
from calculations.verdicts.check import Outcome, run_check
from semcompliance.oracles import checking, evidence, suites
from semcompliance.oracles.models import Run
from semcompliance.oracles.results import columns
from semcompliance.oracles.results.store import Results

KEPT_SECONDS = 120
"""How long a replay stays in memory, for the next working that its reader opens."""

_lock = threading.Lock()
_kept: dict[tuple[int, str], Outcome] = {}


def results(run: Run) -> Results:
    try:
        return Results(evidence.local_path(run.rows_sha256), evidence.local_path(run.leading_sha256))
    except FileNotFoundError:
        raise Refusal(evidence.MISSING) from None


def outcome(run: Run) -> Outcome:
    """One large replay at a time, and only the last is kept, so that readers cannot fill the memory between them."""
    if suites.contents_of(run.version).is_small:
        return run_check(*checking.pinned_request(run))
    key = run.pk, run.rows_sha256
    with _lock:
        if (found := _kept.get(key)) is None:
            _kept.clear()
            found = _kept[key] = run_check(*checking.pinned_request(run))
            timer = threading.Timer(KEPT_SECONDS, _kept.pop, [key, None])
            timer.daemon = True
            timer.start()
        return found


def working(run: Run, number: int) -> Working:
    for row, stored in zip(run.digest.largest, run.digest.workings, strict=False):
        if row.number == number:
            return stored
    replayed = outcome(run)
    if (replayed.summary.checks, replayed.summary.verdicts) != (run.checks, run.summary.verdicts):
        cause = f"This program does not reproduce the verdicts that version {run.program_version} gave in {run}."
        raise Refusal(Fault(cause, "Run the suite again to see its working, and tell an administrator."))
    return replayed.working(number)


def verify(run: Run) -> list[str]:
    """Every way in which a run's files, or a replay of it, differ from what was stored."""
    files = {file.name: file.sha256 for file in run.version.files.all()}
    kept = {"The pinned register": run.register_sha256, "The results": run.rows_sha256, "The index": run.leading_sha256}
    checked = [(name, evidence.damage(sha256)) for name, sha256 in (*files.items(), *kept.items()) if sha256]
    damaged = [f"{name}: the stored file {damage}." for name, damage in checked if damage]
    if damaged or not run.done:
        return damaged
    try:
        replayed = run_check(*checking.pinned_request(run))
    except Refusal as refusal:
        return [f"The replay is refused: {fault.cause}" for fault in refusal.faults]
    if (replayed.summary.checks, replayed.summary.verdicts) != (run.checks, run.summary.verdicts):
        return [f"The replay's verdicts are {dict(replayed.summary.verdicts)}, not {dict(run.summary.verdicts)}."]
    stored, again = results(run).table(), replayed.results()
    # Explanations are left out: they never change a verdict, and a later program may find more of them.
    names = [name for name in stored.column_names if name != "explained_by"]
    differing = {
        name: _differing(stored[name], again[name]) if name in again.column_names else len(stored) for name in names
    }
    return [
        f"The replay differs in {name} for {counted(count, 'result')}." for name, count in differing.items() if count
    ]


def _differing(stored: pa.ChunkedArray, again: pa.ChunkedArray) -> int:
    if pa.types.is_floating(stored.type):
        # The last digits may depend on the order in which a machine adds.
        same = np.isclose(columns.floats(stored), columns.floats(again), rtol=1e-12, atol=1e-12, equal_nan=True)
    elif pa.types.is_timestamp(stored.type):
        same = stored.to_numpy() == again.cast(stored.type).to_numpy()
    else:
        same = pc.equal(*(each.cast(pa.string()).fill_null("") for each in (stored, again))).to_numpy()
    return int((~same).sum())
