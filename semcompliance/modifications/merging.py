"""Two people's edits of one entry, put together field by field and word by word."""

import re
from dataclasses import fields, replace
from difflib import SequenceMatcher
from typing import Any

from calculations.code.entries import Entry


def merge_entries(original: Entry, first: Entry, second: Entry) -> Entry | None:
    """`second` with the edits of `first` as well, or None where they change the same thing differently."""
    carried = {}
    for name in (each.name for each in fields(second) if each.name != "source"):
        was, one, other = (_comparable(each, name) for each in (original, first, second))
        if one in (was, other):
            continue
        if other == was:
            carried[name] = getattr(first, name)
        elif name == "text" and (text := merge(was, one, other)) is not None:
            carried[name] = text
        else:
            return None
    return replace(second, **carried)


def merge(original: str, first: str, second: str) -> str | None:
    """The text with both sets of edits, or None where they change the same words differently."""
    words = _words(original)
    merged: list[str] = []
    position, last_start = 0, -1
    for start, end, replacement in sorted(_edits(words, first) | _edits(words, second)):
        if start < position or start == last_start:
            return None
        merged += [*words[position:start], replacement]
        position, last_start = end, start
    return "".join([*merged, *words[position:]])


def _comparable(entry: Entry, name: str) -> Any:
    """To confirm a reading is not to edit it."""
    value = getattr(entry, name)
    return replace(value, confirmed=False) if name == "reading" and value else value


def _words(text: str) -> list[str]:
    return re.findall(r"\w+\s*|\W\s*", text)


def _edits(words: list[str], edited: str) -> set[tuple[int, int, str]]:
    new = _words(edited)
    steps = SequenceMatcher(None, words, new, autojunk=False).get_opcodes()
    return {(start, end, "".join(new[first:last])) for tag, start, end, first, last in steps if tag != "equal"}
