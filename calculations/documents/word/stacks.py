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


def as_values(rows: list[str]) -> str:
    """Lines that neither continue one another nor end in commas are a value each."""
    joined = ""
    for row in (each.replace("&", "") for each in rows):
        divided = joined and not joined.endswith(",") and not notation.continues(joined, row)
        joined += f", {row}" if divided else f" {row}"
    return joined.strip()


def _case(row: str) -> str:
    """A value and its condition, which authors divide with an alignment mark, a word or a comma."""
    bare = notation.neat(row.replace("&", " "))
    if first := _CONDITION_FIRST.fullmatch(bare):
        return rf"{first['value'].rstrip(',;')} & \text{{ if }} {first['condition']}"
    if first := _OTHERWISE_FIRST.fullmatch(bare):
        return rf"{first['value'].rstrip(',;')} & \text{{ otherwise }}"
    if r"\begin{cases}" in row:
        divisions = [each.start() for each in re.finditer("&", row)][-1:]
    else:
        aligned, row = row.strip("& ").find("&"), row.strip("& ").replace("&", " ")
        word = _CONDITION.search(row)
        commas = [at for at, each in enumerate(row) if each == "," and row.count("(", 0, at) == row.count(")", 0, at)]
        divisions = [word.start()] if word and word.start() else [aligned] if aligned > 0 else commas[:1]
    if not divisions:
        return row
    return f"{row[: divisions[0]].strip(', ')} & {row[divisions[0] :].strip('&, ')}"
