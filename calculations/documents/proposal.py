"""All that was read from one document about a modification."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from calculations.code.text import glossary_of
from calculations.documents.affected import disagreements
from calculations.documents.drafting import DraftingSection
from calculations.documents.marks import has_changes, sides
from calculations.documents.model import Doubt
from calculations.documents.objectives import Objective
from calculations.documents.report import Report
from calculations.drafting.numbers import GLOSSARY


@dataclass(frozen=True)
class Proposal:
    kind: str
    """`proposal`, `recommendation_report` or `presentation`."""
    id: str = ""
    version: int | None = None
    received: date | None = None
    type: str = ""
    sections: tuple[str, ...] = ()
    answers: Mapping[str, str] = field(default_factory=dict)
    """The form's fields as they are worded, by the names in `form.LABELS`."""
    objectives: tuple[str, ...] = ()
    cited_objectives: tuple[Objective, ...] = ()
    report: Report | None = None
    drafting: DraftingSection = field(default_factory=DraftingSection)
    printed: DraftingSection = field(default_factory=DraftingSection)
    """The drafting before any flattened change was split."""
    doubts: tuple[Doubt, ...] = ()

    @property
    def review(self) -> list[str]:
        """The fields that a person must confirm."""
        return list(dict.fromkeys(doubt.field for doubt in self.doubts))

    @property
    def warnings(self) -> list[str]:
        """Where "Sections affected" and the drafting disagree. Both may be read rightly, so it is no doubt."""
        numbered = [passage for passage in self.drafting.without_context if passage.number]
        shown = [[passage.old_number or passage.number, passage.number] for passage in numbered]
        # A form often shows a paragraph that it does not change, for context.
        changed = [place for place, passage in zip(shown, numbered, strict=True) if has_changes(passage.markdown)]
        changed += [
            [GLOSSARY, glossary_of(term.part)] for term in self.drafting.terms if has_changes(term.name + term.text)
        ]
        shown += [[GLOSSARY, glossary_of(term.part)] for term in self.drafting.terms]
        sections, documents = (self.answers.get(name, "") for name in ("sections", "documents_affected"))
        return disagreements(sections, documents, changed, shown)

    def as_json(self) -> dict[str, object]:
        report = self.report or Report()
        meeting_date = report.meeting_date and report.meeting_date.isoformat()
        before, after = sides(self.drafting.markdown)
        return {
            "kind": self.kind,
            "id": self.id or None,
            "version": self.version,
            **{name: self.answers.get(name) for name in ("title", "proposer", "code_version")},
            "received": self.received and self.received.isoformat(),
            "type": self.type or None,
            "sections": list(self.sections),
            "objectives": list(self.objectives),
            "meeting": report.meeting and {"number": report.meeting, "date": meeting_date},
            "votes": report.tally if report.votes else None,
            "recommendation": report.recommendation or None,
            "drafting": {"before": before, "after": after},
            "review": self.review,
            "warnings": self.warnings,
            "doubts": [
                {"field": doubt.field, "paragraph": doubt.paragraph, "reason": doubt.reason} for doubt in self.doubts
            ],
        }
