"""The faults and notes gathered while reading, so that a tester sees them all at once."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from calculations.engine.vector import Integers
from calculations.faults import Fault, Place, Refusal, counted, listed, refuse_any

SHOWN_IN_A_COLUMN = 5
SHOWN_IN_ALL = 100
_SHOWN_RUNS = 8
_SHOWN_NOTES = 40


class Findings:
    def __init__(self) -> None:
        self._shown: dict[Place, list[Fault]] = defaultdict(list)
        self._unshown: Counter[Place] = Counter()
        self._notes: dict[str, dict[Place, None]] = defaultdict(dict)

    def fault(self, cause: str, mend: str, place: Place) -> None:
        column = replace(place, row=None)
        if place.row is not None and place.column and len(self._shown[column]) >= SHOWN_IN_A_COLUMN:
            self._unshown[column] += 1
        elif (fault := Fault(cause, mend, place)) not in self._shown[column]:
            self._shown[column].append(fault)

    def more(self, count: int, column: Place) -> None:
        """Faults like those already given for the column, too many to list."""
        if count > 0:
            self._unshown[replace(column, row=None)] += count

    def note(self, text: str, place: Place | None = None) -> None:
        """The same note about many files is given once."""
        self._notes[text].update({place: None} if place else {})

    @contextmanager
    def gathering(self) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            for fault in refusal.faults:
                self.fault(fault.cause, fault.mend, fault.place)

    @property
    def faults(self) -> list[Fault]:
        in_order = []
        for column, faults in self._shown.items():
            in_order += faults
            if more := self._unshown[column]:
                in_order.append(
                    Fault(f"{counted(more, 'more row')} cannot be used either.", "Mend them likewise.", column)
                )
        if (more := len(in_order) - SHOWN_IN_ALL) > 0:
            in_order[SHOWN_IN_ALL:] = [Fault(f"There are {more:,} more faults.", "Mend these, and try again.")]
        return in_order

    @property
    def notes(self) -> list[str]:
        notes = [f"{places(where)}: {text}" if where else text for text, where in self._notes.items()]
        if (more := len(notes) - _SHOWN_NOTES) > 0:
            notes[_SHOWN_NOTES:] = [f"There are {more:,} more notes like these."]
        return notes

    def refuse_any(self) -> None:
        refuse_any(self.faults)


def places(where: Iterable[Place]) -> str:
    first, *others = where
    return f"{first} and {counted(len(others), 'other')}" if len(others) > 1 else listed([first, *others])


def row_list(numbers: Integers) -> str:
    """`rows 26 to 27, 127 and 331 to 333`, from numbers in order."""
    # A row with its periods across the columns has its number once for each.
    numbers = numbers[np.append(True, np.diff(numbers) > 0)]
    breaks = np.flatnonzero(np.diff(numbers) > 1)
    firsts, lasts = numbers[np.append(0, breaks + 1)], numbers[np.append(breaks, -1)]
    runs = zip(firsts[:_SHOWN_RUNS].tolist(), lasts[:_SHOWN_RUNS].tolist(), strict=True)
    words = [str(first) if first == last else f"{first} to {last}" for first, last in runs]
    if more := int((lasts - firsts + 1)[_SHOWN_RUNS:].sum()):
        words.append(f"{more:,} more")
    return f"row{'' if len(numbers) == 1 else 's'} {listed(words)}"
