import re
from datetime import datetime

import pytest

from calculations.documents.chapter import read_chapter
from calculations.documents.word.document import WordDocument
from calculations.drafting.grids import divided
from calculations.drafting.html import to_html
from tests.support.code import APPENDIX, CHAPTER, PROCEDURE, grid, heading, whole_code
from tests.support.word import cell, docx, level, p, row, table


def read(*blocks, **options):
    return read_chapter("code.docx", docx(*blocks, **options))


def texts(chapter):
    return {paragraph.number: paragraph.text for paragraph in chapter.paragraphs}


def test_each_document_keeps_its_own_headings_paragraphs_and_tables():
    code = read_chapter("code.docx", whole_code())
    assert texts(code) == {
        "Y.1.1": "Prices are in euro.",
        "Y.1.2": "Each Working Day has a Toll, set under paragraph 2 of Appendix E.",
        "Appendix E paragraph 1": "This Appendix lists what is published on Working Days.",
        "Appendix E paragraph 2": "The Toll is:\n\n$$CTOLL_{\\gamma} = 3 \\times QA_{\\gamma}$$",
        "AP12 3.1": "The Secretariat shall circulate the agenda.",
        "AP12 3.2": "The steps are:\n\n| Step | Action | By |\n|---|---|---|\n"
        "| 1 | Send the agenda. | Secretariat |\n| 2 | Read it. | Members |",
    }
    assert {entry.number: entry.heading for entry in (*code.headings, *code.paragraphs) if entry.heading} == {
        "Y": "PRICES",
        "Y.1": "General",
        "Appendix E": "DATA PUBLICATION",
        "Appendix E paragraph 1": "Introduction",
        "Glossary": "Glossary",
        "AP12": "MEETINGS",
        "AP12 3": "AGENDA",
        "AP12 3.2": "Procedural Steps",
    }
    assert (code.left_out, code.notes) == ((), ())


def test_a_glossary_keeps_its_definitions_subscripts_variables_and_parameters():
    terms = read_chapter("code.docx", whole_code()).terms
    assert [(term.name, term.topic, term.symbol, term.unit, term.text) for term in terms] == [
        ("Toll", "Variable", "CTOLL", "€", "means what is paid.\n\nThe Toll in a period."),
        ("Working Day", "", "", "", "means a weekday that is no holiday."),
        ("Subscript z", "Subscript", "", "", "Zone\n\nA bidding zone."),
        ("Toll Factor", "Parameter", "FTOLL", "", "Set each year."),
    ]


def test_a_symbol_that_is_listed_twice_names_one_entry_and_loses_neither():
    rows = [("Element", "Long Name", "Description"), ("PIMBφ", "Initial Price", "One."), ("PIMBγ", "Price", "Two.")]
    terms = read(heading("GLOSSARY"), grid(*rows)).terms
    assert [(term.symbol, term.element) for term in terms] == [
        ("PIMB", "$PIMB_{\\phi}$"),
        ("", "$PIMB_{\\gamma}$"),
    ]


def test_a_file_with_no_heading_styles_is_read_by_its_wording():
    lines = ["Y. PRICES", "Y.1.1 One.", "Appendix E: Data Publication", "Timing of data", "1. Two.", "Other data"]
    lines += ["2. Three.", "Agreed Procedure 4", "Transactions", "1. INTRODUCTION", "1.1 Background", "Four."]
    lines += ["Appendix 1: Forms", "Five."]
    code = read(*map(p, lines))
    assert [(entry.number, entry.heading, entry.text) for entry in code.paragraphs] == [
        ("Y.1.1", "", "One."),
        ("Appendix E paragraph 1", "Timing of data", "Two."),
        ("Appendix E paragraph 2", "Other data", "Three."),
        ("AP4 1.1", "Background", "Four."),
        ("AP4 Appendix 1", "Forms", "Five."),
    ]
    assert [entry.heading for entry in code.headings] == ["PRICES", "Data Publication", "Transactions", "INTRODUCTION"]


def test_part_a_has_numbers_with_no_letter_and_its_own_appendices():
    lines = [heading("PART A"), heading("4. PRICING"), p("4.91 One."), p("4.91A Two.")]
    code = read(*lines, heading("APPENDIX E: DATA"), p("E.1 Three."), *CHAPTER, *APPENDIX)
    assert list(texts(code))[:5] == ["4.91", "4.91A", "Part A Appendix E paragraph 1", "Y.1.1", "Y.1.2"]
    assert ("Appendix E paragraph 1" in texts(code), code.notes) == (True, ())


def test_numbers_that_no_heading_explains_are_noted():
    assert "No heading names the document that has 3.1" in read(p("3.1 Circulate it.")).notes[0]


def test_words_automatic_numbers_are_read_in_an_appendix():
    levels = level(0, 1, "decimal", "%1.") + level(1, 1, "lowerLetter", "(%2)")
    lists = f'<w:abstractNum w:abstractNumId="0">{levels}</w:abstractNum>'
    lists += '<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>'
    blocks = [heading("APPENDIX K: DATA"), p("Send:", depth=0), p("prices.", depth=1), p("Keep them.", depth=0)]
    assert texts(read(*blocks, numbering=lists)) == {
        "Appendix K paragraph 1": "Send:\n\n- (a) prices.",
        "Appendix K paragraph 2": "Keep them.",
    }


