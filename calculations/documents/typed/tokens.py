"""Typed text as words, signs and brackets. It takes anything, since prose and half-typed formulas come this way."""

import re
from dataclasses import dataclass, field

from calculations.drafting.letters import GREEK, LETTER_OF_COMMAND, plain_character, with_unicode_letters
from calculations.drafting.tokens import MAX_DEPTH, VULGAR

COMPARISONS = {*"=<>≤≥≠", r"\le", r"\leq", r"\ge", r"\geq", r"\ne", r"\neq"}
OPERATORS = {*COMPARISONS, *"+-×*/^", r"\times", r"\cdot", r"\div"}
LARGE_SIGNS = {*"∑∏∫", r"\sum", r"\prod", r"\int"}

_GREEK_COMMAND = "(?:" + "|".join(map(re.escape, LETTER_OF_COMMAND)) + ")(?![A-Za-z])"
_TOKEN = re.compile(
    rf"""
      (?P<space>[\s\u200b\u2061\u2062▒]+ | \\(?:left|right)(?=[()]))
    | (?P<fenced>\$\$.+?\$\$ | \$[^$]+\$)
    | (?P<text>\\(?:text\w*|math\w+|operatorname|mbox|begin|end)\{{[^{{}}]*\}})
    | (?P<subscript>[_┬](?:[A-Za-z0-9{GREEK}'′]|{_GREEK_COMMAND})+)
    | (?P<name>[A-Za-z](?:[A-Za-z0-9]|\\_)* | [{GREEK}] | {_GREEK_COMMAND})
    | (?P<command>\\[A-Za-z]+ | \\.)
    | (?P<quoted>["“][^"“”\n]{{0,40}}["”])
    | (?P<number>(?:[1-9]\d{{0,2}}(?:,\d{{3}})+(?!\d) | \d+(?:\{{,\}}\d{{3}})*)(?:\.\d+)?(?:E[-+]\d+)? | \.\d+)
    | (?P<sign><= | >= | <> | != | .)
    """,
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_SAME_SIGN = {
    **dict.fromkeys("−–", "-"),
    **dict.fromkeys("∗·⋅∙", "×"),
    **dict.fromkeys("÷∕⁄", "/"),
    **{"<=": "≤", ">=": "≥", "<>": "≠", "!=": "≠", "⩽": "≤", "⩾": "≥", "Σ": "∑", "┬": "_", "┴": "^", "′": "'"},
}
_CLOSING = {"(": ")", "[": "]", "{": "}┤", "〖": "〗"}


@dataclass
class TypedToken:
    kind: str
    """A group's name in `_TOKEN`, or `brackets`."""
    text: str
    """For brackets, the pair of them, or only the first if it is never closed."""
    start: int = 0
    end: int = 0
    space: str = ""
    """What stands between it and the token before."""
    inside: list["TypedToken"] = field(default_factory=list)

    @property
    def is_parentheses(self) -> bool:
        return self.kind == "brackets" and self.text == "()"

    @property
    def starts_a_value(self) -> bool:
        starts = self.text in (*LARGE_SIGNS, "√", "|", r"\frac", r"\sqrt", r"\left", "⌊", "⌈", *VULGAR)
        return starts or self.kind in ("name", "number", "brackets", "fenced", "text")

    @property
    def ends_a_value(self) -> bool:
        ends = self.text in ("%", r"\%", "|", "²", "³", "⌋", "⌉", *VULGAR)
        return ends or self.kind in ("name", "number", "brackets", "fenced", "subscript")


def tokens_of(typed: str) -> list[TypedToken]:
    whole = TypedToken("brackets", "")
    open_brackets, space = [whole], ""
    # Word's italic letters are one character each, like the plain ones, so positions still hold.
    plain = "".join(" " if letter.isspace() and letter != "\n" else plain_character(letter) for letter in typed)
    for match in _TOKEN.finditer(plain):
        if match.lastgroup == "space":
            space += "".join(filter(str.isspace, match[0].replace("▒", " ")))
            continue
        token, space = _token(match, space), ""
        innermost = open_brackets[-1]
        if token.kind == "sign" and token.text in _CLOSING.get(innermost.text, ""):
            innermost.text += token.text
            open_brackets.pop().end = token.end
            continue
        innermost.inside.append(token)
        if token.kind == "sign" and token.text in _CLOSING and len(open_brackets) <= MAX_DEPTH:
            token.kind, token.end = "brackets", len(typed.rstrip())
            open_brackets.append(token)
    return _with_times_signs(whole.inside)


def split_at(tokens: list[TypedToken], *signs: str) -> list[list[TypedToken]]:
    parts: list[list[TypedToken]] = [[]]
    for token in tokens:
        if token.kind == "sign" and token.text in signs:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def is_letter_for_times(tokens: list[TypedToken]) -> bool:
    return any(token.kind == "x" or is_letter_for_times(token.inside) for token in tokens)


def _token(match: re.Match[str], space: str) -> TypedToken:
    kind = match.lastgroup or ""
    text = with_unicode_letters(match[0]) if kind in ("name", "subscript") else match[0]
    if kind == "subscript":
        text = f"_{text[1:]}"
    text = _SAME_SIGN.get(text, text)
    return TypedToken("sign" if text == "∑" else kind, text, match.start(), match.end(), space)


def _with_times_signs(tokens: list[TypedToken]) -> list[TypedToken]:
    """An x between two values is times. It is also the letter of a trade, so it is left alone in a subscript."""
    read: list[TypedToken] = []
    for index, token in enumerate(tokens):
        previous = read[-1] if read else None
        if not previous or previous.text != "_":
            token.inside = _with_times_signs(token.inside)
        if not (previous and previous.ends_a_value and token.kind == "name"):
            read.append(token)
        elif token.text == "x" and _value_follows(tokens[index + 1 : index + 3]):
            read.append(TypedToken("x", "×", token.start, token.end, token.space))
        elif not token.space and re.match(r"x[A-Z\d]", token.text):
            # 2xQM and (A + B)x2
            kind = "number" if token.text[1:].isdigit() else "name"
            read.append(TypedToken("x", "×", token.start, token.start + 1))
            read.append(TypedToken(kind, token.text[1:], token.start + 1, token.end))
        else:
            read.append(token)
    return read


def _value_follows(following: list[TypedToken]) -> bool:
    """In `2 x -3` the minus belongs to the 3. In `2x - 3` it does not, and x is a symbol."""
    match following:
        case [TypedToken(text="-", space=" "), value]:
            return value.starts_a_value and not value.space
        case [value, *_]:
            return value.starts_a_value and value.text not in ("in", "is") and not value.text.startswith(r"\text{ ")
    return False
