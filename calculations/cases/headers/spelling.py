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
    # One letter makes a different short word, but `dya` can only be `day`.
    is_shuffled = len(name) == 3 and sorted(typed) == sorted(name)
    return 1 if len(name) >= shortest or is_shuffled else 0


def _distance(typed: str, name: str) -> int:
    """How many letters must be added, dropped, changed or swapped. difflib's ratio misjudges short symbols.

    This is the optimal string alignment distance: `row[j]` is that from `typed[:i]` to `name[:j]`.
    """
    before_previous, previous = [0], list(range(len(name) + 1))
    for i, letter in enumerate(typed, 1):
        row = [i]
        for j, proper in enumerate(name, 1):
            dropped, added, changed = previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (letter != proper)
            fewest = min(dropped, added, changed)
            is_swapped = i > 1 and j > 1 and letter == name[j - 2] and typed[i - 2] == proper
            row.append(min(fewest, before_previous[j - 2] + 1) if is_swapped else fewest)
        before_previous, previous = previous, row
    return previous[-1]
