"""The site as it runs behind a proxy that ends HTTPS."""

import sys
from pathlib import Path

import pytest
import requests

from tests.support.processes import serving

ADDRESS = {"SEMCOMPLIANCE_URL": "https://code.example.org"}
PROXIED = {"Host": "code.example.org", "X-Forwarded-Proto": "https"}


@pytest.fixture(scope="module")
def get(new_home):
    with serving("--workers", 0, SEMCOMPLIANCE_HOME=new_home(), **ADDRESS) as site:
        assert site.password is None
        yield lambda path, headers=None: requests.get(site.url + path, headers=headers, allow_redirects=False)


def test_djangos_deployment_checks_find_nothing(command):
    manage = [sys.executable, Path(__file__).parents[2] / "manage.py"]
    done = command("check", "--deploy", "--fail-level", "WARNING", program=manage, **ADDRESS)
    assert (done.returncode, done.stderr) == (0, "")


def test_pages_insist_on_https(get):
    page = get("/sign-in/", PROXIED)
    assert page.status_code == 200
    assert "Secure" in page.headers["Set-Cookie"]
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert get("/sign-in/", {"Host": "code.example.org"}).headers["Location"] == "https://code.example.org/sign-in/"


def test_another_host_name_is_refused(get):
    assert get("/sign-in/", PROXIED | {"Host": "other.example.org"}).status_code == 400


def test_a_load_balancer_can_probe_it_over_plain_http(get):
    assert get("/healthz").json() == {"status": "ok"}


def test_static_files_are_served_with_no_step_to_collect_them(get):
    assert get("/static/django_htmx/htmx-2.min.js", PROXIED).status_code == 200
