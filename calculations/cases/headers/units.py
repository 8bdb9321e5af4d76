"""The units that headers carry. Nothing is converted, so a unit can only agree with the glossary or be refused."""

import re

_SPELLINGS = (
    (r"euros?|eur", "€"),
    (r"gbp|pounds?|stg", "£"),
    (r"usd", "$"),
    (r"percent(?:age)?|pct", "%"),
    (r"per", "/"),
    (r"hours?|hrs?", "h"),
    (r"minutes?|mins?", "min"),
    (r"years?|yr", "year"),
    (r"cents?", "c"),
)
_QUANTITY = r"[kmg]?wh?|[€£$%]|h|min|days?|year"
_SCALE = r"k|m|mn|bn|'?000'?s?|thousands?|millions?"
_UNIT = re.compile(rf"(?:(?:{_SCALE})?(?:{_QUANTITY})(?:{_SCALE})?|'?000'?s?|thousands|millions|[cp](?=/))(?:/.+)?")


def unit_in(text: str) -> str:
    """The unit that all of `text` spells, in one spelling; else nothing."""
    text = text.casefold().strip().removeprefix("in ")
    for spelling, unit in _SPELLINGS:
        text = re.sub(rf"(?<![a-z])(?:{spelling})(?![a-z])", unit, text)
    text = re.sub(r"[\s_·.]", "", text)
    return text if _UNIT.fullmatch(text) else ""


def contradicts(typed: str, glossary: str) -> bool:
    unit, proper = unit_in(typed), unit_in(glossary)
    if not unit:
        return False
    if not proper:  # A factor or a ratio, which a percentage would put out a hundredfold.
        return unit == "%"
    # A price is often headed by its currency alone.
    return unit not in (proper, proper.partition("/")[0])
