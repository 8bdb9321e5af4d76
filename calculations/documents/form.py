"""Finds the labels of the Modification Proposal Form by their wording, and the text that follows each.

Cells get run together, split in mid-word and reordered, so nothing here relies on a row or a column.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from calculations.documents.model import BREAK, CELL

LABELS = {
    "form": ("Modification Proposal Form",),
    "proposer": ("Proposer",),
    "received": ("Date of receipt", "Date received"),
    "type": ("Type of Proposal",),
    "id": ("Modification Proposal ID", "Modification ID", "Proposal ID"),
    "contact": ("Contact Details for Modification Proposal Originator",),
    "contact_name": ("Name",),
    "contact_telephone": ("Telephone number",),
    "contact_email": ("Email address", "E-mail address"),
    "title": ("Modification Proposal Title", "Modification Title"),
    "documents_affected": ("Documents affected", "Document(s) Affected"),
    "sections": ("Section(s) Affected", "Sections Affected", "Section Affected"),
    "code_version": ("Version number of T&SC", "Version number of the T&SC", "Version number"),
    "explanation": ("Explanation of Proposed Change",),
    "drafting": ("Legal Drafting Change",),
    "justification": ("Modification Proposal Justification",),
    "objectives": ("Code Objectives Furthered",),
    "implication": ("Implication of not implementing the Modification Proposal", "Implication of not implementing"),
    "working_group": ("Working Group",),
    "impacts": ("Impacts",),
    "end": ("Please return this form", "Notes on completing Modification Proposal Form", "Notes on this drafting"),
}
OBJECTIVE_LETTERS, DEPENDS_ON, OTHER_CHANGES = "objective_letters", "depends_on", "other_changes"
"""Answers that only a form that we wrote has, and that have no label of their own. Release 0.2.0 wrote the last."""
_EVERYDAY_WORDS = {"proposer", "contact_name", "working_group", "impacts"}
"""These labels also occur in prose, so they count only where they stand alone, and in their part of the form."""
SIDE_BY_SIDE = (
    {"proposer", "received", "type", "id"},
    {"contact_name", "contact_telephone", "contact_email"},
    {"documents_affected", "sections", "code_version"},
    {"working_group", "impacts"},
)
"""The labels that the form prints in one row."""
_HINTS = (
    "Company",
    "assigned by",
    "delete as",
    "mandatory by",
    "Clearly show",
    "Clearly state",
    "State the",
    "State if",
)
_VERSION_TAILS = ("or AP used in Drafting", "or Agreed Procedure used in Drafting", "used in Drafting", "or AP")
_SCRAPS = re.compile(
    r"(?:[\s:]|\((?:assigned(?: by)?|delete(?: as)?)|(?:by )?Secretariat\)|(?:as )?appropriate\)"
    r"|(?:Modification|Proposal|of(?: the)?|T&SC or|Agreed(?! Procedure\W*\d)|Procedure|used|in|Drafting)(?=\s))*"
)
"""What is left of labels and hints that wrapped in their cells, once a converter has read straight across them."""
_GAP = "\x1f"
"""Left where a hint was. Python counts it as white space."""
_BOUNDS = f"\n{CELL}{BREAK}{_GAP}"
_STARTS_A_CELL = re.compile(rf"(?:^|[{_BOUNDS}]) *(?:[-*] |\d+\. )?$")


@dataclass(frozen=True)
class FormAnswer:
    """Labels that stand side by side, and all that follows them up to the next label."""

    labels: tuple[str, ...]
    text: str
    intact: bool
    """The labels that begin and end it stood in cells of their own."""


@dataclass(frozen=True)
class ProposalForm:
    before: str
    """Whatever precedes the form, such as the body of a report."""
    answers: tuple[FormAnswer, ...]

    def answer(self, label: str) -> FormAnswer | None:
        return next((answer for answer in self.answers if label in answer.labels), None)


@dataclass(frozen=True)
class _Label:
    """Where the wording of a label stands in the text."""

    name: str
    start: int
    end: int
    free_ends: int
    """How many of its two ends meet the edge of a cell, or another label."""

    @property
    def stands_alone(self) -> bool:
        return self.free_ends == 2


def find_form(text: str) -> ProposalForm | None:
    text = _hint().sub(_GAP, _without_marks_on_labels(text))
    labels = _labels(text)
    unmistakable = [label for label in labels if label.name not in _EVERYDAY_WORDS]
    has_drafting = any(label.name == "drafting" and label.stands_alone for label in labels)
    if len(unmistakable) < 2 and not has_drafting:
        return None
    # The heading is centred, so it can come out between two of the labels beneath it.
    if heading := next((label for label in labels[1:] if label.name == "form"), None):
        labels.remove(heading)
        text = text[: heading.start] + _GAP * (heading.end - heading.start) + text[heading.end :]
    return ProposalForm(text[: labels[0].start], tuple(_answers(text, labels)))


def _answers(text: str, labels: list[_Label]) -> Iterator[FormAnswer]:
    end_of_text = _Label("", len(text), len(text), free_ends=2)
    in_this_row: list[str] = []
    for label, following in pairwise([*labels, end_of_text]):
        in_this_row.append(label.name)
        between = text[label.end : following.start]
        shares_a_row = _side_by_side(label.name, following.name)
        if len(in_this_row) > 1 or (shares_a_row and _SCRAPS.fullmatch(between)):
            scraps = _SCRAPS.match(between)
            between = between.removeprefix(scraps[0].rstrip() if scraps else "")
        if between.strip(f" :{_BOUNDS}") or not shares_a_row:
            value = between.replace(_GAP, "").lstrip(" :")
            yield FormAnswer(tuple(in_this_row), value, intact=label.stands_alone and following.stands_alone)
            in_this_row = []


def _side_by_side(name: str, next_name: str) -> bool:
    return any({name, next_name} <= row for row in SIDE_BY_SIDE)


def _labels(text: str) -> list[_Label]:
    """The likeliest place of each, in order. The unmistakable ones go first, and limit where the rest can be."""
    mentions = {name: list(_pattern(name).finditer(text)) for name in LABELS}
    spans: set[tuple[int, int]] = set()
    for name in LABELS.keys() - _EVERYDAY_WORDS:
        spans.update(mention.span() for mention in mentions[name])
    starts, ends = {start for start, _ in spans}, {end for _, end in spans}
    placed: dict[str, _Label] = {}
    for name in sorted(LABELS, key=lambda name: name in _EVERYDAY_WORDS or name in ("form", "end")):
        lowest, highest = _room(name, placed, len(text))
        within_room = [mention for mention in mentions[name] if lowest <= mention.start() < highest]
        candidates = [_label_at(name, mention, starts, ends) for mention in within_room]
        if fitting := [label for label in candidates if _may_be_the_label(label, text)]:
            # A report lists the form among its reference documents long before the form itself.
            placed[name] = fitting[-1] if name == "form" else max(fitting, key=lambda label: label.free_ends)
            starts.add(placed[name].start)
            ends.add(placed[name].end)
    return sorted(placed.values(), key=lambda label: label.start)


def _room(name: str, placed: dict[str, _Label], length: int) -> tuple[int, int]:
    """Where a label can be, given the unmistakable ones."""
    starts = [label.start for label in placed.values() if label.name not in ("form", "end")] or [0]
    long_answers = [placed[field].start for field in ("explanation", "drafting") if field in placed]
    if name == "form":
        return min(starts) - 200, min(starts)
    if name in ("proposer", "contact_name"):
        return min(starts) - 300, min(long_answers, default=length)
    if name in ("working_group", "impacts"):
        later = (placed[field].start for field in ("justification", "objectives", "implication") if field in placed)
        return max([*long_answers, *later], default=0), length
    if name == "end":
        return max(starts), length
    return 0, length


def _label_at(name: str, mention: re.Match[str], other_starts: set[int], other_ends: set[int]) -> _Label:
    start, end = mention.span()
    left, right = mention.string[max(start - 20, 0) : start], mention.string[end : end + 20]
    spaces_before, spaces_after = len(left) - len(left.rstrip(" ")), len(right) - len(right.lstrip(" "))
    opens = start - spaces_before in other_ends or _STARTS_A_CELL.search(left) is not None
    closes = name == "end" or end + spaces_after in other_starts or right.lstrip(" ")[:1] in f":{_BOUNDS}"
    return _Label(name, start, end, opens + closes)


def _may_be_the_label(label: _Label, text: str) -> bool:
    """Among other words it must be in the form's own capitals, or have the form's hint after it."""
    if label.stands_alone:
        return True
    if label.name in _EVERYDAY_WORDS or label.name == "form":
        return False
    printed = "".join(text[label.start : label.end].split())
    has_its_hint = text[label.end : label.end + 20].lstrip(" ").startswith(_GAP)
    wordings = tuple("".join(wording.split()) for wording in LABELS[label.name])
    return has_its_hint or printed.isupper() or printed.startswith(wordings)


def _without_marks_on_labels(text: str) -> str:
    """An underlined label is no insertion."""

    def unmarked(change: re.Match[str]) -> str:
        words = _hint().sub("", change[1]).strip(" :")
        is_label = _any_label().fullmatch(words) if words else _hint().search(change[1])
        return change[1] if is_label else change[0]

    return re.sub(r"\{\+\+(.*?)\+\+\}", unmarked, text)


def _loosely(*phrases: str) -> str:
    """Matches although a cell ends in mid-word or the spaces are lost."""
    patterns = []
    for phrase in phrases:
        words = (f"[{CELL} ]?".join(map(re.escape, word)) for word in phrase.split())
        patterns.append(r"\s*".join(words))
    return "|".join(patterns)


@cache
def _pattern(label: str) -> re.Pattern[str]:
    tail = rf"(?:\s*(?:{_loosely(*_VERSION_TAILS)}))?" if label == "code_version" else ""
    return re.compile(f"(?:{_loosely(*LABELS[label])}){tail}", re.IGNORECASE)


@cache
def _any_label() -> re.Pattern[str]:
    return re.compile("|".join(_pattern(label).pattern for label in LABELS), re.IGNORECASE)


@cache
def _hint() -> re.Pattern[str]:
    """The form's own advice under a label, in brackets."""
    return re.compile(rf"\(\s*(?:{_loosely(*_HINTS, 'Indicate the impacts')})[^()]{{0,300}}\)")
