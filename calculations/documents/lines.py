"""What one line of drafting is: the start of a paragraph, an item of a list, a formula, or a note to the reader."""

import re

from calculations.documents import notation
from calculations.documents.conditions import with_one_formula
from calculations.documents.marks import marked, side_of, sides
from calculations.documents.spans import drafted, formula, to_drafting
from calculations.documents.values import NUMBER
from calculations.drafting.changes import accept, reject, unmatched_mark
from calculations.drafting.letters import GREEK
from calculations.drafting.numbers import DOCUMENT, IN_FULL, PLACE
from calculations.drafting.pieces import pieces

STARTS_A_PARAGRAPH = rf"(?:{NUMBER}|{IN_FULL}(?!\.?\d|,|\.? [a-z]))"
_PLACE = re.compile(rf"\s*(?P<first>{PLACE}\.?)(?P<second>)(?:\s+|$)")
_START = re.compile(
    rf"\s*(?P<first>{STARTS_A_PARAGRAPH})\.?(?:\s?(?P<second>{NUMBER})\.?)?(?:\s+|$|(?=[A-Z][a-z]))"
    r"(?!(?:and|or|to|of|in|is|are|shall|above|below|appl(?:y|ies)|does|has|will|may|which)\b)"
)
_OLD_IN_BRACKETS = re.compile(rf"(?P<new>{NUMBER})? ?\[(?P<old>{NUMBER})\](?: +|$)")
"""As LibreOffice prints the number of a paragraph that has tracked changes."""
_BETWEEN_PARAGRAPHS = re.compile(
    r"(?:(?<=[a-z)\d]\.)|(?<=\$)|(?<=following:)) (?=(?:\{[-+]{2})?[A-Z]\.\d+\.\d[\w.{}+-]* [A-Z][a-z]*\b)"
)
_MARK = re.compile(r"\{--|--\}|\{\+\+|\+\+\}")
_INSTRUCTION = re.compile(
    r"(?:in|from)(?: (?:the|of|glossary|T&SC|code|appendix \w+|part [ABC]|chapter \w|section \S+|[A-Z]\.[\d.]+))+:"
    rf"|(?:in|from|amend|(?:proposed )?(?:changes?|amendments?) to) (?:the )?(?:T&SC )?{DOCUMENT}"
    r"(?:[ ,:–-]+(?-i:[A-Z])[^$.]{0,60})?:?"
    r"|(?:in(?: \S+){1,5} )?(?:amend|insert|delete|replace|add)\b.{0,60}\b(?:following|follows|below)\b[^$]{0,30}"
    r"|(?:(?:T&SC|part [ABC])\s*)*(?:glossary|definitions|list of (?:variables|subscripts)[a-z ]*)?(?:\s*part [ABC])?:?"
    r"|[.…_*\s]{3,}|…|\[(?:…|\.\.\.)\]|[A-Z]\.?|as (?:set out )?in appendix \w+\.?|n/?a|none\.?",
    re.IGNORECASE,
)
_UNFENCED = re.compile(
    rf"\b(?P<name>[a-z]?[A-Z][A-Z0-9]+|[a-z][A-Z])(?:_\{{(?P<braced>[^{{}}]+)\}}|(?P<flattened>[a-z]*[{GREEK}][a-z{GREEK}]*)\b)"
)
"""A symbol outside dollar signs: `PRS_{φ}`, or `FCLAFlγ`, whose subscript only its Greek letter betrays."""
_EQUATION_NUMBER = re.compile(r"(?<=\$) (?:\| )?(\(\d{1,2}\))$| ?\\#(\(\d[\d.]*\))(?=\$+$)")
"""Set beside a formula, or after Word's # at its end. Read as part of it, it would multiply."""
_BULLET = re.compile(r"^((?:\{--|\{\+\+)?)[-•·*▪] +")
_LISTED = re.compile(r"(?:\{--|\{\+\+)?- ")
_ROMAN_ITEM = re.compile(_LISTED.pattern + r"(?:\{--|\{\+\+)?\([ivx]+\)")
_ITEM = re.compile(r"(?:\(\w{1,4}\))+(?:\s|$)")
_TYPED_EQUATION = re.compile(r"[A-Za-z]\w*(?:_\S+)?\s*=[^=]")
_PROSE_WORD = re.compile(r"(?<![\\\w{])(?!max|min|count|sqrt|abs)[a-z]{3,}\b(?![^{]*\})")
_UNFINISHED = re.compile(r"(?:\b(?:the|an?|of|in|to|for|by|with|under|each|which|that|paragraphs?|sections?)|\w{3},)$")
_FRESH_START = re.compile(r"(?:where|else|otherwise|then|if)\b|[-•·*(]|\$\$|\{", re.IGNORECASE)


def numbered(line: str) -> tuple[str, str, str] | None:
    """The paragraph's number before and after, and the rest of its first line."""
    if bracketed := _OLD_IN_BRACKETS.match(line):
        return bracketed["old"], bracketed["new"] or bracketed["old"], line[bracketed.end() :]
    return _started(line, _START)


def placed(line: str) -> tuple[str, str, str] | None:
    """Like `numbered`, for a number such as `3.` or `3.1`, which does not say what document it is in."""
    return _started(line, _PLACE)


