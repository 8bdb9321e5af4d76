"""The cases of one stretch of time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from calculations.cases.interface import Cases
from calculations.code.calendar import NESTING

LEAST_ROWS = 300_000
"""Billing Periods are put together until they have this many rows, as each partition must be bound anew."""
LEAST_ROWS_IN_ORDER = 8_000_000
"""Carrying a recurrence saves memory but no time, and hides from one partition the faults that began in another."""


class NotIndependent(Exception):
    """The partitions may not give what the whole would. Its words complete the `note`."""

    @property
    def note(self) -> str:
        return f"This check was made whole, which takes more memory than in partitions, as {self}."


@dataclass(frozen=True)
class Window:
    """Some whole Billing Periods, or some whole months."""

    container: str
    number: int
    of: int
    name: str
    """`2025-02-02`, or `2025-02-02 to 2025-02-16`."""

    @property
    def times(self) -> frozenset[str]:
        return times_within(self.container)


@dataclass(frozen=True)
class Partition:
    window: Window
    cases: Cases
    days: tuple[date, date] | None
    """The first and last of the whole check, which decide the texts and parameters that it is judged by."""
    cut_inputs: frozenset[str]
    """The inputs of which it has only its own rows. It has every row of the others."""
    cut_events: frozenset[str]
    """The keys, such as `trade`, of which it has only its own members."""


def times_within(container: str) -> frozenset[str]:
    """The times whose members each lie wholly in one of these: for a Billing Period, not the month."""
    return frozenset({container, *(time for time, containers in NESTING.items() if container in containers)})


def partition_of(sizes: Sequence[int], number: int) -> tuple[int, int]:
    """Which partition has a result, and its number there. `sizes` are `Summary.partitions`."""
    number_within = number
    for position, size in enumerate(sizes):
        if 0 <= number_within < size:
            return position, number_within
        number_within -= size
    raise IndexError(number)
