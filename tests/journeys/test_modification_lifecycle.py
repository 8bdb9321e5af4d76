"""A modification with a formula that the register has never held, from its proposal to its verification."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests.support.browser import assert_accessible
from tests.support.journeys import add_file, fill, follow, go_to, press, report

# The one journey that is made on PostgreSQL too, where each step commits as it does on a real site.
pytestmark = pytest.mark.database

ID, TITLE = "Mod_50_26", "A fee on exports"
DRAFTING = r"""The fee for each unit is:

$$CFEE_{u\gamma} = Max(QM_{u\gamma}, 0) \times 3$$

where:

- (a) $QM_{u\gamma}$ is the Metered Quantity."""
# 3 for each MWh exported, and nothing on an import. The first release pays the importer instead.
OUTPUT = "unit,period,QM,expected CFEE,system CFEE\nGU_1,1,10,30,30\nGU_1,2,2.5,7.5,7.5\nSU_1,1,-4,0,{}\n"
PATIENT = {"timeout": 60_000}


def days_ago(days):
    return (timezone.localdate() - timedelta(days)).isoformat()


def open_tab(page, tab):
    go_to(page, "Dashboard")
    follow(page, ID, exact=True)
    page.get_by_role("navigation", name=ID).get_by_role("link", name=tab).click()


def says(page, words):
    expect(page.get_by_role("main")).to_contain_text(words, **PATIENT)


def raise_and_draft(page):
    go_to(page, "Modifications")
    follow(page, "Raise a proposal")
    fill(page, {"Proposal ID": ID, "Title": TITLE, "Date of receipt": days_ago(60), "Proposer": "Example Energy"})
    fill(page, {"Explanation": "Exports should bear a fee.", "Justification": "They cause the cost."})
    press(page, "Raise proposal")
    follow(page, "Insert a paragraph")
    page.get_by_label("Number", exact=True).fill("H.1.1")
    page.get_by_label("Text", exact=True).fill(DRAFTING)
    expect(page.locator("#preview")).to_contain_text("This runs, and gives CFEE", **PATIENT)
    press(page, "Save")
    says(page, "can be tested now")


def vote_and_approve(page):
    go_to(page, "Modifications")
    follow(page, "Meetings")
    follow(page, "Add a meeting")
    fill(page, {"Number": 140, "Date": days_ago(40)})
    press(page, "Save")
    page.get_by_label("Proposal", exact=True).select_option(label=f"{ID} {TITLE}")
    press(page, "Add to the agenda")
    follow(page, "Record the vote")
    press(page, "Every named seat approves")
    press(page, "Record the vote")
    open_tab(page, "Decision")
    assert "by unanimous vote at Meeting 140" in report(page, "Download the report as a PDF")[0]
    follow(page, "Record the decision")
    page.get_by_label("Approved", exact=True).check()
    fill(page, {"Date of the decision": days_ago(30)})
    page.get_by_label("after its system changes are delivered").check()
    press(page, "Record the decision")
    says(page, "It takes effect once its system changes are delivered.")


def release(page):
    go_to(page, "Modifications")
    follow(page, "Releases")
    follow(page, "Add a release")
    fill(page, {"Name": "Release Z", "Delivered on": days_ago(10)})
    press(page, "Save")
    open_tab(page, "Delivery")
    follow(page, "Add a change request")
    fill(page, {"Reference": "CR900"})
    page.get_by_label("Release").select_option(label="Release Z")
    press(page, "Save")
    says(page, "In force since")


def check(page, importers_fee):
    add_file(page, "fees.csv", OUTPUT.format(importers_fee))
    page.get_by_label("Release").select_option(label="Release Z")
    press(page, "Continue")
    press(page, "Run the check")


def find_a_defect(page):
    open_tab(page, "Tests and sign-off")
    follow(page, "Upload cases")
    check(page, -12)
    says(page, "System diverges")
    press(page, "Raise a finding")
    follow(page, "Set class and owner")
    page.get_by_label("Owner").select_option(label="analyst")
    press(page, "Save")
    says(page, "System defect")


def show_it_mended(page):
    go_to(page, "Tests")
    follow(page, "H.1.1: fees.csv")
    follow(page, "Upload new output")
    check(page, 0)
    says(page, f"The system conforms to the text after {ID} in all 3 results.")
    press(page, "Compare")
    says(page, "1 divergence is fixed.")
    page.go_back()
    press(page, "Close finding")
    says(page, "Closed, as run")


def test_a_new_formula_is_raised_decided_delivered_tested_and_signed_off(
    bundled, page, sign_in, secretariat, analyst, tester, viewer, mailoutbox
):
    page.set_default_timeout(120_000)
    raise_and_draft(sign_in(analyst))
    vote_and_approve(sign_in(secretariat))
    release(sign_in(analyst))
    find_a_defect(sign_in(tester))

    sign_in(analyst)
    expect(page.get_by_role("region", name="In force, but never verified")).to_contain_text(ID)
    open_tab(page, "Tests and sign-off")
    follow(page, "Sign off", exact=True)
    says(page, "Results for H.1.1 do not conform")

    show_it_mended(sign_in(tester))
    assert {message.to[0] for message in mailoutbox} == {analyst.email}

    open_tab(sign_in(analyst), "Tests and sign-off")
    follow(page, "Sign off", exact=True)
    assert_accessible(page)
    press(page, "Sign off")
    says(page, f"{ID} is verified")

    sign_in(viewer)
    expect(page.get_by_role("region", name="In force, but never verified")).not_to_contain_text(ID)
    follow(page, f"{ID}, Verified: Verified")
    pages = report(page, "Download the compliance report")
    assert f"{ID} is verified" in pages[0]
    assert "Signed off by analyst" in pages[0]
    assert "Release Z" in pages[0]
