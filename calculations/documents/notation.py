"""The characters of a printed formula, in the Code's LaTeX notation."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from calculations.drafting.letters import LETTER_OF_COMMAND
from calculations.drafting.pieces import pieces
from calculations.drafting.tokens import VULGAR

COMMANDS = {
    **{
        letter: command[1:]
        for command, letter in LETTER_OF_COMMAND.items()
        if "α" <= letter <= "ω" or letter in "ΓΔΘΛΞΠΣΦΨΩ"
    },
    **{"×": "times", "≤": "leq", "≥": "geq", "≠": "neq", "∈": "in", "∑": "sum", "∏": "prod", "∫": "int"},
    **{"±": "pm", "∞": "infty", "∀": "forall", "∉": "notin", "∋": "ni"},
    **{"⌊": "lfloor", "⌋": "rfloor", "⌈": "lceil", "⌉": "rceil"},
}
_LOOKALIKES = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑", "-"),
        **dict.fromkeys("*∗·⋅∙•", "×"),
        **dict.fromkeys("÷∕⁄", "/"),
        **dict.fromkeys("“”", '"'),
        **dict.fromkeys("\u200b\u2060\u2061\u2062\u2063\u2064〖〗", ""),
        **{"⩽": "≤", "≦": "≤", "⩾": "≥", "≧": "≥", "ϵ": "∈", "∊": "∈", "∣": "|", "Ɵ": "Θ", "ɣ": "γ", "∆": "Δ"},
        **{"′": "'", "’": "'", "″": "''"},
    }
)
RAISED = "⁻?[⁰¹²³⁴-⁹]+"
_NOT_A_FIGURE = re.compile(f"[^⁰¹²³⁴-⁹⁻{VULGAR}]+")
_MIXED_NUMBER = re.compile(r"(?<![\w.])(\d+) (\d+)[⁄/](\d+)(?![\d.])")
_SPELT_AS_A_WORD = re.compile(
    r"(?<![^ ,])(?:(?=[a-z]{4})[a-z]*[ae][a-z]*|[a-z]*([a-z])\1[a-z]+"
    r"|avg|cap|net|new|old|out|ref|tot|[A-Z]{2,})(?![^ ,])"
)
"""In a subscript. The Code's own letters come in short runs, with no a or e and with none twice."""
_UPRIGHT_EXTREME = re.compile(r"\\text\{M(?:ax|in)\}")
_NAME_AND_SUBSCRIPT = re.compile(r"((?:[A-Za-z][A-Za-z0-9]*|\\[A-Za-z]+)'*)(_\{.*\})?")
_TYPED = {"<=": "≤", ">=": "≥", "<>": "≠", "!=": "≠"}
_FUNCTIONS = {"max": "Max", "min": "Min", "count": "count"}
JOINING_WORDS = {"if", "then", "else", "otherwise", "and", "or", "not", "in", "for", "when", "where", "is", "last"}
_SPACED = set("=+-×<>≤≥≠∈∋")
_TOKEN = re.compile(
    r'"[^"]*"|[a-z]{2,}(?:_[a-z]{2,})+|\d+(?:,\d{3})*,0\d\d(?:,\d{3})*(?!\d)|[A-Za-z][A-Za-z0-9]*|\s+|.'
)
_CONTINUES = re.compile(r"[-+=/)]|\\times")
_UNFINISHED = re.compile(r"(?:[-+=/(]|\\times)$")
_TIMES = re.compile(r"(\\[A-Za-z]+ x |\} x (?=\\(?:in|text\{ |[lgn]eq)))|(?<=[\w})\]])(?<! \}) x (?=[\w(\[\\])")
"""A letter x between two values. The group takes any x that is a symbol, as in `\\times x` or `x \\in H`."""
_BRACKETED_LATEX = re.compile(
    r"(?<!\\)\\\(((?:(?!\\\()[^\n$])+?)\\\)|(?<!\\)\\\[((?:(?!(?<!\\)\\\[)[^$]){1,2000}?)\\\]"
)
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")


@lru_cache(maxsize=4096)
def from_characters(printed: str) -> str:
    """`Max(a−b,0)` as `\\text{Max}(a - b, 0)`. Mathematical italics become plain letters."""
    mixed = _MIXED_NUMBER.sub(r"(\1+\2/\3)", printed)
    # Two control characters stand for the braces round a power, which would otherwise be escaped as printed ones.
    raised = re.sub(RAISED, lambda digits: "\0" + unicodedata.normalize("NFKC", digits[0]) + "\1", mixed)
    plain = in_plain_letters(raised.translate(_LOOKALIKES))
    plain = re.sub("|".join(_TYPED), lambda typed: _TYPED[typed[0]], plain)
    return join(map(_token, _TOKEN.findall(plain))).replace("\0", "^{").replace("\1", "}")


