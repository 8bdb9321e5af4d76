"""From a file to a proposal, or to just its drafting."""

import re
from dataclasses import replace
from itertools import chain

from calculations.documents import own_tables, values
from calculations.documents.affected import affected_in, documents_in
from calculations.documents.doubts import doubts_in
from calculations.documents.drafting import DraftingSection, read_rows
from calculations.documents.fields import read_fields
from calculations.documents.flattened import quoted_renamings, split_renamings
from calculations.documents.form import OBJECTIVE_LETTERS, ProposalForm, find_form
from calculations.documents.formats import plain_text, read_document
from calculations.documents.model import Document, Doubt, rows_of
from calculations.documents.objectives import Objective, bare_letters, cited_objectives
from calculations.documents.proposal import Proposal
from calculations.documents.report import fields_in_sentences, is_report, read_report
from calculations.documents.slides import is_presentation, read_slides
from calculations.drafting import numbers
from calculations.drafting.changes import accept

_CHANGE = re.compile(r"\{--.*?--\}|\{\+\+.*?\+\+\}", re.DOTALL)
_MAY_BE_A_FORM = re.compile(r"\t|legal\s*drafting|proposal\s*(?:form|id)|recommendation\s*report", re.IGNORECASE)


def read_drafting(name: str, data: bytes) -> str:
    """Any file's drafting as Markdown with CriticMarkup. A file that is that already comes back unchanged."""
    text = plain_text(name, data)
    # A check of a plain drafting file is spared the cost of reading it as a document.
    if text is not None and not _MAY_BE_A_FORM.search(text) and not is_presentation(text.replace("**", "")):
        return text
    document = read_document(name, data)
    if text is None or find_form(document.text) or is_report(document.text) or is_presentation(document.text):
        return _read(document).drafting.markdown
    return text


def read_proposal(name: str, data: bytes) -> Proposal:
    return proposal_in(read_document(name, data))


def proposal_in(document: Document) -> Proposal:
    proposal = _read(document)
    return replace(proposal, doubts=tuple(dict.fromkeys([*proposal.doubts, *doubts_in(proposal, document)])))


def _read(document: Document) -> Proposal:
    text = document.text
    form = find_form(text)
    if form or is_report(text):
        return _from_form(document, form or ProposalForm(text, ()))
    identifier, version = values.find_id(accept(text[:300])) or ("", None)
    answers = {"title": _title_after_id(text)}
    if is_presentation(text):
        drafting, printed = read_slides(text)
        kind = "presentation"
    else:
        drafting = printed = read_rows(document.rows, document.breaks_sentences, headings=document.headings)
        kind = "proposal"
    sections = tuple(passage.number for passage in drafting.paragraphs if passage.number)
    doubts = tuple(_hand_marks(document, text))
    return Proposal(
        kind, identifier, version, sections=sections, answers=answers, drafting=drafting, printed=printed, doubts=doubts
    )


def _from_form(document: Document, form: ProposalForm) -> Proposal:
    answers, doubts = read_fields(form, document.answers)
    preamble = accept(form.before)
    report = read_report(preamble) if is_report(preamble) else None
    # A report may come without its form, so its own sentences fill the gaps.
    in_the_report = fields_in_sentences(form.before) | {"title": _title_after_id(preamble)} if report else {}
    drafted = answer.text if (answer := form.answer("drafting")) else in_the_report.get("drafting", "")
    answers = {name: text for name, text in in_the_report.items() if text and name != "drafting"} | answers
    stated_id = values.find_id(answers.get("id", "")) or values.find_id(preamble[:600] or _head_of(form))
    identifier, version = stated_id or ("", None)

    sections, affected = _affected(answers.get("sections", ""), answers.get("documents_affected", ""))
    rows = own_tables.divided(rows_of(drafted))
    printed = read_rows(rows.drafting, document.breaks_sentences, headings=document.headings, affected=affected)
    printed = own_tables.with_own_tables(_numbered(printed, sections, doubts), rows)
    doubts += _hand_marks(document, drafted)

    chosen = answers.pop(OBJECTIVE_LETTERS, "")
    outside_the_drafting = accept(document.text.replace(drafted, ""))
    letters, cited = _objectives(chosen, answers.get("objectives", ""), outside_the_drafting)
    if letters and not cited and not chosen:
        doubts.append(Doubt("objectives", "They are cited by letter alone, so their wording could not be checked."))
    return Proposal(
        kind="recommendation_report" if report else "proposal",
        id=identifier,
        version=version,
        received=values.find_date(answers.get("received", "")),
        type=_chosen_type(answers.get("type", "")),
        sections=sections,
        answers=answers,
        objectives=tuple(sorted(letters)),
        cited_objectives=tuple({(objective.printed, objective.letter): objective for objective in cited}.values()),
        report=report,
        drafting=_unflattened(printed, answers.get("explanation", ""), doubts),
        printed=printed,
        doubts=tuple(doubts),
    )


