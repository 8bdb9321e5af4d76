"""Where something stands in the Code, however people write it.

    standard("paragraph 3 of appendix e")        Appendix E paragraph 3
    standard("Agreed Procedure 12, section 3.1") AP12 3.1
    standard("f.4.3.2."), standard("Part A 4.91") F.4.3.2 and 4.91

A document, a section and a paragraph each have a number. Part B is the Code in force, so its name is left unsaid.
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

PART_A, PART_B, GLOSSARY = "Part A", "Part B", "Glossary"

LETTERED = r"[A-Z]{1,2}\.\d+[A-Z]?(?:\.\d+[A-Z]?)*"
"""A section or paragraph of Part B."""
PLACE = r"\d{1,3}[A-Z]?(?:\.\d{1,3}[A-Z]?)*"
"""A number within any other document, as it is printed there."""

_PART = r"(?i:Part)\s+([ABC])\b"
_PROCEDURE = r"(?:(?i:Agreed\s+Procedure)\s*(?:No\.?\s*)?|AP[ -]?)0?(\d{1,2})(?!\d)"
_APPENDIX = r"(?i:Appendix)\s+([A-Z]|\d{1,2})(?!\w)"
_GLOSSARY = r"(?i:Glossary)\b"
# The four patterns as one, with their groups made non-capturing so that it can stand inside other patterns.
_NAME = re.sub(r"\((?!\?)", "(?:", "|".join((_PART, _PROCEDURE, _APPENDIX, _GLOSSARY)))
DOCUMENT = (
    rf"\b(?:(?i:Part)\s+[ABC],?\s+(?=(?i:Agreed|Appendix|Glossary)|AP))?(?:{_NAME})"
    r"(?:(?<=\d),?\s+(?i:Appendix)\s+\d{1,2}(?!\w))?"
)
"""Appendix E; Agreed Procedure 12; Part A AP12; AP12 Appendix 1."""
DIVISION = r"(?i:(?:sub-?)?(?:paragraph|para\b\.?|paras\b\.?|section|clause|chapter)s?)"
IN_FULL = rf"(?:{DOCUMENT},?\s+(?:{DIVISION}\s*)?{PLACE})"
"""A number with the name of its document before it."""

_FILLING = re.compile(rf"{DIVISION}|\b(?:OF|IN|THE)\b|,")
# Wider than LETTERED, since the editor has always taken such a number as T1.2AB.
_IN_PART_B = re.compile(r"[A-Z]{1,2}|(?!AP\d)[A-Z]{1,3}\d*(?:\.\d+[A-Z]*)+")

Order = tuple[tuple[int, str], ...]


@dataclass(frozen=True)
class Number:
    places: tuple[str, ...] = ()
    """F, 4, 3 and 2. A whole document has none."""
    part: str = "B"
    procedure: str = ""
    appendix: str = ""
    glossary: bool = False

    @property
    def is_in_a_part(self) -> bool:
        """In its chapters, and not in a document that goes with it."""
        return not (self.procedure or self.appendix or self.glossary)

    @property
    def printed(self) -> str:
        """As its own document prints it."""
        return ".".join(self.places)

    @property
    def document(self) -> "Number":
        return replace(self, places=())

    @property
    def parent(self) -> "Number | None":
        if self.places:
            return replace(self, places=self.places[:-1])
        return replace(self, appendix="") if self.procedure and self.appendix else None

    def at(self, printed: str) -> "Number":
        """The place in the same document that is printed so."""
        return replace(self, places=tuple(printed.split(".")))

    def __str__(self) -> str:
        if self.is_in_a_part and self.places and self.part != "C":
            return self.printed
        words = [
            f"Part {self.part}" if self.part != "B" or self.is_in_a_part else "",
            self.procedure and f"AP{self.procedure}",
            self.appendix and f"Appendix {self.appendix}",
            GLOSSARY if self.glossary else "",
            "paragraph" if self.places and (self.appendix or self.glossary) else "",
            self.printed,
        ]
        return " ".join(filter(None, words))


@lru_cache(maxsize=50_000)
def parse(typed: str) -> Number | None:
    rest = " ".join(typed.upper().split()).rstrip(".")
    if _IN_PART_B.fullmatch(rest):
        return Number(tuple(rest.split(".")))
    names = []
    for pattern in (_PART, _PROCEDURE, _APPENDIX, f"({_GLOSSARY})"):
        match = re.search(rf"\b{pattern}", rest, re.IGNORECASE)
        names.append(match[1] if match else "")
        rest = rest.replace(match[0], " ", 1) if match else rest
    part, procedure, appendix, glossary = names
    document = Number((), part or "B", procedure, appendix, bool(glossary))
    # Part A prints the third paragraph of its Appendix E as E.3.
    printed = _FILLING.sub(" ", rest).strip(" .").removeprefix(f"{appendix}." if appendix.isalpha() else "")
    if not printed:
        return document if any(names) else None
    if document == Number() and _IN_PART_B.fullmatch(printed):
        return document.at(printed)
    if not re.fullmatch(PLACE, printed):
        return None
    if not document.is_in_a_part:
        return document.at(printed)
    # Every number of Part B starts with a letter, so a bare 4.91 is Part A's.
    return None if part == "B" else replace(document.at(printed), part=part or "A")


def standard(typed: str) -> str:
    """The one way in which the register writes it. What is no number comes back as it was typed."""
    return str(parse(typed) or typed.strip())


def in_full(number: str) -> str:
    """For the start of a line among other documents' paragraphs, where 4.91 would be taken for one of theirs."""
    return f"{PART_A} {number}" if number[:1].isdigit() else number


