from datetime import timedelta

from axes.models import AccessAttempt
from django.utils import timezone

from semcompliance.accounts import lockout


def test_signing_in_leads_to_the_page_that_was_asked_for(client, tester, password):
    response = client.post("/sign-in/", {"username": "Tester", "password": password, "next": "/code/"})
    assert response.url == "/code/"


def test_signing_in_and_out_in_a_browser(sign_in, tester):
    page = sign_in(tester)
    page.get_by_role("button", name="Sign out").click()
    assert page.get_by_role("heading", level=1).inner_text() == "Sign in"


def test_signing_in_never_leads_to_another_site(client, tester, password):
    response = client.post("/sign-in/", {"username": "tester", "password": password, "next": "https://example.org/"})
    assert response.url == "/"


def test_five_wrong_passwords_pause_signing_in_however_the_name_is_typed(client, tester, viewer, password):
    for username in ["tester", "Tester", "TESTER", " tester", "teSTer"]:
        client.post("/sign-in/", {"username": username, "password": "wrong"})

    refused = client.post("/sign-in/", {"username": "tester", "password": password})

    assert refused.status_code == 429
    assert "paused for 15 minutes" in refused.text
    assert client.post("/sign-in/", {"username": "viewer", "password": password}).status_code == 302


def test_wrong_passwords_for_many_names_pause_that_address_for_a_while(client, tester, password, monkeypatch):
    monkeypatch.setattr(lockout, "FOR_AN_ADDRESS", 8)
    right = {"username": "tester", "password": password}
    for number in range(8):
        client.post("/sign-in/", {"username": f"someone{number}", "password": "wrong"})

    assert client.post("/sign-in/", right).status_code == 429
    assert client.post("/sign-in/", right, REMOTE_ADDR="127.0.0.2").status_code == 302
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert client.post("/sign-in/", right).status_code == 302


def test_someone_made_inactive_is_signed_out_at_once(tester_client, tester):
    tester.is_active = False
    tester.save()
    assert tester_client.get("/account/").url == "/sign-in/?next=/account/"


def test_an_expired_session_sends_the_whole_page_to_sign_in_from_htmx(client, db):
    response = client.get("/account/", headers={"HX-Request": "true", "HX-Current-URL": "http://testserver/code/"})
    assert response["HX-Redirect"] == "/sign-in/?next=/code/"


def test_signing_in_adds_nothing_to_the_audit(client, tester, password):
    client.post("/sign-in/", {"username": "tester", "password": password})
    tester.refresh_from_db()
    assert tester.last_login is not None
    assert tester.history.count() == 1


def test_saving_after_the_session_has_ended_says_that_nothing_was_saved(client, db):
    assert "nothing was saved" in client.post("/tests/upload/", follow=True).text