def _started(line: str, start: re.Pattern[str]) -> tuple[str, str, str] | None:
    if "{" not in line or unmatched_mark(line):
        match = start.match(line)
        return (match["first"], match["second"] or match["first"], line[match.end() :]) if match else None
    old, new = start.match(reject(line)), start.match(accept(line))
    if not old and not new:
        return None
    # Hand-marking often strikes out the old number and merely types the new one.
    numbers = (old["first"] if old else "", (new["second"] or new["first"]) if new else "")
    return *numbers, _without_start(line, old.end() if old else 0, new.end() if new else 0)


def _without_start(line: str, from_before: int, from_after: int) -> str:
    """Drops so many characters from the start of each side. `{--F.1--}{++F.2++} Pay` less 4 and 4 is `Pay`."""
    kept = []
    for mark, text in zip(["", *_MARK.findall(line)], _MARK.split(line), strict=True):
        is_before, is_after = mark != "{++", mark != "{--"
        dropped = max(from_before if is_before else 0, from_after if is_after else 0, 0)
        if is_before:
            from_before -= len(text)
        if is_after:
            from_after -= len(text)
        kept.append(marked(text[dropped:], side_of(is_before, is_after)))
    return "".join(kept).strip()


def at_paragraph_starts(line: str) -> list[str]:
    """A converter can run several paragraphs into one line. A number between two sentences starts the next."""
    parts = [""]
    for part in _BETWEEN_PARAGRAPHS.split(line):
        if parts[-1] and not unmatched_mark(parts[-1]):
            parts.append(part)
        else:
            parts[-1] = f"{parts[-1]} {part}".lstrip()
    return parts


def is_instruction(line: str) -> bool:
    """Such as "In the Glossary, amend the following:", which is no part of the Code."""
    return _INSTRUCTION.fullmatch(accept(line).strip() or reject(line).strip()) is not None


def ends_unfinished(text: str) -> bool:
    return _UNFINISHED.search(text[-30:]) is not None


def is_broken_off(line: str, following: str) -> bool:
    if _FRESH_START.match(following) or (following.startswith("$") and following.endswith("$")) or line.endswith("$$"):
        return False
    return ends_unfinished(line) or (following[0].islower() and line[-1] not in ".:;" and line != "else")


def as_drafting(line: str) -> str:
    """One line as its author set it, in the form that the register keeps.

    $CX = 2$ (1)      →  $$CX = 2$$
    CX = QA × 2       →  $$CX = QA \\times 2$$
    (a) QMuγ is paid  →  - (a) $QM_{u\\gamma}$ is paid
    """
    is_bare_latex = "$" not in line and "\\" in line and _is_typed_equation(accept(line))
    line, _ = without_equation_number(line if is_bare_latex else with_symbols(line))
    before, after = sides(line)
    tidied = with_one_formula(before), with_one_formula(after)
    if tidied != (before, after):
        before, after = tidied
        line = to_drafting([drafted(before, after)])
    versions = [text for text in (before, after) if text]
    if all(map(_is_only_maths, versions)):
        return line if "$$" in line else re.sub(r"(?<!\\)\$", "$$", line)
    if all(map(_is_typed_equation, versions)):
        return to_drafting([formula(notation.from_typed(before), notation.from_typed(after), "$$")])
    bare = _BULLET.sub(r"\1", line)
    if bare == line and not _ITEM.match(after or before):
        return line
    # The bullet of an item that is inserted or deleted goes inside the mark with which the line opens.
    return f"- {bare}" if before and after else f"{bare[:3]}- {bare[3:]}"


def without_equation_number(line: str) -> tuple[str, str]:
    """`$CX = 2$` and `(1)`, from `$CX = 2$ (1)`. Any other line comes back whole, with no number."""
    number = _EQUATION_NUMBER.search(line)
    if not number:
        return line, ""
    bare = line[: number.start()] + line[number.end() :]
    return (bare, number[1] or number[2]) if _is_only_maths(accept(with_symbols(bare))) else (line, "")


def with_symbols(text: str) -> str:
    return "".join(piece.source if piece.maths else _UNFENCED.sub(_fenced, piece.text) for piece in pieces(text))


def joined_formula(line: str, following: str) -> str | None:
    """One formula from two lines, where its author pressed Enter in the middle of it."""
    if "$$" not in line or "$$" not in following:
        return None
    whole = []
    for first, second in zip(sides(line), sides(following), strict=True):
        latex, rest = first.strip("$"), second.strip("$")
        if "$" in latex + rest or (rest and not (latex and notation.continues(latex, rest))):
            return None
        whole.append(notation.continued(latex, rest) if rest else latex)
    return to_drafting([formula(whole[0], whole[1], "$$")])


def indented(line: str, previous: str) -> str:
    """(i) after an item that ends in a colon begins a list within the list."""
    within = previous.startswith("  ") or (_LISTED.match(previous) and accept(previous).endswith(":"))
    return f"  {line}" if within and _ROMAN_ITEM.match(line) else line


def _fenced(symbol: re.Match[str]) -> str:
    below = symbol["braced"] or notation.from_characters(symbol["flattened"])
    return f"${notation.scripted(symbol['name'], below)}$"


def _is_only_maths(text: str) -> bool:
    parts = pieces(text)
    return len(parts) == 3 and not parts[0].text and not parts[2].text.strip(" .,;")


def _is_typed_equation(text: str) -> bool:
    """A formula typed as ordinary text, with subscripts at most."""
    bare = text.replace("$", "")
    return "$$" not in text and _TYPED_EQUATION.match(bare) is not None and not _PROSE_WORD.search(bare)
