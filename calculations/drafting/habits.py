"""What drafters write for short, rewritten token by token as the grammar has it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from calculations.drafting.errors import FormulaError
from calculations.drafting.tokens import CLOSING_KINDS, OPENING_KINDS, Token


def regular(tokens: Sequence[Token]) -> list[Token]:
    # Each step reads the commas that the one before has left.
    rewritten = _with_thousands(tokens)
    rewritten = _without_quantifier(rewritten)
    rewritten = _with_cases(rewritten)
    return _with_columns(rewritten)


def outermost(tokens: Sequence[Token]) -> Iterator[int]:
    """The places of the tokens that stand in no bracket."""
    depth = 0
    for index, token in enumerate(tokens):
        depth += (token.kind in OPENING_KINDS) - (token.kind in CLOSING_KINDS)
        if not depth:
            yield index


def closing(tokens: Sequence[Token], opening: int) -> int:
    """Where the bracket at `opening` is closed. The scanner has already matched every bracket."""
    return opening + next(outermost(tokens[opening:]))


def _with_thousands(tokens: Sequence[Token]) -> list[Token]:
    """`A / 1,000` has one number, `Min(50,100)` has two, and `Min(A, 1,500)` is unclear."""
    commas_in_list = _commas_in_lists(tokens)
    done: list[Token] = []
    for index, token in enumerate(tokens):
        done.append(token)
        if index < 2 or not _groups_thousands(*tokens[index - 2 : index + 1]):
            continue
        commas = commas_in_list.get(index - 1, 0)
        if commas == 1:  # The function needs its only comma.
            continue
        leading = done[-3]
        if commas and not token.text.startswith("0"):
            cause = f'"{leading.text},{token.text}" may be one number or two.'
            raise FormulaError(cause, "Leave the comma out, or put a space after it.", leading.position)
        done[-3:] = [replace(leading, text=leading.text + token.text)]
    return done


def _commas_in_lists(tokens: Sequence[Token]) -> dict[int, int]:
    """The place of each comma in the brackets of a function, with how many commas those brackets have."""
    counts: dict[int, int] = {}
    for index in range(1, len(tokens)):
        if tokens[index].kind == "OPEN" and tokens[index - 1].kind in ("EXTREME", "FUNCTION"):
            inside = tokens[index + 1 : closing(tokens, index)]
            commas = [index + 1 + place for place in outermost(inside) if inside[place].kind == "COMMA"]
            counts |= dict.fromkeys(commas, len(commas))
    return counts


def _groups_thousands(first: Token, comma: Token, second: Token) -> bool:
    kinds = (first.kind, comma.kind, second.kind)
    touching = first.position + len(first.text) == comma.position == second.position - 1
    digits = re.fullmatch(r"(?!0,)\d{1,3},\d{3}(?:\.\d+)?", f"{first.text},{second.text}")
    return kinds == ("NUMBER", "COMMA", "NUMBER") and touching and digits is not None


def _without_quantifier(tokens: list[Token]) -> list[Token]:
    """`X_u = 2 Q_u, ∀u` says no more than the subscripts of its result do."""
    start = next((index for index in outermost(tokens) if tokens[index].kind == "FOR_ALL"), None)
    if start is None or len(tokens) < 2 or tokens[1].kind != "SUB":
        return tokens
    letters = [token for token in tokens[start:] if token.kind not in ("FOR_ALL", "COMMA", "AND")]
    of_the_result = set(tokens[1].text)
    if not letters or not all(token.kind == "NAME" and token.text in of_the_result for token in letters):
        return tokens
    if tokens[start - 1].kind == "COMMA":
        start -= 1
    return tokens[:start]


def _with_cases(tokens: list[Token]) -> list[Token]:
    """`X = 1 if A > 0, 2 otherwise` is a set of cases on one line."""
    places = list(outermost(tokens))
    equals = next((index for index in places if tokens[index].kind == "COMPARE"), None)
    has_if = any(tokens[index].kind == "IF" and tokens[index].latex in ("if", "when") for index in places)
    if equals is None or tokens[equals].text != "=" or not has_if:
        return tokens
    rows: list[Token] = []
    for index, token in enumerate(tokens[equals + 1 :], equals + 1):
        if token.kind == "COMMA" and index in places:
            ends_a_value = index + 1 < len(tokens) and tokens[index + 1].kind in ("IF", "OTHERWISE")
            if not ends_a_value:
                rows.append(replace(token, kind="ROW"))
        else:
            rows.append(token)
    position = tokens[equals].position
    return [*tokens[: equals + 1], Token("BEGIN", "{", position), *rows, Token("END", "}", position)]


def _with_columns(tokens: list[Token]) -> list[Token]:
    """A case may have a comma, or nothing at all, between its value and its "if"."""
    done: list[Token] = []
    # For each open bracket: whether it is a set of cases whose present row has had no "&" yet.
    awaits_column = [False]
    for token in tokens:
        if token.kind in OPENING_KINDS:
            awaits_column.append(token.kind == "BEGIN")
        elif token.kind in CLOSING_KINDS:
            awaits_column.pop()
        elif token.kind in ("ROW", "COLUMN"):
            awaits_column[-1] = token.kind == "ROW"
        elif token.kind in ("IF", "OTHERWISE") and awaits_column[-1]:
            if done[-1].kind == "COMMA":
                done.pop()
            done.append(Token("COLUMN", "&", token.position))
            awaits_column[-1] = False
        done.append(token)
    return done
