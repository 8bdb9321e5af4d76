"""How bad input is refused: the place, the cause and the mend."""

import errno
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches


@dataclass(frozen=True)
class Place:
    file: str = ""
    sheet: str = ""
    row: int | None = None
    column: str = ""
    paragraph: str = ""

    def __str__(self) -> str:
        parts = [
            self.file,
            self.sheet and f'sheet "{self.sheet}"',
            "" if self.row is None else f"row {self.row}",
            self.column and f"column {self.column}",
            self.paragraph,
        ]
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class Fault:
    cause: str
    mend: str
    place: Place = field(default_factory=Place)

    def __str__(self) -> str:
        place = str(self.place)
        return f"{place}: {self.cause}\n{self.mend}" if place else f"{self.cause}\n{self.mend}"


class Refusal(Exception):
    """The input cannot be used as it stands. Carries every fault found, so that all can be mended at once."""

    def __init__(self, *faults: Fault) -> None:
        self.faults = tuple(dict.fromkeys(faults))
        super().__init__("\n\n".join(map(str, self.faults)))


def is_out_of_room(error: OSError) -> bool:
    """Whether a disk, a quota or the largest size of a file has been reached."""
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def refuse_any(faults: Iterable[Fault]) -> None:
    if all_faults := tuple(faults):
        raise Refusal(*all_faults)


def likely(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is most likely a misspelling of."""
    by_lower = {known_name.lower(): known_name for known_name in known}
    matches = get_close_matches(name.lower(), by_lower, n=1, cutoff=0.75)
    return by_lower[matches[0]] if matches else None


def listed(items: Iterable[object], conjunction: str = "and") -> str:
    """`a, b and c`."""
    words = [str(item) for item in items]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def some_of(items: Sequence[object], most: int = 20) -> str:
    """`a, b and 48 more`."""
    more = len(items) - most
    return listed([*items[:most], f"{more:,} more"] if more > 0 else items)


def counted(number: int, noun: str) -> str:
    """`1 result`, and `2,000 results`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
