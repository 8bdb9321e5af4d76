"""Cross-references that lead nowhere, to a blank paragraph, or to where a paragraph used to be."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from calculations.analysis.definitions import Definitions
from calculations.analysis.lint.draft import Draft
from calculations.analysis.lint.findings import Finding, LintRule
from calculations.analysis.lint.items import missing_items
from calculations.code.entries import Paragraph, Provision, Term
from calculations.code.text import CodeText
from calculations.drafting import numbers
from calculations.drafting.references import Reference, references

WORD_ERROR = re.compile(r"Error!\W{1,6}(?:Reference source not found|Bookmark not defined|No text of specified style)")
_WHOLE_SECTION = 3
"""The register holds only some of the Code. A section with this many paragraphs in a row, from 1, is taken as whole."""


class _BadReference(NamedTuple):
    cause: str
    mend: str
    rule: LintRule = LintRule.BROKEN_REFERENCE


class References:
    def __init__(
        self, definitions: Definitions, earlier: Sequence[CodeText], new_sections: frozenset[str] = frozenset()
    ) -> None:
        """`earlier` are texts that this one was made from. `new_sections` are those that a drafting file starts."""
        self.definitions, self.text = definitions, definitions.text
        self.earlier, self.new_sections = earlier, new_sections
        self.by_number = {paragraph.number: paragraph for paragraph in self.text.paragraphs}

    def faults(self, draft: Draft) -> Iterator[Finding]:
        yield from _lost_by_word(draft)
        for reference in references(draft.text, draft.provision.label):
            if not reference.is_to_another_code and (fault := self._fault(reference, draft)):
                length = reference.end - reference.start
                yield draft.finding(fault.rule, fault.cause, fault.mend, reference.start, length)
        yield from missing_items(draft, self.by_number)
        provision = draft.provision
        if isinstance(provision, Paragraph) and provision.number and self._uses_of_numbers[provision.number] > 1:
            cause = f"Two paragraphs are numbered {provision.number}."
            yield draft.finding(LintRule.DUPLICATE_NUMBER, cause, "Renumber one of them.", 0, 0)

    def _fault(self, reference: Reference, draft: Draft) -> _BadReference | None:
        number, cited = reference.number, self.by_number.get(reference.number)
        new_number = self._moved_to(number, draft.provision)
        follow_it = f"The paragraph that had that number is now {new_number}: refer to that, if it is meant."
        if cited and cited.blank:
            mend = follow_it if new_number else "Refer to the paragraph that is meant, or drop the reference."
            cause = f"It refers to {number}, which is intentionally blank."
            return _BadReference(cause, mend, LintRule.REFERENCE_TO_BLANK)
        if new_number and new_number not in _referred_to(draft.text, draft.provision):
            return _BadReference(f"It refers to {number}, which has been renumbered.", follow_it)
        if cited:
            return self._gives_another_symbol(reference.start, cited, draft)
        if self._is_missing(number):
            return _BadReference(f"It refers to {number}, but there is no such paragraph.", "Correct the number.")
        return None

    def _moved_to(self, number: str, referrer: Provision) -> str:
        """The new number of the paragraph that had this one when the reference was already there."""
        for text, by_number in zip(self.earlier, self._earlier_by_number, strict=True):
            meant, referrer_then = by_number.get(number), text.entries.get(referrer.identity)
            if not meant or meant.blank or not isinstance(referrer_then, Paragraph | Term):
                continue
            meant_now = self.text.entries.get(meant.identity)
            has_moved = isinstance(meant_now, Paragraph) and meant_now.number != number
            if meant_now and has_moved and number in _referred_to(referrer_then.text, referrer_then):
                return "" if meant_now.blank else meant_now.label
        return ""

    def _is_missing(self, number: str) -> bool:
        if number in self._sections:
            return False
        if any(number in by_number for by_number in self._earlier_by_number):
            return True
        # Z.9.1 is missing if chapter Z is whole and has no section 9.
        containing = [section for section in numbers.lineage(number)[:-1] if section in self._sections]
        return bool(containing) and self._is_whole(containing[-1])

    def _is_whole(self, section: str) -> bool:
        parts = self._sections[section]
        plain = {int(part) for part in parts if part.isdigit()}
        has_no_gap = bool(plain) and plain == set(range(1, len(plain) + 1))
        return has_no_gap and (len(parts) >= _WHOLE_SECTION or section in self.new_sections)

    def _gives_another_symbol(self, position: int, cited: Paragraph, draft: Draft) -> _BadReference | None:
        """An item such as "X is … calculated under paragraph N", where N calculates something else."""
        item = draft.item_at(position)
        if not item or len(item.symbols) != 1 or len(_referred_to(item.text, draft.provision)) > 1 or cited.placeholder:
            return None
        name = item.symbols[0].name
        givers = [rule.provision.label for rule in self.definitions.rules(name) if not rule.stands_for]
        if givers and cited.label not in givers and self.definitions.statement(cited).equations:
            return _BadReference(f"{cited.number} does not calculate {name}.", f"Refer to {givers[0]}.")
        return None

    @cached_property
    def _uses_of_numbers(self) -> Counter[str]:
        return Counter(paragraph.number for paragraph in self.text.paragraphs)

    @cached_property
    def _earlier_by_number(self) -> list[dict[str, Paragraph]]:
        return [{paragraph.number: paragraph for paragraph in text.outline} for text in self.earlier]

    @cached_property
    def _sections(self) -> dict[str, set[str]]:
        """The last part of the number of each paragraph or section, by the section or chapter that has it."""
        sections: dict[str, set[str]] = defaultdict(set)
        for paragraph in self.text.outline:
            for wider, inner in pairwise(numbers.lineage(paragraph.number)):
                sections[wider].add(re.split("[. ]", inner)[-1])
            if paragraph.is_heading:
                sections.setdefault(paragraph.number, set())
        return dict(sections)


def _lost_by_word(draft: Draft) -> Iterator[Finding]:
    mend = "Type the number of the paragraph or section that is meant."
    for count, error in enumerate(WORD_ERROR.finditer(draft.text), 1):
        # Findings with one cause count as one.
        cause = "Word has lost a cross-reference here."
        if count > 1:
            cause = f"Word has lost another cross-reference here (number {count})."
        yield draft.finding(LintRule.BROKEN_REFERENCE, cause, mend, error.start(), len(error[0]))


def _referred_to(text: str, provision: Provision) -> list[str]:
    return [reference.number for reference in references(text, provision.label)]
