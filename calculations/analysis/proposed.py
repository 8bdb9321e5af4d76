"""A change to the Code, from the register or from a file, as the text before it and the text after."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from calculations.code.entries import Entry, Paragraph
from calculations.code.reading import sketch_of
from calculations.code.register import Register
from calculations.code.text import CodeText
from calculations.drafting import changes, paragraphs
from calculations.drafting.paragraphs import DraftedParagraph
from calculations.faults import Fault, Place, Refusal

UNNUMBERED = "The unnumbered text"
_BLANK = re.compile(r"[\W_]*(?:intentionally (?:left )?blank|not used)[\W_]*", re.IGNORECASE)
_PLACEHOLDER = "XXX"

Redrafting = tuple[DraftedParagraph | None, DraftedParagraph | None]
"""One paragraph of a file, before and after."""


@dataclass(frozen=True)
class Proposed:
    name: str
    before: CodeText
    after: CodeText
    identities: tuple[str, ...]
    """The entries that it drafts."""
    lines: Mapping[str, int] = field(default_factory=dict)
    """For a file, the line on which each paragraph starts once its changes are accepted."""
    untracked: bool = False
    """It is a file that marks no changes, so the text before it is the register's."""

    def line_of(self, identity: str, position: int) -> int | None:
        entry = self.after.entries.get(identity)
        if not isinstance(entry, Paragraph) or not self.lines.get(identity):
            return None
        return self.lines[identity] + entry.text.count("\n", 0, position)

    def versions(self) -> Iterator[tuple[Entry | None, Entry | None]]:
        for identity in self.identities:
            yield self.before.entries.get(identity), self.after.entries.get(identity)


def of_modification(register: Register, typed: str) -> Proposed:
    modification = register.modification(typed)
    identities = tuple(entry.identity for entry in modification.entries)
    return Proposed(modification.id, register.before(modification.id), register.after(modification.id), identities)


def of_drafting(register: Register, name: str, drafting: str, today: date) -> Proposed:
    """A file with tracked changes holds both texts. One with none is set against the register's paragraphs."""
    if mark := changes.unmatched_mark(drafting):
        line = drafting.count("\n", 0, mark.start()) + 1
        cause = f'The tracked change mark "{mark[0]}" has no partner.'
        raise Refusal(Fault(cause, "Write {--old--}{++new++}.", Place(name, paragraph=f"line {line}")))
    redraftings = list(_redraftings(drafting))
    tracked = changes.accept(drafting) != changes.reject(drafting)
    # Numbers move, so a file is read against the text in which most of them give the same variables.
    texts = [register.on(today), *(register.baseline(baseline.name) for baseline in reversed(register.baselines))]
    base = max(texts, key=lambda text: _likeness(text, redraftings))

    untouched = {paragraph.number: paragraph for paragraph in base.paragraphs}
    before: dict[str, Paragraph | None] = {}
    after: dict[str, Paragraph | None] = {}
    lines = {}
    for position, (old, new) in enumerate(redraftings):
        registered = untouched.pop(old.number, None) if old else None
        identity = registered.identity if registered else f"drafted-{position}"
        before[identity] = _paragraph(identity, old, registered, name) if tracked else registered
        after[identity] = _paragraph(identity, new, registered, name)
        lines[identity] = new.line if new else 0
    # A paragraph that takes the number of another puts that one out of the Code.
    for paragraph in filter(None, list(after.values())):
        if ousted := untouched.pop(paragraph.number, None):
            before[ousted.identity], after[ousted.identity] = ousted, None
    return Proposed(
        name,
        _laid_over(base, before, f"the text before {name}"),
        _laid_over(base, after, f"the text after {name}"),
        tuple(after),
        lines,
        untracked=not tracked,
    )


def _redraftings(drafting: str) -> Iterator[Redrafting]:
    """Each paragraph before and after, followed through any change of its number."""
    old_numbers = {}
    for line in drafting.splitlines():
        old_number, new_number = _number(changes.reject(line)), _number(changes.accept(line))
        if old_number and new_number:
            old_numbers[new_number] = old_number
    unmatched = list(paragraphs.split(changes.reject(drafting)))
    for new in paragraphs.split(changes.accept(drafting)):
        # A paragraph that is put in at a number which another has left is not that other's new version.
        is_inserted = new.number in old_numbers.values()
        number = old_numbers.get(new.number, None if is_inserted else new.number)
        old = next((paragraph for paragraph in unmatched if paragraph.number == number), None)
        unmatched = [paragraph for paragraph in unmatched if paragraph is not old]
        yield old, new
    for struck_out in unmatched:
        yield struck_out, None


def _number(line: str) -> str:
    return next((paragraph.number for paragraph in paragraphs.split(line)), "")


def _likeness(text: CodeText, redraftings: Sequence[Redrafting]) -> int:
    """How many of a file's old paragraphs name all that the text's paragraph of that number gives."""
    by_number = {paragraph.number: paragraph for paragraph in text.paragraphs}
    alike = 0
    for old, _ in redraftings:
        if old and old.number in by_number:
            targets = _targets(by_number[old.number].runnable_text)
            alike += bool(targets) and all(name in old.text for name in targets)
    return alike


def _targets(text: str) -> list[str]:
    return [equation.target.name for equation in sketch_of(text).equations]


def _paragraph(
    identity: str, drafted: DraftedParagraph | None, registered: Paragraph | None, source: str
) -> Paragraph | None:
    """A file cannot say which units a paragraph is for, so that comes from the register."""
    if drafted is None:
        return None
    is_general = any(_PLACEHOLDER in name for name in _targets(drafted.text))
    return Paragraph(
        identity,
        drafted.number or UNNUMBERED,
        drafted.text,
        source=source,
        blank=bool(_BLANK.fullmatch(drafted.text)),
        applies_to=registered.applies_to if registered else (),
        placeholder=_PLACEHOLDER if is_general else "",
    )


def _laid_over(base: CodeText, drafted: Mapping[str, Paragraph | None], label: str) -> CodeText:
    """As in a check, a paragraph that names no unit types takes the place of any other for its variables."""
    entries = {identity: entry for identity, entry in {**base.entries, **drafted}.items() if entry}
    unscoped = tuple(paragraph for paragraph in drafted.values() if paragraph and not paragraph.applies_to)
    return replace(base, label=label, entries=entries, overriding=unscoped)
