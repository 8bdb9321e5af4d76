r"""A formula in Word's linear form or Excel's, as LaTeX. Whatever is LaTeX already passes through.

〖CIMB〗_uγ = ∑_(o∈u)▒MAX(PBO_uo, 0) * 2
CIMB_{u\gamma} = \sum_{o \in u} \text{Max}(PBO_{uo}, 0) \times 2
"""

import re
from decimal import Decimal

from calculations.documents import notation
from calculations.documents.typed import excel
from calculations.documents.typed.tokens import OPERATORS, TypedToken, split_at, tokens_of
from calculations.documents.word import stacks
from calculations.drafting.errors import FormulaError
from calculations.drafting.letters import GREEK

_STACKS = ("█", "■", r"\eqarray", r"\matrix")
_CASES = ("Ⓒ", r"\cases")
_STEP = re.compile(rf"[A-Za-z{GREEK}](?:[-+=]\d+|=N)")
"""As in the (γ-1) of CNPB_Ω(γ-1), which belongs below the line with the Ω."""
_SYMBOL = re.compile(r"(?P<name>[a-z]?[A-Z][A-Z0-9]+|[a-z][A-Z])(?P<letters>[a-z]*)")
_BRACKETS = {"⌊": r"\lfloor ", "⌋": r" \rfloor ", "⌈": r"\lceil ", "⌉": r" \rceil ", "√": r"\sqrt"}
_SPELT_OUT = {*notation.JOINING_WORDS, "max", "min", "count"}


def to_latex(typed: str) -> str:
    """Raises where what was typed has two meanings. A mere slip is left for the parser, which explains it."""
    tokens = tokens_of(typed)
    if _is_from_excel(tokens):
        _refuse_negated_powers(tokens)
    return _convert(tokens).replace(r"\times - ", r"\times -")


def _convert(tokens: list[TypedToken]) -> str:
    waiting = tokens[::-1]
    parts: list[str] = []
    while waiting:
        token = waiting.pop()
        # Pasted from a cell after "CFEE =", an Excel formula brings a second equals sign.
        if token.text == "=" and waiting and waiting[-1].text == "=":
            continue
        parts += [" " * bool(token.space), _begun_by(token, waiting)]
    return notation.neat(notation.join(parts))


def _begun_by(token: TypedToken, waiting: list[TypedToken]) -> str:
    """Takes from `waiting` whatever belongs to the token."""
    following = waiting[-1] if waiting else None
    if following and following.kind == "brackets" and (applied := _applied(token, following)) is not None:
        waiting.pop()
        return applied
    match token.kind:
        case "subscript":
            return _subscript(token.text[1:], waiting)
        case "name":
            return _name(token.text, waiting)
        case "brackets":
            return _bracketed(token)
        case "number":
            return f"{Decimal(token.text):f}" if re.fullmatch(r"[\d.]+E[-+]\d\d?", token.text) else _grouped(token.text)
        case "quoted":
            words = token.text[1:-1].strip()
            return notation.from_characters(words) if words.lower() in _SPELT_OUT else f'"{words}"'
        case "fenced":
            return _convert(tokens_of(token.text.strip("$")))
        case "sign" | "x" if token.text in (*OPERATORS, *notation.COMMANDS, ",", "%"):
            return notation.from_characters(token.text)
    return _BRACKETS.get(token.text, token.text)


def _applied(token: TypedToken, brackets: TypedToken) -> str | None:
    """The token with its brackets, if the two make one thing."""
    name = token.text.upper() if token.kind == "name" else ""
    # In "A > 0 AND (B > 0)" the word stands between two conditions, and is no function.
    is_infix = name in ("AND", "OR", "IF") and len(split_at(brackets.inside, ",", ";")) == 1
    if name in excel.FUNCTIONS and brackets.text in ("()", "〖〗") and not (is_infix and brackets.space):
        return excel.call(name, brackets, _convert)
    if brackets.text not in ("()", "〖〗", "{}"):
        return None
    if token.text == "_":
        return _lowered(brackets.inside)
    if token.text == "^":
        return f"^{{{_convert(brackets.inside)}}}"
    if token.text in ("√", r"\sqrt"):
        *degree, value = map(_convert, split_at(brackets.inside, "&"))
        return rf"\sqrt{''.join(f'[{root}]' for root in degree)}{{{value}}}"
    if token.text in _CASES:
        return stacks.as_cases(_rows(brackets))
    return stacks.as_values(_rows(brackets)) if token.text in _STACKS else None


