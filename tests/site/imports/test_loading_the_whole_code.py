import io
import json
from argparse import Namespace

import pdfplumber
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from calculations.documents.chapter import read_chapter
from calculations.documents.read import read_proposal
from semcompliance.cli import import_code
from semcompliance.codebook.models import Baseline
from semcompliance.codebook.register import load_register
from semcompliance.imports import chapters, files, saving
from semcompliance.imports.review import document_of, review_of
from tests.site.api.support import Api
from tests.support.code import CHAPTER, GLOSSARY, PROCEDURE, grid, heading, whole_code
from tests.support.register import Form, insert, propose, url, words
from tests.support.word import deleted, docx, form, inserted, p

pytestmark = pytest.mark.usefixtures("bundled")
LATER = docx(*CHAPTER[:2], p("Y.1.1 Each Working Day has a Toll, set under paragraph 2 of Appendix E."), *PROCEDURE[:2],
    p("3.1 The Secretariat shall publish the agenda."), *PROCEDURE[3:], p("3.3 Keep minutes."))  # fmt: skip


@pytest.fixture
def loaded(bundled):
    chapters.load(files.receive_code("code.docx", whole_code(), None), Baseline.objects.get(name="V31.0"), None)
    return text()


def text(name="V31.0"):
    return load_register().baseline(name)


def in_chapter_y(name="V31.0"):
    return {paragraph.number: paragraph.identity for paragraph in text(name).find("Y")}


def command(data, capsys, **options):
    defaults = {"baseline": "V31.0", "format": "json", "dry_run": False, "overwrite": False, "keep_missing": False}
    status = import_code.run("code.docx", data, Namespace(**defaults | options))
    return status, json.loads(capsys.readouterr().out)


def test_a_load_shows_what_it_will_add_change_and_remove_before_it_does(loaded, secretariat_client, upload):
    page = upload(secretariat_client, "later.docx", LATER, "chapters")
    assert "would add 1, change 2 and remove 1" in words(page)
    assert "Y.1.1 Prices are in euro." in words(page)
    assert text().entries == loaded.entries

    changes = secretariat_client.get(page.request["PATH_INFO"], {"show": "changed"})
    assert "<del>circulate</del><ins>publish</ins>" in changes.text
    (confirming,) = html.fromstring(page.content).xpath("//form[.//*[@name='seen']]")
    secretariat_client.post(page.request["PATH_INFO"], dict(confirming.form_values()))

    assert in_chapter_y() == {"Y.1.1": loaded.numbered("Y.1.2").identity}
    assert text().numbered("AP12 3.1").identity == loaded.numbered("AP12 3.1").identity
    assert text().find("Appendix E") == loaded.find("Appendix E")
    removed = secretariat_client.get(url("codebook:entry", loaded.numbered("Y.1.1").identity))
    assert "This is not in" in words(removed)


def test_nothing_is_loaded_if_the_baseline_has_moved_since_it_was_shown(loaded, secretariat_client):
    record, baseline = files.receive_code("later.docx", LATER, None), Baseline.objects.get(name="V31.0")
    seen = chapters.preview(chapters.chapter_of(record), baseline).digest
    chapters.load(files.receive_code("other.docx", docx(p("Y.1.1 Prices are in pounds.")), None), baseline, None)
    sent = {"baseline": baseline.pk, "seen": seen, "remove": "on"}
    assert "has changed since you were shown" in words(secretariat_client.post(record.get_absolute_url(), sent))
    assert text().numbered("Y.1.1").text == "Prices are in pounds."


def test_the_command_overwrites_only_when_told_to(loaded, capsys):
    status, said = command(LATER, capsys)
    assert (status, said["saved"], text().entries) == (1, [], loaded.entries)
    assert {effect: said["changes"][effect] for effect in ("added", "changed", "removed")} == {
        "added": ["AP12 3.3"],
        "changed": ["Y.1.1", "AP12 3.1"],
        "removed": ["Y.1.1"],
    }
    assert command(LATER, capsys, overwrite=True)[0] == 0
    assert list(in_chapter_y()) == ["Y.1.1"]


def test_a_new_baseline_leaves_the_earlier_its_own_text(loaded, capsys):
    command(LATER, capsys, baseline="V32", dry_run=True)
    assert not Baseline.objects.filter(name="V32").exists()
    command(LATER, capsys, baseline="V32")
    assert (list(in_chapter_y("V32")), text().entries) == (["Y.1.1"], loaded.entries)


def test_an_extract_removes_nothing_and_a_glossary_only_what_it_once_listed(loaded, capsys):
    assert command(docx(heading("PART B"), p("Y.1.1 Changed.")), capsys)[1]["changes"]["removed"] == []
    shorter = docx(*GLOSSARY[:2], grid(("Toll", "means a fee."), ("Party", "means a person.")))
    assert command(shorter, capsys)[1]["changes"]["removed"] == ["Working Day"]


