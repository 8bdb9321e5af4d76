def test_signing_in_leads_to_the_page_that_was_asked_for(client, tester, password):
    response = client.post("/sign-in/", {"username": "Tester", "password": password, "next": "/code/"})
    assert response.url == "/code/"


def test_signing_in_and_out_in_a_browser(sign_in, tester):
    page = sign_in(tester)
    page.get_by_role("button", name="Sign out").click()
    assert page.get_by_role("heading", level=1).inner_text() == "Sign in"