def _lowered(tokens: list[TypedToken]) -> str:
    if all(token.kind == "name" and not token.space for token in tokens):
        return _subscript("".join(token.text for token in tokens), [])
    if [token.kind for token in tokens] == ["quoted"]:
        return rf"_{{\text{{{tokens[0].text[1:-1].strip()}}}}}"
    return notation.scripted("", _convert(tokens))


def _subscript(letters: str, waiting: list[TypedToken]) -> str:
    following = waiting[-1] if waiting else None
    if following and following.is_parentheses and not following.space:
        step = "".join(token.text for token in following.inside)
        if _STEP.fullmatch(step):
            letters += f"({step})"
            waiting.pop()
    spelt = (rf"\{notation.COMMANDS[letter]}" if letter in notation.COMMANDS else letter for letter in letters)
    return f"_{{{notation.join(spelt).replace('′', chr(39))}}}"


def _name(name: str, waiting: list[TypedToken]) -> str:
    """Copied as plain text, QM with uγ below the line is QMuγ. Only its Greek letter shows that it has subscripts."""
    if (symbol := _SYMBOL.fullmatch(name)) and waiting and _is_run_on_greek(waiting[-1]):
        letters = symbol["letters"]
        while waiting and waiting[-1].kind == "name" and not waiting[-1].space:
            letters += waiting.pop().text
        return symbol["name"] + _subscript(letters, waiting)
    return excel.FLAGS.get(name) or (name if "\\" in name else notation.from_characters(name))


def _is_run_on_greek(token: TypedToken) -> bool:
    return token.kind == "name" and not token.space and not token.text.isascii()


def _bracketed(brackets: TypedToken) -> str:
    inside = brackets.inside
    if brackets.text[0] == "{" and len(inside) == 2 and inside[0].text in _STACKS:
        return stacks.as_cases(_rows(inside[1]))
    if brackets.text != "〖〗":
        return f"{brackets.text[0]}{_convert(inside)}{brackets.text[1:]}"
    # Word's own brackets are not printed. They become real ones, unless they hold one symbol or a whole integrand.
    is_one_symbol = all(token.kind in ("name", "subscript") for token in inside)
    return _convert(inside) if is_one_symbol or inside[-1].text == "dt" else f"({_convert(inside)})"


def _rows(stack: TypedToken) -> list[str]:
    return [_convert(row) for row in split_at(stack.inside, "@") if row]


def _grouped(number: str) -> str:
    return re.sub(r"(?<=\d),", "{,}", number)


def _is_from_excel(tokens: list[TypedToken]) -> bool:
    return any(token.text in ("*", *excel.FUNCTIONS) or _is_from_excel(token.inside) for token in tokens)


def _refuse_negated_powers(tokens: list[TypedToken]) -> None:
    """Excel takes -A^2 to be (-A)², and algebra takes it to be -(A²)."""
    bare = [token for token in tokens if token.kind != "subscript"]
    for index, token in enumerate(bare):
        _refuse_negated_powers(token.inside)
        if token.text != "-" or (index and bare[index - 1].ends_a_value):
            continue
        signs_after = (later for later in bare[index + 1 :] if not later.ends_a_value and later.text != "_")
        if (sign := next(signs_after, None)) and sign.text == "^":
            cause = "A minus sign before a power means one thing in Excel and another in algebra."
            raise FormulaError(cause, "Show which with brackets: (-A)^2 or -(A^2).")