def test_a_list_of_the_agreed_procedures_starts_none_of_them():
    listed = ["1. They are:", "Agreed Procedure 1: Registration", "Agreed Procedure 3: Channels", "2. Obey them."]
    code = read(p("Appendix D: Agreed Procedures"), *map(p, listed))
    assert list(texts(code)) == ["Appendix D paragraph 1", "Appendix D paragraph 2"]


def test_a_table_keeps_its_columns_whatever_its_cells_hold():
    across = row(cell("Both", properties='<w:gridSpan w:val="2"/>'), "c")
    cells = [("Name", "Description", "Source"), ("F.4.3.2", "a | b", cell("One", "Two")), (cell(), "alone", cell())]
    code = read(*APPENDIX[:3], table(*(row(*texts) for texts in cells), across))
    assert texts(code)["Appendix E paragraph 1"].split("\n")[2:] == [
        "| Name | Description | Source |",
        "|---|---|---|",
        "| F.4.3.2 | a \\| b | One<br>Two |",
        "| | alone | |",
        "| Both | | c |",
    ]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("code.md", "# Appendix E: Data\n\n1. See:\n\n| A | B |\n|---|---|\n| x | |\n| 2 | y |\n"),
        (
            "code.html",
            "<h1>Appendix E: Data</h1><p>1. See:</p><table><tr><th>A<th>B<tr><td>x<td><tr><td>2<td>y</table>",
        ),
    ],
)
def test_markdown_and_html_are_read_alike(name, text):
    assert texts(read_chapter(name, text.encode())) == {
        "Appendix E paragraph 1": "See:\n\n| A | B |\n|---|---|\n| x | |\n| 2 | y |"
    }


def test_what_has_no_place_is_listed_and_is_added_to_no_paragraph():
    contents = [p("Contents"), p("Y. PRICES 1"), p("Y.1 General 1", properties='<w:pStyle w:val="TOC2"/>')]
    code = read(p("A cover."), *contents, *CHAPTER, heading("Notes", 2), p("Stray words."), *PROCEDURE)
    assert [(passage.text, passage.reason) for passage in code.left_out] == [
        ("Contents\nY. PRICES 1\nY.1 General 1", "It is a table of contents."),
        ("A cover.", "It stands before the first number, and has no number of its own."),
        ("**Notes**\n\nStray words.", "It stands after Y.1.2, and has no number of its own."),
    ]
    assert texts(code)["Y.1.2"].endswith("Appendix E.")


def test_each_cover_may_name_its_part_and_a_table_of_steps_needs_no_header():
    steps = grid(("1", "Send it.", "Secretariat"), ("2", "Read it.", "Members"))
    code = read(p("PART B"), *PROCEDURE[:3], steps, p("PART B"), heading("AGREED PROCEDURE 13: QUERIES"), p("1.1 Ask."))
    assert list(texts(code)) == ["AP12 3.1", "AP13 1.1"]
    assert texts(code)["AP12 3.1"].endswith("| 2 | Read it. | Members |")


def test_a_sentence_that_lacks_its_full_stop_stays_in_its_paragraph():
    code = read(*APPENDIX[:3], p("Each Party shall read it"), *APPENDIX[3:])
    assert texts(code)["Appendix E paragraph 1"].endswith("Each Party shall read it")


def test_a_table_in_a_cell_stays_a_table_in_that_cell():
    inner = grid(("Band", "Rate"), ("Low", "2"))
    steps = table(row("Step", "Action"), row("1", cell("Charge:", inner, "Then stop.")), row("2", "File it."))
    text = texts(read(*PROCEDURE[:3], steps))["AP12 3.1"]

    (outer,) = divided(text)[1]
    assert [cells[0] for cells in outer] == ["Step", "1", "2"]
    assert divided(outer[1][1]) == (["Charge:\n\n", "\n\nThen stop."], [(("Band", "Rate"), ("Low", "2"))])
    assert re.search(r"<td>.*Charge:.*<table>.*<th>Band</th>.*</table>.*Then stop.*</td>", to_html(text), re.DOTALL)

    written = WordDocument("Author", datetime(2026, 1, 5))
    written.paragraph("AP12 3.1", text)
    assert texts(read_chapter("again.docx", written.as_bytes())) == {"AP12 3.1": text}


def test_a_definition_keeps_its_table():
    rates = cell("means one of:", grid(("Band", "Rate"), ("Low", "2")), "<w:p/>")
    terms = read(heading("GLOSSARY"), table(row("Toll Rate", rates), row("Zone", "means an area."))).terms
    assert [(term.name, term.text) for term in terms] == [
        ("Toll Rate", "means one of:\n\n| Band | Rate |\n|---|---|\n| Low | 2 |"),
        ("Zone", "means an area."),
    ]
