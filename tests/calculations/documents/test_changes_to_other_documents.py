from datetime import UTC, datetime

import pytest

from calculations.code.text import CodeText
from calculations.documents.affected import affected_in, disagreements
from calculations.documents.matching import Item, Matcher
from calculations.documents.read import read_drafting, read_proposal
from calculations.drafting.changes import accept
from calculations.drafting.paragraphs import split
from tests.support.documents import write_form
from tests.support.word import cell, deleted, form, inserted, p, row, table

NOTHING = CodeText("nothing", {})
CHANGED = ("Send it in ", deleted("five"), inserted("ten"), " days.")
FIVE, TEN = "Send it in five days.", "Send it in ten days."


def items_in(data):
    return Matcher(NOTHING, NOTHING).items(read_proposal("form.docx", data).drafting)


def labels_in(data):
    return [(item.old_label, item.new_label) for item in items_in(data)]


@pytest.mark.parametrize(
    ("above", "printed", "sections", "number"),
    [
        ("Agreed Procedure 12", "3.1", "3.1", "AP12 3.1"),
        ("In Agreed Procedure 12, amend the following:", "3.1", "3.1", "AP12 3.1"),
        ("Changes to AP12:", "3.1", "3.1", "AP12 3.1"),
        ("APPENDIX E: DATA PUBLICATION", "3.", "Appendix E", "Appendix E paragraph 3"),
        ("", "3.1", "Agreed Procedure 12, section 3", "AP12 3.1"),
        ("", "3.", "paragraph 3 of Appendix E", "Appendix E paragraph 3"),
        ("", "Appendix E paragraph 3", "Appendix E", "Appendix E paragraph 3"),
        ("Part A", "4.91", "4.91", "4.91"),
    ],
)
def test_a_change_lands_in_the_document_that_the_form_names(above, printed, sections, number):
    data = form(p(above), p(f"{printed} ", *CHANGED), sections=sections)
    assert items_in(data) == [Item(False, number, number, FIVE, TEN)]
    assert "drafting" not in read_proposal("form.docx", data).review
    assert [(one.number, one.text) for one in split(accept(read_drafting("form.docx", data)))] == [(number, TEN)]


def test_a_change_to_one_document_never_joins_a_paragraph_of_another():
    blocks = [p("F.1.1.1 Do these:"), p("1. One."), p("Appendix E"), p("3. ", *CHANGED), p("AP4"), p("2.2 Keep it.")]
    read = items_in(form(*blocks))
    assert [(item.label, item.after) for item in read] == [
        ("F.1.1.1", "Do these:\n\n1. One."),
        ("Appendix E paragraph 3", TEN),
        ("AP4 2.2", "Keep it."),
    ]


def test_a_number_whose_document_nothing_names_is_doubted():
    proposal = read_proposal("form.docx", form(p("F.30.2.5 Words."), p("3.1 ", *CHANGED)))
    assert [doubt.paragraph for doubt in proposal.doubts if "read as Part A" in doubt.reason] == ["3.1"]


def test_an_inserted_paragraph_of_an_appendix_renumbers_the_next():
    blocks = [p("Appendix E"), p(inserted("3. New."), mark="ins"), p(deleted("3."), inserted("4."), " Old.")]
    assert labels_in(form(*blocks)) == [
        ("", "Appendix E paragraph 3"),
        ("Appendix E paragraph 3", "Appendix E paragraph 4"),
    ]


def test_a_changed_heading_is_not_passed_over_in_silence():
    blocks = [p("AP12"), p("3. ", deleted("AGENDA"), inserted("PAPERS")), p("3.1 ", *CHANGED)]
    doubts = read_proposal("form.docx", form(*blocks, sections="AP12 3")).doubts
    assert [doubt.paragraph for doubt in doubts if "heading" in doubt.reason] == ["AP12 3"]


BEFORE = "The steps:\n\n| Step | Days |\n|---|---|\n| 1 | five |\n| 2 | one |"
AFTER = "The steps:\n\n| Step | Days |\n|---|---|\n| 1 | ten |\n| 3 | |"


def test_a_table_is_read_before_and_after_its_changed_cells_and_rows():
    steps = table(
        row("Step", "Days"),
        row("1", cell(p(deleted("five"), inserted("ten")))),
        row("2", "one", mark="del"),
        row("3", cell(), mark="ins"),
    )
    (item,) = items_in(form(p("AP12"), p("3.2 The steps:"), steps))
    assert (item.before, item.after) == (BEFORE, AFTER)


def test_exported_changes_to_other_documents_read_back_the_same():
    items = [
        Item(False, "Appendix E paragraph 3", "Appendix E paragraph 4", FIVE, TEN),
        Item(False, "AP12 3.2", "AP12 3.2", BEFORE, AFTER),
        Item(False, "", "AP12 3.3", "", AFTER),
        Item(False, "4.91", "4.91", FIVE, TEN),
    ]
    assert items_in(write_form({"id": "Mod_90_26"}, items, "Author", datetime(2026, 1, 5, tzinfo=UTC))) == items


@pytest.mark.parametrize(
    ("sections", "documents", "named"),
    [
        ("Part B T&SC sections F.18.7, G.12.4.2, Part B Glossary", "", "F.18.7; G.12.4.2; Glossary"),
        ("3.1 to 3.4 and Table 2", "Agreed Procedure 12", "AP12 3.1 to AP12 3.4"),
        ("Appendix E paras 3(a), 5; AP 4 2.2", "", "Appendix E paragraph 3; Appendix E paragraph 5; AP4 2.2"),
        ("Appendices E and K, Chapter G", "", "Appendix E; Appendix K; G"),
        ("4.91", "T&SC Part A", "4.91"),
        ("Various", "T&SC", ""),
    ],
)
def test_sections_affected_are_read_as_people_write_them(sections, documents, named):
    assert "; ".join(map(str, affected_in(sections, documents))) == named


def test_a_form_that_disagrees_with_its_drafting_is_told_both_ways():
    changed = [["F.4.3.2"], ["F.4.30.1"], ["AP12 3.3"], ["Glossary"]]
    assert disagreements("F.4.3, G.1, AP12 3.1-3.4", "", changed) == [
        'The drafting changes F.4.30.1 and the Glossary, which "Sections affected" does not name.',
        '"Sections affected" names G.1, which the drafting does not change.',
    ]
    assert disagreements("F.4, AP12", "T&SC Glossary", changed) == []
