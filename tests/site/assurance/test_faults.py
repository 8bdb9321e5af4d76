import re
from html import unescape

import lxml.html

from semcompliance.assurance.models import Dismissal
from semcompliance.modifications.models import Modification

SCARCITY = "/modifications/Mod_01_26/analysis/"
NO_VALUE = "PRS has no value where no Θ satisfies"
HTMX = {"HX-Request": "true"}


def dismissal_link(client):
    return unescape(re.search(r'href="(/code/faults/dismiss/[^"]+)"', client.get(SCARCITY).text)[1])


def typing(client, text, **more):
    form = {"beneath": "before:Mod_01_26", "modification": "Mod_01_26", "number": "X.1.1", "text": text}
    return client.post("/code/faults/typed/", form | more).text


def test_the_whole_code_is_linted_in_the_text_that_is_chosen(bundled, viewer_client):
    gap = "No paragraph gives XXXLF for the unit type Capacity Market Unit."
    assert gap in viewer_client.get("/code/faults/?text=before:Mod_21_19").text
    assert gap not in viewer_client.get("/code/faults/?text=after:Mod_21_19").text


def test_a_paragraph_shows_its_own_faults(bundled, viewer_client):
    page = viewer_client.get("/code/entries/non-performance-charge-unit/faults/", headers=HTMX).text
    assert "CSSLB is listed but no formula uses it." in page
    assert "$" not in page
    assert NO_VALUE not in page


def test_the_editor_lints_what_is_typed_and_saves_nothing(bundled, analyst_client):
    assert "their units differ" in typing(analyst_client, "$$CX_γ = QM_γ + PIMB_γ$$")
    assert "No faults in this drafting" in typing(analyst_client, r"$$CX_γ = QM_γ \times PIMB_γ$$")
    assert typing(analyst_client, "").strip() == ""
    assert "X.1.1" not in analyst_client.get("/modifications/Mod_01_26/drafting/").text


def test_the_editor_warns_when_unticking_a_unit_type_leaves_it_with_no_paragraph(bundled, analyst_client):
    form = {"identity": "losses-on-units", "number": "F.4.3.2", "limits": "", "unit_types": ["generator", "cmu"]}
    page = typing(analyst_client, r"$$XXXLF_γ = XXX_γ \times FCLAF_γ$$", **form)
    assert "No paragraph gives XXXLF for the unit type Supplier Unit." in page


def test_markup_in_drafting_stays_text(bundled, analyst_client):
    assert "<script>" not in typing(analyst_client, "<script> Error! Reference source not found.")


def test_an_objective_that_is_not_the_one_ticked_is_a_fault(bundled, viewer_client):
    Modification.objects.filter(reference="Mod_09_23").update(objectives_note="To promote competition in the market.")
    assert "has the words of objective (d)" in viewer_client.get("/modifications/Mod_09_23/analysis/").text


def test_a_dismissal_shows_its_reason_everywhere_until_it_is_taken_back(bundled, analyst_client):
    response = analyst_client.post(dismissal_link(analyst_client), {"reason": "Reserve is never negative."})
    assert response.url == SCARCITY
    assert "No fault was found." in analyst_client.get(SCARCITY).text
    assert "Reserve is never negative." in analyst_client.get("/code/faults/").text

    analyst_client.post("/code/faults/restore/", {"key": Dismissal.objects.get().key})
    assert "1 fault would stand" in analyst_client.get(SCARCITY).text
    assert [each.history_type for each in Dismissal.history.all()] == ["-", "+"]


def test_a_dismissal_needs_a_reason_a_drafter_and_a_real_finding(bundled, analyst_client, tester_client):
    link = dismissal_link(analyst_client)
    assert "Say why" in analyst_client.post(link, {"reason": " "}).text
    assert tester_client.post(link, {"reason": "No."}).status_code == 403
    assert analyst_client.post("/code/faults/dismiss/?finding=made-up", {"reason": "No."}).status_code == 400
    assert not Dismissal.objects.exists()


def test_the_way_back_stays_on_the_site(bundled, analyst_client):
    assert analyst_client.post("/code/faults/restore/", {"key": "x", "back": "//example.org/"}).url == "/code/faults/"


def test_many_faults_are_folded_by_paragraph_and_none_is_lost(bundled, viewer_client):
    page = lxml.html.fromstring(viewer_client.get("/modifications/Mod_17_21/analysis/").content)
    folds = page.find_class("fold")
    assert ["open" in fold.attrib for fold in folds] == [True] + [False] * (len(folds) - 1)
    shown = sum(len(fold.find_class("fault")) for fold in folds)
    assert f"{shown} faults would stand" in page.text_content()
