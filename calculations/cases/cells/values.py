"""What may stand in a column of values: numbers, dates, yes and no, or one of a list of words."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from calculations.cases.cells import dated
from calculations.cases.cells.coded import UnreadableCell
from calculations.cases.cells.numbers import Notation, Scaled, read_number
from calculations.cases.formats.sheet import Cell, quoted, text_of
from calculations.cases.headers.meaning import Meaning, Role
from calculations.cases.interface import ColumnVocabulary
from calculations.code.keys import UNIT_TYPE
from calculations.engine.vector import Gap
from calculations.faults import likely, listed

_FLAGS = {"yes": 1, "no": 0, "y": 1, "n": 0, "true": 1, "false": 0, "1": 1, "0": 0, "1.0": 1, "0.0": 0}


@dataclass(frozen=True)
class Kind:
    words: Mapping[str, int] = field(default_factory=dict)
    """Empty for a number."""
    offered: tuple[str, ...] = ()
    """The words as a message lists them."""
    result: bool = False
    tolerance: bool = False
    maybe_flag: bool = False
    """The glossary does not know the symbol, so only its cells can tell."""
    dated: Callable[[Cell], Scaled | None] | None = None
    """For a column of dates or times. It gives None for a cell that is to be read as a number."""

    def read(self, cell: Cell, notation: Notation) -> Scaled | Gap:
        if isinstance(cell, str) and cell[0].isalpha():
            if self.result and cell.lower() == "undefined":
                return Gap.UNDEFINED
            if self.maybe_flag and cell.lower() in ("yes", "no", "true", "false"):
                return _FLAGS[cell.lower()], 0
        if self.dated and (moment := self.dated(cell)):
            return moment
        if self.words:
            return self._position(cell), 0
        number = read_number(cell, notation)
        if self.tolerance and (number[0] < 0 or "%" in str(cell)):
            mend = "Enter the largest difference to allow, in the result's own unit, such as 0.005."
            raise UnreadableCell(f"{quoted(cell)} is not a tolerance.", mend)
        return number

    def _position(self, cell: Cell) -> int:
        if (position := self.words.get(_word(text_of(cell)))) is not None:
            return position
        nearest = likely(text_of(cell), self.offered)
        mend = f'Did you mean "{nearest}"?' if nearest else "Enter one of those, or leave the cell empty."
        raise UnreadableCell(f"{quoted(cell)} is not {listed(self.offered, 'or')}.", mend)


def kind_of(meaning: Meaning, vocabulary: ColumnVocabulary) -> Kind:
    if meaning.role is Role.TOLERANCE:
        return Kind(tolerance=True)
    if meaning == Meaning(Role.INPUT, UNIT_TYPE):
        words: dict[str, int] = {}
        for position, (short, long) in enumerate(vocabulary.unit_types.items()):
            words |= dict.fromkeys(map(_word, (f"{long}s", long, short)), position)
        return Kind(words, tuple(vocabulary.unit_types))
    term, result = vocabulary.glossary.get(meaning.name), meaning.is_result
    if meaning.role is Role.SET or (term and term.kind == "flag"):
        return Kind(_FLAGS, ("yes", "no"), result)
    if term and term.kind == "choice":
        return Kind({_word(choice): at for at, choice in enumerate(term.choices)}, term.choices, result)
    if term and term.kind in dated.KINDS:
        return Kind(result=result, dated=partial(dated.read_dated, kind=term.kind, calendar=vocabulary.calendar))
    return Kind(result=result, maybe_flag=term is None)


def _word(text: str) -> str:
    return re.sub(r"[\s_()]+|(?<=\w)-", "", text).casefold()
