"""The register for `check`, which needs nothing else of the site.

Starting Django takes as long as all the rest of a small check. So a SQLite database that is up to date is read
directly, and Django is left for the rest: a first start, an upgrade, PostgreSQL, and saying what is wrong with a file.
"""

import json
import sqlite3
import sys
from collections.abc import Callable
from contextlib import closing
from datetime import date
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from calculations.code.register import Register
from semcompliance import schema, settings
from semcompliance.codebook.assembly import register_of


def load_register() -> Register:
    database = settings.DATABASES["default"]
    is_sqlite_file = database["ENGINE"].endswith("sqlite3") and Path(database["NAME"]).is_file()
    if is_sqlite_file and not _django_has_started() and (register := read_directly(database["NAME"])):
        return register
    return _read_through_django()


def read_directly(file: Path) -> Register | None:
    """None unless the database is sound, has every migration, and has finished its first start."""
    try:
        with closing(sqlite3.connect(file)) as database:
            # One transaction, so that a change made meanwhile is seen whole or not at all.
            database.execute("BEGIN")
            applied = set(database.execute("SELECT app, name FROM django_migrations"))
            if schema.migrations() <= applied and database.execute("SELECT 1 FROM web_installation").fetchone():
                return register_of(partial(_rows, database))
    except sqlite3.Error:
        return None
    return None


def _rows(database: sqlite3.Connection, model: str) -> list[SimpleNamespace]:
    """With the values that Django would give: SQLite holds dates and JSON as text, and yes or no as a number."""
    table = f"codebook_{model.lower()}"
    [definition] = database.execute("SELECT sql FROM sqlite_master WHERE name = ?", [table]).fetchone()
    declared_types = dict(database.execute("SELECT name, lower(type) FROM pragma_table_info(?)", [table]))
    readers: dict[str, Callable[[Any], Any]] = {}
    for column, declared in declared_types.items():
        if f'JSON_VALID("{column}")' in definition:
            readers[column] = json.loads
        elif declared in ("bool", "date"):
            readers[column] = bool if declared == "bool" else date.fromisoformat

    rows = []
    for values in database.execute(f"SELECT * FROM {table} ORDER BY id"):
        row = dict(zip(declared_types, values, strict=True))
        row |= {column: read(row[column]) for column, read in readers.items() if row[column] is not None}
        rows.append(SimpleNamespace(**row))
    return rows


def _django_has_started() -> bool:
    return "django.apps" in sys.modules and sys.modules["django.apps"].apps.ready


def _read_through_django() -> Register:
    from semcompliance import startup

    startup.configure()
    startup.prepare()

    from semcompliance.codebook import register

    return register.load_register()
