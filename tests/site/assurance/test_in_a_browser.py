from tests.support.browser import assert_accessible


def test_a_fault_shows_as_it_is_typed_and_is_dismissed_once_saved(bundled, analyst, sign_in):
    page = sign_in(analyst)
    page.goto("/modifications/Mod_01_26/drafting/insert/paragraph/")
    page.fill("[name=number]", "E.4.2.3")
    page.fill("[name=text]", "$$CX_γ = QM_γ + PIMB_γ$$")
    page.get_by_text("1 fault in this drafting").wait_for()
    page.get_by_role("button", name="Save").click()

    page.get_by_role("link", name="Faults and effect").click()
    page.get_by_role("link", name="Dismiss : QM (MWh) and PIMB").click()
    page.get_by_label("Reason").fill("To be settled at the meeting.")
    page.get_by_role("button", name="Dismiss it").click()
    page.get_by_text("1 dismissed finding").click()
    assert page.get_by_text("To be settled at the meeting.").is_visible()
    assert_accessible(page)
