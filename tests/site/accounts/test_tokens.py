import re

from semcompliance.accounts import tokens


def test_a_token_is_shown_once_and_stored_only_as_a_digest(tester_client, tester):
    secret = re.search(r'id="secret">([^<]+)<', tester_client.post("/account/", {"name": "Nightly build"}).text)[1]
    assert tokens.owner_of(secret) == tester
    assert secret not in tester_client.get("/account/").text
    assert secret not in str(list(tester.tokens.values()))


def test_a_revoked_token_stops_working(tester_client, tester):
    secret = tokens.create(tester, "Nightly build")
    tester_client.post(f"/account/tokens/{tester.tokens.get().pk}/revoke/")
    assert tokens.owner_of(secret) is None


def test_nobody_can_revoke_anothers_token(viewer_client, tester):
    secret = tokens.create(tester, "Nightly build")
    assert viewer_client.post(f"/account/tokens/{tester.tokens.get().pk}/revoke/").status_code == 404
    assert tokens.owner_of(secret) == tester


def test_a_token_stops_working_when_its_owner_leaves(tester):
    secret = tokens.create(tester, "Nightly build")
    tester.is_active = False
    tester.save()
    assert tokens.owner_of(secret) is None
