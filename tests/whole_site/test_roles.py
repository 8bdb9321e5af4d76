"""Every route, for every role and for a stranger."""

import re

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from semcompliance.accounts.models import User
from tests.support.crawl import routes, site_routes, some_address

MAY = {
    None: {"visit"},
    "viewer": {"visit", "read"},
    "tester": {"visit", "read", "test"},
    "analyst": {"visit", "read", "test", "draft", "deliver", "sign_off"},
    "secretariat": {"visit", "read", "test", "draft", "deliver", "sign_off", "decide"},
    "administrator": {"visit", "read", "administer"},
}
A_VIEWER_MAY_POST = {"accounts:account", "accounts:password", "accounts:revoke_token"}
WRITES = re.compile(r'(INSERT INTO|UPDATE|DELETE FROM) "(?!django_session|cache|axes_|jobs_)')


def answer(client, method, address):
    """The response and whether it wrote anything. What it wrote is undone."""
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        response = client.generic(method, address)
        transaction.set_rollback(True)
    return response, any(WRITES.match(each["sql"]) for each in queries)


def test_every_route_states_its_rule():
    assert [name for name, view in routes().items() if not hasattr(view, "access")] == []


def test_a_route_that_states_none_is_closed_to_all(administrator_client, monkeypatch):
    monkeypatch.delattr(routes()["accounts:people"], "access")
    assert administrator_client.get("/people/").status_code == 403


def test_only_signing_in_and_out_and_the_manual_are_open_to_a_stranger():
    public = {name for name, view in site_routes().items() if "visit" in (view.access.get, view.access.post)}
    assert public == {"accounts:sign_in", "accounts:sign_out", "help:index", "help:page", "help:file"}


@pytest.mark.parametrize(
    ("route", "needs"),
    [
        ("oracles:upload", "test"),
        ("modifications:new", "draft"),
        ("modifications:vote", "decide"),
        ("modifications:decide", "decide"),
        ("codebook:publish", "decide"),
        ("modifications:edit_release", "deliver"),
        ("oracles:sign_off", "sign_off"),
        ("accounts:person", "administer"),
    ],
)
def test_each_step_belongs_to_its_role(route, needs):
    assert routes()[route].access.post == needs


# Between them, these two reach every view. The rule that turns the others away asks the database nothing.
ON_EACH_DATABASE = ["secretariat", "administrator"]
ROLES = [pytest.param(who, marks=() if who in ON_EACH_DATABASE else pytest.mark.any_database) for who in MAY]


@pytest.mark.parametrize("who", ROLES)
def test_every_route_admits_its_roles_and_no_others(survey, site, who):
    User.objects.filter(username="administrator").update(role="viewer")
    client, wrong = site(who), []
    addresses = {name: some_address(name) for name in site_routes()}
    addresses |= {each.route: each.address for each in reversed(survey.visits)}
    for name, view in site_routes().items():
        if name == "accounts:sign_out":
            continue
        for method, needs in [("GET", view.access.get), ("POST", view.access.post)]:
            response, wrote = answer(client, method, addresses[name])
            to_sign_in = response.get("Location", "").startswith(reverse("accounts:sign_in"))
            if needs in MAY[who]:
                right = response.status_code < 500 and response.status_code != 403 and not to_sign_in
            else:
                right = not wrote and (response.status_code == 403 if who else to_sign_in)
            if wrote and who == "viewer" and method == "POST" and name not in A_VIEWER_MAY_POST:
                right = False
            if not right:
                wrong.append(f"{method} {addresses[name]} needs {needs}: {response.status_code}, wrote: {wrote}")
    assert not wrong, "\n".join(wrong)
