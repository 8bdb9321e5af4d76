"""What a person must confirm in a document that has been read."""

import re
from collections.abc import Iterator

from calculations.code.reading import sketch_of
from calculations.documents.drafting import Passage
from calculations.documents.marks import has_changes
from calculations.documents.model import UNREAD, Document, Doubt
from calculations.documents.proposal import Proposal
from calculations.documents.report import Report
from calculations.documents.values import DATE, EMAIL, ID
from calculations.drafting.changes import accept, unmatched_mark
from calculations.drafting.errors import FormulaError
from calculations.drafting.parser import parse
from calculations.drafting.pieces import pieces
from calculations.faults import listed

_UNMARKED = "No change is marked, so this is read as the new text. Check that no old wording is mixed into it."
_UNNUMBERED = "Some drafting has no paragraph number."
_GUESSED = "Nothing says which document this is in, so it is read as Part A. If it is another, give its number in full."
_HEADING = "It is read as a heading, and not as a paragraph."
_MISSING = "It was not found in the document."


def doubts_in(proposal: Proposal, document: Document) -> Iterator[Doubt]:
    yield from _missing(proposal)
    yield from _misshapen(proposal)
    for objective in proposal.cited_objectives:
        if objective.mislettered:
            printed = "".join(f"({letter})" for letter in objective.printed)
            yield Doubt(
                "objectives", f'"{objective.wording}" is objective ({objective.letter}), but is lettered {printed}.'
            )
    if proposal.report:
        yield from _in_report(proposal.report)
    yield from document.doubts
    if proposal.drafting.markdown:
        yield from _in_drafting(proposal)


def _in_drafting(proposal: Proposal) -> Iterator[Doubt]:
    if proposal.kind == "presentation":
        yield Doubt("drafting", "Slides track no changes, so these come from comparing the current and proposed text.")
        yield from _run_together(proposal)
    if not has_changes(proposal.drafting.markdown):
        yield Doubt("drafting", _UNMARKED)
    yield from (Doubt("drafting", _GUESSED, number) for number in proposal.drafting.guessed)
    for passage in proposal.drafting.passages:
        if passage.heading_is_sure:
            continue
        if passage.is_heading and not passage.is_only_context:
            yield Doubt("drafting", _HEADING, passage.number)
        elif has_changes(passage.heading):
            yield Doubt("drafting", f'"{accept(passage.heading)}" is read as its heading.', passage.number)
    for passage in proposal.drafting.paragraphs:
        yield from (Doubt("drafting", reason, passage.number) for reason in faults_in(passage))
    for term in proposal.drafting.terms:
        yield from (Doubt("drafting", reason, accept(term.name)) for reason in faults_in_definition(term.text))


def _run_together(proposal: Proposal) -> Iterator[Doubt]:
    for piece in pieces(accept(proposal.printed.markdown)):
        if piece.display and piece.text not in proposal.drafting.markdown and (error := _unparsed(piece.text)):
            yield Doubt("drafting", f"{piece.text}: {error.cause} It is read as a change that was run together.")


def faults_in_definition(text: str) -> list[str]:
    """A glossary entry is read as a paragraph is, but has no number to lack."""
    return [fault for fault in faults_in(Passage("", "", text)) if fault != _UNNUMBERED]


def faults_in(passage: Passage) -> list[str]:
    """Why the paragraph, or any formula or symbol in it, cannot be read as it is printed."""
    faults = [] if passage.number else [_UNNUMBERED]
    faults += _unread_parts(passage)
    if mark := unmatched_mark(passage.text):
        faults.append(f'The mark "{mark[0]}" opens or closes no change. Complete it, or take it out.')
    faults += _faults_in_formulas(passage.after)
    if "Error! Reference source not found" in passage.after:
        faults.append('A cross-reference is broken: Word printed "Error! Reference source not found."')
    return list(dict.fromkeys(faults))


def _unread_parts(passage: Passage) -> Iterator[str]:
    for part in UNREAD.finditer(passage.after):
        yield f"Something here could not be read: {part['what']}. Type it in its place."
    for part in UNREAD.finditer(passage.before):
        if part[0] not in passage.after:
            yield f"Something that is deleted could not be read: {part['what']}. To compare before and after, type it."


def _faults_in_formulas(text: str) -> Iterator[str]:
    problems = [problem for problem in sketch_of(text).faults if not UNREAD.search(problem.formula)]
    for problem in problems:
        if not problem.in_prose:
            yield f"{problem.formula}: {problem.message}" if problem.formula else problem.message
    # A symbol in the prose need not run, but one that cannot be parsed was probably misread.
    reported = {problem.formula for problem in problems}
    for latex in (piece.text.strip() for piece in pieces(text) if piece.maths):
        if latex not in reported and not UNREAD.search(latex) and (error := _unparsed(latex)):
            yield f"{latex}: {error}"


def _unparsed(latex: str) -> FormulaError | None:
    """A where-list names a sum without its terms, and a curve's point as a pair of symbols."""
    whole = f"{latex} X" if latex.startswith(r"\sum") and latex.endswith("}") else latex
    try:
        parse(f"Max{latex}" if latex.startswith("(") and ", " in latex else whole)
    except FormulaError as error:
        return error
    return None


def _missing(proposal: Proposal) -> Iterator[Doubt]:
    values = {"id": proposal.id, "title": proposal.answers.get("title")}
    if proposal.kind != "presentation":
        values |= {name: proposal.answers.get(name) for name in ("proposer", "code_version", "sections")}
        values |= {"received": str(proposal.received or ""), "type": proposal.type}
        values |= {"objectives": "".join(proposal.objectives)}
        if proposal.type != "provisional" and not proposal.drafting.parameters:
            values["drafting"] = proposal.drafting.markdown
    for name in (name for name, value in values.items() if not value):
        printed = proposal.answers.get(name, "")
        yield Doubt(name, f'It could not be made out from "{printed[:80]}".' if printed else _MISSING)


def _misshapen(proposal: Proposal) -> Iterator[Doubt]:
    """Signs that a field has taken in its neighbours' cells."""
    answers = proposal.answers
    wrong_shapes = {
        "proposer": [DATE, ID, EMAIL],
        "title": [EMAIL],
        "code_version": [re.compile(r"[A-Z]\.\d+\.\d"), re.compile(r"^\D+$")],
    }
    for name, shapes in wrong_shapes.items():
        if any(shape.search(answers.get(name, "")) for shape in shapes):
            yield Doubt(name, "It does not look as this field usually does, so it may hold text from another cell.")


def _in_report(report: Report) -> Iterator[Doubt]:
    if not report.meeting or not report.meeting_date:
        yield Doubt("meeting", "The meeting's number or date was not found in the document.")
    choices_made = [choice for choice, count in report.tally.items() if count and choice != "abstain"]
    lead = report.tally["approve"] - report.tally["reject"]
    if not report.votes:
        yield Doubt("votes", _MISSING)
    elif report.unanimous and len(choices_made) > 1:
        yield Doubt("votes", f"The report calls the vote unanimous, but has votes to {listed(choices_made)}.")
    elif report.recommendation and (report.recommendation == "approval") != (lead > 0):
        yield Doubt("votes", f"The report recommends {report.recommendation}, but the votes as read do not.")
