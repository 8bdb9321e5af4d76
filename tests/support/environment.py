"""A pytest plugin that keeps the tests away from the user's own data, database and settings.

It sets Django up before any conftest.py is read, so that those can import models.
"""

import gc
import os
import tempfile
from contextlib import ExitStack

import django
import pytest

FOR_TESTS = {
    "PASSWORD_HASHERS": ["django.contrib.auth.hashers.MD5PasswordHasher"],
    "TASKS": {"default": {"BACKEND": "django_tasks.backends.immediate.ImmediateBackend", "QUEUES": []}},
    # Otherwise each test client starts by listing every static file.
    "WHITENOISE_AUTOREFRESH": True,
}
DATABASE_FIXTURES = {"db", "transactional_db", "live_server", "survey"}
SLOWEST_FOLDERS = ["whole_site", "deployment", "journeys", "cli", "verification"]


def pytest_addoption(parser):
    parser.addoption("--postgres", action="store_true", help="start a PostgreSQL, and use it in place of SQLite")
    parser.addoption("--clean-install", action="store_true", help="install the wheel's dependencies afresh")


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config):
    for name in [name for name in os.environ if name.startswith("SEMCOMPLIANCE_") or name == "DATABASE_URL"]:
        del os.environ[name]
    # As the command does. By default, a sixth of a site test's time goes on looking for garbage among the imports.
    gc.set_threshold(50_000)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    resources = ExitStack()
    early_config.add_cleanup(resources.close)
    os.environ["SEMCOMPLIANCE_HOME"] = resources.enter_context(tempfile.TemporaryDirectory(prefix="semcompliance-"))
    os.environ["DJANGO_SETTINGS_MODULE"] = "semcompliance.settings"
    # Playwright keeps an event loop running, which Django would take for asynchronous use of the database.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    if early_config.known_args_namespace.postgres:
        from tests.support import postgres

        os.environ["DATABASE_URL"] = resources.enter_context(postgres.cluster())()
    django.setup()
    # Commands that tests start get a SQLite database in a home of their own.
    os.environ.pop("DATABASE_URL", None)


def pytest_configure(config):
    config.addinivalue_line("markers", "database: is run on PostgreSQL as well, as any test that uses the database is")
    config.addinivalue_line("markers", "any_database: is slow, and shows nothing more on PostgreSQL than on SQLite")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        # Tests that share slow fixtures go to one process: those of a file, and all those of the whole site.
        group = "whole_site" if "survey" in item.fixturenames else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))
        if _needs_postgres_too(item):
            item.add_marker("database")
    yield
    if hasattr(config, "workerinput"):
        # Left to the end, one slow group would keep the other processes waiting.
        items.sort(key=_slowest_first)
    gc.freeze()


def _needs_postgres_too(item):
    """A page looks and behaves alike in a browser whichever database it came from."""
    uses_one = DATABASE_FIXTURES.intersection(item.fixturenames) or item.get_closest_marker("django_db")
    return uses_one and "browser" not in item.fixturenames and not item.get_closest_marker("any_database")


def _slowest_first(item):
    folder = item.path.parent.name
    return SLOWEST_FOLDERS.index(folder) if folder in SLOWEST_FOLDERS else len(SLOWEST_FOLDERS)
