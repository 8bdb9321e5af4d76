"""Whether the text that a run used is still the text."""

import hashlib
from datetime import date
from functools import lru_cache

from calculations.code.entries import Entry, Paragraph, Parameter
from calculations.code.register import Register


def every_version(register: Register) -> list[Entry]:
    in_baselines = (entry for each in register.baselines for entry in each.entries)
    return [*in_baselines, *(entry for each in register.modifications for entry in each.entries)]


@lru_cache(maxsize=20_000)
def fingerprint(entry: Entry, until: date | None = None) -> str:
    """It outlasts a new number, the confirming of a reading, and values of a parameter that start after `until`."""
    if isinstance(entry, Parameter):
        values = [each for each in entry.values if (each.start or date.min) <= (until or date.max)]
        ends = {each: each.end if each.end and each.end < (until or date.max) else None for each in values}
        parts: list[object] = [entry.symbols, sorted((str(each.start), str(ends[each]), each.rows) for each in values)]
    else:
        parts = [entry.text, entry.reading.text if entry.reading else ""]
    if isinstance(entry, Paragraph):
        parts += [entry.placeholder, [(each.unit_types, each.only, each.excepting) for each in entry.applies_to]]
    return hashlib.sha256(repr([entry.blank, *parts]).encode()).hexdigest()
