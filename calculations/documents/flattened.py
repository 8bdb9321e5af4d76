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
_MOST_NAMES = 20
_FEWEST_WORDS = 3
"""A shorter phrase could well stand elsewhere in the text, unchanged."""


def quoted_renamings(explanation: str) -> list[tuple[str, str]]:
    """Each name that the explanation quotes, with each that it quotes later: the old name comes first."""
    return list(combinations(list(dict.fromkeys(_QUOTED_NAME.findall(explanation)))[:_MOST_NAMES], 2))


def split_renamings(text: str, renamings: Iterable[tuple[str, str]]) -> str:
    """`AvailableShort Term Reserve Quantity`, given the old name and the new."""
    for old, new in renamings:
        if run_together := _run_together(old.split(), new.split()):
            text = _outside_changes(text, *run_together)
    return text


def _run_together(old: list[str], new: list[str]) -> tuple[re.Pattern[str], str] | None:
    changes = SequenceMatcher(None, old, new).get_opcodes()
    if not {"equal", "replace"} <= {kind for kind, *_ in changes}:
        return None
    patterns, split = [], ""
    for kind, i, j, k, m in changes:
        was, now = " ".join(old[i:j]), " ".join(new[k:m])
        one, other = re.escape(was), re.escape(now)
        patterns.append(f"(?:{one} ?{other}|{other} ?{one})" if kind == "replace" else one or other)
        gap = " " if split else ""
        split += gap + swapped(was, now) if was and now else swapped(was and gap + was, now and gap + now)
    return re.compile(rf"\b{' '.join(patterns)}\b"), split


def split_against(text: str, held: str) -> str:
    """`d in gH`, given a text that has `d in g` in that place."""
    if has_changes(text):
        return text
    held_formulas = [piece.text for piece in pieces(held) if piece.maths and "=" in piece.text]
    parts = []
    for piece in pieces(text):
        twins = [each for each in held_formulas if piece.maths and target_of(each) == target_of(piece.text)]
        parts.append(piece.source.replace(piece.text, _split_tokens(piece.text, twins[0])) if twins else piece.source)
    return "".join(parts)


def target_of(latex: str) -> str:
    """The name of the symbol that an equation calculates."""
    match = re.match(r"\s*(?:\\\w+\{)?([A-Za-z]\w*?)(?:[_}][^=]*|\s*)=", latex)
    return match[1] if match else ""


def _split_tokens(printed: str, held: str) -> str:
    tokens, old = list(_TOKEN.finditer(printed)), _TOKEN.findall(held)
    changes = SequenceMatcher(None, old, [token[0] for token in tokens], autojunk=False).get_opcodes()
    for kind, i, j, k, m in reversed(changes):
        if kind == "replace" and j - i == m - k == 1 and old[i].isalpha():
            was, both = old[i], tokens[k][0]
            now = both.removeprefix(was) if both.startswith(was) else both.removesuffix(was)
            # A longer symbol is as likely a new name (QM to QMLF), so only single letters are taken apart.
            if len(was) == len(now) == 1 and now != both:
                printed = printed[: tokens[k].start()] + swapped(was, now) + printed[tokens[k].end() :]
    return printed


def with_formulas(text: str, formulas: str) -> str:
    """The text with each of these formulas in place of its own for the same symbol."""
    waiting = [piece for piece in pieces(formulas) if piece.maths and target_of(piece.text)]
    parts = []
    for piece in pieces(text):
        twin = next((each for each in waiting if piece.display and target_of(each.text) == target_of(piece.text)), None)
        parts.append((twin or piece).source)
        waiting = [each for each in waiting if each is not twin]
    return "".join(parts)


def split_as_known(text: str, before: str, after: str) -> str:
    """Marks each phrase that the register already knows the modification to delete or to insert."""
    for old, new in runs(words(before), words(after)):
        phrase = "".join(old or new)
        if not (old and new) and len(phrase.split()) >= _FEWEST_WORDS and "$" not in phrase:
            text = _outside_changes(text, re.compile(re.escape(phrase)), swapped("".join(old), "".join(new)))
    return text


def _outside_changes(text: str, pattern: re.Pattern[str], replacement: str) -> str:
    parts = _CHANGE.split(text)
    parts[::2] = [replacement.join(pattern.split(part)) for part in parts[::2]]
    return "".join(parts)
