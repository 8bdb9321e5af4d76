"""Looks across a check's files for what none can tell alone: a statement that was restated, or a missing page."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from calculations.cases.findings import Findings
from calculations.cases.formats.provenance import Page, Statement
from calculations.cases.formats.sheet import Sheet
from calculations.faults import Place, counted, listed


def superseded(sheets: Sequence[Sheet], findings: Findings) -> set[Statement]:
    """The statements for which a later publication stands."""
    by_day: dict[date, list[Statement]] = defaultdict(list)
    for statement in dict.fromkeys(sheet.statement for sheet in sheets if sheet.statement):
        by_day[statement.day].append(statement)
    replaced = set()
    for statements in by_day.values():
        for statement in statements:
            if any(_restates(other, statement) for other in statements):
                replaced.add(statement)
                text = "Set aside, because a statement for the same day was published later, and that one stands."
                findings.note(text, Place(statement.file))
    return replaced


def _restates(later: Statement, earlier: Statement) -> bool:
    """Two statements with no charge in common are for different participants or markets, and both stand."""
    if not later.published or not earlier.published or later.published <= earlier.published:
        return False
    return bool(later.charges & earlier.charges) or not (later.charges or earlier.charges)


def refuse_missing_pages(sheets: Sequence[Sheet], findings: Findings) -> None:
    answers: dict[object, list[tuple[Sheet, Page]]] = defaultdict(list)
    for sheet in sheets:
        if page := sheet.page:
            answers[page.pages, page.items_in_all].append((sheet, page))
    for replies in answers.values():
        first, whole = replies[0]
        # Answers of one size, such as two days' prices, cannot be told apart, but must have each page equally often.
        files_by_page = defaultdict(set)
        for sheet, page in replies:
            files_by_page[page.number].add((sheet.file, page.items))
        items = sum(max(items for _, items in given) for given in files_by_page.values())
        is_uneven = len({len(copies) for copies in files_by_page.values()}) > 1
        if len(files_by_page) < whole.pages or items < whole.items_in_all or is_uneven:
            given = f"page{'s' if len(files_by_page) > 1 else ''} {listed(sorted(files_by_page))} of {whole.pages:,}"
            cause = f"The API's answer has {counted(whole.items_in_all, 'item')}, and the files hold only {given}."
            mend = "Add each of its pages once, or ask again with a page size that holds every item."
            findings.fault(cause, mend, Place(first.file))
