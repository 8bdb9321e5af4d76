"""What lint reports."""

from dataclasses import dataclass
from enum import StrEnum
from hashlib import sha256

from calculations.drafting.letters import with_unicode_letters


class LintRule(StrEnum):
    UNREADABLE_FORMULA = "unreadable-formula"
    UNDEFINED_SYMBOL = "undefined-symbol"
    UNUSED_SYMBOL = "unused-symbol"
    NAME_MISMATCH = "name-mismatch"
    SUBSCRIPT_MISMATCH = "subscript-mismatch"
    UNBOUND_SUBSCRIPT = "unbound-subscript"
    CIRCULAR_DEFINITION = "circular-definition"
    RANGE_MISMATCH = "range-mismatch"
    UNIT_MISMATCH = "unit-mismatch"
    BROKEN_REFERENCE = "broken-reference"
    REFERENCE_TO_BLANK = "reference-to-blank"
    DUPLICATE_NUMBER = "duplicate-number"
    OBJECTIVE_MISMATCH = "objective-mismatch"
    UNCOVERED_CASE = "uncovered-case"
    OVERLAPPING_CASES = "overlapping-cases"
    UNREACHABLE_BRANCH = "unreachable-branch"
    NO_VALUE = "no-value"


@dataclass(frozen=True)
class Finding:
    rule: str
    """A `LintRule`."""
    paragraph: str
    """Its number, `the definition of qSTR`, or a part of the proposal form."""
    cause: str
    mend: str
    identity: str = ""
    position: int = 0
    """Characters from the start of the paragraph's text, or of its reading where `in_reading`."""
    excerpt: tuple[str, ...] = ()
    """The words before the place, at it, and after it."""
    in_reading: bool = False
    example: str = ""
    caution: bool = False
    """Worth a look, but often meant: a divisor that could be zero. Drafting with only cautions is clean."""

    @property
    def kind(self) -> str:
        return self.rule.replace("-", " ").capitalize()

    @property
    def quotes_prose(self) -> bool:
        """Its excerpt has no LaTeX in it, and so suits a reader who never sees the drafting as it is typed."""
        return set("$\\_").isdisjoint("".join(self.excerpt))

    @property
    def message(self) -> str:
        return " ".join(filter(None, (self.cause, self.example and f"For example: {self.example}.", self.mend)))

    @property
    def key(self) -> str:
        """Stays the same while the fault does, through renumbering and edits elsewhere, so that a dismissal holds."""
        cause = self.cause.replace(self.paragraph, "") if self.identity else self.cause
        return sha256(f"{self.rule}\n{self.identity or self.paragraph}\n{cause}".encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Lint:
    """`calculations.plain` turns it to JSON and back."""

    found: tuple[Finding, ...] = ()
    """Faults and cautions together."""
    mended: tuple[Finding, ...] = ()
    """Faults in the text before a change that are gone after it."""
    unchecked: tuple[str, ...] = ()
    """Paragraphs in which the prover could not finish looking for inputs with no value."""

    @property
    def findings(self) -> list[Finding]:
        return [finding for finding in self.found if not finding.caution]

    @property
    def cautions(self) -> list[Finding]:
        return [finding for finding in self.found if finding.caution]


def excerpt(text: str, start: int, length: int, around: int = 45) -> tuple[str, ...]:
    end = start + length
    before = with_unicode_letters(text[:start].rpartition("\n")[2])
    after = with_unicode_letters(text[end:].partition("\n")[0])
    return (
        before if len(before) <= around else f"…{before[-around:]}",
        text[start:end],
        after if len(after) <= around else f"{after[:around]}…",
    )
