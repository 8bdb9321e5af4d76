"""Tells the rest of a typed formula, on a line of its own, from the prose that may follow a formula."""

import re

from calculations.documents import notation
from calculations.documents.marks import sides
from calculations.documents.spans import formula, to_drafting

_OPERATOR_FIRST = re.compile(r"[-+−–×*/÷=)\]]|x ")
_WORD = re.compile(r"(?<![\\\w{])(?!(?i:max|min|count|sqrt|abs|round)\b)(?:[A-Za-z][a-z]{2,}|if|or|is)\b(?![^{]*\})")
_ITEM = re.compile(r"(?:- )?\(\w{1,4}\) ")


def as_continuation(previous: str, line: str) -> str | None:
    """`+ QB` after `$$CX = QA$$` is a formula. `- QB is the other quantity` is not."""
    if "$$" not in previous or "$$" in line:
        return None
    continuations = []
    for formula_so_far, typed in zip(sides(previous), sides(line), strict=True):
        if typed and not _goes_on(formula_so_far.strip("$"), typed):
            return None
        continuations.append(notation.from_typed(re.sub("^x ", "× ", typed)).rstrip(" ."))
    return to_drafting([formula(continuations[0], continuations[1], "$$")])


def _goes_on(latex: str, typed: str) -> bool:
    bare = typed.replace("$", "")
    is_prose = _WORD.search(bare) or _ITEM.match(bare)
    is_another_formula = " = " in bare[2:]
    has_a_value = re.search(r"[\w)\]]", bare)
    if not latex or is_prose or is_another_formula or not has_a_value:
        return False
    return bool(_OPERATOR_FIRST.match(bare)) or notation.continues(latex, bare)
