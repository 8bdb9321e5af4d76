"""Finds the labels of the Modification Proposal Form by their wording, and the text that follows each.

Cells get run together, split in mid-word and reordered, so nothing here relies on a row or a column.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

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


@dataclass(frozen=True)
class Answer:
    """Labels that stand side by side, and all that follows them up to the next label."""

    labels: tuple[str, ...]
    text: str
    intact: bool
    """The labels that begin and end it stood in cells of their own."""


@dataclass(frozen=True)
class Form:
    before: str
    """Whatever precedes the form, such as the body of a report."""
    answers: tuple[Answer, ...]

    def answer(self, label: str) -> Answer | None:
        return next((answer for answer in self.answers if label in answer.labels), None)


@dataclass(frozen=True)
class _Found:
    label: str
    start: int
    end: int
    alone: int
    """How many of its two ends meet the edge of a cell."""


def find_form(text: str) -> Form | None:
    text = _hint().sub(_GAP, _without_marks_on_labels(text))
    found = _labels(text)
    if sum(each.label not in _EVERYDAY_WORDS for each in found) < 2 and not any(
        each.label == "drafting" and each.alone == 2 for each in found
    ):
        return None
    # The heading is centred, so it can come out between two of the labels beneath it.
    labels = [each for index, each in enumerate(found) if each.label != "form" or not index]
    for heading in (each for each in found if each not in labels):
        text = text[: heading.start] + _GAP * (heading.end - heading.start) + text[heading.end :]
    return Form(text[: found[0].start], tuple(_answers(text, labels)))


def _answers(text: str, found: list[_Found]) -> Iterator[Answer]:
    run: list[_Found] = []
    for each, following in zip(found, [*found[1:], _Found("", len(text), len(text), 2)], strict=True):
        run.append(each)
        between = text[each.end : following.start]
        if len(run) > 1 or (_SCRAPS.fullmatch(between) and _side_by_side(each.label, following.label)):
            scraps = _SCRAPS.match(between)[0].rstrip()  # type: ignore[index]
            between = between[len(scraps) :]
        if between.strip(f" :{_BOUNDS}") or not following.label or not _side_by_side(each.label, following.label):
            value = between.replace(_GAP, "").lstrip(" :")
            yield Answer(tuple(one.label for one in run), value, each.alone == following.alone == 2)
            run = []


def _side_by_side(one: str, other: str) -> bool:
    return any({one, other} <= row for row in SIDE_BY_SIDE)


def _labels(text: str) -> list[_Found]:
    matches = {label: list(_pattern(label).finditer(text)) for label in LABELS}
    distinct = [match for label in LABELS.keys() - _EVERYDAY_WORDS for match in matches[label]]
    edges = {edge for match in distinct for edge in match.span()}
    best: dict[str, _Found] = {}
    for label in sorted(LABELS, key=lambda label: label in _EVERYDAY_WORDS or label in ("form", "end")):
        lowest, highest = _room(label, best, len(text))
        candidates = [
            _found(label, match, text, edges) for match in matches[label] if lowest <= match.start() < highest
        ]
        common = label in _EVERYDAY_WORDS or label == "form"
        fitting = [each for each in candidates if each.alone == 2 or (not common and _as_printed(each, text))]
        if fitting:
            # A report lists the form among its reference documents long before the form itself.
            best[label] = fitting[-1] if label == "form" else max(fitting, key=lambda each: each.alone)
            edges |= {best[label].start, best[label].end}
    return sorted(best.values(), key=lambda each: each.start)


def _room(label: str, best: dict[str, _Found], length: int) -> tuple[int, int]:
    """Where a label can be, given the unmistakable ones."""
    starts = [each.start for each in best.values() if each.label not in ("form", "end")] or [0]
    long_answers = [best[each].start for each in ("explanation", "drafting") if each in best]
    if label == "form":
        return min(starts) - 200, min(starts)
    if label in ("proposer", "contact_name"):
        return min(starts) - 300, min(long_answers, default=length)
    if label in ("working_group", "impacts"):
        later = (best[each].start for each in ("justification", "objectives", "implication") if each in best)
        return max([*long_answers, *later], default=0), length
    if label == "end":
        return max(starts), length
    return 0, length


def _found(label: str, match: re.Match[str], text: str, edges: set[int]) -> _Found:
    left, right = text[max(match.start() - 20, 0) : match.start()], text[match.end() : match.end() + 20]
    start, end = match.start() - len(left) + len(left.rstrip(" ")), match.end() + len(right) - len(right.lstrip(" "))
    opens = start in edges or re.search(rf"(?:^|[{_BOUNDS}]) *(?:[-*] |\d+\. )?$", left) is not None
    closes = label == "end" or end in edges or right.lstrip(" ")[:1] in f":{_BOUNDS}"
    return _Found(label, match.start(), match.end(), opens + closes)


def _as_printed(found: _Found, text: str) -> bool:
    printed = "".join(text[found.start : found.end].split())
    hinted = text[found.end : found.end + 20].lstrip(" ").startswith(_GAP)
    return hinted or printed.isupper() or any(printed.startswith("".join(each.split())) for each in LABELS[found.label])


def _without_marks_on_labels(text: str) -> str:
    """An underlined label is no insertion."""

    def unmarked(change: re.Match[str]) -> str:
        words = _hint().sub("", change[1]).strip(" :")
        is_label = _any_label().fullmatch(words) if words else _hint().search(change[1])
        return change[1] if is_label else change[0]

    return re.sub(r"\{\+\+(.*?)\+\+\}", unmarked, text)


def _loosely(*phrases: str) -> str:
    """Matches although a cell ends in mid-word or the spaces are lost."""
    return "|".join(r"\s*".join(f"[{CELL} ]?".join(map(re.escape, word)) for word in each.split()) for each in phrases)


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
