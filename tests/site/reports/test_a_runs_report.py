import hashlib
import re
from io import BytesIO

import pdfplumber
import pytest
from pdfminer.pdftypes import resolve1

from semcompliance.reports.models import IssuedReport
from tests.support.register import url
from tests.support.runs import NOT_UPDATED, UPDATED, again, content, pages_of, run

HEADER = "case,unit_type,QD,FCLAF,QAB,system QABLF\n"
MARGIN = 56
"""20 mm, in points."""


@pytest.mark.any_database
def test_it_is_a_tagged_archival_pdf_with_its_conclusion_first_and_true_contents(behind, viewer_client):
    pdf = content(viewer_client.get(url("reports:run", behind.pk)))
    pages = pages_of(pdf)

    assert "The system follows the text as it stood before Mod_21_19" in pages[0]
    assert "by up to 36.000 MWh: in all, −54.000 MWh net and 54.000 MWh gross" in pages[0]
    contents = re.findall(r"(\d) ([A-Z][^.]+?) ?\.{3,} ?(\d+)", pages[0].partition("CONTENTS")[2])
    assert len(contents) == 9
    assert all(f"{number} {heading}" in pages[int(page) - 1] for number, heading, page in contents)
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    with pdfplumber.open(BytesIO(pdf)) as document:
        catalogue = document.doc.catalog
        figures = [each for each in _elements(document.structure_tree) if each["type"] == "Figure"]
        assert resolve1(catalogue["MarkInfo"])["Marked"]
        assert re.search(rb'pdfaid:part="2".*pdfaid:conformance="A"', resolve1(catalogue["Metadata"]).get_data())
    assert all(each.get("alt_text") for each in figures)
    assert any("The largest difference is" in each["alt_text"] for each in figures)


def _elements(tree):
    for element in tree:
        yield element
        yield from _elements(element.get("children", []))


@pytest.mark.any_database
def test_long_names_and_large_figures_stay_inside_the_margins(bundled, tester, viewer_client):
    figures = "ircu,1,0.8,-123456789012.345,123456789012.345,-9876543210987.6"
    rows = f"{HEADER[:-1]},expected QABLF\n" + "".join(f"{'W' * 150}{n},{figures}\n" for n in range(9))
    found = run(tester, rows)
    suite = found.version.suite
    suite.name = "W" * 200
    suite.save()
    found.version.files.update(name=f"{'W' * 200}.csv")

    with pdfplumber.open(BytesIO(content(viewer_client.get(url("reports:run", found.pk))))) as document:
        beyond = [
            (page.page_number, letter["text"])
            for page in document.pages
            for letter in page.chars
            if letter["text"].strip() and not MARGIN - 1 <= letter["x0"] < letter["x1"] <= page.width - MARGIN + 1
        ]

    assert beyond == []


@pytest.mark.parametrize(
    "words",
    [
        "All of it is added by Mod_21_19",
        "QABLF = −64 MWh",
        "The text as it stood before Mod_21_19 accounts for both results",
        "F.4.3.5 Loss adjustment for an interconnector's capacity",
        "started by tester",
        "QABLF: 0.0005 MWh",
        "F.4.3.4 from Mod_21_19",
        hashlib.sha256(NOT_UPDATED.encode()).hexdigest(),
    ],
)
def test_it_has_what_an_auditor_asks_for(behind, printed, words):
    assert words in printed(url("reports:run", behind.pk))


def test_it_names_the_readings_and_parameters_relied_on(bundled, tester, printed):
    found = run(tester, "qTOR2,qRR,qORR,system PRS\n1,200,450,2000\n", subject="E.4.2.2", selection="after Mod_01_26")

    said = printed(url("reports:run", found.pk))

    assert "This rests on an interpretation of the definition of qSTR that has not been confirmed." in said
    assert "(0, 3000) (500, 500)" in said


def test_a_long_table_is_capped_and_the_totals_cover_every_row(bundled, tester, printed):
    found = run(tester, HEADER + "".join(f"c{n},ircu,1,1,0,{n}\n" for n in range(1, 101)))

    said = printed(url("reports:run", found.pk))

    assert "capped at the 20 largest of 100 results" in said
    assert "5,050.000 MWh gross" in said
    assert "c81 " in said
    assert "c80 " not in said.partition("The largest divergences")[2].rpartition("The largest divergences")[2]


def test_an_issued_report_never_changes(behind, printed, analyst_client):
    first = printed(url("reports:run", behind.pk))
    assert content(analyst_client.get(url("reports:run", behind.pk))).count(b"by viewer") == 1
    again(behind, UPDATED)

    assert "This evidence is stale" in printed(url("reports:run", behind.pk))
    kept = IssuedReport.objects.earliest("pk")
    assert printed(kept.get_absolute_url()) == first
    with pytest.raises(TypeError):
        kept.save()
