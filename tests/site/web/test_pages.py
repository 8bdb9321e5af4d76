"""What holds for every page, tried on the list of people."""

import re

import pytest
from django.db import OperationalError

from semcompliance.accounts.models import User
from semcompliance.web.models import Installation


def usernames(response):
    return [person.username for person in response.context["page"]]


def test_a_long_list_is_paged_and_its_links_keep_the_order(administrator_client):
    User.objects.bulk_create(User(username=f"tester{number:02}") for number in range(60))
    first = administrator_client.get("/people/?sort=-username")
    following = re.search(r'href="([^"]+)" rel="next"', first.text)[1].replace("&amp;", "&")
    assert usernames(first)[0] == "tester59"
    assert usernames(administrator_client.get(f"/people/{following}"))[-2:] == ["tester00", "administrator"]
    assert 'aria-sort="descending"><a class="sort" href="?sort=username"' in first.text


@pytest.mark.parametrize("query", ["sort=password", "sort=-", "page=nine", "page=-1", "page=999"])
def test_an_order_or_page_that_does_not_exist_gives_the_usual_list(administrator_client, tester, query):
    assert usernames(administrator_client.get(f"/people/?{query}")) == ["administrator", "tester"]


def test_pages_allow_no_inline_or_foreign_script_or_style(client, db):
    policy = client.get("/sign-in/")["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert set(re.findall(r"(?:script|style)-src ([^;]+)", policy)) == {"'self'"}


def test_an_address_that_leads_nowhere_says_what_to_do(viewer_client):
    response = viewer_client.get("/nowhere/")
    assert response.status_code == 404
    assert "Go to the dashboard" in response.text


def test_a_page_for_another_role_says_who_may_see_it(tester_client):
    assert "Only an administrator may do this. Your role is Tester." in tester_client.get("/people/").text


def test_health_needs_no_sign_in_and_no_particular_host(client, db):
    assert client.get("/healthz", headers={"Host": "probe"}).json() == {"status": "ok"}


def test_health_fails_when_the_database_does(client, monkeypatch):
    def unreachable():
        raise OperationalError

    monkeypatch.setattr(Installation.objects, "exists", unreachable)
    assert client.get("/healthz").status_code == 503


def test_only_the_demo_says_that_its_figures_are_made_up(viewer_client):
    assert "are made up" not in viewer_client.get("/account/").text
    Installation.objects.create(is_demo=True)
    assert "are made up" in viewer_client.get("/account/").text


def test_a_double_click_saves_once(sign_in, tester):
    page = sign_in(tester)
    page.goto("/account/")
    submit = 'form.dispatchEvent(new SubmitEvent("submit", {bubbles: true, cancelable: true}))'
    sent = page.get_by_label("Name of a new token").evaluate(f"({{form}}) => [{submit}, {submit}]")
    assert sent == [True, False]


def test_an_address_with_a_null_character_is_refused(viewer_client):
    assert [viewer_client.get(each).status_code for each in ["/search/?q=%00", "/modifications/%00/"]] == [400, 400]
