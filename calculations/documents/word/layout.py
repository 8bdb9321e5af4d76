"""LaTeX as the boxes that Word's equations are made of. It follows the layout, so a faulty formula is kept too."""

import re
from dataclasses import dataclass

from calculations.documents.model import UNREAD
from calculations.documents.notation import COMMANDS
from calculations.drafting.letters import GREEK, LETTER_OF_COMMAND, with_unicode_letters
from calculations.drafting.tokens import MAX_DEPTH

JOINING_WORDS = {
    *("if", "and", "or", "not", "in", "otherwise", "else", "for", "when", "where", "is", "last", "the", "of"),
}
_TOKEN = re.compile(
    r"\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\"[^\"]*\"|[A-Za-z](?:[A-Za-z0-9]|\\_)*|\d+(?:\{,\}\d{3})*(?:\.\d+)?|\\.|[<>!]=|\S"
)
_CHARACTERS = {
    **{f"\\{command}": character for character, command in COMMANDS.items()},
    **LETTER_OF_COMMAND,
    **{r"\le": "≤", r"\leqslant": "≤", r"\ge": "≥", r"\geqslant": "≥", r"\ne": "≠", r"\lt": "<", r"\gt": ">"},
    **{r"\cdot": "×", r"\ast": "×", r"\div": "/", r"\max": "Max", r"\min": "Min", r"\count": "count", r"\mid": ":"},
    **{r"\land": "and", r"\wedge": "and", r"\lor": "or", r"\vee": "or", r"\neg": "not", r"\lnot": "not"},
    **{r"\lvert": "|", r"\rvert": "|", r"\vert": "|", r"\colon": ":", r"\%": "%"},
    **{r"\lfloor": "⌊", r"\rfloor": "⌋", r"\lceil": "⌈", r"\rceil": "⌉", r"\owns": "∋"},
    **{"'": "′", r"\prime": "′", "Σ": "∑"},
}
_UNSEEN = re.compile(
    r"\\(?:left|right|[bB]igg?[lr]?|q?quad|\w+style|(?:no)?limits|[,;:! ]|(?:begin|end)\{(?!d?cases)\w+\})|~"
)
_FONTS = re.compile(r"\\(?:text\w*|math\w+|operatorname|mbox)")
_CLOSING = {"(": ")", "[": "]", r"\{": r"\}", "|": "|", "⌊": "⌋", "⌈": "⌉"}
_LARGE_SIGNS = ("∑", "∏", "∫")
_RANGE_BENEATH = ("Max", "Min", "count")
_BARE_SUBSCRIPT = re.compile(rf"(?<!\\)_([A-Za-z0-9{GREEK}]+)")
"""The notation reads QM_uγ with both letters below the line, where LaTeX would lower only the first."""
_RAISED_PRIME = re.compile(r"\^(?:\{\s*\\prime\s*\}|\\prime)")
_STACKED_RANGE = re.compile(r"\\substack\{((?:[^{}]|\{[^{}]*\})*)\}")


@dataclass(frozen=True)
class Box:
    """Characters, or the Office Math element `name` with its arguments."""

    name: str = "r"
    text: str = ""
    """A run's characters, or a pair of brackets, or the sign of a sum, a product or an integral."""
    arguments: tuple[tuple[str, tuple["Box", ...]], ...] = ()
    is_word: bool = False
    """Words that stand as they are, such as the subscript of QA_peak, which is no row of letters."""


Boxes = tuple[Box, ...]


def boxes_of(latex: str) -> Boxes:
    if UNREAD.fullmatch(latex.strip()):
        return (Box(text=latex.strip(), is_word=True),)
    latex = _STACKED_RANGE.sub(lambda stack: stack[1].replace(r"\\", ","), latex)
    latex = _BARE_SUBSCRIPT.sub(r"_{\1}", with_unicode_letters(_RAISED_PRIME.sub("'", latex)))
    tokens = [token for token in _TOKEN.findall(latex) if not _UNSEEN.fullmatch(token)]
    return _LatexReader([_CHARACTERS.get(token, token) for token in reversed(tokens)]).until()


