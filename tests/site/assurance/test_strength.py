from io import BytesIO

from openpyxl import load_workbook

from tests.support.runs import run

HEADER = "unit_type,QAO,QD,FCLAF,system QAOLF\n"
WITH_THE_FLOW = f"{HEADER}ircu,100,50,0.98,98\n"
AGAINST_THE_FLOW = f"{HEADER}ircu,98,-50,0.98,100\n"
WARNING = "the runs for F.4.3.4 cannot tell the text after Mod_21_19 from the text before"


def test_sign_off_warns_until_a_run_tells_the_new_text_from_the_old(bundled, tester, analyst_client):
    run(tester, WITH_THE_FLOW, subject="F.4.3.4")
    assert WARNING in analyst_client.get("/modifications/Mod_21_19/sign-off/").text
    run(tester, AGAINST_THE_FLOW, subject="F.4.3.4")
    page = analyst_client.get("/modifications/Mod_21_19/sign-off/").text
    assert WARNING not in page
    assert "The two texts differ in 1 result." in page


def test_one_click_gives_a_workbook_that_closes_the_gaps(bundled, tester, viewer_client):
    weak = run(tester, WITH_THE_FLOW, subject="F.4.3.4")
    assert "QD ≥ 0 does not hold" in viewer_client.get(f"/runs/{weak.pk}/strength/").text
    download = viewer_client.get(f"/runs/{weak.pk}/cases-for-the-gaps.xlsx")
    notes = load_workbook(BytesIO(download.getvalue()))["Notes"]
    assert any("Tells the text after Mod_21_19" in (text or "") for _, text in notes.values)