def in_plain_letters(text: str) -> str:
    """Unicode's own way would also make 10³ into 103, and 1½ into 11⁄2."""
    return _NOT_A_FIGURE.sub(lambda letters: unicodedata.normalize("NFKC", letters[0]), text)


def from_typed(text: str) -> str:
    """A formula typed as ordinary text, in which only the symbols with subscripts stand between dollar signs."""
    if "\\" in text and "$" not in text:
        return text
    return with_times_signs(
        neat(join(piece.text if piece.maths else from_characters(piece.text) for piece in pieces(text)))
    )


def with_dollars(text: str) -> str:
    r"""Web pages and converters fence their formulas with `\(…\)` and `\[…\]`."""
    return _BRACKETED_LATEX.sub(_between_dollars, text)


def with_times_signs(latex: str) -> str:
    return _TIMES.sub(lambda match: match[1] or r" \times ", latex)


def continues(line: str, following: str) -> bool:
    """Whether a formula that was too long for its line goes on in the next."""
    in_a_list = line.endswith(",") and line.count("(") > line.count(")")
    return bool(_CONTINUES.match(following) or _UNFINISHED.search(line) or in_a_list)


def continued(line: str, following: str) -> str:
    """Printers repeat the sign at which a line is broken."""
    if (sign := _UNFINISHED.search(line)) and sign[0] in ("+", "=", r"\times"):
        following = following.removeprefix(sign[0])
    return neat(f"{line} {re.sub('^-', '- ', following)}")


def join(parts: Iterable[str]) -> str:
    """Pieces of LaTeX in a row, with a space wherever a command would swallow the next letter."""
    joined = ""
    for piece in parts:
        joined += f" {piece}" if piece[:1].isalpha() and _ENDS_IN_COMMAND.search(joined[-20:]) else piece
    return joined


def neat(latex: str) -> str:
    """One space round an operator, and none inside brackets or after a leading minus."""
    spaced = re.sub(" +", " ", latex).replace(r" } \text{ ", " ")
    spaced = re.sub(r"([(\[]) | ([)\],])", r"\1\2", spaced)
    return re.sub(r"(^ ?|[({\[]|[,=&] )- ", r"\1-", spaced).strip()


def symbol(base: str, below: str = "", above: str = "") -> str:
    r"""Like `scripted`, but a word under a name is set as one (`QA_{\text{peak}}`), and a prime follows the name."""
    named = _NAME_AND_SUBSCRIPT.fullmatch(base.strip())
    if not named or named[1] in (r"\sum", r"\Sigma", r"\prod", r"\int"):
        return scripted(base, below, above)
    if re.fullmatch("'+", above.strip()):
        base, above = named[1] + above.strip() + (named[2] or ""), ""
    below = _UPRIGHT_EXTREME.sub(lambda word: word[0].lower(), below)
    return scripted(base, _SPELT_AS_A_WORD.sub(r"\\text{\g<0>}", below), above)


def scripted(base: str, below: str = "", above: str = "") -> str:
    below = re.sub(r" ?([-+=]) ?", r"\1", neat(below))
    return base.rstrip() + (f"_{{{below}}}" if below else "") + (f"^{{{neat(above)}}}" if above.strip() else "")


def _between_dollars(latex: re.Match[str]) -> str:
    """Markdown also puts a backslash before an ordinary bracket, as in `Section\\(s\\)`."""
    fence, inside = ("$", latex[1]) if latex[1] else ("$$", latex[2])
    return f"{fence}{inside.strip()}{fence}" if re.search(r"[=^]|(?<!\\)_|\\[A-Za-z]", inside) else latex[0]


def _token(token: str) -> str:
    if token.isspace():
        return " "
    if len(token) > 1 and not token.startswith('"') and not token.isalnum():
        # A name with an underscore, or a number such as 1,000, whose zero shows that the comma divides no list.
        return token.replace("_", r"\_").replace(",", "{,}")
    if token.lower() in _FUNCTIONS:
        return rf"\text{{{_FUNCTIONS[token.lower()]}}}"
    if token.lower() in JOINING_WORDS and not token.isupper():
        return rf" \text{{ {token.lower()} }} "
    if token == ",":
        return ", "
    if token in "{}%$#":
        return rf"\{token}"
    latex = rf"\{COMMANDS[token]}" if token in COMMANDS else token
    return f" {latex} " if token in _SPACED else latex
