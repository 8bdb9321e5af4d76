"""Loads a chapter of the Code into a baseline."""

from django.db import transaction

from calculations.code.entries import Paragraph, Provision
from calculations.code.text import CodeText
from calculations.documents.chapter import Chapter
from calculations.documents.entries import restated
from calculations.faults import counted, listed
from calculations.plain import from_plain
from semcompliance.accounts.models import User
from semcompliance.codebook import versions
from semcompliance.codebook.models import Baseline
from semcompliance.codebook.register import load_register
from semcompliance.imports import files
from semcompliance.imports.models import Import

_MOST_NAMED = 20


def chapter_of(record: Import) -> Chapter:
    return from_plain(Chapter, record.extract.data)


@transaction.atomic
def load(record: Import, baseline: Baseline, by: User | None) -> list[str]:
    record = files.lock_waiting(record)
    chapter, text = chapter_of(record), load_register().baseline(baseline.name)
    held = _counterparts(chapter, text)
    entries: list[Provision] = []
    for each in chapter.paragraphs:
        earlier = held.get(each.number) or Paragraph(versions.new_identity(), each.number, "", each.title)
        entry = restated(earlier, each.number, each.text)
        if entry != held.get(each.number):
            entries.append(entry)
    versions.record(baseline, entries, by)
    new = sum(entry.identity not in text.entries for entry in entries)
    outcome = [
        f"Added {counted(new, 'paragraph')} to baseline {baseline}, reworded or renumbered {len(entries) - new:,}, "
        f"and left {len(chapter.paragraphs) - len(entries):,} as they were."
    ]
    had_reading = {each.identity for each in text.paragraphs if each.reading}
    if lost := [entry.label for entry in entries if entry.identity in had_reading and not entry.reading]:
        outcome.append(
            f"The formulas of {listed(lost[:_MOST_NAMED])} changed, so their readings were not carried over."
        )
    files.note_saved(record, outcome, by)
    return outcome


def _counterparts(chapter: Chapter, text: CodeText) -> dict[str, Paragraph]:
    """The register's paragraph for each of the chapter's numbers. One that has moved is known by its wording."""
    wording = {each.number: each.text for each in chapter.paragraphs}
    numbers: dict[str, list[str]] = {}
    for each in chapter.paragraphs:
        numbers.setdefault(each.text, []).append(each.number)
    found: dict[str, Paragraph] = {}
    unmoved = []
    for paragraph in text.paragraphs:
        twins = numbers.get(paragraph.text, [])
        in_chapter = paragraph.number in wording
        if in_chapter and len(twins) == 1 and twins[0] not in found and not paragraph.blank:
            found[twins[0]] = paragraph
        elif in_chapter:
            unmoved.append(paragraph)
    return {each.number: each for each in unmoved} | found
