"""LaTeX, in all the ways that it gets typed, to the few kinds of token that the grammar knows."""

import re
from dataclasses import dataclass

from calculations.drafting.errors import FormulaError
from calculations.drafting.letters import GREEK, LETTER_OF_COMMAND, plain_character
from calculations.drafting.subscripts import plain_subscript

MAX_LENGTH = 10_000
MAX_DEPTH = 40


@dataclass(frozen=True)
class Token:
    kind: str
    text: str
    """The same for every spelling: `\\geq` and `>=` are both `≥`."""
    position: int


_SPELLINGS = {
    ("PLUS", "+"): "+",
    ("MINUS", "-"): "- − –",
    ("TIMES", "×"): r"\times \cdot \ast × * · ⋅ ∙ ∗",
    ("OVER", "/"): r"/ \div ÷ ∕",
    ("POWER", "^"): "^",
    ("COMPARE", "="): "=",
    ("COMPARE", "<"): r"< \lt",
    ("COMPARE", ">"): r"> \gt",
    ("COMPARE", "≤"): r"<= ≤ ⩽ \le \leq \leqslant",
    ("COMPARE", "≥"): r">= ≥ ⩾ \ge \geq \geqslant",
    ("COMPARE", "≠"): r"!= <> ≠ \ne \neq",
    ("AND", "and"): r"and ∧ \land \wedge",
    ("OR", "or"): r"or ∨ \lor \vee",
    ("NOT", "not"): r"not ¬ \neg \lnot",
    ("IN", "∈"): r"in ∈ \in",
    ("IF", "if"): "if when for where",
    ("OTHERWISE", "otherwise"): "otherwise else",
    ("EXTREME", "Max"): r"max \max",
    ("EXTREME", "Min"): r"min \min",
    ("COUNT", "count"): r"count \count",
    ("ABS", "abs"): "abs",
    ("SUM", "∑"): r"\sum ∑ Σ \Sigma",
    ("FRAC", "frac"): r"\frac \dfrac \tfrac",
    ("SQRT", "√"): r"\sqrt √ sqrt",
    ("FLAG", "yes"): "yes",
    ("FLAG", "no"): "no",
    ("COMMA", ","): ", ;",
    ("COLON", ":"): r": \colon \mid",
    ("FOR_ALL", "∀"): r"∀ \forall",
}
_TOKEN_OF = {spelling: token for token, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_CLOSING = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "|": "|", "\\begin{cases}": "\\end{cases}"}
_ENDS_A_VALUE = {"NUMBER", "NAME", "SUB", "CLOSE", "BAR_CLOSE", "END", "FLAG", "WORD"}
_GREEK_COMMAND = "(?:" + "|".join(map(re.escape, LETTER_OF_COMMAND)) + ")(?![A-Za-z])"
_PIECE = re.compile(
    rf"""
      (?P<space>[\s~\u200b\u2061\u2062]+ | \\[,;:!\ ] | \\(?:left|right)\.
        | \\(?:begin|end)\{{(?:aligned|split|gathered)\}}
        | \\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|textstyle|limits|nolimits)(?![A-Za-z]))
    | (?P<text>\\(?:text(?:rm|it|bf)?|math(?:rm|it|bf)|operatorname\*?|mbox)\s*\{{)
    | (?P<bracket>\\(?:begin|end)\{{d?cases\}} | \\[{{}}] | [()\[\]{{}}|] | \\[lr]?vert(?![A-Za-z]))
    | (?P<row>\\\\ | &)
    | (?P<number>(?:\d+(?:\{{,\}}\d{{3}})*(?:\.\d+)? | \.\d+)(?:\s*\\?%)?)
    | (?P<last>is\ (?:the\ )?last\ (?:in|of)\b)
    | (?P<word>["“][\w\ ]*["”])
    | (?P<name>[A-Za-z](?:[A-Za-z0-9]|\\_)* | [{GREEK}] | {_GREEK_COMMAND})
    | (?P<subscript>_\s*)
    | (?P<raised>[²³])
    | (?P<other>\\[A-Za-z]+ | <= | >= | != | <> | .)
    """,
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_BARE_SUBSCRIPT = re.compile(rf"\([^()]*\)|\\text\{{[^{{}}]*\}}|(?:[A-Za-z0-9{GREEK}]|{_GREEK_COMMAND})+")


def tokenize(latex: str) -> list[Token]:
    if len(latex) > MAX_LENGTH:
        raise FormulaError(f"The formula is longer than {MAX_LENGTH:,} characters.", "Split it into named parts.")
    if unread := re.search(r"\[Not read: ([^\]]*)\]", latex):
        cause = f"This formula could not be read from the document ({unread[1]})."
        raise FormulaError(cause, "Type it in its place.", unread.start())
    return _Scanner("".join(" " if each.isspace() else plain_character(each) for each in latex)).scan()


class _Scanner:
    def __init__(self, latex: str) -> None:
        self.latex = re.sub(r"[\s.,;]+$", " ", latex) if latex[-1:] in " .,;" else latex
        self.position = 0
        self.tokens: list[Token] = []
        self.open: list[Token] = []

    def scan(self) -> list[Token]:
        while match := _PIECE.match(self.latex, self.position):
            self.position = match.end()
            self.take(match.lastgroup or "", match[0], match.start())
        if self.open:
            last = self.open[-1]
            raise FormulaError(
                f'The "{last.text}" is never closed.', f'Add its "{_CLOSING[last.text]}".', last.position
            )
        return self.tokens

    def take(self, group: str, text: str, position: int) -> None:
        match group:
            case "text":
                self.push(Token("TEXT", "{", position))
            case "bracket":
                self.bracket("|" if text.endswith("vert") else text.replace("dcases", "cases"), position)
            case "row" if self.open and self.open[-1].kind == "BEGIN":
                self.drop_punctuation()
                self.tokens.append(Token("COLUMN" if text == "&" else "ROW", text, position))
            case "number":
                self.tokens.append(Token("NUMBER", re.sub(r"\{,\}|[\s\\]", "", text), position))
            case "last":
                self.tokens.append(Token("LAST_IN", "is last in", position))
            case "word":
                self.tokens.append(Token("WORD", text[1:-1].strip(), position))
            case "subscript":
                self.subscript(position)
            case "raised":
                self.tokens += [Token("POWER", "^", position), Token("NUMBER", "2" if text == "²" else "3", position)]
            case "name" | "other":
                self.word_or_sign(group, text, position)

    def word_or_sign(self, group: str, text: str, position: int) -> None:
        # Capitals are symbols (NO, IF, OR), but for the few words that drafters do write that way.
        any_case = text.istitle() or text in ("MAX", "MIN", "AND", "OR", "COUNT", "ABS")
        known = _TOKEN_OF.get(
            text.lower() if any_case and group == "name" and text.isascii() and text.isalpha() else text
        )
        if known:
            self.tokens.append(Token(*known, position))
        elif group == "name":
            self.tokens.append(Token("NAME", LETTER_OF_COMMAND.get(text, text.replace("\\_", "_")), position))
        elif text != "." or not any(bracket.kind == "BEGIN" for bracket in self.open):
            raise FormulaError(f'"{text}" is not part of the notation.', "Rewrite it, or add a reading.", position)

    def bracket(self, text: str, position: int) -> None:
        after_value = bool(self.tokens) and self.tokens[-1].kind in _ENDS_A_VALUE
        closes_bar = after_value and bool(self.open) and self.open[-1].text == "|"
        if text in _CLOSING and not (text == "|" and closes_bar):
            self.push(Token({"|": "BAR_OPEN", "\\begin{cases}": "BEGIN"}.get(text, "OPEN"), text, position))
        elif not self.open:
            raise FormulaError(
                f'The "{text}" closes nothing.', "Remove it, or add the bracket that opens it.", position
            )
        elif _CLOSING[(opening := self.open.pop()).text] != text:
            cause = f'The "{opening.text}" is closed by "{text}".'
            raise FormulaError(cause, f'Add the missing "{_CLOSING[opening.text]}".', opening.position)
        elif opening.kind != "TEXT":
            if opening.kind == "BEGIN":
                self.drop_punctuation()
            self.tokens.append(
                Token({"BAR_OPEN": "BAR_CLOSE", "BEGIN": "END"}.get(opening.kind, "CLOSE"), text, position)
            )

    def push(self, token: Token) -> None:
        self.open.append(token)
        if len(self.open) > MAX_DEPTH:
            raise FormulaError(
                f"Brackets are more than {MAX_DEPTH} deep.", "Split it into named parts.", token.position
            )
        if token.kind != "TEXT":
            self.tokens.append(token)

    def drop_punctuation(self) -> None:
        while self.tokens and self.tokens[-1].kind in ("COMMA", "ROW"):
            self.tokens.pop()

    def subscript(self, position: int) -> None:
        start = self.position
        if self.latex.startswith("{", start):
            depth = 0
            for end, character in enumerate(self.latex[start:], start + 1):
                if not (depth := depth + (character == "{") - (character == "}")):
                    self.position = end
                    break
        elif bare := _BARE_SUBSCRIPT.match(self.latex, start):
            self.position = bare.end()
        if self.position == start:
            raise FormulaError("A subscript is empty or never closed.", "Write it as in QM_{u\\gamma}.", position)
        self.tokens.append(Token("SUB", plain_subscript(self.latex[start : self.position]), position))
