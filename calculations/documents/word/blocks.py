"""Two versions of a text, cut into Word's paragraphs and tables, each beside what it becomes."""

import re
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher

from calculations.drafting.grids import Grid, divided
from calculations.drafting.pieces import pieces

Block = str | Grid

LIST_ITEM = re.compile(r"( *)[-*] +(\(\w{1,4}\) +)?")


def blocks(text: str) -> list[Block]:
    """A block for each paragraph, item, displayed formula and table."""
    (opening, *prose), grids = divided(text)
    parts = _lines(opening)
    for grid, following in zip(grids, prose, strict=True):
        parts += [grid, *_lines(following)]
    return parts


def numbered(label: str, text: str) -> list[Block]:
    """The label opens the first line, or stands alone above a formula, a list or a table."""
    if not label:
        return []
    first, *rest = blocks(text) or [""]
    if kind(first) == "prose":
        return [f"{label}\t{first}", *rest]
    return [f"{label}\t", first, *rest]


def kind(block: Block) -> str:
    if not isinstance(block, str):
        return f"table of {len(block[0])} columns"
    if item := LIST_ITEM.match(block):
        return "Subitem" if item[1] else "Item"
    return "Formula" if block.startswith("$$") else "prose"


def paired(before: Sequence[Block], after: Sequence[Block]) -> Iterator[tuple[Block, Block]]:
    """Only blocks of one kind are paired. A block with no partner stands beside an empty one."""
    for _, old, new in _stretches(before, after, key=lambda block: block):
        for are_alike, old_blocks, new_blocks in _stretches(old, new, key=kind):
            if are_alike:
                yield from zip(old_blocks, new_blocks, strict=True)
            else:
                yield from ((block, "") for block in old_blocks)
                yield from (("", block) for block in new_blocks)


def _stretches(
    before: Sequence[Block], after: Sequence[Block], key: Callable[[Block], Block]
) -> Iterator[tuple[bool, Sequence[Block], Sequence[Block]]]:
    """Both sides cut at the same places, with whether the two stretches have the same keys."""
    matcher = SequenceMatcher(None, [*map(key, before)], [*map(key, after)], autojunk=False)
    for step, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        yield step == "equal", before[old_start:old_end], after[new_start:new_end]


def _lines(text: str) -> list[Block]:
    apart = (f"\n\n{' '.join(piece.source.split())}\n\n" if piece.display else piece.source for piece in pieces(text))
    lines = re.split(r"\n\s*\n|\n(?= *[-*] )", "".join(apart))
    return [line.strip("\n").replace("\n", " ").rstrip(" ") for line in lines if line.strip()]
