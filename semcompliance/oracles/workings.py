"""The working behind a stored result. A request never works out more than a small run, or one result of a partition."""

import threading
from collections.abc import Sequence
from functools import lru_cache

from calculations.binding.binder import Binding
from calculations.engine.steps import Working
from calculations.verdicts.judging import bind
from calculations.verdicts.partitions.checking import setting_for, working_once_bound
from calculations.verdicts.partitions.partition import partition_of
from calculations.verdicts.setting import Setting
from calculations.verdicts.summary import Summary
from semcompliance import __version__
from semcompliance.oracles import replay, suites
from semcompliance.oracles.models import Run
from semcompliance.oracles.models.runs import KeptPartition
from semcompliance.oracles.partitions import files

PARTITIONS_KEPT = 2

_one_at_a_time = threading.Lock()


def at_once(run: Run, number: int) -> Working | None:
    """None if it takes a replay that only a worker should make."""
    for row, stored in run.digest.worked:
        if row.number == number:
            return stored
    if run.partitions:
        # Another version must first show that it gives the same verdicts, and may number them differently.
        is_ours = run.program_version == __version__
        return from_partition(run, run.partitions, run.summary, number) if is_ours else None
    return replayed(run, number) if suites.contents_of(run.version).is_small else None


def replayed(run: Run, number: int) -> Working:
    outcome, (its_number,) = replay.reproduced(run, [number])
    return outcome.working(its_number)


def from_partition(run: Run, partitions: Sequence[KeptPartition], summary: Summary, number: int) -> Working:
    position, number_within = partition_of(summary.partitions, number)
    # A binding fills in its indexes as they are used, and readers must not fill the memory between them.
    with _one_at_a_time:
        return working_once_bound(*_bound(run, run.own_folder, partitions[position]), number_within)


@lru_cache(maxsize=PARTITIONS_KEPT)
def _bound(run: Run, folder: str, kept: KeptPartition) -> tuple[Setting, Binding]:
    """`folder` tells the run from one that had its number before a restore."""
    return bind(setting_for(*files.read_cases(run, kept)))
