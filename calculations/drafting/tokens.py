"""LaTeX, in all the ways that it gets typed, to the few kinds of token that the grammar knows.

`QM_{u\\gamma} \\geq 0` and `QM_{uγ} >= 0`  →  NAME QM, SUB uγ, COMPARE ≥, NUMBER 0
"""

import re
from dataclasses import dataclass, replace

from calculations.drafting.errors import FormulaError
from calculations.drafting.letters import GREEK, LETTER_OF_COMMAND, PRIME, plain_character, with_plain_primes
from calculations.drafting.subscripts import plain_subscript
from calculations.operators import FUNCTIONS

MAX_LENGTH = 10_000
MAX_DEPTH = 40
VULGAR = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"


@dataclass(frozen=True)
class Token:
    kind: str
    text: str
    """The same for every spelling: `\\geq` and `>=` are both `≥`."""
    position: int
    latex: str = ""
    """A subscript or a word as it was typed, where the spelling matters later."""
    below: tuple["Token", ...] = ()
    above: tuple["Token", ...] = ()
    """What a range has under and over its sign."""


_SPELLINGS = {
    ("PLUS", "+"): "+",
    ("MINUS", "-"): "- − –",
    ("TIMES", "×"): r"\times \cdot \ast × * · ⋅ ∙ ∗",
    ("OVER", "/"): r"/ \div ÷ ∕",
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
    ("COVERS", "∋"): r"∋ \ni \owns",
    ("IF", "if"): "if when for where",
    ("OTHERWISE", "otherwise"): "otherwise else",
    ("EXTREME", "Max"): r"max \max",
    ("EXTREME", "Min"): r"min \min",
    ("COUNT", "count"): r"count \count",
    ("ABS", "abs"): "abs",
    ("SUM", "∑"): r"\sum ∑ Σ \Sigma",
    ("SUM", "∏"): r"\prod ∏",
    ("INTEGRAL", "∫"): r"\int ∫",
    ("FRAC", "frac"): r"\frac \dfrac \tfrac",
    ("SQRT", "√"): r"\sqrt √ sqrt",
    ("FLAG", "yes"): "yes",
    ("FLAG", "no"): "no",
    ("COMMA", ","): ", ;",
    ("COLON", ":"): r": \colon \mid",
    ("FOR_ALL", "∀"): r"∀ \forall",
}
_TOKEN_OF: dict[str, tuple[str, str]] = {}
for _token, _spellings in _SPELLINGS.items():
    _TOKEN_OF |= dict.fromkeys(_spellings.split(), _token)
