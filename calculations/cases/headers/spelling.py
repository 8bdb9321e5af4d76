"""Tells a slip of the fingers from a different word."""

from collections.abc import Iterable

_REAL_WORDS = frozenset(
    {"suite", "size", "side", "base", "cause", "care", "bank", "bond", "brand", "print", "joint", "unity", "valid"}
    | {"units", "days", "months", "points", "periods", "unittest", "expects", "opened", "accepted", "sites"}
)


def slips_of(typed: str, known: Iterable[str], shortest: int = 4) -> list[str]:
    """The known names nearest to what was typed, if any is near. Both are compared as they are given."""
    if typed in _REAL_WORDS:
        return []
    distances = {name: _distance(typed, name) for name in known if abs(len(name) - len(typed)) <= 2}
    near = {name: distance for name, distance in distances.items() if distance <= _allowed(typed, name, shortest)}
    return [name for name, distance in near.items() if distance == min(near.values())]


def _allowed(typed: str, name: str, shortest: int) -> int:
    if len(name) >= 8:
        return 2
    return int(len(name) >= shortest or (len(name) == 3 and sorted(typed) == sorted(name)))


def _distance(one: str, other: str) -> int:
    """How many letters must be added, dropped, changed or swapped. difflib's ratio misjudges short symbols."""
    earlier, previous = [0], list(range(len(other) + 1))
    for i, letter in enumerate(one, 1):
        row = [i]
        for j, rival in enumerate(other, 1):
            row.append(min(previous[j] + 1, row[-1] + 1, previous[j - 1] + (letter != rival)))
            if i > 1 and j > 1 and letter == other[j - 2] and one[i - 2] == rival:
                row[-1] = min(row[-1], earlier[j - 2] + 1)
        earlier, previous = previous, row
    return previous[-1]