def _objectives(chosen: str, answer: str, elsewhere: str) -> tuple[set[str], list[Objective]]:
    """Their letters, and each citation. Our own form lists the `chosen` apart, as its answer may cite others."""
    if chosen:
        letters: set[str] = set()
        for line in chosen.splitlines():
            letters.update(_objectives_in(line))
        return letters, cited_objectives(chosen, lettered_only=False)
    cited = [*cited_objectives(elsewhere, lettered_only=True), *cited_objectives(answer, lettered_only=False)]
    return {objective.letter for objective in cited} or set(bare_letters(answer)), cited


def _objectives_in(line: str) -> list[str]:
    return [objective.letter for objective in cited_objectives(line, lettered_only=False)] or bare_letters(line)


def _affected(sections: str, documents: str) -> tuple[tuple[str, ...], list[str]]:
    """The numbers that the form names, and those with any other document that it names."""
    ends = ((part.first, part.last) for part in affected_in(sections, documents))
    named = dict.fromkeys(chain.from_iterable(ends))
    homes = {numbers.lineage(number)[0] for number in named}
    others = [document for document in documents_in(documents) if document not in homes]
    return tuple(number for number in named if number != numbers.GLOSSARY), [*named, *others]


def _hand_marks(document: Document, drafted: str) -> list[Doubt]:
    """Striking out a type of proposal, or underlining a label, casts no doubt on the drafting."""
    reason = "Struck-out text is read as deleted and underlined text as inserted. Check that it is."
    changes = chain.from_iterable(map(_CHANGE.findall, document.marked_by_hand))
    return [Doubt("drafting", reason)] if any(change in drafted for change in changes) else []


def _head_of(form: ProposalForm) -> str:
    """The answers in the form's first row, where the ID is even if its label is lost."""
    return " ".join(accept(answer.text) for name in ("proposer", "received", "type") if (answer := form.answer(name)))


def _title_after_id(text: str) -> str:
    """Slides and a report's cover give the title on one line with the ID."""
    titled = re.search(
        rf"^ *(?:{values.ID.pattern})[ :–—-]+([^\n\t]+)", accept(text[:1000]), re.IGNORECASE | re.MULTILINE
    )
    return titled[1].strip() if titled else ""


def _chosen_type(answer: str) -> str:
    """The form says to delete as appropriate. Some tick a box instead."""
    answer = answer.lower()
    after_a_tick = re.findall(rf"[☒☑]\s*({values.TYPE.pattern})", answer)
    before_a_tick = re.findall(rf"({values.TYPE.pattern})\s*[☒☑]", answer)
    boxes_come_first = answer.startswith(("☐", "☒", "☑"))
    ticked = after_a_tick if boxes_come_first and after_a_tick else before_a_tick
    left = set(ticked or values.TYPE.findall(answer))
    return left.pop() if len(left) == 1 else ""


def _numbered(drafting: DraftingSection, sections: tuple[str, ...], doubts: list[Doubt]) -> DraftingSection:
    """Drafting with no number at all belongs to the paragraph that the form names, if it names just one."""
    if len(sections) != 1 or len(drafting.passages) != 1 or drafting.passages[0].number:
        return drafting
    if not numbers.is_paragraph(sections[0]):
        return drafting
    doubts.append(Doubt("drafting", "The drafting has no number, so it is taken to be this paragraph.", sections[0]))
    return replace(drafting, passages=(replace(drafting.passages[0], old_number=sections[0], new_number=sections[0]),))


def _unflattened(printed: DraftingSection, explanation: str, doubts: list[Doubt]) -> DraftingSection:
    renamings = quoted_renamings(explanation)
    drafting = printed.with_text(lambda text: split_renamings(text, renamings))
    if drafting != printed:
        reason = (
            "Old and new names were run together, and are split as the explanation quotes them. "
            "Other deleted words may still be in the text."
        )
        doubts.append(Doubt("drafting", reason))
    return drafting
