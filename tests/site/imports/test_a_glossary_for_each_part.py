from dataclasses import replace

import pytest
from lxml import html

from calculations.documents.chapter import read_chapter
from calculations.documents.formats import read_document
from semcompliance.codebook.models import Baseline
from semcompliance.codebook.register import load_register
from semcompliance.imports import chapters, files
from semcompliance.imports.review import review_of
from semcompliance.modifications import drafting
from tests.support.code import CHAPTER, GLOSSARY, grid, heading
from tests.support.register import propose, url, words
from tests.support.word import docx, p

PART_A = [
    heading("PART A"),
    heading("4. PRICING"),
    p("4.91 A Toll is due on each Working Day."),
    heading("GLOSSARY"),
    grid(("Working Day", "means any day but Sunday."), ("Pool", "means the old market.")),
    grid(("Element", "Long Name", "Description", "Units"), ("CTOLLh", "Old Toll", "The old one.", "£")),
]


@pytest.fixture
def code(bundled):
    for name, blocks in (("b.docx", [*CHAPTER, *GLOSSARY]), ("a.docx", PART_A)):
        record = files.receive_code(name, docx(*blocks), None)
        chapters.load(record, Baseline.objects.get(name="V31.0"), None, remove=True)
    return load_register().baseline("V31.0")


def working_days(code):
    return {term.part: term for term in code.terms if term.name == "Working Day"}


def test_loading_part_a_changes_nothing_in_part_b_and_each_links_to_its_own(code, viewer_client):
    terms = working_days(code)
    assert (terms["A"].text, terms["B"].text) == ("means any day but Sunday.", "means a weekday that is no holiday.")
    assert code.glossary["CTOLL"].unit == "€"

    for number, part in (("4.91", "A"), ("Y.1.2", "B")):
        page = viewer_client.get(url("codebook:entry", code.numbered(number).identity), {"text": "baseline:V31.0"})
        (link,) = html.fromstring(page.content).xpath("//a[@class='term'][.='Working Day']/@href")
        assert terms[part].identity in link
    listed = viewer_client.get(
        url("codebook:browse"), {"text": "baseline:V31.0", "section": "Part A Glossary"}, follow=True
    )
    assert "means the old market" in words(listed)
    assert "no holiday" not in words(listed)

    again = read_chapter("code.docx", b"".join(viewer_client.get(url("codebook:word"), {"text": "baseline:V31.0"})))
    assert {term.part: term.text for term in again.terms if term.name == "Working Day"} == {
        part: term.text for part, term in terms.items()
    }


def test_a_form_that_changes_both_definitions_imports_back_to_each(code, viewer_client):
    proposal, terms = propose(), working_days(code)
    changed = [replace(term, text=f"means a day in Part {part}.") for part, term in terms.items()]
    drafting.draft(proposal, changed, None)

    review = review_of(read_document("form.docx", b"".join(viewer_client.get(url("imports:word", proposal)))))

    assert {match.beneath.identity: match.item.after for match in review.matches} == {
        term.identity: term.text for term in changed
    }
