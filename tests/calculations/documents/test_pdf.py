"""PDFs made by two programs that share nothing with the reader: LibreOffice and WeasyPrint."""

import base64
import io

import pytest
from PIL import Image
from weasyprint import HTML

from calculations.documents.chapter import read_chapter
from calculations.documents.marks import sides
from calculations.documents.read import read_drafting, read_proposal
from calculations.drafting.parser import parse
from calculations.faults import Refusal
from tests.support.documents import converted
from tests.support.word import box, deleted, equation, form, inserted, lowered, p, symbol

LONG = "The levy for each unit in each period shall be paid to the Market Operator, as set out in the Code, within"


def printed(body, css=""):
    return HTML(string=f"<style>body {{ font: 11pt 'Liberation Sans' }} {css}</style>{body}").write_pdf()


def picture():
    saved = io.BytesIO()
    Image.new("RGB", (60, 20)).save(saved, "PNG")
    return f'<img src="data:image/png;base64,{base64.b64encode(saved.getvalue()).decode()}">'


@pytest.fixture(scope="module")
def word_form(tmp_path_factory):
    data = form(
        p(f"F.30.2.5 {LONG} ", deleted("two"), inserted("three"), " days, and is:"),
        p("CX", lowered("uγ"), " = QM", lowered("uγ"), " × 2"),
        p("F.30.2.6 The rebate is:"),
        equation(symbol("CY", "u"), "=", box("f", num=symbol("QM", "u"), den="8")),
    )
    return read_proposal("form.pdf", converted(data, "pdf", tmp_path_factory.mktemp("pdf")))


def test_a_ruled_form_gives_its_fields(word_form):
    read = word_form.as_json()
    wanted = {"id": "Mod_90_26", "title": "Example levy", "proposer": "SEMO", "received": "2026-01-05"}
    wanted |= {"type": "urgent", "code_version": "V31", "sections": ["F.30.2.5"], "objectives": ["d"]}
    assert {name: read[name] for name in wanted} == wanted


def test_tracked_changes_are_recovered_from_their_strokes(word_form):
    passage = word_form.drafting.paragraphs[0]
    assert passage.number == "F.30.2.5"
    assert passage.before.startswith(f"{LONG} two days, and is:\n\n")
    assert passage.after.startswith(f"{LONG} three days, and is:\n\n")


def test_a_formula_on_one_line_is_read_with_its_subscripts(word_form):
    assert parse(word_form.drafting.paragraphs[0].after.split("$$")[1]) == parse(r"CX_{u\gamma} = QM_{u\gamma} * 2")
    assert "drafting" in word_form.review


def test_a_fraction_is_held_in_its_place_not_guessed(word_form):
    after = word_form.drafting.paragraphs[1].after
    assert after.startswith("The rebate is:\n\n$$[Not read: a formula on several levels")
    assert after.count("$$") == 2


def test_a_table_without_rules_is_told_by_its_gaps():
    rows = [
        ("Proposer", "Date of receipt", "Type of Proposal", "Modification Proposal ID"),
        ("SEMO", "1 May 2026", "Standard", "Mod_07_26"),
    ]
    table = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) for cells in rows)
    read = read_proposal("form.pdf", printed(f"<table>{table}</table>", "td { padding-right: 2em }"))
    assert (read.id, read.answers["proposer"], read.type) == ("Mod_07_26", "SEMO", "standard")


def test_a_paragraph_runs_on_over_a_page_and_its_footer():
    body = '<p>F.1.2.3 It is <s>not</s> <u>now</u> due under the</p><p style="break-before: page">Code.</p>'
    text = read_drafting("pages.pdf", printed(body, '@page { @bottom-center { content: "Page " counter(page) } }'))
    assert sides(text) == ("F.1.2.3 It is not due under the Code.", "F.1.2.3 It is now due under the Code.")


def test_a_picture_keeps_its_place():
    text = read_drafting("page.pdf", printed(f"<p>F.1.2.3 It is:</p><p>{picture()}</p><p>No more.</p>"))
    assert text == "F.1.2.3 It is:\n\n$$[Not read: a picture]$$\n\nNo more."


def test_a_scan_with_no_text_is_refused():
    with pytest.raises(Refusal, match="only pictures"):
        read_proposal("scan.pdf", printed(picture()))


def test_a_pdf_locked_with_a_password_is_refused():
    keys = f"/O <{'1' * 64}> /U <{'2' * 64}>"
    data = (
        "%PDF-1.4\n1 0 obj <</Type /Catalog>> endobj\n"
        f"trailer <</Root 1 0 R /ID [<00> <00>] /Encrypt <</Filter /Standard /V 1 /R 2 /P -4 {keys}>> >>\n%%EOF"
    )
    with pytest.raises(Refusal, match="encrypted"):
        read_proposal("locked.pdf", data.encode())


def test_a_page_footer_is_listed_as_left_out():
    css = '@page { @bottom-center { content: "Version 31" } } p + p { break-before: page }'
    code = read_chapter("code.pdf", printed("<p>Y.1.1 Prices are in euro.</p><p>Y.1.2 Tolls are due.</p>", css))
    assert [paragraph.text for paragraph in code.paragraphs] == ["Prices are in euro.", "Tolls are due."]
    assert [(passage.text, passage.reason) for passage in code.left_out] == [
        ("Version 31", "It is a page header or footer.")
    ]
