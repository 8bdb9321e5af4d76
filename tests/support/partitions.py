"""Has small checks cut up as large ones are."""

from contextlib import contextmanager

import pytest

from calculations.cases import read, spill
from calculations.verdicts.partitions import checking, cores, cutting, partition


@contextmanager
def everything_cut(*, by=checking.CONTAINERS, to_disk=False, at_once=2, forked=False):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(partition, "LEAST_ROWS", 1)
        patch.setattr(cutting, "LEAST_SPANNED_ROWS", 8)
        patch.setattr(partition, "LEAST_ROWS_IN_ORDER", 1)
        patch.setattr(checking, "CONTAINERS", by)
        patch.setattr(cores, "CORES", at_once)
        patch.setattr(cores, "can_fork", lambda: forked)
        if to_disk:
            patch.setattr(read, "SPILLED_BYTES", 0)
            patch.setattr(spill, "LEAST_BYTES", 1)
        yield


def by_key(outcome):
    """Each result's value and verdict, whatever their order."""
    names = [*outcome.summary.keys, "variable"]
    rows = outcome.results().to_pylist()
    return {tuple(row[name] for name in names): (f"{row['code'] or 0:.9g}", row["verdict"]) for row in rows}
