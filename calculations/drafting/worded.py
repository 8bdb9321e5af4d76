"""Algebra that is put in words about symbols, rewritten as maths in the same space so that nothing else moves."""

import re

from calculations.drafting.values import MATHS, NAMED, VALUE, as_latex

_SIGN_OF_WORDS = {
    "(?:greater|more) than or equal to|equal to or (?:greater|more) than|not less than|at least": "≥",
    "less than or equal to|equal to or less than|not (?:greater|more) than|at most": "≤",
    "(?:greater|more) than|above": ">",
    "less than|below": "<",
    "not equal to|not": "≠",
    "equal to|": "=",
}
_AGAINST_ZERO = {"positive": ">", "negative": "<", "non-zero": "≠", "not positive": "≤", "not negative": "≥"}


def _operand(name: str) -> str:
    return rf"(?P<{name}_named>{NAMED})?(?P<{name}>{MATHS})(?({name}_named)\))"


def _spaced(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern.replace(" ", r"\s+"), re.IGNORECASE)


_COMPARISON = _spaced(
    rf"{_operand('left')} (?:is (?P<sign>{'|'.join(_AGAINST_ZERO)})\b"
    rf"|(?:is(?P<words>(?: (?:{'|'.join(_SIGN_OF_WORDS).rstrip('|')}))?)|(?P<verb>exceeds|equals))"
    rf" (?:{_operand('right')}|(?P<value>{VALUE})))"
    r"(?=\s*(?:[,.;:]|then\b|and\b|or\b|$))"
)
_OPENS = re.compile(r"\b(?:if|when)\s+", re.IGNORECASE)
_IN_MATHS = re.compile(MATHS)
_JOINS = re.compile(r",?\s+(?:and|or)\s+(?:if\s+)?")
_EXTREME = _spaced(
    r"(?<=\$)(?P<bracket>\)?) (?:is|shall be)(?: equal to| determined as| set to)?"
    r" the (?:(?P<most>greater|higher)|lesser|lower)"
    rf" of (?:{_operand('first')}|(?P<first_value>{VALUE}))"
    rf" (?:and|or) (?:{_operand('second')}|(?P<second_value>{VALUE}))"
)


def in_maths(text: str) -> str:
    """So "If $A$ is positive" becomes "If $A>0$", and "is the greater of $A$ and zero" becomes "equals $Max(A,0)$"."""
    for opening in _OPENS.finditer(text):
        position = opening.end()
        while part := _COMPARISON.match(text, position) or _IN_MATHS.match(text, position):
            if part.re is _COMPARISON:
                text = _overwritten(text, part, _comparison(part))
            joiner = _JOINS.match(text, part.end())
            if not joiner:
                break
            position = joiner.end()
    for extreme in _EXTREME.finditer(text):
        if "=" not in text[extreme.end() :]:  # Otherwise these words only describe the formula that follows.
            first, second = (as_latex(extreme[name] or extreme[f"{name}_value"]) for name in ("first", "second"))
            function = "Max" if extreme["most"] else "Min"
            text = _overwritten(text, extreme, f"{extreme['bracket']} equals ${function}({first}, {second})$")
    return text


def _comparison(words: re.Match[str]) -> str:
    left = as_latex(words["left"])
    if words["sign"]:
        return f"${left}{_AGAINST_ZERO[_plain(words['sign'])]}0$"
    said = "above" if words["verb"] == "exceeds" else _plain(words["words"] or "")
    sign = next(sign for pattern, sign in _SIGN_OF_WORDS.items() if re.fullmatch(pattern, said))
    return f"${left}{sign}{as_latex(words['right'] or words['value'])}$"


def _plain(words: str) -> str:
    return " ".join(words.lower().split())


def _overwritten(text: str, words: re.Match[str], maths: str) -> str:
    """The maths is shorter than the words, and spaces before its last dollar sign make up the difference."""
    return text[: words.start()] + maths[:-1].ljust(len(words[0]) - 1) + "$" + text[words.end() :]
