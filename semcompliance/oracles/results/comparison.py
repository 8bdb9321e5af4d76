"""Two runs' results, matched by variable and key."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pyarrow as pa

from calculations.faults import Fault, Refusal, listed
from calculations.verdicts.summary import Verdict
from semcompliance.oracles.results import columns
from semcompliance.oracles.results.columns import Rows
from semcompliance.oracles.results.store import Results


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


def compare(earlier: Results, later: Results) -> Comparison:
    if (earlier.keys, earlier.times) != (later.keys, later.times):
        keys = (listed(each.keys) or "no key" for each in (earlier, later))
        cause = "The runs' results cannot be matched: one is by {}, and the other by {}.".format(*keys)
        raise Refusal(Fault(cause, "Compare runs whose files have the same key columns."))
    joined = _keyed(earlier, "earlier").join(_keyed(later, "later"), [*later.keys, "variable"], join_type="full outer")
    before, after = (joined[f"{side} row"].fill_null(-1).to_numpy() for side in ("earlier", "later"))
    failed, fails = (joined[f"{side} fails"].fill_null(False).to_numpy() for side in ("earlier", "later"))
    chosen = {
        Movement.NEW: fails & ~failed,
        Movement.STILL: fails & failed,
        Movement.FIXED: failed & ~fails & (after >= 0),
        Movement.DROPPED: failed & (after < 0),
    }
    return Comparison({movement: _in_order(before[mask], after[mask]) for movement, mask in chosen.items()})


def _in_order(before: Rows, after: Rows) -> tuple[Rows, Rows]:
    order = np.lexsort([before, after])
    return before[order], after[order]


def _keyed(results: Results, side: str) -> pa.Table:
    table = results.table([*results.keys, "variable", "verdict"])
    keys = {
        name: table[name].cast(pa.string()).fill_null("")
        for name in (*results.keys, "variable")
        if name not in results.times
    }
    times = {name: table[name].cast(pa.int64()).fill_null(0) for name in results.times}
    fails = ~columns.equal_to(table["verdict"], Verdict.CONFORMS)
    return pa.table({**keys, **times, f"{side} row": np.arange(len(table)), f"{side} fails": fails})
