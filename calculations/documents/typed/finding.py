"""Finds the formulas and symbols in prose that has no dollar signs round them.

If QM_uγ > 0, then CFEE_uγ = QM_uγ x 2, where QM_uγ is metered.
   ^^^^^^^^^       ^^^^^^^^^^^^^^^^^^^        ^^^^^
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from calculations.documents.typed.tokens import COMPARISONS, LARGE_SIGNS, OPERATORS, TypedToken, tokens_of
from calculations.drafting.tokens import VULGAR

_BLOCK = re.compile(
    r"^ *(?:[-*] +)?(?:\(\w{1,4}\) +)?(?P<words>\S.*(?:\n(?! *(?:[-*] |\(\w{1,4}\) |\|)| *$).+)*)", re.M
)
"""A paragraph, an item without its bullet or letter, or a row of a table."""
_SYMBOL = re.compile(r"[a-z]?[A-Z][A-Z0-9]*")
_SUBSCRIPT_LETTERS = re.compile(r"_(?:[^\WA-Z\d_]|['′]){1,6}")
_WORD = re.compile(r"[A-Za-z]?[a-z]{2,}|If|[Ii][nst]|[Oo][fnr]|[Aa][nst]?|[Bb][ey]|[Tt]o|[Nn]o")
_LINKS = {"if", "then", "else", "otherwise", "when", "where", "and", "or", "for", "but", "rounded", "subject"}
"""Words that may stand right beside a formula."""
_IN_FORMULAS = {*OPERATORS, *LARGE_SIGNS, *VULGAR, *"_√|%²³'⌊⌋⌈⌉█■Ⓒ"}


@dataclass(frozen=True)
class BareFormula:
    start: int
    end: int
    stands_alone: bool = False


def unfenced(text: str) -> Iterator[BareFormula]:
    for block in _BLOCK.finditer(text):
        words, offset = block["words"], block.start("words")
        for tokens in _formulas(tokens_of(words), in_table=words.startswith("|")):
            start, end = offset + tokens[0].start, offset + tokens[-1].end
            line = text[:start].rpartition("\n")[2] + text[end:].partition("\n")[0]
            is_equation = any(token.text == "=" for token in tokens)
            yield BareFormula(start, end, stands_alone=is_equation and not line.strip(" .,;"))


def _formulas(tokens: list[TypedToken], in_table: bool) -> Iterator[list[TypedToken]]:
    position = 0
    while position < len(tokens):
        end = _end_of_comparison(tokens, position, in_table)
        if end and position and tokens[position - 1].text.lower() in ("if", "when"):
            end = _end_of_condition(tokens, end, in_table)
        elif end and _is_about_a_subscript(tokens[position:end]):
            end = 0
        if end := end or _end_of_symbol(tokens, position):
            yield tokens[position:end]
        else:
            yield from _formulas(tokens[position].inside, in_table)
        position = end or position + 1


def _is_about_a_subscript(comparison: list[TypedToken]) -> bool:
    """In "for each point from Θ = 1", nothing is being calculated."""
    letter, sign = comparison[0].text, comparison[1].text if len(comparison) > 1 else ""
    return len(letter) == 1 and not "A" <= letter <= "Z" and letter.isalpha() and sign in COMPARISONS


def _end_of_condition(tokens: list[TypedToken], end: int, in_table: bool) -> int:
    """Comparisons joined by "and" and "or" are one condition."""
    while end < len(tokens) and tokens[end].text.lower() in ("and", "or"):
        if not (further := _end_of_comparison(tokens, end + 1, in_table)):
            break
        end = further
    return end


def _end_of_comparison(tokens: list[TypedToken], start: int, in_table: bool) -> int:
    """Where the equation or comparison that starts here ends, or 0 if none does."""
    if start >= len(tokens) or tokens[start].text in OPERATORS:
        return 0
    if start and _is_joined(tokens[start - 1], tokens[start]):
        return 0
    end, compared = start, False
    while end < len(tokens) and _belongs(tokens, end, compared) and not (in_table and tokens[end].text == "|"):
        if end > start and _starts_afresh(tokens[end - 1], tokens[end], compared):
            break
        compared |= tokens[end].text in COMPARISONS
        end += 1
    # One that breaks off in words, such as "QM = the meter's reading", is a sentence.
    breaks_off = compared and tokens[end - 1].text in OPERATORS and end < len(tokens)
    is_legend = end - start == 3 and _is_word(tokens[end - 1]) and tokens[end - 1].text not in ("yes", "no")
    return end if compared and not breaks_off and not is_legend else 0


def _is_joined(previous: TypedToken, token: TypedToken) -> bool:
    """The token is the tail of something else: the 3 of F.4.3, or the QM of "the rate × QM"."""
    return previous.text in OPERATORS or (not token.space and previous.text not in ",;:|")


def _starts_afresh(previous: TypedToken, token: TypedToken, compared: bool) -> bool:
    """Once its sign is passed a formula takes all that it can, so that a slip in it is refused and not cut off."""
    if previous.text in OPERATORS or token.text in OPERATORS:
        return False
    if "\n" in token.space:
        return True
    return not compared and bool(token.space) and previous.ends_a_value and token.starts_a_value


def _belongs(tokens: list[TypedToken], index: int, compared: bool) -> bool:
    token = tokens[index]
    previous = tokens[index - 1] if index else None
    following = tokens[index + 1] if index + 1 < len(tokens) else None
    after_operator = previous is not None and previous.text in OPERATORS
    if token.kind == "brackets":
        return after_operator or not token.space or not _is_an_aside(token)
    if token.kind == "fenced":
        return not token.text.startswith("$$")
    if token.kind in ("sign", "x"):
        ends_a_clause = token.text in ",;:." and (following is None or bool(following.space))
        return token.text in _IN_FORMULAS or (compared and not ends_a_clause)
    if not _is_word(token):
        return token.kind != "quoted" or after_operator
    if following and not following.space and (following.kind in ("subscript", "brackets") or following.text == "_"):
        return True
    # A word is a variable's name only beside an operator, with no other word of the sentence beside it.
    if after_operator:
        return not _is_word_of_a_sentence(following)
    return following is not None and following.text in OPERATORS and not _is_word_of_a_sentence(previous)


def _is_an_aside(brackets: TypedToken) -> bool:
    """Such as "(in euro)"."""
    has_arithmetic = any(token.text in OPERATORS or token.kind == "brackets" for token in brackets.inside)
    return brackets.text[0] != "〖" and not has_arithmetic and any(map(_is_word, brackets.inside))


def _is_word(token: TypedToken) -> bool:
    return token.kind == "name" and token.text not in ("A", "dt") and _WORD.fullmatch(token.text) is not None


def _is_word_of_a_sentence(token: TypedToken | None) -> bool:
    return token is not None and _is_word(token) and token.text.lower() not in _LINKS and "\n" not in token.space


def _end_of_symbol(tokens: list[TypedToken], start: int) -> int:
    """QM_uγ and CNPB_Ω(γ-1) are symbols. Mod_05_21 and UNIT_NAME are not."""
    symbol, below, following = [*tokens[start : start + 3], None, None][:3]
    if not (symbol and below and symbol.kind == "name" and _SYMBOL.fullmatch(symbol.text)) or below.space:
        return 0
    is_run_on = following is not None and not following.space
    bracketed = bool(following and is_run_on and following.kind == "brackets")
    if below.text == "_":
        return start + 3 if bracketed else 0
    if not _SUBSCRIPT_LETTERS.fullmatch(below.text) or (following and is_run_on and following.kind == "subscript"):
        return 0
    return start + 3 if bracketed else start + 2
