"""OpenID Connect, against a provider on loopback that this project did not write."""

import pytest
import requests
from oidc_provider_mock import User, run_server_in_thread

from tests.support.processes import free_port, serving

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:authlib")

KNOWN_TO_THE_PROVIDER = [
    User(sub="listed", claims={"email": "Tester@example.org", "email_verified": True}),
    User(sub="unverified", claims={"email": "tester@example.org", "email_verified": False}),
    User(sub="unlisted", claims={"email": "stranger@example.org", "email_verified": True}),
    User(sub="leaver", claims={"email": "leaver@example.org"}),
]


def site_with(issuer_port, home):
    return serving(
        *("--workers", 0),
        SEMCOMPLIANCE_HOME=home,
        SEMCOMPLIANCE_OIDC_ISSUER=f"http://127.0.0.1:{issuer_port}",
        SEMCOMPLIANCE_OIDC_CLIENT_ID="semcompliance",
        SEMCOMPLIANCE_OIDC_CLIENT_SECRET="a secret for the test",
    )


@pytest.fixture(scope="module")
def site(new_home):
    with (
        run_server_in_thread(user_claims=KNOWN_TO_THE_PROVIDER, require_nonce=True) as provider,
        site_with(provider.server_port, new_home()) as served,
    ):
        for name in ["tester", "leaver"]:
            person = {"username": name, "email": f"{name}@example.org", "role": "tester", "is_active": "on"}
            served.signed_in().post(f"{served.url}/people/add/", person).raise_for_status()
        yield served


def signed_on(site, subject):
    """The session, and the page that it ends on."""
    session = requests.Session()
    at_the_provider = session.get(f"{site.url}/sign-in/oidc/?next=/account/")
    return session, session.post(at_the_provider.url, {"sub": subject})


def test_a_listed_person_signs_on_with_the_role_given_here(site):
    _, page = signed_on(site, "listed")
    assert page.url == f"{site.url}/account/"
    assert "Tester: uploads and runs tests" in page.text


@pytest.mark.parametrize("subject", ["unlisted", "unverified"])
def test_nobody_else_does(site, subject):
    session, page = signed_on(site, subject)
    assert "You were not signed in" in page.text
    assert session.get(f"{site.url}/account/", allow_redirects=False).status_code == 302


def test_someone_made_inactive_loses_their_session(site):
    session, page = signed_on(site, "leaver")
    assert page.url == f"{site.url}/account/"
    site.signed_in().post(f"{site.url}/people/3/", {"username": "leaver", "role": "tester"})
    assert session.get(page.url, allow_redirects=False).status_code == 302


def test_passwords_still_work_while_the_provider_is_down(new_home):
    port = free_port()
    with run_server_in_thread(port):
        pass
    with site_with(port, new_home()) as site:
        assert "Single sign-on did not work" in requests.get(f"{site.url}/sign-in/oidc/").text
        assert site.signed_in().get(f"{site.url}/people/").status_code == 200
