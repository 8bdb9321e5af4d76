"""The documents that the Secretariat sends."""

import io
import zipfile
from datetime import date

import pdfplumber
import pytest
from lxml import etree

from calculations.code.entries import Paragraph
from calculations.code.text import CodeText
from calculations.documents.edition import Edition
from calculations.documents.read import read_proposal
from calculations.documents.word.xml import W
from semcompliance.modifications import decisions, proposals
from semcompliance.modifications.models import Meeting
from semcompliance.reports.code import printed_code
from tests.support.register import Form, insert, on_agenda, propose, recommended, url
from tests.support.runs import content

pytestmark = pytest.mark.usefixtures("bundled")

FILLED = {
    "proposer": "Example Energy",
    "explanation": "A levy is needed.",
    "justification": "Costs are not recovered.",
    "objectives": ["b"],
    "implication": "They stay so.",
    "working_group": "Not needed.",
    "impacts": "None.",
}


def finished(text="$$CX = 2$$", reference="Mod_02_26"):
    insert(proposal := propose(reference, **FILLED), "H.1.1", text)
    return proposal


def word(client, *route):
    """A Word file's header and body, as words."""
    archive = zipfile.ZipFile(io.BytesIO(content(client.get(url(*route)))))
    parts = (etree.fromstring(archive.read(f"word/{name}.xml")) for name in ("header", "document"))
    return [" ".join("".join(line.itertext()) for line in part.iter(f"{W}p")) for part in parts]


def test_a_finished_form_is_no_draft(viewer_client, printed):
    proposal = finished()
    header, body = word(viewer_client, "imports:word", proposal)
    assert header == ""
    assert "Left to do" not in body + printed(url("reports:proposal", proposal))


def test_a_form_with_a_formula_that_was_not_read_is_a_draft_and_says_where(viewer_client, printed):
    proposal = finished("It is:\n\n$$[Not read: a picture]$$")
    header, body = word(viewer_client, "imports:word", proposal)
    assert header.startswith("DRAFT")
    for said in (body, printed(url("reports:proposal", proposal))):
        assert said.count("Type what could not be read in H.1.1: a picture.") == 1
    assert "Type what could not be read: a picture." in printed(url("reports:modification", proposal))


@pytest.mark.any_database
def test_a_report_that_rests_on_our_summaries_is_a_draft_on_every_page(viewer_client):
    with pdfplumber.open(io.BytesIO(content(viewer_client.get(url("reports:recommendation", "Mod_21_19"))))) as pdf:
        pages = [page.extract_text() for page in pdf.pages]
    assert len(pages) > 2
    assert all("DRAFT" in page for page in pages)
    assert "Replace the summary of the proposal" in pages[0]
    assert any(page.count("Appendix 1: Mod_21_19") and "Date of receipt" in page for page in pages[2:])


def test_the_report_lists_its_gaps_until_they_are_filled(secretariat_client, printed):
    proposal = recommended(finished())
    header, body = word(secretariat_client, "reports:recommendation_word", proposal)
    assert header.startswith("DRAFT")
    assert "Record the legal review" in body
    assert "Record the Committee’s views at Meeting 120." in body

    proposal.agenda_items.update(views="Members agreed.")
    dates = {"report_date": "2026-05-01", "report_sent": "2026-05-08"}
    Form(secretariat_client, url("report", proposal)).save(legal_review="None was sought.", **dates)

    header, body = word(secretariat_client, "reports:recommendation_word", proposal)
    assert header == ""
    for said in (body, printed(url("reports:recommendation", proposal))):
        assert "To be completed" not in said
        assert "1.0 1 May 2026" in said
        assert "2.0 8 May 2026" in said
        assert "23 April 2026 Meeting 120: Recommended for Approval by unanimous vote" in said
        assert "Example Energy" in said.rpartition("Appendix 1: Mod_02_26")[2]


def test_a_report_cannot_be_sent_before_its_own_date(secretariat_client):
    form = Form(secretariat_client, url("report", recommended(finished())))
    assert "cannot be later" in form.refused(report_date="2026-05-08", report_sent="2026-05-01")


def test_the_report_in_word_imports_back_with_its_vote_and_its_drafting(viewer_client):
    read = read_proposal("report.docx", content(viewer_client.get(url("reports:recommendation_word", "Mod_21_19"))))
    facts = read.as_json()
    assert (facts["kind"], facts["id"], facts["received"]) == ("recommendation_report", "Mod_21_19", "2019-11-12")
    assert facts["meeting"] == {"number": 95, "date": "2019-12-05"}
    assert facts["votes"] == {"approve": 10, "reject": 0, "abstain": 0}
    assert [passage.number for passage in read.drafting.paragraphs] == ["F.4.3.2", "F.4.3.3", "F.4.3.4", "F.4.3.5"]


@pytest.fixture
def meeting():
    """Meeting 121 votes on a proposal that Meeting 120 deferred, and has not reached a new one."""
    deferred, new = finished(), propose("Mod_03_26", title="Rebates at $5 or $6", received=date(2026, 6, 17))
    decisions.defer(on_agenda(deferred), None, views="More data is needed.")
    on_agenda(new, 121, date(2026, 6, 18))
    item = on_agenda(proposals.find("Mod_02_26"), 121, date(2026, 6, 18))
    votes = [("Supplier Member", "approve"), ("Generator Member", "approve"), ("DSU Member", "reject")]
    decisions.record_vote(item, votes, None, views="The data will do.")
    Meeting.objects.create(number=122, date=date(2026, 8, 20))
    return item.meeting


def test_the_agenda_takes_returning_proposals_before_new_ones(meeting, viewer_client, printed):
    header, body = word(viewer_client, "reports:agenda_word", 121)
    assert header == ""
    for said in (body, printed(url("reports:agenda", 121))):
        returning, _, new = said.partition("New proposals")
        assert "To approve the minutes of 23 April 2026." in returning
        assert "Mod_02_26 A proposal Example Energy Standard. Deferred at Meeting 120." in returning
        assert "Rebates at $5 or $6" in new
        assert "after the last day for proposals" in new
        assert "Meeting 122 is on 20 August 2026." in new


def test_the_minutes_give_views_and_votes_and_what_is_left_to_minute(meeting, viewer_client, printed):
    header, body = word(viewer_client, "reports:minutes_word", 121)
    assert header.startswith("DRAFT")
    for said in (body, printed(url("reports:minutes", 121))):
        assert "The data will do. Recommended for Approval by majority vote: 2 for, 1 against and 0 abstaining." in said
        assert "DSU Member Reject" in said
        assert "Record the outcome of Mod_03_26." in said
        assert said.count("Rebates at $5 or $6") == 2


def test_the_position_opens_with_its_conclusion_and_a_chart(behind, printed):
    first_page = printed(url("reports:position")).partition("Contents")[0]
    assert "Tests do not conform for F.4.3.4." in first_page
    assert "Chapter F: 1 does not conform and" in first_page.partition("Conclusion")[2]


def test_a_formula_that_cannot_run_is_sent_as_it_was_printed_and_not_as_latex():
    code = CodeText("the text", {"levy": Paragraph("levy", "H.1.1", r"$$CX_{u\gamma} = (\frac{QA_{u}}{2} < $$")})
    html = printed_code(Edition(code)).html()
    assert "CX<sub>uγ</sub> = ((QA<sub>u</sub>) / (2) &lt;" in html
    assert "frac" not in html
