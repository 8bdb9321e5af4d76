"""Every page in Chromium: axe-core at WCAG 2.2 AA, a narrow window, and no breach of the content security policy."""

from django.conf import settings

from tests.support import browser


def test_every_page(transactional_db, survey, site, page, live_server):
    session = site("administrator").cookies[settings.SESSION_COOKIE_NAME]
    page.context.add_cookies([{"name": session.key, "value": session.value, "url": live_server.url}])
    pages = [each for each in survey.visits if each.is_page]
    first_of_its_route = {each.route: each for each in reversed(pages)}
    addresses = [each.address for each in pages if not each.linked_from or first_of_its_route[each.route] is each]
    found = []
    for address in [*addresses, "/nowhere/"]:
        page.goto(address)
        found += [f"{address}: {fault}" for fault in browser.faults(page, address)]
    assert not found, "\n".join(found)


def test_a_faulty_page_would_be_found_out(page):
    page.set_content('<html lang="en"><title>Faulty</title><input><p style="width: 400px; margin: 0">Wide</p>')
    assert [each.partition(":")[0] for each in browser.faults(page, "faulty")] == ["label", "reflow"]


def test_the_site_works_by_keyboard_alone(page, tester, password, bundled):
    page.goto("/sign-in/?next=/suites/")
    page.keyboard.type(tester.username)
    page.keyboard.press("Tab")
    page.keyboard.type(password)
    page.keyboard.press("Enter")
    page.wait_for_url(lambda url: "sign-in" not in url)
    page.keyboard.press("Tab")
    assert page.locator(":focus").inner_text() == "Skip to the content"
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    assert page.locator("main :focus").evaluate("stop => getComputedStyle(stop).outlineStyle") == "solid"