_FUNCTION_NAMED = {name.lower(): name for name in FUNCTIONS}
_FUNCTION_OPENED_BY = {function.brackets[0]: name for name, function in FUNCTIONS.items() if function.brackets}
_FENCES = dict(function.brackets for function in FUNCTIONS.values() if function.brackets)
SIGN_OF_FENCE = {r"\lfloor": "⌊", r"\rfloor": "⌋", r"\lceil": "⌈", r"\rceil": "⌉"}
_BRACKET_SPELLED = {
    **{sign: command for command, sign in SIGN_OF_FENCE.items()},
    **dict.fromkeys((r"\vert", r"\lvert", r"\rvert"), "|"),
    **{r"\lbrack": "[", r"\rbrack": "]", r"\lbrace": r"\{", r"\rbrace": r"\}"},
    **{r"\begin{dcases}": r"\begin{cases}", r"\end{dcases}": r"\end{cases}"},
}
_CLOSING = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "|": "|", "\\begin{cases}": "\\end{cases}", **_FENCES}
_BRACKETS = {*_CLOSING, *_CLOSING.values()}
OPENING_KINDS = {"OPEN", "BAR_OPEN", "BEGIN"}
CLOSING_KINDS = {"CLOSE", "BAR_CLOSE", "END"}
_KIND_OPENED_BY = {"|": "BAR_OPEN", "\\begin{cases}": "BEGIN"}
_KIND_THAT_CLOSES = {"BAR_OPEN": "BAR_CLOSE", "BEGIN": "END"}
_ENDS_A_VALUE = {"NUMBER", "NAME", "SUB", "SUP", "PROFILE", "DT", "FLAG", "WORD", *CLOSING_KINDS}
_TAKES_A_RANGE = {"SUM", "EXTREME", "COUNT", "INTEGRAL"}
_GREEK_COMMAND = "(?:" + "|".join(map(re.escape, LETTER_OF_COMMAND)) + ")(?![A-Za-z])"
# Tried in order. `_Scanner.take` has a case for each named group but `space`, which is all that means nothing.
_PIECE = re.compile(
    rf"""
      (?P<array>\\left\s*\\\{{\s*\\begin\{{(?:array\}}\{{[lcr]+|matrix)\}} | \\end\{{(?:array|matrix)\}}\s*\\right\s*\.)
    | (?P<space>[\s~\u200b\u2061\u2062]+ | \\(?:tag|label)\{{[^{{}}]*\}} | [€£](?=\d) | \\[,;:!\ ] | \\(?:left|right)\.
        | \\(?:begin|end)\{{(?:aligned|split|gathered)\}}
        | \\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|textstyle|limits|nolimits)(?![A-Za-z]))
    | (?P<dt>(?:d | \\(?:text|mathrm)\{{d\}})\ ?t(?![A-Za-z0-9_]|\\_))
    | (?P<text>\\(?:text(?:rm|it|bf)?|math(?:rm|it|bf)|operatorname\*?|mbox|substack)\s*\{{)
    | (?P<profile>\(\s*t\s*(?:\\right\s*)?\))
    | (?P<row>\\\\ | &)
    | (?P<mixed>(?<![\^.])\d+\s*\\[dt]?frac\s*\{{\d+\}}\s*\{{\d+\}})
    | (?P<number>(?:\d+\ ?)?[{VULGAR}] | [1-9]⁄[1-9]\d?(?![\d.])
        | (?:\d+(?:\{{,\}}\d{{3}})*(?:\.\d+)? | \.\d+)(?:\s*\\?%)?)
    | (?P<last>is\ (?:the\ )?last\ (?:in|of)\b)
    | (?P<word>["“][\w\ ]*["”])
    | (?P<name>(?:[A-Za-z](?:[A-Za-z0-9]|\\_)* | [{GREEK}] | {_GREEK_COMMAND}){PRIME}*)
    | (?P<script>[_^]\s*)
    | (?P<raised>[²³])
    | (?P<other>\\(?:begin|end)\{{d?cases\}} | \\[{{}}] | \\[A-Za-z]+ | <= | >= | != | <> | .)
    """,
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_BARE_SCRIPT = re.compile(
    rf"\([^()]*\)|\\text\{{[^{{}}]*\}}|\\(?:max|min)(?![A-Za-z])|(?:(?:[A-Za-z0-9{GREEK}]|{_GREEK_COMMAND})['′]*)+"
)
_LABEL = r"[A-Za-z][A-Za-z0-9]*"
_UPRIGHT_LABEL = rf"(?:\\(?:text|textrm|mathrm)\s*\{{\s*{_LABEL}\s*\}}|\\(?:max|min)|{_LABEL})"
_WORDS_ABOVE = re.compile(
    rf"\{{\s*{_UPRIGHT_LABEL}(?:\s*,\s*{_UPRIGHT_LABEL})*\s*\}}|\{{[-+−]\}}|\+|{_UPRIGHT_LABEL}(?![A-Za-z0-9(]|\\_)"
)
_RANGE_NEXT = re.compile(r"\}?_\{(?:[^{}]|\{[^{}]*\})*?(?:∈|\\in\b|\\text\{ in \})")
_OPENS_NEXT = re.compile(r"[\s}\u2061]*(?:\\left\s*|\\[bB]igg?l?)?[(\[]")


def tokenize(latex: str) -> list[Token]:
    if len(latex) > MAX_LENGTH:
        raise FormulaError(f"The formula is longer than {MAX_LENGTH:,} characters.", "Split it into named parts.")
    if unread := re.search(r"\[Not read: ([^\]]*)\]", latex):
        cause = f"This formula could not be read from the document ({unread[1]})."
        raise FormulaError(cause, "Type it in its place.", unread.start())
    plain = "".join(" " if character.isspace() else plain_character(character) for character in latex)
    return _Scanner(plain, 0, len(plain.rstrip(" .,;"))).scan()


class _Scanner:
    """Reads from `position` to `end`. A range has a scanner of its own, `depth` brackets down."""

    def __init__(self, latex: str, position: int, end: int, depth: int = 0) -> None:
        self.latex, self.position, self.depth = latex, position, depth
        # The stop of `\right.` and the comma of `\,` are no punctuation.
        self.end = min(end + 1, len(latex)) if latex[:end].endswith(("\\", r"\right")) else end
        self.tokens: list[Token] = []
        self.open: list[Token] = []
        """The brackets that are not yet closed, innermost last."""
        self.integrals = 0
        """How many still await their "dt". Anywhere else, dt is a name."""

    def scan(self) -> list[Token]:
        while match := _PIECE.match(self.latex, self.position, self.end):
            self.position = match.end()
            self.take(match.lastgroup or "", match[0], match.start())
        if self.open:
            last = self.open[-1]
            raise FormulaError(
                f'The "{last.text}" is never closed.', f'Add its "{_CLOSING[last.text]}".', last.position
            )
        return self.tokens

    def follows(self, *kinds: str) -> bool:
        return bool(self.tokens) and self.tokens[-1].kind in kinds

    def take(self, group: str, text: str, position: int) -> None:
        match group:
            case "text":
                self.push(Token("TEXT", "{", position))
            case "dt" if self.integrals:
                self.integrals -= 1
                self.tokens.append(Token("DT", "dt", position))
            case "dt":
                names = ["dt"] if text == "dt" else ["d", "t"]
                self.tokens += [Token("NAME", name, position) for name in names]
            case "profile" if self.follows("NAME", "SUB", "SUP"):
                self.tokens.append(Token("PROFILE", "(t)", position))
            case "profile":  # An ordinary bracket round t.
                self.position = position + 1
                self.bracket("(", position)
            case "row" if self.open and self.open[-1].kind == "BEGIN":
                self.drop_punctuation()
                self.tokens.append(Token("COLUMN" if text == "&" else "ROW", text, position))
            case "row" if self.depth:  # A range on two lines.
                self.tokens.append(Token("COMMA", ",", position))
            case "number":
                self.tokens.append(Token("NUMBER", re.sub(r"\{,\}|[\s\\]", "", text), position))
            case "mixed":
                self.mixed_number(text, position)
            case "array":
                self.bracket(r"\begin{cases}" if "begin" in text else r"\end{cases}", position)
            case "last":
                self.tokens.append(Token("LAST_IN", "is last in", position))
            case "word":
                self.tokens.append(Token("WORD", text[1:-1].strip(), position))
            case "script":
                self.script(text[0], position)
            case "raised":
                self.tokens += [Token("POWER", "^", position), Token("NUMBER", "2" if text == "²" else "3", position)]
            case "other" if _BRACKET_SPELLED.get(text, text) in _BRACKETS:
                self.bracket(_BRACKET_SPELLED.get(text, text), position)
            case "name" | "other":
                self.word_or_sign(group, text, position)

    def mixed_number(self, text: str, position: int) -> None:
        r"""`1\frac{1}{2}` is printed as one and a half, and is no product."""
        whole, above, below = re.findall(r"\d+", text)
        # Compared as text, since a figure may be too long to convert.
        is_proper = (len(above), above) < (len(below), below)
        if self.follows("POWER") or not is_proper:
            raise FormulaError(f"{whole} stands beside a fraction.", r"Put \times or + between them.", position)
        kinds = ("OPEN", "NUMBER", "PLUS", "NUMBER", "OVER", "NUMBER", "CLOSE")
        texts = ("(", whole, "+", above, "/", below, ")")
        self.tokens += [Token(kind, text, position) for kind, text in zip(kinds, texts, strict=True)]

    def word_or_sign(self, group: str, text: str, position: int) -> None:
        # Capitals are symbols (NO, IF, OR), but for the few words that drafters do write that way.
        any_case = text.istitle() or text in ("MAX", "MIN", "AND", "OR", "COUNT", "ABS")
        is_a_word = any_case and group == "name" and text.isascii() and text.isalpha()
        spelling = text.lower() if is_a_word else text
        if spelling in _TOKEN_OF:
            kind, standard = _TOKEN_OF[spelling]
            self.tokens.append(Token(kind, standard, position, text.lower()))
            if kind == "INTEGRAL":
                self.integrals += 1
        elif text.lower() in _FUNCTION_NAMED and _OPENS_NEXT.match(self.latex, self.position):
            self.tokens.append(Token("FUNCTION", _FUNCTION_NAMED[text.lower()], position))
        elif text.lower() in ("mean", "average", "avg") and _RANGE_NEXT.match(self.latex, self.position):
            self.tokens.append(Token("EXTREME", "Mean", position))
        elif text in ("all", "each", "every") and (self.follows("IF") or (self.depth and not self.tokens)):
            self.tokens[-1:] = [Token("FOR_ALL", "∀", position)]  # It takes the place of the "for" in "for all".
        elif group == "name":
            name, prime, more = with_plain_primes(text).partition("'")
            name = LETTER_OF_COMMAND.get(name, name.replace("\\_", "_"))
            self.tokens.append(Token("NAME", name + prime + more, position))
        elif text == "." and any(bracket.kind == "BEGIN" for bracket in self.open):
            pass  # The sentence's full stop, at the end of the last case.
        else:
            cause = f'"{text}" is not part of the notation.'
            raise FormulaError(cause, "Rewrite it, or add an interpretation.", position)

    def bracket(self, text: str, position: int) -> None:
        if text == "|":
            self.bar(position)
        elif text in _CLOSING:
            self.open_bracket(text, position)
        else:
            self.close_bracket(text, position)

    def bar(self, position: int) -> None:
        """One sign opens `|X|`, closes it, and means "such that" in the range `u | QM_u > 0`."""
        is_inside_bars = bool(self.open) and self.open[-1].text == "|"
        has_no_partner = self.latex.count("|", position, self.end) % 2 == 1
        if is_inside_bars and self.follows(*_ENDS_A_VALUE):
            self.close_bracket("|", position)
        elif has_no_partner and self.depth and self.follows("NAME"):
            self.tokens.append(Token("COLON", ":", position))
        else:
            self.open_bracket("|", position)

    def open_bracket(self, text: str, position: int) -> None:
        if text in _FUNCTION_OPENED_BY:
            self.tokens.append(Token("FENCED", _FUNCTION_OPENED_BY[text], position))
        self.push(Token(_KIND_OPENED_BY.get(text, "OPEN"), text, position))

    def close_bracket(self, text: str, position: int) -> None:
        if not self.open:
            cause = f'The "{text}" closes nothing.'
            raise FormulaError(cause, "Remove it, or add the bracket that opens it.", position)
        opening = self.open.pop()
        if _CLOSING[opening.text] != text:
            cause = f'The "{opening.text}" is closed by "{text}".'
            raise FormulaError(cause, f'Add the missing "{_CLOSING[opening.text]}".', opening.position)
        if opening.kind == "BEGIN":
            self.drop_punctuation()
        if opening.kind != "TEXT":  # The braces of \text{} group nothing.
            self.tokens.append(Token(_KIND_THAT_CLOSES.get(opening.kind, "CLOSE"), text, position))

    def push(self, token: Token) -> None:
        self.open.append(token)
        self.check_depth(token.position)
        if token.kind != "TEXT":
            self.tokens.append(token)

    def check_depth(self, position: int) -> None:
        if self.depth + len(self.open) > MAX_DEPTH:
            raise FormulaError(f"Brackets are more than {MAX_DEPTH} deep.", "Split it into named parts.", position)

    def drop_punctuation(self) -> None:
        while self.follows("COMMA", "ROW"):
            self.tokens.pop()

    def script(self, sign: str, position: int) -> None:
        """After `_` or `^`: the range of a sum, a subscript, a raised word as in `P^{DA}`, or a power."""
        words = _WORDS_ABOVE.match(self.latex, self.position, self.end)
        if self.follows(*_TAKES_A_RANGE, "RANGE"):
            self.limit(sign, position)
        elif sign == "_":
            start, end = self.script_span(position)
            latex = self.latex[start:end]
            self.tokens.append(Token("SUB", plain_subscript(latex), position, latex))
        elif words and self.follows("NAME", "SUB"):
            self.position = words.end()
            self.tokens.append(Token("SUP", plain_subscript(words[0]).replace(" ", ""), position))
        else:
            self.tokens.append(Token("POWER", "^", position))

    def limit(self, sign: str, position: int) -> None:
        """What stands under a sum and what stands over it make one token, in whichever order they are typed."""
        self.check_depth(position)
        start, end = self.script_span(position)
        inside = tuple(_Scanner(self.latex, start, end, self.depth + len(self.open) + 1).scan())
        over = self.tokens.pop() if self.follows("RANGE") else Token("RANGE", "", position)
        already_there = over.below if sign == "_" else over.above
        if already_there:
            raise FormulaError("This sign has two ranges.", "Give it one.", position)
        text = plain_subscript(self.latex[start:end])
        self.tokens.append(replace(over, text=text, below=inside) if sign == "_" else replace(over, above=inside))

    def script_span(self, position: int) -> tuple[int, int]:
        """Steps over a subscript or a limit, and gives where its contents start and end."""
        start = self.position
        if self.latex.startswith("{", start):
            depth = 0
            for end in range(start, self.end):
                depth += (self.latex[end] == "{") - (self.latex[end] == "}")
                if not depth:
                    self.position = end + 1
                    return start + 1, end
        elif bare := _BARE_SCRIPT.match(self.latex, start, self.end):
            self.position = bare.end()
            return (start + 1, bare.end() - 1) if bare[0].startswith("(") else bare.span()
        raise FormulaError("A subscript is empty or never closed.", "Write it as in QM_{u\\gamma}.", position)
