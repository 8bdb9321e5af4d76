"""What every command has in common."""

import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from semcompliance.cli import COMMANDS


def count(home, table):
    with closing(sqlite3.connect(home / "site.sqlite3")) as database:
        return database.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


def test_help_lists_the_commands_and_creates_nothing(command, tmp_path):
    done = command("--help", SEMCOMPLIANCE_HOME=tmp_path / "home")
    assert all(name in done.stdout for name in COMMANDS)
    assert not (tmp_path / "home").exists()


def test_first_commands_that_start_together_load_the_register_once(command, tmp_path):
    home = tmp_path / "new" / "home"
    with ThreadPoolExecutor() as pool:
        done = list(pool.map(lambda name: command("administrator", name, SEMCOMPLIANCE_HOME=home), "abc"))
    assert [(each.returncode, each.stderr) for each in done] == [(0, "")] * 3
    assert (count(home, "modifications_meeting") > 0, count(home, "web_installation")) == (True, 1)
    assert (home / "secret-key").stat().st_mode & 0o077 == 0


def test_a_site_can_start_with_an_empty_register_and_stays_so(command, tmp_path):
    command("administrator", SEMCOMPLIANCE_HOME=tmp_path, SEMCOMPLIANCE_REGISTER="empty")
    command("administrator", SEMCOMPLIANCE_HOME=tmp_path)
    assert (count(tmp_path, "codebook_baseline"), count(tmp_path, "codebook_amendment")) == (1, 0)


def test_a_program_can_choose_a_scratch_folder_after_importing_startup(command, tmp_path):
    script = "import os, sys; from semcompliance import startup; os.environ['SEMCOMPLIANCE_HOME'] = sys.argv[1]; "
    script += "startup.configure()"
    command("-c", script, tmp_path / "scratch", program=[sys.executable], SEMCOMPLIANCE_HOME=tmp_path / "real")
    assert [folder.name for folder in tmp_path.iterdir()] == ["scratch"]


def test_start_up_imports_none_of_the_slow_libraries(command, new_home):
    script = "import sys; from semcompliance import startup as s; s.configure(); s.prepare(); print(*sys.modules)"
    loaded = set(command("-c", script, program=[sys.executable], SEMCOMPLIANCE_HOME=new_home()).stdout.split())
    slow = {"pandas", "numpy", "pyarrow", "weasyprint", "z3", "ziamath", "lark", "rest_framework.views"}
    assert "semcompliance.accounts.models" in loaded
    assert loaded & slow == set()


@pytest.mark.parametrize(
    ("environment", "said"),
    [
        ({"SEMCOMPLIANCE_HOME": "/dev/null/home"}, "Set SEMCOMPLIANCE_HOME to a folder that you can write to"),
        ({"SEMCOMPLIANCE_URL": "code.example.org"}, "SEMCOMPLIANCE_URL is not an address"),
        ({"SEMCOMPLIANCE_REGISTER": "none"}, "Set it to bundled or empty"),
        ({"SEMCOMPLIANCE_STORAGE_OPTIONS": "bucket"}, "is not a JSON object"),
        ({"DATABASE_URL": "mysql://localhost/site"}, "does not name a PostgreSQL database"),
    ],
)
def test_a_bad_setting_is_refused_by_name(command, environment, said):
    done = command("administrator", **environment)
    assert (done.returncode, done.stdout) == (2, "")
    assert said in done.stderr
    assert "Traceback" not in done.stderr


def test_a_damaged_database_is_reported_without_a_traceback(command, tmp_path):
    (tmp_path / "site.sqlite3").write_text("This is not a database. " * 100)
    done = command("administrator", SEMCOMPLIANCE_HOME=tmp_path)
    assert done.returncode == 2
    assert done.stderr.startswith("The database cannot be used")
