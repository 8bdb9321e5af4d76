"""The value of each field of a form, from the text that follows its label."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from calculations.documents import values
from calculations.documents.form import LABELS, OTHER_CHANGES, SIDE_BY_SIDE, FormAnswer, ProposalForm
from calculations.documents.model import BREAK, CELL, UNREAD, Doubt
from calculations.documents.tables import with_tables_unfolded
from calculations.drafting.changes import accept

_SHAPES = {
    "id": values.ID,
    "received": values.DATE,
    "type": re.compile(rf"(?:[☐☒☑/,\s]*(?:{values.TYPE.pattern}))+[☐☒☑ ]*", re.IGNORECASE),
    "contact_email": values.EMAIL,
    "contact_telephone": values.TELEPHONE,
    "code_version": values.VERSION,
    "sections": re.compile(rf"(?i:(?:sections?|paragraphs?) )?{values.NUMBER}[^\t\n]*"),
    "working_group": re.compile(r"^\s*(?:n/?a|no|yes|not required|not applicable)(?-i:(?![a-z]))\.?", re.IGNORECASE),
}
"""In the order in which they are picked out of cells that have been run together."""
_GLUED = re.compile(r"(?<=Part [ABC])(?=[A-Z]\.\d)|(?<=[\w,])(?=V\d)|(?<=[a-z])(?=\d\d(?:\.\d)?\s*$)")
_PLACEHOLDER = re.compile(rf"\$\$?{UNREAD.pattern}\$\$?")
_LONGEST_ROW = 3000
_UNMISTAKABLE = {"id", "received", "type", "contact_email", "contact_telephone"}
"""Nothing else in their rows has the shape of these values."""
_PROSE = {"explanation", "justification", "implication", "objectives", "impacts", "working_group"}


def read_fields(form: ProposalForm, tagged: Sequence[tuple[str, str]] = ()) -> tuple[dict[str, str], list[Doubt]]:
    """`tagged` are the answers that the file itself names. Whatever was typed beside one is added to it."""
    labelled, doubts = _by_their_labels(form)
    answers: dict[str, str] = {}
    for name, text in [*tagged, *labelled.items()]:
        if text:
            between = "\n\n" if name in _PROSE else " "
            answers[name] = f"{answers[name]}{between}{text}" if name in answers else text
    if answers.pop(OTHER_CHANGES, None):
        reason = "The changes to parameters and headings in a form of this age are not imported. Download it again."
        doubts.append(Doubt("drafting", reason))
    return answers, doubts


def _by_their_labels(form: ProposalForm) -> tuple[dict[str, str], list[Doubt]]:
    answers: dict[str, str] = {}
    doubts: list[Doubt] = []
    for answer in form.answers:
        labels = [label for label in answer.labels if label not in ("form", "contact", "drafting", "end")]
        is_prose = not _PROSE.isdisjoint(labels)
        # A picture among the short answers is a logo or a signature.
        text = accept(answer.text) if is_prose else _PLACEHOLDER.sub("", accept(answer.text)).strip("\n")
        if not is_prose and len(text) > _LONGEST_ROW:
            text = text[:_LONGEST_ROW]
            doubts += [Doubt(label, "Far more follows its label than belongs there.") for label in labels]
        if len(labels) == 1:
            answers[labels[0]] = _prose(text) if labels[0] in _PROSE else _short(labels[0], text)
        elif labels:
            answers |= {label: value for label, value in _shared_out(labels, text, doubts).items() if value}
        runs_into_next = labels == ["justification"] and not form.answer("objectives") and CELL in text.strip()
        if is_prose and (runs_into_next or not answer.intact):
            doubts += [Doubt(label, "The form is garbled here, so words may be missing or astray.") for label in labels]
    if "title" not in answers:
        answers |= _title_beside_its_label(form, answers, doubts)
    return {label: text for label, text in answers.items() if text}, doubts


def _cells(text: str) -> list[str]:
    cells = (" ".join(cell.split()) for cell in re.split(f"[{CELL}\n]", text))
    return [cell for cell in cells if cell]


def _short(label: str, text: str) -> str:
    cells = list(dict.fromkeys(_cells(text)))
    return "".join(cells) if label in _UNMISTAKABLE else " ".join(cells)


def _prose(text: str) -> str:
    lines = (" | ".join(_cells(line)) for line in text.replace(BREAK, "\n").split("\n"))
    return with_tables_unfolded("\n\n".join(filter(None, lines)))


def _shared_out(labels: list[str], text: str, doubts: list[Doubt]) -> dict[str, str]:
    """One value for each of the labels that stood side by side."""
    for cells in _ways_to_divide(text):
        pairs = dict(zip(labels, cells, strict=False))
        # Without tabs, as many lines as there are labels may be chance.
        checked = _UNMISTAKABLE if CELL in text.strip() else _UNMISTAKABLE | {"code_version"}
        shaped = [label for label in checked & {*labels} if pairs.get(label)]
        if len(cells) == len(labels) and all(_SHAPES[label].search(pairs[label]) for label in shaped):
            return pairs
    return _told_apart_by_shape(labels, text, doubts)


def _told_apart_by_shape(labels: list[str], text: str, doubts: list[Doubt]) -> dict[str, str]:
    """For cells that were run together. What has no shape of its own goes to the first label that has none."""
    answers: dict[str, str] = {}
    # A label of this row may have been garbled beyond recognition, but its value is still here.
    whole_row = next((row for row in SIDE_BY_SIDE if labels[0] in row), set())
    labels = [*labels, *sorted((_UNMISTAKABLE & whole_row) - set(labels))]
    text = _GLUED.sub(CELL, text) if "code_version" in labels else text
    for label in (label for label in _SHAPES if label in labels):
        answers[label], text = _pick_out(_SHAPES[label], text, across_cells=label in _UNMISTAKABLE)
    while "sections" in labels and _SHAPES["sections"].search(text):
        more_sections, text = _pick_out(_SHAPES["sections"], text, across_cells=False)
        answers["sections"] += f" {more_sections}"
    unshaped = [label for label in labels if label not in _SHAPES]
    answers |= dict.fromkeys(unshaped[:1], " ".join(dict.fromkeys(_cells(text))))
    if unshaped and not _UNMISTAKABLE & {*labels} and any(answers.values()):
        reason = "The cells were run together or split, so they were told apart by their wording."
        doubts += [Doubt(label, reason) for label in labels]
    return answers


def _ways_to_divide(text: str) -> Iterator[list[str]]:
    lines = [line for line in text.split("\n") if line.strip()]
    if len(lines) == 1:
        yield [" ".join(cell.split()) for cell in lines[0].split(CELL)]
    yield _cells(text)
    yield list(dict.fromkeys(_cells(text)))
    # A cell that wraps in a PDF or a text file carries on in its column of the next line.
    if len({line.count(CELL) for line in lines}) == 1:
        yield [" ".join(" ".join(column).split()) for column in zip(*(line.split(CELL) for line in lines), strict=True)]


def _pick_out(shape: re.Pattern[str], text: str, across_cells: bool) -> tuple[str, str]:
    """The first text of this shape, and what is left. A value may have been split between two cells."""
    if match := shape.search(text):
        return " ".join(match[0].split()), f"{text[: match.start()]}{CELL}{text[match.end() :]}"
    kept = [index for index, character in enumerate(text) if not character.isspace()]
    if across_cells and (match := shape.search("".join(text[index] for index in kept))):
        return match[0], f"{text[: kept[match.start()]]}{CELL}{text[kept[match.end() - 1] + 1 :]}"
    return "", text


def _title_beside_its_label(form: ProposalForm, answers: dict[str, str], doubts: list[Doubt]) -> dict[str, str]:
    """A scan can misread the label and shuffle it with the title. What is left of that line is the likely title."""
    label = LABELS["title"][0].split()
    heads = (answer for answer in form.answers if not _PROSE & {*answer.labels} and "drafting" not in answer.labels)
    for answer in heads:
        for line in answer.text.split("\n"):
            words = line.split()
            misread = [next((word for word in words if _alike(word, label_word)), "") for label_word in label]
            if all(misread):
                doubts.append(Doubt("title", "Its label was misread and mixed with it, so it was pieced together."))
                answers |= _without_line(answer, line, doubts)
                return {"title": _pieced_together(re.sub("|".join(map(re.escape, misread)), "", line, count=3))}
    return {}


def _without_line(answer: FormAnswer, line: str, doubts: list[Doubt]) -> dict[str, str]:
    return _shared_out(list(answer.labels), answer.text.replace(line, ""), doubts)


def _alike(word: str, label_word: str) -> bool:
    return SequenceMatcher(None, word.lower(), label_word.lower()).ratio() >= 0.75


def _pieced_together(line: str) -> str:
    """A letter that straddles two cells is read in both."""
    title = ""
    for cell in _cells(line):
        title += cell[1:] if title[-1:] == cell[0] else cell
    return title
