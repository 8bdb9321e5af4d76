"""What changed between two texts, in prose and inside formulas.

"the sum of $A + B$" and "the total of $A - B$"  →  the {--sum--}{++total++} of $A {--+--}{++-++} B$
"""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from calculations.drafting.pieces import Piece, maths_in, pieces

DELETED, INSERTED = "#b3261e", "#0b6b2f"
_TYPESET_TOKEN = re.compile(
    r"\\(?:text|mathit|begin|end)\{[^{}]*\}|\\(?:left|right)(?:\\[a-z]+|.)|\\frac\{|\\sqrt\{"
    r"|\\(?:sum|prod|int)_\{|\}\^\{\}|\}\^\{|\}\{|[_^]\{"
    r"|\\[A-Za-z]+|\\.|\d+(?:\.\d+)?|\s+|."
)
_CELL_EDGE = re.compile(r"(\\begin\{cases\} | & | \\\\ | \\end\{cases\})")
_TYPED_TOKEN = re.compile(r"\\[A-Za-z]+|\d+(?:\.\d+)?|[A-Za-z][A-Za-z0-9]*|\s+|.", re.DOTALL)
_WORD = re.compile(r"\n\s*(?:[-*] )?|\w+(?:[.'’-]\w+)*|[^\S\n]+|.")

Run = tuple[Sequence[str], Sequence[str]]
"""Tokens before and after. They are equal where nothing changed."""


def redline(before: str, after: str) -> str:
    """CriticMarkup that gives `before` when rejected and `after` when accepted."""
    marked: list[str] = []
    for old, new in runs(words(before), words(after)):
        old_maths, new_maths = as_maths(old), as_maths(new)
        if old != new and old_maths and new_maths and old_maths.display == new_maths.display:
            inside = runs(_TYPED_TOKEN.findall(old_maths.text), _TYPED_TOKEN.findall(new_maths.text))
            marked.append(Piece("".join(map(_critic, inside)), 0, maths=True, display=old_maths.display).source)
        else:
            marked.append(_critic((old, new)))
    return "".join(marked)


def formula_redline(before: str, after: str) -> str:
    """Both come from `to_latex`. Marks the least that can be marked without cutting through a fraction or a root."""
    # Each list has cells and the edges between them in turn. Two sets of cases of one shape are marked cell by cell.
    old_parts, new_parts = _CELL_EDGE.split(before), _CELL_EDGE.split(after)
    same_shape = old_parts[1::2] == new_parts[1::2]
    cells = [*old_parts[::2], *new_parts[::2]]
    if not same_shape or not all(_whole(_TYPESET_TOKEN.findall(cell)) for cell in cells):
        return _marked(before, after)
    return "".join(old if old == new else _marked(old, new) for old, new in zip(old_parts, new_parts, strict=True))


def _marked(before: str, after: str) -> str:
    pending = list(runs(_TYPESET_TOKEN.findall(before), _TYPESET_TOKEN.findall(after)))
    marked: list[str] = []
    while pending:
        old, new = pending.pop(0)
        # A change that cuts through a group grows until it holds the whole of that group.
        while old != new and not (_whole(old) and _whole(new)):
            if not pending:
                return _all_replaced(before, after)
            more_old, more_new = pending.pop(0)
            old, new = [*old, *more_old], [*new, *more_new]
        marked.append("".join(old) if old == new else struck("".join(old)) + underlined("".join(new)))
    return "".join(marked)


def struck(latex: str) -> str:
    return rf"{{\color{{{DELETED}}}\sout{{{latex.strip()}}}}} " if latex.strip() else ""


def underlined(latex: str) -> str:
    return rf"{{\color{{{INSERTED}}}\underline{{{latex.strip()}}}}} " if latex.strip() else ""


def words(text: str) -> list[str]:
    """A formula is one word, and so is a line end with the bullet that follows it."""
    all_words: list[str] = []
    for piece in pieces(text):
        all_words += [piece.source] if piece.maths else _WORD.findall(piece.text)
    return all_words


def as_maths(tokens: Sequence[str]) -> Piece | None:
    """The formula, if that is all that these words are."""
    formulas = maths_in(tokens[0]) if len(tokens) == 1 else []
    return formulas[0] if len(formulas) == 1 else None


def runs(before: Sequence[str], after: Sequence[str]) -> Iterator[Run]:
    """Two changes with only a space between them are one, which is how a person would mark them."""
    # difflib's short cut gives a coarser redline, so it is only for texts that would otherwise take too long.
    stretches = SequenceMatcher(None, before, after, autojunk=len(after) > 5000).get_opcodes()
    old: list[str] = []
    new: list[str] = []
    for index, (kind, old_start, old_end, new_start, new_end) in enumerate(stretches):
        was, now = before[old_start:old_end], after[new_start:new_end]
        is_between_changes = old and new and index + 1 < len(stretches)
        if kind != "equal" or (is_between_changes and was == [" "]):
            old += was
            new += now
            continue
        if old or new:
            yield old, new
        old, new = [], []
        yield was, now
    if old or new:
        yield old, new


def _critic(run: Run) -> str:
    old, new = map("".join, run)
    if old == new:
        return old
    deleted = f"{{--{old}--}}" if old else ""
    inserted = f"{{++{new}++}}" if new else ""
    return deleted + inserted


def _whole(tokens: Sequence[str]) -> bool:
    """Whether the tokens can stand inside a mark: every group that they open they close, and they cross no cell."""
    depth = 0
    for index, token in enumerate(tokens):
        closes = token.startswith(("}", "\\right", "\\end"))
        opens = token.endswith("{") or token.startswith(("\\left", "\\begin"))
        is_a_cell_edge = token in ("&", "\\\\")
        is_parted_from_its_symbol = index == 0 and token in ("_{", "^{")
        if depth == 0 and (closes or is_a_cell_edge or is_parted_from_its_symbol):
            return False
        depth += opens - closes
    return depth == 0


def _all_replaced(before: str, after: str) -> str:
    target, sign, old = before.partition(" = ")
    if sign and after.startswith(target + sign):
        return target + sign + struck(old) + underlined(after.removeprefix(target + sign))
    return struck(before) + underlined(after)