class _LatexReader:
    def __init__(self, tokens: list[str]) -> None:
        self._waiting = tokens
        self._depth = 0
        self._in_subscript = False

    def until(self, *ends: str) -> Boxes:
        boxes: list[Box] = []
        while self._waiting and not self._at_end(ends, boxes):
            following = self._scripted()
            if boxes and following and _would_run_together(boxes[-1], following[0]):
                boxes.append(Box(text=" "))
            boxes += following
        return tuple(boxes)

    def _at_end(self, ends: tuple[str, ...], boxes: list[Box]) -> bool:
        """A bar closes only after a value. Anywhere else it opens another pair."""
        after_value = bool(boxes) and (boxes[-1].name != "r" or boxes[-1].text[-1].isalnum())
        return self._waiting[-1] in ends and (self._waiting[-1] != "|" or after_value)

    def _takes(self, *tokens: str) -> str:
        return self._waiting.pop() if self._waiting and self._waiting[-1] in tokens else ""

    def _scripted(self) -> Boxes:
        base = self._atom()
        scripts: dict[str, Boxes] = {}
        while mark := self._takes("_", "^"):
            outside, self._in_subscript = self._in_subscript, mark == "_"
            scripts["sub" if mark == "_" else "sup"] = self._atom()
            self._in_subscript = outside
        sign = base[0].text if len(base) == 1 else ""
        if sign in _RANGE_BENEATH and scripts.keys() == {"sub"}:
            return (Box("limLow", "", (("e", base), ("lim", scripts["sub"]))),)
        if sign in _LARGE_SIGNS and self._depth < MAX_DEPTH:
            self._depth += 1
            term = self._scripted() if self._waiting and self._waiting[-1] not in ("}", ")", "]") else ()
            self._depth -= 1
            # A where-list names a sum without its terms, and Word would draw an empty box for them.
            if term:
                limits = tuple((name, scripts.get(name, ())) for name in ("sub", "sup"))
                return (Box("nary", sign, (*limits, ("e", term))),)
        present = tuple((name, scripts[name]) for name in ("sub", "sup") if scripts.get(name))
        element = "s" + "".join(name.title() for name, _ in present)
        return (Box(element, "", (("e", base), *present)),) if present else base

    def _atom(self) -> Boxes:
        if not self._waiting:
            return ()
        token = self._waiting.pop()
        if self._depth >= MAX_DEPTH:
            return (Box(text=token),)
        self._depth += 1
        boxes = self._begun_by(token)
        self._depth -= 1
        return boxes

    def _begun_by(self, token: str) -> Boxes:
        if token == "{":
            inside = self.until("}")
            self._takes("}")
            return inside
        if _FONTS.fullmatch(token):
            inside = self._atom()
            is_word = self._in_subscript and len(inside) == 1 and inside[0].text.isalpha()
            return (Box(text=inside[0].text, is_word=True),) if is_word else inside
        if token in (r"\frac", r"\dfrac", r"\tfrac"):
            return (Box("f", "", (("num", self._atom()), ("den", self._atom()))),)
        if token == r"\sqrt":
            degree = self._atom()[0].arguments[:1] if self._waiting[-1:] == ["["] else ()
            return (Box("rad", "", (("deg", degree[0][1] if degree else ()), ("e", self._atom()))),)
        if token in _CLOSING:
            inside = self.until(_CLOSING[token], "}")
            if closing := self._takes(_CLOSING[token]):
                return (Box("d", token[-1] + closing[-1], (("e", inside),)),)
            return (Box(text=token[-1]), *inside)
        if token.startswith(r"\begin"):
            return (Box("d", "{", (("e", (Box("eqArr", "", tuple(self._cases())),)),)),)
        if token.lower() in JOINING_WORDS and not token.isupper():
            return (Box(text=f" {token} "),)
        if self._in_subscript and token in ("max", "min"):
            return (Box(text=token, is_word=True),)
        return (Box(text=token.replace(r"\_", "_").replace("{,}", "")),)

    def _cases(self) -> list[tuple[str, Boxes]]:
        ends = (r"\end{cases}", r"\end{dcases}")
        rows = [self.until(r"\\", *ends)]
        while self._takes(r"\\", *ends) == r"\\":
            rows.append(self.until(r"\\", *ends))
        return [("e", row) for row in rows if row]


def _would_run_together(previous: Box, following: Box) -> bool:
    """X and dt, with no space between them, would read as the one name Xdt."""
    while previous.name == "nary":
        previous = previous.arguments[-1][1][-1]
    if following.name.startswith("sS") and (base := following.arguments[0][1]):
        following = base[0]
    meeting = previous.text[-1:] + following.text[:1]
    are_names = previous.name == following.name == "r" and meeting.isascii() and meeting.isalnum()
    return are_names or following.text == "dt"