def test_the_api_shows_a_load_and_removes_only_if_asked(loaded, secretariat):
    api = Api(secretariat)
    sent = api.upload("imports/", kind="chapter", file=SimpleUploadedFile("y.docx", docx(*CHAPTER[:3])))
    assert api.get(f"imports/{sent['id']}/preview/", baseline="V31.0")["changes"]["removed"] == ["Y.1.2"]
    saved = api.post(f"imports/{sent['id']}/save/", baseline="V31.0")
    assert "Kept Y.1.2, which the file does not have." in saved["outcome"]
    assert api.get("paragraphs/Agreed Procedure 12 section 3.1/", baseline="V31.0")["number"] == "AP12 3.1"


def test_the_contents_are_a_tree_and_terms_link_both_ways(loaded, viewer_client):
    contents = html.fromstring(viewer_client.get(url("codebook:browse")).content)
    (agenda,) = contents.xpath("//li[a='AP12: MEETINGS']/ul/li/a[.='AP12 3: AGENDA']")
    assert "Send the agenda." in words(viewer_client.get(url("codebook:browse") + agenda.get("href")))

    paragraph = html.fromstring(viewer_client.get(url("codebook:entry", loaded.numbered("Y.1.2").identity)).content)
    links = {link.text: link.get("href") for link in paragraph.xpath("//*[@class='legal']//a")}
    assert list(links) == ["Working Day", "Toll", "2"]
    assert links["2"] == url("codebook:entry", loaded.numbered("Appendix E paragraph 2").identity)
    assert "used in 2 places Y.1.2Appendix E paragraph 1" in words(viewer_client.get(links["Working Day"]))


def test_the_code_in_word_loads_back_the_same(bundled, viewer_client, loaded):
    downloaded = viewer_client.get(url("codebook:word"), {"text": "baseline:V31.0"}).getvalue()
    first, again = read_chapter("code.docx", whole_code()), read_chapter("again.docx", downloaded)
    assert set(first.paragraphs) <= set(again.paragraphs)
    assert set(first.terms) <= set(again.terms)
    assert set(first.headings) <= set(again.headings)


@pytest.mark.any_database
def test_a_redline_marks_the_changes_in_word_and_in_pdf(loaded, viewer_client, capsys):
    command(LATER, capsys, baseline="V32")
    asked = {"from-text": "baseline:V31.0", "to-text": "baseline:V32", "section": "agreed procedure 12"}
    drafting = read_proposal("redline.docx", viewer_client.get(url("codebook:word"), asked).getvalue()).drafting
    assert [(one.old_number, one.before, one.after) for one in drafting.paragraphs if one.before != one.after] == [
        ("AP12 3.1", "The Secretariat shall circulate the agenda.", "The Secretariat shall publish the agenda."),
        ("", "", "Keep minutes."),
    ]
    with pdfplumber.open(io.BytesIO(viewer_client.get(url("reports:code"), asked).getvalue())) as pdf:
        printed = " ".join(pdf.pages[0].extract_text().split())
    assert "3.1 The Secretariat shall circulatepublish the agenda. 3.2 Procedural Steps" in printed
    assert "DRAFT" not in printed


def test_a_download_that_has_our_summaries_says_that_it_is_a_draft(secretariat):
    with pdfplumber.open(io.BytesIO(Api(secretariat).get("code.pdf", section="E.4.2.1"))) as pdf:
        assert "Load the Code’s own wording of E.4.2.1" in pdf.pages[0].extract_text()


def test_a_proposal_changes_a_paragraph_of_an_agreed_procedure_and_no_other(loaded):
    changed = p("3.1 The Secretariat shall ", deleted("circulate"), inserted("publish"), " the agenda.")
    record, _ = files.receive("document", "form.docx", form(changed, sections="AP12 3.1"), None)
    saving.save_what_is_sure(record, review_of(document_of(record)))
    (drafted,) = load_register().modification("Mod_90_26").entries
    assert (drafted.identity, drafted.text) == (
        loaded.numbered("AP12 3.1").identity,
        "The Secretariat shall publish the agenda.",
    )


def test_a_paragraph_inserted_in_an_appendix_moves_the_next_and_references_follow(loaded, analyst_client):
    modification = propose()
    adding = Form(analyst_client, url("insert", modification, "paragraph"))
    adding.save(number="paragraph 2 of appendix e", text="New.", make_room="on")
    after = load_register().after(str(modification))
    assert [paragraph.text[:4] for paragraph in after.find("Appendix E")] == ["This", "New.", "The "]
    assert after.numbered("Y.1.2").text.endswith("under paragraph 3 of Appendix E.")


def test_a_proposal_whose_sections_affected_disagree_with_its_drafting_is_flagged(viewer_client):
    modification = propose(sections="AP12 section 4")
    insert(modification, "H.1.1")
    said = words(viewer_client.get(modification.get_absolute_url()))
    assert 'The drafting changes H.1.1, which "Sections affected" does not name.' in said
    assert '"Sections affected" names AP12 4, which the drafting does not change.' in said
    assert "F.1.1.1" in read_proposal("form.docx", form(p(inserted("F.1.1.1 New.")), sections="F.2")).warnings[0]
