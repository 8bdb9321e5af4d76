"""A small, finite set of keys for formulas to range over: so many days, units, points on a curve."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import product
from math import prod

from calculations.code.keys import MADE_UP_KEYS, TIME_KEYS, key_of, named_by
from calculations.drafting.tree import Aggregate, LastIn, Node, Position, Solve, Symbol

Point = Mapping[str, int]
ANY_MEMBERS = 4
# Widest first. Each is laid out as a tree, so that a member belongs to one container at every level.
HIERARCHIES = (
    ("capacity_year", "month", "billing_period", "day", "period"),
    ("participant", "site", "interconnector", "cmu", "unit"),
)


class Ranges:
    """The keys that some formulas range over or step along."""

    def __init__(self, formulas: Iterable[Node]) -> None:
        self.ranged: dict[str, set[str | None]] = defaultdict(set)
        """Each key, with whatever follows "in" under its sums."""
        self.sets: dict[str, str] = {}
        """Each set, with the key of its members."""
        self.stepped: set[str] = set()
        """The times that a formula steps along, as in X_(γ-1)."""
        self.solved: set[str] = set()
        """The keys of "the value of Θ that satisfies"."""
        self.ends: set[LastIn] = set()
        self.fewest = 1
        """A world with fewer members than this lacks a position that a formula names."""
        for formula in formulas:
            for node in formula.walk():
                self._note(node)

    def _note(self, node: Node) -> None:
        match node:
            case Aggregate(_, letter, within):
                self.ranged[key_of(letter)].add(within)
                if within and within not in MADE_UP_KEYS.letters:
                    self.sets[within] = key_of(letter)
            case Solve(letter) | Position(letter):
                self.ranged[key_of(letter)].add(None)
                if isinstance(node, Solve):
                    self.solved.add(key_of(letter))
            case LastIn(letter):
                self.ends.add(node)
                self.stepped.add(key_of(letter))
            case Symbol():
                for subscript in node.moved:
                    key = key_of(subscript.letter)
                    if subscript.at is None and key in TIME_KEYS:
                        self.stepped.add(key)
                    else:
                        self.ranged[key].add(None)
                    if isinstance(subscript.at, int):
                        self.fewest = max(self.fewest, subscript.at)


class World:
    """Each ranged key has `size` values, from 1, in each of its containers.

    Time that is only stepped along has the period of the result, with `before` periods before it and `after` after.
    """

    def __init__(self, ranges: Ranges, size: int, before: int = 0, after: int = 0) -> None:
        self.ranges, self.size, self.now = ranges, size, before + 1
        self.whole_sets = size > 2 * ANY_MEMBERS
        """Every value of a key is then in the set. In a smaller world each may be in or out, so a set may be empty."""
        self.stepped = frozenset(ranges.stepped - ranges.ranged.keys())
        fans = dict.fromkeys(ranges.ranged, size) | dict.fromkeys(self.stepped, before + 1 + after)
        for key, ranges_of_key in ranges.ranged.items():
            for container in map(key_of, sorted(filter(None, ranges_of_key))):
                # Two different ranges can only be told apart if something lies outside one of them.
                if container in MADE_UP_KEYS.containers(key):
                    fans.setdefault(container, 2 if len(ranges_of_key) > 1 else 1)
        self._fans = fans
        """For each key, how many members it has in each of its containers."""
        self._above: dict[str, list[str]] = {}
        for hierarchy in HIERARCHIES:
            nested = [key for key in hierarchy if key in fans]
            self._above |= {key: nested[:depth] for depth, key in enumerate(nested)}

    @property
    def keys(self) -> frozenset[str]:
        return frozenset(self._fans)

    def count(self, key: str) -> int:
        return prod(self._fans[level] for level in (*self.containers(key), key)) if key in self._fans else 1

    def containers(self, key: str) -> list[str]:
        return self._above.get(key, [])

    def widened(self, keys: Iterable[str]) -> frozenset[str]:
        """Those of these keys that the world has, with their containers."""
        present = self.keys.intersection(keys)
        return present.union(*map(self.containers, present))

    def at(self, point: Point, key: str, value: int) -> Point:
        """The point moved to another value of a key, taking the key's containers with it."""
        moved = {**point, key: value}
        for container in self.containers(key):
            inside = min(max(value, 1), self.count(key))
            moved[container] = (inside - 1) * self.count(container) // self.count(key) + 1
        return moved

    def members(self, point: Point, key: str, within: Collection[str]) -> Iterator[Point]:
        """The point at each value of a key that stays `within` the same containers."""
        for value in range(1, self.count(key) + 1):
            member = self.at(point, key, value)
            if all(member[outer] == point[outer] for outer in self.containers(key) if outer in within):
                yield member

    def grid(self, keys: Collection[str]) -> list[Point]:
        """Every combination of these keys that can occur, with all other keys at their first value."""
        wanted = [key for key in self._fans if key in keys]
        finest = [key for key in wanted if not any(key in self.containers(other) for other in wanted)]
        points = []
        for values in product(*(range(1, self.count(key) + 1) for key in finest)):
            point: Point = dict.fromkeys(self._fans, 1)
            for key, value in zip(finest, values, strict=True):
                point = self.at(point, key, value)
            points.append(point)
        return points

    def results(self, target: Symbol) -> list[Point]:
        """The points at which to ask about a variable."""
        keys = named_by(target) - self.stepped
        return [{**point, **dict.fromkeys(self.stepped, self.now)} for point in self.grid(keys)]
