"""What people type stays text. The furnished site has markup in every title, drafting, formula, file name and cell."""

import csv
import io
import re
import subprocess
import zipfile
from base64 import b64decode

import lxml.etree
import lxml.html
import openpyxl
import pytest

from semcompliance.accounts.models import User
from semcompliance.oracles import findings
from semcompliance.oracles.models import Finding
from tests.support.furnished import MARKUP

pytestmark = pytest.mark.any_database

MARKED = "//*[local-name() = 'x-mark'] | //*[@data-mark]"
AS_UPLOADED = {"oracles:file", "imports:original", "modifications:attachment"}


def made_here(survey, kind):
    found = [each for each in survey.visits if kind in each.kind and each.content and each.route not in AS_UPLOADED]
    assert found
    return found


def pictures(html):
    return [b64decode(each) for each in re.findall(r"data:image/svg\+xml;base64,([\w+/=]+)", html)]


def test_in_pages(survey):
    pages = {each.address: lxml.html.fromstring(each.content) for each in made_here(survey, "text/html")}
    assert [address for address, page in pages.items() if page.xpath(MARKED)] == []
    assert MARKUP in pages["/modifications/Mod_90_26/"].find(".//h1").text_content()


def test_in_typeset_formulas(survey):
    drawn = {picture for each in made_here(survey, "text/html") for picture in pictures(each.content.decode())}
    assert drawn
    assert not any(lxml.etree.fromstring(picture).xpath(MARKED) for picture in drawn)


def test_in_pdfs(survey):
    assert len(survey.printed) >= 6
    assert not any(lxml.html.fromstring(html).xpath(MARKED) for html in survey.printed)
    for each in made_here(survey, "application/pdf"):
        text = subprocess.run(["pdftotext", "-", "-"], input=each.content, capture_output=True, check=True).stdout
        assert re.search(rb"<x-?\s*mark>", text), each.address


def test_in_workbooks(survey):
    cells = [
        (each.address, cell)
        for each in made_here(survey, "spreadsheetml")
        for sheet in openpyxl.load_workbook(io.BytesIO(each.content))
        for row in sheet.iter_rows()
        for cell in row
        if "x-mark" in str(cell.value)
    ]
    assert len({address for address, _ in cells}) >= 3
    assert [(address, cell.coordinate) for address, cell in cells if cell.data_type != "s"] == []


def test_in_csv(survey):
    rows = [row for each in made_here(survey, "text/csv") for row in csv.reader(io.StringIO(each.content.decode()))]
    marked = [cell for row in rows for cell in row if "x-mark" in cell]
    assert marked
    assert [cell for cell in marked if cell.startswith("=")] == []


def test_in_word_files(survey):
    for each in made_here(survey, "wordprocessingml"):
        document = lxml.etree.fromstring(zipfile.ZipFile(io.BytesIO(each.content)).read("word/document.xml"))
        assert not document.xpath(MARKED)
        assert "<x-mark>" in "".join(document.itertext())


def test_in_e_mail(site, mailoutbox, django_capture_on_commit_callbacks):
    finding = Finding.objects.get(title=MARKUP)
    finding.title += "\r\nBcc: other@example.org"
    with django_capture_on_commit_callbacks(execute=True):
        findings.comment(finding, MARKUP, User.objects.get(username="tester"))
    (sent,) = (each.message() for each in mailoutbox)
    assert (sent.get_content_type(), sent["Bcc"]) == ("text/plain", None)
    assert MARKUP in sent.get_payload(decode=True).decode()


def test_an_upload_comes_back_only_as_a_download(survey, site):
    client = site("viewer")
    for address in {each.route: each.address for each in survey.visits if each.route in AS_UPLOADED}.values():
        response = client.get(address)
        assert response["Content-Disposition"].startswith("attachment;")
        assert response["X-Content-Type-Options"] == "nosniff"
