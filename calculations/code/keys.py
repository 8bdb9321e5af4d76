"""The Code's subscripts, and the key columns that they stand for in a case file."""

from calculations.code.calendar import CONTAINERS

CASE = "case"
UNIT_TYPE = "unit_type"
PRICING_PERIOD = "φ"

KEY_OF_LETTER = {
    "γ": "period",
    PRICING_PERIOD: "period",
    "d": "day",
    "b": "billing_period",
    "m": "month",
    "y": "capacity_year",
    "p": "participant",
    "s": "site",
    "l": "interconnector",
    "Ω": "cmu",
    "u": "unit",
    "v": "unit",
    "n": "entry",
    "o": "acceptance",
    "i": "band",
    "Θ": "point",
}

CONTAINED_IN = {
    "period": CONTAINERS,
    "day": ("billing_period", "month", "capacity_year"),
    "billing_period": ("capacity_year",),
    "month": ("capacity_year",),
    "unit": ("cmu", "site", "interconnector", "participant"),
    "cmu": ("site", "interconnector", "participant"),
    "site": ("participant",),
}
"""The keys that a value of each key belongs to. They move with it, in a sum or from one period to the next."""

TIME_KEYS = ("period", *CONTAINERS)
_DISPLAY_ORDER = (CASE, "participant", "site", "interconnector", "cmu", "unit", *reversed(TIME_KEYS))


def key_of(letter: str) -> str:
    """A letter that the Code does not use yet is its own key."""
    return KEY_OF_LETTER.get(letter, letter)


def in_display_order(keys: set[str] | frozenset[str]) -> tuple[str, ...]:
    return (*(key for key in _DISPLAY_ORDER if key in keys), *sorted(keys.difference(_DISPLAY_ORDER)))
