"""A change to the Code, from the register or from a file, as the text before it and the text after."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from calculations.code.entries import Entry, Paragraph
from calculations.code.register import Register
from calculations.code.text import CodeText
from calculations.drafting import changes, paragraphs, statements
from calculations.drafting.paragraphs import DraftedParagraph
from calculations.faults import Fault, Place, Refusal

UNNUMBERED = "The unnumbered text"
_BLANK = re.compile(r"[\W_]*(?:intentionally (?:left )?blank|not used)[\W_]*", re.IGNORECASE)
_PLACEHOLDER = "XXX"

Pair = tuple[DraftedParagraph | None, DraftedParagraph | None]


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
        return ((self.before.entries.get(each), self.after.entries.get(each)) for each in self.identities)


def of_modification(register: Register, typed: str) -> Proposed:
    found = register.modification(typed)
    return Proposed(
        found.id, register.before(found.id), register.after(found.id), tuple(e.identity for e in found.entries)
    )


def of_drafting(register: Register, name: str, drafting: str, today: date) -> Proposed:
    """A file with tracked changes holds both texts. One with none is set against the register's paragraphs."""
    if mark := changes.unmatched_mark(drafting):
        place = Place(name, paragraph=f"line {drafting.count(chr(10), 0, mark.start()) + 1}")
        raise Refusal(Fault(f'The tracked change mark "{mark[0]}" has no partner.', "Write {--old--}{++new++}.", place))
    pairs, tracked = list(_pairs(drafting)), changes.accept(drafting) != changes.reject(drafting)
    texts = [register.on(today), *(register.baseline(each.name) for each in reversed(register.baselines))]
    base = max(texts, key=lambda text: _likeness(text, pairs))
    held = {paragraph.number: paragraph for paragraph in base.paragraphs}
    before: dict[str, Paragraph | None] = {}
    after: dict[str, Paragraph | None] = {}
    lines = {}
    for position, (old, new) in enumerate(pairs):
        twin = held.pop(old.number, None) if old else None
        identity = twin.identity if twin else f"drafted-{position}"
        before[identity] = _paragraph(identity, old, twin, name) if tracked else twin
        after[identity] = _paragraph(identity, new, twin, name)
        lines[identity] = new.line if new else 0
    for each in filter(None, list(after.values())):
        if ousted := held.pop(each.number, None):
            before[ousted.identity], after[ousted.identity] = ousted, None
    return Proposed(
        name,
        _laid_over(base, before, f"the text before {name}"),
        _laid_over(base, after, f"the text after {name}"),
        tuple(after),
        lines,
        untracked=not tracked,
    )


def _pairs(drafting: str) -> Iterator[Pair]:
    """Each paragraph before and after, followed through any change of its number."""
    starts = ((_number(changes.accept(line)), _number(changes.reject(line))) for line in drafting.splitlines())
    was = {new: old for new, old in starts if new and old}
    old = list(paragraphs.split(changes.reject(drafting)))
    for new in paragraphs.split(changes.accept(drafting)):
        number = was.get(new.number, None if new.number in was.values() else new.number)
        match = next((each for each in old if each.number == number), None)
        old = [each for each in old if each is not match]
        yield match, new
    yield from ((each, None) for each in old)


def _number(line: str) -> str:
    return next((each.number for each in paragraphs.split(line)), "")


def _likeness(text: CodeText, pairs: Sequence[Pair]) -> int:
    """Numbers move, so a file is read against the text in which most of them give the same variables."""
    held = {paragraph.number: paragraph for paragraph in text.paragraphs}
    twins = ((old.text, held[old.number].runnable_text) for old, _ in pairs if old and old.number in held)
    return sum(bool(_targets(theirs)) and all(name in ours for name in _targets(theirs)) for ours, theirs in twins)


def _targets(text: str) -> list[str]:
    return [equation.target.name for equation in statements.read(text).equations]


def _paragraph(identity: str, drafted: DraftedParagraph | None, twin: Paragraph | None, name: str) -> Paragraph | None:
    if drafted is None:
        return None
    targets, blank = _targets(drafted.text), bool(_BLANK.fullmatch(drafted.text))
    paragraph = Paragraph(identity, drafted.number or UNNUMBERED, drafted.text, source=name, blank=blank)
    general = any(_PLACEHOLDER in each for each in targets)
    return replace(paragraph, applies_to=twin.applies_to if twin else (), placeholder=_PLACEHOLDER * general)


def _laid_over(base: CodeText, drafted: Mapping[str, Paragraph | None], label: str) -> CodeText:
    """As in a check, a paragraph that names no unit types takes the place of any other for its variables."""
    entries = {identity: entry for identity, entry in {**base.entries, **drafted}.items() if entry}
    unscoped = tuple(each for each in drafted.values() if each and not each.applies_to)
    return replace(base, label=label, entries=entries, overriding=unscoped)
