"""What follows an underscore: a symbol's subscripts, or the range of a sum."""

import re

from calculations.drafting.errors import FormulaError
from calculations.drafting.letters import GREEK, with_unicode_letters
from calculations.drafting.tree import Subscript

_LETTER = f"[A-Za-z{GREEK}]"
_SUBSCRIPT = re.compile(
    rf"(?P<open>\()?(?P<letter>{_LETTER})(?:(?P<offset>[-+]\d{{1,4}})|=(?P<at>N|\d{{1,4}}))?(?(open)\)),?"
)
_RANGE = re.compile(rf"(?:∀|(?:for )?all )? ?({_LETTER}(?: ?, ?{_LETTER})*)(?: ?= ?1|(?: ?∈ ?| in )({_LETTER}+))?")
_DECORATION = re.compile(r"\\(?:text|mathrm|mathit|textit|textrm|left|right)(?![A-Za-z])|\\[,;:! ]|[{}~]")


def plain_subscript(latex: str) -> str:
    text = _DECORATION.sub(" ", with_unicode_letters(latex))
    text = re.sub(r"\\in(?![A-Za-z])", "∈", text).replace("\\forall", "∀").replace("−", "-").replace("–", "-")
    return " ".join(text.split())


def read_subscripts(text: str, position: int) -> tuple[Subscript, ...]:
    """`Ω(γ-1)` is Ω, and γ one step back."""
    rest = text.replace(" ", "")
    found: list[Subscript] = []
    while rest:
        if not (match := _SUBSCRIPT.match(rest)):
            mend = "Give each subscript as one letter, alone or as in γ-1, Θ=1 or Θ=N."
            raise FormulaError(f'The subscript "{text}" cannot be read.', mend, position)
        if match["at"] == "N":
            found.append(Subscript(match["letter"], at="N"))
        else:
            found.append(
                Subscript(match["letter"], int(match["offset"] or 0), int(match["at"]) if match["at"] else None)
            )
        rest = rest[match.end() :]
    return tuple(found)


def read_range(text: str, position: int) -> tuple[list[str], str | None]:
    """The letters that a sum runs over, and the container or set that holds them: `d in H` is ([d], H)."""
    match = _RANGE.fullmatch(text)
    if not match:
        mend = r"Write it as in \sum_{o}, \sum_{\gamma \in d} or \sum_{d \text{ in } H}."
        raise FormulaError(f'The range "{text}" cannot be read.', mend, position)
    if match[2] and len(match[2]) > 1:
        cause = f'The range "{text}" names more than one set, as a tracked change does once it has been flattened.'
        raise FormulaError(cause, "Keep the one letter that is meant.", position)
    return re.findall(_LETTER, match[1]), match[2]
