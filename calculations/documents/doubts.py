"""What a person must confirm in a document that has been read."""

import re
from collections.abc import Iterator

from calculations.documents.drafting import Passage
from calculations.documents.marks import has_changes
from calculations.documents.model import UNREAD, Document, Doubt
from calculations.documents.proposal import Proposal
from calculations.documents.report import Report
from calculations.documents.values import DATE, EMAIL, ID
from calculations.drafting import statements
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
    for each in proposal.cited_objectives:
        if each.mislettered:
            printed = "".join(f"({letter})" for letter in each.printed)
            yield Doubt("objectives", f'"{each.wording}" is objective ({each.letter}), but is lettered {printed}.')
    if proposal.report:
        yield from _in_report(proposal.report)
    yield from document.doubts
    if not (drafting := proposal.drafting.markdown):
        return
    if proposal.kind == "presentation":
        yield Doubt("drafting", "Slides track no changes, so these come from comparing the current and proposed text.")
        yield from _run_together(proposal)
    if not has_changes(drafting):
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
    return [each for each in faults_in(Passage("", "", text)) if each != _UNNUMBERED]


def faults_in(passage: Passage) -> list[str]:
    """Why the paragraph, or any formula or symbol in it, cannot be read as it is printed."""
    found = [] if passage.number else [_UNNUMBERED]
    found += [
        f"Something here could not be read: {each['what']}. Type it in its place."
        for each in UNREAD.finditer(passage.after)
    ]
    found += [
        f"Something that is deleted could not be read: {each['what']}. To compare before and after, type it."
        for each in UNREAD.finditer(passage.before)
        if each[0] not in passage.after
    ]
    if mark := unmatched_mark(passage.text):
        found.append(f'The mark "{mark[0]}" opens or closes no change. Complete it, or take it out.')
    problems = [each for each in statements.read(passage.after).faults if not UNREAD.search(each.formula)]
    found += [
        f"{each.formula}: {each.message}" if each.formula else each.message for each in problems if not each.in_prose
    ]
    reported = {each.formula for each in problems}
    for latex in (piece.text.strip() for piece in pieces(passage.after) if piece.maths):
        if latex not in reported and not UNREAD.search(latex) and (error := _unparsed(latex)):
            found.append(f"{latex}: {error}")
    if "Error! Reference source not found" in passage.after:
        found.append('A cross-reference is broken: Word printed "Error! Reference source not found."')
    return list(dict.fromkeys(found))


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
    strays = {
        "proposer": [DATE, ID, EMAIL],
        "title": [EMAIL],
        "code_version": [re.compile(r"[A-Z]\.\d+\.\d"), re.compile(r"^\D+$")],
    }
    for name, shapes in strays.items():
        if any(shape.search(answers.get(name, "")) for shape in shapes):
            yield Doubt(name, "It does not look as this field usually does, so it may hold text from another cell.")


def _in_report(report: Report) -> Iterator[Doubt]:
    if not report.meeting or not report.meeting_date:
        yield Doubt("meeting", "The meeting's number or date was not found in the document.")
    cast = [choice for choice, count in report.tally.items() if count and choice != "abstain"]
    lead = report.tally["approve"] - report.tally["reject"]
    if not report.votes:
        yield Doubt("votes", _MISSING)
    elif report.unanimous and len(cast) > 1:
        yield Doubt("votes", f"The report calls the vote unanimous, but has votes to {listed(cast)}.")
    elif report.recommendation and (report.recommendation == "approval") != (lead > 0):
        yield Doubt("votes", f"The report recommends {report.recommendation}, but the votes as read do not.")
