"""A text of the Code as a tree of documents, chapters and sections."""

from dataclasses import dataclass, field

from calculations.code.entries import Paragraph
from calculations.code.text import CodeText
from calculations.drafting import numbers


@dataclass
class Section:
    number: str
    title: str = ""
    sections: list["Section"] = field(default_factory=list)
    paragraphs: list[Paragraph] = field(default_factory=list)
    """Its own, and not those of its sections."""
    size: int = 0
    """How many paragraphs it has in all."""

    def __str__(self) -> str:
        return f"{self.number}: {self.title}" if self.title else self.number


def contents_of(text: CodeText) -> dict[str, Section]:
    """By number. The whole Code has the empty one, and its sections are the documents."""
    has_subdivisions: set[str] = set()
    for entry in text.outline:
        has_subdivisions.update(numbers.lineage(entry.number)[:-1])
    by_number = {"": Section("")}
    for entry in text.outline:
        *above, own = numbers.lineage(entry.number)
        is_section = own in has_subdivisions or not above or (bool(entry.heading) and numbers.heads_itself(own))
        path = [by_number[""]]
        for number in [*above, own] if is_section else above:
            if number not in by_number:
                by_number[number] = Section(number)
                path[-1].sections.append(by_number[number])
            path.append(by_number[number])
        if is_section:
            path[-1].title = title_of(entry)
        if not entry.is_heading:
            path[-1].paragraphs.append(entry)
            for section in path:
                section.size += 1
    return by_number


def title_of(entry: Paragraph) -> str:
    """The last line of its heading, unless that only repeats its number, as "Glossary" does."""
    last = entry.heading.rpartition("\n")[2]
    return "" if numbers.same(last, entry.number) else last
