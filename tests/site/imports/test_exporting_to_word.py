import io
import zipfile
from dataclasses import replace
from datetime import date

import pytest

from calculations.code.entries import DatedValue, Paragraph, Parameter
from calculations.documents.formats import read_document
from semcompliance.codebook.models import Baseline
from semcompliance.codebook.register import load_register
from semcompliance.imports import chapters, files
from semcompliance.imports.models import Import
from semcompliance.imports.review import dependencies, review_of
from semcompliance.modifications import drafting
from tests.support.code import whole_code
from tests.support.register import RECEIVED, insert, propose, url, words

pytestmark = pytest.mark.usefixtures("bundled")


@pytest.mark.parametrize("reference", ["Mod_21_19", "Mod_17_21", "Mod_09_23", "Mod_01_26"])
def test_exported_drafting_imports_back_and_changes_nothing(reference, viewer_client, secretariat_client, upload, save):
    register = load_register()
    data = b"".join(viewer_client.get(f"/modifications/{reference}/drafting.docx"))
    review = upload(secretariat_client, "drafting.docx", data)
    matches = review.context["review"].matches
    assert {match.drafted for match in matches} == set(register.modification(reference).entries)
    assert [warning for match in matches for warning in match.warnings] == []
    save(secretariat_client, review)
    assert not Import.objects.get().waiting
    assert load_register() == register


AWKWARD = {
    "title": "Impacts of a $5 or $6 <levy> & more",
    "type": "urgent",
    "proposer": "Standard Energy 2026",
    "originator_name": "The Regulation Team",
    "originator_phone": "",
    "originator_email": "regulation@example.org",
    "documents_affected": "T&SC Part B",
    "sections": "H.1.1, Glossary",
    "code_version": "V31.0",
    "explanation": "First line\nsecond line.\n\nLegal Drafting Change\n\n- a\tb\n\n\n(State the case) {++here++}",
    "justification": "Impacts\n\nIt costs $5 or $6.",
    "objectives": ["b", "e"],
    "objectives_note": "Unlike (d) to promote competition, these two are furthered.",
    "implication": r"$CX_{u\gamma}$ stays unpaid.",
    "working_group": "",
    "impacts": "No system is changed.",
}


def test_every_field_of_the_form_imports_back_the_same(viewer_client):
    proposal = propose(depends_on=["Mod_01_26"], **AWKWARD)
    insert(proposal, "H.1.1", "$$CX = 2$$")
    document = read_document("form.docx", b"".join(viewer_client.get(url("imports:word", proposal))))
    proposal.delete()

    review = review_of(document)

    assert review.read == {name: value for name, value in AWKWARD.items() if value} | {"received": RECEIVED}
    assert dependencies(review.proposal) == ["Mod_01_26"]
    assert [(match.item.label, match.item.after) for match in review.matches] == [("H.1.1", "$$CX = 2$$")]
    assert review.proposal.review == []


def exported(client, proposal):
    return b"".join(client.get(url("imports:word", proposal)))


def retyped(data, old, new):
    """The same file, as if someone had typed over some words in Word."""
    source, packed = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    assert source.read("word/document.xml").count(f">{old}<".encode()) == 1
    with zipfile.ZipFile(packed, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(f">{old}<".encode(), f">{new}<".encode()))
    return packed.getvalue()


def drafted(reference):
    """Whatever identity each entry has been given."""
    entries = load_register().modification(reference).entries
    return {replace(entry, identity="", source="") for entry in entries}


@pytest.fixture
def beyond_the_text(bundled):
    """A proposal that changes headings, parameters and a unit."""
    chapters.load(files.receive_code("code.docx", whole_code(), None), Baseline.objects.get(name="V31.0"), None)
    proposal = propose(**AWKWARD)
    code = load_register().before(proposal.reference)
    strike, curve = code.parameters["PSTR"], code.parameters["qRSC"]
    next_year = DatedValue((("450.25",),), date(2026, 10, 1), date(2027, 9, 30), "A $5 paper", confirmed=False)
    entries = [
        Paragraph("levies", "H.1.1", "A levy is due.", heading="Charges\nLevies"),
        Paragraph("section", "H.1", "", heading="Other Charges"),
        replace(code.numbered("Y.1", or_heading=True), number="Y.2", heading="General Rules"),
        replace(code.numbered("AP12", or_heading=True), heading="MEETINGS AND PAPERS"),
        replace(code.numbered("AP12 3.2"), heading="Steps"),
        replace(code.numbered("Appendix E paragraph 1"), heading="", text="It lists what is published."),
        replace(code.glossary["CTOLL"], unit="£"),
        replace(strike, values=(*strike.values, next_year)),
        replace(curve, name="The Curve", values=(replace(curve.values[0], rows=(("0", "2500"), ("400", "-1.5"))),)),
        replace(code.parameters["AnPP"], blank=True),
        Parameter("floor", "Levy Floor", ("PLEVY",), (DatedValue((("7",),), origin="The proposal"),)),
    ]
    drafting.draft(proposal, entries, None)
    return proposal


def test_headings_parameters_and_units_import_back_the_same(beyond_the_text, secretariat_client, upload, save):
    reference, data = beyond_the_text.reference, exported(secretariat_client, beyond_the_text)
    entries = drafted(reference)
    assert review_of(read_document("form.docx", data)).proposal.doubts == ()
    beyond_the_text.delete()

    review = upload(secretariat_client, "form.docx", data)
    assert "Nothing in it is doubtful" in words(review)
    save(secretariat_client, review)

    assert drafted(reference) == entries


def test_a_value_retyped_in_word_is_saved_unless_it_is_no_number(beyond_the_text, secretariat_client, upload, save):
    data = exported(secretariat_client, beyond_the_text)

    review = upload(secretariat_client, "form.docx", retyped(data, "450.25", "€460"))
    assert '"€460" should be 1 plain number, for PSTR' in words(review)
    ticked = {f"parameter{index}-keep": "on" for index in range(4)}
    assert "Strike Price cannot be saved as it stands" in words(save(secretariat_client, review, **ticked))

    save(secretariat_client, upload(secretariat_client, "form.docx", retyped(data, "450.25", "460")), **ticked)
    strike = load_register().after(beyond_the_text.reference).parameters["PSTR"]
    assert strike.on(date(2027, 1, 1)).rows == (("460",),)
