"""Follows a text from heading to heading, to tell which document a number such as 3.1 belongs to."""

import re
from dataclasses import replace

from calculations.drafting import numbers
from calculations.drafting.numbers import DOCUMENT, Number

_NAMES_A_DOCUMENT = re.compile(
    rf"(?:(?i:T&SC|TSC|Trading and Settlement Code)\s+)?(?P<name>{DOCUMENT})"
    r"(?:\s*[.:–—-]\s*|\s+(?=[A-Z“\"(]|of Terms)|$)(?P<title>(?!\d).*)"
)
_NAMES_A_CHAPTER = re.compile(
    r"(?P<word>(?i:Chapter) )?(?P<letter>[A-Z])(?:(?P<stop>[.:]| [–—-])? (?P<title>[A-Z].*))?"
)
_TITLE = re.compile(r"[^\n$|]{1,150}(?<![.:;,])")
_SMALL_WORDS = {"a", "an", "and", "at", "by", "for", "from", "in", "is", "of", "on", "or", "the", "to", "under", "with"}


def is_title(text: str) -> bool:
    """It could be a heading: one short line that does not end as a sentence does."""
    return _TITLE.fullmatch(text) is not None and not re.match(r"\W*(?:intentionally|not used)", text, re.IGNORECASE)


def is_in_title_case(text: str) -> bool:
    words = re.findall(r"[^\W\d_][\w'’-]*", text)
    capitalised = all(word[0].isupper() or word in _SMALL_WORDS for word in words)
    return is_title(text) and bool(words) and capitalised and words[-1] not in _SMALL_WORDS


class DocumentOutline:
    def __init__(self) -> None:
        self.document: Number | None = None
        """None until a heading or a number has shown it."""
        self._last: Number | None = None
        self._listed = 0
        """How far a numbered list inside the paragraph has counted."""

    def document_named(self, line: str) -> tuple[Number, str] | None:
        """The document that a heading such as "APPENDIX E: DATA PUBLICATION" starts, and its title."""
        match = _NAMES_A_DOCUMENT.fullmatch(line)
        if not match or (match["title"] and not is_title(match["title"])):
            return None
        return self.placed(match["name"]), match["title"]

    def chapter_named(self, line: str, is_set_as_heading: bool) -> tuple[Number, str] | None:
        """The chapter that a heading such as "F. CALCULATION OF PAYMENTS" starts, and its title."""
        match = _NAMES_A_CHAPTER.fullmatch(line)
        if not match or not (match["word"] or match["title"]) or not is_title(line):
            return None
        title = match["title"] or ""
        # With no stop after the letter, "A Party's Duties" is no chapter.
        reads_as_heading = is_in_title_case(title) if match["stop"] else title.isupper()
        if match["word"] or is_set_as_heading or reads_as_heading:
            return Number((match["letter"],)), title
        return None

    def placed(self, name: str) -> Number:
        """An Appendix with a number is the present Agreed Procedure's own, and every document is the present Part's."""
        document, present = numbers.parse(name) or Number(), self.document or Number()
        if document.appendix.isdigit() and not document.procedure:
            document = replace(document, procedure=present.procedure)
        return document if name.lower().startswith("part") else replace(document, part=present.part)

    def reach(self, number: Number) -> None:
        self.document, self._last, self._listed = number.document, number, 0

    @property
    def is_lettered(self) -> bool:
        """In Part B, or nowhere yet: a number with no letter is then not to be expected."""
        return self.document in (None, Number())

    def number_of(self, printed: str, rest: str, previous: str, is_set_as_heading: bool = False) -> Number | None:
        """The paragraph or section that a line such as "3. The fee is…" starts. None for an item of a list.

        `printed` has its full stop, if it had one. `previous` is the line before.
        """
        place = printed.rstrip(".")
        has_a_stop = printed != place
        is_heading = is_title(rest) and (is_set_as_heading or rest.isupper())
        document = Number(part="A") if self.is_lettered else self.document
        if document is None or document.glossary or place.startswith("0"):
            return None

        if "." in place:  # 3.1 may as well be a quantity at the start of a wrapped line.
            opens_a_sentence = re.match(r"[A-Z][a-z]|A |[“\"\[]", rest) is not None
            is_expected = not self.is_lettered and (not rest or rest[0] in "$(" or rest[0].isupper())
            is_a_number = is_heading or opens_a_sentence or is_expected
        elif is_heading:
            is_a_number = not self.is_lettered or is_set_as_heading or has_a_stop
        elif self.is_lettered or self._continues_a_list(place, previous, rest, document):
            is_a_number = False
        else:
            # Only an Appendix numbers its paragraphs 1, 2, 3. Other documents number their sections so.
            is_expected = bool(document.appendix) or is_title(rest)
            is_a_number = is_expected and (has_a_stop or (self._is_next(place) and rest[:1].isupper()))
        return document.at(place) if is_a_number else None

    def _continues_a_list(self, place: str, previous: str, rest: str, document: Number) -> bool:
        has_begun = self._last is not None and bool(self._last.places)
        if not has_begun or not place.isdigit() or int(place) not in (1, self._listed + 1):
            return False
        # After a list of five in paragraph 5, "6." may be either. A list goes on only from an unfinished item.
        if self._is_next(place) and (previous.endswith(".") if document.appendix else is_in_title_case(rest)):
            return False
        self._listed = int(place)
        return True

    def _is_next(self, place: str) -> bool:
        last = re.match(r"\d+", self._last.printed) if self._last else None
        return place == str(int(last[0]) + 1 if last else 1)
