"""A tester picks a paragraph, uploads a file with its own headers, and learns where the system diverges and why."""

from playwright.sync_api import expect

from tests.support.browser import assert_accessible
from tests.support.journeys import add_file, downloaded, fill, follow, go_to, press, report
from tests.support.runs import NOT_UPDATED

EXPORT = NOT_UPDATED.replace("system QABLF", "Settled")
PATIENT = {"timeout": 60_000}


def test_from_a_paragraph_and_a_file_to_a_report(bundled, sign_in, tester):
    page = sign_in(tester)
    page.set_default_timeout(120_000)
    go_to(page, "The Code")
    follow(page, "F.4.3.4")
    fill(page, {"QD (MWh)": 100, "FCLAF": 0.8, "QAB (MWh)": -40})
    press(page, "Calculate")
    expect(page.get_by_role("region", name="QABLF")).to_contain_text("QABLF = −32 MWh", **PATIENT)
    assert_accessible(page)

    follow(page, "Upload cases")
    add_file(page, "export.csv", EXPORT.replace("-80", "n/a"))
    page.get_by_label("Text to judge by").select_option("after Mod_21_19")
    press(page, "Continue")
    page.get_by_label("Read Settled as").select_option("system QABLF")
    assert_accessible(page)
    press(page, "Run the check")
    expect(page.locator(".error-summary")).to_contain_text('export.csv, row 4, column QAB: "n/a"', **PATIENT)

    add_file(page, "export.csv", EXPORT)
    press(page, "read the columns again")
    expect(page.locator(".error-summary")).to_have_count(0, **PATIENT)
    expect(page.get_by_label("Read Settled as")).to_have_value("system QABLF")
    press(page, "Run the check")
    expect(page.locator(".headline")).to_contain_text("follows the text as it stood before Mod_21_19", **PATIENT)

    page.get_by_label("Verdict").select_option("failing")
    press(page, "Filter")
    expect(page.locator("#results tbody tr")).to_have_count(2, **PATIENT)
    follow(page, "Working of QABLF for against")
    expect(page.get_by_role("dialog")).to_contain_text("export.csv, row 3", **PATIENT)
    assert_accessible(page)
    page.keyboard.press("Escape")
    expect(page.get_by_role("link", name="Working of QABLF for against")).to_be_focused()
    assert len(downloaded(page, "CSV").splitlines()) == 1 + 2

    pages = report(page, "Download the PDF report")
    assert "The system follows the text as it stood before Mod_21_19" in pages[0]
    assert "Settled as system QABLF" in " ".join(pages)
