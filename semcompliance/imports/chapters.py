"""Loads the Code, or some of it, into a baseline."""

import hashlib
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import transaction

from calculations.code.entries import Paragraph
from calculations.code.text import CodeText
from calculations.documents.chapter import Chapter
from calculations.documents.loading import EFFECTS, Effect, LoadStep, removed, steps_of, unknown_subscripts
from calculations.faults import Fault, Refusal, counted, listed, some_of
from calculations.plain import from_plain, to_plain
from semcompliance.accounts.models import User
from semcompliance.codebook import versions
from semcompliance.codebook.models import Baseline
from semcompliance.codebook.register import load_register
from semcompliance.imports import files
from semcompliance.imports.models import Import

_MOVED = Fault(
    "The baseline has changed since you were shown what this would do to it. Nothing was saved.",
    "Look through the changes again, then load the file.",
)


@dataclass(frozen=True)
class Preview:
    """A file beside the text that it would be loaded into."""

    chapter: Chapter
    text: CodeText

    @cached_property
    def steps(self) -> list[LoadStep]:
        return steps_of(self.chapter, self.text, versions.new_identity)

    def with_effect(self, effect: Effect) -> list[LoadStep]:
        return [step for step in self.steps if step.effect == effect]

    @property
    def overwrites(self) -> bool:
        return any(step.effect in ("changed", "removed") for step in self.steps)

    @property
    def notes(self) -> list[str]:
        notes = [*self.chapter.notes, *unknown_subscripts(self.chapter, self.text)]
        if lost := [step.name for step in self.steps if step.loses_its_reading]:
            notes.append(f"The formulas of {some_of(lost)} change, so their interpretations are not carried over.")
        return notes

    @property
    def digest(self) -> str:
        """Of all that would be overwritten, to tell whether that has moved by the time the file is loaded."""
        return hashlib.sha256(repr([(step.name, step.stored) for step in self.steps]).encode()).hexdigest()

    def as_json(self) -> dict[str, Any]:
        return {
            "paragraphs": to_plain(self.chapter.paragraphs),
            "headings": to_plain(self.chapter.headings),
            "terms": to_plain(self.chapter.terms),
            "left_out": to_plain(self.chapter.left_out),
            "changes": {effect: [step.name for step in self.with_effect(effect)] for effect in EFFECTS},
            "notes": self.notes,
        }


def chapter_of(record: Import) -> Chapter:
    return from_plain(Chapter, record.extract.data)


def preview(chapter: Chapter, baseline: Baseline | None) -> Preview:
    """With no baseline, for a new one, which starts as the latest."""
    register = load_register()
    latest = register.baselines[-1].name if register.baselines else ""
    return Preview(chapter, register.baseline(baseline.name if baseline else latest))


@transaction.atomic
def load(record: Import, baseline: Baseline, by: User | None, remove: bool = False, seen: str = "") -> list[str]:
    """`remove` takes out what the file lacks. `seen` is the digest of the preview that the person was shown."""
    record = files.lock_waiting(record)
    planned = preview(chapter_of(record), baseline)
    if seen and seen != planned.digest:
        raise Refusal(_MOVED)
    lacking = planned.with_effect("removed")
    entries = [step.entry for step in planned.steps if step.effect in ("added", "changed")]
    if not remove:
        _refuse_to_keep_the_displaced(lacking, planned.steps)
    versions.record(baseline, [*entries, *(removed(step.entry) for step in lacking if remove)], by)

    outcome = [_counted(planned.steps, baseline)]
    if lacking:
        names = some_of([step.name for step in lacking])
        outcome.append(f"{'Removed' if remove else 'Kept'} {names}, which the file does not have.")
    if lost := [step.name for step in planned.steps if step.loses_its_reading]:
        outcome.append(f"The formulas of {some_of(lost)} changed, so their interpretations were not carried over.")
    if left_out := planned.chapter.left_out:
        outcome.append(f"Left out {counted(len(left_out), 'passage')}, each listed with its reason.")
    files.note_saved(record, outcome, by)
    return outcome


def _refuse_to_keep_the_displaced(lacking: list[LoadStep], steps: list[LoadStep]) -> None:
    taken = {step.name for step in steps if isinstance(step.loaded, Paragraph)}
    if displaced := [step.name for step in lacking if isinstance(step.stored, Paragraph) and step.name in taken]:
        cause = f"The file moves another paragraph to {some_of(displaced)}, so the one that is there cannot stay."
        raise Refusal(Fault(cause, "Choose to remove what the file does not have."))


def _counted(steps: list[LoadStep], baseline: Baseline) -> str:
    effects = Counter(step.effect for step in steps)
    added = Counter(_noun(step) for step in steps if step.effect == "added")
    amounts = [counted(added["paragraph"], "paragraph")]
    amounts += [counted(added[noun], noun) for noun in ("heading", "glossary term") if added[noun]]
    return (
        f"Added {listed(amounts)} to baseline {baseline}, reworded or renumbered {effects['changed']:,}, "
        f"and left {effects['unchanged']:,} as they were."
    )


def _noun(step: LoadStep) -> str:
    if isinstance(step.entry, Paragraph):
        return "heading" if step.entry.is_heading else "paragraph"
    return "glossary term"
