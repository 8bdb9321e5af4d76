"""A table of cases: a row for each, and a last column headed by the result.

| $A$       | $X$ |
| > 0       | 1   |    →  X = 1 if A > 0, otherwise 2
| otherwise | 2   |
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calculations.drafting.errors import Problem, Unreadable
from calculations.drafting.parts import Defines, as_equation, names
from calculations.drafting.pieces import Piece, with_maths_blanked, without_scripts
from calculations.drafting.tree import Cases, Compare, Equation, Node, Symbol, Word, all_of, is_condition
from calculations.drafting.values import BARE_SYMBOL, MATHS, VALUE, parsed, value_of
from calculations.drafting.vocabulary import Vocabulary

_TABLE = re.compile(r"^[ \t]*\|.*\n[ \t]*\|[ \t:|]*-[ \t:|-]*$(?:\n[ \t]*\|.*)+", re.MULTILINE)
_ROW = re.compile(r"\|.*")
_CELL = re.compile(r"\|[ \t]*((?:\\\||[^|])*)")
_ANYTHING = re.compile(r"|[-–—]|any(?: value)?|otherwise|else|(?:in )?(?:all|any) other(?: cases?|s)?", re.IGNORECASE)
_NUMBERS_THE_ROWS = re.compile(r"|case|row|no\.?|#|ref\.?", re.IGNORECASE)
_COMPARISON = re.compile(r"[<>=≤≥≠]|\\[lgn]eq?\b")


@dataclass(frozen=True)
class Table:
    rows: tuple[tuple[Piece, ...], ...]
    """The heading first. Each cell is its text as typed, dollar signs and all."""
    position: int
    end: int


def tables_in(text: str, vocabulary: Vocabulary) -> Iterator[Table]:
    # The bars of |X| divide no cells.
    masked = with_maths_blanked(text, "x")

    def cells_of(row: re.Match[str]) -> Iterator[Piece]:
        row_end = row.start() + len(row[0].rstrip().removesuffix("|"))
        for cell in _CELL.finditer(masked, row.start(), row_end):
            start, end = cell.span(1)
            yield Piece(text[start:end].rstrip(), start, vocabulary=vocabulary)

    for table in _TABLE.finditer(masked):
        heading, _dashes, *body = (tuple(cells_of(row)) for row in _ROW.finditer(masked, *table.span()))
        yield Table((heading, *body), *table.span())


def formula_of(table: Table, text: str) -> Defines | Problem | None:
    """None for a table whose last column is not headed by a symbol."""
    heading, *rows = table.rows
    try:
        target = _symbol_heading(heading[-1]) if heading else None
        if not isinstance(target, Symbol):
            return None
        # A heading in capitals may be any abbreviation, unless the paragraph speaks of it too.
        if "$" not in heading[-1].text and target.name not in text[: table.position] + text[table.end :]:
            return None
        return Defines(Equation(target, _cases(target, heading, rows)), table.position, table.end)
    except Unreadable as unreadable:
        return unreadable.problem


def _cases(target: Symbol, heading: Sequence[Piece], rows: Sequence[Sequence[Piece]]) -> Node:
    conditions: list[Node] = []
    values: list[Node] = []
    for row in rows:
        if len(row) != len(heading):
            cause = f"A row of the table has {len(row)} cells, and its heading has {len(heading)}."
            raise Unreadable(Problem(cause, "Give every row a cell for each column.", (row or heading)[0].start))
        if len(values) > len(conditions):
            cause = "This row of the table can never apply, as the row before it has no condition."
            raise Unreadable(Problem(cause, "Put the row that always holds last.", row[0].start))
        tests = [test for test in map(_condition, row[:-1], heading) if test]
        if tests:
            conditions.append(all_of(*tests))
        values.append(_result(row[-1], target))
    if not conditions:
        return values[0]
    otherwise = values.pop() if len(values) > len(conditions) else None
    return Cases(tuple(conditions), tuple(values), otherwise)


def _symbol_heading(cell: Piece) -> Node | None:
    """`$QA$`, `QA` and `Quantity ($QA$)` all head a column of QA, as does `$QA$ (MWh)`."""
    plain = r"(?:[\w -]+\(|[\w -]+,\s)?(?P<symbol>{})\)?(?:\s*\((?:in )?[€£]?/?(?:MWh?)?\))?"
    named = re.fullmatch(plain.format(f"{MATHS}|{BARE_SYMBOL}"), cell.text.strip("* "))
    if not named or (named["symbol"] in ("MW", "MWh", "EUR", "GBP")):
        return None
    node = value_of(replace(cell, text=named["symbol"]))
    return None if is_condition(node) else node


def _condition(cell: Piece, heading: Piece) -> Node | None:
    """None for a cell that holds whatever the values are."""
    subject = _symbol_heading(heading)
    looks_like_a_label = re.fullmatch(r"\(?\w{1,3}[.)]?", cell.text)
    numbers_a_row = looks_like_a_label and _NUMBERS_THE_ROWS.fullmatch(heading.text.strip("* "))
    if _ANYTHING.fullmatch(cell.text) or numbers_a_row:
        return None
    latex = _as_maths(re.sub(r"^(?:if|when|where)\s+", "", cell.text, flags=re.IGNORECASE))
    if subject and _COMPARISON.match(latex):
        # Each bare sign takes the heading on its left, as in "> 10 and ≤ 50".
        whole = re.sub(rf"(^|\b(?:and|or)\b[ }}]*)\s*(?={_COMPARISON.pattern})", r"\1 HEADING ", latex)
        node = parsed(replace(cell, text=whole))
        return node.rewrite(lambda part: subject if part == Symbol("HEADING") else part)
    if _COMPARISON.search(without_scripts(latex)) or "last in" in latex:
        if is_condition(node := parsed(replace(cell, text=latex))):
            return node
    elif subject and re.fullmatch(rf"{MATHS}|{VALUE}|yes|no", cell.text, re.IGNORECASE):
        return Compare("=", subject, value_of(cell))
    elif subject and re.fullmatch(r'"[\w ]+"|[A-Za-z]\w*', cell.text):
        return Compare("=", subject, Word(cell.text.strip('"')))
    cause = f'A case in the table is given in words: "{cell.text}".'
    raise Unreadable(Problem(cause, "Write a condition, or head the column with a symbol.", cell.start))


def _result(cell: Piece, target: Symbol) -> Node:
    if not re.fullmatch(rf'{MATHS}|{VALUE}|yes|no|"[\w ]+"', cell.text, re.IGNORECASE):
        cause = f'A value in the table cannot be read: "{cell.text}".'
        raise Unreadable(Problem(cause, "Give a number, or a formula between dollar signs.", cell.start))
    value = value_of(cell)
    equation = as_equation(value)
    return equation.formula if equation and names(equation.target, target) else value


def _as_maths(cell: str) -> str:
    """`$A > 0$ and $B > 0$` as one piece of maths."""
    return re.sub(r"(?<=\d),(?=\d{3}\b)", "{,}", cell.replace("$", " ")).strip()
