"""Lines stacked inside a bracket: cases, or the values that Max or Min chooses from."""

import re

from calculations.documents import notation

_CONDITION = re.compile(r",? *\\text\{ (?:if|when|for|where|otherwise|else)\b")
_CONDITION_FIRST = re.compile(r"\\text\{ (?:else )?if \} (?P<condition>.+?),? \\text\{ then \} (?P<value>.+)")
_OTHERWISE_FIRST = re.compile(r"\\text\{ (?:else|otherwise) \},? (?P<value>.+)")


def has_conditions(rows: list[str]) -> bool:
    return any(map(_CONDITION.search, rows))


def as_cases(rows: list[str]) -> str:
    return r"\begin{cases} " + r" \\ ".join(map(_case, rows)) + r" \end{cases}"


def as_values(rows: list[str], choosing: bool = False) -> str:
    """Lines that neither continue one another nor end in commas are a value each.

    Where Max or Min is `choosing` among lines with no comma to divide them, a minus starts a negative value.
    """
    lines = [row.replace("&", "").strip() for row in rows]
    signed = choosing and not _outer_commas(" ".join(lines))
    joined = ""
    for line in lines:
        is_closed = joined.count("(") == joined.count(")")
        start = line.removeprefix("-") if signed and is_closed else line
        if not joined or joined.endswith(","):
            joined += f" {line}"
        elif notation.continues(joined, start):
            joined = notation.continued(joined, line)
        else:
            joined += f", {line}"
    return joined.strip()


def _outer_commas(latex: str) -> list[int]:
    """The positions of those outside any bracket."""
    commas, depth = [], 0
    for position, character in enumerate(latex):
        depth += (character in "([{") - (character in ")]}")
        if character == "," and not depth and latex[position - 1 : position] != "\\":
            commas.append(position)
    return commas


def _case(row: str) -> str:
    """A value and its condition, which authors divide with an alignment mark, a word or a comma."""
    bare = notation.neat(row.replace("&", " "))
    if first := _CONDITION_FIRST.fullmatch(bare):
        return rf"{first['value'].rstrip(',;')} & \text{{ if }} {first['condition']}"
    if first := _OTHERWISE_FIRST.fullmatch(bare):
        return rf"{first['value'].rstrip(',;')} & \text{{ otherwise }}"
    if r"\begin{cases}" in row:
        # The marks before the last belong to the cases inside it.
        division = row.rfind("&")
    else:
        alignment = row.strip("& ").find("&")
        row = row.strip("& ").replace("&", " ")
        division = _start_of_condition(row, alignment)
    if division < 0:
        return row
    return f"{row[:division].strip(', ')} & {row[division:].strip('&, ')}"


def _start_of_condition(row: str, alignment: int) -> int:
    """-1 for a row that has none."""
    if (word := _CONDITION.search(row)) and word.start():
        return word.start()
    return alignment if alignment > 0 else next(iter(_outer_commas(row)), -1)
