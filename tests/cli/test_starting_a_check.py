"""`check` reads a SQLite site without starting Django, and must get what Django would give it."""

import json
import sqlite3
import sys
from contextlib import closing

import pytest
from django.db.migrations.loader import MigrationLoader

from semcompliance import schema
from semcompliance.cli.register import read_directly

SHOW_MODULES = (
    "import sys; from semcompliance.cli import main; main(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
)


@pytest.fixture
def check(tmp_path):
    cases = tmp_path / "trades.csv"
    cases.write_text("case,unit_type,QAO,QD,FCLAF,system QAOLF\nexport,ircu,10,-5,0.8,12.5\n")
    return "check", cases, "--clause", "F.4.3", "--after", "Mod_21_19", "--format", "json"


def execute(home, statement):
    with closing(sqlite3.connect(home / "site.sqlite3")) as database, database:
        return database.execute(statement).fetchall()


def test_a_small_check_imports_nothing_slow_that_it_does_not_need(command, new_home, check):
    done = command("-c", SHOW_MODULES, *check, program=[sys.executable], SEMCOMPLIANCE_HOME=new_home())
    assert json.loads(done.stdout)["verdicts"] == {"conforms": 1}
    assert set(done.stderr.split()) & {"django", "pandas", "pyarrow", "weasyprint", "z3", "lxml"} == set()


def test_today_is_irelands_wherever_the_machine_is(command, new_home, check):
    script = "import sys, time; from semcompliance.cli import main; main(sys.argv[1:]); print(time.localtime(1e9)[3])"
    done = command("-c", script, *check, program=[sys.executable], SEMCOMPLIANCE_HOME=new_home(), TZ="Asia/Tokyo")
    assert done.stdout.split()[-1] == "2"  # 01:46 UTC on 9 September 2001


def test_the_register_read_directly_is_the_one_that_django_reads(command, new_home):
    home = new_home()
    script = (
        "from semcompliance import startup; startup.configure();"
        "from semcompliance.codebook.register import load_register; print(ascii(load_register()))"
    )
    through_django = command("-c", script, program=[sys.executable], SEMCOMPLIANCE_HOME=home).stdout
    assert "Mod_21_19" in through_django
    assert f"{read_directly(home / 'site.sqlite3')!a}\n" == through_django


def test_a_change_to_the_register_is_seen_at_once(new_home):
    home = new_home()
    assert read_directly(home / "site.sqlite3").unit_types["supplier"] == "Supplier Unit"
    execute(home, "UPDATE codebook_unittype SET long_name = 'Retailer' WHERE name = 'supplier'")
    assert read_directly(home / "site.sqlite3").unit_types["supplier"] == "Retailer"


def test_a_site_that_lacks_a_migration_is_migrated_by_a_check(command, new_home, check):
    home = new_home()
    execute(home, "DROP TABLE django_session")
    execute(home, "DELETE FROM django_migrations WHERE app = 'sessions'")
    assert command(*check, SEMCOMPLIANCE_HOME=home).returncode == 0
    assert execute(home, "SELECT count(*) FROM django_session") == [(0,)]


def test_a_first_start_that_was_cut_short_or_a_damaged_file_is_left_to_django(new_home):
    home = new_home()
    execute(home, "DELETE FROM web_installation")
    assert read_directly(home / "site.sqlite3") is None
    (home / "site.sqlite3").write_text("This is not a database. " * 100)
    assert read_directly(home / "site.sqlite3") is None


def test_the_migrations_found_by_name_are_those_that_django_finds():
    assert schema.migrations() == set(MigrationLoader(None).disk_migrations)
