"""Whether two texts say the same, however each is spaced and whichever way its LaTeX is spelt."""

import re

from calculations.documents import notation
from calculations.drafting import statements
from calculations.drafting.errors import FormulaError
from calculations.drafting.letters import with_unicode_letters
from calculations.drafting.parser import parse
from calculations.drafting.pieces import pieces

_QUOTES = str.maketrans("“”‘’–—", "\"\"''--")
_ONE_LETTER = re.compile(r"\w")
_SPELLING = re.compile(r"\\(?:text|left|right)(?![A-Za-z])|[\s{}]")


def same_wording(text: str, another: str) -> bool:
    return text == another or _wording(text) == _wording(another)


def same_formulas(text: str, another: str) -> bool:
    return _formulas(text) == _formulas(another)


def runs(text: str) -> bool:
    statement = statements.read(text)
    return bool(statement.algebra) and not statement.faults


def _wording(text: str) -> list[object]:
    words: list[object] = []
    for piece in pieces(notation.in_plain_letters(text)):
        if piece.maths and not _ONE_LETTER.fullmatch(with_unicode_letters(piece.text).strip()):
            words.append(_meaning(piece.text))
        else:
            words += re.findall(r"\w+|[^\s*]", with_unicode_letters(piece.text).translate(_QUOTES))
    return words


def _formulas(text: str) -> object:
    if runs(text):
        return statements.read(text).algebra
    return [_meaning(piece.text) for piece in pieces(text) if piece.display]


def _meaning(latex: str) -> object:
    try:
        return parse(latex)
    except FormulaError:
        return _SPELLING.sub("", with_unicode_letters(latex))
