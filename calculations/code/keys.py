"""The key columns that the Code's subscripts stand for in a case file."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from calculations.code.calendar import NESTING
from calculations.code.subscripts import STANDARD, Kind, Subscript
from calculations.drafting.tree import Symbol, unprimed

CASE = "case"
UNIT_TYPE = "unit_type"
FROM, TO, INSTANT = "from", "to", "t"
SPAN = (FROM, TO)
PRICING_PERIOD = "φ"


class Keys:
    """A register's subscripts, as binding asks about them. A letter that the register lacks is an event."""

    def __init__(self, subscripts: Sequence[Subscript]) -> None:
        self.letters = {subscript.letter: subscript for subscript in subscripts if subscript.kind != "word"}
        self._kinds: dict[str, Kind] = {}
        self._depths: dict[str, int] = {}
        self._within: dict[str, set[str]] = {}
        for subscript in self.letters.values():
            key = self.of(subscript.letter)
            self._kinds[key] = subscript.kind
            self._within.setdefault(key, set()).update(map(self.of, subscript.within), NESTING.get(key, ()))

    def of(self, letter: str) -> str:
        """`unit` for u, v and u'."""
        subscript = self.letters.get(unprimed(letter))
        return (subscript and subscript.column) or unprimed(letter)

    @property
    def columns(self) -> list[str]:
        return list(self._kinds)

    def kind(self, key: str) -> Kind:
        return self._kinds.get(key, "event")

    def containers(self, key: str) -> list[str]:
        """The keys whose members contain this one's, however indirectly, nearest first."""
        reached = [key]
        for inner in reached:
            reached += [outer for outer in self._within.get(inner, ()) if outer not in reached]
        return self.finest_first(reached[1:])

    def finest_first(self, keys: Collection[str]) -> list[str]:
        return sorted(keys, key=lambda key: (-self._depth(key), key))

    def twins(self, key: str) -> list[Subscript]:
        """The letters that share a column, each for its own unit types, or nothing if only one letter has it."""
        sharing = [subscript for subscript in self.letters.values() if self.of(subscript.letter) == key]
        return sharing if any(subscript.unit_types for subscript in sharing) else []

    def unit_types(self, letter: str, all_types: Collection[str]) -> frozenset[str] | None:
        """The types that u, or v, stands for. None for a letter that has its column to itself."""
        twins = self.twins(self.of(letter))
        subscript = self.letters.get(unprimed(letter))
        if not subscript or len(twins) < 2:
            return None
        if subscript.unit_types:
            return frozenset(subscript.unit_types)
        return frozenset(all_types).difference(*(twin.unit_types for twin in twins))

    def _depth(self, key: str) -> int:
        if key not in self._depths:
            self._depths[key] = 1 + max(map(self._depth, self._within.get(key, ())), default=0)
        return self._depths[key]


@lru_cache(maxsize=32)
def keys_of(subscripts: tuple[Subscript, ...] = STANDARD, period_is_pricing: bool = False) -> Keys:
    """With `period_is_pricing`, the files have one kind of period, and their column `period` serves φ."""
    if period_is_pricing:
        subscripts = _altered(subscripts, PRICING_PERIOD, column="period", within=())
    return Keys(subscripts)


def _altered(subscripts: tuple[Subscript, ...], letter: str, **changes: Any) -> tuple[Subscript, ...]:
    return tuple(replace(subscript, **changes) if subscript.letter == letter else subscript for subscript in subscripts)


MADE_UP_KEYS = keys_of(_altered(STANDARD, "b", within=("y",)), period_is_pricing=True)
"""Those of made-up cases and templates. They have one kind of period, and no Billing Period straddles two years."""
TIME_KEYS = ("period", "day", "billing_period", "month", "capacity_year")
_DISPLAY_ORDER = (CASE, "participant", "site", "interconnector", "cmu", "unit", *reversed(TIME_KEYS), "pricing_period")


def key_of(letter: str) -> str:
    """In a made-up case. A letter that the Code does not use yet is its own key."""
    return MADE_UP_KEYS.of(letter)


def named_by(symbol: Symbol) -> frozenset[str]:
    return frozenset(map(key_of, symbol.letters))


def in_display_order(keys: Collection[str]) -> tuple[str, ...]:
    """Widest first, and then any that are not the Code's usual ones."""
    usual = [key for key in _DISPLAY_ORDER if key in keys]
    others = sorted(set(keys).difference(_DISPLAY_ORDER))
    return (*usual, *others)
