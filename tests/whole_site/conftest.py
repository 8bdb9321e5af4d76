"""These tests hold for every route, and so for any that is added. They share one furnished site and one crawl of it."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from django.conf import settings
from django.db import transaction
from django.test import Client, override_settings

from semcompliance.accounts.models import User
from semcompliance.reports import pdf
from tests.support import furnished, rows
from tests.support.crawl import crawl
from tests.support.environment import FOR_TESTS
from tests.support.furnished import MARKUP


@dataclass
class Survey:
    visits: list
    printed: list
    """The HTML behind each PDF."""
    rows: dict
    files: Path


@pytest.fixture(scope="session")
def survey(django_db_setup, django_db_blocker, tmp_path_factory, pytestconfig):
    """What someone who may do everything finds by following every link."""
    files, printed = tmp_path_factory.mktemp("furnished"), []
    # Laying out is slow, and the tests that read the PDFs are not run on PostgreSQL.
    render = str.encode if pytestconfig.getoption("postgres") else pdf.render
    with (
        django_db_blocker.unblock(),
        override_settings(MEDIA_ROOT=files, **FOR_TESTS),
        pytest.MonkeyPatch.context() as patch,
        transaction.atomic(),
    ):
        patch.setattr(pdf, "render", lambda html: printed.append(html) or render(html))
        furnished.furnish(MARKUP)
        client = Client(raise_request_exception=False)
        client.force_login(User.objects.get(username="administrator"))
        visits = crawl(client, furnished.starts())
        copied = rows.copy_of(app.rpartition(".")[2] for app in settings.PRODUCT_APPS)
        transaction.set_rollback(True)
    return Survey(visits, printed, copied, files)


@pytest.fixture
def site(survey, db, settings, monkeypatch):
    """The furnished site, in this test's database. `site(username)` is that person's client."""
    shutil.copytree(survey.files, settings.MEDIA_ROOT, dirs_exist_ok=True)
    rows.put_back(survey.rows)
    # The survey has laid out each kind of PDF already.
    monkeypatch.setattr(pdf, "render", str.encode)

    def client_of(username):
        client = Client(raise_request_exception=False)
        if username:
            client.force_login(User.objects.get(username=username))
        return client

    return client_of
