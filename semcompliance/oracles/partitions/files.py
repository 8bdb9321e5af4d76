"""The files of a run that is cut.

They are named by their content, as all evidence is, but stand in a folder of the run's own. No other run can rest on
them, so they can be deleted if this one comes to nothing.
"""

import json
from collections.abc import Iterable
from tempfile import TemporaryFile

from calculations.plain import from_plain, to_plain
from calculations.verdicts.partitions.checking import Checked, following
from calculations.verdicts.partitions.partition import Partition
from calculations.verdicts.partitions.stored import read_partition, write_partition
from calculations.verdicts.setting import Setting
from semcompliance.oracles import checking, evidence
from semcompliance.oracles.models import Run
from semcompliance.oracles.models.runs import KeptPartition


def keep_cases(run: Run, partition: Partition) -> str:
    with TemporaryFile() as content:
        write_partition(partition, content)
        return evidence.keep(content, run.own_folder)


def read_cases(run: Run, kept: KeptPartition) -> tuple[Setting, Partition]:
    """With what the partition before it carries forward."""
    with evidence.opened(kept.cases_sha256, run.own_folder) as content:
        whole, partition = read_partition(content, *checking.pinned_choices(run))
    before = read_checked(run, kept.before_sha256) if kept.before_sha256 else None
    return whole, following(partition, before)


def keep_checked(run: Run, checked: Checked) -> str:
    return evidence.keep_bytes(json.dumps(to_plain(checked)).encode(), run.own_folder)


def read_checked(run: Run, sha256: str) -> Checked:
    with evidence.opened(sha256, run.own_folder) as content:
        return from_plain(Checked, json.load(content))


def list_of_results(partitions: Iterable[KeptPartition]) -> bytes:
    """Its SHA-256 stands for all the results, as that of a whole run's one file does."""
    return "".join(f"{kept.rows_sha256}\n" for kept in partitions).encode()
