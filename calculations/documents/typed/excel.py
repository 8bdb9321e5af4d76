"""Excel's functions, in the Code's notation."""

import re
from collections.abc import Callable

from calculations.documents.typed.tokens import TypedToken, split_at
from calculations.drafting.errors import FormulaError

Convert = Callable[[list[TypedToken]], str]

_FIXED = {
    "ABS": (r"\left|{}\right|", "ABS(QM)"),
    "ROUND": (r"\text{{Round}}({}, {})", "ROUND(CFEE, 2)"),
    "TRUNC": (r"\text{{Trunc}}({})", "TRUNC(QM)"),
    "MOD": (r"\text{{Mod}}({}, {})", "MOD(QM, 3)"),
    "SQRT": (r"\sqrt{{{}}}", "SQRT(QM)"),
    "POWER": (r"({})^{{{}}}", "POWER(QM, 2)"),
    "INT": (r"\lfloor {} \rfloor", "INT(QM)"),
    "NOT": (r"(\text{{ not }} ({}))", "NOT(QM > 0)"),
}
"""The functions that take a set number of values: each one's form, and an example."""
_LISTS = {"MAX": r"\text{{Max}}({})", "MIN": r"\text{{Min}}({})", "SUM": "({})", "AND": "({})", "OR": "({})"}
_BETWEEN = {"SUM": " + ", "AND": r" \text{ and } ", "OR": r" \text{ or } "}
_NOT_IN_THE_CODE = {
    **dict.fromkeys(("ROUNDUP", "ROUNDDOWN", "CEILING", "FLOOR", "MROUND"), "Use ROUND, or INT to round down."),
    **dict.fromkeys(("SUMIF", "SUMIFS", "SUMPRODUCT", "AVERAGE"), "Write it with a sum, as in ∑_(γ∈d) QM_uγ."),
    **dict.fromkeys(("IFS", "IFERROR", "SWITCH", "VLOOKUP", "XLOOKUP"), "Write its cases with IF."),
}
FUNCTIONS = {"IF", *_FIXED, *_LISTS, *_NOT_IN_THE_CODE}
FLAGS = {"TRUE": r"\text{yes}", "FALSE": r"\text{no}"}


def call(name: str, brackets: TypedToken, convert: Convert) -> str:
    """`name` is one of `FUNCTIONS`."""
    if name in _NOT_IN_THE_CODE:
        raise FormulaError(f"The Code's notation has no {name}.", _NOT_IN_THE_CODE[name])
    if name == "IF":
        return _cases(brackets, convert)
    if name in _FIXED:
        form, example = _FIXED[name]
        return form.format(*map(convert, _arguments(brackets, example)))
    values = _listed(name, brackets)
    if name == "SUM" and len(values) == 1:
        raise FormulaError("SUM does not say what it adds up over.", "Give its range, as in ∑_(γ∈d) QM_uγ.")
    return _LISTS[name].format(_BETWEEN.get(name, ", ").join(map(convert, values)))


def _cases(brackets: TypedToken, convert: Convert) -> str:
    """An IF in the last place of another is one more case of it."""
    rows = []
    while True:
        condition, value, otherwise = _arguments(brackets, "IF(QM > 0, QM, 0)")
        rows.append(rf"{convert(value)} & \text{{if }} {_unbracketed(condition, convert)}")
        if not _is_call(otherwise, "IF"):
            break
        brackets = otherwise[1]
    rows.append(rf"{convert(otherwise)} & \text{{otherwise}}")
    return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"


def _unbracketed(condition: list[TypedToken], convert: Convert) -> str:
    return convert(condition)[1:-1] if _is_call(condition, "AND", "OR", "NOT") else convert(condition)


def _is_call(tokens: list[TypedToken], *names: str) -> bool:
    return len(tokens) == 2 and tokens[0].text.upper() in names and tokens[1].is_parentheses


def _arguments(brackets: TypedToken, example: str) -> list[list[TypedToken]]:
    """As many as the example has. That number settles whether 1,500 is one value or two."""
    wanted = example.count(",") + 1
    for values in _ways_to_divide(brackets.inside):
        if len(values) == wanted and all(values):
            return values
    name = example.partition("(")[0]
    raise FormulaError(
        f"{name} takes {('one value', 'two values', 'three values')[wanted - 1]}.", f"Write it as in {example}."
    )


def _listed(name: str, brackets: TypedToken) -> list[list[TypedToken]]:
    with_thousands, as_excel_reads_it = _ways_to_divide(brackets.inside)
    if 1 < len(with_thousands) < len(as_excel_reads_it):
        number = next(token.text for token in brackets.inside if _may_be_two_numbers(token))
        mend = f"Write {number.replace(',', '')} for one, or {number.replace(',', ', ')} for two."
        raise FormulaError(f'In {name}, "{number}" could be one number or two.', mend)
    if not all(as_excel_reads_it):
        raise FormulaError(f"One of the values of {name} is empty.", "Type it, or remove its comma.")
    return as_excel_reads_it


def _ways_to_divide(tokens: list[TypedToken]) -> tuple[list[list[TypedToken]], list[list[TypedToken]]]:
    """With a comma in a number taken to mark thousands, and with it taken to divide two values."""
    apart: list[TypedToken] = []
    for token in tokens:
        parts = re.split("(,)", token.text) if _may_be_two_numbers(token) else []
        apart += [TypedToken("sign" if part == "," else "number", part) for part in parts] or [token]
    return split_at(tokens, ",", ";"), split_at(apart, ",", ";")


def _may_be_two_numbers(token: TypedToken) -> bool:
    """Nobody writes the number 0 as 000, so 1,000 is one."""
    return token.kind == "number" and re.fullmatch(r"\d+(?:,[1-9][\d.]*)+", token.text) is not None
