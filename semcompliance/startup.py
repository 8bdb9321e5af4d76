"""Brings the data folder and the database up to date before a command uses them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.conf import settings
from django.db import connection, transaction

from calculations.faults import Fault, Refusal
from semcompliance import schema

ADVISORY_LOCK = 0x53454D43


def configure() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "semcompliance.settings"
    django.setup()


def prepare() -> None:
    """Migrates, and on the very first start loads the bundled register. Costs three small queries after that."""
    from semcompliance.web.models import Installation

    if _is_migrated() and Installation.objects.exists():
        return
    with alone():
        migrate()
        with transaction.atomic():
            if not Installation.objects.exists():
                from semcompliance.modifications import bundled

                if settings.STARTS_WITH_BUNDLED_REGISTER:
                    bundled.load()
                else:
                    bundled.load_calendar()
                Installation.objects.create()


def prepare_existing() -> None:
    """For a command that, given a mistyped home, would otherwise back up or vouch for a brand-new site."""
    if not is_installed():
        mend = "Set SEMCOMPLIANCE_HOME or DATABASE_URL as they are set for the site."
        raise Refusal(Fault(f"There is no site in {settings.HOME}.", mend))
    prepare()


def is_installed() -> bool:
    from semcompliance.web.models import Installation

    return Installation._meta.db_table in connection.introspection.table_names() and Installation.objects.exists()


def migrate() -> None:
    from django.core.management import call_command

    if connection.vendor == "sqlite":
        # The file remembers this. It lets pages be read while a run is being written.
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA journal_mode=WAL")
    call_command("createcachetable", verbosity=0)
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


@contextmanager
def alone() -> Iterator[None]:
    """Makes commands that start together take turns, on one machine or on several."""
    if connection.vendor == "sqlite":
        from filelock import FileLock

        with FileLock(settings.HOME / "startup.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [ADVISORY_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [ADVISORY_LOCK])


def _is_migrated() -> bool:
    if "django_migrations" not in connection.introspection.table_names():
        return False
    with connection.cursor() as cursor:
        cursor.execute("SELECT app, name FROM django_migrations")
        return schema.migrations() <= set(cursor.fetchall())
