r"""A formula's LaTeX in the linear form that people type, and an edit of that form carried back into the LaTeX.

CX_{u\gamma} = \frac{QM_{u\gamma} + 1}{8}
CX_uγ = (QM_uγ + 1)/8
"""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher

from calculations.documents import notation
from calculations.documents.typed.linear import to_latex
from calculations.documents.word.layout import Box, Boxes, boxes_of
from calculations.drafting.errors import FormulaError
from calculations.drafting.parser import parse

_SPACED = {*"=+-×<>≤≥≠", "<=", ">=", "!="}
_PLAIN_SUBSCRIPT = re.compile(r"[^\W_]+′?(?:\(\w(?:[-+=]\d+|=N)\))?")
"""It needs no brackets of its own: uγ, or Ω(γ-1)."""
_LATEX_TOKEN = re.compile(r"\\[A-Za-z]+|\d+(?:\.\d+)?|[A-Za-z][A-Za-z0-9]*|\s+|.", re.DOTALL)

_Edit = tuple[int, int, list[str]]
"""The tokens from one place up to another, and what replaces them."""


def to_linear(latex: str) -> str | None:
    """None unless the linear form is read back as the very same formula."""
    linear = _line(boxes_of(latex))
    try:
        return linear if "\\" not in linear and is_same_formula(to_latex(linear), latex) else None
    except FormulaError:
        return None


def spelt_as(original: str, linear: str, edited: str) -> str:
    """The LaTeX `edited`, spelt as `original` wherever it has not changed. `linear` is what the typist was shown.

    Otherwise a change to one figure would also turn a stacked fraction into a stroke, and be marked so in Word.
    """
    unedited = _LATEX_TOKEN.findall(to_latex(linear))
    spellings = _edits(unedited, original)
    changes = _edits(unedited, edited)
    untouched = [spelling for spelling in spellings if not any(_meet(spelling, change) for change in changes)]
    # Where both insert at one place, the typist's words may belong inside the fraction or after it. As a last
    # resort, the spelling of whatever they touched is given up.
    for edits in (spellings + changes, changes + spellings, spellings + _split(changes), untouched + changes):
        merged = _applied(unedited, sorted(edits, key=lambda edit: edit[:2]))
        if merged is not None and is_same_formula(merged, edited):
            return merged
    return edited


def is_same_formula(latex: str, another: str) -> bool:
    """False where either cannot be read. A where-list names a sum without its terms, so such a sum is lent one."""
    try:
        return parse(_with_a_term(latex)) == parse(_with_a_term(another))
    except FormulaError:
        return False


def _with_a_term(latex: str) -> str:
    return f"{latex} X" if re.fullmatch(r"\\sum_\{(?:[^{}]|\{[^{}]*\})*\}", latex.strip()) else latex


def _edits(tokens: list[str], latex: str) -> list[_Edit]:
    others = _LATEX_TOKEN.findall(latex)
    steps = SequenceMatcher(None, tokens, others, autojunk=False).get_opcodes()
    return [(start, end, others[first:last]) for step, start, end, first, last in steps if step != "equal"]


def _split(edits: list[_Edit]) -> list[_Edit]:
    """`4` to `8 + QA` as two edits: 4 becomes 8, and the rest comes after it."""
    halves = []
    for start, end, replacement in edits:
        halves += [(start, end, replacement[: end - start]), (end, end, replacement[end - start :])]
    return halves


def _meet(edit: _Edit, another: _Edit) -> bool:
    return edit[0] <= another[1] and another[0] <= edit[1]


def _applied(tokens: list[str], edits: list[_Edit]) -> str | None:
    """None where two of the edits overlap."""
    parts: list[str] = []
    position = 0
    for start, end, replacement in edits:
        if start < position:
            return None
        parts += [*tokens[position:start], *replacement]
        position = end
    return notation.join([*parts, *tokens[position:]])


def _line(boxes: Boxes) -> str:
    return re.sub(r" +", " ", "".join(_parts(boxes))).strip()


def _parts(boxes: Boxes) -> Iterator[str]:
    previous = None
    for box in boxes:
        follows_a_value = previous is not None and _is_a_value(previous)
        if box.name != "r":
            text = _structure(box)
            # A × B/C would be read as (A × B)/C.
            if box.name == "f" and (follows_a_value or (previous and previous.text in ("×", "/"))):
                text = f"({text})"
            yield f" {text}" if follows_a_value and box.name != "d" else text
        elif box.text in _SPACED:
            is_a_sign = box.text == "-" and not follows_a_value
            yield box.text if is_a_sign else f" {box.text} "
        elif box.text == ",":
            yield ", "
        else:
            yield f" {box.text}" if previous and previous.name != "r" and box.text[0].isalnum() else box.text
        previous = box


def _is_a_value(box: Box) -> bool:
    return box.name != "r" or box.text[-1].isalnum() or box.text[-1] in '%′"'


def _structure(box: Box) -> str:
    inside = dict(box.arguments)
    match box.name:
        case "f":
            return f"{_as_one_value(inside['num'])}/{_as_one_value(inside['den'])}"
        case "rad":
            degree = f"{_line(inside['deg'])}&" if inside["deg"] else ""
            return f"√({degree}{_line(inside['e'])})"
        case "d" if box.text == "{":
            return _cases([_line(row) for _, row in inside["e"][0].arguments])
        case "d":
            pair = "()" if box.text == "{}" else box.text
            return f"{pair[0]}{_line(inside['e'])}{pair[1:]}"
        case "nary":
            return f"{box.text}{_below(inside['sub'])}{_above(inside['sup'])} {_line(inside['e'])}"
        case "limLow":
            return f"{_line(inside['e'])}{_below(inside['lim'])}"
    return f"{_line(inside['e'])}{_below(inside.get('sub', ()))}{_above(inside.get('sup', ()))}"


def _as_one_value(boxes: Boxes) -> str:
    return _line(boxes) if len(boxes) == 1 and boxes[0].name not in ("f", "nary") else f"({_line(boxes)})"


def _below(boxes: Boxes) -> str:
    if len(boxes) == 1 and boxes[0].is_word:
        return f'_("{boxes[0].text}")'
    text = re.sub(r" ?([-+=]) ?", r"\1", _line(boxes))
    if _PLAIN_SUBSCRIPT.fullmatch(text):
        return f"_{text}"
    return f"_({text})" if text else ""


def _above(boxes: Boxes) -> str:
    text = _line(boxes)
    return f"^{text}" if text.isdigit() else text and f"^({text})"


def _cases(rows: list[str]) -> str:
    """As Excel's IF where the last row says "otherwise", and else as Word's own cases."""
    *conditional, last = [[cell.strip(" ,") for cell in row.split("&")] for row in rows] or [[]]
    if not conditional or last[1:] != ["otherwise"] or any(len(row) != 2 for row in conditional):
        return f"Ⓒ({' @ '.join(re.sub(' *& *', ' & ', row) for row in rows)})"
    formula = last[0]
    for value, condition in reversed(conditional):
        formula = f"IF({condition.removeprefix('if ')}, {value}, {formula})"
    return formula