def is_paragraph(typed: str) -> bool:
    """Whether a paragraph may be given this number: not that of a whole document, or of a chapter of Part B."""
    number = parse(typed)
    if number is None:
        return False
    fewest_places = 2 if number.is_in_a_part else 1
    return len(number.places) >= fewest_places


def is_a_part(number: str) -> bool:
    parsed = parse(number)
    return parsed is not None and parsed.is_in_a_part and not parsed.places


def heads_itself(number: str) -> bool:
    """Whether a heading is printed after this number, as a section's is. Otherwise it stands above the paragraph."""
    parsed = parse(number) or Number()
    if parsed.is_in_a_part:
        return len(parsed.places) < (4 if parsed.part == "B" else 2)
    return not (parsed.appendix and parsed.places)


def same(number: str, other: str) -> bool:
    return standard(number) == standard(other)


def section_of(number: str) -> str:
    """F.4.3 of F.4.3.2, and Appendix E of Appendix E paragraph 3. A document is in none."""
    parsed = parse(number)
    return str(parsed.parent) if parsed and parsed.parent else ""


@lru_cache(maxsize=50_000)
def lineage(number: str) -> tuple[str, ...]:
    """From its document down to itself: AP12, AP12 3, AP12 3.1."""
    section = section_of(number)
    return (*(lineage(section) if section else ()), standard(number))


def is_within(number: str, section: str) -> bool:
    """A paragraph is within itself, too."""
    return standard(section) in lineage(number)


@lru_cache(maxsize=50_000)
def order(number: str) -> Order:
    """F.4.3.2, F.4.3.2A, F.18.7.1, then the Appendices, the Glossary and the Agreed Procedures, then other Parts."""
    parsed = parse(number) or Number(tuple(number.split(".")))
    document = [
        ("BAC".index(parsed.part), ""),
        (_rank_of_document(parsed), ""),
        _rank(parsed.procedure),
        _rank(parsed.appendix),
    ]
    return (*document, *map(_rank, parsed.places))


def _rank_of_document(number: Number) -> int:
    if number.procedure:  # With its own Appendices.
        return 3
    if number.glossary:
        return 2
    return 1 if number.appendix else 0


def _rank(place: str) -> tuple[int, str]:
    """2A comes after 2, and before 10."""
    letters = place.lstrip("0123456789")
    return int(place.removesuffix(letters)[:9] or 0), letters
