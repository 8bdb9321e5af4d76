"""What follows a symbol's underscore: letters that are keys, and words that are part of its name."""

import re

from calculations.drafting.errors import FormulaError
from calculations.drafting.letters import GREEK, with_plain_primes, with_unicode_letters
from calculations.drafting.tree import Subscript

LETTER = f"[A-Za-z{GREEK}]'*"
_SUBSCRIPT = re.compile(
    rf"(?P<open>\( ?)?(?P<letter>{LETTER})"
    r"(?: ?(?P<sign>[-+]) ?(?P<steps>\d{1,4})| ?= ?(?P<at>N|\d{1,4}))?(?(open) ?\))"
)
_DECORATION = re.compile(r"\\(?:text|mathrm|mathit|textit|textrm|left|right)(?![A-Za-z])|\\[,;:! ]|[{}~]")
# One small letter in \text{} is a key that happens to be set upright.
_UPRIGHT_WORD = re.compile(r"\\text(?:rm)?\s*\{\s*([A-Za-z0-9]{2,}|[A-Z0-9])\s*\}|\\(max|min)(?![A-Za-z])")
_WORD_MARK = "\0"


def plain_subscript(latex: str) -> str:
    text = _DECORATION.sub(" ", with_plain_primes(with_unicode_letters(latex)))
    for spelling, sign in (("in", "∈"), ("ni", "∋"), ("forall", "∀"), ("max", "max"), ("min", "min")):
        text = re.sub(rf"\\{spelling}(?![A-Za-z])", sign, text)
    return " ".join(text.replace("−", "-").replace("–", "-").split()).replace(" '", "'")


def read_subscripts(latex: str, position: int, words: frozenset[str]) -> tuple[tuple[str, ...], tuple[Subscript, ...]]:
    """`max,Ω(γ-1)` is the word max, then Ω, and γ one step back."""
    # `plain_subscript` drops \text{}, so what it showed to be a word is marked first.
    marked = _UPRIGHT_WORD.sub(lambda word: f" {_WORD_MARK}{word[1] or word[2]} ", latex.replace(_WORD_MARK, "?"))
    rest = re.sub(rf"\( ?({LETTER}(?: ?, ?{LETTER})+) ?\)", r"\1", plain_subscript(marked))  # A pair: q,(j,k).
    rest = re.sub(r"(?:^|(?<=,)) ?(?=[1-9]\d?(?: ?,|$))", _WORD_MARK, rest)  # The 1 of P_1 is part of its name.
    longest_first = [re.escape(word) for word in sorted(words, key=len, reverse=True)]
    a_word = re.compile("|".join([rf"{_WORD_MARK}\w+", *longest_first]), re.IGNORECASE)
    in_the_name: list[str] = []
    subscripts: list[Subscript] = []
    while rest := rest.lstrip(" ,"):
        if match := a_word.match(rest):
            in_the_name.append(match[0].lstrip(_WORD_MARK))
        elif match := _SUBSCRIPT.match(rest):
            subscripts.append(_subscript(match))
        else:
            mend = r"Give each subscript as one letter, alone or as in γ-1, k=0 or Θ=N. Put a word in \text{}."
            raise FormulaError(f'The subscript "{plain_subscript(latex)}" cannot be read.', mend, position)
        rest = rest[match.end() :]
    return tuple(in_the_name), tuple(subscripts)


def _subscript(match: re.Match[str]) -> Subscript:
    if match["at"] == "N":
        return Subscript(match["letter"], at="N")
    if match["at"]:
        return Subscript(match["letter"], at=int(match["at"]))
    return Subscript(match["letter"], int(match["sign"] + match["steps"]) if match["sign"] else 0)
