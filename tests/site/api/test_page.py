from semcompliance.modifications.models import Release
from tests.support.browser import assert_accessible


def test_an_operation_is_tried_from_the_page(sign_in, analyst):
    page = sign_in(analyst)
    page.goto("/api/v1/docs/")
    page.get_by_text("delivery", exact=True).click()
    page.get_by_text("Add a release").click()
    page.get_by_role("button", name="Try it out").click()
    page.locator("textarea.body-param__text").fill('{"name": "Release M"}')
    page.get_by_role("button", name="Execute").click()
    page.locator(".live-responses-table").get_by_text("201").wait_for()
    assert Release.objects.get().name == "Release M"
    assert_accessible(page)
