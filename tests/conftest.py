"""What every test can ask for: the cast of users, their clients, the bundled register and a browser."""

import os
import shutil
import sys
import tempfile
from datetime import timedelta
from pathlib import Path

import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client
from filelock import FileLock

from semcompliance import schema
from semcompliance.jobs import queue
from semcompliance.modifications.bundled import load
from semcompliance.oracles import claims
from tests.support import processes, rows
from tests.support.environment import FOR_TESTS

PASSWORD = "a long test password"
_bundled_rows = {}


@pytest.fixture(autouse=True)
def _isolated(settings, tmp_path_factory):
    # Not by `mktemp`, which reads through all the folders that it has made so far.
    settings.MEDIA_ROOT = Path(tempfile.mkdtemp(prefix="files-", dir=tmp_path_factory.getbasetemp()))
    for name, value in FOR_TESTS.items():
        setattr(settings, name, value)


@pytest.fixture(scope="session", autouse=True)
def _no_heartbeats():
    """Here a job runs inside the transaction that queued it. A beat, from its own thread, would wait 30 s for that."""
    with pytest.MonkeyPatch.context() as patch:
        for module in (queue, claims):
            patch.setattr(module, "BEAT", timedelta(days=1))
        yield


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings):
    """Tables are made straight from the models, ten seconds sooner. The commands' own databases are migrated."""
    connection.settings_dict["TEST"]["MIGRATE"] = False


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """So that a command that is run in this process finds nothing to migrate."""
    with django_db_blocker.unblock():
        recorder = MigrationRecorder(connection)
        for app, name in sorted(schema.migrations()):
            recorder.record_applied(app, name)


@pytest.fixture
def bundled(db):
    """The bundled register, in the database."""
    if _bundled_rows:
        rows.put_back(_bundled_rows)
    else:
        load()
        _bundled_rows.update(rows.copy_of(["codebook", "modifications"]))


@pytest.fixture
def password():
    """The password of everyone in the cast."""
    return PASSWORD


def _member(username, role, **fields):
    @pytest.fixture(name=username)
    def user(django_user_model):
        email = f"{username}@example.org"
        return django_user_model.objects.create_user(username, PASSWORD, role=role, email=email, **fields)

    @pytest.fixture(name=f"{username}_client")
    def client(request):
        signed_in = Client()
        signed_in.force_login(request.getfixturevalue(username))
        return signed_in

    return user, client


viewer, viewer_client = _member("viewer", "viewer")
tester, tester_client = _member("tester", "tester")
analyst, analyst_client = _member("analyst", "analyst")
secretariat, secretariat_client = _member("secretariat", "secretariat")
administrator, administrator_client = _member("administrator", "viewer", is_administrator=True)


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    found = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    with sync_playwright() as playwright:
        # With no browser on the path, Playwright uses the one that `playwright install chromium` fetched.
        chromium = playwright.chromium.launch(executable_path=next(found, None))
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser, live_server):
    """A tab on the live site, where `page.goto("/code/")` works. A script error or CSP breach fails the test."""
    context = browser.new_context(base_url=live_server.url, viewport={"width": 1280, "height": 900}, locale="en-IE")
    tab = context.new_page()
    errors = []
    tab.on("pageerror", lambda error: errors.append(str(error)))
    tab.on("console", lambda said: errors.append(said.text) if "Content Security Policy" in said.text else None)
    yield tab
    context.close()
    assert errors == []


@pytest.fixture
def sign_in(page):
    """`sign_in(tester)` signs the tab in through the form, in place of whoever was signed in."""

    def as_user(user):
        page.context.clear_cookies()
        page.goto("/sign-in/")
        page.get_by_label("Username").fill(user.username)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        page.get_by_role("button", name="Sign out").wait_for()
        return page

    return as_user


@pytest.fixture(scope="session")
def command(_migrated_home):
    """`command("check", path, ...)` runs the real command in a process, on a home that the session's commands share."""
    shared = Path(os.environ["SEMCOMPLIANCE_HOME"])
    if not (shared / "site.sqlite3").exists():
        shutil.copytree(_migrated_home, shared, dirs_exist_ok=True)
    return processes.run


@pytest.fixture(scope="session")
def new_home(_migrated_home, tmp_path_factory):
    """`new_home()` is a data folder with the bundled register and no people."""
    return lambda: shutil.copytree(_migrated_home, tmp_path_factory.mktemp("home"), dirs_exist_ok=True)


@pytest.fixture(scope="session")
def _migrated_home(tmp_path_factory, worker_id):
    """Made once for all the processes of a run, since copying one is far quicker than migrating."""
    own = tmp_path_factory.getbasetemp()
    home = (own if worker_id == "master" else own.parent) / "migrated"
    with FileLock(home.with_suffix(".lock")):
        if not home.exists():
            script = "from semcompliance import startup; startup.configure(); startup.prepare()"
            processes.run("-c", script, program=[sys.executable], SEMCOMPLIANCE_HOME=home).check_returncode()
    return home
