"""The rows of a glossary table: a term and its meaning, or a variable with its name, meaning and unit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from calculations.documents.lines import with_symbols
from calculations.documents.model import BREAK, Row, filled
from calculations.drafting.changes import accept, reject
from calculations.drafting.letters import with_unicode_letters

VARIABLE, PARAMETER, SUBSCRIPT, SET = TOPICS = ("Variable", "Parameter", "Subscript", "Set")
"""What the Glossary lists, besides its definitions."""

_HEADERS = {
    "topic": ("topic", "type"),
    "symbol": ("element", "symbol", "variable", "parameter", "subscript", "set", "variable/parameter"),
    "name": ("long name", "name", "term", "defined term", "abbreviation", "acronym"),
    "text": ("definition/description", "definition", "description", "meaning"),
    "unit": ("units", "unit"),
}
_ONLY_IN_A_GLOSSARY = {"long name", "defined term", "term"}
_VARIABLE_COLUMNS = {"topic": 0, "symbol": 1, "name": 2, "text": 3, "unit": 4}
_LISTED_COLUMNS = {2: ("symbol", "text"), 3: ("symbol", "name", "text"), 4: ("symbol", "name", "text", "unit")}
MEANS = re.compile(r"\s*(?:means|has the meaning|shall mean|in (?:relation|respect) (?:to|of)\b)")
_RUN_TOGETHER = re.compile(r"[“\"]?([A-Z][\w -]{0,80}?[\w])[”\"]? ?((?:means|has the meaning|shall mean) .+)")
_LIST = re.compile(
    r"(?:(?:list|table|glossary) of )?(?:(?:definition|defined term|term|acronym|abbreviation|variable|parameter"
    r"|subscript|set)s(?:,? and |, | & )?)+:?"
)


@dataclass(frozen=True)
class DraftedTerm:
    """Each part may hold tracked changes."""

    name: str
    text: str
    symbol: str = ""
    unit: str = ""
    topic: str = ""
    part: str = "B"


@dataclass(frozen=True)
class ListedTerm:
    """An entry of a published Glossary, as the register would hold it."""

    name: str
    text: str
    symbol: str = ""
    unit: str = ""
    topic: str = ""
    element: str = ""
    """As the Glossary prints it, with its subscripts."""
    part: str = "B"


class GlossaryReader:
    """Remembers the last header row, which says what the columns below it are."""

    def __init__(self, topic: str = "") -> None:
        """`topic` is that of the list whose heading the rows stand under."""
        self._topic = topic
        self._header: Row = ()
        self._columns: dict[str, int] = {}

    def is_header(self, row: Row, must_be_sure: bool = False) -> bool:
        """Inside a paragraph one must be sure, since any table may have the columns Name and Description."""
        headers = [re.sub(r"\s*/\s*", "/", accept(cell).lower().strip().rstrip(" :")) for cell in row]
        columns: dict[str, int] = {}
        for part, wordings in _HEADERS.items():
            for column, header in enumerate(headers):
                if header in wordings:
                    columns[part] = column
        if "symbol" not in columns and {"name", "term"} <= set(headers):
            # Part A's list has the symbol under Term.
            columns |= {"name": headers.index("name"), "symbol": headers.index("term")}
        if len(columns.keys() & {"symbol", "name", "text"}) < 2:
            return False
        if must_be_sure and _ONLY_IN_A_GLOSSARY.isdisjoint(headers):
            return False
        self._header, self._columns = row, columns
        if "symbol" in columns:
            self._topic = _topic(headers[columns["symbol"]]) or self._topic
        return True

    @property
    def other_headings(self) -> list[str]:
        """Of the columns that the register has no field for."""
        return filled(heading for column, heading in enumerate(self._header) if column not in self._columns.values())

    def term(self, row: Row, in_glossary: bool, must_be_sure: bool = False) -> DraftedTerm | None:
        cells = [cell.replace(BREAK, "\n\n").strip() for cell in row]
        texts = filled(cells)
        if len(cells) == len(self._header):
            return self._from_columns(cells, self._columns)
        if len(cells) >= len(_VARIABLE_COLUMNS) and _topic(accept(cells[0]) or reject(cells[0])):
            return self._from_columns(cells, _VARIABLE_COLUMNS)
        if self._topic and len(cells) in _LISTED_COLUMNS and " " not in re.sub(r"\$.*\$", "", cells[0]):
            return self._from_columns(cells, {part: column for column, part in enumerate(_LISTED_COLUMNS[len(cells)])})
        if len(texts) == 2:
            meaning = accept(texts[1]) or reject(texts[1])
            if in_glossary or MEANS.match(meaning) or (meaning.startswith("is ") and not must_be_sure):
                return DraftedTerm(*texts)
        return DraftedTerm(*cells) if in_glossary and len(cells) == 2 else None

    def _from_columns(self, cells: list[str], columns: dict[str, int]) -> DraftedTerm:
        """A column that the register has no field for is kept in the definition."""
        parts = {"name": "", "text": ""} | {part: cells[column] for part, column in columns.items()}
        topic = _topic(accept(parts.get("topic", "")) or reject(parts.get("topic", "")))
        known = {column for part, column in columns.items() if part != "topic" or topic}
        headers = self._header if len(self._header) == len(cells) else [""] * len(cells)
        others = [
            f"{headers[column]}: {cell}".lstrip(": ")
            for column, cell in enumerate(cells)
            if cell and column not in known
        ]
        parts["text"] = "\n\n".join(filled([parts["text"], *others]))
        parts["topic"] = (topic or self._topic or VARIABLE) if parts.get("symbol") else ""
        return DraftedTerm(**parts)


def topic_of(heading: str) -> str | None:
    """What a heading such as "LIST OF VARIABLES AND PARAMETERS" lists first. Empty for definitions."""
    if not _LIST.fullmatch(heading.lower()):
        return None
    return next(filter(None, map(_topic, re.findall(r"\w+", heading))), "")


def _topic(word: str) -> str:
    singular = word.strip().title().removesuffix("s")
    return singular if singular in TOPICS else ""


def term_in(line: str) -> DraftedTerm | None:
    """A row of the glossary whose two cells have been run together."""
    match = _RUN_TOGETHER.fullmatch(line)
    return DraftedTerm(match[1].strip(), match[2]) if match else None


def bare_symbol(element: str) -> str:
    """`qSTR` from `$qSTR_{\\varphi}$`, or from `qSTRφ`, whose subscript has been flattened."""
    match = re.search(r"[A-Za-z][A-Za-z0-9]*", re.sub(r"\\[A-Za-z]+", " ", element))
    return match[0] if match else ""


def as_listed(rows: Iterable[DraftedTerm]) -> list[ListedTerm]:
    """The Code defines a quantity and lists its variable apart. The register has one entry for both."""
    terms: list[ListedTerm] = []
    places_by_name: dict[tuple[str, str], list[int]] = {}
    symbols_taken: set[tuple[str, str]] = set()
    for row in rows:
        term = replace(_listed(row), part=row.part)
        # A symbol names one entry. PIMB for the day and PIMB for the period are both kept, the second by its name.
        if (term.part, term.symbol) in symbols_taken:
            term = replace(term, symbol="")
        symbols_taken.add((term.part, term.symbol))
        namesakes = places_by_name.setdefault((term.part, term.name.casefold()), [])
        other_half = next((place for place in namesakes if not (terms[place].symbol and term.symbol)), None)
        if other_half is None:
            namesakes.append(len(terms))
            terms.append(term)
        else:
            terms[other_half] = _joined(terms[other_half], term)
    return terms


def _listed(row: DraftedTerm) -> ListedTerm:
    name, element = " ".join(row.name.split()), with_symbols(" ".join(row.symbol.split()))
    if row.topic in (SUBSCRIPT, SET):
        # Its long name is also a defined term, and its letter is no variable.
        text = "\n\n".join(dict.fromkeys(filled([name, row.text]))) or element
        letter = with_unicode_letters(element).strip("$")
        return ListedTerm(f"{row.topic} {letter}", text, "", row.unit, row.topic, element)
    # A word after an underscore is part of the name, as in QA_max.
    symbol = element if re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(?:_[a-z]{3,})+", element) else bare_symbol(element)
    return ListedTerm(name or symbol or element, row.text or name or element, symbol, row.unit, row.topic, element)


def _joined(first: ListedTerm, second: ListedTerm) -> ListedTerm:
    other_unit = second.unit if first.unit and first.unit != second.unit else ""
    return ListedTerm(
        first.name,
        "\n\n".join(dict.fromkeys(filled([first.text, second.text, other_unit]))),
        first.symbol or second.symbol,
        first.unit or second.unit,
        first.topic or second.topic,
        ", ".join(dict.fromkeys(filled([first.element, second.element]))),
        first.part,
    )
