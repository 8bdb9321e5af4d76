"""Proposes where a tracked change was, once a converter has run its old and new text together."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from itertools import combinations

from calculations.documents.marks import has_changes, swapped
from calculations.drafting.pieces import pieces
from calculations.drafting.redline import runs, words

_QUOTED_NAME = re.compile(r"[\"“]([A-Z][\w -]{3,80})[\"”]")
_TOKEN = re.compile(r"\\[A-Za-z]+|[A-Za-z0-9]+(?:\.\d+)*|[^\s{}]")
_CHANGE = re.compile(r"(\{--.*?--\}|\{\+\+.*?\+\+\})", re.DOTALL)
_NUMBER = re.compile(r"(?:0|[1-9]\d*)\.\d+|[1-9]\d*")
"""Not a bare 0: 50 is much more likely a change from 5 than 5 and 0 run together."""
_AFFIXES = {"ing", "ies", "ment", "ments", "ation", "ion", "ions", "able", "ally", "less", "non", "pre", "sub", "out"}
_MOST_NAMES = 20
_FEWEST_WORDS = 3
"""A shorter phrase could well stand elsewhere in the text, unchanged."""


def quoted_renamings(explanation: str) -> list[tuple[str, str]]:
    """Each name that the explanation quotes, with each that it quotes later: the old name comes first."""
    names = list(dict.fromkeys(_QUOTED_NAME.findall(explanation)))
    return list(combinations(names[:_MOST_NAMES], 2))


def split_renamings(text: str, renamings: Iterable[tuple[str, str]]) -> str:
    """`AvailableShort Term Reserve Quantity`, given the old name and the new."""
    for old, new in renamings:
        if run_together := _run_together(old.split(), new.split()):
            text = _outside_changes(text, *run_together)
    return text


def _run_together(old: list[str], new: list[str]) -> tuple[re.Pattern[str], str] | None:
    """What the two names look like when they are run together, and the same with the change marked."""
    changes = SequenceMatcher(None, old, new).get_opcodes()
    if not {"equal", "replace"} <= {kind for kind, *_ in changes}:
        return None
    patterns, split = [], ""
    for kind, old_start, old_end, new_start, new_end in changes:
        was, now = " ".join(old[old_start:old_end]), " ".join(new[new_start:new_end])
        was_pattern, now_pattern = re.escape(was), re.escape(now)
        patterns.append(
            f"(?:{was_pattern} ?{now_pattern}|{now_pattern} ?{was_pattern})"
            if kind == "replace"
            else was_pattern or now_pattern
        )
        gap = " " if split else ""
        split += gap + swapped(was, now) if was and now else swapped(was and gap + was, now and gap + now)
    return re.compile(rf"\b{' '.join(patterns)}\b"), split


def split_against(text: str, stored: str) -> str:
    """`d in gH`, given a text that has `d in g` in that place."""
    if has_changes(text):
        return text
    stored_formulas = [piece.text for piece in pieces(stored) if piece.maths and "=" in piece.text]
    named = {token for token in _TOKEN.findall(text) if len(token) > 1 and not token.islower()}
    parts = []
    for piece in pieces(text):
        twins = [formula for formula in stored_formulas if piece.maths and target_of(formula) == target_of(piece.text)]
        split = _split_tokens(piece.text, twins[0], named) if twins else piece.text
        parts.append(piece.source.replace(piece.text, split))
    return "".join(parts)


def target_of(latex: str) -> str:
    """The name of the symbol that an equation calculates."""
    match = re.match(r"\s*(?:\\\w+\{)?([A-Za-z]\w*?)(?:[_}][^=]*|\s*)=", latex)
    return match[1] if match else ""


def _split_tokens(printed: str, stored: str, named: set[str]) -> str:
    tokens, old_tokens = list(_TOKEN.finditer(printed)), _TOKEN.findall(stored)
    changes = SequenceMatcher(None, old_tokens, [token[0] for token in tokens], autojunk=False).get_opcodes()
    # From the end, so that marking one change does not move the others.
    for kind, old_start, old_end, start, end in reversed(changes):
        if kind != "replace" or old_end - old_start != 1 or end - start != 1:
            continue
        was, both = old_tokens[old_start], tokens[start]
        now = _rest_of(both[0], was)
        # QMLF is a new name, not QM changed to LF, so a symbol must be one that the paragraph names elsewhere.
        are_names = was.isalpha() and (len(was) == len(now) == 1 or now in named)
        if are_names or (_NUMBER.fullmatch(was) and _NUMBER.fullmatch(now)):
            printed = printed[: both.start()] + swapped(was, now) + printed[both.end() :]
    return printed


def _rest_of(both: str, old: str) -> str:
    """What stands before or after the old text, if anything does."""
    if both.startswith(old):
        return both.removeprefix(old)
    return both.removesuffix(old) if both.endswith(old) else ""


def split_words(text: str, stored: str) -> str:
    """`within twothree days`, given the Code's own wording `within two days`."""
    parts = []
    for old, new in runs(words(stored), words(text)):
        was, both = "".join(old), "".join(new)
        now = _rest_of(both, was) if was and "$" not in both else ""
        is_word = len(was) > 2 and len(now) > 2 and now.lower() not in _AFFIXES
        is_glued = now[:1].isalnum() if both.startswith(was) else now[-1:].isalnum()
        parts.append(swapped(was, now) if is_glued and (is_word or _NUMBER.fullmatch(now)) else both)
    return "".join(parts)


def with_formulas(text: str, formulas: str) -> str:
    """The text with each of these formulas in place of its own for the same symbol."""
    waiting = [piece for piece in pieces(formulas) if piece.maths and target_of(piece.text)]
    parts = []
    for piece in pieces(text):
        twin = next(
            (formula for formula in waiting if piece.display and target_of(formula.text) == target_of(piece.text)), None
        )
        parts.append((twin or piece).source)
        waiting = [formula for formula in waiting if formula is not twin]
    return "".join(parts)


def split_as_known(text: str, before: str, after: str, summary: bool) -> str:
    """Marks each phrase that the register already knows the modification to delete or to insert.

    What a summary inserts is no guide to where the real insertion starts and ends.
    """
    for old, new in runs(words(before), words(after)):
        phrase = "".join(old or new)
        is_known_exactly = not new or not (old or summary)
        if is_known_exactly and len(phrase.split()) >= _FEWEST_WORDS and "$" not in phrase:
            text = _outside_changes(text, re.compile(re.escape(phrase)), swapped("".join(old), "".join(new)))
    return text


def _outside_changes(text: str, pattern: re.Pattern[str], replacement: str) -> str:
    parts = _CHANGE.split(text)
    parts[::2] = [replacement.join(pattern.split(part)) for part in parts[::2]]
    return "".join(parts)
