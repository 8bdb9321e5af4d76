"""The rows of a glossary table: a term and its meaning, or a variable with its name, meaning and unit."""

import re
from dataclasses import dataclass

from calculations.documents.model import BREAK, Row
from calculations.drafting.changes import accept, reject

_HEADERS = {
    "symbol": ("element", "symbol"),
    "name": ("long name", "name", "term", "defined term"),
    "text": ("definition/description", "definition", "description", "meaning"),
    "unit": ("units", "unit"),
}
_VARIABLE_COLUMNS = {"symbol": 1, "name": 2, "text": 3, "unit": 4}
_DEFINES = re.compile(r"\s*(?:means|has the meaning|shall mean|is |in (?:relation|respect) (?:to|of)\b)")
_RUN_TOGETHER = re.compile(r"[“\"]?([A-Z][\w -]{0,80}?[\w])[”\"]? ?((?:means|has the meaning|shall mean) .+)")


@dataclass(frozen=True)
class DraftedTerm:
    """Each part may hold tracked changes."""

    name: str
    text: str
    symbol: str = ""
    unit: str = ""


class GlossaryReader:
    """Remembers the last header row, which says what the columns below it are."""

    def __init__(self) -> None:
        self._columns: dict[str, int] = {}
        self._width = 0

    def is_header(self, row: Row) -> bool:
        headers = [re.sub(r"\s*/\s*", "/", accept(cell).lower().strip(" :")) for cell in row]
        columns = {part: at for part, names in _HEADERS.items() for at, each in enumerate(headers) if each in names}
        if found := {"name", "text"} <= columns.keys():
            self._columns, self._width = columns, len(row)
        return found

    def term(self, row: Row, in_glossary: bool) -> DraftedTerm | None:
        cells = [cell.replace(BREAK, "\n\n") for cell in row]
        filled = [cell for cell in cells if cell]
        if len(cells) == self._width:
            return DraftedTerm(**{part: cells[at] for part, at in self._columns.items()})
        if len(cells) >= 5 and (accept(cells[0]) or reject(cells[0])).lower() in ("variable", "parameter"):
            return DraftedTerm(**{part: cells[at] for part, at in _VARIABLE_COLUMNS.items()})
        if len(filled) == 2 and (in_glossary or _DEFINES.match(accept(filled[1]) or reject(filled[1]))):
            return DraftedTerm(*filled)
        return None


def term_in(line: str) -> DraftedTerm | None:
    """A row of the glossary whose two cells have been run together."""
    match = _RUN_TOGETHER.fullmatch(line)
    return DraftedTerm(match[1].strip(), match[2]) if match else None


def bare_symbol(element: str) -> str:
    """`qSTR` from `$qSTR_{\\varphi}$`, or from `qSTRφ`, whose subscript has been flattened."""
    match = re.search(r"[A-Za-z][A-Za-z0-9]*", re.sub(r"\\[A-Za-z]+", " ", element))
    return match[0] if match else ""
