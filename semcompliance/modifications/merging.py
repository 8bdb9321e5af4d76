"""Two people's edits of one text, put together word by word."""

import re
from difflib import SequenceMatcher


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


def _words(text: str) -> list[str]:
    return re.findall(r"\w+\s*|\W\s*", text)


def _edits(words: list[str], edited: str) -> set[tuple[int, int, str]]:
    new = _words(edited)
    steps = SequenceMatcher(None, words, new, autojunk=False).get_opcodes()
    return {(start, end, "".join(new[first:last])) for tag, start, end, first, last in steps if tag != "equal"}
